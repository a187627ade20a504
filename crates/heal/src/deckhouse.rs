//! Cutting off a deckhouse whose wall carries the ship's side on upward.

use crate::bare::LOWEST_DECK;
use crate::scaffold::Scaffold;
use loftsman_nurbs::{Bounds, Vec3, root_or_nearer_end};

/// The end of a wall rises by at least this much on each unit of length. A sheer line does not.
const STEEP: f64 = 0.5;
/// It is at least this fraction of the hull's depth high. A raised bulwark is lower.
const LEAST_HEIGHT: f64 = 0.2;
/// The deck goes on for at least this fraction of the length beyond each end. A wall that reaches
/// an end of the ship is a forecastle or a poop, and stays.
const CLEARANCE: f64 = 0.03;
/// Points within this fraction of the size of the cut lie on it, as those of a seam there do.
const ON_CUT: f64 = 2e-5;

/// A steep stretch of the rim.
struct Edge {
    foot: Vec3,
    /// A side at its top.
    head: usize,
    rises: bool,
}

/// The ends of walls along one loop of the rim, in its order. `all` is the box of the hull proper.
fn edges(hull: &Scaffold, ring: &[usize], all: Bounds) -> Vec<Edge> {
    let climb = |side: usize| match hull.chord(side) {
        chord if chord.z.abs() > STEEP * chord.x.abs().max(chord.y.abs()) => Some(chord.z > 0.0),
        _ => None,
    };
    let mut ring = ring.to_vec();
    let start = loftsman_nurbs::polyline::least_by(0..ring.len(), |&index| hull.ends(ring[index])[0].x);
    ring.rotate_left(start.unwrap_or(0));
    let edge = |run: &[usize]| {
        let (rises, first, last) = (climb(run[0])?, run[0], run[run.len() - 1]);
        let (from, to) = (hull.ends(first)[0], hull.ends(last)[1]);
        let (foot, head) = if rises { (from, last) } else { (to, first) };
        let is_on_deck = foot.z > all.low.z + LOWEST_DECK * all.size().z
            && (foot.x - all.centre().x).abs() < (0.5 - CLEARANCE) * all.size().x;
        (is_on_deck && (to.z - from.z).abs() > LEAST_HEIGHT * all.size().z).then_some(Edge { foot, head, rises })
    };
    ring.chunk_by(|&a, &b| climb(a) == climb(b)).filter_map(edge).collect()
}

/// Cuts off one wall that stands between two stretches of deck edge, and gives the x of its ends.
pub(crate) fn cut_off(hull: &mut Scaffold, all: Bounds) -> Option<[f64; 2]> {
    hull.free_loops().iter().find_map(|ring| {
        let edges = edges(hull, ring, all);
        let walls = edges.windows(2).filter(|pair| pair[0].rises && !pair[1].rises);
        walls.into_iter().find_map(|pair| cut(hull, [pair[0].foot, pair[1].foot], pair[0].head / 3, all))
    })
}

/// Removes what hangs together with triangle `top` above the line between the `feet`.
fn cut(hull: &mut Scaffold, [mut a, mut b]: [Vec3; 2], top: usize, all: Bounds) -> Option<[f64; 2]> {
    // Between two decks of different heights, the higher one runs on.
    if (a.z - b.z).abs() > LEAST_HEIGHT * all.size().z {
        (a.z, b.z) = (a.z.max(b.z), a.z.max(b.z));
    }
    let depth = |point: Vec3| a.z + (b.z - a.z) * (point.x - a.x) / (b.x - a.x) - point.z;
    let snapped = |point: &Vec3| Some(depth(*point)).filter(|depth| depth.abs() > ON_CUT * hull.size).unwrap_or(0.0);
    let depths: Vec<f64> = hull.mesh.points.iter().map(snapped).collect();
    let is_above = |side: usize| hull.mesh.ends(side).iter().any(|&end| depths[end] < 0.0);
    if (a.x - b.x).abs() < CLEARANCE * all.size().x || !(3 * top..3 * top + 3).any(is_above) {
        return None;
    }
    let regions = hull.regions(is_above);
    let is_wall = |triangle: usize| regions.get(triangle) == Some(&regions[top]);
    hull.add_upper_pieces(&depths, is_wall, |arc, _| {
        let t = root_or_nearer_end(|t| depth(arc.point(t)), [0.0, 1.0], 1e-9);
        (t, arc.point(t) + Vec3::z() * depth(arc.point(t)))
    });
    hull.retain(|triangle| !is_wall(triangle));
    Some([a.x.min(b.x), a.x.max(b.x)])
}
