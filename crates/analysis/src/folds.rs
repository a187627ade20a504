//! Places where a face turns back on itself.

use loftsman_brep::{Domain, cell_lines, smooth_pieces};
use loftsman_nurbs::polyline::subdivide;
use loftsman_nurbs::{Bounds, Face, Vec2, Vec3};
use rayon::prelude::*;

/// The fewest cells along u and v, and the samples across each.
const MIN_CELLS: usize = 16;
const PER_CELL: usize = 3;
/// The normal is followed more closely between samples if the cosine of its turn is below this.
const SUSPECT: f64 = 0.5;
/// It has turned over if the cosine is below this (120°) within [`FOLD_WIDTH`].
const TURNED_OVER: f64 = -0.5;
/// A fraction of the model's size. The finest rounded stems are some ten times as wide.
const FOLD_WIDTH: f64 = 2e-5;
/// Trims are followed within this fraction of the model's size.
const TRIM_SAG: f64 = 1e-7;

/// A face that turns back on itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fold {
    /// The index of the face.
    pub face: usize,
    /// A point at which its normal turns over.
    pub point: Vec3,
}

/// One fold for each face that has any inside its trims. A fold that is narrower than a third of a
/// knot span can be missed.
pub fn folds(faces: &[Face]) -> Vec<Fold> {
    let size = Bounds::of_control_points(faces).diagonal();
    let fold = |(index, face): (usize, &Face)| {
        // A knife edge that the knots make on purpose is no fold.
        let pieces = smooth_pieces(face);
        let point =
            pieces.as_deref().unwrap_or(std::slice::from_ref(face)).iter().find_map(|piece| find(piece, size))?;
        Some(Fold { face: index, point })
    };
    faces.par_iter().enumerate().filter_map(fold).collect()
}

fn find(face: &Face, size: f64) -> Option<Vec3> {
    // Samples keep off the borders, where a collapsed edge has no normal.
    let [u, v] = cell_lines(face, MIN_CELLS).map(|lines| {
        subdivide(&lines, |_| PER_CELL).windows(2).map(|step| step[0].midpoint(step[1])).collect::<Vec<f64>>()
    });
    let nodes = face.surface.grid_with_normals(&u, &v);
    let at = |node: usize| Vec2::new(u[node % u.len()], v[node / u.len()]);
    let along = (0..nodes.len()).filter(|node| (node + 1) % u.len() != 0).map(|node| [node, node + 1]);
    let across = (u.len()..nodes.len()).map(|node| [node - u.len(), node]);
    let suspects = along.chain(across).filter(|&[a, b]| nodes[a][1].dot(&nodes[b][1]) < SUSPECT);
    let mut domain = None;
    let mut turns = suspects.filter_map(|pair| turning_point(face, pair.map(at), size));
    let fold = turns.find(|&at| domain.get_or_insert_with(|| Domain::new(face, TRIM_SAG * size)).contains(at))?;
    Some(face.surface.point(fold.x, fold.y))
}

/// Narrows a step down to where the normal turns most, and gives that place if it turns over there.
fn turning_point(face: &Face, ends: [Vec2; 2], size: f64) -> Option<Vec2> {
    let sample = |at: Vec2| (at, face.surface.point(at.x, at.y), face.surface.normal(at.x, at.y));
    let [mut from, mut to] = ends.map(sample);
    for _ in 0..40 {
        let middle = sample((from.0 + to.0) / 2.0);
        if (middle.1 - from.1).norm() + (to.1 - middle.1).norm() < FOLD_WIDTH * size {
            return (from.2.dot(&to.2) < TURNED_OVER).then_some(middle.0);
        }
        if from.2.dot(&middle.2) < middle.2.dot(&to.2) { to = middle } else { from = middle }
    }
    None
}
