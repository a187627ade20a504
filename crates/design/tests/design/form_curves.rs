//! Kim and Kang: a seven-vertex curve has the form parameters that it was given.

use loftsman_design::form::{End, FormCurve, FormParameters};
use loftsman_design::{Condition, Error};
use loftsman_nurbs::Vec2;

/// A sectional area curve of the run, in the paper's coordinates.
fn run() -> FormParameters {
    FormParameters::new(End::new([-1.0, 0.0], 68.0, -0.3, 0.38), End::new([-0.3, 1.0], 0.0, 0.0, 0.2), 0.47, -0.56)
}

#[test]
fn the_curve_has_its_ends_angles_curvatures_area_and_centroid() {
    let wanted = run();
    let curve = FormCurve::new(&wanted).unwrap();
    // Measured from points alone, without the curve's own derivatives and integrals.
    for (t, step, end) in [(0.0, 1e-4, wanted.start), (4.0, -1e-4, wanted.end)] {
        let [a, b, c] = [0.0, 1.0, 2.0].map(|i| curve.point(t + i * step));
        let (first, second) = ((b - a) / step, (a - b * 2.0 + c) / (step * step));
        assert!((a - Vec2::from(end.point)).norm() < 1e-12);
        assert!((first.y.atan2(first.x).to_degrees() - end.angle).abs() < 0.01);
        assert!((first.perp(&second) / first.norm().powi(3) - end.curvature).abs() < 0.01);
    }
    let points: Vec<Vec2> = (0..=4000).map(|i| curve.point(f64::from(i) / 1000.0)).collect();
    let strips = points.windows(2).map(|pair| ((pair[0] + pair[1]) / 2.0, pair[1].x - pair[0].x));
    let integrals: Vec2 = strips.map(|(middle, width)| Vec2::new(1.0, middle.x) * middle.y * width).sum();
    assert!((integrals.x - 0.47).abs() < 1e-6 && (integrals.y / integrals.x + 0.56).abs() < 1e-6);
}

#[test]
fn one_end_does_not_reach_the_other_and_the_integrals_move_only_the_middle() {
    let before = *FormCurve::new(&run()).unwrap().vertices();
    let mut changed = run();
    changed.start.angle = 69.0;
    assert_eq!(FormCurve::new(&changed).unwrap().vertices()[4..], before[4..]);
    let mut changed = run();
    changed.area = 0.468;
    let after = *FormCurve::new(&changed).unwrap().vertices();
    assert_eq!((0..7).filter(|&i| after[i] != before[i]).collect::<Vec<_>>(), [3]);
}

#[test]
fn dragged_vertices_give_parameters_that_give_the_vertices_back() {
    let mut vertices = *FormCurve::new(&run()).unwrap().vertices();
    vertices[2] += Vec2::new(0.02, -0.01);
    vertices[3] += Vec2::new(-0.01, 0.02);
    let again = FormCurve::new(&FormCurve::from_vertices(vertices).parameters()).unwrap();
    assert!(again.vertices().iter().zip(vertices).all(|(a, b)| (a - b).norm() < 1e-8), "{again:?}");
}

#[test]
fn each_condition_is_named_when_it_fails() {
    type Change = fn(&mut FormParameters);
    let cases: [(Change, Condition, &str); 7] = [
        (|p| p.end.point[0] = -2.0, Condition::Direction, "to the right"),
        (|p| p.start.angle = 100.0, Condition::Slope, "start angle is 100"),
        (|p| p.end.curvature = 1.0, Condition::Curvature, "must not be positive"),
        (|p| (p.start.angle, p.start.curvature) = (0.0, -1.0), Condition::Curvature, "must not be negative"),
        (|p| p.area = 0.8, Condition::Area, "from 0 to 0.7"),
        (|p| p.centroid = -0.4, Condition::Moment, "centroid"),
        (|p| p.area = f64::NAN, Condition::Area, "NaN"),
    ];
    for (change, expected, words) in cases {
        let mut parameters = run();
        change(&mut parameters);
        let error = FormCurve::new(&parameters).unwrap_err();
        assert!(matches!(error, Error::Inadmissible { condition, .. } if condition == expected), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
    let mut hollow = run();
    assert_eq!(hollow.check_convex(), Ok(()));
    hollow.start.angle = 20.0;
    assert!(matches!(hollow.check_convex(), Err(Error::Inadmissible { condition: Condition::Inflection, .. })));
}
