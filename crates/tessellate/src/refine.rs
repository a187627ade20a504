//! Measuring triangles one by one and cutting those that fail.

use crate::sag::{Chord, Facet};
use crate::sheet::Sheet;
use crate::{Error, Settings, Vertex};
use loftsman_nurbs::Vec3;
use rustc_hash::FxHashMap;

/// Rounds of cutting. Each halves one edge of a triangle, so this is far more than a crease needs.
const MAX_ROUNDS: usize = 40;
/// Rounds in which the angle and the tilt count too. At a singular point they would never hold.
const SHAPE_ROUNDS: usize = 4;
/// The cosine of the angle (60°) by which a triangle may tilt against the surface.
const TILT: f64 = 0.5;

impl Sheet<'_> {
    /// Cuts the suspects until they hold.
    pub fn refine(&mut self, settings: &Settings) -> Result<(), Error> {
        for round in 0..=MAX_ROUNDS {
            let (mut cuts, mut measured) = (Vec::new(), FxHashMap::default());
            measured.reserve(2 * self.suspects.len());
            for index in std::mem::take(&mut self.suspects) {
                let corners = self.triangles[index];
                let edges = [0, 1, 2].map(|k| [corners[k], corners[(k + 1) % 3]]);
                let chords =
                    edges.map(|[a, b]| *measured.entry(self.key(a, b)).or_insert_with(|| self.measure([a, b])));
                let facet = Facet::new(chords.each_ref());
                let free = (0..3).filter(|&k| !self.is_fixed(edges[k]));
                let worst = |by: &dyn Fn(usize) -> f64| free.clone().max_by(|&a, &b| by(a).total_cmp(&by(b)));
                let length = |k: usize| (self.position(edges[k][0]) - self.position(edges[k][1])).norm();
                let cut = if !facet.holds || (round < SHAPE_ROUNDS && facet.too_bent) {
                    worst(&|k| Chord { too_bent: chords[k].too_bent && round < SHAPE_ROUNDS, ..chords[k] }.load())
                } else if round < SHAPE_ROUNDS && self.tilts(corners) {
                    (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b))).filter(|&k| !self.is_fixed(edges[k]))
                } else {
                    None
                };
                match cut.filter(|_| round < MAX_ROUNDS) {
                    Some(k) => cuts.push(edges[k]),
                    None => {
                        (self.sag, self.missed) = (self.sag.max(facet.sag), self.missed + usize::from(!facet.holds))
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

    fn position(&self, vertex: u32) -> Vec3 {
        self.vertices[vertex as usize].position
    }

    fn is_fixed(&self, [a, b]: [u32; 2]) -> bool {
        (a.max(b) as usize) < self.welds.len() && self.fixed.contains(&self.key(a, b))
    }

    fn tilts(&self, corners: [u32; 3]) -> bool {
        let [a, b, c] = corners.map(|corner| &self.vertices[corner as usize]);
        let (own, wanted) =
            ((b.position - a.position).cross(&(c.position - a.position)), a.normal + b.normal + c.normal);
        own.dot(&wanted) < TILT * (own.norm_squared() * wanted.norm_squared()).sqrt()
    }

    /// The ends of an edge. One on a collapsed edge slides along that to face the other.
    fn ends(&self, [a, b]: [u32; 2]) -> [Vertex; 2] {
        [[a, b], [b, a]].map(|[own, other]| match self.pole(own) {
            Some((_, [start, end])) if start != end => {
                let (along, toward) = (end - start, self.vertices[other as usize].uv - start);
                Vertex::on(self.surface, start + along * (toward.dot(&along) / along.norm_squared()).clamp(0.0, 1.0))
            }
            _ => self.vertices[own as usize],
        })
    }

    fn measure(&self, edge: [u32; 2]) -> Chord {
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
