//! Fits a net curve run by run, so that its knuckles stay corners.

use crate::Error;
use crate::batten::oriented;
use crate::fit::{self, Fit, MOST_CONTROL_POINTS, TangentMethod};
use loftsman_lines::NetCurve;
use loftsman_nurbs::{Curve, KnotVector, Vec3};
use std::ops::RangeInclusive;

/// A curve's distinct points from knuckle to knuckle, from the keel up or from aft forward.
pub(super) struct Runs(Vec<Vec<Vec3>>);

impl Runs {
    pub fn new(curve: &NetCurve) -> Result<Self, Error> {
        let mut runs: Vec<Vec<Vec3>> = vec![Vec::new()];
        for point in oriented(curve).points {
            runs.last_mut().into_iter().for_each(|run| run.push(point.position));
            runs.extend(point.knuckle.then(|| vec![point.position]));
        }
        runs.iter_mut().for_each(Vec::dedup);
        runs.retain(|run| run.len() > 1);
        if runs.is_empty() {
            return Err(Error::Lines(format!("curve {:?} has fewer than two different points", curve.name)));
        }
        Ok(Self(runs))
    }

    /// The numbers of control points that can be fitted.
    pub fn counts(&self) -> RangeInclusive<usize> {
        let fewest = 1 + 3 * self.0.len();
        fewest..=(1 + self.0.iter().map(|run| run.len().max(4) - 1).sum::<usize>()).min(MOST_CONTROL_POINTS).max(fewest)
    }

    /// The directions in which the points start and end.
    pub fn end_chords(&self) -> [Vec3; 2] {
        let (first, last) = (&self.0[0], &self.0[self.0.len() - 1]);
        [first[1] - first[0], last[last.len() - 1] - last[last.len() - 2]]
    }

    pub fn fit(&self, count: usize, tangents: [Option<Vec3>; 2], method: TangentMethod) -> Result<Fit, Error> {
        let (runs, counts) = (&self.0, self.counts());
        if !counts.contains(&count) {
            let cure = format!("give {} to {} for this curve", counts.start(), counts.end());
            return Err(Error::value("the number of control points", count, cure));
        }
        // Each further control point goes to the run with the most points for each one.
        let mut shares = vec![4; runs.len()];
        for _ in *counts.start()..count {
            let need = |i: usize| runs[i].len() as f64 / shares[i] as f64;
            let neediest = (0..runs.len()).max_by(|&a, &b| need(a).total_cmp(&need(b))).unwrap_or(0);
            shares[neediest] += 1;
        }
        let (mut knots, mut control) = (vec![0.0], vec![runs[0][0]]);
        for (i, run) in runs.iter().enumerate() {
            let tangents = [tangents[0].filter(|_| i == 0), tangents[1].filter(|_| i + 1 == runs.len())];
            let method = if tangents == [None; 2] { TangentMethod::Constrained } else { method };
            let piece = fit::with_end_tangents(run, shares[i], tangents, method)?.curve;
            knots.extend(
                piece.knots().as_slice()[1..shares[i]].iter().map(|knot| (i as f64 + knot) / runs.len() as f64),
            );
            control.extend(&piece.points()[1..]);
        }
        knots.extend([1.0; 4]);
        Ok(Fit::new(Curve::new(KnotVector::new(3, knots)?, control, None)?, &runs.concat()))
    }
}
