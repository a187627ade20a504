//! Finds corners that nothing marks, from how abruptly a curve turns.

use loftsman_lines::{NetCurve, NetPoint};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{angle, least_by};

/// A curve may have a corner where it turns by more than this, in radians, and by this many times
/// as much as at the points beside. Such a corner only continues a knuckle that is known.
const POSSIBLE: (f64, f64) = (0.05, 4.0);

/// Corners like this on several stations are a knuckle by themselves. A bilge that a coarse table
/// describes by two points has a ratio of about two.
const CERTAIN: (f64, f64) = (0.14, 8.0);

/// A turn the other way counts this much. With none, the waves of a rough curve would be corners.
const OTHER_WAY: f64 = 0.4;

/// A corner may lie between two points that are closer than this share of the hull's length.
const BETWEEN: f64 = 0.004;

/// A corner of a curve that is not marked as one.
#[derive(Clone, Copy)]
pub(super) struct Unmarked {
    pub position: Vec3,
    /// The index of the point that it lies at, or after.
    pub point: usize,
    pub tangents: [Vec3; 2],
    pub is_certain: bool,
}

impl Unmarked {
    /// Marks the corner in its curve, which gains a point if it has none there.
    pub fn mark(&self, curve: &mut NetCurve) {
        if curve.points[self.point].position == self.position {
            curve.points[self.point].knuckle = true;
        } else {
            curve.points.insert(self.point + 1, NetPoint::new(self.position, true));
        }
    }
}

/// `noise` is how far the points scatter, which makes a curve turn at each of them.
pub(super) fn unmarked(curve: &NetCurve, length: f64, noise: f64) -> Vec<Unmarked> {
    let points = &curve.points;
    let chord = |i: usize| points[i + 1].position - points[i].position;
    let is_inner = |i: usize| 0 < i && i + 1 < points.len() && !points[i].knuckle;
    let turn = |i: usize| if is_inner(i) { angle(chord(i - 1), chord(i)) } else { 0.0 };
    let at = |first: usize, last: usize| {
        let tangents = [chord(first - 1), chord(last)];
        let whole = angle(tangents[0], tangents[1]);
        let scatter = 4.0 * noise * (tangents[0].norm().recip() + tangents[1].norm().recip());
        // A bend the other way beside it cannot be part of the same round.
        let axis = tangents[0].cross(&tangents[1]);
        let is_same_way = |i: usize| is_inner(i) && chord(i - 1).cross(&chord(i)).dot(&axis) > 0.0;
        let beside = [first - 1, last + 1].map(|i| turn(i) * if is_same_way(i) { 1.0 } else { OTHER_WAY });
        let beside = beside[0].max(beside[1]);
        let passes = |(least, ratio): (f64, f64)| whole > (least + scatter).max(ratio * beside);
        let mut corner = Unmarked { position: points[first].position, point: first, tangents, is_certain: false };
        corner.is_certain = passes(CERTAIN) && is_inner(first - 1) && is_inner(last + 1);
        if last > first {
            // The two chords beside the pair meet where the corner is.
            let step = chord(first);
            let ahead = step.norm() * turn(last).sin() / whole.sin();
            let share = ahead / step.norm();
            if step.norm() > BETWEEN * length || whole < 0.95 * (turn(first) + turn(last)) || whole > 2.0 {
                return None;
            }
            match share {
                ..0.06 => {}
                0.94.. => (corner.position, corner.point) = (points[last].position, last),
                _ => corner.position += tangents[0].normalize() * ahead,
            }
        }
        passes(POSSIBLE).then_some(corner)
    };
    let is_peak = |&i: &usize| is_inner(i) && turn(i) > turn(i - 1) && turn(i) >= turn(i + 1);
    let around = |i: usize| {
        let partner = least_by([i - 1, i + 1], |&other| -turn(other)).filter(|&other| is_inner(other))?;
        at(i.min(partner), i.max(partner))
    };
    (1..points.len()).filter(is_peak).filter_map(|i| around(i).or_else(|| at(i, i))).collect()
}
