use crate::shapes::*;
use loftsman_analysis::Locator;
use loftsman_nurbs::Vec3;

/// Directions spread over the sphere, both poles included.
fn directions(count: u32) -> impl Iterator<Item = Vec3> {
    (0..count).map(move |k| {
        let (z, turn) = (1.0 - 2.0 * f64::from(k) / f64::from(count - 1), 2.399_963 * f64::from(k));
        Vec3::new(turn.cos(), turn.sin(), 0.0) * (1.0 - z * z).sqrt() + Vec3::z() * z
    })
}

#[test]
fn distances_to_a_sphere_are_signed_and_exact_near_and_far() {
    let faces = [sphere(2.0)];
    let locator = Locator::new(&faces);
    for offset in [-1.5, -0.001, 0.0, 0.004, 3.0, 100.0] {
        for direction in directions(300) {
            let foot = locator.closest(direction * (2.0 + offset)).unwrap();
            assert_near(foot.distance, offset, 1e-8 * (1.0 + offset.abs()));
            assert_near(foot.normal.dot(&direction), 1.0, 1e-6);
        }
    }
}

#[test]
fn the_nearer_of_two_close_sheets_wins() {
    let hairpin = patch([-1.0, 1.0], [0.0, 1.0], [9, 2], |u, y| [10.0 * u * u, y, 0.02 * u]);
    let faces = [hairpin];
    let locator = Locator::new(&faces);
    for u in (-50..=50).map(|k| f64::from(k) / 50.0) {
        assert_near(locator.closest(faces[0].surface.point(u, 0.4)).unwrap().distance, 0.0, 1e-9);
    }
}

#[test]
fn a_point_over_a_hole_or_beyond_a_trim_finds_the_edge() {
    let faces = [with_hole(plate([-1.0, 5.0], [-1.0, 5.0]))];
    let locator = Locator::new(&faces);
    for (point, distance) in [([2.3, 2.4, 1.2], 1.3), ([4.3, 1.0, -0.4], -0.5), ([0.5, 0.5, 0.1], 0.1)] {
        assert_near(locator.closest(point.into()).unwrap().distance, distance, 1e-9);
    }
}

#[test]
fn a_deviation_has_its_worst_point_and_percentiles() {
    let faces = [plate([0.0, 5.0], [0.0, 1.0]), plate([5.0, 11.0], [0.0, 1.0])];
    let points: Vec<Vec3> = (1..=100).map(f64::from).map(|k| Vec3::new(k / 10.0, 0.5, -k / 1000.0)).collect();
    let deviation = Locator::new(&faces).deviation(&points);
    assert_eq!(deviation.worst, Some(99));
    assert_near(deviation.max, 0.1, 1e-12);
    assert_near(deviation.percentile(95.0), 0.095, 1e-12);
    assert_near(deviation.distances[0], -0.001, 1e-12);
    assert_near(deviation.rms, (101.0 * 201.0 / 6.0_f64).sqrt() / 1000.0, 1e-12);
    assert_eq!(Locator::new(&[]).closest(Vec3::zeros()), None);
    assert_eq!(Locator::new(&faces).closest(Vec3::x() * f64::NAN), None);
}
