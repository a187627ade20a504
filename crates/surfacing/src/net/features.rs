//! The rim and the knuckles as a graph: edges between the vertices at which they meet, end or turn.

use super::{Rim, Trace};
use loftsman_lines::Kind;
use loftsman_nurbs::polyline::{angle, least_by, length};
use loftsman_nurbs::{Bounds, Vec3};

/// Knuckles that come together at less than this angle, in radians, merge instead of crossing.
const CROSSING: f64 = 0.2;

/// A plane holds an edge whose given points lie within this share of the tolerance of it.
const IN_PLANE: f64 = 0.2;

/// A plane that holds the y axis, or is square to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    pub normal: Vec3,
    pub level: f64,
}

impl Plane {
    pub fn height(&self, point: Vec3) -> f64 {
        self.normal.dot(&point) - self.level
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub trace: Trace,
    /// The vertices at its start and end.
    pub ends: [usize; 2],
    /// The plane that a free edge lies in: the centreplane, a level deck, a flat transom.
    pub plane: Option<Plane>,
    /// Whether it is a knuckle that is too faint to be found as the intersection of its two sides.
    /// Such a knuckle is laid along a parameter line, where the two sides can be tied together.
    pub tied: bool,
    /// Whether it is a corner that is to be rounded. That lies along a parameter line too, but borders nothing.
    pub is_fillet: bool,
}

impl Edge {
    pub fn is_knuckle(&self) -> bool {
        self.trace.kind == Kind::Knuckle
    }

    /// The direction in which it leaves one of its ends.
    pub fn leaving(&self, end: usize) -> Vec3 {
        if end == 0 { self.trace.tangent(0.0) } else { -self.trace.tangent(self.trace.last_place()) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Features {
    pub vertices: Vec<Vec3>,
    /// Those of the rim come first, loop after loop.
    pub edges: Vec<Edge>,
    /// The edges of each loop of the rim.
    pub loops: Vec<std::ops::Range<usize>>,
    /// The ends that were cut off knuckles to let them fade out. The hull still passes through them.
    pub tails: Vec<Trace>,
}

/// A curve with the vertices that lie on it, each at its place.
struct Marked {
    trace: Trace,
    stops: Vec<(f64, usize)>,
}

impl Features {
    pub(super) fn new(rim: &Rim, knuckles: Vec<Trace>, reach: f64, tolerance: f64) -> Self {
        let mut features = Self { vertices: Vec::new(), edges: Vec::new(), loops: Vec::new(), tails: Vec::new() };
        let mut curves: Vec<Marked> = Vec::new();
        for range in &rim.loops {
            let first = features.vertices.len();
            features.vertices.extend(rim.traces[range.clone()].iter().map(|trace| trace.ends()[0]));
            for (index, trace) in rim.traces[range.clone()].iter().enumerate() {
                let mut stops = vec![(0.0, first + index), (trace.last_place(), first + (index + 1) % range.len())];
                stops.extend(corners(trace).map(|place| (place, features.add(trace.point(place)))));
                curves.push(Marked { trace: trace.clone(), stops });
            }
        }
        for mut knuckle in knuckles {
            curves.iter().for_each(|earlier| knuckle.follow(&earlier.trace));
            let parts = apart_from(&knuckle, &curves, tolerance.min(reach), reach);
            curves.extend(parts.into_iter().map(|trace| Marked { trace, stops: Vec::new() }));
        }
        for index in rim.traces.len()..curves.len() {
            let trace = curves[index].trace.clone();
            for place in [0.0, trace.last_place()].into_iter().chain(corners(&trace)) {
                let vertex = features.attach(trace.point(place), index, &mut curves, reach);
                curves[index].stops.push((place, vertex));
            }
        }
        for index in rim.traces.len()..curves.len() {
            (index + 1..curves.len()).for_each(|other| features.cross([index, other], &mut curves, reach));
        }
        for range in &rim.loops {
            let first = features.edges.len();
            curves[range.clone()].iter_mut().for_each(|curve| features.add_edges(curve, tolerance));
            features.loops.push(first..features.edges.len());
        }
        curves[rim.traces.len()..].iter_mut().for_each(|curve| features.add_edges(curve, tolerance));
        features
    }

    pub(super) fn add(&mut self, position: Vec3) -> usize {
        self.vertices.push(position);
        self.vertices.len() - 1
    }

    /// The edges that end at a vertex, but for fillets, each with the end that does.
    pub fn around(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let ends = (0..self.edges.len()).flat_map(|edge| [(edge, 0), (edge, 1)]);
        ends.filter(move |&(edge, end)| self.edges[edge].ends[end] == vertex && !self.edges[edge].is_fillet)
    }

    /// Where the profile or a knuckle turns a corner and nothing else meets it: that corner's normal.
    pub fn corner_plane(&self, vertex: usize) -> Option<Vec3> {
        let &[a, b] = &self.around(vertex).collect::<Vec<_>>()[..] else { return None };
        let [first, second] = [a, b].map(|(edge, _)| &self.edges[edge]);
        match [first, second].map(|edge| (edge.trace.kind, edge.tied)) {
            [(Kind::Profile, _), (Kind::Profile, _)] => Some(Vec3::y()),
            [(Kind::Knuckle, false), (Kind::Knuckle, false)] => {
                first.leaving(a.1).cross(&second.leaving(b.1)).try_normalize(CROSSING)
            }
            _ => None,
        }
    }

    /// The vertices that are such corners.
    pub fn corners(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.vertices.len()).filter(|&vertex| self.corner_plane(vertex).is_some())
    }

    /// Adds nodes ever closer to each such corner. A smooth surface can only round it, and would swing
    /// out beside it where no node holds it.
    pub(super) fn crowd_corners(&mut self, shortest: f64) {
        for (edge, end) in self.corners().flat_map(|vertex| self.around(vertex)).collect::<Vec<_>>() {
            self.edges[edge].trace.crowd_toward(end, shortest);
        }
    }

    /// The length of the shortest edge that ends at a vertex.
    pub fn shortest_edge(&self, vertex: usize) -> f64 {
        self.around(vertex).map(|(edge, _)| length(self.edges[edge].trace.positions())).fold(f64::INFINITY, f64::min)
    }

    /// Whether a knuckle ends in the open there.
    pub fn is_tip(&self, vertex: usize) -> bool {
        self.around(vertex).count() == 1
    }

    /// The vertex for an end or a corner of the knuckle `own`: one that is there already, or a new
    /// one, which divides any curve that it lies on.
    fn attach(&mut self, point: Vec3, own: usize, curves: &mut [Marked], reach: f64) -> usize {
        if curves[own].trace.nodes.iter().any(|node| node.position == point && node.doubt > reach) {
            return self.add(point);
        }
        let others = (0..curves.len()).filter(|&index| index != own);
        let on_curve =
            least_by(others.map(|index| (index, curves[index].trace.nearest(point))), |near| near.1.distance)
                .filter(|(_, near)| near.distance < reach);
        let vertex = least_by(0..self.vertices.len(), |&vertex| (self.vertices[vertex] - point).norm());
        // A narrow panel's two corners can lie closer together than the reach.
        let within = on_curve.map_or(reach, |(_, near)| (3.0 * near.distance).clamp(reach / 4.0, reach));
        if let Some(vertex) = vertex.filter(|&vertex| (self.vertices[vertex] - point).norm() < within) {
            return vertex;
        }
        let Some((index, near)) = on_curve else { return self.add(point) };
        let curve = &mut curves[index];
        let is_at_its_end = curve.trace.ends().iter().any(|end| (end - point).norm() < within);
        if curve.trace.kind == Kind::Knuckle && is_at_its_end {
            return self.add(point);
        }
        // The knuckle's own point is a given one, and the nearest point of a chord is not.
        let on_profile = curve.trace.kind == Kind::Profile;
        let position = if near.distance < reach / 4.0 { point } else { near.point };
        let vertex = self.add(Vec3::new(position.x, if on_profile { 0.0 } else { position.y }, position.z));
        curve.stops.push((near.segment as f64 + near.fraction, vertex));
        vertex
    }

    /// Adds a vertex wherever two knuckles cross.
    fn cross(&mut self, pair: [usize; 2], curves: &mut [Marked], reach: f64) {
        let [a, b] = pair.map(|index| &curves[index].trace);
        let around = Bounds::around(b.positions()).grown(reach);
        let mut found = Vec::new();
        for (index, step) in a.nodes.windows(2).enumerate() {
            let [start, end] = [step[0].position, step[1].position];
            if !around.meets(&Bounds::around([start, end])) {
                continue;
            }
            let [before, after] = [start, end].map(|point| point - b.nearest(point).point);
            let place = index as f64 + before.norm() / (before.norm() + after.norm());
            if before.dot(&after) <= 0.0 && b.nearest(a.point(place)).distance < reach / 4.0 {
                let other = b.place_of(a.point(place));
                if angle(a.tangent(place), b.tangent(other)).sin() > CROSSING {
                    found.push((a.point(place), [place, other]));
                }
            }
        }
        for (point, places) in found {
            if self.vertices.iter().all(|vertex| (vertex - point).norm() > 4.0 * reach) {
                let vertex = self.add(point);
                (0..2).for_each(|which| curves[pair[which]].stops.push((places[which], vertex)));
            }
        }
    }

    fn add_edges(&mut self, curve: &mut Marked, tolerance: f64) {
        curve.stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &[(from, start), (to, end)] in curve.stops.array_windows() {
            let trace = curve.trace.part([from, to], [self.vertices[start], self.vertices[end]]);
            if start != end || trace.nodes.len() > 4 {
                let plane = plane_of(&trace, tolerance);
                self.edges.push(Edge { trace, ends: [start, end], plane, tied: false, is_fillet: false });
            }
        }
    }
}

fn corners(trace: &Trace) -> impl Iterator<Item = f64> + '_ {
    (1..trace.nodes.len() - 1).filter(|&node| trace.nodes[node].knuckle).map(|node| node as f64)
}

/// The parts of a knuckle that do not run within `close` of an earlier curve. Where two curves run
/// together, nothing says which of them is on which side.
fn apart_from(knuckle: &Trace, earlier: &[Marked], close: f64, reach: f64) -> Vec<Trace> {
    let boxes: Vec<Bounds> = earlier.iter().map(|curve| Bounds::around(curve.trace.positions())).collect();
    let is_close = |point: Vec3| {
        let near = earlier.iter().zip(&boxes).filter(|(_, bounds)| bounds.distance_squared(point) < close * close);
        near.into_iter().any(|(curve, _)| curve.trace.nearest(point).distance < close)
    };
    let mut together: Vec<bool> = knuckle.positions().map(is_close).collect();
    // An end that only comes in at a fine angle keeps its vertex.
    for (together, node) in together.iter_mut().zip(&knuckle.nodes) {
        *together &=
            knuckle.ends().iter().all(|end| !(f64::MIN_POSITIVE..4.0 * reach).contains(&(end - node.position).norm()));
    }
    let mut parts: Vec<Trace> = Vec::new();
    let mut start = 0;
    for end in 1..together.len() {
        if together[end] || end + 1 == together.len() {
            let nodes = knuckle.nodes[start..=end].to_vec();
            let is_apart = together[start..=end].contains(&false) || !is_close(knuckle.point(end as f64 - 0.5));
            if is_apart && nodes.iter().any(|node| (node.position - nodes[0].position).norm() > reach / 2.0) {
                // A knuckle that only comes close at one node goes on in one piece, unless another ends there.
                let mut ends = earlier.iter().flat_map(|curve| curve.trace.ends());
                let meets_an_end = ends.any(|end| (end - nodes[0].position).norm() < reach);
                match parts.last_mut().filter(|part| part.ends()[1] == nodes[0].position && !meets_an_end) {
                    Some(part) => part.nodes.extend(&nodes[1..]),
                    None => parts.push(Trace { name: knuckle.name.clone(), nodes, ..*knuckle }),
                }
            }
            start = end;
        }
    }
    parts
}

/// The centreplane, or the plane across the ship in which a free edge is straight from the side.
fn plane_of(trace: &Trace, tolerance: f64) -> Option<Plane> {
    if trace.kind == Kind::Knuckle {
        return None;
    }
    if trace.kind == Kind::Profile || trace.positions().all(|point| point.y == 0.0) {
        return Some(Plane { normal: Vec3::y(), level: 0.0 });
    }
    let start = trace.ends()[0];
    let far = least_by(trace.positions(), |point| -(point - start).xz().norm())? - start;
    let raked = Vec3::y().cross(&far).try_normalize(tolerance);
    let holds = |plane: &Plane| trace.given().all(|point| plane.height(point).abs() < IN_PLANE * tolerance);
    // An edge that runs straight across the ship lies in many such planes, and needs none.
    raked?;
    let upright = [Vec3::z(), Vec3::x()].map(|normal| Plane { normal, level: normal.dot(&start) });
    upright.into_iter().chain(raked.map(|normal| Plane { normal, level: normal.dot(&start) })).find(holds)
}
