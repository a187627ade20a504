//! Collapsed edges. In (u, v) one is a row of vertices; in space it is the hub of a fan.

use crate::plan::Plan;
use crate::sheet::Sheet;
use loftsman_nurbs::Vec2;
use std::collections::BTreeMap;

/// A collapsed edge shorter than this fraction of a cell is a closed pinhole, and no fan.
const PINHOLE: f64 = 0.2;

/// What the vertices of one collapsed edge share.
#[derive(Clone, Copy)]
pub(crate) struct Pole {
    /// The vertex that stands for all of them.
    pub leader: u32,
    /// The edge's start and end in (u, v), unless it is a pinhole.
    pub line: Option<[Vec2; 2]>,
}

impl Sheet<'_> {
    /// Marks each run of rim vertices that are one point in space.
    pub fn find_poles(&mut self, plan: &Plan) {
        for ring in self.rings.clone() {
            let mut members: Vec<usize> = ring.map(|vertex| vertex as usize).collect();
            let ids: Vec<u32> = self.welds.iter().map(|weld| weld.id).collect();
            let change = members.windows(2).position(|pair| ids[pair[0]] != ids[pair[1]]);
            members.rotate_left(change.map_or(0, |k| k + 1));
            for run in members.chunk_by(|&a, &b| ids[a] == ids[b]).filter(|run| run.len() > 1) {
                let [start, end] = [run[0], run[run.len() - 1]].map(|vertex| self.vertices[vertex].uv);
                let line = (plan.cells_between(start, end) > PINHOLE).then_some([start, end]);
                run.iter().for_each(|&vertex| self.welds[vertex].pole = Some(Pole { leader: run[0] as u32, line }));
            }
        }
    }

    /// Flips the spokes of each fan until they follow each other around the hub. A triangle that
    /// is sound in (u, v) is flat or folded in space if one of its spokes lies behind the other.
    pub fn order_fans(&mut self) {
        // Each triangle of a fan, by its hub and its first spoke, turned to start at the hub.
        let mut fans = BTreeMap::new();
        for &index in &self.suspects {
            let mut corners = self.triangles[index];
            let mut hubs =
                (0..3).filter_map(|k| self.pole(corners[k]).and_then(|pole| Some((k, pole.leader, pole.line?))));
            if let (Some((k, leader, line)), None) = (hubs.next(), hubs.next()) {
                corners.rotate_left(k);
                self.triangles[index] = corners;
                fans.insert((leader, corners[1]), (index, line));
            }
        }
        let uv = |vertex: u32| self.vertices[vertex as usize].uv;
        let mut pending: Vec<(u32, u32)> = fans.keys().copied().collect();
        while let Some((leader, a)) = pending.pop() {
            let Some(&(first, [start, end])) = fans.get(&(leader, a)) else { continue };
            let [hub, _, b] = self.triangles[first];
            let Some(&(second, _)) = fans.get(&(leader, b)) else { continue };
            let (c, along) = (self.triangles[second][2], end - start);
            let hides = |near: u32, step: Vec2| {
                step.dot(&along) <= 1e-9 * along.norm_squared() && along.perp(&(uv(b) - uv(near))) > 0.0
            };
            if (hides(a, uv(a) - uv(b)) || hides(c, uv(b) - uv(c))) && (uv(b) - uv(a)).perp(&(uv(c) - uv(a))) > 0.0 {
                (self.triangles[first], self.triangles[second]) = ([hub, a, c], [a, b, c]);
                fans.remove(&(leader, b));
                let before = fans.iter().find(|(key, (index, _))| key.0 == leader && self.triangles[*index][2] == a);
                pending.extend(before.map(|(key, _)| *key).into_iter().chain([(leader, a)]));
            }
        }
    }
}
