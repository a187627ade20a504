//! The distance to the given points, spread over the faces.
//!
//! It is known only at those points. Elsewhere a face takes the values of the nearest ones.

use super::Scene;
use crate::Mode;
use crate::camera::to_glam;
use crate::gpu::Gpu;
use crate::scale::{Scale, round_up};
use eframe::wgpu;
use glam::DVec3;
use loftsman_analysis::Locator;
use loftsman_nurbs::{Surface, Vec3};
use rayon::prelude::*;

/// The spacing of the grids, divided by the hull's size. A finer grid shows single points but is slower.
const SPACING: f64 = 1.0 / 900.0;
/// The most nodes along one side of a face.
const MOST_NODES: usize = 400;
/// How many nodes each way a point colours directly; beyond that the colour is passed on.
const REACH: usize = 3;

pub(super) struct Distances {
    /// In the layout that surface.wgsl reads.
    pub grids: wgpu::BindGroup,
    pub scale: Scale,
    pub worst: (DVec3, f64),
}

impl Distances {
    pub fn new(scene: &Scene) -> Option<Self> {
        let faces = scene.model.faces();
        let points: Vec<Vec3> = scene.model.net()?.positions().collect();
        let locator = Locator::new(faces);
        let feet: Vec<_> = points.par_iter().filter_map(|&point| locator.closest(point)).collect();
        let worst = feet.iter().max_by(|a, b| a.distance.abs().total_cmp(&b.distance.abs()))?;
        let grid = |(index, face): (usize, &loftsman_nurbs::Face)| {
            let mut grid = Grid::new(&face.surface, SPACING * scene.size());
            let own: Vec<_> = feet.iter().filter(|foot| foot.face == index).collect();
            for foot in &own {
                let shares = [(face.surface.u(), foot.uv.x), (face.surface.v(), foot.uv.y)];
                grid.add(shares.map(|(knots, t)| crate::gpu::domain_fraction(knots, t)), foot.distance.abs() as f32);
            }
            if own.is_empty() {
                let middle = face.surface.point(face.surface.u().at(0.5), face.surface.v().at(0.5));
                let nearest =
                    feet.iter().min_by(|a, b| (a.point - middle).norm().total_cmp(&(b.point - middle).norm()));
                grid.add([0.5; 2], nearest.map_or(0.0, |foot| foot.distance.abs() as f32));
            }
            (grid.size, grid.filled())
        };
        let grids: Vec<_> = faces.par_iter().enumerate().map(grid).collect();
        // A scale that ends at the tolerance shows at a glance what is near it; a larger error widens it.
        let tolerance = scene.model.hull().map_or(1e-6 * scene.size(), |hull| hull.tolerance);
        Some(Self {
            grids: upload_grids(&scene.gpu, grids),
            scale: Scale { mode: Mode::Distance, limit: round_up(tolerance.max(worst.distance.abs())) },
            worst: (to_glam(worst.point), worst.distance.abs()),
        })
    }
}

/// Sends one grid of values for each face, with its columns and rows, to the adapter.
pub(super) fn upload_grids(gpu: &Gpu, grids: Vec<([usize; 2], Vec<f32>)>) -> wgpu::BindGroup {
    let mut words = vec![0.0; 3 * grids.len()];
    for (index, ([columns, rows], values)) in grids.into_iter().enumerate() {
        let header = [words.len(), columns, rows].map(|number| number as f32);
        words[3 * index..][..3].copy_from_slice(&header);
        words.extend(values);
    }
    gpu.distances(&words)
}

/// The numbers of nodes along u and v that lie about `spacing` apart on `surface`.
pub(super) fn grid_size(surface: &Surface, spacing: f64) -> [usize; 2] {
    let nodes = |curve: loftsman_nurbs::Curve| {
        let length = loftsman_nurbs::polyline::length(curve.points().iter().copied());
        ((length / spacing) as usize).clamp(4, MOST_NODES)
    };
    [nodes(surface.row(surface.v().at(0.5))), nodes(surface.column(surface.u().at(0.5)))]
}

/// Weighted sums of distances at evenly spaced parameters of one face.
struct Grid {
    size: [usize; 2],
    sums: Vec<[f32; 2]>,
}

impl Grid {
    fn new(surface: &Surface, spacing: f64) -> Self {
        let size = grid_size(surface, spacing);
        Self { size, sums: vec![[0.0; 2]; size[0] * size[1]] }
    }

    fn add(&mut self, shares: [f32; 2], distance: f32) {
        let [x, y] = [0, 1].map(|axis| shares[axis] * (self.size[axis] - 1) as f32);
        let near =
            |at: f32, count: usize| (at as usize).saturating_sub(REACH - 1)..(at as usize + REACH + 1).min(count);
        for row in near(y, self.size[1]) {
            for column in near(x, self.size[0]) {
                let weight = ((column as f32 - x).powi(2) + (row as f32 - y).powi(2) + 0.3).powi(-2);
                let sum = &mut self.sums[row * self.size[0] + column];
                *sum = [sum[0] + weight * distance, sum[1] + weight];
            }
        }
    }

    /// The values, with each empty node taking the mean of its neighbours nearer to a point.
    fn filled(self) -> Vec<f32> {
        let [columns, rows] = self.size;
        let mut values: Vec<f32> = self.sums.iter().map(|[sum, weight]| sum / weight).collect();
        let neighbours = |node: usize| {
            let around = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
            around(node / columns, rows)
                .flat_map(move |row| around(node % columns, columns).map(move |c| row * columns + c))
        };
        let mut front: Vec<usize> = (0..values.len()).filter(|&node| !values[node].is_nan()).collect();
        while !front.is_empty() {
            front = front.into_iter().flat_map(neighbours).filter(|&node| values[node].is_nan()).collect();
            front.sort_unstable();
            front.dedup();
            let mean = |&node: &usize| {
                let known = || neighbours(node).map(|other| values[other]).filter(|value| !value.is_nan());
                known().sum::<f32>() / known().count() as f32
            };
            let means: Vec<f32> = front.iter().map(mean).collect();
            front.iter().zip(means).for_each(|(&node, mean)| values[node] = mean);
        }
        values
    }
}
