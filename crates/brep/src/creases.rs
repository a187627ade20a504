//! Cutting a surface where it has a corner inside, so that the corner becomes a seam.

use loftsman_nurbs::{Face, KnotVector, Surface};

/// The cosine of the least angle (0.5°) that counts as a crease.
const CREASE: f64 = 0.999_96;
/// How far from a knot the normals are compared, as a fraction of its spans.
const BESIDE: f64 = 1e-3;

/// The smooth pieces of a face, with its parameters; `None` if it is one piece, or trimmed.
pub fn smooth_pieces(face: &Face) -> Option<Vec<Face>> {
    let surface = &face.surface;
    let [u, v] = [0, 1].map(|axis| cuts(surface, axis));
    if !face.trims.is_empty() || u.len() + v.len() == 4 {
        return None;
    }
    let mut pieces = Vec::new();
    for across in v.windows(2).map(|range| [range[0], range[1]]) {
        let strip = surface.segment(surface.u().domain(), across).ok()?;
        for along in u.windows(2) {
            pieces.push(Face::new(face.name.clone(), strip.segment([along[0], along[1]], across).ok()?));
        }
    }
    Some(pieces)
}

/// The ends of the domain along `axis`, and the creases between them.
fn cuts(surface: &Surface, axis: usize) -> Vec<f64> {
    let [along, across]: [&KnotVector; 2] =
        if axis == 0 { [surface.u(), surface.v()] } else { [surface.v(), surface.u()] };
    let (knots, degree) = (along.as_slice(), along.degree());
    let strides = if axis == 0 { [1, along.count()] } else { [across.count(), 1] };
    let point = |i: usize, j: usize| surface.points()[i * strides[0] + j * strides[1]];
    let mut cuts = vec![knots[0]];
    for first in (degree + 1..along.count()).filter(|&k| knots[k - 1] < knots[k]) {
        let (knot, repeats) = (knots[first], knots[first..].partition_point(|&k| k == knots[first]));
        // A corner needs every control point that acts at the knot to be in one place. With as many
        // repeats as the degree there is only one.
        let acting = first + repeats - degree - 1..first;
        let pinched = |&j: &usize| acting.clone().all(|i| point(i, j) == point(acting.start, j));
        let turns = |j: usize| {
            let t = across.greville(j) * (1.0 - BESIDE) + across.at(0.5) * BESIDE;
            let normal = |s: f64| if axis == 0 { surface.normal(s, t) } else { surface.normal(t, s) };
            let [before, after] =
                [knots[first - 1], knots[first + repeats]].map(|next| normal(knot + BESIDE * (next - knot)));
            before.dot(&after) < CREASE
        };
        if (0..across.count()).filter(pinched).any(turns) {
            cuts.push(knot);
        }
    }
    cuts.push(knots[knots.len() - 1]);
    cuts
}
