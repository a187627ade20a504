//! Curves that follow something known only point by point.

use crate::{Curve, Ends, Error, KnotVector, Vec3};

/// Rounds of halving. A smooth curve needs about five; a corner takes them all.
const MAX_ROUNDS: usize = 16;
/// No points are added past this count, which bounds the time spent on noise.
const MAX_POINTS: usize = 4000;

impl Curve {
    /// The C2 cubic through `seeds` (increasing parameters with their points), and through as many
    /// more points as `correct` asks for. It is shown the middle of each span, as a parameter and
    /// the curve's point there, and returns the true point if that one is not good enough. The
    /// refinement gives up at a few thousand points, so a caller that promises a tolerance checks it.
    pub fn approximate(
        mut seeds: Vec<(f64, Vec3)>,
        mut correct: impl FnMut(f64, Vec3) -> Option<Vec3>,
    ) -> Result<Self, Error> {
        let through = |seeds: &[(f64, Vec3)]| {
            let (parameters, points): (Vec<f64>, Vec<Vec3>) = seeds.iter().copied().unzip();
            Self::interpolate(&parameters, &points, Ends::default())
        };
        let mut curve = through(&seeds)?;
        for _ in 0..MAX_ROUNDS {
            let middles = seeds
                .windows(2)
                .filter_map(|span| Some(span[0].0.midpoint(span[1].0)).filter(|&t| span[0].0 < t && t < span[1].0));
            let more: Vec<_> = middles.filter_map(|t| Some((t, correct(t, curve.point(t))?))).collect();
            if more.is_empty() || seeds.len() > MAX_POINTS {
                break;
            }
            seeds.extend(more);
            seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
            curve = through(&seeds)?;
        }
        Ok(curve)
    }

    /// The same curve with its parameter moved and scaled to run over `domain`.
    pub fn with_domain(&self, [start, end]: [f64; 2]) -> Result<Self, Error> {
        let [low, high] = self.domain();
        let moved = |&knot: &f64| {
            if knot == high { end } else { end.min(start + (end - start) * ((knot - low) / (high - low))) }
        };
        let knots = self.knots().as_slice().iter().map(moved).collect();
        Self::new(KnotVector::new(self.knots().degree(), knots)?, self.points().to_vec(), self.weights().map(Vec::from))
    }

    /// The first and the last point.
    pub fn ends(&self) -> [Vec3; 2] {
        [self.points()[0], self.points()[self.points().len() - 1]]
    }

    /// Parameters from start to end: the knots, with each span cut evenly into `per_span` steps, or
    /// into more if the curve would have fewer than `at_least`.
    pub fn steps(&self, per_span: usize, at_least: usize) -> Vec<f64> {
        let breaks = self.knots().breaks();
        let parts = per_span.max(at_least.div_ceil(breaks.len() - 1)).max(1);
        let cut = |span: &[f64]| {
            let (start, width) = (span[0], span[1] - span[0]);
            (0..parts).map(move |part| start + width * part as f64 / parts as f64)
        };
        let mut steps: Vec<f64> = breaks.windows(2).flat_map(cut).chain([self.domain()[1]]).collect();
        steps.dedup();
        steps
    }
}
