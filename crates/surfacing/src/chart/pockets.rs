//! Triangles in the hollows of the profile, such as above a bulb or in a propeller aperture. They keep
//! the two sides of a hollow apart on the chart, where they could otherwise come to lie on each other.

use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;

/// A triangle that is lower than this beside its longest edge holds nothing open.
const SLIVER: f64 = 0.05;

/// `run` lists vertices along the profile, with the hull on the left as seen from y > 0.
pub(super) fn fill(mut run: Vec<usize>, points: &[Vec3]) -> Vec<[usize; 3]> {
    let mut triangles = Vec::new();
    loop {
        let corners = |i: usize| [run[i - 1], run[i + 1], run[i]];
        let double_area = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(&(points[c] - points[a])).y;
        let hollow = (1..run.len().saturating_sub(1)).filter(|&i| double_area(corners(i)) > 0.0);
        let Some(ear) = least_by(hollow, |&i| (points[run[i + 1]] - points[run[i - 1]]).norm_squared()) else {
            return triangles;
        };
        let sides = loftsman_nurbs::polyline::sides(&corners(ear))
            .map(|(a, b)| (points[a] - points[b]).norm_squared())
            .fold(0.0, f64::max);
        if double_area(corners(ear)) > SLIVER * sides {
            triangles.push(corners(ear));
        }
        run.remove(ear);
    }
}
