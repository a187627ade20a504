//! Kim and Kim's least squares, and Kim, Lee and Kim's end tangents.

use crate::{CARRIER, points_of};
use loftsman_design::fit::{TangentMethod, hartley_judd_knots, least_squares, with_end_tangents};
use loftsman_nurbs::Vec3;

#[test]
fn the_knots_are_sums_of_root_chords() {
    // The roots of the chords are 1, 2, 3, 4 and 5.
    let points = [0.0, 1.0, 5.0, 14.0, 30.0, 55.0].map(|x| Vec3::x() * x);
    assert_eq!(hartley_judd_knots(&points, 6).unwrap().breaks(), [0.0, 6.0 / 27.0, 15.0 / 27.0, 1.0]);
    assert_eq!(hartley_judd_knots(&points, 5).unwrap().breaks(), [0.0, 10.0 / 24.0, 1.0]);
    assert!(hartley_judd_knots(&points, 7).unwrap_err().to_string().contains("give 4 to 6"));
    assert!(least_squares(&[Vec3::zeros(); 5], 4).is_err() && least_squares(&[], 4).is_err());
}

#[test]
fn more_control_points_come_closer_and_as_many_as_points_interpolate() {
    let points = points_of(&CARRIER, "ST163.8");
    let distances = [5, 8, 14].map(|count| least_squares(&points, count).unwrap().rms_distance);
    assert!(distances[0] > distances[1] && distances[1] > distances[2] && distances[2] < 2e-3, "{distances:?}");
    let few: Vec<Vec3> = points.iter().step_by(3).copied().collect();
    let fit = least_squares(&few, few.len()).unwrap();
    assert!(fit.max_distance < 1e-4 && fit.curve.points().iter().all(|p| p.x == 163.8), "{}", fit.max_distance);
}

#[test]
fn both_methods_meet_the_tangents_and_the_default_comes_closer() {
    let tangents = [Some(Vec3::y()), Some(Vec3::z())];
    let mut totals = [0.0; 2];
    for name in ["ST42", "ST46.2", "ST50.4", "ST84", "ST126", "ST130.2", "ST134.4"] {
        let points = points_of(&CARRIER, name);
        let fit = |method| with_end_tangents(&points, 7, tangents, method).unwrap();
        let [constrained, genetic] = [TangentMethod::default(), TangentMethod::Genetic { seed: 1 }].map(fit);
        for curve in [&constrained.curve, &genetic.curve] {
            assert_eq!([curve.point(0.0), curve.point(1.0)], [points[0], points[points.len() - 1]]);
            assert!(
                curve.derivatives(0.0)[1].angle(&Vec3::y()) < 1e-7
                    && curve.derivatives(1.0)[1].angle(&Vec3::z()) < 1e-7
            );
        }
        assert!(genetic.rms_distance < 0.1, "{name}: {genetic:?}");
        totals = [totals[0] + constrained.rms_distance, totals[1] + genetic.rms_distance];
    }
    assert!(totals[0] < totals[1], "{totals:?}");
}

#[test]
fn the_search_depends_on_its_seed_alone() {
    let points = points_of(&CARRIER, "ST151.2");
    let fit = |seed| with_end_tangents(&points, 6, [Some(Vec3::y()), None], TangentMethod::Genetic { seed }).unwrap();
    assert_eq!(fit(7), fit(7));
    assert_ne!(fit(7), fit(8));
}

#[test]
fn a_tangent_against_the_points_is_still_met() {
    let points: Vec<Vec3> = (0..12).map(|i| Vec3::new(0.0, f64::from(i), f64::from(i * i) / 20.0)).collect();
    let fit = with_end_tangents(&points, 6, [Some(-Vec3::y()), None], TangentMethod::Constrained).unwrap();
    assert!(fit.curve.derivatives(0.0)[1].angle(&-Vec3::y()) < 1e-7);
}
