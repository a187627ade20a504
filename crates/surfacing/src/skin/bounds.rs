//! Where each of the hull's control points may go.

use super::{Skin, Stage};
use crate::chart::SIDES;
use crate::fit::Bound;
use loftsman_nurbs::Vec2;

/// The least slope of a side away from the profile, and the share of the length over which it holds.
const THINNEST_WEDGE: f64 = 0.01;
const WEDGE_LENGTH: f64 = 1e-3;

/// A control point this share of the length from the centreplane is beyond the wedge.
const CLEAR_OF_WEDGE: f64 = 5e-3;

impl Skin {
    pub(super) fn bounds(&self, stage: Stage) -> Vec<[Bound; 3]> {
        let planes = [0, 1, 2, 3].map(|side| self.planes_of(side));
        let mut bounds: Vec<[Bound; 3]> = vec![[Bound::Free; 3]; self.spline.functions.len()];
        for ((function, point), bounds) in self.spline.functions.iter().zip(&self.spline.points).zip(&mut bounds) {
            bounds[1] =
                Bound::AtLeast(if stage.is_shaped() { self.least_breadth(function.centre(), point.y) } else { 0.0 });
            for (&(axis, value), planes) in SIDES.iter().zip(&planes) {
                if function.lies_on(axis, value) {
                    planes.iter().for_each(|&(coordinate, level)| bounds[coordinate] = Bound::At(level));
                }
            }
        }
        if stage.is_close() {
            self.bound_by_flats(&self.spline.points, &mut bounds);
        }
        if matches!(stage, Stage::Settling { step } if step > 0) {
            self.pin_flats(&mut bounds);
        }
        bounds
    }

    /// Fixes the chart's edges at `places`. Beside a fixed edge, a square centreline is a linear
    /// condition, which one step meets.
    pub(super) fn hold_edges(&self, places: &[Vec2], bounds: &mut [[Bound; 3]]) {
        let acting = self.spline.acting_at(places.iter().copied());
        for (index, function) in self.spline.functions.iter().enumerate() {
            if acting[index] && SIDES.iter().any(|&(axis, value)| function.lies_on(axis, value)) {
                bounds[index] = [0, 1, 2].map(|axis| Bound::At(self.spline.points[index][axis]));
            }
        }
    }

    /// The least y at a place that now has `breadth`: a thin wedge out from the profile, so that where no curve holds a fin,
    /// it cannot lose its thickness and lie on its mirror image.
    fn least_breadth(&self, at: Vec2, breadth: f64) -> f64 {
        if breadth > CLEAR_OF_WEDGE * self.lines.length {
            return THINNEST_WEDGE * WEDGE_LENGTH * self.lines.length;
        }
        let here = self.spline.point(at);
        let from_side = |side: usize| {
            let mut on_side = at;
            on_side[SIDES[side].0] = SIDES[side].1;
            (self.spline.point(on_side) - here).norm()
        };
        THINNEST_WEDGE
            * (0..4)
                .filter(|&side| self.on_profile(side))
                .map(from_side)
                .fold(WEDGE_LENGTH * self.lines.length, f64::min)
    }
}
