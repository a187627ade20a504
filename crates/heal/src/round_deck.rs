//! Cutting off a deck that no knuckle parts from the side, because its edge is rounded.

use crate::bare::LOWEST_DECK;
use crate::scaffold::Scaffold;
use loftsman_nurbs::{Bounds, Vec3, range};
use std::collections::BTreeMap;

/// The cut is made where the upward part of the normal has risen to this (30°), which is more than
/// any tumblehome has.
const EDGE: f64 = 0.5;
/// The hull is level where the upward part of its normal is above this (11°).
const LEVEL: f64 = 0.98;
/// A deck is level over this fraction of the hull's plan. The back of a round submarine is over a fifth.
const LEAST_DECK: f64 = 0.4;

/// Cuts off such a deck if there is one, and tells whether there was. `all` is the box of the hull proper.
pub(crate) fn cut_off(hull: &mut Scaffold, knuckles: &[f64], all: Bounds) -> bool {
    let is_level = |&triangle: &usize| {
        hull.mesh.normal(triangle).z > LEVEL && hull.mesh.centroid(triangle).z > all.low.z + LOWEST_DECK * all.size().z
    };
    let level: Vec<usize> = hull.triangles().filter(is_level).collect();
    let plan: f64 = hull.triangles().map(|triangle| (-hull.mesh.area(triangle).z).max(0.0)).sum();
    if level.iter().map(|&triangle| hull.mesh.area(triangle).z).sum::<f64>() <= LEAST_DECK * plan {
        return false;
    }
    let fans = hull.fans(&knuckles.iter().map(|&kink| kink != 0.0).collect::<Vec<bool>>());
    let mut normals = vec![BTreeMap::<usize, Vec3>::new(); hull.mesh.points.len()];
    hull.sides().for_each(|corner| {
        *normals[hull.mesh.ends(corner)[0]].entry(fans[corner]).or_default() += hull.normals[corner]
    });
    // Where the edge is sharp after all, the cut follows it.
    let steepness = |fans: &BTreeMap<usize, Vec3>| {
        let [least, most] = range(fans.values().map(|sum| EDGE - sum.try_normalize(0.0).unwrap_or_default().z));
        least.max(0.0) + most.min(0.0)
    };
    let heights: Vec<f64> = normals.iter().map(steepness).collect();
    let regions = hull.regions(|side| hull.mesh.ends(side).iter().any(|&end| heights[end] < 0.0));
    let mut is_deck = vec![false; regions.len()];
    level.into_iter().for_each(|triangle| is_deck[regions[triangle]] = true);
    let goes = |triangle: usize| regions.get(triangle).is_some_and(|&region| is_deck[region]);
    hull.add_upper_pieces(&heights, goes, |arc, [from, to]| (from / (from - to), arc.point(from / (from - to))));
    hull.retain(|triangle| !goes(triangle));
    true
}
