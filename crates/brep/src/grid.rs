//! A face with a grid of nearly flat cells, on which sections and integrals are found.

use crate::Domain;
use loftsman_nurbs::polyline::subdivide;
use loftsman_nurbs::{Bounds, Face, Surface, Vec2, Vec3};

/// A cell's edges bend by at most this fraction of the hull's size. Smaller cells find smaller
/// islands in a section, and cost time in proportion to their number.
pub const CELL_SAG: f64 = 2e-5;
/// The longest edge of a cell, as a fraction of the hull's size.
const CELL_LENGTH: f64 = 0.01;
/// Cells along one side of a face beyond its knot spans, which bounds the work on wild surfaces.
const MOST_CELLS: usize = 400;
/// Trims and borders are followed within this fraction of the hull's size.
pub(crate) const BORDER_SAG: f64 = 5e-7;
/// The number of points that stand for a face in a test, so that one odd point does not decide it.
const SPREAD_POINTS: usize = 5;

/// A face with a grid of nearly flat cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GriddedFace {
    /// The face itself.
    pub face: Face,
    /// The grid's lines in u.
    pub u: Vec<f64>,
    /// The grid's lines in v.
    pub v: Vec<f64>,
    /// The points at the grid's parameters, with u varying fastest.
    pub nodes: Vec<Vec3>,
    /// The part of the grid that lies inside the trims.
    pub domain: Domain,
    /// The box around that part.
    pub bounds: Bounds,
}

impl GriddedFace {
    /// Lays a grid on a face of a hull whose longest extent is `size`.
    pub fn new(face: &Face, size: f64) -> Self {
        let domain = Domain::new(face, BORDER_SAG * size);
        let [u, v] = cell_parameters(&face.surface, &domain.breaks(&face.surface), size);
        let nodes = face.surface.grid(&u, &v);
        let bounds = domain.bounds(face, &u, &v, &nodes);
        Self { face: face.clone(), u, v, nodes, domain, bounds }
    }

    /// The point at the parameters `at`.
    pub fn point(&self, at: Vec2) -> Vec3 {
        self.face.surface.point(at.x, at.y)
    }

    /// The unit normal at the parameters `at`.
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

    /// A few points that are spread over the face in proportion to its area.
    pub fn spread(&self) -> Vec<Vec3> {
        let share = self.facets().map(|(_, area)| area.norm()).sum::<f64>() / SPREAD_POINTS as f64;
        let (mut points, mut passed) = (Vec::new(), 0.0);
        for (at, area) in self.facets() {
            passed += area.norm();
            if passed > (points.len() as f64 + 0.5) * share {
                points.push(self.point(at));
            }
        }
        points
    }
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
