use crate::edge::Edge;
use crate::pairing::{Pair, Pairing};
use crate::{DisjointSets, EdgeUse};
use loftsman_nurbs::polyline::{self, lerp};
use loftsman_nurbs::{Bounds, Face, Vec3};
use rayon::prelude::*;

/// Edges and leftovers shorter than this fraction of the model's size count as points. It is above the
/// rounding in CAD files, and 0.1 mm on a 200 m ship.
const TINY: f64 = 5e-7;
/// A hole is closed if its rim is shorter than this many search distances.
const PINHOLE: f64 = 4.0;
/// Its rim must also be shorter than this fraction of the model's size, so that a small model keeps its rim.
const PINHOLE_SHARE: f64 = 0.01;

/// How faces join, found from their geometry alone.
///
/// Borders are cut at corners and T-junctions, so each link has the same faces along all its length.
/// Where three faces meet along one curve, the closest two are joined and the third stays free.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Topology {
    /// Where links end: the mean of the faces' own corners there.
    pub vertices: Vec<Vec3>,
    /// Seams first, then free and collapsed edges.
    pub links: Vec<Link>,
    /// For each face and each of its loops, in order: the index of a link and of the use in it.
    pub loops: Vec<Vec<Vec<(usize, usize)>>>,
}

/// A stretch of edge between two vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The indices of the vertices at its start and its end.
    pub ends: [usize; 2],
    /// One for a free edge, two for a seam.
    pub uses: Vec<EdgeUse>,
    /// Whether it is a single point in space, such as the tip of a triangular patch.
    pub collapsed: bool,
    /// Places from its start to its end, several in each knot span of each face.
    pub stations: Vec<LinkPoint>,
}

/// A place on a [`Link`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkPoint {
    /// The point on the first face.
    pub point: Vec3,
    /// The parameter of each use; a free edge repeats its one.
    pub t: [f64; 2],
}

impl Link {
    /// The length, measured through the stations.
    pub fn length(&self) -> f64 {
        polyline::length(self.stations.iter().map(|station| station.point))
    }

    /// Whether it has a length and only one face.
    pub fn is_free(&self) -> bool {
        self.uses.len() == 1 && !self.collapsed
    }
}

impl Topology {
    /// The distance within which edges are taken for a seam unless the user says otherwise: 10 mm.
    pub const USUAL_SEARCH: f64 = 0.01;

    /// Joins the edges of `faces` that lie within `search` of each other.
    pub fn new(faces: &[Face], search: f64) -> Self {
        let size = Bounds::of_control_points(faces).diagonal();
        let (tiny, search) = (TINY * size, search.max(1e-12 * size));
        let nested: Vec<_> = (0..faces.len()).into_par_iter().map(|face| Edge::loops(faces, face, tiny)).collect();
        let counts: Vec<Vec<usize>> = nested.iter().map(|loops| loops.iter().map(Vec::len).collect()).collect();
        let edges: Vec<Edge> = nested.into_iter().flatten().flatten().collect();
        let mut pairs = Pairing { faces, edges: &edges, search, tiny }.pairs();
        pairs.sort_by(|a, b| a.edges.cmp(&b.edges).then(a.ranges[0][0].total_cmp(&b.ranges[0][0])));

        let mut links: Vec<Link> = pairs.par_iter().map(|pair| seam(faces, &edges, pair)).collect();
        let mut seams_on = vec![Vec::new(); edges.len()];
        for (link, pair) in pairs.iter().enumerate() {
            (0..2).for_each(|side| seams_on[pair.edges[side]].push((link, side)));
        }
        let mut tiled = edges.iter().zip(seams_on).map(|(edge, seams)| tile(faces, edge, seams, &mut links, tiny));
        let mut ring = |&count: &usize| tiled.by_ref().take(count).flatten().collect();
        let loops = counts.iter().map(|face| face.iter().map(&mut ring).collect()).collect();
        let mut topology = Self { vertices: Vec::new(), links, loops };
        topology.join_corners(faces, tiny, (PINHOLE * search).min(PINHOLE_SHARE * size));
        topology
    }

    /// Finds the vertices, and the links that are no more than a vertex.
    fn join_corners(&mut self, faces: &[Face], tiny: f64, pinhole: f64) {
        // Node 2 × link is a link's start and the next its end.
        let mut corners = DisjointSets::new(2 * self.links.len());
        let head = |(link, side): (usize, usize)| 2 * link + usize::from(self.links[link].uses[side].forward);
        for ring in self.loops.iter().flatten() {
            (0..ring.len()).for_each(|i| corners.join(head(ring[i]), head(ring[(i + 1) % ring.len()]) ^ 1));
        }
        let lengths: Vec<f64> = self.links.iter().map(Link::length).collect();
        let free: Vec<usize> = (0..self.links.len()).filter(|&link| self.links[link].uses.len() == 1).collect();
        let mut rims = corners.clone();
        free.iter().for_each(|link| rims.join(2 * link, 2 * link + 1));
        let mut rim_lengths = vec![0.0; 2 * self.links.len()];
        free.iter().for_each(|&link| rim_lengths[rims.root(2 * link)] += lengths[link]);
        for &link in free.iter().filter(|&&link| lengths[link] <= tiny || rim_lengths[rims.root(2 * link)] < pinhole) {
            corners.join(2 * link, 2 * link + 1);
        }

        let mut numbers = vec![None; 2 * self.links.len()];
        let mut members: Vec<Vec<Vec3>> = Vec::new();
        for (index, link) in self.links.iter_mut().enumerate() {
            for end in 0..2 {
                let vertex = *numbers[corners.root(2 * index + end)].get_or_insert(members.len());
                members.resize(members.len().max(vertex + 1), Vec::new());
                members[vertex].extend(link.uses.iter().map(|part| part.point(faces, part.range[end])));
                link.ends[end] = vertex;
            }
            link.collapsed = link.ends[0] == link.ends[1] && lengths[index] <= pinhole.max(tiny);
        }
        let mean =
            |points: &Vec<Vec3>| points[0] + points.iter().map(|p| p - points[0]).sum::<Vec3>() / points.len() as f64;
        self.vertices = members.iter().map(mean).collect();
    }
}

fn free_link(faces: &[Face], edge: &Edge, range: [f64; 2]) -> Link {
    let end = |t: f64| LinkPoint { point: edge.part.point(faces, t), t: [t; 2] };
    let inner = edge.between(range).map(|i| LinkPoint { point: edge.points[i], t: [edge.t[i]; 2] });
    let stations = [end(range[0])].into_iter().chain(inner).chain([end(range[1])]).collect();
    Link { ends: [0; 2], uses: vec![EdgeUse { range, ..edge.part }], collapsed: false, stations }
}

/// A link with the stations of both edges, each with its foot on the other.
fn seam(faces: &[Face], edges: &[Edge], pair: &Pair) -> Link {
    let [first, second] = pair.edges.map(|edge| &edges[edge]);
    let mut link = free_link(faces, first, pair.ranges[0]);
    let rising = pair.ranges[1][0] < pair.ranges[1][1];
    link.uses.push(EdgeUse { range: pair.ranges[1], forward: second.part.forward == rising, ..second.part });
    let mut others =
        free_link(faces, second, if rising { pair.ranges[1] } else { [pair.ranges[1][1], pair.ranges[1][0]] }).stations;
    if !rising {
        others.reverse();
    }
    // Both lists run the same way, so their fractions of the length give each foot a close start.
    let lists = [&link.stations, &others];
    let shares = lists.map(|list| {
        let lengths = loftsman_nurbs::chord_parameters(&list.iter().map(|station| station.point).collect::<Vec<_>>());
        lengths.iter().map(|length| length / lengths[lengths.len() - 1].max(f64::MIN_POSITIVE)).collect::<Vec<_>>()
    });
    let ends = [0, 1].map(|end| LinkPoint {
        point: lists[0][end * (lists[0].len() - 1)].point,
        t: pair.ranges.map(|range| range[end]),
    });
    let mut stations = vec![ends[0]];
    for (own, other) in [(0, 1), (1, 0)] {
        for i in 1..lists[own].len() - 1 {
            let next = shares[other].partition_point(|&share| share < shares[own][i]).clamp(1, lists[other].len() - 1);
            let (before, after) = (shares[other][next - 1], shares[other][next]);
            let share = ((shares[own][i] - before) / (after - before).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let mut station = lists[own][i];
            let guess = lerp(lists[other][next - 1].t[0], lists[other][next].t[0], share);
            if own == 1 && share.min(1.0 - share) < 1e-6 {
                continue;
            }
            station.t[other] = link.uses[other].project(faces, station.point, guess);
            if own == 1 {
                station.point = first.part.point(faces, station.t[0]);
            }
            stations.push(station);
        }
    }
    stations.sort_by(|a, b| a.t[0].total_cmp(&b.t[0]));
    let apart = 1e-9 * (pair.ranges[0][1] - pair.ranges[0][0]);
    stations.dedup_by(|next, kept| next.t[0] - kept.t[0] <= apart || ends[1].t[0] - next.t[0] <= apart);
    stations.push(ends[1]);
    Link { stations, ..link }
}

/// Covers an edge with its `seams` and with new free links, in the order of the face's loop. A seam
/// is stretched over a leftover that is `tiny`.
fn tile(
    faces: &[Face],
    edge: &Edge,
    mut seams: Vec<(usize, usize)>,
    links: &mut Vec<Link>,
    tiny: f64,
) -> Vec<(usize, usize)> {
    let lower = |part: &EdgeUse| usize::from(part.range[1] < part.range[0]);
    seams.sort_by(|&a, &b| {
        let [a, b] = [a, b].map(|(link, side)| links[link].uses[side]).map(|part| part.range[lower(&part)]);
        a.total_cmp(&b)
    });
    let mut tiles: Vec<(usize, usize)> = Vec::new();
    let [mut reached, end] = edge.part.range;
    for (link, side) in seams {
        let part = links[link].uses[side];
        let start = part.range[lower(&part)];
        if edge.length_of([reached, start]) > tiny {
            tiles.push((links.len(), 0));
            links.push(free_link(faces, edge, [reached, start]));
        } else {
            links[link].uses[side].range[lower(&part)] = reached;
        }
        tiles.push((link, side));
        reached = part.range[1 - lower(&part)];
    }
    match tiles.last() {
        Some(&(link, side)) if edge.length_of([reached, end]) <= tiny => {
            let part = &mut links[link].uses[side];
            part.range[1 - lower(part)] = end;
        }
        _ => {
            tiles.push((links.len(), 0));
            links.push(free_link(faces, edge, [reached, end]));
        }
    }
    if !edge.part.forward {
        tiles.reverse();
    }
    tiles
}
