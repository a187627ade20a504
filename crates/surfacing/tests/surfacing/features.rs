//! Knuckles, the centreline and fairness.

use crate::hulls::{half_ellipsoid, lofted, random, sample, steps, wigley};
use crate::sound::{assert_sound, control_points, furthest, points_and_normals, seams, sites, surfaced};
use loftsman_analysis::{Locator, SeamKind};
use loftsman_lines::{Kind, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;
use loftsman_surfacing::{Settings, build};

#[test]
fn a_smooth_body_meets_its_mirror_image_all_round() {
    let net = half_ellipsoid();
    let hull = surfaced(&net);
    assert_sound("ellipsoid", &net, &hull);
    assert!(seams(&hull).centreline.angle.unwrap().max < 0.05);
    for (point, _) in points_and_normals(&hull) {
        let scaled = (point - Vec3::z() * 5.0).component_div(&Vec3::new(30.0, 6.0, 5.0));
        let slope = scaled.component_div(&Vec3::new(30.0, 6.0, 5.0)).norm();
        assert!((scaled.norm() - 1.0).abs() / slope < 3e-3, "{point}");
    }
}

#[test]
fn a_sharp_stem_and_keel_stay_sharp() {
    let hull = surfaced(&lofted(wigley, 20, 12, &[]));
    let locator = Locator::new(&hull.faces);
    for (s, t) in [(1.0, 0.8), (0.5, 0.0)] {
        let exact =
            Vec3::new(-0.2 * (1.0 - 2.0 * s) * t * (2.0 - t), 1.0, -6.4 * s * (1.0 - s) * (1.0 - t)).normalize();
        let angle = locator.closest(wigley(s, t)).unwrap().normal.angle(&exact).to_degrees();
        assert!(angle < 0.3, "{angle}° at {s}, {t}");
    }
}

/// A boat with a transom and straight sections, whose chine is at t = ½.
fn chine_boat(s: f64, t: f64) -> Vec3 {
    let breadth = 1.0 - s.powi(3);
    let [keel, chine, deck] =
        [(0.0, 0.0), (1.2 * breadth, 0.4 + 0.3 * s * s), (1.5 * breadth, 1.4)].map(|(y, z)| Vec3::new(10.0 * s, y, z));
    if t < 0.5 { keel.lerp(&chine, 2.0 * t) } else { chine.lerp(&deck, 2.0 * t - 1.0) }
}

#[test]
fn three_points_a_station_give_a_sharp_unwrinkled_chine_whether_it_is_marked_or_drawn() {
    let marked = lofted(chine_boat, 12, 2, &[0.5]);
    let mut drawn = lofted(chine_boat, 12, 2, &[]);
    drawn.curves.retain(|curve| curve.kind != Kind::Transom);
    drawn.curves.extend(marked.of_kind(Kind::Transom).cloned());
    drawn.curves.push(NetCurve::new(
        "chine",
        Kind::Knuckle,
        steps(24).map(|s| NetPoint::new(chine_boat(s, 0.5), false)).collect(),
    ));
    for (case, net) in [("marked", marked), ("drawn", drawn)] {
        let hull = surfaced(&net);
        assert_sound(case, &net, &hull);
        assert!(furthest(&hull, steps(50).flat_map(|s| steps(20).map(move |t| chine_boat(s, t)))) < 1.5e-3, "{case}");
        let report = seams(&hull);
        assert!(report.of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum::<f64>() > 10.0, "{case}");
        let at_transom = report
            .of_kind(SeamKind::Knuckle)
            .flat_map(|seam| &seam.samples)
            .min_by(|a, b| a.point.x.total_cmp(&b.point.x));
        assert!(
            (at_transom.unwrap().angle - (1.0f64.atan2(0.3) - 0.4f64.atan2(1.2)).to_degrees()).abs() < 0.3,
            "{case}"
        );
    }
}

#[test]
fn a_knuckle_that_fades_out_is_sharp_only_where_it_is_marked() {
    let flare = |s: f64| 6.0 * (s - 0.5).max(0.0).powi(2) * (1.0 - s);
    let point = |s: f64, t: f64| wigley(s, t) + Vec3::y() * 12.0 * flare(s) * (t - 0.75).max(0.0);
    let mut net = lofted(point, 20, 12, &[0.75]);
    for point in net.curves.iter_mut().filter(|curve| curve.kind == Kind::Station).flat_map(|curve| &mut curve.points) {
        point.knuckle &= point.position.x > 50.0;
    }
    let hull = surfaced(&net);
    assert_sound("fading", &net, &hull);
    let report = seams(&hull);
    let sharp: Vec<_> = report
        .seams
        .iter()
        .filter(|seam| !seam.kind.is_centreline())
        .flat_map(|seam| &seam.samples)
        .filter(|sample| sample.angle > 0.05)
        .collect();
    for sample in &sharp {
        assert!(sample.point.x > 54.0 && (sample.point.z - 4.6875).abs() < 0.02, "{:?}", sample.point);
    }
    let sharpest = sharp.iter().map(|sample| sample.angle).fold(0.0, f64::max);
    assert!(sharpest > 10.0, "{sharpest}°");
}

#[test]
fn a_corner_beyond_its_marks_is_a_tight_fillet_without_ripples() {
    let point = |s: f64, t: f64| wigley(s, t) + Vec3::y() * 6.0 * s * (1.0 - s) * (t - 0.5).max(0.0);
    let mut net = lofted(point, 20, 24, &[0.5]);
    for point in net.curves.iter_mut().filter(|curve| curve.kind == Kind::Station).flat_map(|curve| &mut curve.points) {
        point.knuckle &= (44.0..56.0).contains(&point.position.x);
    }
    let hull = surfaced(&net);
    assert_sound("fillet", &net, &hull);
    let report = seams(&hull);
    let sharp: f64 = report.of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum();
    assert!((sharp - 10.0).abs() < 0.1, "{sharp} m");
    let locator = Locator::new(&hull.faces);
    for (s, t) in [0.32, 0.37, 0.62, 0.67].into_iter().flat_map(|s| [0.46, 0.49, 0.51, 0.54].map(|t| (s, t))) {
        let exact = (point(s, t + 1e-6) - point(s, t)).cross(&(point(s + 1e-6, t) - point(s, t)));
        let angle = locator.closest(point(s, t)).unwrap().normal.angle(&exact).to_degrees();
        assert!(angle < 0.5, "{angle}° at {s}, {t}");
    }
}

#[test]
fn dense_points_are_all_met_though_few_are_fitted() {
    let net = lofted(wigley, 20, 600, &[]);
    let hull = surfaced(&net);
    assert!(furthest(&hull, net.positions()) < hull.tolerance);
    assert!(control_points(&hull) < 1500, "{}", control_points(&hull));
}

#[test]
fn a_chine_that_ends_on_the_side_of_a_bulb_is_sharp_to_its_end() {
    let mut ship = loftsman_design::Ship::new(135.0, 22.0, 11.0, 7.0, 0.68);
    (ship.bulb, ship.chine) = (Some(Default::default()), true);
    let net = ship.net().unwrap();
    let hull = surfaced(&net);
    assert_sound("bulb", &net, &hull);
    let end_of = |points: &mut dyn Iterator<Item = Vec3>| points.filter(|p| p.y > 0.0).map(|p| p.x).fold(0.0, f64::max);
    let given = end_of(&mut net.of_kind(Kind::Knuckle).flat_map(NetCurve::positions));
    let report = seams(&hull);
    let sharp =
        end_of(&mut report.of_kind(SeamKind::Knuckle).flat_map(|seam| &seam.samples).map(|sample| sample.point));
    assert!((sharp - given).abs() < 0.5, "{sharp} and {given}");
}

#[test]
fn a_barge_keeps_its_chine_and_both_transoms() {
    let point = |s: f64, t: f64| {
        let rise = 30.0 * ((s - 0.5).abs() - 0.25).max(0.0).powi(2);
        if t < 0.5 {
            Vec3::new(40.0 * s, 10.0 * t, rise)
        } else {
            Vec3::new(40.0 * s, 5.0, rise + (3.0 - rise) * (2.0 * t - 1.0))
        }
    };
    let marked = lofted(point, 20, 4, &[0.5]);
    let mut drawn = marked.clone();
    drawn.curves.push(NetCurve::smooth("chine", Kind::Knuckle, steps(40).map(|s| point(s, 0.5))));
    for (case, net) in [("marked", marked), ("drawn", drawn)] {
        let hull = surfaced(&net);
        assert_sound(case, &net, &hull);
        let distance = furthest(&hull, steps(200).flat_map(|s| steps(20).map(move |t| point(s, t))));
        assert!(distance < 3e-3, "{case}: {distance} m");
        let report = seams(&hull);
        assert!(report.of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum::<f64>() > 40.0, "{case}");
        for seam in report.of_kind(SeamKind::Knuckle) {
            assert!(89.0 < seam.angle.min && seam.angle.max < 91.0, "{case}: {:?}", seam.angle);
        }
    }
}

#[test]
fn rounded_offsets_give_no_inflection() {
    for step in [0.001, 0.003175] {
        let net = lofted(wigley, 20, 12, &[]).mapped(|p| Vec3::new(p.x, (p.y / step).round() * step, p.z));
        let hull = surfaced(&net);
        assert_sound("rounded", &net, &hull);
        for face in &hull.faces {
            for jet in sites(face) {
                let normal = jet.normal().unwrap();
                // Stations and waterlines of this hull are convex throughout, and flatten only toward its rim.
                let bends = [Vec3::x(), Vec3::z()].map(|plane| jet.normal_curvature(normal.cross(&plane)).unwrap());
                assert!(jet.point.y < 0.5 || bends.iter().all(|&bend| bend < 0.0), "{bends:?} at {}", jet.point);
            }
        }
    }
}

#[test]
fn a_looser_tolerance_gives_fewer_control_points() {
    let net = sample("container-ship");
    let [tight, loose] = [0.003, 0.03].map(|tolerance| {
        let mut settings = Settings::default();
        settings.tolerance = Some(tolerance);
        let hull = build(&net, &settings).unwrap();
        let distance = furthest(&hull, net.positions());
        assert!(distance <= tolerance, "{distance} m");
        control_points(&hull)
    });
    assert!(3 * loose < 2 * tight, "{loose} and {tight}");
}

#[test]
fn the_square_corners_of_a_profile_stay_square() {
    let hull = surfaced(&lofted(wigley, 20, 12, &[]));
    assert!(furthest(&hull, [wigley(0.0, 0.0), wigley(1.0, 0.0)].into_iter()) < 1e-4);
}

#[test]
fn a_chine_that_nothing_marks_is_found() {
    let hull = surfaced(&lofted(chine_boat, 12, 10, &[]));
    let length: f64 = seams(&hull).of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum();
    assert!(length > 8.0, "{length} m of knuckle");
}

#[test]
fn noise_is_measured_reported_and_faired_out() {
    let (mut net, mut next) = (lofted(wigley, 24, 14, &[]), random(11));
    for point in
        net.curves.iter_mut().filter(|curve| curve.kind == Kind::Station).flat_map(|curve| &mut curve.points[1..14])
    {
        // The sum of twelve even numbers has a standard deviation of one.
        point.position.y += 0.005 * ((0..12).map(|_| next()).sum::<f64>() - 6.0);
    }
    let hull = surfaced(&net);
    assert!(
        ["4", "5"].iter().any(|mm| hull.notes[0].contains(&format!("scatter by about {mm} mm"))),
        "{:?}",
        hull.notes
    );
    let truth: Vec<Vec3> =
        steps(30).flat_map(|s| steps(9).map(move |t| wigley(0.05 + 0.9 * s, 0.1 + 0.8 * t))).collect();
    assert!(Locator::new(&hull.faces).deviation(&truth).rms < 0.0025);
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
    let net = loftsman_lines::Net::new(curves);
    let hull = surfaced(&net);
    assert_sound("aperture", &net, &hull);
    assert!((furthest(&hull, [Vec3::zeros()].into_iter()) - 1.0).abs() < 1e-3);
}

#[test]
fn a_single_bad_point_is_named_and_leaves_no_dent() {
    let mut net = lofted(wigley, 20, 12, &[]);
    net.curves.iter_mut().find(|curve| curve.name == "ST8").unwrap().points[6].position.y += 0.15;
    let hull = surfaced(&net);
    assert!(hull.notes[0].contains("\"ST8\"") && hull.notes[0].contains("out of line"), "{:?}", hull.notes);
    assert!(furthest(&hull, [wigley(0.4, 0.5)].into_iter()) < hull.tolerance);
}

#[test]
fn a_chine_whose_end_on_the_stem_was_inferred_meets_the_stem() {
    let mut net = lofted(chine_boat, 12, 2, &[0.5]);
    let mut chine = NetCurve::smooth("chine", Kind::Knuckle, steps(12).map(|s| chine_boat(s, 0.5)));
    chine.points[12].inferred = true;
    net.curves.push(chine);
    assert_sound("inferred end", &net, &surfaced(&net));
}
