//! What a cap must do at its edges: match the hull, its own other half and its mirror image.

use super::{CapFit, FIRMNESS};
use crate::fit::{Bend, Slope};
use crate::polyline::angle;
use crate::refine::mend::SQUARE_ENOUGH;
use crate::skin::{Stage, mirror_slopes};
use crate::spline::Sites;
use loftsman_nurbs::{Vec2, Vec3};

/// The angle at a seam, in radians, that costs as much as one tolerance.
const SEAM_ANGLE: f64 = 2e-5;

/// The jump of curvature at a seam, times the hull's length, that costs as much.
const SEAM_CURVATURE: f64 = 1.0;

impl CapFit<'_> {
    /// The normal that the hull's spline has at the seam's point `t`, turned like the cap's.
    fn seam_normal(&self, t: f64) -> Vec3 {
        self.skin.spline.local(self.cap.seam(t)).normal() * if self.cap.keeps_orientation() { 1.0 } else { -1.0 }
    }

    /// The two sides of the middle seam at `at`.
    fn both_sides(at: Vec2) -> [Vec2; 2] {
        [Vec2::new(0.5 - 1e-13, at.y), at]
    }

    pub(super) fn is_round(&self, edge: usize) -> impl Fn(f64) -> bool {
        let (round, along) = (self.skin.round_at(self.cap.sides[edge]), 1 - self.cap.edge_axis(edge));
        move |s| round(self.cap.along_ray(&self.skin.spline, edge as f64, s)[along])
    }

    pub(super) fn slopes(&self, round: usize, sites: Sites) -> Vec<Slope> {
        let (spline, tolerance) = (&self.spline, self.skin.lines.tolerance);
        let weight = (tolerance / SEAM_ANGLE).powi(2);
        let firmness = if round < FIRMNESS.len() { 1.0 } else { Stage::Settling { step: 0 }.firmness() };
        let firm = weight * FIRMNESS.get(round).unwrap_or(&1.0);
        let across = |at: Vec2, along: usize, normal: Vec3| {
            let local = spline.local(at);
            Slope::toward(&local, at, normal.cross(&local.d[along]), normal, weight)
        };
        let mut slopes: Vec<Slope> =
            spline.sites_along(1, 1.0, sites).filter_map(|at| across(at, 0, self.seam_normal(at.x))).collect();
        for at in spline.sites_along(0, 0.5, sites).filter(|at| at.y > self.joined) {
            let normal = Self::both_sides(at).map(|at| spline.local(at).normal()).iter().sum::<Vec3>().normalize();
            slopes.extend(
                Self::both_sides(at)
                    .into_iter()
                    .filter_map(|at| across(at, 1, normal))
                    .map(|slope| Slope { weight: firm, ..slope }),
            );
        }
        for edge in 0..2 {
            let round = self.is_round(edge);
            slopes.extend(
                spline
                    .sites_along(0, edge as f64, sites)
                    .filter(|at| round(at.y))
                    .flat_map(|at| mirror_slopes(spline, at, 0, tolerance * firmness, sites)),
            );
        }
        slopes
    }

    /// Asks for the hull's curvature across the outer seam, and for one curvature across the middle one.
    pub(super) fn bends(&self) -> Vec<Bend> {
        let (spline, lines) = (&self.spline, &self.skin.lines);
        let weight = (lines.tolerance * lines.length / SEAM_CURVATURE).powi(2);
        let bend = |at: Vec2, axis: usize, wanted: &dyn Fn(Vec3) -> Vec3| {
            let local = spline.local(at);
            Bend { at, axis, curvature: wanted(local.d[axis]).dot(&local.normal()), weight }
        };
        let of_hull = |at: Vec2| bend(at, 1, &|along| self.skin.spline.curvature(self.cap.seam(at.x), along));
        let of_both = |at: Vec2| {
            let sides = Self::both_sides(at);
            let mean = move |along: Vec3| sides.iter().map(|&at| spline.curvature(at, along) / 2.0).sum();
            sides.map(|at| bend(at, 0, &mean))
        };
        let middle = spline.sites_along(0, 0.5, Sites::Few).filter(|at| at.y > self.joined).flat_map(of_both);
        spline.sites_along(1, 1.0, Sites::Few).map(of_hull).chain(middle).collect()
    }

    /// The largest jump of curvature at a seam, times the cap's size.
    pub(super) fn wrinkle(&self) -> f64 {
        let jump = |bend: &Bend| {
            let local = self.spline.local(bend.at);
            (self.spline.curvature(bend.at, local.d[bend.axis]).dot(&local.normal()) - bend.curvature).abs()
        };
        let size = (self.spline.point(Vec2::new(0.5, 1.0)) - self.spline.point(Vec2::zeros())).norm();
        self.bends().iter().map(jump).fold(0.0, f64::max) * size
    }

    /// The angle between the normals, the place and the seam's own axis, along the outer and the middle seam.
    pub(super) fn kinks(&self, sites: Sites) -> impl Iterator<Item = (f64, Vec2, usize)> + '_ {
        let normal = |at: Vec2| self.spline.local(at).normal();
        let outer =
            self.spline.sites_along(1, 1.0, sites).map(move |at| (angle(normal(at), self.seam_normal(at.x)), at, 0));
        outer.chain(
            self.spline
                .sites_along(0, 0.5, sites)
                .map(move |at| (angle(normal(Self::both_sides(at)[0]), normal(at)), at, 1)),
        )
    }

    /// The places at which the round centreline is not square enough, each with the axis that it runs along.
    pub(super) fn centreline_kinks(&self, sites: Sites) -> impl Iterator<Item = (Vec2, usize)> + '_ {
        (0..2).flat_map(move |edge| {
            let round = self.is_round(edge);
            let kinked = move |&at: &Vec2| self.spline.local(at).normal().y.abs() > SQUARE_ENOUGH && round(at.y);
            let on_profile = self.skin.on_profile(self.cap.sides[edge]);
            self.spline.sites_along(0, edge as f64, sites).filter(move |_| on_profile).filter(kinked).map(|at| (at, 1))
        })
    }
}
