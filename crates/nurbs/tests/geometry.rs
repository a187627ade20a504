//! Closed forms, finite differences and identities over random degrees and nets.

use loftsman_nurbs::{Coons, CoonsSide, Curve, Error, Face, GridEdges, KnotVector, Side, Surface, Vec2, Vec3};
use proptest::prelude::*;

fn knots() -> impl Strategy<Value = KnotVector> {
    (2..6usize, prop::collection::vec(0.2..1.0, 1..5)).prop_map(|(degree, steps)| {
        let total: f64 = steps.iter().sum();
        let breaks: Vec<f64> = (0..=steps.len()).map(|i| steps[..i].iter().sum::<f64>() / total).collect();
        KnotVector::from_breaks(degree, &breaks).unwrap()
    })
}

fn surfaces() -> impl Strategy<Value = Surface> {
    (knots(), knots(), any::<bool>()).prop_flat_map(|(u, v, rational)| {
        prop::collection::vec((-0.1..0.1, 0.8..1.25), u.count() * v.count()).prop_map(move |net| {
            let point = |i: usize| Vec3::new(u.greville(i % u.count()), v.greville(i / u.count()), net[i].0);
            let weights = rational.then(|| net.iter().map(|n| n.1).collect());
            Surface::new(u.clone(), v.clone(), (0..net.len()).map(point).collect(), weights).unwrap()
        })
    })
}

proptest! {
    #[test]
    fn derivatives_match_finite_differences(s in surfaces(), u in 0.01..0.99, v in 0.01..0.99) {
        let (h, jet) = (1e-7, s.jet(u, v));
        let (east, north) = (s.jet(u + h, v), s.jet(u, v + h));
        let pairs = [(east.point - jet.point, jet.du), (north.point - jet.point, jet.dv), (east.du - jet.du, jet.duu), (east.dv - jet.dv, jet.duv), (north.dv - jet.dv, jet.dvv)];
        for (difference, exact) in pairs {
            prop_assert!((difference / h - exact).norm() < 1e-3 * (1.0 + exact.norm()));
        }
        let row = s.row(v).derivatives(u);
        prop_assert!((row[1] - jet.du).norm() + (row[2] - jet.duu).norm() < 1e-9);
    }

    #[test]
    fn cutting_refining_and_turning_keep_the_shape(s in surfaces(), u in 0.3..0.7, v in 0.2..0.9) {
        let same = [
            s.segment([0.3, 0.7], [0.2, 0.9]).unwrap().point(u, v),
            s.refined(&[0.11, 0.5, 0.5], &[0.77]).unwrap().point(u, v),
            s.transposed().point(v, u),
            s.reversed_u().point(1.0 - u, v),
            s.column(u).segment([0.1, 0.95]).unwrap().point(v),
            s.row(v).reversed().point(1.0 - u),
        ];
        for point in same {
            prop_assert!((point - s.point(u, v)).norm() < 1e-12);
        }
    }

    #[test]
    fn projection_finds_the_foot(s in surfaces(), u in 0.1..0.9, v in 0.1..0.9) {
        let found = s.project(s.point(u, v) + s.normal(u, v) * 1e-4, Vec2::new(u + 0.01, v - 0.01));
        prop_assert!((found - Vec2::new(u, v)).norm() < 1e-7);
    }

    #[test]
    fn a_mirrored_face_has_the_mirrored_normal(s in surfaces(), u in 0.0..1.0, v in 0.0..1.0) {
        let n = s.normal(u, v);
        let mirrored = Face::new("", s).mirrored().surface.normal(1.0 - u, v);
        prop_assert!((mirrored - Vec3::new(n.x, -n.y, n.z)).norm() < 1e-9);
    }
}

#[test]
fn a_sphere_has_its_curvature_and_a_normal_at_the_pole() {
    let arc = [(1.0, 0.0, 1.0), (1.0, 1.0, 0.5f64.sqrt()), (0.0, 1.0, 1.0)];
    let net = arc.iter().flat_map(|&(r, z, a)| arc.map(|(x, y, b)| (Vec3::new(r * x, r * y, z) * 2.0, a * b)));
    let (points, weights) = net.unzip();
    let knots = KnotVector::uniform(2, 3).unwrap();
    let sphere = Surface::new(knots.clone(), knots, points, Some(weights)).unwrap();
    let jet = sphere.jet(0.3, 0.6);
    let (gaussian, mean) = jet.curvatures().unwrap();
    assert!((gaussian - 0.25).abs() < 1e-12 && (mean + 0.5).abs() < 1e-12);
    assert!((jet.normal_curvature(jet.du + jet.dv).unwrap() + 0.5).abs() < 1e-12);
    assert!((sphere.normal(0.4, 1.0) - Vec3::z()).norm() < 1e-5);
    let equator = sphere.edge(Side::South);
    let target = Vec3::new(3.0, 4.0, 1.0);
    assert!((equator.point(equator.closest(target)) - Vec3::new(1.2, 1.6, 0.0)).norm() < 1e-7);
}

#[test]
fn unclamped_knots_give_the_uniform_b_spline() {
    let points = [0.0, 1.0, 4.0, 2.0].map(|y| Vec3::new(0.0, y, 0.0));
    let curve = Curve::from_unclamped(3, (0..8).map(f64::from).collect(), &points, None, [0.0, 7.0]).unwrap();
    assert_eq!(curve.domain(), [3.0, 4.0]);
    assert!((curve.point(3.0).y - 8.0 / 6.0).abs() < 1e-12 && (curve.point(4.0).y - 19.0 / 6.0).abs() < 1e-12);
}

#[test]
fn bad_knots_are_refused() {
    assert_eq!(KnotVector::new(1, vec![0.0, 0.5, 1.0, 1.0]), Err(Error::Unclamped));
    assert_eq!(KnotVector::from_breaks(2, &[0.0, 0.5, 0.4, 1.0]), Err(Error::Order(4)));
    assert_eq!(KnotVector::from_breaks(1, &[0.0, 0.5, 0.5, 1.0]), Err(Error::Order(2)));
    assert_eq!(KnotVector::from_breaks(0, &[0.0, 1.0]), Err(Error::Degree(0)));
}

fn bicubic(u: f64, v: f64) -> [Vec3; 4] {
    let (a, b) = (u.powi(3), v.powi(3));
    [
        Vec3::new(u, v, a * b + u * v),
        Vec3::new(1.0, 0.0, 3.0 * u * u * b + v),
        Vec3::new(0.0, 1.0, 3.0 * a * v * v + u),
        Vec3::new(0.0, 0.0, 9.0 * u * u * v * v + 1.0),
    ]
}

#[test]
fn interpolation_with_tangents_and_twists_reproduces_a_bicubic() {
    let (u, v) = ([0.0, 0.1, 0.45, 0.8, 1.0], [0.0, 0.7, 0.9, 1.0]);
    let points: Vec<Vec3> = v.iter().flat_map(|&v| u.map(|u| bicubic(u, v)[0])).collect();
    let ends = [0.0, 1.0];
    let edges = GridEdges::new(
        ends.map(|u| v.map(|v| bicubic(u, v)[1]).to_vec()),
        ends.map(|v| u.map(|u| bicubic(u, v)[2]).to_vec()),
        ends.map(|v| ends.map(|u| bicubic(u, v)[3])),
    );
    let surface = Surface::interpolate(&u, &v, &points, Some(edges)).unwrap();
    assert!((surface.point(0.93, 0.21) - bicubic(0.93, 0.21)[0]).norm() < 1e-12);

    let saddle = |u: f64, v: f64| Vec3::new(u, v, u * u * v * v);
    let points: Vec<Vec3> = v.iter().flat_map(|&v| u.map(|u| saddle(u, v))).collect();
    let estimated = Surface::interpolate(&u, &v, &points, None).unwrap();
    assert!((estimated.point(0.93, 0.96) - saddle(0.93, 0.96)).norm() < 1e-12);
}

#[test]
fn a_coons_patch_reproduces_a_bicubic_from_its_border() {
    let t = [0.0, 1.0];
    let cubic = |at: &dyn Fn(f64) -> [Vec3; 4], value: usize, slope: usize| {
        Curve::interpolate(&t, &t.map(|t| at(t)[value]), t.map(|t| Some(at(t)[slope]))).unwrap()
    };
    let rows = t.map(|v| CoonsSide::new(cubic(&|u| bicubic(u, v), 0, 1), cubic(&|u| bicubic(u, v), 2, 3)));
    let columns = t.map(|u| CoonsSide::new(cubic(&|v| bicubic(u, v), 0, 2), cubic(&|v| bicubic(u, v), 1, 3)));
    assert!((Coons::new(rows, columns).grid(&[0.3], &[0.8])[0] - bicubic(0.3, 0.8)[0]).norm() < 1e-12);
}
