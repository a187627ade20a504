//! The move that takes a point onto several planes at once.

use loftsman_nurbs::Vec3;
use nalgebra::Matrix3;

/// A sum of squared distances to planes, as a function of a point's move.
#[derive(Clone, Copy, Default)]
pub(crate) struct Planes {
    normals: Matrix3<f64>,
    wanted: Vec3,
}

impl Planes {
    /// Asks for a move by `distance` along the unit `normal`.
    pub fn add(&mut self, normal: Vec3, distance: f64) {
        self.normals += normal * normal.transpose();
        self.wanted += normal * distance;
    }

    /// The shortest of the best moves. Planes that differ by less than about `least_angle` radians
    /// count as parallel, since their line of intersection may lie anywhere.
    pub fn best_move(&self, least_angle: f64) -> Vec3 {
        let eigen = self.normals.symmetric_eigen();
        let floor = eigen.eigenvalues.max() * (least_angle / 2.0).powi(2);
        let along = |i: usize| {
            eigen.eigenvectors.column(i) * eigen.eigenvectors.column(i).dot(&self.wanted) / eigen.eigenvalues[i]
        };
        (0..3).filter(|&i| eigen.eigenvalues[i] > floor).map(along).sum()
    }
}
