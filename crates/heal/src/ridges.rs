//! Fairing out the slight knuckles that an even mesh cuts across.
//!
//! A mesher for CFD keeps the sharp edges, but lays its triangles over the slight ones. What is left
//! of such a knuckle is a jagged ridge, too uncertain to be made sharp, so it is made round.

use crate::kinks::{self, KNUCKLE_DEGREES};
use crate::scaffold::Scaffold;
use crate::scan::{is_even, is_mostly_even};
use crate::smoothing::Points;
use loftsman_brep::DisjointSets;
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Bounds, Vec3, format_length, format_point};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A ridge is at least this fraction of the hull's size long. Shorter rows of kinks are details.
const SHORTEST_RIDGE: f64 = 0.03;
/// Each quadric is fitted to this many rings of points.
const RINGS: usize = 4;
/// The smoothing fades out within this many rings of the ridge.
const REACH: usize = 8;
const ROUNDS: usize = 6;

/// Rounds off each long row of kinks that lies away from the `knuckles`, and tells of the largest move.
pub(crate) fn fair(hull: &mut Scaffold, knuckles: &[bool]) -> Option<String> {
    let weights = is_mostly_even(hull)
        .then(|| weights(hull, &kinks::measure(hull), knuckles))
        .filter(|weights| !weights.is_empty())?;
    let (given, on_rim) = (hull.mesh.points.clone(), hull.on_rim());
    for _ in 0..ROUNDS {
        let points = Points::of(&hull.mesh);
        let step = |(&point, &weight): (&usize, &f64)| {
            let (place, (fit, _)) = (hull.mesh.points[point], points.fit(&points.around(point, RINGS).0)?);
            let mut by = (fit.foot(place) - place) * weight;
            // The profile stays on y = 0, and the deck edge at its height.
            by.y = by.y.clamp(-place.y / 2.0, place.y);
            by.z = if on_rim[point] && place.y > 0.0 { 0.0 } else { by.z };
            Some((point, by))
        };
        let moves: Vec<(usize, Vec3)> = weights.par_iter().filter_map(step).collect();
        moves.into_iter().for_each(|(point, by)| hull.mesh.points[point] += by);
    }
    let moved = |point: usize| (hull.mesh.points[point] - given[point]).norm();
    let farthest = least_by(weights.into_keys(), |&point| -moved(point))?;
    let (distance, place) = (format_length(moved(farthest)), format_point(given[farthest]));
    Some(format!("rounded off the slight knuckles that the triangles cut across, by up to {distance} at {place}"))
}

/// The points around the ridges, each with the fraction of a full move that it makes.
fn weights(hull: &Scaffold, kinks: &[f64], knuckles: &[bool]) -> BTreeMap<usize, f64> {
    let (points, start) = (Points::of(&hull.mesh), |side: usize| hull.mesh.ends(side)[0]);
    let mut is_held = vec![false; hull.mesh.points.len()];
    let beside_knuckles =
        hull.sides().filter(|&side| knuckles[side]).flat_map(|side| points.around(start(side), RINGS).0);
    beside_knuckles.for_each(|point| is_held[point] = true);
    // A bend that is too tight for a quadric, such as a stem, is meant.
    let is_gentle = |&point: &usize| !is_held[point] && points.fit(&points.around(point, RINGS).0).is_some();
    let is_kinked = |&side: &usize| {
        kinks[side].abs() > KNUCKLE_DEGREES / 2.0
            && [side].into_iter().chain(hull.twins[side]).all(|side| is_even(hull, side / 3))
    };
    let mut kinked: Vec<usize> = hull.sides().filter(is_kinked).map(start).collect();
    kinked.sort_unstable();
    kinked.dedup();
    kinked.retain(is_gentle);
    let mut rows = DisjointSets::new(is_held.len());
    for &point in &kinked {
        let near = points.around(point, RINGS).0.into_iter().filter(|other| kinked.binary_search(other).is_ok());
        near.for_each(|other| rows.join(point, other));
    }
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    kinked.into_iter().for_each(|point| members.entry(rows.root(point)).or_default().push(point));
    let is_long = |row: &Vec<usize>| {
        Bounds::around(row.iter().map(|&point| hull.mesh.points[point])).diagonal() > SHORTEST_RIDGE * hull.size
    };
    let mut weights = BTreeMap::new();
    for (around, counts) in members.into_values().filter(is_long).flatten().map(|point| points.around(point, REACH)) {
        for (index, point) in around.into_iter().enumerate().filter(|&(_, point)| !is_held[point]) {
            let ring = counts.partition_point(|&count| count <= index) as f64;
            let weight: &mut f64 = weights.entry(point).or_default();
            *weight = weight.max((1.0 - (ring / (REACH + 1) as f64).powi(2)).powi(2));
        }
    }
    weights
}
