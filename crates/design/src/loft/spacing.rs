//! Chooses the points that stand for a curve: close where it bends, far apart where it is straight.

use loftsman_lines::{Kind, NetCurve, Spline};
use loftsman_nurbs::{Vec3, chord_parameters};

/// The most that the curve turns between two points, in radians.
const TURN: f64 = 0.14;
/// The most that the curve leaves the chord between two points, as a share of the hull's length.
const SAG: f64 = 5e-5;
/// The closest spacing, as a share of the hull's length.
const CLOSEST: f64 = 2e-4;
/// How fast the spacing may grow along the curve; a spline through uneven points wiggles.
const GROWTH: f64 = 0.22;
/// A spline through the points stays within this share of the hull's length of the curve.
const ACCURACY: f64 = 2e-6;
/// Where it does not, the spacing shrinks by this factor, in up to so many rounds.
const TIGHTEN: f64 = 0.7;
const ROUNDS: usize = 6;
/// Even a straight run gets enough points for a cubic.
const FEWEST_STEPS: f64 = 4.0;

/// The points for a `dense` polyline without corners, its ends included. `exact` gives the point of
/// the true curve at a share of one of the polyline's segments.
pub(super) fn points(dense: &[Vec3], exact: impl Fn(usize, f64) -> Vec3, widest: f64, length: f64) -> Vec<Vec3> {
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
    let mut points = Vec::new();
    for _ in 0..ROUNDS {
        let places = places(&along, &mut spacing);
        let inner = places.iter().skip(2).step_by(3).map(|&(i, share)| exact(i, share));
        points = [dense[0]].into_iter().chain(inner).chain([dense[dense.len() - 1]]).collect();
        let Some(spline) = Spline::through(&NetCurve::smooth("", Kind::Diagonal, points.clone())) else { break };
        let (curve, mut close) = (spline.curve(), true);
        for (k, ends) in spline.parameters().windows(2).enumerate() {
            // At a third and at two thirds: an S-shaped miss is zero in the middle.
            let misses = |&&(i, share): &&(usize, f64)| {
                let point = exact(i, share);
                (curve.point(curve.project(point, ends[0].midpoint(ends[1]))) - point).norm() > ACCURACY * length
            };
            if let Some(&(i, _)) = places[3 * k..3 * k + 2].iter().find(misses) {
                let tighter = (TIGHTEN * (ends[1] - ends[0])).max(closest);
                spacing[i..=i + 1].iter_mut().for_each(|spacing| *spacing = spacing.min(tighter));
                close = false;
            }
        }
        if close {
            break;
        }
    }
    points
}

/// Evens out `spacing`, and returns the places at each third of a step between the ends, each as a
/// segment's index and a share of it.
fn places(along: &[f64], spacing: &mut [f64]) -> Vec<(usize, f64)> {
    for i in 1..along.len() {
        spacing[i] = spacing[i].min(spacing[i - 1] + GROWTH * (along[i] - along[i - 1]));
    }
    for i in (1..along.len()).rev() {
        spacing[i - 1] = spacing[i - 1].min(spacing[i] + GROWTH * (along[i] - along[i - 1]));
    }
    let mut steps = vec![0.0];
    for i in 1..along.len() {
        steps.push(steps[i - 1] + 2.0 * (along[i] - along[i - 1]) / (spacing[i] + spacing[i - 1]));
    }
    let total = steps[along.len() - 1];
    let count = 3.0 * total.ceil().max(FEWEST_STEPS);
    let place = |k: usize| {
        let wanted = total * k as f64 / count;
        let i = steps.partition_point(|&s| s <= wanted).clamp(1, along.len() - 1);
        (i - 1, (wanted - steps[i - 1]) / (steps[i] - steps[i - 1]))
    };
    (1..count as usize).map(place).collect()
}
