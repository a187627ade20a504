//! A single bicubic B-spline with its own five knots each way.

use super::Rect;
use crate::lanes::Lanes;
use loftsman_nurbs::Vec2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub knots: [[f64; 5]; 2],
    /// Makes all functions sum to one.
    pub scale: f64,
}

impl Function {
    pub fn support(&self) -> Rect {
        self.knots.map(|knots| [knots[0], knots[4]])
    }

    pub fn overlaps(&self, rect: &Rect) -> bool {
        super::overlap(&self.support(), rect)
    }

    /// The Greville point, where the function's control point acts most.
    pub fn centre(&self) -> Vec2 {
        Vec2::from(self.knots.map(|knots| (knots[1] + knots[2] + knots[3]) / 3.0))
    }

    /// The two functions that sum to this one once `knot` is inserted.
    pub fn split(&self, axis: usize, knot: f64) -> [Self; 2] {
        let old = self.knots[axis];
        let place = old.partition_point(|&k| k <= knot);
        let new = |i: usize| match i.cmp(&place) {
            std::cmp::Ordering::Less => old[i],
            std::cmp::Ordering::Equal => knot,
            std::cmp::Ordering::Greater => old[i - 1],
        };
        let shares = [(knot - old[0]) / (old[3] - old[0]), (old[4] - knot) / (old[4] - old[1])];
        [0, 1].map(|child| {
            let mut knots = self.knots;
            knots[axis] = std::array::from_fn(|i| new(i + child));
            Self { knots, scale: self.scale * shares[child].min(1.0) }
        })
    }
}

/// The coefficient, in a cubic B-spline on `knots`, of the finer B-spline whose first four knots
/// are `finer` (the Oslo recurrence).
pub(super) fn finer_coefficient(knots: &[f64; 5], finer: &[f64]) -> f64 {
    let mut values: [f64; 4] = std::array::from_fn(|i| f64::from(knots[i] <= finer[0] && finer[0] < knots[i + 1]));
    for level in 1..4 {
        for i in 0..4 - level {
            let part = |value: f64, from: f64, to: f64| {
                if value == 0.0 { 0.0 } else { value * (finer[level] - from) / (to - from) }
            };
            values[i] =
                part(values[i], knots[i], knots[i + level]) + part(values[i + 1], knots[i + level + 1], knots[i + 1]);
        }
    }
    values[0]
}

/// The B-spline on `knots` as powers of a variable that runs from 0 to 1 over `range`.
pub(super) fn powers(knots: &[f64; 5], [low, high]: [f64; 2]) -> Lanes {
    let mut values: [Lanes; 4] =
        std::array::from_fn(|i| Lanes([f64::from(knots[i] <= low && low < knots[i + 1]), 0.0, 0.0, 0.0]));
    for level in 1..4 {
        // Each value goes to its own function as the variable rises, and the rest of it to the one before.
        let mut rest = Lanes::ZERO;
        for i in (0..5 - level).rev() {
            let (value @ Lanes([a, b, c, _]), from, to) = (values[i], knots[i], knots[i + level]);
            let slope = if to == from { 0.0 } else { 1.0 / (to - from) };
            let rising = value * ((low - from) * slope) + Lanes([0.0, a, b, c]) * ((high - low) * slope);
            (values[i], rest) = (rising + rest, value - rising);
        }
    }
    values[0]
}
