//! Conditions on tangents: a round centreline and a straight midbody.

use super::{Skin, Stage};
use crate::chart::SIDES;
use crate::fit::Slope;
use crate::spline::LocalSpline;
use crate::tune;
use loftsman_nurbs::{Vec2, Vec3};

/// The angle at a round centreline, in radians, that costs as much as one tolerance.
const MIRROR_ANGLE: f64 = 1e-4;

/// The slope of the parallel midbody that costs as much as one tolerance.
const MIDBODY_SLOPE: f64 = 3e-5;

/// Three places in each span of the line on which parameter `axis` is `value`.
pub(crate) fn sites_along(spline: &LocalSpline, axis: usize, value: f64) -> impl Iterator<Item = Vec2> + '_ {
    let touching = spline.elements.iter().filter(move |element| element.rect[axis][usize::from(value > 0.0)] == value);
    touching.flat_map(move |element| {
        [0.1, 0.5, 0.9].map(|share| {
            let mut at = element.parameters(Vec2::repeat(share));
            at[axis] = value;
            at
        })
    })
}

/// Asks that the surface leave the centreplane at right angles, at a place on an edge of constant `axis`.
pub(crate) fn mirror_slope(spline: &LocalSpline, at: Vec2, axis: usize, tolerance: f64) -> Option<Slope> {
    let outward = spline.local(at).d[1 - axis].cross(&Vec3::y()).try_normalize(0.0)?;
    Slope::toward(spline, at, Vec3::y(), outward, (tolerance / tune("mirror", MIRROR_ANGLE)).powi(2))
}

impl Skin {
    /// Whether the hull is round at the place of a side that has the parameter `t`.
    pub fn round_at(&self, side: usize) -> impl Fn(f64) -> bool + '_ {
        let along = 1 - SIDES[side].0;
        let mut nodes: Vec<(f64, bool)> =
            self.chart.corners.side(side).map(|node| (self.samples[node].at[along], self.lines.round[node])).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        move |t| {
            let next = nodes.partition_point(|node| node.0 < t).clamp(1, nodes.len() - 1);
            self.on_profile(side) && nodes[next - 1].1 && nodes[next].1
        }
    }

    pub(super) fn slopes(&self, stage: Stage) -> Vec<Slope> {
        let (spline, tolerance) = (&self.spline, self.lines.tolerance);
        let mut slopes = Vec::new();
        // While the fit is rough, a firm condition would flatten whole spans.
        let firmness = tolerance / stage.slack.powf(tune("firm", 1.5));
        for (side, &(axis, value)) in SIDES.iter().enumerate() {
            let round = self.round_at(side);
            slopes.extend(
                sites_along(spline, axis, value)
                    .filter(|at| round(at[1 - axis]))
                    .filter_map(|at| mirror_slope(spline, at, axis, firmness)),
            );
        }
        if let Some([aft, fore]) = self.lines.parallel_span().filter(|_| !stage.follows_chart) {
            let sites = spline
                .elements
                .iter()
                .flat_map(|element| [0.2, 0.8].map(|u| [0.2, 0.8].map(|v| element.parameters(Vec2::new(u, v)))))
                .flatten();
            let straight = |at: Vec2| {
                let local = spline.local(at);
                let normal = Vec3::new(0.0, local.normal().y, local.normal().z).try_normalize(0.0)?;
                (aft..=fore).contains(&local.point.x).then(|| {
                    Slope::toward(spline, at, Vec3::x(), normal, (firmness / tune("mid", MIDBODY_SLOPE)).powi(2))
                })?
            };
            slopes.extend(sites.filter_map(straight));
        }
        slopes
    }
}
