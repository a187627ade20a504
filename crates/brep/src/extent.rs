//! Where faces lie.

use crate::Domain;
use loftsman_nurbs::polyline::subdivide;
use loftsman_nurbs::{Bounds, Face};

/// Samples in each knot span and, at least, along each side; they bound a hull to about a millimetre.
const PER_SPAN: usize = 4;
const PER_SIDE: usize = 48;

/// The narrower side of a whole hull reaches at least this fraction of the wider side's breadth.
const OTHER_SIDE: f64 = 0.25;

/// The box around samples of the faces, inside their trims.
pub fn tight_bounds(faces: &[Face]) -> Bounds {
    let boxes = faces.iter().map(|face| {
        let domain = Domain::new(face, f64::INFINITY);
        let [u, v] = domain.breaks(&face.surface).map(|breaks| {
            let pieces =
                if breaks.len() > PER_SIDE * PER_SPAN { 1 } else { PER_SPAN.max(PER_SIDE / (breaks.len() - 1)) };
            subdivide(&breaks, |_| pieces)
        });
        domain.bounds(face, &u, &v, &face.surface.grid(&u, &v))
    });
    boxes.reduce(Bounds::union).unwrap_or_default()
}

/// Whether the faces reach well to both sides of y = 0, as a whole hull does and a half hull does not.
pub fn has_both_sides(faces: &[Face]) -> bool {
    straddles(tight_bounds(faces))
}

/// Whether a box reaches well to both sides of y = 0.
pub fn straddles(Bounds { low, high }: Bounds) -> bool {
    high.y.min(-low.y) > OTHER_SIDE * high.y.max(-low.y)
}
