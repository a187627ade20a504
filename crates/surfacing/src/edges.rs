//! Step 4: redistributes the points on a patch's edges until a tolerance holds between them.

use crate::Error;
use loftsman_nurbs::polyline::interpolate;
use loftsman_nurbs::{Curve, Vec3};

/// The thesis' finest setting; a corner inside an edge would otherwise draw points for ever.
const MOST_POINTS: usize = 160;

const FEWEST_POINTS: usize = 5;

/// Each round aims this far below the tolerance, so that few rounds are needed.
const MARGIN: f64 = 0.6;

const ROUNDS: usize = 8;

/// Points along edges that face each other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Redistribution {
    /// From 0 to 1. Every edge takes its points at these, so their counts match.
    pub parameters: Vec<f64>,
    /// The furthest that the spline through an edge's points lies from that edge at a check point.
    /// It is above the tolerance only if 160 points were not enough.
    pub error: f64,
}

/// The derivative of `curve` at 0 or 1, from inside its range.
pub(crate) fn end_derivative(curve: impl Fn(f64) -> Vec3, end: usize) -> Vec3 {
    /// Small against the shortest span, large against rounding when taken twice for a twist.
    const STEP: f64 = 5e-4;
    let (t, step) = if end == 0 { (0.0, STEP) } else { (1.0, -STEP) };
    (curve(t + step) * 4.0 - curve(t) * 3.0 - curve(t + 2.0 * step)) / (2.0 * step)
}

/// The cubic spline through `curve`'s points at `parameters`, with its end derivatives.
pub(crate) fn spline_through(curve: impl Fn(f64) -> Vec3, parameters: &[f64]) -> Result<Curve, Error> {
    let points: Vec<Vec3> = parameters.iter().map(|&t| curve(t)).collect();
    Ok(Curve::interpolate(parameters, &points, [0, 1].map(|end| Some(end_derivative(&curve, end))))?)
}

/// Places as few points as will describe all `edges`, each a curve over 0 to 1, within `tolerance`
/// at the check points halfway between them.
///
/// ```
/// use loftsman_nurbs::Vec3;
///
/// let keel = |t: f64| Vec3::new(t, 0.0, 0.0);
/// let bilge = |t: f64| Vec3::new(0.0, t.sin(), t.cos()) * 20.0;
/// let points = loftsman_surfacing::redistribute(&[&keel, &bilge], 1e-4)?;
/// assert!(points.error <= 1e-4 && points.parameters.len() < 10);
/// # Ok::<(), loftsman_surfacing::Error>(())
/// ```
pub fn redistribute(edges: &[&dyn Fn(f64) -> Vec3], tolerance: f64) -> Result<Redistribution, Error> {
    let mut parameters: Vec<f64> = (0..FEWEST_POINTS).map(|i| i as f64 / (FEWEST_POINTS - 1) as f64).collect();
    let mut round = 0;
    loop {
        let mut errors = vec![0.0; parameters.len() - 1];
        for edge in edges {
            let spline = spline_through(edge, &parameters)?;
            for (error, span) in errors.iter_mut().zip(parameters.windows(2)) {
                let middle = (span[0] + span[1]) / 2.0;
                let [point, tangent, _] = spline.derivatives(middle);
                let offset = edge(middle) - point;
                *error = f64::max(
                    *error,
                    tangent.try_normalize(0.0).map_or(offset.norm(), |along| offset.cross(&along).norm()),
                );
            }
        }
        let error = errors.iter().copied().fold(0.0, f64::max);
        round += 1;
        if error <= tolerance || round == ROUNDS {
            return Ok(Redistribution { parameters, error });
        }
        // A cubic's error goes with the fourth power of its span, which tells how many spans each needs.
        let mut demand = vec![0.0];
        for error in errors {
            demand.push(demand[demand.len() - 1] + (error / (MARGIN * tolerance)).powf(0.25).clamp(0.8, 4.0));
        }
        let total = demand[demand.len() - 1];
        let spans = (total.ceil() as usize).max(parameters.len()).min(MOST_POINTS - 1);
        parameters = (0..spans)
            .map(|i| interpolate(&demand, &parameters, total * i as f64 / spans as f64))
            .chain([1.0])
            .collect();
    }
}
