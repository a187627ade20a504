//! Between points on the hull and places in a picture.

use crate::Mode;
use crate::camera::{Camera, Ray, mirrored};
use crate::scene::{Facets, Hit, Scene};
use eframe::egui::{Pos2, Rect, Vec2, vec2};
use glam::{DVec2, DVec3};

/// A camera and the rectangle that its picture fills.
#[derive(Clone, Copy)]
pub(crate) struct Screen {
    pub camera: Camera,
    pub rect: Rect,
    /// In a body plan, the x forward of which the hull is drawn on the +y side, and abaft which it
    /// is drawn on the other.
    midship: Option<f64>,
    /// 1 if x grows toward the bow, and -1 if it grows aft.
    forward: f64,
}

impl Screen {
    pub fn new(camera: Camera, rect: Rect, scene: &Scene, mode: Mode) -> Self {
        let is_body_plan = mode == Mode::Lines && camera.plan_axis() == Some(0);
        Self {
            camera,
            rect,
            forward: scene.forward(),
            midship: is_body_plan.then(|| scene.bounds[0].x.midpoint(scene.bounds[1].x)),
        }
    }

    /// A movement on the screen in the camera's measure.
    pub fn shift(&self, by: Vec2) -> DVec2 {
        DVec2::new(by.x.into(), (-by.y).into()) * 2.0 / f64::from(self.rect.height())
    }

    pub fn ray(&self, at: Pos2) -> Ray {
        self.camera.ray(self.shift(at - self.rect.center()))
    }

    /// The line of sight through `at` on that side of the ship where `point` really is.
    pub fn ray_beside(&self, point: DVec3, at: Pos2) -> Ray {
        if self.is_turned_over(point) { self.ray(at).mirrored() } else { self.ray(at) }
    }

    fn is_turned_over(&self, point: DVec3) -> bool {
        self.midship.is_some() && self.is_aft(point) == (point.y >= 0.0)
    }

    /// Whether `point` is on the afterbody in a body plan.
    fn is_aft(&self, point: DVec3) -> bool {
        self.midship.is_some_and(|midship| (point.x - midship) * self.forward < 0.0)
    }

    /// Where `point` is drawn, which in a body plan may be on the other side of the centreline.
    pub fn drawn(&self, point: DVec3) -> DVec3 {
        if self.is_turned_over(point) { mirrored(point) } else { point }
    }

    pub fn project(&self, point: DVec3) -> Option<Pos2> {
        self.project_as_it_is(self.drawn(point))
    }

    /// The place of a point that is no part of the hull, such as one of the grid.
    pub fn project_as_it_is(&self, point: DVec3) -> Option<Pos2> {
        let place = self.camera.project(point)?.as_vec2() * 0.5 * self.rect.height();
        Some(self.rect.center() + vec2(place.x, -place.y))
    }

    /// The pieces of a polyline on the screen. It breaks behind the eye, and amidships in a body plan.
    pub fn runs(&self, points: impl Iterator<Item = DVec3>) -> Vec<Vec<Pos2>> {
        let places: Vec<_> = points.map(|point| (self.is_aft(point), self.project(point))).collect();
        let runs = places.chunk_by(|a, b| a.0 == b.0 && a.1.is_some() && b.1.is_some());
        let mut runs: Vec<Vec<Pos2>> = runs.map(|run| run.iter().filter_map(|place| place.1).collect()).collect();
        for run in &mut runs {
            // Steps much shorter than the line is wide would make its joints spiky.
            run.dedup_by(|next, kept| next.distance(*kept) < 0.75);
        }
        runs
    }

    /// The point of the hull that is drawn at `at`.
    pub fn pick(&self, at: Pos2, scene: &Scene, close_up: Option<&Facets>, mirror: bool) -> Option<Hit> {
        let mut ray = self.ray(at);
        if self.midship.is_none() {
            return scene.pick(&ray, close_up, mirror);
        }
        // The forebody is seen from ahead, and the afterbody from astern.
        ray.direction = DVec3::X * -ray.origin.y.signum() * self.forward;
        ray.origin.y = ray.origin.y.abs() * if scene.side < 0.0 { -1.0 } else { 1.0 };
        scene.pick(&ray, close_up, false)
    }

    /// The metres that one point of the screen covers at `point`.
    pub fn metres_per_point(&self, point: DVec3) -> f64 {
        self.camera.span_at(point) / f64::from(self.rect.height())
    }
}

/// The rectangles of the four views: the shaded picture, the body plan, the profile and the plan.
/// The last two take the whole width, since a hull is long.
pub(crate) fn four_views(whole: Rect) -> [Rect; 4] {
    let (top, bottom) = whole.split_top_bottom_at_y((whole.top() + 0.52 * whole.height()).round());
    let (picture, body) = top.split_left_right_at_x((whole.left() + 0.52 * whole.width()).round());
    let (profile, plan) = bottom.split_top_bottom_at_y(bottom.center().y.round());
    [picture, body, profile, plan]
}
