//! The body plan, the profile and the half-breadth plan beside the shaded picture. Zooming or
//! panning any of the four moves the others with it.

use super::viewport::{Motion, zoom_factor};
use crate::Mode;
use crate::camera::Camera;
use crate::scene::{Hit, Scene};
use crate::screen::Screen;
use eframe::egui::{Rect, Response, Ui};

#[derive(Default)]
pub(super) struct Plans {
    /// Each view's camera and rectangle; `None` until they are next fitted to the hull.
    pub screens: Option<[Screen; 3]>,
}

impl Plans {
    /// Puts the views in `rects`. They are fitted afresh when the layout or the squeeze changes.
    pub fn place(&mut self, rects: [Rect; 3], scene: &Scene, squeeze: f64) {
        self.screens
            .take_if(|screens| screens.map(|screen| screen.rect) != rects || screens[0].camera.squeeze != squeeze);
        self.screens.get_or_insert_with(|| {
            let cameras = scene.plan_cameras(rects.map(|rect| rect.size()), squeeze);
            [0, 1, 2].map(|index| Screen::new(cameras[index], rects[index], scene, Mode::Lines))
        });
    }

    /// Moves each view but the one with index `source` as another view has moved.
    pub fn follow(&mut self, motion: Motion, source: Option<usize>) {
        for (_, screen) in self.screens.iter_mut().flatten().enumerate().filter(|(index, _)| Some(*index) != source) {
            screen.camera = motion.applied_to(screen);
        }
    }

    /// Centres the views on the point that `goal` looks at, as closely as it does.
    pub fn show(&mut self, goal: &Camera) {
        for screen in self.screens.iter_mut().flatten() {
            (screen.camera.focus, screen.camera.span) = (screen.drawn(goal.focus), goal.span);
        }
    }

    /// Moves one view as the mouse asks. Returns the hull under the cursor, and the movement.
    pub fn navigate(
        &mut self,
        index: usize,
        ui: &Ui,
        response: &Response,
        scene: &Scene,
    ) -> (Option<Hit>, Option<Motion>) {
        let Some(screen) = self.screens.as_mut().map(|screens| &mut screens[index]) else { return (None, None) };
        let cursor = ui.input(|input| input.pointer.hover_pos()).filter(|_| response.contains_pointer());
        let hover = cursor.and_then(|at| screen.pick(at, scene, None, true));
        let (before, factor) = (screen.camera.focus, zoom_factor(ui, &screen.camera, scene));
        let motion = if response.dragged() {
            screen.camera.pan(screen.shift(response.drag_delta()));
            Some(Motion::Pan(screen.camera.focus - before))
        } else {
            cursor.filter(|_| factor != 1.0).map(|at| {
                let under_cursor = screen.ray(at).origin;
                screen.camera.zoom(under_cursor, factor);
                Motion::Zoom(hover.map_or(under_cursor, |hit| hit.point), factor)
            })
        };
        (hover, motion)
    }
}
