//! Line integrals along waterlines and stations.

use loftsman_brep::Plane;
use loftsman_nurbs::{Bounds, Vec3};

/// The waterplane as seen from above, with its moments about `origin`.
#[derive(Debug, Default)]
pub(crate) struct Waterplane {
    pub area: f64,
    pub x_moment: f64,
    pub y_moment: f64,
    pub x_inertia: f64,
    pub y_inertia: f64,
    pub bounds: Bounds,
}

impl Waterplane {
    /// From polylines that run forward where y is positive; x is counted from `origin`.
    pub fn new(waterlines: &[Vec<Vec3>], origin: f64) -> Self {
        let mut sum = Self { bounds: Bounds::around(waterlines.iter().flatten().copied()), ..Self::default() };
        for pair in waterlines.iter().flat_map(|line| line.windows(2)) {
            // Simpson's rule is exact for these cubics.
            for (point, weight) in [(pair[0], 1.0), ((pair[0] + pair[1]) / 2.0, 4.0), (pair[1], 1.0)] {
                let (x, y) = (point.x - origin, point.y);
                let strip = y * weight / 6.0 * (pair[1].x - pair[0].x);
                sum.area += strip;
                sum.x_moment += strip * x;
                sum.y_moment += strip * y / 2.0;
                sum.x_inertia += strip * x * x;
                sum.y_inertia += strip * y * y / 3.0;
            }
        }
        sum
    }
}

/// The area between a polyline and the centreplane below `water`; positive where it runs down at
/// positive y.
pub(crate) fn area_below(line: impl IntoIterator<Item = Vec3>, water: Plane) -> f64 {
    let (mut area, mut last) = (0.0, None);
    for b in line {
        let Some(a) = last.replace(b) else { continue };
        let (from, to) = (water.height(a), water.height(b));
        if from < 0.0 || to < 0.0 {
            let surface = || a.lerp(&b, from / (from - to));
            let (a, b) = (if from < 0.0 { a } else { surface() }, if to < 0.0 { b } else { surface() });
            area += (a.y + b.y) / 2.0 * (a.z - b.z);
        }
    }
    area
}
