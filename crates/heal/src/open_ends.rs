//! Carrying a knuckle on from where it seems to end.

use crate::kinks::FADED_DEGREES;
use crate::scaffold::{Scaffold, next};
use loftsman_brep::Kink;
use loftsman_nurbs::polyline::{angle, least_by};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A knuckle that has faded is carried on for up to this fraction of the hull's size to end somewhere.
const LONGEST_RUN_OUT: f64 = 0.05;
/// A knuckle that stops while it still bends by this many degrees is broken, and has not faded.
const ABRUPT_DEGREES: f64 = 15.0;
/// The widest break that is bridged, as a fraction of the size.
const WIDEST_BREAK: f64 = 0.025;

/// Carries each open end on if it then soon meets the rim or another knuckle. That closes the break
/// that a crack or a scanned corner leaves, and spares the surfacing a slit that nearly reaches an edge.
pub(crate) fn close(hull: &Scaffold, kinks: &[f64], knuckles: &mut [f64]) {
    let on_rim = hull.on_rim();
    let mut degrees = vec![0; on_rim.len()];
    let marked: Vec<usize> = hull.sides().filter(|&side| knuckles[side] != 0.0).collect();
    marked.iter().for_each(|&side| degrees[hull.mesh.ends(side)[1]] += 1);
    for end in marked {
        let point = hull.mesh.ends(end)[1];
        if degrees[point] != 1 || on_rim[point] {
            continue;
        }
        let is_goal = |point: usize| on_rim[point] || degrees[point] > 0;
        let is_broken = !hull.exact && knuckles[end].abs() > ABRUPT_DEGREES;
        // The sides of a scan run any way, so going straight along them leads off the knuckle.
        let path = hull.scatter.is_none().then(|| straight_on(hull, kinks, end, is_goal)).flatten();
        let path = path.or_else(|| is_broken.then(|| shortest_way(hull, end, is_goal))?);
        for either in path.into_iter().flatten().flat_map(|side| [side].into_iter().chain(hull.twins[side])) {
            knuckles[either] = knuckles[end];
            degrees[hull.mesh.ends(either)[1]] += 1;
        }
    }
}

/// The sides that leave the point at which `side` ends.
fn leaving(hull: &Scaffold, side: usize) -> impl Iterator<Item = usize> {
    let onward = move |&leaving: &usize| Some(next(hull.twins[leaving]?)).filter(|&other| other != next(side));
    std::iter::successors(Some(next(side)), onward)
}

/// The sides that lead straight on from `end` to a goal. Between faces they must be seams.
fn straight_on(hull: &Scaffold, kinks: &[f64], end: usize, is_goal: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let (mut path, mut length) = (Vec::new(), 0.0);
    while length < LONGEST_RUN_OUT * hull.size {
        let last = path.last().copied().unwrap_or(end);
        let turn = |other: &usize| angle(hull.chord(last), hull.chord(*other));
        let choices = leaving(hull, last).filter(|&other| !hull.exact || hull.seam(other).is_some());
        let side = least_by(choices, turn).filter(|other| turn(other).cos() > Kink::STRAIGHT_ON)?;
        path.push(side);
        // Where the kink has come back, the way counts for little.
        length += hull.chord(side).norm() * if kinks[side].abs() > FADED_DEGREES { 0.1 } else { 1.0 };
        if is_goal(hull.mesh.ends(side)[1]) {
            return Some(path);
        }
    }
    None
}

/// The shortest way from `end` to a goal that lies ahead of it, by Dijkstra's method.
fn shortest_way(hull: &Scaffold, end: usize, is_goal: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let (start, mut arrivals) = (hull.mesh.ends(end)[1], BTreeMap::new());
    let is_ahead = |side: &usize| (hull.ends(*side)[1] - hull.mesh.points[start]).dot(&hull.chord(end)) > 0.0;
    let mut pending = BinaryHeap::from([Reverse((0, end))]);
    while let Some(Reverse((bits, side))) =
        pending.pop().filter(|way| f64::from_bits(way.0.0) < WIDEST_BREAK * hull.size)
    {
        let point = hull.mesh.ends(side)[1];
        if *arrivals.entry(point).or_insert(side) != side {
            continue;
        }
        if point != start && is_goal(point) {
            let back = std::iter::successors(Some(side), |&side| arrivals.get(&hull.mesh.ends(side)[0]).copied());
            return Some(back.take_while(|&side| side != end).collect());
        }
        let way = |other: usize| Reverse(((f64::from_bits(bits) + hull.chord(other).norm()).to_bits(), other));
        pending.extend(leaving(hull, side).filter(is_ahead).map(way));
    }
    None
}
