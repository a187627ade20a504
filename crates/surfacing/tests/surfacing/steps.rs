//! Each step on its own, against closed forms.

use crate::hulls::{lofted, sample, steps, wigley};
use crate::sound::{furthest, seams};
use loftsman_nurbs::{Curve, Vec3};
use loftsman_surfacing::*;
use std::f64::consts::FRAC_PI_2;

fn sphere(u: f64, v: f64) -> Vec3 {
    Vec3::new(v.cos(), v.sin() * (FRAC_PI_2 * u).sin(), v.sin() * (FRAC_PI_2 * u).cos()) * 3.0
}

fn unit_square() -> impl Iterator<Item = (f64, f64)> {
    steps(37).flat_map(|u| steps(23).map(move |v| (u, v)))
}

#[test]
fn redistribution_meets_its_tolerance_on_both_edges_with_one_count() {
    let straight = |t: f64| Vec3::new(t, 0.0, 0.0);
    let bent = |t: f64| Vec3::new(10.0 * t, (12.0 * (t - 0.7)).tanh(), 0.0);
    assert_eq!(redistribute(&[&straight], 1e-4).unwrap().parameters.len(), 5);
    let [loose, tight] = [1e-2, 1e-4].map(|tolerance| redistribute(&[&straight, &bent], tolerance).unwrap());
    assert!(loose.parameters.len() < tight.parameters.len() && tight.error <= 1e-4);
    let near_the_bend = tight.parameters.iter().filter(|t| (0.55..0.85).contains(*t)).count();
    assert!(5 * near_the_bend > 2 * tight.parameters.len(), "points gather where the edge bends");

    let points: Vec<Vec3> = tight.parameters.iter().map(|&t| bent(t)).collect();
    let spline = Curve::interpolate(
        &tight.parameters,
        &points,
        [0.0, 1.0].map(|t| Some((bent(t + 1e-6) - bent(t - 1e-6)) / 2e-6)),
    )
    .unwrap();
    for target in steps(500).map(bent) {
        assert!((spline.point(spline.closest(target)) - target).norm() < 2e-4);
    }
}

#[test]
fn redistribution_owns_up_to_an_edge_that_it_cannot_hold() {
    let saw = |t: f64| Vec3::new(t, (40.0 * t % 1.0 - 0.5).abs(), 0.0);
    assert!(redistribute(&[&saw], 1e-6).unwrap().error > 1e-6);
}

#[test]
fn a_nub_patch_has_the_shape_its_tangents_and_its_twists() {
    let torus = |u: f64, v: f64| Vec3::new((5.0 + v.cos()) * u.cos(), (5.0 + v.cos()) * u.sin(), v.sin());
    let surface = nub_patch(torus, 1e-5).unwrap().surface;
    for (u, v) in unit_square() {
        let point = surface.point(u, v);
        assert!(((point.xy().norm() - 5.0).hypot(point.z) - 1.0).abs() < 2e-5);
    }
    let (corner, (sin, cos)) = (surface.jet(1.0, 1.0), 1f64.sin_cos());
    assert!((corner.dv - Vec3::new(-sin * cos, -sin * sin, cos)).norm() < 1e-6);
    assert!((corner.duv - Vec3::new(sin * sin, -sin * cos, 0.0)).norm() < 1e-5);
}

#[test]
fn a_coons_patch_between_radial_planes_lies_on_the_sphere() {
    let surface = coons_patch(|u, v| sphere(u, 0.5 + v), 1e-4).unwrap().surface;
    assert!(unit_square().all(|(u, v)| (surface.point(u, v).norm() - 3.0).abs() < 4e-4));
}

#[test]
fn a_triangular_patch_has_one_point_and_one_normal_at_its_pole() {
    let surface = triangular_patch(sphere, 1e-4).unwrap().surface;
    assert!(unit_square().all(|(u, v)| (surface.point(u, v).norm() - 3.0).abs() < 4e-4));
    for u in steps(9) {
        assert_eq!(surface.point(u, 0.0), Vec3::new(3.0, 0.0, 0.0));
        assert!(surface.normal(u, 0.0).cross(&Vec3::x()).norm() < 1e-5);
    }
}

fn guide_of(net: &loftsman_lines::Net) -> Guide {
    Guide::fit(Lines::prepare(net, &Settings::default()).unwrap(), &Monitor::default()).unwrap()
}

#[test]
fn the_guide_and_its_patches_lie_on_a_wigley_hull() {
    let guide = guide_of(&lofted(wigley, 20, 12, &[]));
    for point in unit_square().map(|(u, v)| guide.point(u, v)) {
        assert!((wigley(point.x / 100.0, point.z / 6.25).y - point.y).abs() < 5e-3, "{point}");
    }
    let layout = Layout::divide(&guide, &[]).unwrap();
    let names: Vec<_> = layout.patches().collect();
    assert_eq!(names, ["stern", "afterbody", "midbody", "forebody", "bow"].map(|name| (name, Method::Stations)));
    let hull = Patches::fit(&guide, &layout, 1e-4).unwrap().into_hull(&guide, &layout);
    assert!(furthest(&hull, unit_square().map(|(u, v)| guide.point(0.01 + 0.98 * u, 0.01 + 0.98 * v))) < 3e-4);
}

#[test]
fn the_layout_finds_the_bulb_and_the_refinement_closes_what_the_patches_leave_open() {
    let net = sample("product-carrier");
    let guide = guide_of(&net);
    let layout = Layout::divide(&guide, &[]).unwrap();
    for wanted in [("bulb", Method::Radial), ("bulb nose", Method::Triangle), ("midbody", Method::Stations)] {
        assert!(layout.patches().any(|patch| patch == wanted), "{wanted:?}");
    }
    let patches = Patches::fit(&guide, &layout, 1e-4).unwrap();
    let before = seams(&patches.clone().into_hull(&guide, &layout)).whole;
    let hull = refine(guide, &layout, &patches, &Monitor::default()).unwrap();
    let after = seams(&hull).whole;
    assert!(before.gap.unwrap().max > 1e-6 && after.gap.unwrap().max < 1e-9);
    assert!(before.angle.unwrap().max > 0.05 && after.angle.unwrap().max < 0.01);
    assert!(hull.methods.iter().all(|&method| method == Method::Joint));
}

#[test]
fn a_moved_boundary_moves_the_seam() {
    let net = lofted(wigley, 20, 12, &[]);
    let mut settings = Settings::default();
    settings.boundaries = vec![Boundary::new("midbody aft", 44.0)];
    let hull = build(&net, &settings).unwrap();
    assert!((hull.boundaries[1].x - 44.0).abs() < 0.01);
    let locator = loftsman_analysis::Locator::new(&hull.faces);
    let name_at = |x: f64| &hull.faces[locator.closest(Vec3::new(x, 0.0, 0.0)).unwrap().face].name;
    assert!(name_at(43.9).starts_with("afterbody") && name_at(44.1).starts_with("midbody"));

    for (name, x) in [("midbody aft", 99.0), ("amidships", 50.0), ("bow", f64::NAN)] {
        settings.boundaries = vec![Boundary::new(name, x)];
        assert!(matches!(build(&net, &settings), Err(Error::Setting(_))), "{name} at {x}");
    }
}

#[test]
fn a_cancelled_build_stops() {
    let settings = Settings::default();
    settings.monitor.cancel();
    assert_eq!(build(&lofted(wigley, 10, 8, &[]), &settings), Err(Error::Cancelled));
}
