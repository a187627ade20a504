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
    /// A triple knot, across which the surface may have a corner.
    pub crease: bool,
}

impl KnotLine {
    pub fn simple(axis: usize, knot: f64, extent: [f64; 2]) -> Self {
        Self { axis, knot, extent, crease: false }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Lines {
    /// Disjoint extents for each knot. Non-negative numbers sort as their bits do.
    simple: [BTreeMap<u64, Vec<[f64; 2]>>; 2],
    creases: Vec<KnotLine>,
}

impl Lines {
    pub fn add(&mut self, line: &KnotLine) {
        if line.crease {
            self.creases.push(*line);
        }
        let extents = self.simple[line.axis].entry(line.knot.to_bits()).or_default();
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
        let crosses =
            |axis: usize, extent: &[f64; 2]| extent[0] <= support[1 - axis][0] && support[1 - axis][1] <= extent[1];
        let held = |axis: usize, knot: f64| function.knots[axis].iter().filter(|&&k| k == knot).count();
        let simple = (0..2).find_map(|axis| {
            let mut inside = self.simple[axis].range(support[axis][0].to_bits() + 1..support[axis][1].to_bits());
            let found = inside.find(|(bits, extents)| {
                extents.iter().any(|extent| crosses(axis, extent)) && held(axis, f64::from_bits(**bits)) == 0
            });
            found.map(|(&bits, _)| (axis, f64::from_bits(bits)))
        });
        simple.or_else(|| {
            let inside = |line: &KnotLine| support[line.axis][0] < line.knot && line.knot < support[line.axis][1];
            let found = self
                .creases
                .iter()
                .find(|line| inside(line) && crosses(line.axis, &line.extent) && held(line.axis, line.knot) < 3);
            found.map(|line| (line.axis, line.knot))
        })
    }
}
