//! The four points of the rim that become the corners of the chart.

use super::End;
use crate::net::Lines;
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

/// One end's lower and upper corner, each with whether the rim is smooth there.
fn choose_pair(lines: &Lines, end: &End) -> [(usize, bool); 2] {
    let rim = &lines.rim;
    let position = |node: usize| rim.position(node);
    let (head, profile) = (end.deck[0], &end.profile);
    let tip = profile[profile.len() - 1];
    let knuckle_ends = lines
        .knuckles
        .iter()
        .filter(|trace| (trace.ends()[1] - trace.ends()[0]).x.abs() > 2.0 * SHIFT * lines.length)
        .flat_map(|trace| trace.ends());
    let landings: Vec<usize> =
        knuckle_ends.filter(|&p| rim.foot(p).distance < lines.reach).map(|p| rim.node_at(p)).collect();
    let after = |nodes: &[usize], distance: f64| {
        let arc = chord_parameters(&nodes.iter().map(|&node| position(node)).collect::<Vec<_>>());
        nodes[arc.partition_point(|&s| s < distance).min(nodes.len() - 1)]
    };
    if (position(tip) - position(head)).norm() > 0.0 {
        return [(tip, false), (head, false)];
    }
    let edges_stem_bar = |node: &usize| {
        *node != head && end.deck.contains(node) && (position(*node) - position(head)).norm() < STEM_BAR * lines.length
    };
    if landings.iter().any(edges_stem_bar) {
        return [(tip, false), (after(&end.deck, SHIFT * lines.length), true)];
    }

    let zone_start = profile
        .iter()
        .position(|&node| (position(node).x - position(tip).x).abs() < FOREFOOT_ZONE * lines.length)
        .unwrap_or(0);
    let zone = &profile[zone_start.min(profile.len().saturating_sub(3))..];
    let first_landing = zone.iter().position(|node| landings.contains(node)).filter(|&i| i + 1 < zone.len());
    let limit = first_landing.unwrap_or(zone.len() - 1);
    let chord = position(tip) - position(zone[0]);
    let outward = Vec3::new(chord.z.abs() * chord.x.signum(), 0.0, -chord.x.abs());
    let standing_out = |i: &usize| -position(zone[*i]).dot(&outward);
    // The convex turn over a short window, so that a corner counts whether or not it is marked.
    let arc = chord_parameters(&zone.iter().map(|&node| position(node)).collect::<Vec<_>>());
    let points: Vec<Vec3> = zone.iter().map(|&node| position(node)).collect();
    let turn = |i: usize| {
        let [before, after] = [-1.0, 1.0]
            .map(|side| (interpolate(&arc, &points, arc[i] + side * CORNER_WINDOW * lines.length) - points[i]) * side);
        angle(before, after) * if before.cross(&after).y * chord.x < 0.0 { 1.0 } else { -1.0 }
    };
    let is_corner = |i: usize| turn(i) > REAL_CORNER * if rim.nodes[zone[i]].knuckle { 1.0 } else { 2.0 };
    let kinks: Vec<f64> = (0..zone.len()).filter(|&i| rim.nodes[zone[i]].knuckle).map(|i| arc[i]).collect();
    let clear_of_kinks = |i: &usize| kinks.iter().all(|kink| (kink - arc[*i]).abs() > STEM_BAR / 2.0 * lines.length);

    let nose = end.protrusion.and_then(|p| zone.iter().position(|&node| node == p.nose));
    let forefoot = least((1..zone.len() - 1).filter(clear_of_kinks), standing_out).unwrap_or(zone.len() / 2);
    let wanted = nose.unwrap_or(forefoot);
    let near_wanted = |i: &usize| {
        (position(zone[*i]) - position(zone[wanted])).norm()
            < if nose.is_some() { STEM_BAR / 4.0 } else { SHIFT } * lines.length
    };
    let lower = match least((0..limit).filter(|&i| is_corner(i)).filter(near_wanted), |&i| -turn(i)) {
        Some(i) => (zone[i], false),
        None if first_landing.is_none_or(|i| {
            wanted < i && (position(zone[i]) - position(zone[wanted])).norm() > STEM_BAR * lines.length
        }) =>
        {
            (zone[wanted], true)
        }
        None => (
            after(&profile[..=zone_start + limit].iter().rev().copied().collect::<Vec<_>>(), SHIFT * lines.length),
            true,
        ),
    };
    [lower, (head, false)]
}
