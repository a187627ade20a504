//! Measuring triangles one by one and cutting those that fail.

use crate::flips::Edges;
use crate::sag::{Chord, Facet};
use crate::sheet::Sheet;
use crate::{Error, Settings, Vertex};
use loftsman_nurbs::Vec3;
use rustc_hash::FxHashMap;

/// Rounds of cutting. Each halves one edge of a triangle, so this is far more than a crease needs.
const MAX_ROUNDS: usize = 40;
/// Rounds in which the angle and the tilt count too. At a singular point they would never hold.
const SHAPE_ROUNDS: usize = 4;
/// Rounds in which edges are flipped and the worst is cut. That needs the fewest triangles, but on a
/// folded surface it can go round in circles; later rounds cut the longest, which cannot.
const FLIP_ROUNDS: usize = 8;
/// Flips allowed in a round for each failing triangle. Only one without area would use them up.
const FLIPS: usize = 16;
/// The cosine of the angle (30°) by which a triangle may tilt against the surface.
const TILT: f64 = 0.866;

impl Sheet<'_> {
    /// Flips and cuts the suspects until they hold.
    pub fn refine(&mut self, settings: &Settings) -> Result<(), Error> {
        for round in 0..=MAX_ROUNDS {
            let (mut pending, mut failing) = (std::mem::take(&mut self.suspects), Vec::new());
            let mut edges = Edges::with_capacity_and_hasher(2 * pending.len(), Default::default());
            pending.retain(|&index| !self.passes(index, round, &mut edges));
            let mut flips_left = if round < FLIP_ROUNDS { FLIPS * pending.len() } else { 0 };
            while let Some(index) = pending.pop() {
                if !self.passes(index, round, &mut edges) {
                    flips_left = flips_left.saturating_sub(1);
                    match (flips_left > 0).then(|| self.flip(index, &mut edges)).flatten() {
                        Some(other) => pending.extend([other, index]),
                        None => failing.push(index),
                    }
                }
            }
            failing.sort_unstable();
            failing.dedup();
            let mut cuts = Vec::new();
            for index in failing {
                let chords = self.enter(index, &mut edges);
                match self.edge_to_cut(index, round, &chords) {
                    Some(edge) => cuts.push(edge),
                    None => {
                        let facet = Facet::new(chords.each_ref());
                        (self.sag, self.missed) = (self.sag.max(facet.sag), self.missed + usize::from(!facet.holds));
                    }
                }
            }
            if cuts.is_empty() {
                break;
            }
            settings.afford((self.triangles.len() + cuts.len()) as f64)?;
            self.cut(&cuts);
        }
        Ok(())
    }

    /// Measures a triangle, and counts its sag if nothing is wrong with it.
    fn passes(&mut self, index: usize, round: usize, edges: &mut Edges) -> bool {
        let facet = Facet::new(self.enter(index, edges).each_ref());
        let passes =
            facet.holds && !(round < SHAPE_ROUNDS && facet.too_bent) && self.alignment(self.triangles[index]) >= TILT;
        if passes {
            self.sag = self.sag.max(facet.sag);
        }
        passes
    }

    fn edge_to_cut(&self, index: usize, round: usize, chords: &[Chord; 3]) -> Option<[u32; 2]> {
        let (sides, facet, shaping) = (self.sides(index), Facet::new(chords.each_ref()), round < SHAPE_ROUNDS);
        let load = |k: usize| Chord { turn: if shaping { chords[k].turn } else { 0.0 }, ..chords[k] }.load();
        let length = |k: usize| (self.position(sides[k][0]) - self.position(sides[k][1])).norm();
        let is_free = |&k: &usize| !self.is_fixed(sides[k]);
        let span = |k: usize| {
            let [a, b] = sides[k].map(|end| self.vertices[end as usize].uv);
            (a - b).component_mul(&self.scale).norm()
        };
        let chosen = if !facet.holds && round >= FLIP_ROUNDS {
            (0..3).filter(is_free).max_by(|&a, &b| span(a).total_cmp(&span(b)))
        } else if !facet.holds || (shaping && facet.too_bent) {
            (0..3).filter(is_free).max_by(|&a, &b| load(a).total_cmp(&load(b)))
        } else {
            let longest = (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b)));
            longest.filter(|k| shaping && is_free(k) && self.alignment(self.triangles[index]) < TILT)
        };
        chosen.filter(|_| round < MAX_ROUNDS).map(|k| sides[k])
    }

    pub fn sides(&self, index: usize) -> [[u32; 2]; 3] {
        let [a, b, c] = self.triangles[index];
        [[a, b], [b, c], [c, a]]
    }

    fn position(&self, vertex: u32) -> Vec3 {
        self.vertices[vertex as usize].position
    }

    fn is_fixed(&self, [a, b]: [u32; 2]) -> bool {
        (a.max(b) as usize) < self.welds.len() && self.fixed.contains(&self.key(a, b))
    }

    /// The cosine of a triangle's tilt against the surface; zero if it has no area.
    pub fn alignment(&self, [a, b, c]: [u32; 3]) -> f64 {
        let [a, b, c] = [&self.vertices[a as usize], &self.vertices[b as usize], &self.vertices[c as usize]];
        let (own, wanted) =
            ((b.position - a.position).cross(&(c.position - a.position)), a.normal + b.normal + c.normal);
        own.dot(&wanted) / (own.norm_squared() * wanted.norm_squared()).sqrt().max(f64::MIN_POSITIVE)
    }

    /// The ends of an edge. One on a collapsed edge slides along that to face the other.
    fn ends(&self, [a, b]: [u32; 2]) -> [Vertex; 2] {
        [[a, b], [b, a]].map(|[own, other]| match self.pole(own).and_then(|pole| pole.line) {
            Some([start, end]) => {
                let (along, toward) = (end - start, self.vertices[other as usize].uv - start);
                Vertex::on(self.surface, start + along * (toward.dot(&along) / along.norm_squared()).clamp(0.0, 1.0))
            }
            None => self.vertices[own as usize],
        })
    }

    pub fn measure(&self, edge: [u32; 2]) -> Chord {
        let [start, end] = self.ends(edge);
        let middle = (start.uv + end.uv) / 2.0;
        self.tolerance.chord(&start, &end, self.surface.point(middle.x, middle.y))
    }

    /// Halves `edges` and cuts the triangles on them, which become suspects.
    pub fn cut(&mut self, edges: &[[u32; 2]]) {
        let (mut middles, mut touched) = (FxHashMap::default(), vec![0_u8; self.vertices.len()]);
        for &[a, b] in edges {
            let key = self.key(a, b);
            middles.entry(key).or_insert_with(|| {
                let [start, end] = self.ends([a, b]);
                self.vertices.push(Vertex::on(self.surface, (start.uv + end.uv) / 2.0));
                self.vertices.len() as u32 - 1
            });
            key.into_iter().for_each(|end| touched[end as usize] = 1);
        }
        (0..self.welds.len()).for_each(|vertex| touched[vertex] = touched[self.leader(vertex as u32) as usize]);
        for index in 0..self.triangles.len() {
            let corners = self.triangles[index];
            if touched[corners[0] as usize] + touched[corners[1] as usize] + touched[corners[2] as usize] < 2 {
                continue;
            }
            let found = [0, 1, 2].map(|k| middles.get(&self.key(corners[k], corners[(k + 1) % 3])).copied());
            // Turn the triangle so that its first edge is cut and, unless all are, its last is not.
            let turn = (0..3).find(|&k| found[k].is_some() && found[(k + 2) % 3].is_none()).unwrap_or(0);
            let [a, b, c] = [0, 1, 2].map(|k| corners[(turn + k) % 3]);
            let distance = |a: u32, b: u32| (self.position(a) - self.position(b)).norm_squared();
            let parts: &[[u32; 3]] = match [0, 1, 2].map(|k| found[(turn + k) % 3]) {
                [Some(p), Some(q), Some(r)] => &[[a, p, r], [p, b, q], [r, q, c], [p, q, r]],
                [Some(p), Some(q), None] if distance(a, q) < distance(p, c) => &[[p, b, q], [a, p, q], [a, q, c]],
                [Some(p), Some(q), None] => &[[p, b, q], [a, p, c], [p, q, c]],
                [Some(p), ..] => &[[a, p, c], [p, b, c]],
                [None, ..] => continue,
            };
            self.triangles[index] = parts[0];
            self.suspects.extend([index].into_iter().chain(self.triangles.len()..).take(parts.len()));
            self.triangles.extend_from_slice(&parts[1..]);
        }
    }
}
