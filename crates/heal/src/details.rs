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
            cuts.iter().all(|cut| cut.axis != axis || (cut.value - middle[axis]).abs() > NEAR * hull.size / 2.0)
        };
        let axes = (0..3).filter(|&axis| 1.0 - normal[axis].powi(2) > STEEP * STEEP && is_clear(axis));
        let through = axes
            .flat_map(|axis| cut(hull, knuckles, arcs, axis, middle[axis]))
            .filter(|cut| cut.triangles.contains(&worst));
        let shortest = least_by(through, |cut| cut.line.length());
        reach.add(shortest.iter().flat_map(|cut| cut.triangles.iter().copied()).chain([worst]));
        cuts.extend(shortest);
    }
}
