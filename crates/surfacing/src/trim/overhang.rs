//! Keeps folds out of the surface that is trimmed away. Nothing holds it there, and in a hollow of the
//! profile it can roll up. CAD may stumble on that when it offsets or meshes the face.

use super::division::{Divided, joined, whole};
use super::split::CROSSING;
use crate::lanes::vectorised;
use crate::layout::Compartment;
use crate::region::Region;
use crate::spline::{Element, LocalSpline, overlap};
use loftsman_nurbs::polyline::{least_by, subdivide};
use loftsman_nurbs::{Curve, Vec2};

/// Where each element is looked at, along each of its sides.
const SITES: [f64; 4] = [0.0, 0.33, 0.67, 1.0];

/// The surface folds where the cosine between the normals at neighbouring sites is less than this.
const FOLDED: f64 = 0.3;

/// A cut keeps this share of the face's size from its corners, and from where its border runs beside it.
const CLEARANCE: f64 = 0.004;

/// The places around a compartment at which its sheet folds. A fold inside it is reported instead.
pub(super) fn folds(spline: &LocalSpline, Compartment { sheet, rect, mask, .. }: &Compartment) -> Vec<Vec2> {
    let within = |element: &Element| {
        let units = SITES.map(|v| SITES.map(|u| Vec2::new(u, v)));
        let is_inside = |unit: Vec2| mask.holds(element.parameters(unit));
        if [units[0][0], units[0][3], units[3][0], units[3][3]].into_iter().all(is_inside) {
            return Vec::new();
        }
        let normals = vectorised(
            #[inline(always)]
            || element.grid(SITES),
        )
        .map(|row| row.map(|local| local.normal()));
        let pairs = (0..SITES.len())
            .flat_map(|i| (1..SITES.len()).flat_map(move |j| [[(i, j - 1), (i, j)], [(j - 1, i), (j, i)]]));
        let folded = pairs.filter(|[a, b]| normals[a.0][a.1].dot(&normals[b.0][b.1]) < FOLDED);
        folded.map(|[a, b]| element.parameters((units[a.0][a.1] + units[b.0][b.1]) / 2.0)).collect::<Vec<_>>()
    };
    let own = spline.surface_elements().filter(|element| element.sheet == *sheet && overlap(&element.rect, rect));
    own.flat_map(within).filter(|&at| !mask.holds(at)).collect()
}

/// The knot lines, and those halfway between, that cross a face's border squarely and miss its corners.
fn cuts(face: &Region, spline: &LocalSpline, sheet: usize) -> Vec<(usize, f64)> {
    let rect = face.rect();
    let along = |axis: usize| {
        let clearance = CLEARANCE * (rect[axis][1] - rect[axis][0]);
        let is_clean = move |&value: &f64| {
            let grazes = |[a, b]: [Vec2; 2]| {
                let is_near = a[axis].min(b[axis]) - clearance < value && value < a[axis].max(b[axis]) + clearance;
                is_near && (b - a)[axis].abs() < CROSSING * (b - a).norm()
            };
            !face.steps().any(grazes) && face.runs().all(|run| (run.points[0].1[axis] - value).abs() > clearance)
        };
        let breaks = [&rect[axis][..1], &spline.inner_knots(sheet, &rect, axis), &rect[axis][1..]].concat();
        subdivide(&breaks, |_| 2).into_iter().filter(is_clean).map(move |value| (axis, value))
    };
    along(0).chain(along(1)).collect()
}

/// Divides a face for as long as that leaves a quarter fewer `folds` in the parts' rectangles.
pub(super) fn clear_of_folds(
    face: Region,
    folds: &[Vec2],
    (spline, sheet): (&LocalSpline, usize),
    curves: &[Curve],
) -> Divided {
    let count = |region: &Region| {
        let rect = region.rect();
        folds.iter().filter(|at| overlap(&rect, &[[at.x; 2], [at.y; 2]])).count()
    };
    let before = count(&face);
    let ways = (if before > 0 { cuts(&face, spline, sheet) } else { Vec::new() }).into_iter();
    let ways = ways.map(|(axis, value)| ((axis, value), face.divided(axis, value, curves)));
    let left = |parts: &Vec<Region>| parts.iter().map(count).sum::<usize>();
    // Of equal ways, the one that has the folds in the smallest part leaves the most room for the next cut.
    let around = |parts: &Vec<Region>| parts.iter().filter(|part| count(part) > 0).map(Region::area).sum::<f64>();
    match least_by(ways, |(_, parts)| left(parts) as f64 + around(parts) / face.area())
        .filter(|(_, parts)| 4 * left(parts) <= 3 * before)
    {
        Some((line, parts)) => {
            joined(line, parts.into_iter().map(|part| clear_of_folds(part, folds, (spline, sheet), curves)))
        }
        None => whole(face),
    }
}
