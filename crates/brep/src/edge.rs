//! A face's borders as smooth edges, each with a polyline that follows every knot span.

use crate::{Border, EdgeUse};
use loftsman_nurbs::polyline::{self, Nearest, lerp, subdivide};
use loftsman_nurbs::{Bounds, Face, KnotVector, Side, Vec3};

/// The fewest steps in an edge's polyline. More make a safer start for projections but cost time.
const MIN_STEPS: usize = 8;
/// The cosine of the turn (10°) from which a border is cut in two; slighter ones stay in one edge.
const CORNER: f64 = 0.985;
/// An edge whose ends are nearer than this fraction of its length is halved, so that a point near
/// them has one foot.
const NEARLY_CLOSED: f64 = 0.05;

/// A stretch of one border without corners. Its parameters increase.
pub(crate) struct Edge {
    pub part: EdgeUse,
    pub t: Vec<f64>,
    pub points: Vec<Vec3>,
    /// The length of the polyline up to each point.
    lengths: Vec<f64>,
    pub bounds: Bounds,
}

impl Edge {
    /// The loops of a face, each with its edges in order. Chords below `tiny` count as no length.
    pub fn loops(faces: &[Face], face: usize, tiny: f64) -> Vec<Vec<Edge>> {
        let edges = |border: Border| {
            let t = border_steps(&faces[face], border);
            let forward = !matches!(border, Border::Side(Side::North | Side::West));
            let part = EdgeUse { face, border, range: [t[0], t[t.len() - 1]], forward };
            let mut edges = Self::cut_at_corners(faces, part, &t, tiny);
            if !forward {
                edges.reverse();
            }
            edges
        };
        let trims = &faces[face].trims;
        if trims.is_empty() {
            return vec![Side::ALL.map(Border::Side).into_iter().flat_map(edges).collect()];
        }
        let ring =
            |ring: usize| (0..trims[ring].curves.len()).flat_map(|curve| edges(Border::Trim { ring, curve })).collect();
        (0..trims.len()).map(ring).collect()
    }

    fn cut_at_corners(faces: &[Face], part: EdgeUse, t: &[f64], tiny: f64) -> Vec<Edge> {
        let points: Vec<Vec3> = t.iter().map(|&t| part.point(faces, t)).collect();
        let turns = |before: Vec3, after: Vec3| before.dot(&after) < CORNER * before.norm() * after.norm();
        let is_corner = |&i: &usize| {
            let (before, after) = (points[i] - points[i - 1], points[i + 1] - points[i]);
            let near = |k: usize| part.point(faces, lerp(t[i], t[k], 1e-2)) - points[i];
            let (short, long) = (before.norm().min(after.norm()), before.norm().max(after.norm()));
            let collapses = short < 1e-3 * tiny && long > tiny;
            collapses || (short > 1e-3 * tiny && turns(before, after) && turns(-near(i - 1), near(i + 1)))
        };
        let cuts: Vec<usize> = [0].into_iter().chain((1..t.len() - 1).filter(is_corner)).chain([t.len() - 1]).collect();
        let piece = |from: usize, to: usize| Self::new(part, t[from..=to].to_vec(), points[from..=to].to_vec());
        let mut edges = Vec::new();
        for pair in cuts.windows(2) {
            let (edge, middle) = (piece(pair[0], pair[1]), pair[0].midpoint(pair[1]));
            let closed = (points[pair[0]] - points[pair[1]]).norm() < NEARLY_CLOSED * edge.length();
            if closed && edge.length() > tiny && middle > pair[0] {
                edges.extend([piece(pair[0], middle), piece(middle, pair[1])]);
            } else {
                edges.push(edge);
            }
        }
        edges
    }

    fn new(part: EdgeUse, t: Vec<f64>, points: Vec<Vec3>) -> Self {
        let lengths = loftsman_nurbs::chord_parameters(&points);
        let bounds = Bounds::around(points.iter().copied()).grown(longest_bulge(&points));
        Self { part: EdgeUse { range: [t[0], t[t.len() - 1]], ..part }, t, points, lengths, bounds }
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// The length between two parameters, as the polyline gives it.
    pub fn length_of(&self, range: [f64; 2]) -> f64 {
        let [start, end] = range.map(|t| {
            let i = self.t.partition_point(|&known| known <= t).clamp(1, self.t.len() - 1);
            lerp(self.lengths[i - 1], self.lengths[i], (t - self.t[i - 1]) / (self.t[i] - self.t[i - 1]))
        });
        (end - start).abs()
    }

    /// The indices of the polyline's points strictly between two parameters.
    pub fn between(&self, [a, b]: [f64; 2]) -> std::ops::Range<usize> {
        let start = self.t.partition_point(|&t| t <= a.min(b));
        start..self.t.partition_point(|&t| t < a.max(b)).max(start)
    }

    /// The parameter and the distance of the point nearest to `target`, if it is within `reach`.
    pub fn nearest(&self, faces: &[Face], target: Vec3, reach: f64) -> Option<(f64, f64)> {
        if self.bounds.distance_squared(target) > reach * reach {
            return None;
        }
        let Nearest { segment: i, fraction: share, distance: rough, .. } =
            polyline::nearest(self.points.iter().copied(), target)?;
        if rough > reach + (self.lengths[i + 1] - self.lengths[i]) / 2.0 {
            return None;
        }
        // Starting off the step's ends avoids a knot at which the speed is zero.
        let share = if rough == 0.0 { share } else { share.clamp(1e-3, 1.0 - 1e-3) };
        let foot = self.part.foot(faces, target, lerp(self.t[i], self.t[i + 1], share));
        let distance = (foot.jet.point - target).norm();
        (distance <= reach).then_some((foot.t, distance))
    }
}

/// A bound on how far a smooth curve leaves its polyline: each step bulges less than two together.
pub(crate) fn longest_bulge(points: &[Vec3]) -> f64 {
    let bulge = |three: &[Vec3]| {
        let (before, after) = (three[1] - three[0], three[2] - three[1]);
        before.cross(&after).norm() / (before.norm().min(after.norm()).max(f64::MIN_POSITIVE) * 2.0)
    };
    match points {
        [start, end] => (end - start).norm() / 2.0,
        _ => points.windows(3).map(bulge).fold(0.0, f64::max),
    }
}

/// Parameters along the curve `face.trims[ring].curves[curve]`: several in each of its spans and in
/// each span of the surface under it.
pub fn trim_steps(face: &Face, ring: usize, curve: usize) -> Vec<f64> {
    border_steps(face, Border::Trim { ring, curve })
}

/// Parameters along a border: several in each span of the border and of the surface under it.
fn border_steps(face: &Face, border: Border) -> Vec<f64> {
    let steps = |knots: &KnotVector, per_span: usize| {
        let breaks = knots.breaks();
        subdivide(&breaks, |_| per_span.max(MIN_STEPS.div_ceil(breaks.len() - 1)))
    };
    let [u, v] = [face.surface.u(), face.surface.v()];
    let mut t = match border {
        Border::Side(Side::South | Side::North) => steps(u, u.degree()),
        Border::Side(Side::East | Side::West) => steps(v, v.degree()),
        Border::Trim { ring, curve } => {
            let curve = &face.trims[ring].curves[curve];
            let coarse = steps(curve.knots(), curve.knots().degree().div_ceil(2));
            let place = |t: f64| {
                let uv = curve.point(t);
                (t, [u.span(uv.x), v.span(uv.y)])
            };
            let (mut t, mut ahead): (Vec<f64>, Vec<_>) =
                (vec![coarse[0]], coarse.iter().rev().map(|&t| place(t)).collect());
            let mut last = ahead.pop().unwrap_or_default();
            while let Some(&next) = ahead.last() {
                let passed = |axis: usize, knots: &KnotVector| {
                    let (a, b) = (last.1[axis].min(next.1[axis]), last.1[axis].max(next.1[axis]));
                    a < b && knots.as_slice()[a + 1] < knots.as_slice()[b]
                };
                let middle = last.0.midpoint(next.0);
                // A step that passes a whole span of the surface is halved.
                if (passed(0, u) || passed(1, v)) && last.0 < middle && middle < next.0 {
                    ahead.push(place(middle));
                } else {
                    t.extend((last.1 != next.1).then_some(middle).into_iter().chain([next.0]));
                    last = next;
                    ahead.pop();
                }
            }
            t
        }
    };
    t.dedup();
    t
}
