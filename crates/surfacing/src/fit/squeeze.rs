//! How much lengths along the ship count in the fairness. Less keeps lengthwise lines fairer.

/// At the ends, which are about as curved one way as the other. At 0.3 a stern boss loses its shape
/// between the stations; at 0.7 a fine bow's waterlines are less fair.
const AT_ENDS: f64 = 0.55;

/// Amidships, the widest gap between stations counts as this share of the length: were it longer, the
/// sections in it would take a shape of their own.
const GAP: f64 = 0.009;
const LEAST: f64 = 0.2;

/// The shares of the length, from an end, between which the one value turns into the other.
const TURN: [f64; 2] = [0.08, 0.33];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Squeeze {
    span: [f64; 2],
    amidships: f64,
}

impl Squeeze {
    /// `span` has the lowest and the highest x.
    pub fn new(span: [f64; 2], widest_gap: f64) -> Self {
        Self { span, amidships: (GAP * (span[1] - span[0]) / widest_gap).clamp(LEAST, AT_ENDS) }
    }

    pub(super) fn at(self, x: f64) -> f64 {
        let [aft, fore] = self.span;
        let inward = ((x - aft).min(fore - x) / (fore - aft) - TURN[0]) / (TURN[1] - TURN[0]);
        AT_ENDS + (self.amidships - AT_ENDS) * inward.clamp(0.0, 1.0)
    }
}
