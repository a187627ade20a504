//! Everything that one fitting step is asked to do.

use super::bound::Bound;
use super::fairness::Fairness;
use super::sample::{Sample, Slope, Straight};

/// Where an element lies with respect to the trim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Zone {
    Outside,
    Border,
    Inside,
    /// Within a fillet, which may turn as tightly as it likes.
    Fillet,
}

pub(crate) struct Problem<'a> {
    pub samples: &'a [Sample],
    pub slopes: &'a [Slope],
    pub straights: &'a [Straight],
    pub bounds: &'a [[Bound; 3]],
    /// Where each element lies, and the fairness in each zone.
    pub zones: &'a [Zone],
    pub fairness: [Fairness; 4],
    /// How far each element's plane cuts are undecided; empty if that is not to count.
    pub waviness: &'a [loftsman_nurbs::Vec3],
    /// The weight of a sample's residual along the surface, beside that across it.
    pub drag: f64,
    /// The resistance to stretching along the surface. With any, the step is kept short too.
    pub stiffness: f64,
    /// Whether a move that would fold the surface is cut back.
    pub avoids_folds: bool,
    /// Whether all control points may move along the surface too.
    pub slides: bool,
    /// The resistance of each control point to moving at all.
    pub damping: f64,

    /// The most further solves for the neighbours of control points that a plane has stopped.
    pub corrections: usize,
    /// A typical radius of the surface's tight parts.
    pub radius: f64,
    /// Whether a control point that has reached a limit stays there even when pulled back.
    pub settling: bool,
}
