//! Which stretches of which edges run along each other. The closest pairs are taken first, so a
//! strip narrower than the search distance still joins its true neighbours.

use crate::edge::Edge;
use loftsman_nurbs::polyline::lerp;
use loftsman_nurbs::{Face, Vec2, Vec3};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// Where a stretch is tested between its ends; more places reject false pairs better but cost time.
const TRIALS: [f64; 5] = [0.5, 0.1, 0.9, 0.3, 0.7];
/// Edges that part beyond the search distance are a seam up to there, if that is this many search
/// distances long. Fewer would take the two sides of a sharp corner for a seam.
const PARTING_LENGTH: f64 = 15.0;
/// Such edges are no seam if the cosine between the ways in which they leave their faces is above this.
const SAME_SIDE: f64 = 0.7;

/// Two stretches that face each other: `ranges[0]` increases, and `ranges[1]` holds its feet.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub edges: [usize; 2],
    pub ranges: [[f64; 2]; 2],
    /// The mean distance, with a penalty on doubtful pairs.
    rank: f64,
}

/// Where an end of one edge is near the other.
#[derive(Clone, Copy)]
struct Contact {
    t: [f64; 2],
    distance: f64,
}

pub(crate) struct Pairing<'a> {
    pub faces: &'a [Face],
    pub edges: &'a [Edge],
    pub search: f64,
    /// Stretches below this length are ignored.
    pub tiny: f64,
}

impl Pairing<'_> {
    pub fn pairs(&self) -> Vec<Pair> {
        let widths = self.face_widths();
        let long = || (0..self.edges.len()).filter(|&e| self.edges[e].length() > self.tiny);
        let boxed = |e: usize| {
            let bounds = self.edges[e].bounds;
            GeomWithData::new(Rectangle::from_corners(<[f64; 3]>::from(bounds.low), bounds.high.into()), e)
        };
        let tree = RTree::bulk_load(long().map(boxed).collect());
        let with_later_edges = |a: usize| {
            let reach = self.edges[a].bounds.grown(self.search);
            let near = tree.locate_in_envelope_intersecting(AABB::from_corners(reach.low.into(), reach.high.into()));
            let mut near: Vec<usize> = near.map(|found| found.data).filter(|&b| b > a).collect();
            near.sort_unstable();
            near.into_iter().flat_map(|b| self.candidates([a, b], &widths)).collect::<Vec<_>>()
        };
        let mut candidates: Vec<Pair> =
            long().collect::<Vec<_>>().into_par_iter().flat_map_iter(with_later_edges).collect();
        candidates.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        let mut taken: Vec<Vec<[f64; 2]>> = vec![Vec::new(); self.edges.len()];
        let take = |pair: Pair| {
            let pair = self.clipped(pair, &taken)?;
            for (edge, [a, b]) in pair.edges.into_iter().zip(pair.ranges) {
                taken[edge].push([a.min(b), a.max(b)]);
            }
            Some(pair)
        };
        candidates.into_iter().filter_map(take).collect()
    }

    /// Twice each face's area over its perimeter, roughly: the width of a strip.
    fn face_widths(&self) -> Vec<f64> {
        let mut widths = vec![0.0; self.faces.len()];
        for edges in self.edges.chunk_by(|a, b| a.part.face == b.part.face) {
            let corners = |edge: &Edge| {
                let [start, end] = edge.part.range;
                let shares = if edge.part.forward { [0.0, 0.25, 0.5, 0.75] } else { [1.0, 0.75, 0.5, 0.25] };
                shares.map(|share| edge.part.uv(self.faces, lerp(start, end, share)))
            };
            let uv: Vec<Vec2> = edges.iter().flat_map(corners).collect();
            let centre = uv.iter().sum::<Vec2>() / uv.len() as f64;
            let doubled: f64 = (0..uv.len()).map(|i| (uv[i] - centre).perp(&(uv[(i + 1) % uv.len()] - centre))).sum();
            let jet = self.faces[edges[0].part.face].surface.jet(centre.x, centre.y);
            let perimeter: f64 = edges.iter().map(Edge::length).sum();
            widths[edges[0].part.face] = doubled.abs() * jet.du.cross(&jet.dv).norm() / perimeter;
        }
        widths
    }

    fn contacts(&self, pair: [&Edge; 2]) -> Vec<Contact> {
        let mut all = Vec::new();
        for (own, edge) in pair.into_iter().enumerate() {
            for i in [0, edge.t.len() - 1] {
                if let Some((t, distance)) = pair[1 - own].nearest(self.faces, edge.points[i], self.search) {
                    all.push(Contact { t: if own == 0 { [edge.t[i], t] } else { [t, edge.t[i]] }, distance });
                }
            }
        }
        // An end that overshoots the other edge shares its foot with a nearer contact.
        all.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut kept: Vec<Contact> = Vec::new();
        for contact in all {
            if kept.iter().all(|nearer| nearer.t[0] != contact.t[0] && nearer.t[1] != contact.t[1]) {
                kept.push(contact);
            }
        }
        kept.sort_by(|a, b| a.t[0].total_cmp(&b.t[0]));
        kept
    }

    fn candidates(&self, edges: [usize; 2], widths: &[f64]) -> Vec<Pair> {
        let [a, b] = edges.map(|e| &self.edges[e]);
        let contacts = self.contacts([a, b]);
        let distance = |t: f64| b.nearest(self.faces, a.part.point(self.faces, t), self.search);
        let width = widths[a.part.face].max(widths[b.part.face]);
        let between = |start: Contact, end: Contact, shortest: f64, penalty: f64| {
            let ranges = [0, 1].map(|side| [start.t[side], end.t[side]]);
            let lengths = [a.length_of(ranges[0]), b.length_of(ranges[1])];
            let (short, long) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
            if short <= shortest.max(start.distance + end.distance) || short < long / 4.0 {
                return None;
            }
            let trials = TRIALS.iter().map(|&share| Some(distance(lerp(start.t[0], end.t[0], share))?.1));
            let mean = (trials.sum::<Option<f64>>()? + start.distance + end.distance) / (TRIALS.len() + 2) as f64;
            // Of equally close neighbours, prefer the one that faces the same way.
            let flipped = (a.part.forward == b.part.forward) == (start.t[1] < end.t[1]);
            let rank = mean + penalty + if flipped { 1e-3 * self.tiny } else { 0.0 };
            // The far sides of narrow faces are near each other too, but are no seam.
            (mean <= width / 2.0).then_some(Pair { edges, ranges, rank })
        };
        let mut found: Vec<Pair> =
            contacts.windows(2).filter_map(|ends| between(ends[0], ends[1], self.tiny, 0.0)).collect();
        if !found.is_empty() || a.part.face == b.part.face {
            return found;
        }
        let shortest = (PARTING_LENGTH * self.search).max(self.tiny);
        for (&contact, limit) in contacts.iter().flat_map(|contact| a.part.range.map(|limit| (contact, limit))) {
            let room = a.length_of([contact.t[0], limit]);
            if room <= shortest || distance(lerp(contact.t[0], limit, shortest / room / 4.0)).is_none() {
                continue;
            }
            let (mut last, mut beyond) = (contact, limit);
            for _ in 0..20 {
                let t = last.t[0].midpoint(beyond);
                match distance(t) {
                    Some((foot, distance)) => last = Contact { t: [t, foot], distance },
                    None => beyond = t,
                }
            }
            let [start, end] = if contact.t[0] < limit { [contact, last] } else { [last, contact] };
            // The two deck edges of a fine bow part as slowly, but both have their faces below them.
            if self.outward(a, last.t[0]).dot(&self.outward(b, last.t[1])) < SAME_SIDE {
                found.extend(between(start, end, shortest, self.search));
            }
        }
        found
    }

    /// The direction in which an edge leaves its face.
    fn outward(&self, edge: &Edge, t: f64) -> Vec3 {
        let place = edge.part.evaluate(self.faces, t);
        let outward = place.tangent.cross(&place.jet.normal().unwrap_or_default()).try_normalize(0.0);
        outward.unwrap_or_default() * if edge.part.forward { 1.0 } else { -1.0 }
    }

    /// The pair less what closer pairs have taken, if most of it is left.
    fn clipped(&self, mut pair: Pair, taken: &[Vec<[f64; 2]>]) -> Option<Pair> {
        let length = |pair: &Pair| self.edges[pair.edges[0]].length_of(pair.ranges[0]);
        let whole = length(&pair);
        for side in 0..2 {
            let (own, other) = (&self.edges[pair.edges[side]], &self.edges[pair.edges[1 - side]]);
            for &[low, high] in &taken[pair.edges[side]] {
                let range = pair.ranges[side];
                let lower = usize::from(range[1] < range[0]);
                let (start, end) = (range[lower], range[1 - lower]);
                if high <= start || low >= end {
                    continue;
                }
                let (moved, t) = if low - start < end - high { (lower, high) } else { (1 - lower, low) };
                if t <= start || t >= end {
                    return None;
                }
                pair.ranges[side][moved] = t;
                let part = crate::EdgeUse { range: pair.ranges[1 - side], ..other.part };
                pair.ranges[1 - side][moved] =
                    part.project(self.faces, own.part.point(self.faces, t), part.range[moved]);
            }
        }
        (length(&pair) > whole / 2.0 && pair.ranges[1][0] != pair.ranges[1][1]).then_some(pair)
    }
}
