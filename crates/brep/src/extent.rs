//! Where faces lie.

use crate::Domain;
use loftsman_nurbs::polyline::subdivide;
use loftsman_nurbs::{Bounds, Face};

/// Samples in each knot span and, at least, along each side; they bound a hull to about a millimetre.
const PER_SPAN: usize = 4;
const PER_SIDE: usize = 48;

/// The narrower side of a whole hull reaches at least this fraction of the wider side's breadth.
const OTHER_SIDE: f64 = 0.25;
/// Faces that are this fraction of the size apart across the ship belong to different hulls.
const APART: f64 = 2e-3;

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

/// Whether the faces are a whole ship, and not a half that stands for its mirror image too.
pub fn has_both_sides(faces: &[Face]) -> bool {
    is_whole_ship(faces.chunks(1).map(tight_bounds))
}

/// The same for the boxes around a ship's faces or triangles. The ship is whole if it, or its hull
/// on y = 0, reaches well to both sides, or if it is a pair of like hulls on one side.
pub fn is_whole_ship(boxes: impl IntoIterator<Item = Bounds>) -> bool {
    let mut boxes: Vec<Bounds> = boxes.into_iter().collect();
    let Some(all) = boxes.iter().copied().reduce(Bounds::union) else { return false };
    let slack = APART * all.size().max();
    boxes.sort_by(|a, b| a.low.y.total_cmp(&b.low.y));
    boxes.dedup_by(|next, hull| {
        let touches = next.low.y <= hull.high.y + slack;
        *hull = if touches { hull.union(*next) } else { *hull };
        touches
    });
    let straddles = |hull: &Bounds| hull.high.y.min(-hull.low.y) > OTHER_SIDE * hull.high.y.max(-hull.low.y);
    let is_pair = matches!(boxes[..], [a, b] if (a.size() - b.size()).amax() < slack);
    straddles(&all) || boxes.iter().any(straddles) || is_pair
}
