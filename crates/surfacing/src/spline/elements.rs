//! The rectangles on which the spline is one polynomial.

use super::Rect;
use crate::lanes::{Lanes, cubic, vectorised};
use loftsman_nurbs::{Vec2, Vec3};
use std::sync::Arc;

/// A point with its derivatives along u and v.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Local {
    pub point: Vec3,
    pub d: [Vec3; 2],
}

impl Local {
    /// The unit normal `∂u × ∂v`, or zero where there is none.
    #[inline(always)]
    pub fn normal(&self) -> Vec3 {
        self.d[0].cross(&self.d[1]).try_normalize(0.0).unwrap_or_default()
    }
}

/// One function on one element: a product of two cubics in the element's own unit coordinates.
pub(crate) type Piece = [Lanes; 2];

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    /// Its place among the spline's elements.
    pub index: usize,
    pub rect: Rect,
    pub sheet: usize,
    /// With an axis and a value, the element is the gap between two sheets that are tied along that line.
    pub tie: Option<(usize, f64)>,
    /// The control points that act on it, and the function of each.
    pub controls: Vec<u32>,
    pub pieces: Arc<[Piece]>,
    /// The surface as `powers[i][j] sⁱ tʲ` in unit coordinates.
    pub(super) powers: [[Lanes; 4]; 4],
}

impl Element {
    #[inline(always)]
    pub fn size(&self) -> Vec2 {
        Vec2::new(self.rect[0][1] - self.rect[0][0], self.rect[1][1] - self.rect[1][0])
    }

    #[inline(always)]
    pub fn unit(&self, at: Vec2) -> Vec2 {
        let size = self.size();
        Vec2::new((at.x - self.rect[0][0]) / size.x, (at.y - self.rect[1][0]) / size.y)
    }

    /// Whether any of the `chosen` functions acts on it.
    pub fn has_any(&self, chosen: &[bool]) -> bool {
        self.controls.iter().any(|&control| chosen[control as usize])
    }

    /// Gives each control point that acts on it this `value`.
    pub fn mark(&self, controls: &mut [bool], value: bool) {
        self.controls.iter().for_each(|&control| controls[control as usize] = value);
    }

    /// Each control point that acts on it, with its share at a place.
    pub fn shares(&self, unit: Vec2) -> impl Iterator<Item = (usize, f64)> {
        let factor = |Lanes([a, b, c, d]): Lanes, t: f64| a + (b + (c + d * t) * t) * t;
        let shares = self.pieces.iter().map(move |&[along, across]| factor(along, unit.x) * factor(across, unit.y));
        self.controls.iter().map(|&control| control as usize).zip(shares)
    }

    pub fn parameters(&self, unit: Vec2) -> Vec2 {
        super::within(&self.rect, unit.x, unit.y)
    }

    pub fn spot(&self, unit: Vec2) -> super::Spot {
        super::Spot { sheet: self.sheet, at: self.parameters(unit), guess: self.index }
    }

    #[inline(always)]
    pub fn local(&self, at: Vec2) -> Local {
        let (Local { point, d: [du, dv] }, size) = (self.unit_local(self.unit(at)), self.size());
        Local { point, d: [du * size.x.recip(), dv * size.y.recip()] }
    }

    /// The point and its derivatives with respect to the unit coordinates.
    #[inline(always)]
    pub fn unit_local(&self, unit: Vec2) -> Local {
        let [a, b, c, d] = &self.powers;
        let [a, b, c, d] = [cubic(a, unit.y), cubic(b, unit.y), cubic(c, unit.y), cubic(d, unit.y)];
        let (along, across) = (cubic(&[a[0], b[0], c[0], d[0]], unit.x), cubic(&[a[1], b[1], c[1], d[1]], unit.x));
        Local { point: along[0].point(), d: [along[1].point(), across[0].point()] }
    }

    /// The same at each pair of `sites`, by rows of constant v.
    #[inline(always)]
    pub fn grid<const N: usize>(&self, sites: [f64; N]) -> [[Local; N]; N] {
        let mut grid = [[Local::default(); N]; N];
        let [a, b, c, d] = &self.powers;
        for (row, v) in grid.iter_mut().zip(sites) {
            let [a, b, c, d] = [cubic(a, v), cubic(b, v), cubic(c, v), cubic(d, v)];
            for (local, u) in row.iter_mut().zip(sites) {
                let (along, across) = (cubic(&[a[0], b[0], c[0], d[0]], u), cubic(&[a[1], b[1], c[1], d[1]], u));
                *local = Local { point: along[0].point(), d: [along[1].point(), across[0].point()] };
            }
        }
        grid
    }

    /// All derivatives `[i][j]` with respect to the unit coordinates.
    #[inline(always)]
    pub fn derivatives(&self, unit: Vec2) -> [[Vec3; 4]; 4] {
        let [a, b, c, d] = &self.powers;
        let rows = [cubic(a, unit.y), cubic(b, unit.y), cubic(c, unit.y), cubic(d, unit.y)];
        let mut all = [[Vec3::zeros(); 4]; 4];
        for j in 0..4 {
            for (i, value) in cubic(&[rows[0][j], rows[1][j], rows[2][j], rows[3][j]], unit.x).into_iter().enumerate() {
                all[i][j] = value.point();
            }
        }
        all
    }

    pub(super) fn refresh(&mut self, points: &[Vec3]) {
        vectorised(
            #[inline(always)]
            || {
                // Offsets from one control point keep the higher powers exact far from the origin.
                let origin = points[self.controls[0] as usize];
                let mut powers = [[Lanes::ZERO; 4]; 4];
                for (&control, [along, across]) in self.controls.iter().zip(self.pieces.iter()) {
                    let offset = Lanes::of_point(points[control as usize] - origin);
                    for (row, a) in powers.iter_mut().zip(along.0) {
                        for (sum, b) in row.iter_mut().zip(across.0) {
                            *sum += offset * a * b;
                        }
                    }
                }
                if self.tie.is_none() {
                    powers[0][0] += Lanes::of_point(origin);
                }
                self.powers = powers;
            },
        );
    }
}
