//! Mending a triangle by turning one of its edges, which costs no new point.

use crate::sag::Chord;
use crate::sheet::Sheet;
use rustc_hash::FxHashMap;

/// What a triangle that stands at right angles to the surface weighs beside an edge at its full sag.
const TILT_WEIGHT: f64 = 4.0;
/// The least gain that is worth a flip; it also keeps rounding from flipping back and forth.
const LEAST_GAIN: f64 = 0.01;
/// The least share of a quadrilateral in (u, v) that each of its new halves must have.
const LEAST_HALF: f64 = 0.01;

/// The edges of the triangles under test: each one's measurement, and the triangle on either side.
pub(crate) type Edges = FxHashMap<[u32; 2], (Chord, [Option<u32>; 2])>;

impl Sheet<'_> {
    /// Enters a triangle in `edges`, and gives the measurements of its three.
    pub fn enter(&self, index: usize, edges: &mut Edges) -> [Chord; 3] {
        self.sides(index).map(|[a, b]| {
            let key = self.key(a, b);
            let (chord, triangles) = edges.entry(key).or_insert_with(|| (self.measure([a, b]), [None; 2]));
            triangles[usize::from(key[0] == self.leader(a))] = Some(index as u32);
            *chord
        })
    }

    /// Flips the edge of a triangle that gains most by it, if any does, and gives the other triangle.
    pub fn flip(&mut self, index: usize, edges: &mut Edges) -> Option<usize> {
        let corners = self.triangles[index];
        let option = |k: usize| {
            let [a, b, c] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
            let (chord, triangles) = edges.get(&self.key(a, b))?;
            let other = triangles.iter().flatten().map(|&other| other as usize).find(|&other| other != index)?;
            let d = self.triangles[other].into_iter().find(|&d| d != a && d != b)?;
            let halves = [[a, d, c], [d, b, c]];
            let [first, second] = halves.map(|half| {
                let [p, q, r] = half.map(|corner| self.vertices[corner as usize].uv);
                (q - p).perp(&(r - p))
            });
            if first.min(second) <= LEAST_HALF * (first + second).abs()
                || [a, b, c, d].iter().any(|&v| self.pole(v).is_some())
            {
                return None;
            }
            let straighter = halves.iter().map(|&half| self.alignment(half)).sum::<f64>()
                - self.alignment(corners)
                - self.alignment([b, a, d]);
            let (before, after) = (chord.load(), self.measure([c, d]).load());
            let gain = before - after + TILT_WEIGHT * straighter;
            (gain > LEAST_GAIN && after <= before.max(1.0)).then_some((gain, other, halves, [a, b]))
        };
        let (_, other, halves, [a, b]) = (0..3).filter_map(option).max_by(|a, b| a.0.total_cmp(&b.0))?;
        edges.remove(&self.key(a, b));
        [self.triangles[index], self.triangles[other]] = halves;
        self.enter(index, edges);
        self.enter(other, edges);
        Some(other)
    }
}
