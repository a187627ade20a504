//! A height of second degree over a plane, fitted to points by least squares.

use loftsman_nurbs::{Vec2, Vec3};
use nalgebra::{Matrix2, Matrix2x3, Matrix6, Vector6};

/// Holds the curvature toward zero where the points leave it open, as a weight beside theirs.
const RIDGE: f64 = 0.003;

/// A small piece of a smooth surface.
#[derive(Clone, Copy)]
pub(crate) struct Quadric {
    origin: Vec3,
    up: Vec3,
    /// Maps an offset to coordinates in which the points spread by 1 in every direction, so that
    /// long, thin triangles are fitted as well as even ones.
    chart: Matrix2x3<f64>,
    coefficients: Vector6<f64>,
}

fn terms(at: Vec2) -> Vector6<f64> {
    Vector6::new(1.0, at.x, at.y, at.x * at.x, at.x * at.y * std::f64::consts::SQRT_2, at.y * at.y)
}

impl Quadric {
    /// The plane through `origin` with the unit normal `up`, scaled to the points `around` it.
    /// There is none if those lie on a line.
    pub fn plane(origin: Vec3, up: Vec3, around: &[Vec3]) -> Option<Self> {
        let u = up.cross(&Vec3::ith(up.iamin(), 1.0)).try_normalize(0.0)?;
        let axes = Matrix2x3::from_rows(&[u.transpose(), up.cross(&u).transpose()]);
        let spread: Matrix2<f64> =
            around.iter().map(|point| axes * (point - origin)).map(|at| at * at.transpose()).sum();
        let chart = (spread / around.len() as f64).cholesky()?.l().try_inverse()? * axes;
        Some(Self { origin, up, chart, coefficients: Vector6::zeros() })
    }

    /// The best fit to points with weights.
    pub fn fitted(self, points: impl Iterator<Item = (Vec3, f64)>) -> Option<Self> {
        let mut matrix = Matrix6::from_diagonal(&Vector6::new(0.0, 0.0, 0.0, RIDGE, RIDGE, RIDGE));
        let mut heights = Vector6::zeros();
        for (point, weight) in points {
            let row = terms(self.place(point));
            matrix.ger(weight, &row, &row, 1.0);
            heights += row * (weight * (point - self.origin).dot(&self.up));
        }
        Some(Self { coefficients: matrix.cholesky()?.solve(&heights), ..self })
    }

    /// Where a point lies on the chart.
    pub fn place(&self, point: Vec3) -> Vec2 {
        self.chart * (point - self.origin)
    }

    /// A normal whose part along `up` is 1.
    fn gradient(&self, point: Vec3) -> Vec3 {
        let (at, c) = (self.place(point), &self.coefficients);
        let twist = c[4] * std::f64::consts::SQRT_2;
        let slope = Vec2::new(c[1] + 2.0 * c[3] * at.x + twist * at.y, c[2] + 2.0 * c[5] * at.y + twist * at.x);
        self.up - self.chart.transpose() * slope
    }

    pub fn normal(&self, point: Vec3) -> Vec3 {
        self.gradient(point).normalize()
    }

    /// How far a point near the surface lies above it.
    pub fn distance(&self, point: Vec3) -> f64 {
        let height = (point - self.origin).dot(&self.up) - terms(self.place(point)).dot(&self.coefficients);
        height / self.gradient(point).norm()
    }

    pub fn foot(&self, point: Vec3) -> Vec3 {
        point - self.normal(point) * self.distance(point)
    }
}
