//! Craft that need trimmed panels: twin hulls, skegs, chines that end anywhere, and apertures.

use crate::craft::Craft;
use crate::hulls::{random, steps};
use crate::sound::{furthest, seams, surfaced};
use loftsman_analysis::SeamKind;
use loftsman_brep::Domain;
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::{Face, Jet, KnotVector, Vec2, Vec3};
use loftsman_surfacing::Hull;

/// Points with normals inside a face's trim, three to a span each way.
fn sites(face: &Face) -> Vec<Jet> {
    let along = |knots: &KnotVector| -> Vec<f64> {
        let spans = knots.breaks();
        spans.windows(2).flat_map(|span| [0.17, 0.5, 0.83].map(|t| span[0] + t * (span[1] - span[0]))).collect()
    };
    let (surface, domain, u) = (&face.surface, Domain::new(face, 1e-6), along(face.surface.u()));
    let all = along(surface.v()).into_iter().flat_map(|v| u.iter().map(move |&u| Vec2::new(u, v)));
    all.filter(|&at| domain.contains(at)).map(|at| surface.jet(at.x, at.y)).collect()
}

fn assert_watertight(case: &str, net: &Net, hull: &Hull) {
    assert!(hull.faces.iter().flat_map(sites).all(|jet| jet.point.y > -1e-5), "{case}: over the centreplane");
    let report = seams(hull);
    assert!(report.folds.is_empty(), "{case}: {:?}", report.folds);
    assert!(report.seams.iter().all(|seam| seam.gap.max < 1e-6 && !seam.flipped), "{case}: an open or flipped seam");
    for seam in report.of_kind(SeamKind::Smooth) {
        assert!(seam.angle.max < 0.05, "{case}: {}° at {:?}", seam.angle.max, seam.angle.worst);
    }
    let warns = hull.notes.iter().any(|note| note.contains("meets its mirror image"));
    for seam in report.of_kind(SeamKind::RoundCentreline) {
        assert!(seam.angle.max < 0.051 || warns, "{case}: {}° on the centreline is not reported", seam.angle.max);
    }
    let [low, high] = net.bounds().unwrap();
    let length = high.x - low.x;
    let rim: Vec<_> =
        net.curves.iter().filter(|curve| curve.kind.is_rim()).filter_map(loftsman_lines::Spline::through).collect();
    for &point in report.free_edges.iter().flat_map(|edge| &edge.points) {
        let near = |spline: &loftsman_lines::Spline| {
            (spline.curve().point(spline.curve().closest(point)) - point).norm() < 5e-4 * length
        };
        assert!(rim.iter().any(near), "{case}: a free edge at {point:?}");
    }
    let distance = furthest(hull, net.positions());
    assert!(distance < (1e-4 * length).max(2.0 * hull.tolerance), "{case}: a given point is {distance} m off");
}

fn sweep(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let (craft, mut next) = (Craft::seeded(seed), random(seed));
        let mut net = craft.net();
        if seed % 2 == 1 {
            net = net.mapped(|p| Vec3::new(-p.x, p.y, p.z));
        }
        net.curves.sort_by_cached_key(|_| next().to_bits());
        net.curves.iter_mut().filter(|_| next() < 0.5).for_each(|curve| curve.points.reverse());
        let (hull, case) = (surfaced(&net), format!("seed {seed}: {craft:?}"));
        assert_watertight(&case, &net, &hull);
        let drawn: f64 =
            net.of_kind(Kind::Knuckle).map(|curve| loftsman_nurbs::polyline::length(curve.positions())).sum();
        let sharp: f64 = seams(&hull).of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum();
        assert!(sharp >= 0.85 * drawn, "{case}: {sharp} m of {drawn} m of knuckle");
    }
}

#[test]
fn craft_with_mixed_features_are_sound() {
    sweep(0..16);
}

#[test]
#[ignore = "takes minutes; run it after a change to the surfacing"]
fn two_hundred_craft_are_sound() {
    sweep(0..200);
}

#[test]
fn an_aperture_stays_open() {
    // A thin plate whose thickness vanishes on an outer ellipse and on an inner one.
    let half_breadth = |x: f64, z: f64| {
        let radius = (x / 4.0).hypot(z);
        ((radius - 1.0) * (3.0 - radius)).max(0.0) * 0.3
    };
    let ring = |radius: f64| {
        let at = |turn: f64| Vec3::new(4.0 * radius * turn.cos(), 0.0, radius * turn.sin());
        NetCurve::smooth(
            format!("ring {radius}"),
            Kind::Profile,
            steps(96).map(|s| at(s.fract() * std::f64::consts::TAU + 1.0)),
        )
    };
    let mut curves = vec![ring(1.0), ring(3.0)];
    for x in (-11..=11).map(|i| f64::from(i) * 1.03) {
        let [inner, outer] = [1.0f64, 3.0].map(|radius| (radius * radius - x * x / 16.0).sqrt());
        let pieces = if inner.is_nan() { vec![[-outer, outer]] } else { vec![[-outer, -inner], [inner, outer]] };
        for [low, high] in pieces {
            let points = steps(20).map(|t| low + t * (high - low)).map(|z| Vec3::new(x, half_breadth(x, z), z));
            curves.push(NetCurve::smooth(format!("{x} {low}"), Kind::Station, points));
        }
    }
    let net = Net::new(curves);
    let hull = surfaced(&net);
    assert_watertight("aperture", &net, &hull);
    assert!((furthest(&hull, [Vec3::zeros()].into_iter()) - 1.0).abs() < 1e-3);
}
