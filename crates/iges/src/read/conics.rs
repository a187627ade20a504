//! Circular arcs (100) and conic arcs (104) as rational quadratics.

use super::parameters::Parameters;
use super::reader::Outcome;
use super::track::Track;
use loftsman_exchange::{unit_arc, unusable};
use loftsman_nurbs::{Curve, KnotVector, Vec2, Vec3};
use nalgebra::{Matrix2, Matrix3};
use std::f64::consts::TAU;

/// Ends within this angle of each other close the arc; files round to about ten digits.
const CLOSED: f64 = 1e-8;

/// The image of the unit circle under `centre + axes × p`, anticlockwise from one end to the other.
fn ellipse(centre: Vec2, axes: Matrix2<f64>, ends: [Vec2; 2], z: f64) -> Outcome<Track> {
    let Some(inverse) = axes.try_inverse().filter(|inverse| inverse.iter().all(|value| value.is_finite())) else {
        return Ok(Track::new(Curve::polyline(ends.map(|end| end.push(z)).to_vec())?, false));
    };
    let [from, to] = ends.map(|end| inverse * (end - centre)).map(|end| end.y.atan2(end.x));
    let start = if from < -CLOSED { from + TAU } else { from };
    let sweep = (to - from).rem_euclid(TAU);
    let arc = unit_arc(start, start + if sweep < CLOSED { TAU } else { sweep })?;
    Ok(Track::new(arc.mapped(|point| (centre + axes * point.xy()).push(z)), true))
}

fn pair(parameters: &mut Parameters) -> Outcome<Vec2> {
    Ok(Vec2::new(parameters.real()?, parameters.real()?))
}

pub(super) fn circular(parameters: &mut Parameters) -> Outcome<Track> {
    let (z, centre, ends) = (parameters.real()?, pair(parameters)?, [pair(parameters)?, pair(parameters)?]);
    ellipse(centre, Matrix2::from_diagonal_element((ends[0] - centre).norm()), ends, z)
}

pub(super) fn conic(parameters: &mut Parameters) -> Outcome<Track> {
    let (c, z, ends) = (parameters.reals(6)?, parameters.real()?, [pair(parameters)?, pair(parameters)?]);
    let form = Matrix3::new(2.0 * c[0], c[1], c[3], c[1], 2.0 * c[2], c[4], c[3], c[4], 2.0 * c[5]);
    let square: Matrix2<f64> = form.fixed_view::<2, 2>(0, 0).into();
    let value = |a: Vec3, b: Vec3| a.dot(&(form * b));
    if square.determinant() > 1e-12 * square.norm_squared() {
        let centre = -square.try_inverse().unwrap_or_default() * Vec2::new(c[3], c[4]);
        let factor = (square / -value(centre.push(1.0), centre.push(1.0))).cholesky();
        return match factor.and_then(|factor| factor.l().transpose().try_inverse()) {
            Some(axes) => ellipse(centre, axes, ends, z),
            None => unusable("its conic has no points"),
        };
    }
    // A parabola or a hyperbola is one span, whose middle point is where the end tangents cross.
    let [start, end] = ends.map(|end| end.push(1.0));
    let crossing = (form * start).cross(&(form * end));
    let middle = crossing / crossing.z;
    let weight = (-value(start, end) / (2.0 * value(middle, middle))).sqrt();
    let points = [start, middle, end].map(|point| point.xy().push(z)).to_vec();
    Ok(Track::new(Curve::new(KnotVector::uniform(2, 3)?, points, Some(vec![1.0, weight, 1.0]))?, false))
}
