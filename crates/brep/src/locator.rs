use crate::edge::{Edge, longest_bulge};
use crate::{Deviation, Domain, EdgeUse, cell_lines};
use loftsman_nurbs::polyline::{lerp, subdivide};
use loftsman_nurbs::{Bounds, BoxTree, Face, Vec2, Vec3};
use rayon::prelude::*;

/// The fewest cells along u and v. Smaller cells hold two feet less often, but cost more to build.
const MIN_CELLS: usize = 12;
/// A cell is flat if it bulges by less than this fraction of its sides. A foot found in a flat cell or
/// its neighbour is then the only one there.
const FLAT: f64 = 0.05;

/// Trims are followed within this fraction of the face's size. A point that near to a trim may take
/// its foot there instead of just inside.
const TRIM_SAG: f64 = 1e-6;
/// Where in a cell a search may start. A flat cell tries only every third.
const STARTS: [f64; 7] = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95];

/// The point of a set of faces that is closest to a given one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClosestPoint {
    /// The index of the face.
    pub face: usize,
    /// The parameters on its surface.
    pub uv: Vec2,
    /// The point.
    pub point: Vec3,
    /// The unit normal there.
    pub normal: Vec3,
    /// The distance to the given point, positive if that lies in front of the face.
    pub distance: f64,
}

/// Finds closest points on a set of faces, within their trims. Build it once for many points.
pub struct Locator<'a> {
    faces: &'a [Face],
    indices: Vec<FaceIndex>,
    tree: BoxTree,
}

/// One face cut into cells. Its tree holds the cells, u varying fastest, and then the trims' steps.
struct FaceIndex {
    domain: Domain,
    /// The cells' sides and middles in turn, and the points on that grid.
    lines: [Vec<f64>; 2],
    points: Vec<Vec3>,
    flat: Vec<bool>,
    steps: Vec<(EdgeUse, f64)>,
    tree: BoxTree,
}

impl<'a> Locator<'a> {
    /// Indexes `faces`.
    pub fn new(faces: &'a [Face]) -> Self {
        let indices: Vec<FaceIndex> =
            (0..faces.len()).into_par_iter().map(|face| FaceIndex::new(faces, face)).collect();
        let tree = BoxTree::new(indices.iter().map(|index| index.tree.bounds()).collect());
        Self { faces, indices, tree }
    }

    /// The foot of `target`, unless there are no faces or `target` is not finite.
    pub fn closest(&self, target: Vec3) -> Option<ClosestPoint> {
        self.closest_among(target, f64::INFINITY, |_| true)
    }

    /// The foot of `target` on the `wanted` faces, if it is nearer than `reach`.
    pub fn closest_among(&self, target: Vec3, mut reach: f64, wanted: impl Fn(usize) -> bool) -> Option<ClosestPoint> {
        let mut best = None;
        if !target.norm_squared().is_finite() {
            return None;
        }
        self.tree.search(target, reach, |face| {
            if wanted(face)
                && let Some((uv, distance)) = self.indices[face].closest(self.faces, face, target, reach)
            {
                (best, reach) = (Some((face, uv)), distance);
            }
            reach
        });
        let (face, uv) = best?;
        let surface = &self.faces[face].surface;
        let (point, normal) = (surface.point(uv.x, uv.y), surface.normal(uv.x, uv.y));
        Some(ClosestPoint { face, uv, point, normal, distance: reach.copysign((target - point).dot(&normal)) })
    }

    /// The distances from `points` to the faces. A point without a foot is infinitely far.
    pub fn deviation(&self, points: &[Vec3]) -> Deviation {
        Deviation::new(
            points.par_iter().map(|&point| self.closest(point).map_or(f64::INFINITY, |foot| foot.distance)).collect(),
        )
    }
}

impl FaceIndex {
    fn new(faces: &[Face], face: usize) -> Self {
        let surface = &faces[face].surface;
        let domain = Domain::new(&faces[face], TRIM_SAG * Bounds::of_control_points(&faces[face..=face]).diagonal());
        let lines = cell_lines(&faces[face], MIN_CELLS).map(|lines| subdivide(&lines, |_| 2));
        let (points, width) = (surface.grid(&lines[0], &lines[1]), lines[0].len());
        let (mut boxes, mut flat) = (Vec::new(), Vec::new());
        for (i, j) in (0..lines[1].len() / 2).flat_map(|j| (0..width / 2).map(move |i| (2 * i, 2 * j))) {
            let cell: [Vec3; 9] = std::array::from_fn(|k| points[(j + k / 3) * width + i + k % 3]);
            let bulge = |a: usize, b: usize| (cell[a] + cell[b] - cell[a.midpoint(b)] * 2.0).norm_squared() / 4.0;
            let along = bulge(0, 2).max(bulge(3, 5)).max(bulge(6, 8)).sqrt();
            let across = bulge(0, 6).max(bulge(1, 7)).max(bulge(2, 8)).sqrt();
            boxes.push(Bounds::around(cell).grown((along + across) / 2.0));
            flat.push(along < FLAT * (cell[3] - cell[5]).norm() && across < FLAT * (cell[1] - cell[7]).norm());
        }
        let mut steps = Vec::new();
        let edges = if faces[face].trims.is_empty() { Vec::new() } else { Edge::loops(faces, face, 0.0) };
        for edge in edges.iter().flatten() {
            for (t, ends) in edge.t.windows(2).zip(edge.points.windows(2)) {
                let middle = t[0].midpoint(t[1]);
                let three = [ends[0], edge.part.point(faces, middle), ends[1]];
                boxes.push(Bounds::around(three).grown(longest_bulge(&three)));
                steps.push((EdgeUse { range: [t[0], t[1]], ..edge.part }, middle));
            }
        }
        Self { domain, lines, points, flat, steps, tree: BoxTree::new(boxes) }
    }

    /// The parameters and distance of the foot on this face, if it is nearer than `reach`.
    fn closest(&self, faces: &[Face], face: usize, target: Vec3, mut reach: f64) -> Option<(Vec2, f64)> {
        let (surface, [u, v]) = (&faces[face].surface, &self.lines);
        let (mut best, mut settled): (_, Option<Vec2>) = (None, None);
        self.tree.search(target, reach, |item| {
            let uv = if let Some(step) = item.checked_sub(self.flat.len()) {
                let (part, start) = self.steps[step];
                part.foot(faces, target, start).uv
            } else {
                let (i, j) = (2 * (item % (u.len() / 2)), 2 * (item / (u.len() / 2)));
                let beside = |lines: &[f64], k: usize, t: f64| {
                    lines[k.saturating_sub(1)] <= t && t <= lines[(k + 3).min(lines.len() - 1)]
                };
                if self.flat[item] && settled.is_some_and(|foot| beside(u, i, foot.x) && beside(v, j, foot.y)) {
                    return reach;
                }
                let offsets: [Vec3; 9] =
                    std::array::from_fn(|k| self.points[(j + k / 3) * u.len() + i + k % 3] - target);
                if least_distance_squared(&offsets) > reach * reach {
                    return reach;
                }
                // Starting inside the cell keeps off collapsed edges and creases.
                let inside = |lines: &[f64], k: usize, share: f64| lerp(lines[k], lines[k + 2], share);
                let start = if self.flat[item] {
                    let k = nearest(offsets.into_iter());
                    Vec2::new(inside(u, i, STARTS[k % 3 * 3]), inside(v, j, STARTS[k / 3 * 3]))
                } else {
                    let [along, across] =
                        [(u, i), (v, j)].map(|(lines, k)| STARTS.map(|share| inside(lines, k, share)));
                    let k = nearest(surface.grid(&along, &across).iter().map(|point| point - target));
                    Vec2::new(along[k % STARTS.len()], across[k / STARTS.len()])
                };
                let uv = surface.project(target, start);
                settled = Some(uv);
                uv
            };
            let distance = (surface.point(uv.x, uv.y) - target).norm();
            if distance < reach && (item >= self.flat.len() || self.domain.contains(uv)) {
                (best, reach) = (Some((uv, distance)), distance);
            }
            reach
        });
        best
    }
}

/// The index of the shortest offset.
fn nearest(offsets: impl Iterator<Item = Vec3>) -> usize {
    let lengths = offsets.map(|offset| offset.norm_squared()).enumerate();
    lengths.fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best }).0
}

/// A lower bound on the squared distance from the origin to a cell, given by three rows of three
/// points. It follows the cell's own directions, so it is tight where a box around a slanted cell is not.
fn least_distance_squared(cell: &[Vec3; 9]) -> f64 {
    let (along, across) = (cell[5] - cell[3], cell[7] - cell[1]);
    let normal = along.cross(&across);
    let clearance = |direction: Vec3| {
        let (mut heights, mut low, mut high) = ([0.0; 9], f64::MAX, f64::MIN);
        for (height, point) in heights.iter_mut().zip(cell) {
            *height = point.dot(&direction);
            (low, high) = (low.min(*height), high.max(*height));
        }
        let bend = |a: usize, b: usize| (heights[a] + heights[b] - 2.0 * heights[a.midpoint(b)]).abs();
        let bulge = (bend(0, 2).max(bend(3, 5)).max(bend(6, 8)) + bend(0, 6).max(bend(1, 7)).max(bend(2, 8))) / 4.0;
        (low.max(-high) - bulge).max(0.0).powi(2) / direction.norm_squared().max(f64::MIN_POSITIVE)
    };
    clearance(normal) + clearance(normal.cross(&along)).max(clearance(normal.cross(&across)))
}
