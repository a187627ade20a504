//! Cameras for the standard views, found from the hull's own proportions.

use super::Scene;
use crate::View;
use crate::camera::{Camera, mirrored};
use eframe::egui::Vec2;
use glam::DVec3;

/// The length of hull in a bow or stern view, in depths or half beams, whichever is larger.
const END_DEPTHS: f64 = 2.2;
/// The largest fraction of the hull's length in such a view.
const END_SHARE: f64 = 0.45;
/// A lines plan is drawn this many times smaller than a shaded view, to leave room for its labels.
const PLAN_MARGIN: f64 = 1.04;
/// In a small view that margin is too narrow, and this many points are kept free as well.
const LABEL_ROOM: Vec2 = Vec2::new(20.0, 20.0);

impl Scene {
    /// The camera for a view of the lines plan: the bow is on the right, and y runs up the plan.
    pub fn plan_camera(&self, view: View, squeeze: f64, aspect: f64) -> Camera {
        let direction = match view {
            View::Body => [0.0, 0.0],
            View::Profile => [-90.0 * self.forward(), 0.0],
            _ => [-90.0 * self.forward(), 90.0 * self.forward()],
        };
        self.fit_plan(Camera { squeeze, ..Camera::from_direction(direction, true) }, aspect)
    }

    /// The cameras for the body plan, the profile and the plan in pictures of these `sizes`, in
    /// points. The last two have one scale, so that their stations line up.
    pub fn plan_cameras(&self, sizes: [Vec2; 3], squeeze: f64) -> [Camera; 3] {
        let mut cameras = [View::Body, View::Profile, View::Plan].map(|view| self.plan_camera(view, squeeze, 1.0));
        let mut metres_per_point = [0, 1, 2].map(|index| {
            let room = (sizes[index] - LABEL_ROOM).max(0.5 * sizes[index]);
            self.fit_plan(cameras[index], (room.x / room.y).into()).span / f64::from(room.y)
        });
        let coarser = metres_per_point[1].max(metres_per_point[2]);
        metres_per_point[1..].fill(coarser);
        (0..3).for_each(|index| cameras[index].span = metres_per_point[index] * f64::from(sizes[index].y));
        cameras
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
        let side = if mirror || self.side == 0.0 { -self.forward() } else { self.side };
        let (azimuth, elevation, orthographic) = match view {
            View::Overview => (52.0, -12.0, false),
            View::Bow => (50.0, -10.0, false),
            View::Stern => (132.0, -16.0, false),
            View::Body => (0.0, 0.0, true),
            View::Profile => (90.0, 0.0, true),
            View::Plan => (90.0, -90.0, true),
        };
        let azimuth = 90.0 + (azimuth - 90.0) * self.forward();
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
            View::Bow | View::Stern if (view == View::Bow) == (self.forward() > 0.0) => high.x - end..=high.x,
            View::Bow | View::Stern => low.x..=low.x + end,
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
