//! The knot lines of a spline, and which functions they cut.

use super::Function;

/// A line of constant u (`axis` 0) or v (1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KnotLine {
    pub axis: usize,
    pub knot: f64,
    /// How far it runs in the other parameter.
    pub extent: [f64; 2],
}

/// For each axis, the knots in order, each with its disjoint extents.
#[derive(Clone, Debug, Default)]
pub(super) struct KnotLines([Vec<(f64, Vec<[f64; 2]>)>; 2]);

impl KnotLines {
    /// Returns the line that it has become part of.
    pub fn add(&mut self, line: &KnotLine) -> KnotLine {
        let knots = &mut self.0[line.axis];
        let place = knots.partition_point(|&(knot, _)| knot < line.knot);
        if knots.get(place).is_none_or(|&(knot, _)| knot != line.knot) {
            knots.insert(place, (line.knot, Vec::new()));
        }
        let extents = &mut knots[place].1;
        let mut joined = line.extent;
        extents.retain(|&[low, high]| {
            let apart = high < line.extent[0] || line.extent[1] < low;
            if !apart {
                joined = [joined[0].min(low), joined[1].max(high)];
            }
            apart
        });
        extents.push(joined);
        KnotLine { extent: joined, ..*line }
    }

    /// A line that crosses the whole of `function`'s support and is missing from its knots.
    pub fn cutting(&self, function: &Function) -> Option<(usize, f64)> {
        let support = function.support();
        (0..2).find_map(|axis| {
            let crosses = |extent: &[f64; 2]| extent[0] <= support[1 - axis][0] && support[1 - axis][1] <= extent[1];
            let knots = &self.0[axis];
            let beyond = &knots[knots.partition_point(|&(knot, _)| knot <= support[axis][0])..];
            let mut inside = beyond.iter().take_while(|&&(knot, _)| knot < support[axis][1]);
            let found =
                inside.find(|(knot, extents)| !function.knots[axis].contains(knot) && extents.iter().any(crosses));
            found.map(|&(knot, _)| (axis, knot))
        })
    }
}
