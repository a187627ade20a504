//! The part of its parameter plane that a face uses.

use crate::box_tree::Box3;
use crate::edge::border_steps;
use crate::{Border, lerp, subdivide};
use loftsman_nurbs::{Curve, Face, Vec2, Vec3};

/// How far a polygon may leave its trim, beside the trims' extent. A point that near to the trim may
/// take its foot there instead of just inside.
const FLATNESS: f64 = 1e-6;
/// The most pieces that one step of a trim is cut into.
const MAX_PIECES: f64 = 256.0;
/// The sides of the polygons are skipped this many at a time.
const RUN: usize = 24;

/// A box around the trims in (u, v), if there are any.
fn extent(face: &Face) -> Option<Box3> {
    let points = face.trims.iter().flat_map(|trim| &trim.curves).flat_map(Curve::points);
    (!face.trims.is_empty()).then(|| Box3::around(points.copied()))
}

/// Lines in u and v that cut a face at its knots, and further into at least `cells` cells each way.
pub fn cell_lines(face: &Face, cells: usize) -> [Vec<f64>; 2] {
    let trims = extent(face);
    [(0, face.surface.u()), (1, face.surface.v())].map(|(axis, knots)| {
        let [start, end] = knots.domain();
        let used = trims.map(|trims| [trims.low[axis].max(start), trims.high[axis].min(end)]);
        let [low, high] = used.filter(|[low, high]| low < high).unwrap_or([start, end]);
        let inner = knots.breaks().into_iter().filter(|&knot| low < knot && knot < high);
        let breaks: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        let mut lines = subdivide(&breaks, cells.div_ceil(breaks.len() - 1).max(knots.degree().div_ceil(3)));
        lines.dedup();
        lines
    })
}

/// A face's trims as fine polygons.
pub(crate) struct Outline {
    sides: Vec<[Vec2; 2]>,
    /// The lowest and the highest v in each run of sides.
    runs: Vec<[f64; 2]>,
}

impl Outline {
    pub fn new(face: &Face) -> Option<Self> {
        let Box3 { low, high } = extent(face)?;
        let scale = |p: Vec3| Vec2::new(p.x / (high.x - low.x), p.y / (high.y - low.y));
        let mut sides = Vec::new();
        for (ring, trim) in face.trims.iter().enumerate() {
            let mut polygon = Vec::new();
            for (curve, piece) in trim.curves.iter().enumerate() {
                for step in border_steps(face, Border::Trim { ring, curve }).windows(2) {
                    let [start, a, b, end] =
                        [0.0, 0.3, 0.7, 1.0].map(|share| scale(piece.point(lerp(step[0], step[1], share))));
                    let height = |p: Vec2| (p - start).perp(&(end - start)).abs() / (end - start).norm().max(FLATNESS);
                    let pieces = (height(a).max(height(b)) / FLATNESS).sqrt().min(MAX_PIECES) as usize + 1;
                    polygon.extend(subdivide(step, pieces)[..pieces].iter().map(|&t| piece.point(t).xy()));
                }
                polygon.push(piece.point(piece.domain()[1]).xy());
            }
            sides.extend(polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]));
        }
        let widen = |[low, high]: [f64; 2], end: &Vec2| [low.min(end.y), high.max(end.y)];
        let runs = sides.chunks(RUN).map(|run| run.as_flattened().iter().fold([f64::MAX, f64::MIN], widen)).collect();
        Some(Self { sides, runs })
    }

    pub fn contains(&self, p: Vec2) -> bool {
        let crosses =
            |[a, b]: &&[Vec2; 2]| (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) * (b.x - a.x) / (b.y - a.y);
        let level = self.sides.chunks(RUN).zip(&self.runs).filter(|(_, [low, high])| (low..=high).contains(&&p.y));
        level.flat_map(|(run, _)| run).filter(crosses).count() % 2 == 1
    }
}
