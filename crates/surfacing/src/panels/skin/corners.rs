//! Corners of the profile. A smooth surface cuts the centreplane in a smooth curve, unless it is tangent
//! to it. So a corner is either made tangent, and stays square, or is rounded evenly to both sides.

use super::Skin;
use crate::panels::fit::Slope;
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

/// At a corner, a hull that is within this sine of the centreplane is tangent to it.
const TANGENT: f64 = 0.03;

/// That holds only if the cosine of its turn is less than this. Two slight corners close together
/// could not both be tangent.
const SQUARE: f64 = 0.5;

/// The angle there, in radians, that costs as much as one tolerance.
const CORNER_ANGLE: f64 = 1e-5;

/// The weight of a corner, beside a given point's.
const CORNER: f64 = 100.0;

impl Skin {
    /// Sets the conditions on the tangents at the profile's corners, from the shape as it is.
    pub fn shape_profile_corners(&mut self) {
        self.corner_slopes.clear();
        for border in 0..self.borders.len() {
            let [before, after] = [self.before(border), border].map(|border| &self.borders[border]);
            if [before, after].iter().any(|border| self.edge(border).trace.kind != Kind::Profile) {
                continue;
            }
            let arriving = -self.edge(before).leaving(usize::from(!before.half.backward));
            let leaving = self.edge(after).leaving(usize::from(after.half.backward));
            let Some(along) = (arriving + leaving).try_normalize(1e-3) else { continue };
            let corner = &mut self.samples[after.samples[0]];
            corner.weight = corner.weight.max(CORNER);
            let (here, weight) = (self.spline.local(corner.spot), (self.lines.fine / CORNER_ANGLE).powi(2));
            let (normal, inward) = (here.normal(), Vec3::y().cross(&along));
            let slope = |way: Vec3, normal: Vec3| Slope::toward(&here, corner.spot, way, normal, weight);
            if normal.y > 0.0 && -normal.dot(&inward) < TANGENT && arriving.dot(&leaving) < SQUARE {
                self.corner_slopes.extend([along, inward].into_iter().filter_map(|way| slope(way, Vec3::y())));
            } else if along.dot(&normal).abs() > normal.xz().norm() * ((arriving - leaving).norm() / 3.0 + 0.1) {
                // The cut through the corner must run between the directions of its two edges.
                let square = (normal - along * along.dot(&normal)).try_normalize(0.0);
                self.corner_slopes.extend(square.and_then(|normal| slope(along, normal)));
            }
        }
    }
}
