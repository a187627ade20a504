//! Holds a step back wherever it would fold the surface.

use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// Where each element is watched, along each of its sides.
const SITES: [f64; 3] = [0.01, 0.5, 0.99];

/// One step may shrink the area at a site to this share, measured in the plane that it had.
const LEAST_AREA: f64 = 0.25;

/// The shares of its step that a control point is given in turn.
const RETREATS: [f64; 5] = [0.6, 0.3, 0.1, 0.0, 0.0];

fn areas(element: &Element) -> [Vec3; 9] {
    std::array::from_fn(|site| {
        let [du, dv] = element.local(element.parameters(Vec2::new(SITES[site % 3], SITES[site / 3]))).d;
        du.cross(&dv)
    })
}

/// Moves the control points to `wanted`, or part of the way where that is safer.
pub(super) fn move_without_folding(spline: &mut LocalSpline, wanted: Vec<Vec3>) {
    let before: Vec<[Vec3; 9]> = spline.elements.par_iter().with_min_len(64).map(areas).collect();
    let start = std::mem::replace(&mut spline.points, wanted.clone());
    let mut retreats = vec![0; start.len()];
    spline.refresh();
    let mut suspects: Vec<usize> = (0..before.len()).collect();
    for _ in 0..2 * RETREATS.len() {
        let folding = |&index: &usize| {
            areas(&spline.elements[index])
                .iter()
                .zip(&before[index])
                .any(|(new, old)| new.dot(old) < LEAST_AREA * old.norm_squared())
        };
        let folded: Vec<usize> = suspects.into_par_iter().with_min_len(64).filter(folding).collect();
        let mut moved = vec![false; start.len()];
        for function in
            folded.iter().flat_map(|&index| &spline.elements[index].pieces).map(|piece| piece.function as usize)
        {
            if !std::mem::replace(&mut moved[function], true) && retreats[function] < RETREATS.len() {
                spline.points[function] =
                    start[function] + (wanted[function] - start[function]) * RETREATS[retreats[function]];
                retreats[function] += 1;
            }
        }
        if folded.is_empty() {
            return;
        }
        suspects = spline.refresh_around(&moved);
    }
}
