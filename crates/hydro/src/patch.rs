//! A face with a grid of nearly flat cells, on which sections and integrals are found.

use crate::extent::{Bounds, enclose};
use loftsman_nurbs::{Curve, Face, Surface, Vec2, Vec3};

/// A cell's edges bend by at most this share of the hull's size. Smaller cells find smaller
/// islands in a section, and cost time in proportion to their number.
pub(crate) const CELL_SAG: f64 = 2e-5;
/// The longest edge of a cell, as a share of the hull's size.
const CELL_LENGTH: f64 = 0.01;
/// Cells along one side of a face beyond its knot spans; it bounds the work on wild surfaces.
const MOST_CELLS: usize = 400;
/// Trims and borders are followed within this share of the hull's size.
pub(crate) const BORDER_SAG: f64 = 5e-7;
/// Halvings of one step along a border; it bounds the work on wild curves.
const MOST_HALVINGS: u32 = 9;

pub(crate) struct Patch {
    pub face: Face,
    pub u: Vec<f64>,
    pub v: Vec<f64>,
    /// The points at the grid's parameters; u varies fastest.
    pub nodes: Vec<Vec3>,
    pub domain: Domain,
    pub bounds: Bounds,
}

/// The part of the parameter plane that a face covers.
pub(crate) struct Domain {
    /// The distinct knots within the box around the trims, for u and for v.
    pub breaks: [Vec<f64>; 2],
    /// The trims as closed polygons; none for a whole surface.
    pub loops: Vec<Vec<Vec2>>,
}

impl Patch {
    pub fn new(face: &Face, size: f64) -> Self {
        let domain = Domain::new(face, BORDER_SAG * size);
        let [u, v] = cell_parameters(&face.surface, &domain.breaks, size);
        let nodes = face.surface.grid(&u, &v);
        let bounds = domain.bounds(face, &u, &v, &nodes);
        Self { face: face.clone(), u, v, nodes, domain, bounds }
    }

    pub fn point(&self, at: Vec2) -> Vec3 {
        self.face.surface.point(at.x, at.y)
    }

    pub fn normal(&self, at: Vec2) -> Vec3 {
        self.face.surface.normal(at.x, at.y)
    }

    /// The parameters of the node with this index.
    pub fn parameters(&self, node: usize) -> Vec2 {
        Vec2::new(self.u[node % self.u.len()], self.v[node / self.u.len()])
    }

    /// Each cell's nodes, anticlockwise from its lowest parameters.
    pub fn cells(&self) -> impl Iterator<Item = [usize; 4]> {
        let width = self.u.len();
        let firsts = (0..self.v.len() - 1).flat_map(move |j| j * width..(j + 1) * width - 1);
        firsts.map(move |first| [first, first + 1, first + width + 1, first + width])
    }

    /// The middle of each cell inside the trims, with the cell's area as a vector along the normal.
    pub fn facets(&self) -> impl Iterator<Item = (Vec2, Vec3)> {
        self.cells().filter_map(|[a, b, c, d]| {
            let middle = (self.parameters(a) + self.parameters(c)) / 2.0;
            let area = (self.nodes[c] - self.nodes[a]).cross(&(self.nodes[d] - self.nodes[b])) / 2.0;
            self.domain.contains(middle).then_some((middle, area))
        })
    }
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
        let loops: Vec<Vec<Vec2>> = face.trims.iter().map(|trim| polygon(&trim.curves)).collect();
        let [from, to] = enclose(loops.iter().flatten().map(|point| point.push(0.0)));
        let breaks = [(0, surface.u()), (1, surface.v())].map(|(axis, knots)| {
            let [from, to] = if from[axis] < to[axis] { [from[axis], to[axis]] } else { knots.domain() };
            let inner = knots.breaks().into_iter().filter(|&knot| from < knot && knot < to);
            [from].into_iter().chain(inner).chain([to]).collect()
        });
        Self { breaks, loops }
    }

    pub fn contains(&self, at: Vec2) -> bool {
        let passes = |&(a, b): &(Vec2, Vec2)| {
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (b.x - a.x) * (at.y - a.y) / (b.y - a.y)
        };
        self.loops.is_empty() || self.loops.iter().flat_map(|ring| sides(ring)).filter(passes).count() % 2 == 1
    }

    /// The box around the trims and those `nodes` of the grid `u` by `v` that lie inside them.
    pub fn bounds(&self, face: &Face, u: &[f64], v: &[f64], nodes: &[Vec3]) -> Bounds {
        if self.loops.is_empty() {
            return enclose(nodes.iter().copied());
        }
        let mut bounds = enclose(self.loops.iter().flatten().map(|at| face.surface.point(at.x, at.y)));
        for (index, node) in nodes.iter().enumerate() {
            let grown = [bounds[0].inf(node), bounds[1].sup(node)];
            if grown != bounds && self.contains(Vec2::new(u[index % u.len()], v[index / u.len()])) {
                bounds = grown;
            }
        }
        bounds
    }
}

/// The sides of a closed polygon.
pub(crate) fn sides(polygon: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// `breaks` with span `i` cut into `pieces(i)` equal parts.
pub(crate) fn subdivide(breaks: &[f64], pieces: impl Fn(usize) -> usize) -> Vec<f64> {
    let mut values = Vec::new();
    for (index, span) in breaks.windows(2).enumerate() {
        let count = pieces(index);
        values.extend((0..count).map(|i| span[0] + (span[1] - span[0]) * i as f64 / count as f64));
    }
    values.extend(breaks.last());
    values
}

/// A trim curve as a polyline whose image stays within `sag` of the curve's.
fn flatten(curve: &Curve, surface: &Surface, sag: f64) -> Vec<Vec2> {
    let per_span = if curve.knots().degree() == 1 { 1 } else { 4 };
    let steps = subdivide(&curve.knots().breaks(), |_| per_span);
    let at = |t: f64| curve.point(t).xy();
    let strays = |from: f64, to: f64| {
        let (start, middle) = (at(from), at((from + to) / 2.0));
        let chord = at(to) - start;
        let foot = start + chord * ((middle - start).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE));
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

/// Cuts each knot span into as many cells as its length and its bend ask for.
fn cell_parameters(surface: &Surface, breaks: &[Vec<f64>; 2], size: f64) -> [Vec<f64>; 2] {
    const PROBES: usize = 3;
    let probes = breaks.each_ref().map(|breaks| subdivide(breaks, |_| PROBES));
    let points = surface.grid(&probes[0], &probes[1]);
    let strides = [1, probes[0].len()];
    [0, 1].map(|axis| {
        let most = (MOST_CELLS / (breaks[axis].len() - 1)).max(2);
        subdivide(&breaks[axis], |span| {
            let wanted = (0..probes[1 - axis].len()).map(|line| {
                let [a, b, c, d] =
                    [0, 1, 2, 3].map(|i| points[(span * PROBES + i) * strides[axis] + line * strides[1 - axis]]);
                let bend = (a - b * 2.0 + c).norm().max((b - c * 2.0 + d).norm()) * (PROBES * PROBES) as f64 / 8.0;
                let length = (b - a).norm() + (c - b).norm() + (d - c).norm();
                (bend / (CELL_SAG * size)).sqrt().max(length / (CELL_LENGTH * size))
            });
            (wanted.fold(1.0, f64::max).ceil() as usize).min(most)
        })
    })
}
