//! Where a plane cuts one face: marching squares, with every point moved onto the true curve.

use super::Plane;
use crate::GriddedFace;
use loftsman_nurbs::{Vec2, Vec3, root_or_nearer_end};
use std::collections::{BTreeMap, BTreeSet};

/// Halvings of the curve inside one cell, which bounds the work where the plane only touches.
const MOST_HALVINGS: u32 = 7;
/// Steps of Newton's method. A smooth crossing needs about five, and a grazing one far more.
const NEWTON_STEPS: usize = 30;
/// A root is found when it lies within this fraction of the wanted sag of the plane.
const ROOT_SHARE: f64 = 1e-4;

/// A point of a surface.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// Its parameters.
    pub at: Vec2,
    /// Where it lies in space.
    pub position: Vec3,
}

/// A cell's edge, by its nodes in rising order.
type Edge = [usize; 2];

struct Cut<'a> {
    grid: &'a GriddedFace,
    plane: Plane,
    sag: f64,
}

impl GriddedFace {
    /// The polylines in which `plane` cuts the face, within `sag` and inside its trims. Seen from the
    /// face's front, the plane's normal points to their right. A closed one repeats its first point.
    pub fn contours(&self, plane: Plane, sag: f64) -> Vec<Vec<SurfacePoint>> {
        let cut = Cut { grid: self, plane, sag };
        let mut steps = cut.steps();
        let entered: BTreeSet<Edge> = steps.values().map(|&(to, _)| to).collect();
        let mut starts: Vec<Edge> = steps.keys().copied().collect();
        // Open curves first, from their beginnings; what is left then are loops.
        starts.sort_by_key(|edge| entered.contains(edge));
        let mut arcs = Vec::new();
        for mut edge in starts {
            let mut arc: Vec<SurfacePoint> = Vec::new();
            while let Some((next, cell)) = steps.remove(&edge) {
                let from = arc.pop().unwrap_or_else(|| cut.on_edge(edge));
                arc.push(from);
                cut.follow(from, cut.on_edge(next), cell, 0, &mut arc);
                edge = next;
            }
            if !arc.is_empty() {
                cut.trim(arc, &mut arcs);
            }
        }
        arcs
    }
}

impl Cut<'_> {
    fn vertex(&self, at: Vec2) -> SurfacePoint {
        SurfacePoint { at, position: self.grid.point(at) }
    }

    fn node(&self, index: usize) -> SurfacePoint {
        SurfacePoint { at: self.grid.parameters(index), position: self.grid.nodes[index] }
    }

    fn height(&self, vertex: SurfacePoint) -> f64 {
        self.plane.height(vertex.position)
    }

    /// For each edge through which the curve enters a cell: the edge where it leaves, and the cell.
    fn steps(&self) -> BTreeMap<Edge, (Edge, [Vec2; 2])> {
        let below: Vec<bool> = self.grid.nodes.iter().map(|&node| self.plane.height(node) < 0.0).collect();
        let mut steps = BTreeMap::new();
        for nodes in self.grid.cells().filter(|nodes| nodes.iter().any(|&node| below[node] != below[nodes[0]])) {
            let cell = [nodes[0], nodes[2]].map(|node| self.grid.parameters(node));
            let ends = |side: usize| [nodes[side % 4], nodes[(side + 1) % 4]];
            let edge = |side: usize| [ends(side)[0].min(ends(side)[1]), ends(side)[0].max(ends(side)[1])];
            let goes = |side: usize, from: bool| ends(side).map(|node| below[node]) == [from, !from];
            // At a saddle the middle decides which corners hang together.
            let saddle = (0..4).filter(|&side| goes(side, true)).count() == 2;
            let turns = if saddle && self.height(self.vertex((cell[0] + cell[1]) / 2.0)) >= 0.0 {
                [3, 2, 1]
            } else {
                [1, 2, 3]
            };
            for side in (0..4).filter(|&side| goes(side, true)) {
                if let Some(turn) = turns.into_iter().find(|turn| goes(side + turn, false)) {
                    steps.insert(edge(side), (edge(side + turn), cell));
                }
            }
        }
        steps
    }

    fn on_edge(&self, [a, b]: Edge) -> SurfacePoint {
        self.root(self.node(a), self.node(b))
    }

    /// The point in the plane between two that lie on opposite sides of it.
    fn root(&self, from: SurfacePoint, to: SurfacePoint) -> SurfacePoint {
        let at = |fraction: f64| self.vertex(from.at.lerp(&to.at, fraction));
        let accuracy = ROOT_SHARE * self.sag / (to.position - from.position).norm().max(self.sag);
        at(root_or_nearer_end(|fraction| self.height(at(fraction)), [0.0, 1.0], accuracy))
    }

    /// Appends the curve after `from` up to `to`.
    fn follow(
        &self,
        from: SurfacePoint,
        to: SurfacePoint,
        cell: [Vec2; 2],
        halvings: u32,
        arc: &mut Vec<SurfacePoint>,
    ) {
        let chord = to.position - from.position;
        let strays =
            |middle: &SurfacePoint| (middle.position - from.position).cross(&chord).norm() > self.sag * chord.norm();
        let worth_a_try = halvings < MOST_HALVINGS && chord.norm() > 4.0 * self.sag;
        match worth_a_try.then(|| self.between(from.at, to.at, cell)).flatten().filter(strays) {
            Some(middle) => {
                self.follow(from, middle, cell, halvings + 1, arc);
                self.follow(middle, to, cell, halvings + 1, arc);
            }
            None => arc.push(to),
        }
    }

    /// The curve's point on the line that bisects the chord, by Newton's method inside the cell.
    fn between(&self, from: Vec2, to: Vec2, [low, high]: [Vec2; 2]) -> Option<SurfacePoint> {
        let chord = (to - from).component_div(&(high - low));
        let across = Vec2::new(-chord.y, chord.x).component_mul(&(high - low));
        let mut at = (from + to) / 2.0;
        for _ in 0..NEWTON_STEPS {
            let jet = self.grid.face.surface.jet(at.x, at.y);
            let height = self.plane.height(jet.point);
            if height.abs() <= ROOT_SHARE * self.sag {
                return Some(SurfacePoint { at, position: jet.point });
            }
            let step = height / self.plane.normal.dot(&(jet.du * across.x + jet.dv * across.y));
            let next = (at - across * step).sup(&low).inf(&high);
            if !step.is_finite() || next == at {
                break;
            }
            at = next;
        }
        None
    }

    /// Appends the parts of `arc` that lie inside the trims.
    fn trim(&self, arc: Vec<SurfacePoint>, arcs: &mut Vec<Vec<SurfacePoint>>) {
        let domain = &self.grid.domain;
        if domain.loops().is_empty() {
            return arcs.push(arc);
        }
        let (first, mut part) = (arcs.len(), Vec::<SurfacePoint>::new());
        for pair in arc.windows(2) {
            let mut stops = vec![(0.0, pair[0]), (1.0, pair[1])];
            let (low, high) = (pair[0].at.y.min(pair[1].at.y), pair[0].at.y.max(pair[1].at.y));
            stops.extend(domain.sides_between(low, high).filter_map(|side| self.meet(pair, side)));
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            for stretch in stops.windows(2) {
                if domain.contains(pair[0].at.lerp(&pair[1].at, (stretch[0].0 + stretch[1].0) / 2.0)) {
                    part.extend(part.is_empty().then_some(stretch[0].1));
                    part.push(stretch[1].1);
                } else if !part.is_empty() {
                    arcs.push(std::mem::take(&mut part));
                }
            }
        }
        // A loop that the trims cut open must not stay parted where the tracing happened to start.
        if arcs.get(first).zip(part.last()).is_some_and(|(first, last)| first[0].at == last.at) {
            part.extend(&arcs.remove(first)[1..]);
        }
        arcs.extend((!part.is_empty()).then_some(part));
    }

    /// Where a trim's side crosses the step `pair`: the fraction of the step, and the point.
    fn meet(&self, pair: &[SurfacePoint], (start, end): (Vec2, Vec2)) -> Option<(f64, SurfacePoint)> {
        let (step, side, offset) = (pair[1].at - pair[0].at, end - start, start - pair[0].at);
        let (share, along) = (offset.perp(&side) / step.perp(&side), offset.perp(&step) / step.perp(&side));
        if !(share > 0.0 && share < 1.0 && (0.0..=1.0).contains(&along)) {
            return None;
        }
        // The true curve meets the side close to where its chord does.
        let reach = (step.norm() / side.norm()).min(1.0);
        let [before, after] = [-reach, reach].map(|by| self.vertex(start + side * (along + by).clamp(0.0, 1.0)));
        let brackets = (self.height(before) < 0.0) != (self.height(after) < 0.0);
        Some((share, if brackets { self.root(before, after) } else { self.vertex(start + side * along) }))
    }
}
