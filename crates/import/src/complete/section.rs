//! A section as it was drawn, to the pieces of the half hull.

use super::Size;
use crate::geometry::{drop_repeats, point, range, turn};
use loftsman_lines::{NetCurve, NetPoint};

/// A deck rises toward the centreline by at most this slope. More would take in tumblehome and bulb tops.
const STEEPEST_CAMBER: f64 = 0.3;

/// The least turn at the deck edge, in degrees.
const DECK_CORNER: f64 = 40.0;

/// Points this share of the half-beam apart are one point; closer ones only carry rounding noise.
const SAME_POINT: f64 = 5e-4;

/// What was taken off or added to the sections, for the report.
#[derive(Default)]
pub struct Changes {
    pub decks: usize,
    pub bottoms: usize,
}

/// The parts of `curve` that are off the centreplane, each from its lower end up.
pub fn runs(curve: &NetCurve, size: &Size) -> Vec<NetCurve> {
    let mut points = curve.points.clone();
    let is_out = |p: &NetPoint| p.position.y > size.on_centre();
    // A closed outline may start anywhere: start it on the centreplane or beyond.
    if let [first, .., last] = &points[..]
        && (first.position - last.position).norm() <= size.on_centre()
        && is_out(first)
        && let Some(start) = points.iter().position(|p| !is_out(p))
    {
        points.pop();
        points.rotate_left(start);
        points.push(points[0]);
    }
    let on_centre = |inside: &NetPoint, beyond: &NetPoint| {
        let (a, b) = (inside.position, beyond.position);
        let mut crossing = *beyond;
        if b.y < -size.on_centre() {
            crossing.position = a.lerp(&b, a.y / (a.y - b.y));
        }
        crossing.position.y = 0.0;
        crossing
    };
    let (mut found, mut start) = (Vec::new(), 0);
    for chunk in points.chunk_by(|a, b| is_out(a) == is_out(b)) {
        let end = start + chunk.len();
        if is_out(&chunk[0]) {
            let before = start.checked_sub(1).map(|i| on_centre(&chunk[0], &points[i]));
            let after = points.get(end).map(|next| on_centre(&points[end - 1], next));
            let mut run: Vec<NetPoint> = before.into_iter().chain(chunk.iter().copied()).chain(after).collect();
            drop_repeats(&mut run, SAME_POINT * size.half_beam);
            let (first, last) = (run[0].position, run[run.len() - 1].position);
            if (last.z, last.y) < (first.z, first.y) {
                run.reverse();
            }
            found.push(NetCurve::new(curve.name.clone(), curve.kind, run));
        }
        start = end;
    }
    found
}

/// Takes off the deck, and whatever stands on it, inboard of the deck edge.
pub fn strip_deck(points: &mut Vec<NetPoint>, size: &Size, changes: &mut Changes) {
    let [low, high] = range(points.iter().map(|p| p.position.z));
    let is_deck_edge = |i: &usize| {
        let [before, edge, after] = [i - 1, *i, i + 1].map(|i| points[i].position);
        let (inward, rise) = (edge.y - after.y, after.z - edge.z);
        let stays_inboard =
            || points[*i..].windows(2).all(|pair| pair[1].position.y <= pair[0].position.y + size.on_centre());
        let is_high = edge.z >= low + 0.5 * (high - low) && edge.z > size.keel + 0.35 * size.depth;
        // The top of a bulb can be as flat as a deck, but its chords turn by like amounts all round.
        let earlier_turn = if *i > 1 && before.y > edge.y { turn(points[i - 2].position, before, edge) } else { 0.0 };
        let is_corner = turn(before, edge, after) > DECK_CORNER.max(1.5 * earlier_turn);
        inward > 0.0 && rise <= STEEPEST_CAMBER * inward && is_corner && is_high && stays_inboard()
    };
    if let Some(edge) = (1..points.len().saturating_sub(1)).find(is_deck_edge) {
        points.truncate(edge + 1);
        changes.decks += 1;
    }
}

/// Carries a section that starts off the centreline level to it.
pub fn close_bottom(points: &mut Vec<NetPoint>, changes: &mut Changes) {
    let first = points[0].position;
    if first.y > 0.0 {
        points.insert(0, point(first.x, 0.0, first.z));
        changes.bottoms += 1;
    }
}

/// Adds a middle point to a flat bottom or a wall side that has only its two ends, since a spline
/// would otherwise bulge there.
pub fn hold_flats(points: &mut Vec<NetPoint>) {
    /// A chord within this slope of level or plumb was meant to be so.
    const FLAT: f64 = 2e-3;
    /// A chord this many times as long as both its neighbours stands for a straight run.
    const LONG: f64 = 4.0;
    let chords: Vec<_> = points.windows(2).map(|pair| pair[1].position - pair[0].position).collect();
    for (i, chord) in chords.iter().enumerate().rev().filter(|_| chords.len() > 1) {
        let neighbours = || [i.wrapping_sub(1), i + 1].into_iter().filter_map(|j| chords.get(j));
        let is_bottom = i == 0 && chord.z.abs() <= FLAT * chord.y.abs();
        let is_wall = i + 1 == chords.len() && chord.y.abs() <= FLAT * chord.z.abs();
        let is_long = neighbours().count() == 2
            && neighbours().all(|other| chord.norm() > LONG * other.norm() && chord.angle(other) < 0.1);
        let is_held = neighbours().any(|other| chord.angle(other) < FLAT);
        let is_free = |j: usize| j == 0 || j == chords.len() || points[j].knuckle;
        if (is_bottom || is_wall || is_long) && !is_held && !(is_free(i) && is_free(i + 1)) {
            points.insert(i + 1, NetPoint::new(points[i].position + chord / 2.0, false));
        }
    }
}
