//! Surface integrals over the part of a face that is under water.
//!
//! Every volume integral is the flux of a field that points along y and vanishes on y = 0. No flux
//! passes the waterplane, the centreplane or a flat transom, so those need no faces.

use loftsman_brep::{CELL_SAG, GriddedFace, Plane, TriangleMesh};
use loftsman_nurbs::polyline::sides;
use loftsman_nurbs::{Vec2, Vec3, gauss};
use std::ops::{Add, Mul, Range, Sub};

/// The waterline counts as straight in a cell if it is so within this fraction of the hull's depth.
const STRAIGHT: f64 = 1e-5;
/// Halvings of a cell that the waterline cuts; each one quarters the error.
const MOST_HALVINGS: u32 = 5;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub area: f64,
    pub volume: f64,
    /// The volume's first moments about the coordinate planes.
    pub first: Vec3,
}

impl Moments {
    /// Adds `other`, whose face points into the hull if `facing` is -1.
    pub fn add(&mut self, other: Moments, facing: f64) {
        self.area += other.area;
        self.volume += facing * other.volume;
        self.first += other.first * facing;
    }
}

/// The volume between a whole face and the centreplane, negative if the face looks toward that.
pub(crate) fn volume_behind(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|piece| piece.moments.volume).sum()
}

type Rectangle = [Vec2; 2];

/// The part of one trim loop's inside that lies in one cell; a hole's part counts negative.
pub(crate) struct Piece {
    cell: Rectangle,
    polygon: Vec<Vec2>,
    corners: [Vec3; 4],
    moments: Moments,
}

pub(crate) fn pieces(grid: &GriddedFace) -> Vec<Piece> {
    let (columns, rows) = (0..grid.u.len() - 1, 0..grid.v.len() - 1);
    let whole = [corners([grid.parameters(0), grid.parameters(grid.nodes.len() - 1)]).to_vec()];
    let mut pieces = Vec::new();
    for ring in if grid.domain.loops().is_empty() { &whole[..] } else { grid.domain.loops() } {
        distribute(grid, ring.clone(), [columns.clone(), rows.clone()], &mut pieces);
    }
    pieces
}

fn corners([low, high]: Rectangle) -> [Vec2; 4] {
    [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]
}

/// Cuts `polygon` along the grid's lines until each part lies in one cell.
fn distribute(grid: &GriddedFace, polygon: Vec<Vec2>, cells: [Range<usize>; 2], pieces: &mut Vec<Piece>) {
    if polygon.len() < 3 {
        return;
    }
    let axis = usize::from(cells[1].len() > cells[0].len());
    if cells[axis].len() == 1 {
        let first = cells[1].start * grid.u.len() + cells[0].start;
        let nodes = [first, first + 1, first + grid.u.len(), first + grid.u.len() + 1];
        let cell = [nodes[0], nodes[3]].map(|node| grid.parameters(node));
        let moments = integrate(grid, &polygon, cell);
        return pieces.push(Piece { cell, polygon, corners: nodes.map(|node| grid.nodes[node]), moments });
    }
    let middle = (cells[axis].start + cells[axis].end) / 2;
    let line = [&grid.u, &grid.v][axis][middle];
    for (side, range) in [(1.0, cells[axis].start..middle), (-1.0, middle..cells[axis].end)] {
        let mut half = cells.clone();
        half[axis] = range;
        distribute(grid, clip(&polygon, |at| side * (at[axis] - line)), half, pieces);
    }
}

/// The part of `polygon` where the linear function `height` is not positive.
fn clip<P>(polygon: &[P], height: impl Fn(P) -> f64) -> Vec<P>
where
    P: Copy + Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
{
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (a, b) in sides(polygon) {
        let (from, to) = (height(a), height(b));
        kept.extend((from <= 0.0).then_some(a));
        kept.extend((from * to < 0.0).then(|| a + (b - a) * (from / (from - to))));
    }
    kept
}

/// The integrals over a polygon inside `cell`, signed like its area.
fn integrate(grid: &GriddedFace, polygon: &[Vec2], [low, high]: Rectangle) -> Moments {
    let mut sum = Moments::default();
    // By Green's theorem each side contributes the strip between itself and the cell's left edge.
    let negligible = (high - low) * 1e-12;
    for (a, b) in sides(polygon) {
        if (b.y - a.y).abs() <= negligible.y || a.x.max(b.x) - low.x <= negligible.x {
            continue;
        }
        for (along, outer_weight) in gauss::THREE {
            let end = a.lerp(&b, along);
            for (across, inner_weight) in gauss::THREE {
                let jet = grid.face.surface.jet(low.x + (end.x - low.x) * across, end.y);
                let weight = outer_weight * inner_weight * (end.x - low.x) * (b.y - a.y);
                let (point, normal) = (jet.point, jet.du.cross(&jet.dv));
                let flux = weight * point.y * normal.y;
                sum.area += weight * normal.norm();
                sum.volume += flux;
                sum.first += Vec3::new(point.x, point.y / 2.0, point.z) * flux;
            }
        }
    }
    sum
}

/// The integrals over what lies below `water`, for a hull of this `size` and `depth`.
pub(crate) fn submerged(grid: &GriddedFace, pieces: &[Piece], water: Plane, size: f64, depth: f64) -> Moments {
    let margin = 4.0 * CELL_SAG * size;
    let mut sum = Moments::default();
    for piece in pieces {
        let heights = piece.corners.map(|corner| water.height(corner));
        if heights.iter().all(|&height| height < -margin) {
            sum.add(piece.moments, 1.0);
        } else if heights.iter().any(|&height| height < margin) {
            Wetted { grid, water, straight: STRAIGHT * depth }.add(&piece.polygon, piece.cell, 0, &mut sum);
        }
    }
    sum
}

/// The integrals over the triangles below `water`, less those that lie within `dry` of y = 0.
pub(crate) fn submerged_facets(mesh: &TriangleMesh, water: Plane, dry: f64) -> Moments {
    let mut sum = Moments::default();
    let triangles = (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle));
    for corners in triangles.filter(|corners| corners.iter().any(|corner| corner.y.abs() > dry)) {
        let wet = clip(&corners, |point| water.height(point));
        for last in 2..wet.len() {
            let corners = [wet[0], wet[last - 1], wet[last]];
            let area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0])) / 2.0;
            sum.area += area.norm();
            // The middles of the sides integrate a quadratic exactly.
            for point in sides(&corners).map(|(a, b)| (a + b) / 2.0) {
                let flux = point.y * area.y / 3.0;
                sum.volume += flux;
                sum.first += Vec3::new(point.x, point.y / 2.0, point.z) * flux;
            }
        }
    }
    sum
}

struct Wetted<'a> {
    grid: &'a GriddedFace,
    water: Plane,
    straight: f64,
}

impl Wetted<'_> {
    fn add(&self, polygon: &[Vec2], cell: Rectangle, halvings: u32, sum: &mut Moments) {
        if polygon.len() < 3 {
            return;
        }
        let (middle, size) = ((cell[0] + cell[1]) / 2.0, cell[1] - cell[0]);
        // The plane that fits the heights best errs to both sides, so its errors mostly cancel.
        let samples: [(Vec2, f64, f64); 9] = std::array::from_fn(|index| {
            let (u, v) = (gauss::THREE[index % 3], gauss::THREE[index / 3]);
            let offset = Vec2::new(u.0 - 0.5, v.0 - 0.5);
            (offset, u.1 * v.1, self.water.height(self.grid.point(middle + offset.component_mul(&size))))
        });
        let mean: f64 = samples.iter().map(|(_, weight, height)| weight * height).sum();
        let slope: Vec2 = samples.iter().map(|(offset, weight, height)| offset * (12.0 * weight * height)).sum();
        let misfits = samples.iter().map(|(offset, _, height)| (mean + slope.dot(offset) - height).abs());
        let misfit = misfits.fold(0.0, f64::max);
        let clear = mean.abs() > slope.abs().sum() / 2.0 + 3.0 * misfit;
        if clear || misfit <= self.straight || halvings == MOST_HALVINGS {
            let wet = clip(polygon, |at| mean + slope.dot(&(at - middle).component_div(&size)));
            return sum.add(integrate(self.grid, &wet, cell), 1.0);
        }
        for corner in corners(cell) {
            let toward = corner - middle;
            let half = clip(polygon, |at| (middle.x - at.x) * toward.x.signum());
            let quarter = clip(&half, |at| (middle.y - at.y) * toward.y.signum());
            self.add(&quarter, [corner.inf(&middle), corner.sup(&middle)], halvings + 1, sum);
        }
    }
}
