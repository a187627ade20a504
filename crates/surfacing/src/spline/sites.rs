//! Places along a line of the spline, at which a condition is held or checked.

use super::LocalSpline;
use loftsman_nurbs::Vec2;

/// How many sites each span gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sites {
    /// Enough to hold a whole span.
    Few = 5,
    /// Enough to find its worst place, and a stretch much shorter than it.
    Many = 17,
}

impl LocalSpline {
    /// Places in each span of the line on which parameter `axis` is `value`.
    pub fn sites_along(&self, axis: usize, value: f64, sites: Sites) -> impl Iterator<Item = Vec2> + '_ {
        let touching =
            self.elements.iter().filter(move |element| element.rect[axis][usize::from(value > 0.0)] == value);
        touching.flat_map(move |element| {
            (0..sites as usize).map(move |site| {
                let share = (site as f64 / (sites as usize - 1) as f64).clamp(0.001, 0.999);
                let mut at = element.parameters(Vec2::repeat(share));
                at[axis] = value;
                at
            })
        })
    }
}
