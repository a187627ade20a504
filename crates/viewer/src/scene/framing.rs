//! Cameras for the standard views, found from the hull's own proportions.

use super::Scene;
use crate::View;
use crate::camera::{Camera, mirrored};
use glam::DVec3;

/// The length of hull in a bow or stern view, in depths or half beams, whichever is larger.
const END_DEPTHS: f64 = 2.2;
/// The largest fraction of the hull's length in such a view.
const END_SHARE: f64 = 0.45;
/// A lines plan is drawn this many times smaller than a shaded view, to leave room for its labels.
const PLAN_MARGIN: f64 = 1.04;

impl Scene {
    /// The camera for a view of the lines plan: the bow is on the right, and y runs up the plan.
    pub fn plan_camera(&self, view: View, squeeze: f64, aspect: f64) -> Camera {
        let direction = match view {
            View::Body => [0.0, 0.0],
            View::Profile => [-90.0, 0.0],
            _ => [-90.0, 90.0],
        };
        self.fit_plan(Camera { squeeze, ..Camera::from_direction(direction, true) }, aspect)
    }

    /// Aims `camera` at the grid of a lines plan, with room for its labels.
    pub fn fit_plan(&self, camera: Camera, aspect: f64) -> Camera {
        let [low, high] = self.bounds;
        let half_beam = high.y.max(-low.y);
        let inner = if camera.plan_axis() == Some(0) { -half_beam } else { 0.0 };
        let fitted = camera.fitted(&[low.with_y(inner), high.with_y(half_beam)], aspect);
        Camera { span: PLAN_MARGIN * fitted.span, ..fitted }
    }

    /// The camera for `view`, on the side where the hull is.
    pub fn camera(&self, view: View, mirror: bool, squeeze: f64, aspect: f64) -> Camera {
        // From starboard the bow is on the right, as on a lines plan.
        let side = if mirror || self.side == 0.0 { -1.0 } else { self.side };
        let (azimuth, elevation, orthographic) = match view {
            View::Overview => (52.0, -12.0, false),
            View::Bow => (50.0, -10.0, false),
            View::Stern => (132.0, -16.0, false),
            View::Body => (0.0, 0.0, true),
            View::Profile => (90.0, 0.0, true),
            View::Plan => (90.0, -90.0, true),
        };
        // Seam marks and control nets are on the real side, so the ends are seen from there.
        let side = if orthographic || self.side == 0.0 { side } else { self.side };
        self.fit(
            Camera { squeeze, ..Camera::from_direction([azimuth * side, elevation], orthographic) },
            view,
            mirror,
            aspect,
        )
    }

    /// Aims `camera` at the part of the hull that `view` shows.
    pub fn fit(&self, camera: Camera, view: View, mirror: bool, aspect: f64) -> Camera {
        let [low, high] = self.bounds;
        let section = (high.z - low.z).max(high.y.max(-low.y).min(high.y - low.y));
        let end = (END_DEPTHS * section).min(END_SHARE * (high.x - low.x));
        let range = match view {
            View::Bow => high.x - end..=high.x,
            View::Stern => low.x..=low.x + end,
            _ => low.x..=high.x,
        };
        let mut points: Vec<DVec3> = self.outline.iter().copied().filter(|point| range.contains(&point.x)).collect();
        if points.len() < 3 {
            points.clone_from(&self.outline);
        }
        if mirror {
            points.extend(points.clone().into_iter().map(mirrored));
        }
        camera.fitted(&points, aspect)
    }
}
