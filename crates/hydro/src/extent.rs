//! Where faces lie.

use crate::patch::{self, Domain};
use loftsman_nurbs::{Face, Vec3};

/// Samples in each knot span and, at least, along each side; they bound a hull to about a millimetre.
const PER_SPAN: usize = 4;
const PER_SIDE: usize = 48;

/// The narrower side of a whole hull reaches at least this share of the wider side's breadth.
const OTHER_SIDE: f64 = 0.25;

pub(crate) type Bounds = [Vec3; 2];

/// The lowest and the highest corner of a box around samples of the faces, inside their trims.
pub fn bounds(faces: &[Face]) -> [Vec3; 2] {
    enclose(faces.iter().flat_map(|face| {
        let domain = Domain::new(face, f64::INFINITY);
        let [u, v] = domain.breaks.each_ref().map(|breaks| {
            let pieces =
                if breaks.len() > PER_SIDE * PER_SPAN { 1 } else { PER_SPAN.max(PER_SIDE / (breaks.len() - 1)) };
            patch::subdivide(breaks, |_| pieces)
        });
        domain.bounds(face, &u, &v, &face.surface.grid(&u, &v))
    }))
}

/// Whether the faces reach well to both sides of y = 0, as a whole hull does and a half hull does not.
pub fn has_both_sides(faces: &[Face]) -> bool {
    straddles(&bounds(faces))
}

pub(crate) fn straddles([low, high]: &Bounds) -> bool {
    high.y.min(-low.y) > OTHER_SIDE * high.y.max(-low.y)
}

/// The box around `points`; without any it is the origin.
pub(crate) fn enclose(points: impl IntoIterator<Item = Vec3>) -> Bounds {
    let boxes = points.into_iter().map(|point| [point, point]);
    boxes.reduce(|a, b| [a[0].inf(&b[0]), a[1].sup(&b[1])]).unwrap_or_default()
}
