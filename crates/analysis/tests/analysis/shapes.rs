use loftsman_analysis::{Report, Settings, check};
use loftsman_nurbs::{Curve, Face, KnotVector, Surface, TrimLoop, Vec3};

/// The bicubic through a `counts` grid of `shape`, whose arguments are also its parameters.
pub fn patch(u: [f64; 2], v: [f64; 2], counts: [usize; 2], shape: impl Fn(f64, f64) -> [f64; 3]) -> Face {
    let spread =
        |[a, b]: [f64; 2], n: usize| (0..n).map(|k| a + (b - a) * k as f64 / (n - 1) as f64).collect::<Vec<_>>();
    let (u, v) = (spread(u, counts[0]), spread(v, counts[1]));
    let points: Vec<Vec3> =
        v.iter().flat_map(|&v| u.iter().map(move |&u| (u, v))).map(|(u, v)| shape(u, v).into()).collect();
    Face::new("patch", Surface::interpolate(&u, &v, &points, None).unwrap())
}

/// A graph over x and y, which is exact up to quadratics.
pub fn graph(x: [f64; 2], y: [f64; 2], height: impl Fn(f64, f64) -> f64) -> Face {
    patch(x, y, [5, 7], |x, y| [x, y, height(x, y)])
}

pub fn plate(x: [f64; 2], y: [f64; 2]) -> Face {
    graph(x, y, |_, _| 0.0)
}

pub fn circle(centre: [f64; 2], radius: f64) -> Curve {
    let corners = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let points =
        corners.map(|[x, y]| Vec3::new(centre[0] + radius * f64::from(x), centre[1] + radius * f64::from(y), 0.0));
    let knots = KnotVector::from_breaks(2, &[0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0]).unwrap();
    Curve::new(knots, points.to_vec(), Some((0..9).map(|k| 0.5_f64.sqrt().powi(k % 2)).collect())).unwrap()
}

/// A sphere about the origin: one face with two poles and a seam against itself.
pub fn sphere(radius: f64) -> Face {
    let ring = circle([0.0; 2], 1.0);
    let meridian = circle([0.0; 2], radius).segment([0.0, 2.0]).unwrap();
    let points =
        meridian.points().iter().flat_map(|m| ring.points().iter().map(|r| Vec3::new(r.x * m.y, r.y * m.y, -m.x)));
    let weights = meridian.weights().unwrap().iter().flat_map(|m| ring.weights().unwrap().iter().map(move |r| m * r));
    Face::new(
        "sphere",
        Surface::new(ring.knots().clone(), meridian.knots().clone(), points.collect(), Some(weights.collect()))
            .unwrap(),
    )
}

/// The square from 0 to 4 of `face`, less a round hole of radius one in its middle.
pub fn with_hole(mut face: Face) -> Face {
    let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]].map(|[x, y]| Vec3::new(x, y, 0.0));
    let loops = [Curve::polyline(square.to_vec()).unwrap(), circle([2.0; 2], 1.0).reversed()];
    face.trims = loops.map(|curve| TrimLoop::new(vec![curve])).to_vec();
    face
}

pub fn checked(faces: &[Face]) -> Report {
    check(faces, &Settings::default()).unwrap()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}
