//! A section as it was drawn, to the pieces of the half hull.

use super::Size;
use crate::geometry::{drop_repeats, range, turn};
use crate::{NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// The slope by which a deck may rise toward the centreline. More would take in tumblehome and bulb tops.
pub const CAMBER: f64 = 0.3;

/// The same where every station is closed on top, so that there must be a deck, as on a kayak.
pub const PEAKED: f64 = 1.2;

/// The least turn at the deck edge, in degrees.
const DECK_CORNER: f64 = 40.0;

/// A corner within this share of the half-beam of the top starts a lip or a rail, which is no shell.
const STUB: f64 = 4e-3;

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
    // A waist that all but touches the centreplane parts the bulb from the flare.
    for i in 1..points.len().saturating_sub(1) {
        let [below, waist, above] = [i - 1, i, i + 1].map(|i| points[i].position.y);
        if (0.0..size.gap()).contains(&waist) && below.min(above) > 10.0 * size.gap() {
            points[i].position.y = 0.0;
        }
    }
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
pub fn strip_deck(points: &mut Vec<NetPoint>, size: &Size, steepest: f64, changes: &mut Changes) {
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
        inward > 0.0 && rise <= steepest * inward && is_corner && is_high && stays_inboard()
    };
    let top = points[points.len() - 1].position;
    let is_stub = |i: &usize| {
        top.y > 0.0
            && (points[*i].position - top).norm() < STUB * size.half_beam
            && turn(points[i - 1].position, points[*i].position, points[i + 1].position) > DECK_CORNER
    };
    if let Some(edge) = (1..points.len().saturating_sub(1)).find(|i| is_deck_edge(i) || is_stub(i)) {
        points.truncate(edge + 1);
        changes.decks += 1;
    }
}

/// Carries a section that starts off the centreline level to it.
pub fn close_bottom(points: &mut Vec<NetPoint>, size: &Size, changes: &mut Changes) {
    let first = points[0].position;
    if first.y < size.gap() / 2.0 {
        // So narrow a flat is only rounding, and its edge would be taken for a corner.
        points[0].position.y = 0.0;
    } else {
        points.insert(0, NetPoint::estimate(Vec3::new(first.x, 0.0, first.z)));
        changes.bottoms += 1;
    }
}
