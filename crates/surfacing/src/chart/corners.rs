//! The four points of the rim that become the corners of the chart.

use super::End;
use crate::net::{Lines, Trace};
use crate::polyline::{angle, interpolate, least};
use loftsman_nurbs::{Vec3, chord_parameters};

/// The rim must turn by this much, in radians, to serve as an ordinary corner; twice as much where
/// no knuckle is marked.
const REAL_CORNER: f64 = 0.35;

/// The turn is measured this share of the hull's length to each side.
const CORNER_WINDOW: f64 = 1.5e-3;

/// The forefoot is sought in this outer share of the hull's length.
const FOREFOOT_ZONE: f64 = 0.2;

/// A knuckle that meets the deck within this share of the length from its end edges a stem bar.
const STEM_BAR: f64 = 0.02;

/// A corner moved along the keel or the deck goes this share of the hull's length.
const SHIFT: f64 = 0.06;

/// From the corner to where a knuckle lands, the panel under it is at most this many times as long as wide.
const LONGEST_WEDGE: f64 = 8.0;

#[derive(Clone, Debug)]
pub(crate) struct Corners {
    /// Rim nodes at (0, 0), (1, 0), (1, 1) and (0, 1). Side k runs from corner k to the next.
    pub nodes: [usize; 4],
    /// Whether the rim runs straight through the corner, which makes the chart singular there.
    pub smooth: [bool; 4],
    /// The number of distinct nodes on the rim.
    count: usize,
}

impl Corners {
    pub fn choose(lines: &Lines, ends: &[End; 2]) -> Self {
        let count = lines.rim.nodes.len() - 1;
        let [[aft_low, aft_high], [fore_low, fore_high]] = [&ends[0], &ends[1]].map(|end| choose_pair(lines, end));
        let chosen = [aft_low, fore_low, fore_high, aft_high];
        Self { nodes: chosen.map(|(node, _)| node % count), smooth: chosen.map(|(_, smooth)| smooth), count }
    }

    /// The rim nodes of one side, both corners included.
    pub fn side(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let (start, count) = (self.nodes[side], self.count);
        (0..=self.steps(side, self.nodes[(side + 1) % 4])).map(move |i| (start + i) % count)
    }

    fn steps(&self, side: usize, node: usize) -> usize {
        (node + self.count - self.nodes[side]) % self.count
    }

    /// The side on which the segment after `node` lies.
    pub fn side_after(&self, node: usize) -> usize {
        (0..4).min_by_key(|&side| self.steps(side, node)).unwrap_or(0)
    }

    /// Whether `node` lies on a side and is not one of its corners.
    pub fn within(&self, side: usize, node: usize) -> bool {
        self.side_after(node) == side && self.steps(side, node) > 0
    }
}

/// A rim node that becomes a corner, and whether the rim is smooth there.
type Choice = (usize, bool);

/// One end's lower and upper corner.
fn choose_pair(lines: &Lines, end: &End) -> [Choice; 2] {
    let position = |node: usize| lines.rim.position(node);
    let (head, tip) = (end.deck[0], end.profile[end.profile.len() - 1]);
    if position(tip) != position(head) {
        return [(tip, false), (head, false)];
    }
    let long =
        lines.knuckles.iter().filter(|trace| (trace.ends()[1] - trace.ends()[0]).x.abs() > 2.0 * SHIFT * lines.length);
    let ends = long.flat_map(|trace| trace.ends().map(|point| (point, trace)));
    let landings: Vec<(usize, &Trace)> = ends
        .filter(|(point, _)| lines.rim.foot(*point).distance < lines.reach)
        .map(|(point, trace)| (lines.rim.node_at(point), trace))
        .collect();
    let from_head = |node: usize| (position(node) - position(head)).norm() / lines.length;
    let edges_stem_bar = |&(node, _): &(usize, &Trace)| {
        position(node) != position(head) && end.deck.contains(&node) && from_head(node) < STEM_BAR
    };
    if landings.iter().any(edges_stem_bar) {
        let along_deck = end.deck.iter().copied().find(|&node| from_head(node) > SHIFT);
        return [(tip, false), (along_deck.unwrap_or(end.deck[end.deck.len() / 2]), true)];
    }
    [Zone::new(lines, end).lower_corner(end, &landings), (head, false)]
}

/// The outer part of one end's profile, running outward.
struct Zone<'a> {
    lines: &'a Lines,
    nodes: &'a [usize],
    points: Vec<Vec3>,
    arc: Vec<f64>,
}

impl<'a> Zone<'a> {
    fn new(lines: &'a Lines, end: &'a End) -> Self {
        let x = |node: usize| lines.rim.position(node).x;
        let tip = end.profile[end.profile.len() - 1];
        let start = end.profile.iter().position(|&node| (x(node) - x(tip)).abs() < FOREFOOT_ZONE * lines.length);
        let nodes = &end.profile[start.unwrap_or(0).min(end.profile.len().saturating_sub(3))..];
        let points: Vec<Vec3> = nodes.iter().map(|&node| lines.rim.position(node)).collect();
        Self { lines, nodes, arc: chord_parameters(&points), points }
    }

    fn is_marked(&self, i: usize) -> bool {
        self.lines.rim.nodes[self.nodes[i]].knuckle
    }

    /// The convex turn over a short window, so that a corner counts whether or not it is marked.
    fn turn(&self, i: usize) -> f64 {
        let reach = |side: f64| {
            (interpolate(&self.arc, &self.points, self.arc[i] + side * CORNER_WINDOW * self.lines.length)
                - self.points[i])
                * side
        };
        let (before, after, outward) =
            (reach(-1.0), reach(1.0), (self.points[self.points.len() - 1] - self.points[0]).x);
        angle(before, after) * if before.cross(&after).y * outward < 0.0 { 1.0 } else { -1.0 }
    }

    /// The point that stands out most, downward and outward, away from any kink.
    fn forefoot(&self) -> usize {
        let chord = self.points[self.points.len() - 1] - self.points[0];
        let outward = Vec3::new(chord.z.abs() * chord.x.signum(), 0.0, -chord.x.abs());
        let kinks: Vec<f64> = (0..self.nodes.len()).filter(|&i| self.is_marked(i)).map(|i| self.arc[i]).collect();
        let clear =
            |&i: &usize| kinks.iter().all(|kink| (kink - self.arc[i]).abs() > STEM_BAR / 2.0 * self.lines.length);
        least((1..self.nodes.len() - 1).filter(clear), |&i| -self.points[i].dot(&outward))
            .unwrap_or(self.nodes.len() / 2)
    }

    /// A real corner near the nose or the forefoot, or else that place itself. It comes before any
    /// knuckle lands on the profile, since a knuckle must end on the chart's forward or aft side.
    fn lower_corner(&self, end: &End, landings: &[(usize, &Trace)]) -> Choice {
        let nose = end.protrusion.and_then(|protrusion| self.nodes.iter().position(|&node| node == protrusion.nose));
        let wanted = nose.unwrap_or_else(|| self.forefoot());
        let landing = (0..self.nodes.len() - 1)
            .find_map(|i| Some((i, landings.iter().find(|landing| landing.0 == self.nodes[i])?.1)));
        let limit = landing.map_or(self.nodes.len() - 1, |landing| landing.0);
        // The panel under the knuckle fans out from the corner, so it must not be a long sliver there.
        let roomy = |i: usize| {
            landing.is_none_or(|(at, trace)| {
                self.arc[at] - self.arc[i] < LONGEST_WEDGE * trace.foot(self.points[i]).distance
            })
        };
        let near = if nose.is_some() { STEM_BAR / 4.0 } else { SHIFT } * self.lines.length;
        let real = |&i: &usize| {
            self.turn(i) > REAL_CORNER * if self.is_marked(i) { 1.0 } else { 2.0 }
                && (self.points[i] - self.points[wanted]).norm() < near
        };
        if let Some(i) = least((1..limit).filter(real).filter(|&i| roomy(i)), |&i| -self.turn(i)) {
            return (self.nodes[i], false);
        }
        let clear_of_landing =
            self.arc.partition_point(|&arc| arc < self.arc[limit] - STEM_BAR * self.lines.length).saturating_sub(1);
        let first = if landing.is_some() { wanted.min(clear_of_landing) } else { wanted };
        (self.nodes[(first..limit).find(|&i| roomy(i)).unwrap_or(limit.saturating_sub(1))], true)
    }
}
