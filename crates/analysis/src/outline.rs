//! A face's trims as fine polygons in its parameter plane.

use crate::box_tree::Box3;
use crate::edge::border_steps;
use crate::{Border, subdivide};
use loftsman_nurbs::{Curve, Face, KnotVector, Vec2, Vec3};

/// How far a polygon may leave its trim, beside the trims' extent. The area errs by about as much.
const FLATNESS: f64 = 1e-6;
/// The most pieces that one step of a trim is cut into.
const MAX_PIECES: f64 = 256.0;

pub(crate) struct Outline {
    /// Empty for an untrimmed face.
    pub rings: Vec<Vec<Vec2>>,
    /// The ranges of u and v that hold the face.
    ranges: [[f64; 2]; 2],
}

impl Outline {
    pub fn new(face: &Face) -> Self {
        let domains = [face.surface.u().domain(), face.surface.v().domain()];
        if face.trims.is_empty() {
            return Self { rings: Vec::new(), ranges: domains };
        }
        let Box3 { low, high } =
            Box3::around(face.trims.iter().flat_map(|trim| &trim.curves).flat_map(Curve::points).copied());
        let ranges =
            [0, 1].map(|axis| [low[axis], high[axis]].map(|end| end.clamp(domains[axis][0], domains[axis][1])));
        let scale = |p: Vec3| Vec2::new(p.x / (high.x - low.x), p.y / (high.y - low.y));
        let ring = |ring: usize| {
            let mut polygon = Vec::new();
            for (curve, trim) in face.trims[ring].curves.iter().enumerate() {
                for step in border_steps(face, Border::Trim { ring, curve }).windows(2) {
                    let [start, a, b, end] =
                        [0.0, 0.3, 0.7, 1.0].map(|share| scale(trim.point(crate::lerp(step[0], step[1], share))));
                    let height = |p: Vec2| (p - start).perp(&(end - start)).abs() / (end - start).norm();
                    let pieces = (height(a).max(height(b)) / FLATNESS).sqrt().min(MAX_PIECES) as usize + 1;
                    polygon.extend(subdivide(step, pieces)[..pieces].iter().map(|&t| trim.point(t).xy()));
                }
                polygon.push(trim.point(trim.domain()[1]).xy());
            }
            polygon
        };
        Self { rings: (0..face.trims.len()).map(ring).collect(), ranges }
    }

    /// Cuts the face along one axis at its knots, and further into at least `cells` cells.
    pub fn lines(&self, axis: usize, knots: &KnotVector, cells: usize) -> Vec<f64> {
        let [low, high] = self.ranges[axis];
        let inner = knots.breaks().into_iter().filter(|&knot| low < knot && knot < high);
        let breaks: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        subdivide(&breaks, cells.div_ceil(breaks.len() - 1).max(knots.degree().div_ceil(3)))
    }

    pub fn sides(&self) -> impl Iterator<Item = (Vec2, Vec2)> {
        self.rings.iter().flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
    }

    pub fn contains(&self, p: Vec2) -> bool {
        let crosses =
            |&(a, b): &(Vec2, Vec2)| (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) * (b.x - a.x) / (b.y - a.y);
        self.rings.is_empty() || self.sides().filter(crosses).count() % 2 == 1
    }
}
