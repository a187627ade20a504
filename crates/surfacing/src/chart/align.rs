//! Turns the chart's lines to follow the hull's own. A tight bend that runs along a parameter line
//! needs close knots in one direction only, and stays even between the curves that describe it.

use super::flatten::Facet;
use loftsman_nurbs::{Vec2, Vec3};
use nalgebra::{Matrix2, Matrix3x2};

/// A bend with a radius of this share of the hull's length holds the chart as firmly as its own shape does.
const BEND_RADIUS: f64 = 0.05;

/// No bend holds it more firmly than this. The parallel midbody holds it that firmly throughout.
const FIRMEST: f64 = 2000.0;

/// How firmly the stations are held to lines of constant u. More shears the chart where the keel rises.
const STATIONS: f64 = 1.5;

/// A line draws the chart half as firmly when it is this far from lengthwise, as a tangent in the
/// chart's own measure. One that turns up the stem could be followed only by crushing the chart.
const GIVES_WAY: f64 = 0.6;

/// A direction in a facet along which one parameter should stay constant.
pub(super) struct Course {
    pub facet: usize,
    pub direction: Vec2,
    /// In square metres for each square radian.
    pub weight: f64,
    pub constant: usize,
}

/// The share of its weight that a line in this `direction` has.
pub(super) fn lengthwise(direction: Vec3) -> f64 {
    (1.0 + (direction.yz().norm() / (GIVES_WAY * direction.x.abs() + f64::MIN_POSITIVE)).powi(4)).powi(-2)
}

/// The courses of the stations and of the bends. `points` are the vertices as the facets measure
/// them; those `on_knuckle` have no single normal.
pub(super) fn of_shape(
    facets: &[Facet],
    points: &[Vec3],
    on_knuckle: &[bool],
    length: f64,
    parallel: Option<[f64; 2]>,
) -> Vec<Course> {
    let mut normals = vec![Vec3::zeros(); points.len()];
    for facet in facets {
        for corner in 0..3 {
            let [here, next, last] = [0, 1, 2].map(|step| points[facet.vertices[(corner + step) % 3]]);
            let (a, b) = (next - here, last - here);
            // A sliver's normal means little, whatever its angle.
            normals[facet.vertices[corner]] += a.cross(&b) / (a.norm() * b.norm()).max(f64::MIN_POSITIVE);
        }
    }
    normals.iter_mut().for_each(|normal| *normal = normal.try_normalize(0.0).unwrap_or_default());
    let mut courses = Vec::new();
    for (index, facet) in facets.iter().enumerate() {
        let derivative = |values: &[Vec3]| -> Matrix3x2<f64> {
            (0..3).map(|i| values[facet.vertices[i]] * facet.gradients[i].transpose()).sum()
        };
        let frame = derivative(points);
        let forward = frame.row(0).transpose();
        let mut add = |direction: Vec2, weight: f64, constant: usize| {
            courses.push(Course { facet: index, direction, weight: weight * facet.area, constant })
        };
        add(Vec2::new(-forward.y, forward.x), STATIONS, 0);
        if parallel.is_some_and(|[aft, fore]| facet.vertices.iter().all(|&v| (aft..=fore).contains(&points[v].x))) {
            add(forward, FIRMEST, 1);
        } else if !facet.vertices.iter().any(|&vertex| on_knuckle[vertex]) {
            let turning = derivative(&normals);
            let form = turning.transpose() * turning;
            let (difference, twice) = (form.m11 - form.m22, 2.0 * form.m12);
            let (sine, cosine) = (twice.atan2(difference) / 2.0).sin_cos();
            let (along, unevenness) = (Vec2::new(-sine, cosine), difference.hypot(twice));
            // A bend that is curved along its length too, as a bulb is, has no direction to follow.
            let single = (unevenness / (form.trace() + f64::MIN_POSITIVE)).powi(8);
            add(
                along,
                (unevenness * (BEND_RADIUS * length).powi(2)).min(FIRMEST) * single * lengthwise(frame * along),
                1,
            );
        }
    }
    courses
}

/// Gives the facets the energy of the `courses`, each at a share of its weight.
pub(super) fn apply<'a>(facets: &mut [Facet], courses: impl Iterator<Item = (&'a Course, f64)>) {
    facets.iter_mut().for_each(|facet| facet.alignment = [Matrix2::zeros(); 2]);
    for (&Course { facet, direction, weight, constant }, share) in courses {
        facets[facet].alignment[constant] += direction * direction.transpose() * (weight * share);
    }
}
