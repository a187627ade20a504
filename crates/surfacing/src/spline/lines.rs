//! The knot lines of a spline, and which functions they cut.

use super::Function;
use std::collections::BTreeMap;

/// A line of constant u (`axis` 0) or v (1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KnotLine {
    pub axis: usize,
    pub knot: f64,
    /// How far it runs in the other parameter.
    pub extent: [f64; 2],
}

/// For each axis, the disjoint extents of each knot. Non-negative numbers sort as their bits do.
#[derive(Clone, Debug, Default)]
pub(super) struct KnotLines([BTreeMap<u64, Vec<[f64; 2]>>; 2]);

impl KnotLines {
    pub fn add(&mut self, line: &KnotLine) {
        let extents = self.0[line.axis].entry(line.knot.to_bits()).or_default();
        let mut joined = line.extent;
        extents.retain(|&[low, high]| {
            let apart = high < line.extent[0] || line.extent[1] < low;
            if !apart {
                joined = [joined[0].min(low), joined[1].max(high)];
            }
            apart
        });
        extents.push(joined);
    }

    /// A line that crosses the whole of `function`'s support and is missing from its knots.
    pub fn cutting(&self, function: &Function) -> Option<(usize, f64)> {
        let support = function.support();
        (0..2).find_map(|axis| {
            let crosses = |extent: &[f64; 2]| extent[0] <= support[1 - axis][0] && support[1 - axis][1] <= extent[1];
            let mut inside = self.0[axis].range(support[axis][0].to_bits() + 1..support[axis][1].to_bits());
            let found = inside.find(|(bits, extents)| {
                !function.knots[axis].contains(&f64::from_bits(**bits)) && extents.iter().any(crosses)
            });
            found.map(|(&bits, _)| (axis, f64::from_bits(bits)))
        })
    }
}
