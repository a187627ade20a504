//! Tells whether an edit of the lines is local, and how far the surface around it may move.

use super::Draft;
use crate::net::{Edge, Lines, Trace};
use crate::skin::Scope;
use loftsman_nurbs::Vec3;
use rustc_hash::FxHashSet;

/// An edit that moves more than this share of the given points is one of the whole hull.
const MOST_MOVED: f64 = 0.2;

/// So is one that changes the default tolerance by more than this factor.
const LIKE: f64 = 1.25;

/// The surface follows a moved point this many steps to the next station along the ship, and across
/// it this many steps to the next given point. A spline's swings have died down by then.
const STEPS: [f64; 2] = [2.0, 3.0];

/// It follows at least this share of the hull's length along the ship, and half of that across.
const LEAST_REACH: f64 = 0.02;

/// How many spans fit into a radius of the scope, around moved points and within a given ball. Only a
/// function that lies wholly inside can move, and a bump may fill most of its ball.
const SPANS: [f64; 2] = [3.0, 12.0];

/// A point that lies within this share of the radii of another part of the scope adds none of its own.
const COVERED: f64 = 0.2;

fn traces(lines: &Lines) -> impl Iterator<Item = &Trace> {
    lines.curves.iter().chain(lines.features.edges.iter().map(|edge| &edge.trace))
}

/// Where the surface of the `old` lines must move to fit the `new` ones of a `draft`; none if it must be made afresh.
pub(super) fn scope(old: &Lines, new: &Lines, draft: &Draft) -> Option<Scope> {
    let shape = |edge: &Edge| (edge.ends, edge.trace.kind, edge.tied, edge.is_fillet);
    let has_same_features = old.features.edges.iter().map(shape).eq(new.features.edges.iter().map(shape));
    if !has_same_features || !(1.0 / LIKE..LIKE).contains(&(new.tolerance / old.tolerance)) {
        return None;
    }
    if let Some((centre, radius)) = draft.within {
        return Some(Scope::new(vec![[centre, Vec3::repeat(radius)]], SPANS[1]));
    }
    let moved = [only_in(old, new), only_in(new, old)];
    let count = traces(old).flat_map(Trace::given).count() as f64;
    let stations: Vec<f64> = new.stations().map(|station| station.ends()[0].x).collect();
    let mut parts: Vec<[Vec3; 2]> = Vec::new();
    for &(point, step) in moved.iter().flatten() {
        let aft = stations.iter().rfind(|&&x| x < point.x - new.reach).map_or(0.0, |x| point.x - x);
        let fore = stations.iter().find(|&&x| x > point.x + new.reach).map_or(0.0, |x| x - point.x);
        let least = LEAST_REACH * new.length;
        let across = (STEPS[1] * step).max(least / 2.0);
        let radii = Vec3::new((STEPS[0] * aft.max(fore)).max(least), across, across);
        let covers = |[centre, others]: &[Vec3; 2]| {
            (point - centre).component_div(others).norm() + radii.component_div(others).max() < 1.0 + COVERED
        };
        if !parts.iter().any(covers) {
            parts.push([point, radii]);
        }
    }
    moved.iter().all(|moved| moved.len() as f64 <= MOST_MOVED * count).then(|| Scope::new(parts, SPANS[0]))
}

/// The given points that the `others` lack, each with the longer step across the ship to its neighbours.
fn only_in(lines: &Lines, others: &Lines) -> Vec<(Vec3, f64)> {
    let key = |point: Vec3| point.map(f64::to_bits);
    let known: FxHashSet<_> = traces(others).flat_map(Trace::given).map(key).collect();
    let mut found = Vec::new();
    for given in traces(lines).map(|trace| trace.given().collect::<Vec<_>>()) {
        for (index, &point) in given.iter().enumerate().filter(|&(_, &point)| !known.contains(&key(point))) {
            let around = &given[index.saturating_sub(1)..given.len().min(index + 2)];
            found.push((point, around.iter().map(|other| (other - point).yz().norm()).fold(0.0, f64::max)));
        }
    }
    found
}
