//! The stretches of waterline that the mesh needs because stations alone would cut them off, as
//! they do at a blunt nose.

use crate::net::{Lines, Node};
use crate::polyline::{foot, least};
use loftsman_lines::Kind;

/// A stretch is needed if it stands off its chord by this share of the hull's length.
const LEAST_BULGE: f64 = 3e-4;

/// A station that rises by less than this slope is part of the bottom.
const LEAST_RISE: f64 = 0.3;

/// A node of the rim, or of a station.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Junction {
    Rim(usize),
    Station(usize, usize),
}

/// Part of a waterline between two junctions.
pub(super) struct Bulge<'a> {
    pub nodes: &'a [Node],
    pub ends: [Junction; 2],
}

pub(super) fn find(lines: &Lines) -> Vec<Bulge<'_>> {
    let planes: Vec<f64> = lines.stations.iter().map(|station| station.trace.ends()[0].x).collect();
    let mut bulges = Vec::new();
    for trace in lines.others.iter().filter(|trace| !lines.cautious && trace.kind == Kind::Waterline) {
        let nodes = &trace.nodes;
        let on_rim = |node: usize| {
            (lines.rim.foot(nodes[node].position).distance < lines.reach)
                .then(|| (node, Junction::Rim(lines.rim.node_at(nodes[node].position))))
        };
        let mut junctions: Vec<(usize, Junction)> = on_rim(0).into_iter().collect();
        for (segment, pair) in nodes.windows(2).enumerate() {
            let (a, b) = (pair[0].position, pair[1].position);
            let passed = (0..planes.len()).filter(|&station| (a.x < planes[station]) != (b.x < planes[station]));
            let meeting = |station: usize| {
                let share = (planes[station] - a.x) / (b.x - a.x);
                (station, segment + usize::from(share > 0.5), lines.stations[station].trace.foot(a.lerp(&b, share)))
            };
            if let Some((station, node, near)) = least(passed.map(meeting), |meeting| meeting.2.distance)
                .filter(|meeting| meeting.2.distance < 4.0 * lines.reach)
            {
                junctions.push((node, Junction::Station(station, near.nearest_index())));
            }
        }
        junctions.extend(on_rim(nodes.len() - 1));
        for pair in junctions.windows(2) {
            let (stretch, ends) = (&nodes[pair[0].0..=pair[1].0], [pair[0].1, pair[1].1]);
            let chord = [stretch[0].position, stretch[stretch.len() - 1].position];
            let sharp = |node: &Node| {
                node.knuckle
                    || lines
                        .knuckles
                        .iter()
                        .any(|knuckle| knuckle.foot(node.position).distance < (chord[1] - chord[0]).norm() / 4.0)
            };
            let one_station = matches!(ends, [Junction::Station(a, _), Junction::Station(b, _)] if a == b);
            let bulging = stretch.iter().any(|node| foot(chord, node.position).distance > LEAST_BULGE * lines.length);
            // On a flat bottom a waterline curves within the surface, and stations cut nothing off.
            let on_bottom = |junction: &Junction| match *junction {
                Junction::Rim(_) => false,
                Junction::Station(station, node) => {
                    let nodes = &lines.stations[station].trace.nodes;
                    let along =
                        nodes[(node + 1).min(nodes.len() - 1)].position - nodes[node.saturating_sub(1)].position;
                    along.z.abs() < LEAST_RISE * along.y.abs()
                }
            };
            let bulging = bulging && !ends.iter().any(on_bottom);
            // Knuckles are pinned only on the stations, so nothing else may cross them.
            if bulging
                && !one_station
                && ends[0] != ends[1]
                && !stretch.iter().any(sharp)
                && lines.rim.foot(stretch[stretch.len() / 2].position).distance > lines.reach
            {
                bulges.push(Bulge { nodes: stretch, ends });
            }
        }
    }
    bulges
}
