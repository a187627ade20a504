//! Finds the stretches along which a knuckle is too faint for its two sides to intersect cleanly.

use super::Trace;
use super::features::{Edge, Features};
use loftsman_lines::Kind;
use loftsman_nurbs::polyline::interpolate;
use loftsman_nurbs::{Bounds, Vec3, root_or_nearer_end};

/// A knuckle is faint below this angle, in radians. The angle is measured between short chords, which
/// can add 3°, and at 3° a gap of one tolerance moves an intersection by twenty.
const FAINT: f64 = 0.14;

/// A curve says little about a knuckle that it crosses at less than this sine.
const GRAZING: f64 = 0.25;

/// No stretch, faint or not, is shorter than this share of the hull's length.
const SHORTEST: f64 = 0.02;

/// Two edges leave a vertex the same way if the cosine between them is more than this.
const SAME_WAY: f64 = 0.7;

/// Two knuckles that run together fade out where they are this many tolerances apart.
const CUSP: f64 = 2.0;

impl Features {
    /// Divides the knuckles at the ends of their faint stretches, and marks those as tied.
    pub(super) fn tie_faint_knuckles(&mut self, crossing: &[&Trace], length: f64, reach: f64, tolerance: f64) {
        self.open_cusps(tolerance);
        let first = self.loops.last().map_or(0, |edges| edges.end);
        let mut divided = Vec::new();
        for index in first..self.edges.len() {
            let edge = self.edges[index].clone();
            if edge.tied {
                divided.push(edge);
                continue;
            }
            let tips = [0, 1].map(|end| self.fades_at(index, end));
            let bends = bends(&edge.trace, &self.edges, crossing, reach);
            let stretches = faint_stretches(&edge.trace, tips, bends, SHORTEST * length);
            let mut places: Vec<f64> = [&[0.0], stretches.as_flattened(), &[edge.trace.last_place()]].concat();
            places.dedup();
            let mut start = edge.ends[0];
            for (step, &[from, to]) in places.array_windows().enumerate() {
                let end = if step + 2 == places.len() { edge.ends[1] } else { self.add(edge.trace.point(to)) };
                let trace = edge.trace.part([from, to], [self.vertices[start], self.vertices[end]]);
                divided.push(Edge { trace, ends: [start, end], tied: stretches.contains(&[from, to]), ..edge });
                start = end;
            }
        }
        self.edges.splice(first.., divided);
        self.part_merging_ties(SHORTEST * length);
    }

    /// Ties the whole of an edge unless that would merge two ties, and says whether that changed it.
    pub(crate) fn tie(&mut self, index: usize) -> bool {
        let can = !self.edges[index].tied && (0..2).all(|end| self.merging_tie(index, end).is_none());
        self.edges[index].tied |= can;
        can
    }

    /// The first other tied edge that leaves one end of an edge the same way.
    fn merging_tie(&self, index: usize, end: usize) -> Option<usize> {
        let edge = &self.edges[index];
        let merges = |&(other, other_end): &(usize, usize)| {
            other != index
                && self.edges[other].tied
                && self.edges[other].leaving(other_end).dot(&edge.leaving(end)) > SAME_WAY
        };
        self.around(edge.ends[end]).find(merges).map(|(other, _)| other)
    }

    /// Whether a knuckle has no angle left at an end. That is so in the open, and on an edge that has no
    /// corner there: its two sides then have the same two tangents.
    fn fades_at(&self, index: usize, end: usize) -> bool {
        let (edge, along) = (&self.edges[index], self.edges[index].leaving(end));
        let across = |(other, end): (usize, usize)| {
            let away = self.edges[other].leaving(end);
            (away - along * away.dot(&along)).try_normalize(GRAZING)
        };
        match self.around(edge.ends[end]).filter(|&side| side != (index, end)).map(across).collect::<Vec<_>>()[..] {
            [] => true,
            [Some(a), Some(b)] => (a + b).norm() < FAINT / 4.0,
            _ => false,
        }
    }

    /// Two parameter lines cannot merge. Of two tied knuckles that would, the later one fades out
    /// while they are still apart, which costs little since it is faint.
    fn part_merging_ties(&mut self, apart: f64) {
        for index in 0..self.edges.len() {
            for end in 0..2 {
                let edge = &self.edges[index];
                let Some(other) =
                    self.merging_tie(index, end).filter(|&other| other < index && edge.tied && !edge.is_fillet)
                else {
                    continue;
                };
                let widest = edge
                    .trace
                    .positions()
                    .map(|point| self.edges[other].trace.nearest(point).distance)
                    .fold(0.0, f64::max);
                self.shorten((index, end), &self.edges[other].trace.clone(), (apart / 6.0).min(widest / 3.0));
            }
        }
    }

    /// Two knuckles that run together to a point in the open, as those of a spray rail do, fade out
    /// just before it. The surface around such a point cannot be smooth and have a step too.
    fn open_cusps(&mut self, tolerance: f64) {
        for vertex in 0..self.vertices.len() {
            let &[a, b] = &self.around(vertex).collect::<Vec<_>>()[..] else { continue };
            let [first, second] = [a, b].map(|(edge, _)| self.edges[edge].clone());
            if first.is_knuckle() && first.leaving(a.1).dot(&second.leaving(b.1)) > SAME_WAY {
                self.shorten(a, &second.trace, CUSP * tolerance);
                self.shorten(b, &first.trace, CUSP * tolerance);
            }
        }
    }

    /// Lets an edge end in the open where it is still `apart` from another.
    fn shorten(&mut self, (index, end): (usize, usize), other: &Trace, apart: f64) {
        let trace = &self.edges[index].trace;
        let width = |place: f64| other.nearest(trace.point(place)).distance - apart;
        let mut wide = (1..trace.nodes.len() - 1).map(|node| node as f64).filter(|&place| width(place) >= 0.0);
        let Some(place) = (if end == 0 { wide.next() } else { wide.next_back() }) else { return };
        let (mut places, mut ends) = ([0.0, trace.last_place()], trace.ends());
        places[end] = root_or_nearer_end(width, [places[end], place], apart / 100.0);
        ends[end] = trace.point(places[end]);
        let (mut cut_off, mut tail_ends) = ([0.0, trace.last_place()], trace.ends());
        (cut_off[1 - end], tail_ends[1 - end]) = (places[end], ends[end]);
        self.tails.push(Trace { kind: Kind::Diagonal, ..trace.part(cut_off, tail_ends) });
        self.edges[index].trace = trace.part(places, ends);
        self.edges[index].ends[end] = self.add(ends[end]);
    }
}

/// Each crossing curve's place on the knuckle, and its change of direction there. That points to the
/// knuckle's hollow side, and its length is about the knuckle's angle.
fn bends(knuckle: &Trace, edges: &[Edge], crossing: &[&Trace], reach: f64) -> Vec<(f64, Vec3)> {
    let around = Bounds::around(knuckle.positions());
    let mut bends = Vec::new();
    for [before, corner, after] in crossing.iter().flat_map(|trace| trace.nodes.array_windows()) {
        let point = corner.position;
        if !corner.knuckle || around.distance_squared(point) > reach * reach {
            continue;
        }
        // Close to a merge, a curve has one corner for both knuckles, which says nothing about either.
        let is_near = |trace: &Trace| trace.nearest(point).distance < reach;
        if is_near(knuckle) && edges.iter().filter(|edge| is_near(&edge.trace)).count() == 1 {
            let place = knuckle.place_of(point);
            let along = knuckle.tangent(place);
            let across = |node: &super::Node| {
                let away = (node.position - point).normalize();
                (away - along * away.dot(&along)).try_normalize(GRAZING)
            };
            bends.extend(across(before).zip(across(after)).map(|(a, b)| (place, a + b)));
        }
    }
    bends.sort_by(|a, b| a.0.total_cmp(&b.0));
    bends
}

/// The ranges of places in which a knuckle is faint, turns from convex to hollow, or nears an end at which it fades.
fn faint_stretches(knuckle: &Trace, tips: [bool; 2], bends: Vec<(f64, Vec3)>, shortest: f64) -> Vec<[f64; 2]> {
    let girths = knuckle.girths();
    let places: Vec<f64> = (0..girths.len()).map(|node| node as f64).collect();
    let whole = girths[girths.len() - 1];
    let bends: Vec<(f64, Vec3)> =
        bends.into_iter().map(|(at, bend)| (interpolate(&places, &girths, at), bend)).collect();
    let mut faint: Vec<[f64; 2]> = Vec::new();
    faint.extend(tips[0].then_some([0.0, shortest]));
    faint.extend(tips[1].then_some([whole - shortest, whole]));
    for (index, &(girth, bend)) in bends.iter().enumerate() {
        let (before, after) = (index.checked_sub(1).map(|before| bends[before]), bends.get(index + 1));
        let to = after.map_or(whole, |after| after.0);
        if bend.norm() < FAINT {
            // Where a tie ends, the two sides must have parted clearly.
            faint.push([before.map_or(0.0, |before| before.0) - shortest, to + shortest]);
        } else if after.is_some_and(|after| after.1.dot(&bend) < 0.0) {
            faint.push([girth, to]);
        }
    }
    faint.sort_by(|a, b| a[0].total_cmp(&b[0]));
    faint.dedup_by(|later, first| {
        let joins = later[0] < first[1] + shortest;
        first[1] = if joins { first[1].max(later[1]) } else { first[1] };
        joins
    });
    let place = |girth: f64| match girth {
        girth if girth < 0.99 * shortest => 0.0,
        girth if girth > whole - 0.99 * shortest => knuckle.last_place(),
        girth => interpolate(&girths, &places, girth).round(),
    };
    let mut stretches: Vec<[f64; 2]> = faint.into_iter().map(|range| range.map(place)).collect();
    stretches.retain(|[from, to]| from < to);
    if stretches.is_empty() && tips.contains(&true) { vec![[0.0, knuckle.last_place()]] } else { stretches }
}
