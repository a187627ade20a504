//! Which sides of the scaffold are chines and knuckles.

use crate::scaffold::{FILL, Scaffold, next};
use loftsman_brep::DisjointSets;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{angle, least_by};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A line is a knuckle if it bends by this many degrees along a stretch; flatter kinks are faults
/// to be faired out. It lasts for as long as it bends by the second angle.
const KNUCKLE_DEGREES: f64 = 8.0;
const FADED_DEGREES: f64 = 0.75;
/// Between faces it must bend by this many, since the seams of a sloppy model reach about ten.
const SEAM_DEGREES: f64 = 12.0;
/// A break in a knuckle is closed if it is shorter than this fraction of the hull's size.
const LONGEST_BREAK: f64 = 0.01;
/// The shortest sharp stretch, as a fraction of the hull's size. A skeg's end is about twice as long.
const SHORTEST_KNUCKLE: f64 = 5e-3;
/// The most open ends that are looked at, which bounds the work on a rough scan.
const MOST_BREAKS: usize = 200;
/// The cosine (25°) within which a faint side carries a knuckle straight on.
const STRAIGHT_ON: f64 = 0.9;
/// Facets that meet at more than this many degrees have a knuckle, whatever their neighbours do. A
/// rounded chine of three facets stays below it.
const PLAIN_DEGREES: f64 = 40.0;
/// On a smooth mesh, a side bends by less than this many times what the sides beside it do.
const UNEVEN: f64 = 1.6;

/// The angle between the faces at a side, in degrees. Where the hull is hollow there it is negative.
fn kink(hull: &Scaffold, side: usize) -> f64 {
    let Some(twin) = hull.twins[side] else { return 0.0 };
    let [own, other] = [side, twin].map(|side| hull.mesh.normal(side / 3));
    let facets = angle(own, other).to_degrees();
    let pairs = [(side, next(twin)), (next(side), twin)].map(|(a, b)| (hull.normals[a], hull.normals[b]));
    let corners = pairs.iter().map(|&(a, b)| angle(a, b).to_degrees()).sum::<f64>() / 2.0;
    let size = if [side, twin].iter().any(|side| hull.mesh.groups[side / 3] == FILL) {
        if corners > PLAIN_DEGREES { corners } else { 0.0 }
    } else if hull.exact {
        let ([a, b], [start, end]) = (hull.mesh.ends(side), pairs.map(|(a, b)| angle(a, b).to_degrees()));
        let inner = hull.inner_kinks.get(&[a.min(b), a.max(b)]).copied().unwrap_or(corners);
        // A kink that is gone just inside the faces, or at one end of the side, can carry a knuckle on
        // but cannot start one.
        if inner.min(start).min(end) > SEAM_DEGREES { corners } else { corners.min(KNUCKLE_DEGREES) }
    } else if facets > PLAIN_DEGREES || facets < FADED_DEGREES {
        facets
    } else {
        let beside = [bend_beside(hull, side), bend_beside(hull, twin)];
        if facets > UNEVEN * beside[0].max(beside[1]) { facets - beside[0].midpoint(beside[1]) } else { 0.0 }
    };
    size.copysign(pairs.iter().map(|(a, b)| a.cross(b)).sum::<Vec3>().dot(&hull.chord(side)))
}

/// How many degrees a mesh turns about the direction of `side` in the next row of triangles behind it.
fn bend_beside(hull: &Scaffold, side: usize) -> f64 {
    let (normal, along) = (hull.mesh.normal(side / 3), hull.chord(side).normalize());
    let depth = |triangle: usize| (hull.mesh.centroid(triangle) - hull.ends(side)[0]).dot(&normal.cross(&along));
    let (mut most, mut pending) = (0.0_f64, vec![(side, 0)]);
    while let Some((entry, steps)) = pending.pop() {
        for twin in [next(entry), next(next(entry))].into_iter().filter_map(|exit| hull.twins[exit]) {
            let other = hull.mesh.normal(twin / 3);
            let turn = normal.cross(&other).dot(&along).atan2(normal.dot(&other)).abs().to_degrees();
            // What lies beyond another knuckle, or back across this one, says nothing of this panel.
            if depth(twin / 3) > depth(side / 3) / 2.0 && angle(normal, other).to_degrees() < PLAIN_DEGREES {
                most = most.max(turn);
                pending.extend((steps < 1).then_some((twin, steps + 1)));
            }
        }
    }
    most
}

/// For each side, its [`kink`] if it lies on a knuckle, and otherwise zero.
pub(crate) fn find(hull: &Scaffold) -> Vec<f64> {
    let is_first = |side: usize| hull.twins[side].is_some_and(|twin| side < twin);
    let kinks: Vec<f64> =
        hull.sides().into_par_iter().map(|side| if is_first(side) { kink(hull, side) } else { 0.0 }).collect();
    let faint: Vec<usize> = hull.sides().filter(|&side| kinks[side].abs() > FADED_DEGREES).collect();
    let mut at_point: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &side in &faint {
        hull.mesh.ends(side).into_iter().for_each(|end| at_point.entry(end).or_default().push(side));
    }
    let far_end = |side: usize, point: usize| hull.mesh.ends(side).iter().sum::<usize>() - point;
    let leaving =
        |side: usize, point: usize| (hull.mesh.points[far_end(side, point)] - hull.mesh.points[point]).normalize();
    let is_sharp = |side: usize| kinks[side].abs() > KNUCKLE_DEGREES;

    // Each sharp line is followed on from its ends, for as long as a faint side carries it on.
    let mut marked: Vec<bool> = hull.sides().map(is_sharp).collect();
    for &first in faint.iter().filter(|&&side| is_sharp(side)) {
        for end in hull.mesh.ends(first) {
            let (mut side, mut point) = (first, end);
            loop {
                let cosine = |other: &usize| leaving(*other, point).dot(&leaving(side, point));
                let onward = at_point[&point].iter().copied().filter(|other| cosine(other) < -STRAIGHT_ON);
                let Some(onward) = least_by(onward, cosine) else { break };
                if at_point[&point].iter().any(|other| marked[*other] && cosine(other) < -STRAIGHT_ON) {
                    break;
                }
                (marked[onward], side, point) = (true, onward, far_end(onward, point));
            }
        }
    }
    // A branch that ends in the open must be sharp for some way, and so must a whole network.
    let shortest = SHORTEST_KNUCKLE * hull.size;
    let sharp_length = |side: usize| if is_sharp(side) { hull.chord(side).norm() } else { 0.0 };
    let mut on_rim = vec![false; hull.mesh.points.len()];
    hull.sides().filter(|&side| hull.twins[side].is_none()).for_each(|side| on_rim[hull.mesh.ends(side)[0]] = true);
    let branches = |marked: &[bool], point: usize| {
        at_point[&point].iter().copied().filter(|&side| marked[side]).collect::<Vec<usize>>()
    };
    let mut spurs = Vec::new();
    for &start in at_point.keys().filter(|&&point| !on_rim[point] && branches(&marked, point).len() == 1) {
        let (mut spur, mut point) = (branches(&marked, start), start);
        loop {
            point = far_end(spur[spur.len() - 1], point);
            let &[a, b] = &branches(&marked, point)[..] else { break };
            spur.push(a + b - spur[spur.len() - 1]);
        }
        if spur.iter().map(|&side| hull.chord(side).norm()).sum::<f64>() < shortest {
            spurs.extend(spur);
        }
    }
    spurs.into_iter().for_each(|side| marked[side] = false);
    let mut networks = DisjointSets::new(hull.mesh.points.len());
    let lines: Vec<usize> = faint.iter().copied().filter(|&side| marked[side]).collect();
    lines.iter().map(|&side| hull.mesh.ends(side)).for_each(|[a, b]| networks.join(a, b));
    let mut lengths: BTreeMap<usize, f64> = BTreeMap::new();
    for &side in &lines {
        *lengths.entry(networks.root(hull.mesh.ends(side)[0])).or_default() += sharp_length(side);
    }
    let mut knuckles = vec![0.0; kinks.len()];
    for side in lines.into_iter().filter(|&side| lengths[&networks.root(hull.mesh.ends(side)[0])] >= shortest) {
        [side].into_iter().chain(hull.twins[side]).for_each(|either| knuckles[either] = kinks[side]);
    }
    close_breaks(hull, &mut knuckles, &on_rim);
    knuckles
}

/// Joins the open ends that point at each other across a short break, such as a crack leaves.
fn close_breaks(hull: &Scaffold, knuckles: &mut [f64], on_rim: &[bool]) {
    let mut arriving: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for side in hull.sides().filter(|&side| knuckles[side] != 0.0) {
        arriving.entry(hull.mesh.ends(side)[1]).or_default().push(side);
    }
    let ends: Vec<usize> = arriving
        .iter()
        .filter(|(point, sides)| sides.len() == 1 && !on_rim[**point])
        .map(|(_, sides)| sides[0])
        .collect();
    for &end in ends.iter().take(MOST_BREAKS) {
        let way = |other: usize| hull.ends(other)[1] - hull.ends(end)[1];
        let is_ahead = |&other: &usize| {
            let facing = [hull.chord(end), -hull.chord(other)].map(|heading| angle(heading, way(other)).cos());
            other > end && way(other).norm() < LONGEST_BREAK * hull.size && facing[0].min(facing[1]) > STRAIGHT_ON
        };
        let Some(other) = least_by(ends.iter().copied().filter(is_ahead), |&other| way(other).norm()) else { continue };
        let left = |side: &usize| (hull.ends(other)[1] - hull.ends(*side)[1]).norm();
        let near: Vec<usize> =
            hull.sides().filter(|side| left(side) < left(&end) && hull.twins[*side].is_some()).collect();
        let mut path = vec![end];
        while let Some(&last) = path.last().filter(|&last| left(last) > 0.0) {
            let onward = near
                .iter()
                .copied()
                .filter(|side| hull.mesh.ends(*side)[0] == hull.mesh.ends(last)[1] && left(side) < left(&last));
            match least_by(onward, |&side| angle(hull.chord(side), way(other))) {
                Some(side) => path.push(side),
                None => path.clear(),
            }
        }
        for side in path.into_iter().flat_map(|side| [side].into_iter().chain(hull.twins[side])) {
            knuckles[side] = knuckles[end];
        }
    }
}
