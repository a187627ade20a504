//! Further cuts through what is too small for the regular planes, such as a stern boss.

use crate::cuts::{Cut, STEEP, cut};
use crate::outline::Arcs;
use crate::scaffold::Scaffold;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// From anywhere on the hull, a curve can be reached while the normal turns by this many radians (14°).
const WIDEST_TURN: f64 = 0.25;
/// A place within this fraction of the hull's size of a curve needs no other, however it turns.
const NEAR: f64 = 6e-4;
/// A station keeps this fraction of the size clear of the others, or the surfacing would take them
/// for pieces of one.
const BETWEEN_STATIONS: f64 = 1.2e-3;
/// The most cuts that are added, which bounds the net of a rough scan.
const MOST_CUTS: usize = 40;

/// For each triangle, the least that the normal turns on the way to a curve, and where that way ends.
struct Reach<'a> {
    hull: &'a Scaffold,
    knuckles: &'a [bool],
    normals: Vec<Vec3>,
    ways: Vec<(f64, usize)>,
}

impl Reach<'_> {
    /// Dijkstra's method, from triangles that a curve passes through.
    fn add(&mut self, triangles: impl Iterator<Item = usize>) {
        let mut pending = BinaryHeap::new();
        for triangle in triangles {
            self.ways[triangle] = (0.0, triangle);
            pending.push(Reverse((0, triangle)));
        }
        while let Some(Reverse((bits, triangle))) = pending.pop() {
            let (turn, source) = self.ways[triangle];
            let open = (3 * triangle..3 * triangle + 3).filter(|&side| bits == turn.to_bits() && !self.knuckles[side]);
            for other in open.filter_map(|side| self.hull.twins[side]).map(|twin| twin / 3) {
                let turn = turn + (self.normals[other] - self.normals[triangle]).norm();
                if turn < self.ways[other].0 {
                    self.ways[other] = (turn, source);
                    pending.push(Reverse((turn.to_bits(), other)));
                }
            }
        }
    }
}

/// Adds the shortest steep cut through the place that `cuts` tell least about, again and again.
pub(crate) fn add(hull: &Scaffold, knuckles: &[bool], arcs: &Arcs, cuts: &mut Vec<Cut>) {
    let normals = hull.normals.chunks(3).map(|corners| corners.iter().sum::<Vec3>() / 3.0).collect();
    let mut reach =
        Reach { hull, knuckles, normals, ways: hull.triangles().map(|triangle| (f64::INFINITY, triangle)).collect() };
    let edges = hull.sides().filter(|&side| knuckles[side] || hull.twins[side].is_none()).map(|side| side / 3);
    reach.add(edges.chain(cuts.iter().flat_map(|cut| cut.triangles.iter().copied())));
    for _ in 0..MOST_CUTS {
        let is_needy = |&triangle: &usize| {
            let (turn, source) = reach.ways[triangle];
            turn > WIDEST_TURN && (hull.mesh.centroid(triangle) - hull.mesh.centroid(source)).norm() > NEAR * hull.size
        };
        let Some(worst) = least_by(hull.triangles().filter(is_needy), |&triangle| -reach.ways[triangle].0) else {
            break;
        };
        let (middle, normal) = (hull.mesh.centroid(worst), reach.normals[worst]);
        let is_clear = |axis: usize| {
            let clearance = hull.size * if axis == 0 { BETWEEN_STATIONS } else { NEAR / 2.0 };
            cuts.iter().all(|cut| cut.axis != axis || (cut.value - middle[axis]).abs() > clearance)
        };
        let axes = (0..3).filter(|&axis| 1.0 - normal[axis].powi(2) > STEEP * STEEP && is_clear(axis));
        // A station needs all its pieces, since the other curves are compared with it wherever they pass its plane.
        let through = |axis: usize| {
            let mut pieces = cut(hull, knuckles, arcs, axis, middle[axis]);
            pieces.retain(|cut| axis == 0 || cut.triangles.contains(&worst));
            pieces.iter().any(|cut| cut.triangles.contains(&worst)).then_some(pieces)
        };
        let length = |pieces: &Vec<Cut>| pieces.iter().map(|cut| cut.line.length()).sum();
        let shortest = least_by(axes.filter_map(through), length).unwrap_or_default();
        reach.add(shortest.iter().flat_map(|cut| cut.triangles.iter().copied()).chain([worst]));
        cuts.extend(shortest);
    }
}
