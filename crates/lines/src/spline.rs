//! The curve that a loftsman's batten would draw through given points.

use crate::NetCurve;
use loftsman_nurbs::{Curve, KnotVector, Vec3, chord_parameters};

/// Points closer than this share of the curve's length are one point.
const SAME_POINT: f64 = 1e-9;

/// A tangent may leave its chord by this many times the turn at the chord's other end. Lower
/// values follow the chords more closely; higher ones let a tight bend bulge into a straight run.
const OVERSHOOT: f64 = 3.0;

/// Three points that turn by less than this, in radians, are a straight run.
const STRAIGHT: f64 = 1e-6;

/// A tangent-continuous cubic through a curve's points that breaks at its knuckles and keeps
/// straight runs straight. Its parameter is the chord length.
#[derive(Clone, Debug)]
pub struct Spline {
    curve: Curve,
    parameters: Vec<f64>,
}

impl Spline {
    /// The spline through `curve`, or `None` if that has fewer than two distinct finite points.
    pub fn through(curve: &NetCurve) -> Option<Self> {
        let given: Vec<Vec3> = curve.positions().collect();
        let parameters = chord_parameters(&given);
        let least = SAME_POINT * parameters.last()?;
        let (mut t, mut points, mut corners) = (vec![0.0], vec![given[0]], vec![0]);
        for (point, &at) in curve.points.iter().zip(&parameters).skip(1) {
            if at - t[t.len() - 1] > least {
                t.push(at);
                points.push(point.position);
            }
            if point.knuckle {
                corners.push(t.len() - 1);
            }
        }
        corners.push(t.len() - 1);
        corners.dedup();

        let (mut breaks, mut control) = (vec![0.0], vec![points[0]]);
        for run in corners.windows(2) {
            let (t, points) = (&t[run[0]..=run[1]], &points[run[0]..=run[1]]);
            let slopes = slopes(t, points);
            for i in 1..t.len() {
                let third = (t[i] - t[i - 1]) / 3.0;
                control.extend([points[i - 1] + slopes[i - 1] * third, points[i] - slopes[i] * third, points[i]]);
                breaks.extend([t[i]; 3]);
            }
        }
        breaks.truncate(breaks.len().saturating_sub(2));
        let curve = Curve::new(KnotVector::from_breaks(3, &breaks).ok()?, control, None).ok()?;
        Some(Self { curve, parameters })
    }

    /// The spline as a NURBS curve.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The parameter of each given point.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// A polyline through the given points that stays within about `sag` of the spline.
    pub fn polyline(&self, sag: f64) -> Vec<Vec3> {
        const MOST_PIECES: f64 = 64.0;
        let mut points = vec![self.curve.points()[0]];
        for (span, bezier) in self.curve.knots().breaks().windows(2).zip(self.curve.points().windows(4).step_by(3)) {
            let bend = bezier.windows(3).map(|p| (p[0] - p[1] * 2.0 + p[2]).norm()).fold(0.0, f64::max);
            let pieces = (0.75 * bend / sag).sqrt().ceil().clamp(1.0, MOST_PIECES) as usize;
            points.extend(
                (1..pieces).map(|i| self.curve.point(span[0] + (span[1] - span[0]) * i as f64 / pieces as f64)),
            );
            points.push(bezier[3]);
        }
        points
    }
}

/// The C2 spline's derivatives, drawn toward a chord wherever that chord continues straight on.
fn slopes(t: &[f64], points: &[Vec3]) -> Vec<Vec3> {
    let chords: Vec<Vec3> = (1..t.len()).map(|i| (points[i] - points[i - 1]) / (t[i] - t[i - 1])).collect();
    let Ok(smooth) = Curve::interpolate(t, points, [None, None]) else {
        return vec![chords[0]; t.len()];
    };
    let last = chords.len();
    let turn = |i: usize| if i == 0 || i >= last { f64::INFINITY } else { (chords[i] - chords[i - 1]).norm() };
    let limit = |slope: Vec3, (chord, far_turn): (Vec3, f64)| {
        let departure = (slope - chord).norm();
        if departure > OVERSHOOT * far_turn {
            chord + (slope - chord) * (OVERSHOOT * far_turn / departure)
        } else {
            slope
        }
    };
    let slope = |i: usize| {
        let mut sides: Vec<(Vec3, f64)> = Vec::with_capacity(2);
        sides.extend((i > 0).then(|| (chords[i - 1], turn(i - 1))));
        sides.extend((i < last).then(|| (chords[i], turn(i + 1))));
        let free = if turn(i) < STRAIGHT { chords[i] } else { smooth.derivatives(t[i])[1] };
        // Both orders are averaged so that the curve's direction does not matter.
        let forward = sides.iter().copied().fold(free, limit);
        let backward = sides.iter().rev().copied().fold(free, limit);
        match sides[..] {
            [(_, a), (_, b)] if a + b > 0.0 && (a + b).is_finite() => (forward * a + backward * b) / (a + b),
            _ => (forward + backward) / 2.0,
        }
    };
    (0..t.len()).map(slope).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    fn section(points: impl IntoIterator<Item = (f64, f64)>) -> NetCurve {
        NetCurve::smooth("", Kind::Station, points.into_iter().map(|(y, z)| Vec3::new(0.0, y, z)))
    }

    #[test]
    fn flats_stay_flat_and_the_bilge_stays_round() {
        let bilge = (0..=8)
            .map(|i| f64::from(i) * std::f64::consts::FRAC_PI_2 / 8.0)
            .map(|a| (8.0 + 2.0 * a.sin(), 2.0 - 2.0 * a.cos()));
        let curve = section([(0.0, 0.0), (4.0, 0.0)].into_iter().chain(bilge).chain([(10.0, 6.0), (10.0, 10.0)]));
        for p in Spline::through(&curve).unwrap().polyline(1e-6) {
            let (error, limit) = match (p.y <= 8.0, p.z >= 2.0) {
                (true, _) => (p.z, 1e-12),
                (_, true) => (p.y - 10.0, 1e-12),
                _ => ((p.y - 8.0).hypot(p.z - 2.0) - 2.0, 1e-3),
            };
            assert!(error.abs() < limit, "{p} is off by {error}");
        }
    }

    #[test]
    fn a_knuckle_is_a_corner_and_repeats_do_no_harm() {
        let mut curve = section([(0.0, 0.0), (2.0, 1.0), (2.0, 1.0), (2.0, 3.0)]);
        curve.points[2].knuckle = true;
        let spline = Spline::through(&curve).unwrap();
        assert!((spline.curve().point(spline.parameters()[1] + 1.0) - Vec3::new(0.0, 2.0, 2.0)).norm() < 1e-12);
        assert!(Spline::through(&section([(1.0, 1.0), (1.0, 1.0)])).is_none());
    }
}
