//! Lengthwise knuckles as lines of constant v.

use super::mesh::Mesh;
use super::{Corners, on_knot, squeezed};
use crate::net::{Lines, Trace};
use crate::polyline::{interpolate, least};
use loftsman_nurbs::{Vec2, chord_parameters};

/// A knuckle's level may move by this share of the room beside it, to fall on a knot that halving
/// would give anyway.
const LEVEL_PLAY: f64 = 0.3;

/// A knuckle that runs out into the keel or the deck is let go where the room beside it has shrunk to
/// this share of what it mostly is. Following it further would crowd the chart into a fold. The
/// second value here and below is the cautious one.
const LEAST_ROOM: [f64; 2] = [0.2, 0.4];

/// So is one that ends in the open, where it has drifted this far in v, as on the side of a bulb.
const MOST_DRIFT: [f64; 2] = [0.5, 0.2];

/// A knuckle that lies on a line of constant v.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub knuckle: usize,
    pub v: f64,
    /// Its nodes that lie on the line, by index, and their u.
    pub nodes: Vec<(usize, f64)>,
    /// Where it crosses stations, as the station's and the node's index.
    pub crossings: Vec<[usize; 2]>,
    /// The rim node at each end that reaches the aft or the forward edge.
    pub on_rim: [Option<usize>; 2],
    /// Whether each end was let go before its last station.
    let_go: [bool; 2],
}

pub(super) fn find(lines: &Lines, corners: &Corners, mesh: &Mesh, v: &[f64]) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    let [least_room, most_drift] = [LEAST_ROOM, MOST_DRIFT].map(|limits| limits[usize::from(lines.cautious)]);
    let mut means = Vec::new();
    let mut taken = std::collections::HashSet::new();
    for (knuckle, trace) in lines.knuckles.iter().enumerate() {
        let crossing = |(index, station): (usize, &crate::net::Station)| {
            let inner = (1..station.trace.nodes.len() - 1)
                .filter(|&node| station.trace.nodes[node].knuckle && !taken.contains(&[index, node]));
            let (node, distance) =
                least(inner.map(|node| (node, trace.foot(station.trace.nodes[node].position).distance)), |found| {
                    found.1
                })?;
            (distance < 4.0 * lines.reach).then_some([index, node])
        };
        let mut crossings: Vec<[usize; 2]> = lines.stations.iter().enumerate().filter_map(crossing).collect();
        if crossings.len() < 2 {
            continue;
        }
        taken.extend(crossings.iter().copied());
        let on_side = |end: usize| {
            let node = lines.rim.node_at(trace.ends()[end]);
            let reaches = (lines.rim.position(node) - trace.ends()[end]).norm() < 4.0 * lines.reach;
            let free = levels.iter().all(|other| other.on_rim[end] != Some(node));
            (reaches && corners.within([3, 1][end], node) && free).then_some(node)
        };
        let on_rim = [0, 1].map(on_side);
        let v_at = |station: usize, node: usize| mesh.station_vertex[station][node].map_or(0.0, |vertex| v[vertex]);
        let room = |&[station, node]: &[usize; 2]| {
            let top = mesh.station_vertex[station].len() - 1;
            (v_at(station, node) - v_at(station, 0)).min(v_at(station, top) - v_at(station, node))
        };
        let median = |mut values: Vec<f64>| *values.select_nth_unstable_by(crossings.len() / 2, f64::total_cmp).1;
        let usual_room = median(crossings.iter().map(room).collect());
        let usual_v = median(crossings.iter().map(|&[station, node]| v_at(station, node)).collect());
        let strays = |last: &mut [usize; 2]| {
            room(last) < least_room * usual_room || (v_at(last[0], last[1]) - usual_v).abs() > most_drift
        };
        let let_go = [1, 0].map(|end| {
            let count = crossings.len();
            while on_rim[end].is_none() && crossings.len() > 2 && crossings.pop_if(strays).is_some() {}
            crossings.reverse();
            crossings.len() < count
        });
        let mean = crossings.iter().map(|&[station, node]| v_at(station, node)).sum::<f64>() / crossings.len() as f64;
        means.push(mean.clamp(1e-4, 1.0 - 1e-4));
        levels.push(Level { knuckle, v: mean, nodes: Vec::new(), crossings, on_rim, let_go: [let_go[1], let_go[0]] });
    }
    for (index, mean) in means.iter().enumerate() {
        let alongside = |other: &usize| {
            *other != index
                && levels[*other].crossings.iter().any(|a| levels[index].crossings.iter().any(|b| a[0] == b[0]))
        };
        let room = (0..levels.len())
            .filter(alongside)
            .map(|other| (means[other] - mean).abs())
            .fold(mean.min(1.0 - mean), f64::min);
        levels[index].v = on_knot(*mean, LEVEL_PLAY * room.min(0.125));
    }
    levels
}

/// Gives a u to each of a knuckle's nodes. A knuckle that runs out into the keel or the deck cannot
/// keep its level, so it is followed only to its last station.
pub(super) fn place_nodes(level: &mut Level, lines: &Lines, stations: &[Vec<Vec2>]) {
    let trace: &Trace = &lines.knuckles[level.knuckle];
    let arc = chord_parameters(&trace.positions().map(squeezed).collect::<Vec<_>>());
    let stop = |&[station, node]: &[usize; 2]| {
        let near = trace.foot(lines.stations[station].trace.nodes[node].position);
        (arc[near.segment] + near.share * (arc[near.segment + 1] - arc[near.segment]), stations[station][node].x)
    };
    let mut stops: Vec<(f64, f64)> = level.crossings.iter().map(stop).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let last = stops.len() - 1;
    let end_stop = |end: usize| {
        let (at, [near, next]) =
            if end == 0 { (0.0, [stops[0], stops[1]]) } else { (arc[arc.len() - 1], [stops[last], stops[last - 1]]) };
        let in_the_open = !level.let_go[end] && lines.rim.foot(trace.ends()[end]).distance > lines.reach / 4.0;
        match level.on_rim[end] {
            Some(_) => (at, end as f64),
            None if in_the_open && next.0 != near.0 => {
                (at, (near.1 + (at - near.0) * (next.1 - near.1) / (next.0 - near.0)).clamp(0.0, 1.0))
            }
            None => near,
        }
    };
    let (keys, values): (Vec<f64>, Vec<f64>) =
        [end_stop(0)].into_iter().chain(stops.iter().copied()).chain([end_stop(1)]).unzip();
    let followed = |&(_, &at): &(usize, &f64)| keys[0] - lines.reach <= at && at <= keys[keys.len() - 1] + lines.reach;
    level.nodes =
        arc.iter().enumerate().filter(followed).map(|(node, &at)| (node, interpolate(&keys, &values, at))).collect();
}
