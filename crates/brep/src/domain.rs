//! The part of its parameter plane that a face covers.

use loftsman_nurbs::polyline::{nearest_on_segment, sides, subdivide};
use loftsman_nurbs::{Bounds, Curve, Face, KnotVector, Surface, Vec2, Vec3, range};

/// The most halvings of one step along a border, which bounds the work on wild curves.
const MOST_HALVINGS: u32 = 9;
/// The sides of the polygons are skipped in runs of this many.
const RUN: usize = 24;

/// A face's trims as polygons in its parameters.
#[derive(Clone, Debug)]
pub struct Domain {
    loops: Vec<Vec<Vec2>>,
    sides: Vec<(Vec2, Vec2)>,
    /// The lowest and the highest v in each run of sides.
    runs: Vec<[f64; 2]>,
}

impl Domain {
    /// The face's domain, with its trims followed within `sag` on the surface.
    pub fn new(face: &Face, sag: f64) -> Self {
        let surface = &face.surface;
        let [low, high] = [0.0, 1.0].map(|share| Vec2::new(surface.u().at(share), surface.v().at(share)));
        let polygon = |curves: &[Curve]| {
            let mut points: Vec<Vec2> = curves.iter().flat_map(|curve| flatten(curve, surface, sag)).collect();
            points.iter_mut().for_each(|point| *point = point.sup(&low).inf(&high));
            points.dedup();
            points
        };
        Self::within(face.trims.iter().map(|trim| polygon(&trim.curves)).collect())
    }

    /// What lies inside an odd number of the polygons `loops`, or everything if there are none.
    pub fn within(loops: Vec<Vec<Vec2>>) -> Self {
        let sides: Vec<(Vec2, Vec2)> = loops.iter().flat_map(|ring| sides(ring)).collect();
        let runs = sides.chunks(RUN).map(|run| range(run.iter().flat_map(|(a, b)| [a.y, b.y]))).collect();
        Self { loops, sides, runs }
    }

    /// The polygons. A whole surface has none.
    pub fn loops(&self) -> &[Vec<Vec2>] {
        &self.loops
    }

    /// The sides of the polygons, less most of those that stay below `low` or above `high` in v.
    pub(crate) fn sides_between(&self, low: f64, high: f64) -> impl Iterator<Item = (Vec2, Vec2)> {
        let runs = self.sides.chunks(RUN).zip(&self.runs).filter(move |(_, run)| run[0] <= high && low <= run[1]);
        runs.flat_map(|(sides, _)| sides).copied()
    }

    /// Whether the parameters `at` lie on the face.
    pub fn contains(&self, at: Vec2) -> bool {
        let passes = |&(a, b): &(Vec2, Vec2)| {
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (b.x - a.x) * (at.y - a.y) / (b.y - a.y)
        };
        self.loops.is_empty() || self.sides_between(at.y, at.y).filter(passes).count() % 2 == 1
    }

    /// The distinct knots within the box around the trims, for u and for v.
    pub(crate) fn breaks(&self, surface: &Surface) -> [Vec<f64>; 2] {
        let used = |axis: usize| range(self.loops.iter().flatten().map(|point| point[axis]));
        [breaks_within(surface.u(), used(0)), breaks_within(surface.v(), used(1))]
    }

    /// The box around the trims and those `nodes` of the grid `u` by `v` that lie inside them.
    pub(crate) fn bounds(&self, face: &Face, u: &[f64], v: &[f64], nodes: &[Vec3]) -> Bounds {
        if self.loops.is_empty() {
            return Bounds::around(nodes.iter().copied());
        }
        // A side that is straight in the parameters bends in space, so it is measured on every line of the grid.
        let crossings = self.sides.iter().flat_map(|&(a, b)| {
            [(0, u), (1, v)].into_iter().flat_map(move |(axis, lines)| {
                let [low, high] = range([a[axis], b[axis]]);
                let passed =
                    lines[lines.partition_point(|&line| line <= low)..].iter().take_while(move |&&line| line < high);
                passed.map(move |line| a.lerp(&b, (line - a[axis]) / (b[axis] - a[axis])))
            })
        });
        let border = self.loops.iter().flatten().copied().chain(crossings);
        let mut bounds = Bounds::around(border.map(|at| face.surface.point(at.x, at.y)));
        for (index, &node) in nodes.iter().enumerate() {
            if bounds.distance_squared(node) > 0.0 && self.contains(Vec2::new(u[index % u.len()], v[index / u.len()])) {
                bounds = bounds.union(Bounds::around([node]));
            }
        }
        bounds
    }
}

/// The distinct knots on a range, with its ends. An empty range stands for the whole domain.
fn breaks_within(knots: &KnotVector, [low, high]: [f64; 2]) -> Vec<f64> {
    let [start, end] = knots.domain();
    let [low, high] = Some([low.max(start), high.min(end)]).filter(|[low, high]| low < high).unwrap_or([start, end]);
    let inner = knots.breaks().into_iter().filter(|&knot| low < knot && knot < high);
    [low].into_iter().chain(inner).chain([high]).collect()
}

/// Lines in u and v that cut a face at its knots, and further into at least `cells` cells each way.
pub fn cell_lines(face: &Face, cells: usize) -> [Vec<f64>; 2] {
    [(0, face.surface.u()), (1, face.surface.v())].map(|(axis, knots)| {
        let trims = face.trims.iter().flat_map(|trim| &trim.curves).flat_map(Curve::points);
        let breaks = breaks_within(knots, range(trims.map(|point| point[axis])));
        let mut lines = subdivide(&breaks, |_| cells.div_ceil(breaks.len() - 1).max(knots.degree().div_ceil(3)));
        lines.dedup();
        lines
    })
}

/// A trim curve as a polyline whose image stays within `sag` of the curve's.
fn flatten(curve: &Curve, surface: &Surface, sag: f64) -> Vec<Vec2> {
    let per_span = if curve.knots().degree() == 1 { 1 } else { 4 };
    let steps = subdivide(&curve.knots().breaks(), |_| per_span);
    let at = |t: f64| curve.point(t).xy();
    let strays = |from: f64, to: f64| {
        let middle = at((from + to) / 2.0);
        let foot = nearest_on_segment(at(from), at(to), middle).point;
        sag.is_finite() && (surface.point(middle.x, middle.y) - surface.point(foot.x, foot.y)).norm() > sag
    };
    refine(&steps, &strays).into_iter().map(at).collect()
}

/// `steps` with each one halved for as long as it `strays`.
pub(crate) fn refine(steps: &[f64], strays: &impl Fn(f64, f64) -> bool) -> Vec<f64> {
    let mut values = vec![steps[0]];
    let mut pending: Vec<(f64, u32)> = steps[1..].iter().rev().map(|&to| (to, 0)).collect();
    while let Some((to, halvings)) = pending.pop() {
        let from = values[values.len() - 1];
        if halvings < MOST_HALVINGS && strays(from, to) {
            pending.extend([(to, halvings + 1), ((from + to) / 2.0, halvings + 1)]);
        } else {
            values.push(to);
        }
    }
    values
}
