//! What is left of the model's faults, which no smooth surface should follow.
//!
//! A sliver that was merged into its neighbour, a short kink, or a seam that was too tight to blend
//! would draw knots and ripples to itself. The net's points around it are therefore only estimates.

use crate::USUAL_TOLERANCE;
use crate::kinks::{PLAIN_DEGREES, steady_kink};
use crate::scaffold::Scaffold;
use loftsman_lines::{Kind, NetCurve};
use loftsman_nurbs::polyline::{angle, least_by, nearest_on_segment};
use loftsman_nurbs::{Bounds, BoxTree, Vec3, format_point};

/// The surface needs this fraction of the hull's size on each side to pass a flaw.
const REACH: f64 = 2e-3;
/// Within that reach, a surface rounds off a kink of this many degrees by about the usual tolerance.
const KINK_DEGREES: f64 = 3.0;

/// Whether the hull has a corner or a step at a side.
fn is_abrupt(hull: &Scaffold, side: usize, twin: usize) -> bool {
    match hull.seam(side) {
        Some(seam) => {
            steady_kink(hull, side) > KINK_DEGREES
                || seam.gap.dot(&hull.normals[side]).abs() > 2.0 * USUAL_TOLERANCE * hull.size
        }
        None => !hull.exact && angle(hull.mesh.area(side / 3), hull.mesh.area(twin / 3)).to_degrees() > PLAIN_DEGREES,
    }
}

/// Marks the points near flaws as inferred, and tells how many there are.
pub(crate) fn excuse(hull: &Scaffold, knuckles: &[bool], curves: &mut [NetCurve]) -> Option<String> {
    let is_flaw = |&side: &usize| {
        !knuckles[side] && hull.twins[side].is_some_and(|twin| side < twin && is_abrupt(hull, side, twin))
    };
    let flaws: Vec<[Vec3; 2]> = hull.sides().filter(is_flaw).map(|side| hull.ends(side)).collect();
    let (tree, reach) = (BoxTree::new(flaws.iter().map(|&ends| Bounds::around(ends)).collect()), REACH * hull.size);
    let mut excused = Vec::new();
    for curve in curves {
        // The vertices of the outline hold the panels together.
        let ends = usize::from(curve.kind.is_rim() || curve.kind == Kind::Knuckle);
        let inner = ends..curve.points.len() - ends;
        for point in curve.points[inner].iter_mut().filter(|point| ends == 0 || !point.knuckle) {
            tree.search(point.position, reach, |flaw| {
                if nearest_on_segment(flaws[flaw][0], flaws[flaw][1], point.position).distance < reach {
                    excused.extend((!point.inferred).then_some(flaws[flaw]));
                    point.inferred = true;
                }
                reach
            });
        }
    }
    let [a, b] = least_by(&excused, |[a, b]| -(b - a).norm())?;
    Some(format!(
        "the surface may pass by slivers and small kinks, for one at {}; the {} points around them are not held to the tolerance",
        format_point((a + b) / 2.0),
        excused.len()
    ))
}
