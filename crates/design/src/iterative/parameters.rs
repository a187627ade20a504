//! Where on the surface each point of a grid lies.

use crate::Error;
use loftsman_nurbs::{KnotVector, Surface, Vec3, root};

/// How a grid's points get their parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameters {
    /// Even knots, and each point where its basis function peaks: the paper's method.
    Peaks,
    /// Even steps.
    Uniform,
    /// Steps as long as the chords, averaged over the rows.
    ChordLength,
    /// Steps as long as the chords' square roots, averaged over the rows.
    Centripetal,
}

/// The knots and the points' parameters in one direction, on 0 to 1.
pub(super) struct Direction {
    pub knots: KnotVector,
    pub values: Vec<f64>,
}

impl Parameters {
    /// All four.
    pub const ALL: &[Parameters] = &[Self::Peaks, Self::Uniform, Self::ChordLength, Self::Centripetal];

    /// A word for reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Peaks => "peaks",
            Self::Uniform => "uniform",
            Self::ChordLength => "chord-length",
            Self::Centripetal => "centripetal",
        }
    }

    /// The parameters along the rows of a grid or, if `across`, from row to row.
    pub(super) fn along(self, points: &[Vec3], columns: usize, across: bool) -> Result<Direction, Error> {
        let rows = points.len() / columns;
        let (count, lines, step, next_line) =
            if across { (rows, columns, columns, 1) } else { (columns, rows, 1, columns) };
        let power = match self {
            Self::Peaks => return peaks(count),
            Self::Uniform => 0.0,
            Self::ChordLength => 1.0,
            Self::Centripetal => 0.5,
        };
        let mut values = vec![0.0; count];
        for first in (0..lines).map(|line| line * next_line) {
            let leg = |i: usize| (points[first + i * step] - points[first + (i - 1) * step]).norm().powf(power);
            let total = (1..count).map(leg).sum::<f64>().max(f64::MIN_POSITIVE);
            (1..count).for_each(|i| values[i] += leg(i) / total);
        }
        (1..count).for_each(|i| values[i] += values[i - 1]);
        let total = values[count - 1];
        values.iter_mut().for_each(|value| *value /= total);
        let inner = values[1..count - 1].windows(3).map(|three| three.iter().sum::<f64>() / 3.0);
        let knots = KnotVector::from_breaks(3, &[0.0].into_iter().chain(inner).chain([1.0]).collect::<Vec<_>>());
        let repeated = || Error::Lines(format!("{} parameters cannot part rows that repeat; use peaks", self.name()));
        Ok(Direction { knots: knots.map_err(|_| repeated())?, values })
    }
}

fn peaks(count: usize) -> Result<Direction, Error> {
    let knots = KnotVector::uniform(3, count)?;
    let peak = |i: usize| {
        let slope = |t: f64| {
            let basis = knots.basis(t, 1);
            i.checked_sub(basis.first()).and_then(|k| basis.row(1).get(k).copied()).unwrap_or(0.0)
        };
        let (from, to) = (knots.as_slice()[i], knots.as_slice()[i + 4]);
        // The first and the last function only fall or rise, and peak at their end.
        root(slope, [from + 0.05 * (to - from), to - 0.05 * (to - from)], 1e-14).unwrap_or(f64::from(i > 0))
    };
    Ok(Direction { values: (0..count).map(peak).collect(), knots })
}

/// The sixteen control points that act at a pair of parameters, and the share of each.
pub(super) fn blend(surface: &Surface, [u, v]: [f64; 2]) -> [(usize, f64); 16] {
    let (along, across) = (surface.u().basis(u, 0), surface.v().basis(v, 0));
    let terms: [_; 16] = std::array::from_fn(|k| {
        let index = along.first() + k % 4 + (across.first() + k / 4) * surface.u().count();
        (index, along.row(0)[k % 4] * across.row(0)[k / 4] * surface.weights().map_or(1.0, |weights| weights[index]))
    });
    let total: f64 = terms.iter().map(|term| term.1).sum();
    terms.map(|(index, share)| (index, share / total))
}

/// Climbs from `at` to where the rational basis function of control point `index` peaks.
pub(super) fn rational_peak(surface: &Surface, index: usize, mut at: [f64; 2]) -> [f64; 2] {
    let height = |at: [f64; 2]| blend(surface, at).iter().find(|term| term.0 == index).map_or(0.0, |term| term.1);
    let mut step = [surface.u().count(), surface.v().count()].map(|count| 0.25 / count as f64);
    for _ in 0..40 {
        let moves = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
        let tries = moves.map(|towards| [0, 1].map(|axis| (at[axis] + towards[axis] * step[axis]).clamp(0.0, 1.0)));
        match tries.into_iter().find(|&next| height(next) > height(at)) {
            Some(higher) => at = higher,
            None => step = step.map(|step| step / 2.0),
        }
    }
    at
}
