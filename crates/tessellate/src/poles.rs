//! Collapsed edges. In (u, v) one is a row of vertices; in space it is the hub of a fan.

use crate::plan::Plan;
use crate::sheet::Sheet;
use loftsman_nurbs::Vec2;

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
        let uv = |vertex: u32| self.vertices[vertex as usize].uv;
        // The triangles of all fans, turned to start at the hub, and sorted anticlockwise around it. One
        // point may have several spokes, so the points alone do not tell the order.
        let mut fans = Vec::new();
        for &index in &self.suspects {
            let mut corners = self.triangles[index];
            let mut hubs =
                (0..3).filter_map(|k| self.pole(corners[k]).and_then(|pole| Some((k, pole.leader, pole.line?))));
            if let (Some((k, leader, [start, end])), None) = (hubs.next(), hubs.next()) {
                corners.rotate_left(k);
                self.triangles[index] = corners;
                let ([hub, a, b], along) = (corners.map(uv), end - start);
                let way = (a + b) / 2.0 - hub;
                fans.push(((leader, -hub.dot(&along), -way.dot(&along).atan2(along.perp(&way))), index, along));
            }
        }
        fans.sort_by(|(a, ..), (b, ..)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.total_cmp(&b.2)));
        for fan in fans.chunk_by(|a, b| a.0.0 == b.0.0) {
            let mut ordered: Vec<usize> = Vec::new();
            for &(_, index, along) in fan {
                ordered.push(index);
                while let [.., first, second] = ordered[..] {
                    let ([hub, a, b], [_, next, c]) = (self.triangles[first], self.triangles[second]);
                    let hides = |near: u32, step: Vec2| {
                        step.dot(&along) <= 1e-9 * along.norm_squared() && along.perp(&(uv(b) - uv(near))) > 0.0
                    };
                    let is_hidden = next == b && (hides(a, uv(a) - uv(b)) || hides(c, uv(b) - uv(c)));
                    if !(is_hidden && (uv(b) - uv(a)).perp(&(uv(c) - uv(a))) > 0.0) {
                        break;
                    }
                    (self.triangles[first], self.triangles[second]) = ([hub, a, c], [a, b, c]);
                    ordered.pop();
                }
            }
        }
    }
}
