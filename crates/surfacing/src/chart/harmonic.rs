//! Harmonic functions on the mesh.

use super::mesh::Mesh;
use super::squeezed;
use crate::Error;
use crate::sparse::{Pattern, Solver};
use std::collections::BTreeSet;

/// A triangle counts as at least this high beside its longest edge, so that a sliver cannot lock
/// its vertices together.
const LEAST_HEIGHT: f64 = 2e-3;

/// The p of the p-harmonic function; 2 is harmonic, and more is more even but slower to find.
const POWER: f64 = 6.0;

const ROUNDS: usize = 8;

pub(super) struct Laplacian {
    solver: Solver,
    triangles: Vec<Triangle>,
}

struct Triangle {
    area: f64,
    /// Each edge's two vertices, its entry in the matrix and its cotangent weight.
    edges: [([usize; 2], usize, f64); 3],
}

impl Laplacian {
    pub fn new(mesh: &Mesh) -> Result<Self, Error> {
        let edge = |triangle: &[usize; 3], i: usize| {
            let (a, b) = (triangle[(i + 1) % 3], triangle[(i + 2) % 3]);
            [a.min(b), a.max(b)]
        };
        let mut columns: Vec<BTreeSet<u32>> =
            (0..mesh.points.len() as u32).map(|vertex| BTreeSet::from([vertex])).collect();
        for [a, b] in mesh.triangles.iter().flat_map(|triangle| [0, 1, 2].map(|i| edge(triangle, i))) {
            columns[a].insert(b as u32);
        }
        let pattern = Pattern::from_columns(columns);
        let weigh = |triangle: &[usize; 3]| {
            let sides: [_; 3] = std::array::from_fn(|i| {
                squeezed(mesh.points[triangle[(i + 2) % 3]] - mesh.points[triangle[(i + 1) % 3]])
            });
            let longest = sides.iter().map(|side| side.norm_squared()).fold(f64::MIN_POSITIVE, f64::max);
            let area = sides[0].cross(&sides[1]).norm().max(LEAST_HEIGHT * longest);
            let edges = [0, 1, 2].map(|i| {
                let [a, b] = edge(triangle, i);
                let entry =
                    pattern.column(a).start + pattern.rows[pattern.column(a)].partition_point(|&row| row < b as u32);
                ([a, b], entry, 1e-6 - sides[(i + 1) % 3].dot(&sides[(i + 2) % 3]) / area)
            });
            Triangle { area, edges }
        };
        let triangles = mesh.triangles.iter().map(weigh).collect();
        Ok(Self { solver: Solver::new(pattern)?, triangles })
    }

    /// The harmonic function that takes the pinned values.
    pub fn solve(&self, pins: &[Option<f64>]) -> Result<Vec<f64>, Error> {
        self.conduct(pins, &vec![1.0; self.triangles.len()])
    }

    /// A function with the pinned values and an even gradient (p-harmonic). A harmonic one dies
    /// away inside a boss or a skeg, which would leave it almost no room on the chart.
    pub fn solve_evenly(&self, pins: &[Option<f64>]) -> Result<Vec<f64>, Error> {
        let mut conductivity = vec![1.0; self.triangles.len()];
        let mut values = self.conduct(pins, &conductivity)?;
        for _ in 0..ROUNDS {
            let energy = |triangle: &Triangle| {
                triangle.edges.iter().map(|&([a, b], _, weight)| weight * (values[a] - values[b]).powi(2)).sum::<f64>()
            };
            let mean = self.triangles.iter().map(energy).sum::<f64>()
                / self.triangles.iter().map(|triangle| triangle.area).sum::<f64>();
            for (old, triangle) in conductivity.iter_mut().zip(&self.triangles) {
                let wanted = (energy(triangle) / triangle.area / mean).clamp(1e-3, 1.0).powf(POWER / 2.0 - 1.0);
                *old *= (wanted / *old).powf(1.5 / POWER);
            }
            values = self.conduct(pins, &conductivity)?;
        }
        Ok(values)
    }

    fn conduct(&self, pins: &[Option<f64>], conductivity: &[f64]) -> Result<Vec<f64>, Error> {
        let pattern = self.solver.pattern();
        let mut matrix = vec![0.0; pattern.rows.len()];
        let mut values: Vec<f64> = pins.iter().map(|pin| pin.unwrap_or(0.0)).collect();
        let diagonal = |vertex: usize| pattern.column(vertex).start;
        pins.iter()
            .enumerate()
            .for_each(|(vertex, pin)| matrix[diagonal(vertex)] = if pin.is_some() { 1.0 } else { 1e-14 });
        let mut weights = vec![0.0; matrix.len()];
        for (triangle, share) in self.triangles.iter().zip(conductivity) {
            triangle.edges.iter().for_each(|&(_, entry, weight)| weights[entry] += share * weight);
        }
        for a in 0..pins.len() {
            for entry in pattern.column(a).skip(1) {
                // With no negative weight, no triangle can turn over.
                let (b, weight) = (pattern.rows[entry] as usize, weights[entry].max(1e-9));
                for (own, other) in [(a, b), (b, a)].into_iter().filter(|&(own, _)| pins[own].is_none()) {
                    matrix[diagonal(own)] += weight;
                    match pins[other] {
                        Some(value) => values[own] += weight * value,
                        None => matrix[entry] = -weight,
                    }
                }
            }
        }
        self.solver.factorise(&matrix)?.solve(&mut values);
        Ok(values)
    }
}
