//! Conditions on tangents: a round centreline and square narrow panels.

use super::{Skin, Stage};
use crate::chart::SIDES;
use crate::fit::{Slope, pinch};
use crate::spline::{KnotLine, Local, LocalSpline, Rect, Sites, holds, within};
use loftsman_nurbs::{Vec2, Vec3};

/// The angle at a round centreline, in radians, that costs as much as one tolerance.
const MIRROR_ANGLE: f64 = 3e-4;

/// The lean of the chart's lines there, in radians, that costs as much.
const SHEAR_ANGLE: f64 = 0.3;

/// Where the chart's lines cross at less than this sine, near a smooth corner, the condition fades.
/// The second value is for mending, which looks closely and keeps away from such corners.
const LEAST_SINE: [f64; 2] = [0.5, 0.05];

/// A centreline that is still off by this sine once the guide is done is not round.
const STUBBORN: f64 = 0.05;

/// One that is off by this sine before the last steps needs more knots.
const KINKED: f64 = 7e-4;

/// Asks that the surface leave the centreplane at right angles, at a place on an edge of constant
/// `axis`. The chart's own line is asked gently to do the same: if it lay along the edge, the
/// condition would be met by a fold.
pub(crate) fn mirror_slopes(
    spline: &LocalSpline,
    at: Vec2,
    axis: usize,
    tolerance: f64,
    sites: Sites,
) -> impl Iterator<Item = Slope> + use<> {
    let least_sine = LEAST_SINE[usize::from(sites == Sites::Many)];
    let local @ Local { d, .. } = spline.local(at);
    let along = d[1 - axis].try_normalize(0.0).unwrap_or_default();
    let square = Slope::toward(
        &local,
        at,
        Vec3::y(),
        along.cross(&Vec3::y()),
        (tolerance / MIRROR_ANGLE).powi(2)
            * (along.cross(&d[axis]).norm() / d[axis].norm() / least_sine).min(1.0).powi(6),
    );
    let step = Vec2::from_fn(|i, _| if i == axis { 1.0 / d[axis].norm() } else { 0.0 });
    square
        .into_iter()
        .flat_map(move |square| [square, Slope { at, step, normal: along, weight: (tolerance / SHEAR_ANGLE).powi(2) }])
}

impl Skin {
    /// Whether the hull is round at the place of a side that has the parameter `t`.
    pub fn round_at(&self, side: usize) -> impl Fn(f64) -> bool + '_ {
        let (nodes, round) = (self.along_side(side), &self.lines.round);
        move |t| {
            let next = nodes.partition_point(|node| node.0 < t).clamp(1, nodes.len() - 1);
            self.on_profile(side) && round[nodes[next - 1].1] && round[nodes[next].1]
        }
    }

    /// Lets the centreline be sharp wherever holding it round has only pinched the surface: the
    /// curves around say that it is an edge there, or as good as one. The `caps` decide for themselves.
    pub fn release_centreline(&mut self, caps: &[Rect]) {
        for (side, &(axis, value)) in SIDES.iter().enumerate() {
            let nodes = self.along_side(side);
            for at in self.spline.sites_along(axis, value, Sites::Few) {
                let (element, t) = (&self.spline.elements[self.spline.locate(at)], at[1 - axis]);
                let capped = caps.iter().any(|cap| holds(cap, at));
                if !capped && (element.local(at).normal().y.abs() > STUBBORN || pinch(element) > 0.8) {
                    let next = nodes.partition_point(|node| node.0 < t).clamp(1, nodes.len() - 1);
                    nodes[next - 1..=next].iter().for_each(|node| self.lines.round[node.1] = false);
                }
            }
        }
    }

    /// The places on the round centreline, outside the `caps`, at which the hull leaves it more than
    /// the sine `limit` from square, each with the axis that the centreline runs along.
    pub fn centreline_kinks(&self, caps: &[Rect], limit: f64, sites: Sites) -> Vec<(Vec2, usize)> {
        let mut kinks = Vec::new();
        for (side, &(axis, value)) in SIDES.iter().enumerate() {
            let round = self.round_at(side);
            let kinked = |&at: &Vec2| {
                round(at[1 - axis])
                    && self.spline.local(at).normal().y.abs() > limit
                    && !caps.iter().any(|cap| holds(cap, at))
            };
            kinks.extend(self.spline.sites_along(axis, value, sites).filter(kinked).map(|at| (at, 1 - axis)));
        }
        kinks
    }

    /// Knots along the round centreline wherever the hull does not yet leave it squarely.
    pub fn centreline_knots(&self, caps: &[Rect]) -> Vec<KnotLine> {
        self.centreline_kinks(caps, KINKED, Sites::Few)
            .into_iter()
            .map(|(at, axis)| self.spline.halving_line(axis, at))
            .collect()
    }

    pub(super) fn slopes(&self, stage: Stage, narrow: &[Rect]) -> Vec<Slope> {
        let (spline, tolerance) = (&self.spline, self.lines.tolerance);
        if stage.follows_chart() {
            return Vec::new();
        }
        // A narrow panel whose two edges slid apart would be sheared into a fold.
        let square = |at: Vec2| {
            let [du, dv] = spline.local(at).d;
            Some(Slope {
                at,
                step: Vec2::y() / dv.norm(),
                normal: du.try_normalize(0.0).filter(|_| dv.norm() > 0.0)?,
                weight: (tolerance / SHEAR_ANGLE).powi(2),
            })
        };
        let mut slopes: Vec<Slope> = narrow
            .iter()
            .flat_map(|panel| [0.125, 0.375, 0.625, 0.875].map(|u| within(panel, u, 0.5)))
            .filter_map(square)
            .collect();
        let firmness = tolerance * stage.firmness();
        for (side, &(axis, value)) in SIDES.iter().enumerate() {
            let round = self.round_at(side);
            slopes.extend(
                spline
                    .sites_along(axis, value, stage.sites())
                    .filter(|at| round(at[1 - axis]))
                    .flat_map(|at| mirror_slopes(spline, at, axis, firmness, stage.sites())),
            );
        }
        slopes.extend(self.midbody_slopes(firmness));
        slopes
    }
}
