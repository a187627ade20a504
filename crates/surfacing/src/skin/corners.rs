//! Corners of an edge. A smooth surface cuts the centreplane, or one neighbour, in a smooth curve unless
//! it is tangent to it. So a corner that is all but tangent is made so, and stays square. Any other is
//! rounded within the tolerance.

use super::Skin;
use crate::fit::Slope;

/// At a corner, a hull that is within this sine of the corner's plane is tangent to it.
const TANGENT: f64 = 0.03;

/// That holds only if the cosine of its turn is less than this. Two slight corners close together
/// could not both be tangent.
const SQUARE: f64 = 0.85;

/// The angle there, in radians, that costs as much as one tolerance.
const CORNER_ANGLE: f64 = 1e-5;

/// The weight of such a corner, beside a given point's.
const CORNER: f64 = 100.0;

impl Skin {
    /// Chooses the corners that are to be tangent, from the shape as it is.
    pub fn find_square_corners(&mut self) {
        self.square_corners.clear();
        for border in 0..self.borders.len() {
            let [before, after] = [self.before(border), border].map(|border| &self.borders[border]);
            let vertex = self.edge(after).ends[usize::from(after.half.backward)];
            let Some(plane) = self.lines.features.corner_plane(vertex) else { continue };
            let arriving = -self.edge(before).leaving(usize::from(!before.half.backward));
            let leaving = self.edge(after).leaving(usize::from(after.half.backward));
            let (sample, is_knuckle) = (after.samples[0], self.edge(after).is_knuckle());
            let normal = self.spline.local(self.samples[sample].spot).normal();
            let outward = if is_knuckle { plane * plane.dot(&normal).signum() } else { plane };
            let inward = (leaving - arriving).normalize();
            let opening = if is_knuckle { normal.cross(&outward).norm() } else { -normal.dot(&inward) };
            let is_square = arriving.cross(&leaving).dot(&outward) > 0.0 && arriving.dot(&leaving) < SQUARE;
            if is_square && normal.dot(&outward) > 0.5 && opening < TANGENT {
                self.samples[sample].weight = self.samples[sample].weight.max(CORNER);
                self.square_corners.push((sample, [outward, inward]));
            }
        }
    }

    /// The conditions on the tangents there.
    pub(super) fn corner_slopes(&self) -> Vec<Slope> {
        let weight = (self.lines.fine / CORNER_ANGLE).powi(2);
        let slopes = |&(sample, [outward, inward]): &(usize, [loftsman_nurbs::Vec3; 2])| {
            let spot = self.samples[sample].spot;
            [inward, outward.cross(&inward)]
                .map(|way| Slope::toward(&self.spline.local(spot), spot, way, outward, weight))
        };
        self.square_corners.iter().flat_map(slopes).flatten().collect()
    }
}
