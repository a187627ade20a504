//! Chooses the points that stand for a curve: close where it bends, far apart where it is straight.

use loftsman_nurbs::{Vec3, chord_parameters};

/// The most that the curve turns between two points, in radians.
const TURN: f64 = 0.14;
/// The most that the curve leaves the chord between two points, as a share of the hull's length.
const SAG: f64 = 5e-5;
/// The closest spacing, as a share of the hull's length.
const CLOSEST: f64 = 2e-4;
/// How fast the spacing may grow along the curve; a spline through uneven points wiggles.
const GROWTH: f64 = 0.22;
/// Even a straight run gets enough points for a cubic.
const FEWEST_STEPS: f64 = 4.0;

/// Places along a `dense` polyline without corners, each as a segment's index and a share of it.
/// The two ends are left out.
pub(super) fn places(dense: &[Vec3], widest: f64, length: f64) -> Vec<(usize, f64)> {
    let along = chord_parameters(dense);
    let closest = CLOSEST * length;
    let mut spacing = vec![widest; dense.len()];
    for i in 1..dense.len() - 1 {
        let (before, after) = (dense[i] - dense[i - 1], dense[i + 1] - dense[i]);
        // The tiny steps that led up to a corner say nothing about the curvature.
        if before.norm().min(after.norm()) > 0.05 * closest {
            let radius = (along[i + 1] - along[i - 1]) / 2.0 / before.angle(&after).max(1e-12);
            spacing[i] = (TURN * radius).min((8.0 * SAG * length * radius).sqrt()).clamp(closest, widest);
        }
    }
    for i in 1..dense.len() {
        spacing[i] = spacing[i].min(spacing[i - 1] + GROWTH * (along[i] - along[i - 1]));
    }
    for i in (1..dense.len()).rev() {
        spacing[i - 1] = spacing[i - 1].min(spacing[i] + GROWTH * (along[i] - along[i - 1]));
    }
    let mut steps = vec![0.0];
    for i in 1..dense.len() {
        steps.push(steps[i - 1] + 2.0 * (along[i] - along[i - 1]) / (spacing[i] + spacing[i - 1]));
    }
    let total = steps[dense.len() - 1];
    let count = total.ceil().max(FEWEST_STEPS);
    let place = |k: usize| {
        let wanted = total * k as f64 / count;
        let i = steps.partition_point(|&s| s <= wanted).clamp(1, dense.len() - 1);
        (i - 1, (wanted - steps[i - 1]) / (steps[i] - steps[i - 1]))
    };
    (1..count as usize).map(place).collect()
}
