//! Fairs the keel through the points where the stations are estimated to meet the centreline.

use loftsman_lines::NetCurve;
use loftsman_lines::internal::{extent, polynomial};

/// The lowest piece of one station.
pub struct KeelPoint {
    pub curve: usize,
    /// The heights between which its first point must lie, if that was estimated.
    pub room: Option<[f64; 2]>,
}

/// A keel seldom bends more sharply than this many times the depth over the square of the length.
const CURVATURE: f64 = 24.0;

/// An estimate from one station alone is uncertain by this share of its room.
const UNCERTAINTY: f64 = 0.3;

const PASSES: usize = 200;

/// Moves each estimated point within its room, weighing its own estimate against the bending of the keel.
/// Close stations therefore give a straight keel, and distant ones keep their estimates.
pub fn fair(curves: &mut [NetCurve], keel: &[KeelPoint], depth: f64) {
    let (x, estimates): (Vec<f64>, Vec<f64>) =
        keel.iter().map(|point| curves[point.curve].points[0].position).map(|p| (p.x, p.z)).unzip();
    let curvature = CURVATURE * depth / extent(x.iter().copied()).powi(2);
    // The weight of the bend at each point. Beside a stem or a sternpost the neighbours say nothing.
    let stiffness = |i: usize| {
        let (before, after) = (i.checked_sub(1)?, Some(i + 1).filter(|&after| after < x.len())?);
        let room = keel[before..=after]
            .iter()
            .filter_map(|point| point.room)
            .map(|[low, high]| high - low)
            .reduce(f64::max)?;
        let jump = (estimates[before] - estimates[i]).abs().max((estimates[after] - estimates[i]).abs());
        (jump < 1.5 * room).then(|| (curvature * (x[i] - x[before]) * (x[after] - x[i]) / 2.0).powi(-2))
    };
    let stiffness: Vec<Option<f64>> = (0..x.len()).map(stiffness).collect();
    let mut z = estimates.clone();
    for i in (0..PASSES).flat_map(|_| 0..keel.len()) {
        let Some([low, high]) = keel[i].room.filter(|[low, high]| high > low && (low..=high).contains(&&estimates[i]))
        else {
            continue;
        };
        let mut weight = (UNCERTAINTY * (high - low)).powi(-2);
        let mut pull = weight * (estimates[i] - z[i]);
        for middle in i.saturating_sub(1)..=i + 1 {
            let Some(&Some(stiffness)) = stiffness.get(middle) else { continue };
            let chord = |height: &dyn Fn(usize) -> f64| {
                polynomial(&[middle - 1, middle + 1].map(|j| (x[j], height(j))), x[middle])
            };
            let bend = z[middle] - chord(&|j| z[j]);
            let influence = f64::from(middle == i) - chord(&|j| f64::from(j == i));
            pull -= stiffness * influence * bend;
            weight += stiffness * influence * influence;
        }
        let margin = 0.05 * (high - low);
        let moved = (z[i] + pull / weight).clamp((low + margin).min(estimates[i]), (high - margin).max(estimates[i]));
        z[i] = if moved.is_finite() { moved } else { z[i] };
    }
    keel.iter().zip(z).for_each(|(point, z)| curves[point.curve].points[0].position.z = z);
}
