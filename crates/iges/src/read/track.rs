//! A curve together with the parameter that the file gives it, on which swept surfaces depend.

use loftsman_exchange::{Angles, joined};
use loftsman_nurbs::{Curve, Error, KnotVector, Vec3};

/// A ruled surface's rail is refitted within this share of its length.
const RAIL_TOLERANCE: f64 = 1e-8;

#[derive(Clone, Default)]
pub(super) struct Track {
    pub pieces: Vec<Piece>,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub curve: Curve,
    /// An arc, whose parameter in the file is an angle. Its own parameter agrees at the knots only.
    pub angular: bool,
}

impl Track {
    pub fn new(curve: Curve, angular: bool) -> Self {
        Self { pieces: vec![Piece { curve, angular }] }
    }

    pub fn mapped(mut self, map: impl Fn(Vec3) -> Vec3) -> Self {
        self.pieces.iter_mut().for_each(|piece| piece.curve = piece.curve.mapped(&map));
        self
    }

    pub fn into_curves(self) -> Vec<Curve> {
        self.pieces.into_iter().map(|piece| piece.curve).collect()
    }

    pub fn spline(&self) -> Result<(Curve, Angles), Error> {
        let mut reached = self.pieces.first().map_or(0.0, |piece| piece.curve.domain()[0]);
        let mut angles = Angles::default();
        for Piece { curve, angular } in &self.pieces {
            let shift = reached - curve.domain()[0];
            if *angular {
                angles.add_arc(curve.knots(), shift);
            }
            reached = curve.domain()[1] + shift;
        }
        Ok((joined(&self.clone().into_curves(), 1)?, angles))
    }

    /// A polynomial spline on 0 to 1 that keeps pace with the file's parameter, or with the length.
    pub fn rail(&self, by_length: bool) -> Result<Curve, Error> {
        let mut parts = Vec::new();
        for piece in &self.pieces {
            let (curve, angles) = Track { pieces: vec![piece.clone()] }.spline()?;
            let lengths = Lengths::new(&curve);
            let tolerance = RAIL_TOLERANCE * lengths.total();
            let follow = |steps: &[f64], exact: &dyn Fn(f64) -> Vec3| {
                let seeds = steps.iter().map(|&t| (t, exact(t))).collect();
                Curve::approximate(seeds, |t, guess| Some(exact(t)).filter(|point| (point - guess).norm() > tolerance))
            };
            parts.push(match (by_length, curve.weights()) {
                (false, None) => curve,
                (false, Some(_)) => follow(&lengths.steps, &|t| curve.point(angles.parameter(t)))?,
                (true, _) if lengths.total() == 0.0 => curve,
                (true, _) if curve.knots().degree() == 1 => {
                    let mut corners = curve.points().to_vec();
                    corners.dedup();
                    Curve::new(KnotVector::from_breaks(1, &loftsman_nurbs::chord_parameters(&corners))?, corners, None)?
                }
                (true, _) => {
                    let mut steps = lengths.lengths.clone();
                    steps.dedup();
                    follow(&steps, &|length| curve.point(lengths.parameter(length)))?
                }
            });
        }
        joined(&parts, 1)?.with_domain([0.0, 1.0])
    }
}

/// Arc length along a curve.
struct Lengths<'a> {
    curve: &'a Curve,
    steps: Vec<f64>,
    lengths: Vec<f64>,
}

impl<'a> Lengths<'a> {
    fn new(curve: &'a Curve) -> Self {
        let mut table = Self { curve, steps: curve.steps(4, 32), lengths: vec![0.0] };
        for i in 1..table.steps.len() {
            table.lengths.push(table.lengths[i - 1] + table.between(table.steps[i - 1], table.steps[i]));
        }
        table
    }

    fn total(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// By the two-point Gauss rule.
    fn between(&self, start: f64, end: f64) -> f64 {
        let half = (end - start) / 2.0;
        [-1.0, 1.0]
            .iter()
            .map(|side| self.curve.derivatives(start + half * (1.0 + side / 3f64.sqrt()))[1].norm() * half)
            .sum()
    }

    fn parameter(&self, length: f64) -> f64 {
        let i = self.lengths.partition_point(|&known| known <= length).clamp(1, self.steps.len() - 1) - 1;
        let (mut low, mut high) = (self.steps[i], self.steps[i + 1]);
        for _ in 0..40 {
            let middle = low.midpoint(high);
            *(if self.lengths[i] + self.between(self.steps[i], middle) < length { &mut low } else { &mut high }) =
                middle;
        }
        low
    }
}
