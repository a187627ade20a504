//! Follows the zero line of a function across a rectangle.

use loftsman_nurbs::{Vec2, root};
use std::f64::consts::TAU;

/// Samples on each side of the rectangle; a curve whose ends fall between two of them is missed.
const BORDER_SAMPLES: usize = 400;
/// The most that a step may turn, in radians. Smaller follows more closely and takes longer.
const TURN: f64 = 0.03;
/// The longest step, as a share of the hull's length.
const LONGEST_STEP: f64 = 5e-3;
/// A step this short, as a share of the hull's length, may turn a corner.
const SHORTEST_STEP: f64 = 1e-6;
/// Ends a walk that never leaves the rectangle.
const MOST_STEPS: usize = 20_000;

/// A function on a rectangle, negative inside the hull.
pub(super) struct Contours<F> {
    pub field: F,
    pub low: Vec2,
    pub high: Vec2,
    /// The hull's length, which sets the steps.
    pub length: f64,
}

impl<F: Fn(Vec2) -> f64> Contours<F> {
    /// Dense polylines along every zero line that starts and ends on the border.
    pub fn trace(&self) -> Vec<Vec<Vec2>> {
        let corners = [self.low, Vec2::new(self.high.x, self.low.y), self.high, Vec2::new(self.low.x, self.high.y)];
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        for side in 0..4 {
            let (from, along) = (corners[side], corners[(side + 1) % 4] - corners[side]);
            let value = |t: f64| (self.field)(from + along * t);
            let mut inside = value(0.0) < 0.0;
            for i in 1..=BORDER_SAMPLES {
                let range = [i - 1, i].map(|i| i as f64 / BORDER_SAMPLES as f64);
                if inside != (value(range[1]) < 0.0) {
                    let at = from + along * root(value, range, 1e-13).unwrap_or(range[1]);
                    if inside {
                        starts.push(at);
                    } else {
                        ends.push(at);
                    }
                    inside = !inside;
                }
            }
        }
        starts.into_iter().filter_map(|at| self.walk(at, &ends)).collect()
    }

    /// The point of the zero line abreast of the point `share` of the way from `a` to `b`.
    pub fn abreast(&self, a: Vec2, b: Vec2, share: f64) -> Vec2 {
        let (middle, across) = (a.lerp(&b, share), Vec2::new(a.y - b.y, b.x - a.x));
        let offset = [0.05, 2.0]
            .into_iter()
            .find_map(|reach| root(|t| (self.field)(middle + across * t), [-reach, reach], 1e-11));
        middle + across * offset.unwrap_or(0.0)
    }

    /// Steps round circles with the inside on the left, which needs no gradient and so passes corners.
    fn walk(&self, start: Vec2, ends: &[Vec2]) -> Option<Vec<Vec2>> {
        let shortest = SHORTEST_STEP * self.length;
        let (mut points, mut at, mut step, mut heading) = (vec![start], start, shortest, 0.0);
        for _ in 0..MOST_STEPS {
            let toward = |angle: f64| at + Vec2::new(angle.cos(), angle.sin()) * step;
            let value = |angle: f64| (self.field)(toward(angle));
            let sector = if step > shortest { Some([heading - TURN, heading + TURN]) } else { entering(value) };
            let Some(angle) = sector.and_then(|sector| root(value, sector, 1e-10)) else {
                if step <= shortest {
                    return None;
                }
                step = (step / 2.0).max(shortest);
                continue;
            };
            let next = toward(angle);
            if next.inf(&self.low) != self.low || next.sup(&self.high) != self.high {
                let end = ends.iter().min_by(|a, b| (*a - at).norm().total_cmp(&(*b - at).norm()))?;
                points.push(*end);
                return Some(points);
            }
            if step <= shortest || (angle - heading).abs() < TURN / 2.0 {
                step = (step * 1.5).min(LONGEST_STEP * self.length);
            }
            (at, heading) = (next, angle);
            points.push(at);
        }
        None
    }
}

/// The sector of a circle in which `value` passes, anticlockwise, from outside the hull to inside.
fn entering(value: impl Fn(f64) -> f64) -> Option<[f64; 2]> {
    const SECTORS: u32 = 24;
    let mut sectors = (0..SECTORS).map(|i| [i, i + 1].map(|i| TAU * (f64::from(i) + 0.5) / f64::from(SECTORS)));
    sectors.find(|sector| value(sector[0]) >= 0.0 && value(sector[1]) < 0.0)
}
