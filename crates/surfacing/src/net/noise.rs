//! Measures how far the given points scatter about fair curves.

use loftsman_lines::{Kind, NetCurve, NetPoint};
use loftsman_nurbs::polyline::turn;
use loftsman_nurbs::{Vec3, chord_parameters};

/// Each estimate takes this many points in a row, through all but one of which a quartic passes.
const POINTS: usize = 6;

/// The shape itself only ever adds to an estimate, so the low ones tell most: this share of them, which
/// for normal errors lie within the second value times the standard deviation.
const QUANTILE: (f64, f64) = (0.3, 0.385);

/// A row that turns by more than this at a point, in radians, is too coarse for its shape to cancel.
const GENTLE: f64 = 0.3;

/// With fewer estimates than this, the curves are too sparse to tell noise from shape.
const FEWEST: usize = 40;

/// The standard deviation of the points across the surface, or zero. Stations and waterlines share
/// their errors but not their shape, so the smoother family tells it best.
pub(super) fn scatter(curves: &[NetCurve]) -> f64 {
    let of_family = |kind: Kind| {
        let rows = curves.iter().filter(|curve| curve.kind == kind).flat_map(|curve| curve.points.array_windows());
        let mut estimates: Vec<f64> = rows.filter_map(estimate).collect();
        estimates.sort_by(f64::total_cmp);
        (estimates.len() >= FEWEST).then(|| estimates[(estimates.len() as f64 * QUANTILE.0) as usize] / QUANTILE.1)
    };
    [Kind::Station, Kind::Waterline].into_iter().filter_map(of_family).reduce(f64::min).unwrap_or(0.0)
}

/// The highest divided difference across a row of points, scaled to the error of one point.
fn estimate(points: &[NetPoint; POINTS]) -> Option<f64> {
    if points.iter().any(|point| point.inferred) || points[1..POINTS - 1].iter().any(|point| point.knuckle) {
        return None;
    }
    let positions = points.map(|point| point.position);
    if positions.array_windows().any(|&[a, b, c]| turn(a, b, c) > GENTLE) {
        return None;
    }
    // On a flat the same number is written again and again, however rough the others are.
    let repeats = |axis: usize| positions.windows(2).filter(|pair| pair[0][axis] == pair[1][axis]).count();
    if repeats(1) > 0 || (1..POINTS - 1).contains(&repeats(2)) || repeats(0).min(repeats(2)) > 0 {
        return None;
    }
    let t = chord_parameters(&positions);
    let weight = |i: usize| (0..POINTS).filter(|&j| j != i).map(|j| t[i] - t[j]).product::<f64>().recip();
    let difference: Vec3 = (0..POINTS).map(|i| (positions[i] - positions[0]) * weight(i)).sum();
    let across = difference.cross(&(positions[POINTS - 1] - positions[0]).try_normalize(0.0)?).norm();
    Some(across / (0..POINTS).map(|i| weight(i).powi(2)).sum::<f64>().sqrt())
}
