//! The curves as strands of vertices, which they share where they cross.

use crate::net::{Lines, Trace};
use loftsman_lines::Kind;
use loftsman_nurbs::polyline::{angle, least_by, nearest_on_segment};
use loftsman_nurbs::{Bounds, Vec3, range};
use rayon::prelude::*;

/// A strand keeps a vertex after turning this much, in radians. More would cut across tight bends.
const TURN: f64 = 0.25;

/// The longest step between vertices, as a share of the hull's length, along and across the ship.
const STEP: [f64; 2] = [0.04, 0.008];

/// Filling a cell takes the cube of its vertex count, so a wavy curve is thinned to this many.
const MOST_VERTICES: f64 = 50.0;

/// A piece bulges if it leaves its chord by this share of the chord, and of the hull's length.
const BULGE: [f64; 2] = [0.4, 1.5e-3];

/// One curve, with the vertices on it in order, each at its place.
pub(crate) struct Strand<'a> {
    pub trace: &'a Trace,
    pub stops: Vec<(f64, usize)>,
    /// The ranges of places that belong in the mesh.
    pub wanted: Vec<[f64; 2]>,
    /// The places at which it crosses a knuckle, in order.
    pub knuckles: Vec<f64>,
}

impl<'a> Strand<'a> {
    fn new(trace: &'a Trace, stops: Vec<(f64, usize)>) -> Self {
        Self { trace, stops, wanted: vec![[0.0, trace.last_place()]], knuckles: Vec::new() }
    }

    pub(super) fn wants(&self, place: f64) -> bool {
        self.wanted.iter().any(|&[from, to]| from <= place && place <= to)
    }
}

/// The coordinate that is constant along a plane cut, and its value.
pub(super) fn plane_of(trace: &Trace, reach: f64) -> Option<(usize, f64)> {
    let axis = [Kind::Station, Kind::Buttock, Kind::Waterline].iter().position(|&kind| kind == trace.kind)?;
    let [low, high] = range(trace.given().map(|point| point[axis]));
    (high - low < reach).then_some((axis, (low + high) / 2.0))
}

/// A place at which one strand meets another.
struct Junction {
    strands: [usize; 2],
    places: [f64; 2],
}

/// The vertices, starting with those of the features, and the strands, starting with their edges.
pub(super) fn weave(lines: &Lines) -> (Vec<Vec3>, Vec<Strand<'_>>) {
    let (edges, reach) = (&lines.features.edges, lines.reach);
    let mut points = lines.features.vertices.clone();
    let mut strands: Vec<Strand> = edges
        .iter()
        .map(|edge| Strand::new(&edge.trace, vec![(0.0, edge.ends[0]), (edge.trace.last_place(), edge.ends[1])]))
        .chain(lines.curves.iter().map(|trace| Strand::new(trace, Vec::new())))
        .collect();
    let planes: Vec<Option<(usize, f64)>> = strands.iter().map(|strand| plane_of(strand.trace, reach)).collect();
    let boxes: Vec<Bounds> = strands.iter().map(|strand| Bounds::around(strand.trace.positions())).collect();
    let found = |index: usize| {
        let mut junctions = if index < edges.len() { Vec::new() } else { ends_on_features(&strands, index, lines) };
        if index < edges.len() && !edges[index].is_knuckle() {
            return junctions;
        }
        junctions.extend(crossings(&strands, index, &planes, &boxes, reach));
        junctions
    };
    let junctions: Vec<Junction> = (0..strands.len()).into_par_iter().flat_map_iter(found).collect();
    choose_pieces(&mut strands, &junctions, lines);
    for Junction { strands: pair, places } in junctions {
        if !(0..2).all(|which| strands[pair[which]].wants(places[which])) {
            continue;
        }
        let position = strands[pair[0]].trace.point(places[0]);
        // Junctions that all but coincide would be found in any order along the curves through them.
        let near = |which: usize| {
            let (strand, place) = (&strands[pair[which]], places[which]);
            let is_near = |stop: &&(f64, usize)| {
                (stop.0 - place).abs() < 2.0
                    && (strand.trace.point(stop.0) - strand.trace.point(place)).norm() < reach / 8.0
            };
            strand.stops.iter().find(is_near).map(|stop| stop.1)
        };
        // A later strand joins an earlier one's vertex. Two knuckles never share one that way.
        let shared = near(0).or(near(1).filter(|_| pair[0] >= edges.len()));
        let vertex = shared.unwrap_or_else(|| {
            points.push(position);
            points.len() - 1
        });
        for which in 0..2 {
            let stops = &mut strands[pair[which]].stops;
            if !stops.iter().any(|stop| stop.1 == vertex && (stop.0 - places[which]).abs() < 2.0) {
                stops.push((places[which], vertex));
            }
        }
    }
    for strand in &mut strands {
        add_inner_vertices(strand, &mut points, lines);
    }
    (points, strands)
}

/// Leaves of the waterlines and buttocks only the pieces that bulge out from between the stations.
/// The others would cut the cells across the lengthwise bends, which the triangles should follow.
fn choose_pieces(strands: &mut [Strand], junctions: &[Junction], lines: &Lines) {
    let edges = &lines.features.edges;
    let mut stops: Vec<Vec<f64>> = vec![Vec::new(); strands.len()];
    for &Junction { strands: [first, second], places } in junctions {
        let trace = strands[first].trace;
        if first < edges.len() || (trace.kind == Kind::Station && !is_closed(trace, lines)) {
            stops[second].push(places[1]);
        }
        if trace.kind == Kind::Knuckle {
            strands[second].knuckles.push(places[1]);
        }
    }
    for (strand, mut stops) in strands.iter_mut().zip(stops).skip(edges.len()) {
        strand.knuckles.sort_by(f64::total_cmp);
        stops.sort_by(f64::total_cmp);
        let trace = strand.trace;
        let bulges = |&[from, to]: &[f64; 2]| {
            let [start, end] = [from, to].map(|place| trace.point(place));
            let sags = (from as usize + 1..to.ceil() as usize)
                .map(|node| nearest_on_segment(start, end, trace.nodes[node].position).distance);
            sags.fold(0.0, f64::max) > (BULGE[0] * (end - start).norm()).max(BULGE[1] * lines.length)
        };
        if trace.kind != Kind::Station {
            strand.wanted = stops.array_windows().copied().filter(bulges).collect();
        }
    }
}

/// Where a curve's two ends lie on the rim or, failing that, on a knuckle.
fn ends_on_features(strands: &[Strand], index: usize, lines: &Lines) -> Vec<Junction> {
    let (trace, edges) = (strands[index].trace, &lines.features.edges);
    let on_feature = |place: f64| {
        let near = (0..edges.len()).map(|edge| (edge, edges[edge].trace.nearest(trace.point(place))));
        let near: Vec<_> = near.filter(|(_, near)| near.distance < 4.0 * lines.reach).collect();
        let on_rim = near.iter().filter(|(edge, _)| !edges[*edge].is_knuckle());
        let (edge, near) = least_by(on_rim, |near| near.1.distance).or(least_by(&near, |near| near.1.distance))?;
        Some(Junction { strands: [*edge, index], places: [near.segment as f64 + near.fraction, place] })
    };
    [0.0, trace.last_place()].into_iter().filter_map(on_feature).collect()
}

/// Where a strand passes through the planes of later ones. Of the curves in one plane it meets the
/// nearest, which tells the two sides of a thin fin apart.
fn crossings(
    strands: &[Strand],
    index: usize,
    planes: &[Option<(usize, f64)>],
    boxes: &[Bounds],
    reach: f64,
) -> Vec<Junction> {
    let trace = strands[index].trace;
    let later = (index + 1..strands.len()).filter(|&other| strands[other].trace.kind != trace.kind);
    let mut cuts: Vec<(usize, f64, usize)> =
        later.filter_map(|other| planes[other].map(|(axis, level)| (axis, level, other))).collect();
    cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut junctions = Vec::new();
    for in_plane in cuts.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 < reach / 100.0) {
        let (axis, level, _) = in_plane[0];
        // An end that only touches the plane meets the curve in it too.
        let height = |node: usize| {
            let height = trace.nodes[node].position[axis] - level;
            if (node == 0 || node + 1 == trace.nodes.len()) && height.abs() < reach / 8.0 { 0.0 } else { height }
        };
        for node in 0..trace.nodes.len() - 1 {
            let (before, after) = (height(node), height(node + 1));
            if before * after > 0.0 || before == after {
                continue;
            }
            let place = node as f64 + before / (before - after);
            let point = trace.point(place);
            let ([a, b], _) = trace.step_at(place);
            let within = 4.0 * reach + 4.0 * a.doubt.max(b.doubt);
            let candidates =
                in_plane.iter().map(|cut| cut.2).filter(|&i| boxes[i].distance_squared(point) < within * within);
            let near = least_by(candidates.map(|i| (i, strands[i].trace.nearest(point))), |near| near.1.distance);
            if let Some((other, near)) = near.filter(|(_, near)| near.distance < within) {
                junctions
                    .push(Junction { strands: [index, other], places: [place, near.segment as f64 + near.fraction] });
            }
        }
    }
    junctions
}

/// Adds the vertices that describe a strand well enough between its junctions, and puts all in order.
fn add_inner_vertices(strand: &mut Strand, points: &mut Vec<Vec3>, lines: &Lines) {
    let trace = strand.trace;
    strand.stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    strand.stops.dedup_by(|later, first| later.1 == first.1 && later.0 - first.0 < 4.0);
    let chord = |node: usize| trace.nodes[node + 1].position - trace.nodes[node].position;
    let demand = |node: usize| {
        let along = chord(node - 1) / lines.length;
        (along.x / STEP[0]).hypot(along.yz().norm() / STEP[1]) + angle(chord(node - 1), chord(node)) / TURN
    };
    let mut spans: Vec<[f64; 2]> = strand.stops.windows(2).map(|pair| [pair[0].0, pair[1].0]).collect();
    let wraps =
        strand.stops.first().zip(strand.stops.last()).filter(|(first, last)| first.1 != last.1 || first.0 == last.0);
    let wraps = wraps.filter(|_| is_closed(trace, lines)).map(|(first, last)| (*first, *last));
    if let Some((first, last)) = wraps {
        spans.extend([[last.0, trace.last_place()], [0.0, first.0]]);
    }
    spans.retain(|[from, to]| strand.wants((from + to) / 2.0));
    for [from, to] in spans {
        let inner = (from + 1.3) as usize..(to + 0.7) as usize;
        let total: f64 = inner.clone().map(demand).sum();
        let count = total.floor().min(MOST_VERTICES);
        let (mut gathered, mut due) = (0.0, 1.0);
        for node in inner {
            gathered += demand(node) * (count + 1.0) / total;
            if due <= count && gathered >= due - 1e-9 {
                points.push(trace.nodes[node].position);
                strand.stops.push((node as f64, points.len() - 1));
                due = gathered.floor() + 1.0;
            }
        }
    }
    strand.stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((first, _)) = wraps {
        // A closed curve is followed once round from its first junction.
        let start = strand.stops.iter().position(|stop| *stop == first).unwrap_or(0);
        strand.stops.rotate_left(start);
        strand.stops.push(first);
    }
}

fn is_closed(trace: &Trace, lines: &Lines) -> bool {
    let [start, end] = trace.ends();
    (start - end).norm() < lines.reach / 8.0 && trace.nodes.len() > 4
}
