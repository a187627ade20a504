//! The commands that move the camera.

use super::Workstation;
use super::command::Command;
use crate::camera::{Camera, to_glam};
use crate::scene::Scene;
use crate::screen::Screen;
use crate::{Mode, View};
use glam::DVec3;
use loftsman_analysis::Locator;
use loftsman_nurbs::Vec3;
use loftsman_workflow::{Diagnostic, DiagnosticKind};

/// The picture's height after a flight to a fault, divided by the hull's size.
const CLOSE_UP: f64 = 0.04;
/// The squeeze that its key and its button give, which makes a ship about as long as it is wide.
const USUAL_SQUEEZE: f64 = 5.0;

impl Workstation {
    fn shows_lines_plan(&self, camera: &Camera) -> bool {
        camera.plan_axis().is_some() && (self.display.lines_in_plans || self.display.mode == Mode::Lines)
    }

    pub(super) fn move_camera(&mut self, command: &Command) {
        let Some(scene) = self.session.scene() else { return };
        let (mirror, aspect) = (scene.is_mirrored(&self.display.overlays), self.viewport.aspect());
        let mut goal = self.viewport.goal();
        if let Command::ToggleSqueeze = command {
            self.display.squeeze = if self.display.squeeze == 1.0 { USUAL_SQUEEZE } else { 1.0 };
            self.viewport.camera.squeeze = self.display.squeeze;
        }
        goal.squeeze = self.display.squeeze;
        match *command {
            Command::Look(view) if view.is_plan() => {
                (goal, self.display.lines_in_plans) = (scene.plan_camera(view, goal.squeeze, aspect), true);
            }
            Command::Look(view) => goal = scene.camera(view, mirror, goal.squeeze, aspect),
            Command::ToggleProjection => goal.orthographic ^= true,
            _ if self.shows_lines_plan(&goal) => goal = scene.fit_plan(goal, aspect),
            _ => goal = scene.fit(goal, View::Overview, mirror, aspect),
        }
        self.plans.screens = None;
        self.viewport.fly_to(goal);
    }

    /// Changes the shading. A lines plan looks through the hull, so its camera turns to the outside.
    pub(super) fn shade(&mut self, mode: Mode) {
        let goal = self.viewport.goal();
        if let (Some(scene), Some(axis)) = (self.session.scene(), goal.plan_axis().filter(|_| mode != Mode::Lines)) {
            let view = [View::Body, View::Profile, View::Plan][axis];
            let outside = scene.camera(view, scene.is_mirrored(&self.display.overlays), goal.squeeze, 1.0);
            if self.shows_lines_plan(&goal) {
                self.viewport.fly_to(Camera { azimuth: outside.azimuth, elevation: outside.elevation, ..goal });
            }
            self.display.lines_in_plans = false;
        }
        self.display.mode = mode;
    }

    pub(super) fn fly_to(&mut self, point: Vec3) {
        let Some(scene) = self.session.scene() else { return };
        let normal = Locator::new(scene.model.faces()).closest(point).map_or(DVec3::ZERO, |foot| to_glam(foot.normal));
        self.close_in(&scene, to_glam(point), normal);
    }

    /// Flies close to `point`, and turns to face `normal` if the place would otherwise be hidden.
    pub(super) fn close_in(&mut self, scene: &Scene, point: DVec3, normal: DVec3) {
        let goal = Camera { focus: point, span: CLOSE_UP * scene.size(), ..self.viewport.goal() };
        self.plans.show(&goal);
        self.viewport.fly_to(match self.shows_lines_plan(&goal) {
            true => Camera { focus: Screen::new(goal, self.viewport.rect, scene, Mode::Lines).drawn(point), ..goal },
            false => goal.facing(normal),
        });
    }

    pub(super) fn locate(&mut self, diagnostic: &Diagnostic) {
        let net = self.session.document.as_ref().and_then(|open| open.project()).map(|project| project.net());
        let Some(point) = super::warnings::position(diagnostic, net) else { return };
        let has_cell = diagnostic.place.as_ref().is_some_and(|place| place.cell.is_some());
        if net.is_some() && (has_cell || diagnostic.kind == DiagnosticKind::SuspectValue) {
            self.preferences.shows_table = true;
            self.offsets.seek(point);
        }
        self.fly_to(point);
    }
}
