//! Lays a triangle mesh flat with little distortion and a free border. The energy is that of Garanzha
//! and others, "Foldover-free maps in 50 lines of code" (2021): it rises steeply as a triangle
//! nears turning over, and still draws back one that has.

use crate::Error;
use crate::sparse::{Pattern, Solver};
use loftsman_nurbs::{Vec2, Vec3};
use nalgebra::{Matrix2, Matrix4, Vector4};
use rayon::prelude::*;

/// A triangle counts as at least this high beside its longest edge, so that a sliver cannot lock
/// its vertices together.
const LEAST_HEIGHT: f64 = 5e-3;

/// What a change of area costs beside a change of shape. More shears a bulb; less starves it of room.
const AREA: f64 = 0.5;

/// Below about this share of its true area, a triangle's energy stops growing without bound. A
/// sliver that the curves' errors have turned over would otherwise stall the search.
const SOFTNESS: f64 = 0.1;

/// The search ends when a step gains less than this share of the energy.
const SETTLED: f64 = 3e-4;

/// A triangle in its own plane.
pub(super) struct Facet {
    pub vertices: [usize; 3],
    /// What it counts for, in square metres.
    pub area: f64,
    pub corners: [Vec2; 3],
    /// The gradient of the function that is one at each corner.
    pub gradients: [Vec2; 3],
    /// For u and for v, a quadratic form of its gradient that adds to the energy.
    pub alignment: [Matrix2<f64>; 2],
}

impl Facet {
    pub fn new(vertices: [usize; 3], at: [Vec3; 3], weight: f64) -> Option<Self> {
        let length = |i: usize| (at[(i + 1) % 3] - at[i]).norm();
        let base = loftsman_nurbs::polyline::least_by(0..3, |&i| -length(i)).filter(|&i| length(i) > 0.0)?;
        let (along, apex) = ((at[(base + 1) % 3] - at[base]) / length(base), at[(base + 2) % 3] - at[base]);
        let height = apex.cross(&along).norm().max(LEAST_HEIGHT * length(base));
        let mut corners = [Vec2::zeros(), Vec2::new(length(base), 0.0), Vec2::new(apex.dot(&along), height)];
        corners.rotate_right(base);
        let double = length(base) * height;
        let gradients = std::array::from_fn(|i| {
            let opposite = corners[(i + 2) % 3] - corners[(i + 1) % 3];
            Vec2::new(-opposite.y, opposite.x) / double
        });
        Some(Self { vertices, area: weight * double / 2.0, corners, gradients, alignment: [Matrix2::zeros(); 2] })
    }

    /// The map's derivative; its rows are the gradients of u and v.
    pub fn jacobian(&self, at: &[Vec2]) -> Matrix2<f64> {
        (1..3).map(|i| (at[self.vertices[i]] - at[self.vertices[0]]) * self.gradients[i].transpose()).sum()
    }

    fn energy(&self, at: &[Vec2]) -> f64 {
        let jacobian = self.jacobian(at);
        let det = jacobian.determinant();
        let aligned = |axis: usize| (jacobian.row(axis) * self.alignment[axis]).dot(&jacobian.row(axis));
        self.area * (jacobian.norm_squared() + AREA * (det * det + 1.0)) / softened(det).0 + aligned(0) + aligned(1)
    }

    /// The energy's gradient and a positive stand-in for its Hessian, over the Jacobian's entries row by row.
    fn derivatives(&self, at: &[Vec2]) -> (Vector4<f64>, Matrix4<f64>) {
        let j = self.jacobian(at);
        let (entries, dual) = (Vector4::new(j.m11, j.m12, j.m21, j.m22), Vector4::new(j.m22, -j.m21, -j.m12, j.m11));
        let det = j.determinant();
        let (chi, slope) = softened(det);
        let value = (entries.norm_squared() + AREA * (det * det + 1.0)) / chi;
        let by_det = (2.0 * AREA * det - value * slope) / chi;
        let twice_by_det = 2.0 * (AREA - slope * by_det) / chi;
        let mixed = entries * dual.transpose() * (-2.0 * slope / (chi * chi));
        let mut gradient = (entries * (2.0 / chi) + dual * by_det) * self.area;
        let hessian =
            Matrix4::identity() * (2.0 / chi) + mixed + mixed.transpose() + dual * dual.transpose() * twice_by_det;
        let mut hessian = hessian * self.area;
        for (axis, form) in self.alignment.iter().enumerate() {
            let mut rows = gradient.fixed_rows_mut::<2>(2 * axis);
            rows += form * j.row(axis).transpose() * 2.0;
            let mut block = hessian.fixed_view_mut::<2, 2>(2 * axis, 2 * axis);
            block += form * 2.0;
        }
        (gradient, hessian)
    }
}

/// A positive stand-in for a determinant, and its derivative.
fn softened(det: f64) -> (f64, f64) {
    let root = (det * det + SOFTNESS * SOFTNESS).sqrt();
    let value = if det > 0.0 { (det + root) / 2.0 } else { SOFTNESS * SOFTNESS / (2.0 * (root - det)) };
    (value, value / root)
}

pub(super) struct Flattening {
    pub facets: Vec<Facet>,
    pub at: Vec<Vec2>,
    solver: Solver,
    /// For each facet, the place in the matrix of each pair of its six unknowns.
    entries: Vec<[[u32; 6]; 6]>,
}

impl Flattening {
    /// The least-squares conformal map that holds two vertices at their places.
    pub fn conformal(facets: Vec<Facet>, count: usize, pins: [(usize, Vec2); 2]) -> Result<Self, Error> {
        let mut columns: Vec<Vec<u32>> = (0..count as u32).map(|vertex| vec![vertex]).collect();
        for facet in &facets {
            for (a, b) in loftsman_nurbs::polyline::sides(&facet.vertices) {
                columns[a.min(b)].push(a.max(b) as u32);
            }
        }
        for column in &mut columns {
            column.sort_unstable();
            column.dedup();
        }
        let starts: Vec<usize> = (0..=count).map(|vertex| 2 * vertex).collect();
        let solver = Solver::of_blocks(&Pattern::from_columns(columns), &starts)?;
        let pattern = solver.pattern();
        let places = |facet: &Facet| {
            let unknown = |i: usize| 2 * facet.vertices[i / 2] + i % 2;
            let place = |a: usize, b: usize| {
                let column = pattern.column(a.min(b));
                (column.start + pattern.rows[column].partition_point(|&row| (row as usize) < a.max(b))) as u32
            };
            std::array::from_fn(|a| std::array::from_fn(|b| place(unknown(a), unknown(b))))
        };
        let entries = facets.par_iter().map(places).collect();
        let mut flattening = Self { facets, at: vec![Vec2::zeros(); count], solver, entries };
        // The Cauchy-Riemann equations ask that these two combinations of the Jacobian's entries vanish.
        let [first, second] = [Vector4::new(1.0, 0.0, 0.0, -1.0), Vector4::new(0.0, 1.0, 1.0, 0.0)];
        let form = first * first.transpose() + second * second.transpose();
        flattening.at = flattening.newton_step(|facet| (Vector4::zeros(), form * facet.area), &pins)?;
        Ok(flattening)
    }

    /// The moves that end at the least of a quadratic energy, with the `pins` moving as they say.
    fn newton_step(
        &self,
        derivatives: impl Fn(&Facet) -> (Vector4<f64>, Matrix4<f64>),
        pins: &[(usize, Vec2)],
    ) -> Result<Vec<Vec2>, Error> {
        /// Beside the stiffness of a well-shaped facet, which is about one.
        const PINNED: f64 = 1e8;
        const DAMPING: f64 = 1e-8;
        let pattern = self.solver.pattern();
        let (mut matrix, mut moves) = (vec![0.0; pattern.rows.len()], vec![0.0; pattern.size()]);
        for (facet, entries) in self.facets.iter().zip(&self.entries) {
            let (gradient, hessian) = derivatives(facet);
            for a in 0..6 {
                let own = facet.gradients[a / 2];
                moves[2 * facet.vertices[a / 2] + a % 2] -= gradient.fixed_rows::<2>(2 * (a % 2)).dot(&own);
                let row = hessian.fixed_columns::<2>(2 * (a % 2)) * own;
                for b in a..6 {
                    matrix[entries[a][b] as usize] += row.fixed_rows::<2>(2 * (b % 2)).dot(&facet.gradients[b / 2]);
                }
            }
        }
        for unknown in 0..pattern.size() {
            let diagonal = &mut matrix[pattern.column(unknown).start];
            *diagonal += DAMPING + 1e-12 * *diagonal;
            if let Some((_, place)) = pins.iter().find(|pin| pin.0 == unknown / 2) {
                *diagonal += PINNED;
                moves[unknown] += PINNED * place[unknown % 2];
            }
        }
        self.solver.factorise(&matrix)?.solve(&mut moves);
        Ok(moves.chunks(2).map(Vec2::from_column_slice).collect())
    }

    /// Lowers the energy by at most `steps` steps of Newton's method.
    pub fn relax(&mut self, steps: usize) -> Result<(), Error> {
        let energy = |at: &[Vec2]| self.facets.iter().map(|facet| facet.energy(at)).sum::<f64>();
        let mut at = self.at.clone();
        let mut now = energy(&at);
        for _ in 0..steps {
            let moves = self.newton_step(|facet| facet.derivatives(&at), &[])?;
            let tried = |share: f64| {
                let moved: Vec<Vec2> = at.iter().zip(&moves).map(|(at, step)| at + step * share).collect();
                (energy(&moved), moved)
            };
            // The stand-in for the Hessian is too stiff, so a longer step is often the better one.
            let mut best = tried(2.0);
            for halvings in 0..14 {
                let shorter = tried(0.5f64.powi(halvings));
                if best.0 < now && best.0 <= shorter.0 {
                    break;
                }
                best = shorter;
            }
            let gain = now - best.0;
            if gain > 0.0 {
                (now, at) = best;
            }
            if gain.is_nan() || gain < SETTLED * now {
                break;
            }
        }
        self.at = at;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flattened(shape: impl Fn(f64, f64) -> Vec3) -> Flattening {
        const SIDE: usize = 13;
        let points: Vec<Vec3> =
            (0..SIDE * SIDE).map(|i| shape((i % SIDE) as f64 / 12.0, (i / SIDE) as f64 / 12.0)).collect();
        let cells = (0..SIDE * (SIDE - 1)).filter(|i| i % SIDE + 1 < SIDE);
        let triangles = cells.flat_map(|i| [[i, i + 1, i + SIDE + 1], [i, i + SIDE + 1, i + SIDE]]);
        let facets = triangles.filter_map(|corners| Facet::new(corners, corners.map(|i| points[i]), 1.0)).collect();
        let mut flattening =
            Flattening::conformal(facets, points.len(), [(0, Vec2::zeros()), (SIDE - 1, Vec2::x())]).unwrap();
        flattening.relax(40).unwrap();
        flattening
    }

    #[test]
    fn a_cylinder_unrolls_without_distortion() {
        let flat = flattened(|u, v| Vec3::new(3.0 * u, (3.0 * v).sin(), (3.0 * v).cos()));
        for facet in &flat.facets {
            let jacobian = facet.jacobian(&flat.at);
            assert!((jacobian.transpose() * jacobian - Matrix2::identity()).norm() < 0.05, "{jacobian}");
        }
    }

    #[test]
    fn a_tall_bump_does_not_fold() {
        let flat = flattened(|u, v| Vec3::new(u, v, (-30.0 * ((u - 0.5).powi(2) + (v - 0.5).powi(2))).exp()));
        assert!(flat.facets.iter().all(|facet| facet.jacobian(&flat.at).determinant() > 0.0));
    }
}
