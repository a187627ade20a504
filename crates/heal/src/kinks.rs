//! How sharply the hull bends at each side of the scaffold.

use crate::scaffold::{FILL, Scaffold, next};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::angle;
use rayon::prelude::*;

/// A line is a knuckle if it bends by this many degrees along a stretch; flatter kinks are faults
/// to be faired out. It lasts for as long as it bends by the second angle.
pub(crate) const KNUCKLE_DEGREES: f64 = 8.0;
pub(crate) const FADED_DEGREES: f64 = 0.75;
/// Between faces it must bend by this many, since the seams of a sloppy model reach about ten.
const SEAM_DEGREES: f64 = 12.0;
/// Facets that meet at more than this many degrees have a knuckle, whatever their neighbours do. A
/// rounded chine of three facets stays below it.
pub(crate) const PLAIN_DEGREES: f64 = 40.0;
/// On a smooth mesh, a side bends by less than this many times what the sides beside it do.
const UNEVEN: f64 = 1.6;

/// For each side, its [`kink`].
pub(crate) fn measure(hull: &Scaffold) -> Vec<f64> {
    let first = |side: usize| hull.twins[side].map_or(side, |twin| twin.min(side));
    let own = |side: usize| if first(side) == side { kink(hull, side) } else { 0.0 };
    let kinks: Vec<f64> = hull.sides().into_par_iter().map(own).collect();
    hull.sides().map(|side| kinks[first(side)]).collect()
}

/// The angle between the faces at a side, in degrees. Where the hull is hollow there it is negative.
fn kink(hull: &Scaffold, side: usize) -> f64 {
    let Some(twin) = hull.twins[side] else { return 0.0 };
    let [own, other] = [side, twin].map(|side| hull.mesh.normal(side / 3));
    let facets = angle(own, other).to_degrees();
    let pairs = [(side, next(twin)), (next(side), twin)].map(|(a, b)| (hull.normals[a], hull.normals[b]));
    let corners = pairs.iter().map(|&(a, b)| angle(a, b).to_degrees()).sum::<f64>() / 2.0;
    let size = if [side, twin].iter().any(|side| hull.mesh.groups[side / 3] == FILL) {
        if corners > PLAIN_DEGREES { corners } else { 0.0 }
    } else if hull.exact {
        // A kink that is gone just inside the faces, or at one end of the side, can carry a knuckle on
        // but cannot start one.
        if steady_kink(hull, side) > SEAM_DEGREES { corners } else { corners.min(KNUCKLE_DEGREES) }
    } else if hull.scatter.is_some() {
        Some(steady_kink(hull, side)).filter(|&kink| kink > KNUCKLE_DEGREES / 2.0).unwrap_or(0.0)
    } else if facets < FADED_DEGREES
        || angle(broad_normal(hull, side), broad_normal(hull, twin)).to_degrees() < facets / 2.0
    {
        // The diagonal of a narrow, twisted cell is bent too, but the sides beside it bend back.
        0.0
    } else if facets > PLAIN_DEGREES {
        facets
    } else {
        let beside = [bend_beside(hull, side), bend_beside(hull, twin)];
        if facets > UNEVEN * beside[0].max(beside[1]) { facets - beside[0].midpoint(beside[1]) } else { 0.0 }
    };
    size.copysign(pairs.iter().map(|(a, b)| a.cross(b)).sum::<Vec3>().dot(&hull.chord(side)))
}

/// The least angle between two faces at a side, in degrees: at its ends, and a little way inside them.
pub(crate) fn steady_kink(hull: &Scaffold, side: usize) -> f64 {
    let Some(twin) = hull.twins[side] else { return 0.0 };
    let ends = [(side, next(twin)), (next(side), twin)].map(|(a, b)| angle(hull.normals[a], hull.normals[b]));
    ends[0].min(ends[1]).to_degrees().min(hull.seam(side).map_or(180.0, |seam| seam.inner_kink))
}

/// The summed areas of a side's triangle and of that triangle's other two neighbours.
fn broad_normal(hull: &Scaffold, side: usize) -> Vec3 {
    let others = [next(side), next(next(side))].into_iter().filter_map(|other| hull.twins[other]);
    others.chain([side]).map(|side| hull.mesh.area(side / 3)).sum()
}

/// How many degrees a mesh turns about the direction of `side` in the next row of triangles behind it.
fn bend_beside(hull: &Scaffold, side: usize) -> f64 {
    let (normal, along) = (hull.mesh.normal(side / 3), hull.chord(side).normalize());
    let depth = |triangle: usize| (hull.mesh.centroid(triangle) - hull.ends(side)[0]).dot(&normal.cross(&along));
    let (mut most, mut pending) = (0.0_f64, vec![(side, 0)]);
    while let Some((entry, steps)) = pending.pop() {
        for twin in [next(entry), next(next(entry))].into_iter().filter_map(|exit| hull.twins[exit]) {
            let other = hull.mesh.normal(twin / 3);
            let turn = normal.cross(&other).dot(&along).atan2(normal.dot(&other)).abs().to_degrees();
            // What lies beyond another knuckle, or back across this one, says nothing of this panel.
            if depth(twin / 3) > depth(side / 3) / 2.0 && angle(normal, other).to_degrees() < PLAIN_DEGREES {
                most = most.max(turn);
                // Cutting at the centreplane splits a facet into pieces, which are all one row.
                let is_same_facet = angle(normal, other) < 1e-6;
                pending.extend((steps < if is_same_facet { 3 } else { 1 }).then_some((twin, steps + 1)));
            }
        }
    }
    most
}
