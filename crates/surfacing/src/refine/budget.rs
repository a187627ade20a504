//! Counts what knots cost: each one that enters a face adds a whole row of control points to it.

use crate::spline::{KnotLine, LocalSpline, Rect, overlap};

pub(super) fn control_points(spline: &LocalSpline, faces: &[Rect]) -> usize {
    faces.iter().map(|face| (0..2).map(|axis| spline.inner_knots(face, axis).len() + 4).product::<usize>()).sum()
}

/// Those of `lines`, taken in order, with which `faces` have at most `budget` control points. Each
/// is drawn right across the faces that it enters, which costs nothing more.
pub(super) fn affordable(
    spline: &LocalSpline,
    faces: &[Rect],
    mut lines: Vec<KnotLine>,
    budget: usize,
) -> Vec<KnotLine> {
    if lines.is_empty() {
        return lines;
    }
    let mut knots: Vec<[Vec<f64>; 2]> =
        faces.iter().map(|face| [0, 1].map(|axis| spline.inner_knots(face, axis))).collect();
    let mut count: usize = knots.iter().map(|[u, v]| (u.len() + 4) * (v.len() + 4)).sum();
    lines.retain_mut(|&mut KnotLine { axis, knot, ref mut extent, .. }| {
        let mut line = [*extent; 2];
        line[axis] = [knot; 2];
        for face in faces.iter().filter(|face| overlap(face, &line)) {
            *extent = [extent[0].min(face[1 - axis][0]), extent[1].max(face[1 - axis][1])];
        }
        let is_new_in = |&face: &usize| overlap(&faces[face], &line) && !knots[face][axis].contains(&knot);
        let entered: Vec<usize> = (0..faces.len()).filter(is_new_in).collect();
        let cost: usize = entered.iter().map(|&face| knots[face][1 - axis].len() + 4).sum();
        let fits = cost == 0 || count + cost <= budget;
        if fits {
            count += cost;
            entered.into_iter().for_each(|face| knots[face][axis].push(knot));
        }
        fits
    });
    lines
}
