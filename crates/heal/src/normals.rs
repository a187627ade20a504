//! The normals of the smooth hull on which a mesh's points lie, and how well they describe it.

use crate::quadric::Quadric;
use crate::scaffold::{FILL, Scaffold, next};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;
use rayon::prelude::*;

/// The weight of the point itself, which the surface must pass through, and of the second ring of
/// points around it, which only settles what the first leaves open.
const OWN_WEIGHT: f64 = 1e3;
const SECOND_RING: f64 = 0.05;
/// The fraction of the area on which the hull is known within [`uncertainty`].
const MOSTLY: f64 = 0.98;
/// A mesher keeps its sides within some sag, so none sags by this many times as much as most do.
const SAG_SPREAD: f64 = 4.0;
/// A sag below this fraction of the size is plausible on any mesh.
const PLAUSIBLE_SAG: f64 = 3e-4;
/// A facet of a flat is this many times as large as those beside it. One that only happens to be level is not.
const FLAT_FACET: f64 = 2.0;

/// Fits a quadric to the points around each point, as far as the `knuckles`, and takes its normal.
pub(crate) fn estimate(hull: &mut Scaffold, knuckles: &[bool]) {
    let fans = hull.fans(knuckles);
    let mut corners = vec![Vec::new(); fans.len()];
    let given = hull.sides().filter(|corner| hull.mesh.groups[corner / 3] != FILL);
    given.for_each(|corner| corners[fans[corner]].push(corner));
    let ring = |inner: &[usize]| {
        let all = inner.iter().flat_map(|&fan| &corners[fan]).flat_map(|&corner| [next(corner), next(next(corner))]);
        let mut ring: Vec<usize> = all.map(|corner| fans[corner]).filter(|fan| !inner.contains(fan)).collect();
        ring.sort_unstable();
        ring.dedup();
        ring
    };
    let normal = |fan: usize| {
        if let Some(normal) = flat_among(hull, &corners[fan]) {
            return Some(normal);
        }
        let area: Vec3 = corners[fan].iter().map(|corner| hull.mesh.area(corner / 3)).sum();
        let (up, origin, first) = (area.try_normalize(0.0)?, hull.ends(fan)[0], ring(&[fan]));
        let second = ring(&[&first[..], &[fan]].concat());
        let [first, second] =
            [first, second].map(|ring| ring.iter().map(|&fan| hull.ends(fan)[0]).collect::<Vec<Vec3>>());
        let fit = Quadric::plane(origin, up, &first).and_then(|plane| {
            let weighted =
                |point: &Vec3, weight: f64| (*point, weight / (1.0 + plane.place(*point).norm_squared() / 2.0).powi(3));
            let rings = first.iter().map(|p| weighted(p, 1.0)).chain(second.iter().map(|p| weighted(p, SECOND_RING)));
            plane.fitted(rings.chain([(origin, OWN_WEIGHT)]))
        });
        Some(fit.map_or(up, |fit| fit.normal(origin)))
    };
    let normals: Vec<Option<Vec3>> = hull.sides().into_par_iter().map(normal).collect();
    for corner in hull.sides() {
        hull.normals[corner] = normals[fans[corner]].unwrap_or(hull.normals[corner]);
    }
    let mut sags: Vec<f64> = hull.sides().into_par_iter().map(|side| hull.arc(side).sag()).collect();
    let usual = *sags.select_nth_unstable_by((MOSTLY * hull.twins.len() as f64) as usize, f64::total_cmp).1;
    hull.most_sag = (SAG_SPREAD * usual).max(PLAUSIBLE_SAG * hull.size);
}

/// The normal of a flat of side, bottom or end, if the triangles at `corners` lie on its border. The hull
/// is tangent to the flat there.
fn flat_among(hull: &Scaffold, corners: &[usize]) -> Option<Vec3> {
    let is_flat = |area: &Vec3| area.amax() > (1.0 - 1e-10) * area.norm();
    let areas = || corners.iter().map(|corner| hull.mesh.area(corner / 3));
    let largest = least_by(areas(), |area| -area.norm()).filter(is_flat)?;
    areas().all(|area| is_flat(&area) || FLAT_FACET * area.norm() < largest.norm()).then(|| largest.normalize())
}

/// How far the bent sides may lie from the true hull. The normals at the two ends of a side each ask
/// for a bend, and this is how much they differ.
pub(crate) fn uncertainty(hull: &Scaffold) -> f64 {
    let disagreement = |side: usize| {
        let difference = hull.chord(side).dot(&(hull.normals[side] + hull.normals[next(side)])).abs() / 8.0;
        difference.min(hull.arc(side).sag())
    };
    let given = hull.sides().filter(|side| hull.mesh.groups[side / 3] != FILL);
    let mut sides: Vec<(f64, f64)> = given.map(|side| (disagreement(side), hull.mesh.area(side / 3).norm())).collect();
    sides.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = MOSTLY * sides.iter().map(|side| side.1).sum::<f64>();
    let last = sides.iter().find(|side| {
        rest -= side.1;
        rest <= 0.0
    });
    last.map_or(0.0, |side| side.0)
}
