//! Everything that one fitting step is asked to do.

use super::bound::Bound;
use super::fairness::Fairness;
use super::sample::{Bend, Sample, Slope};
use crate::spline::Rect;

pub(crate) struct Problem<'a> {
    pub samples: &'a [Sample],
    pub slopes: &'a [Slope],
    pub bends: &'a [Bend],
    pub bounds: &'a [[Bound; 3]],
    /// Where the surface's area is meant to dwindle: at poles and at smooth corners of the chart.
    pub singular: &'a [Rect],
    /// Panels that are so narrow in v that they would fold over their own edges.
    pub narrow: &'a [Rect],
    pub fairness: Fairness,
    /// The weight of a sample's residual along the surface, beside that across it.
    pub drag: f64,
    /// The resistance to stretching along the surface. With any, the step is kept short too.
    pub stiffness: f64,
    /// A typical radius of the surface's tight parts.
    pub radius: f64,
    /// Whether a control point that has reached a limit stays there even when pulled back.
    pub settling: bool,
}
