//! The picture in the window, and how the mouse moves its camera.

use crate::View;
use crate::camera::Camera;
use crate::gpu::{Look, Target};
use crate::job::Job;
use crate::scene::{Facets, Hit, Scene, Showing};
use crate::screen::Screen;
use crate::{Mode, Overlay, probe};
use eframe::egui::{self, Color32, Context, PointerButton, Pos2, Rect, Response, Ui, pos2};
use eframe::{egui_wgpu::RenderState, wgpu::FilterMode};
use glam::{DVec2, DVec3};
use std::sync::Arc;

/// Radians of orbit for each point that the mouse moves.
const ORBIT_RATE: f64 = 0.006;
/// The logarithm of the zoom for each point of scrolling.
const ZOOM_RATE: f64 = 0.005;
/// The narrowest and the widest span, divided by the hull's size.
const SPANS: [f64; 2] = [2e-6, 30.0];
/// Seconds that a flight to another view takes.
const FLIGHT: f64 = 0.4;
/// A software adapter draws a moving picture this much smaller, to keep up with the mouse.
const DRAFT: f32 = 0.5;
/// Seconds without movement after which the picture is drawn in full.
const REST: f64 = 0.15;

/// A movement of one view that the linked views repeat.
#[derive(Clone, Copy)]
pub(super) enum Motion {
    /// By this step on the hull.
    Pan(DVec3),
    /// About this point of the hull, by this factor on the span.
    Zoom(DVec3, f64),
}

impl Motion {
    pub fn applied_to(self, screen: &Screen) -> Camera {
        let mut camera = screen.camera;
        match self {
            Self::Pan(step) => camera.focus += step,
            Self::Zoom(point, factor) => camera.zoom(screen.drawn(point), factor),
        }
        camera
    }
}

/// The factor on the camera's span that the wheel or a pinch asks for in this frame.
pub(super) fn zoom_factor(ui: &Ui, camera: &Camera, scene: &Scene) -> f64 {
    let asked = ui.input(|i| (-f64::from(i.smooth_scroll_delta().y) * ZOOM_RATE).exp() / f64::from(i.zoom_delta()));
    let [least, most] = SPANS.map(|span| span * scene.size() / camera.span);
    asked.clamp(least.min(1.0), most.max(1.0))
}

/// What the target holds, to tell whether it must be drawn again.
#[derive(PartialEq)]
struct Drawn {
    camera: Camera,
    look: Look,
    overlays: Vec<Overlay>,
}

pub(super) struct Viewport {
    pub camera: Camera,
    /// The surface under the cursor.
    pub hover: Option<Hit>,
    pub close_up: Option<Facets>,
    pub rect: Rect,
    /// A view to take at once, as soon as the picture's shape is known.
    pub first_view: Option<View>,
    /// Where a flight began, where it ends, and when it began.
    flight: Option<(Camera, Camera, Option<f64>)>,
    pivot: Option<DVec3>,
    moved_at: f64,
    refining: Option<Job<Facets>>,
    /// Refining failed for this scene, so it is not tried again.
    stays_coarse: bool,
    render_state: RenderState,
    target: Option<(Target, egui::TextureId)>,
    drawn: Option<Drawn>,
    pictures: u64,
}

impl Viewport {
    pub fn new(render_state: RenderState) -> Self {
        Self {
            camera: Camera::from_direction([0.0, 0.0], false),
            hover: None,
            close_up: None,
            rect: Rect::from_min_max(Pos2::ZERO, pos2(1000.0, 800.0)),
            first_view: None,
            flight: None,
            pivot: None,
            moved_at: f64::MIN,
            refining: None,
            stays_coarse: false,
            render_state,
            target: None,
            drawn: None,
            pictures: 0,
        }
    }

    pub fn aspect(&self) -> f64 {
        self.rect.aspect_ratio().into()
    }

    /// Moves the camera as a linked view has moved.
    pub fn follow(&mut self, motion: Motion, screen: &Screen, now: f64) {
        (self.camera, self.flight, self.moved_at) = (motion.applied_to(screen), None, now);
    }

    pub fn set_squeeze(&mut self, squeeze: f64, now: f64) {
        if self.camera.squeeze != squeeze {
            (self.camera, self.flight, self.moved_at) = (Camera { squeeze, ..self.goal() }, None, now);
        }
    }

    /// The camera at the end of any flight.
    pub fn goal(&self) -> Camera {
        self.flight.map_or(self.camera, |(_, goal, _)| goal)
    }

    pub fn fly_to(&mut self, goal: Camera) {
        self.flight = Some((self.camera, goal, None));
    }

    pub fn is_at_rest(&self, context: &Context) -> bool {
        self.flight.is_none() && self.refining.is_none() && context.input(|input| input.time) - self.moved_at >= REST
    }

    /// Drops all that belonged to the scene before.
    pub fn change_scene(&mut self) {
        (self.hover, self.close_up, self.refining, self.stays_coarse) = (None, None, None, false);
        self.redraw();
    }

    pub fn redraw(&mut self) {
        self.drawn = None;
    }

    /// Moves the camera as the mouse and any flight ask. A lines plan pans where a picture would orbit.
    pub fn navigate(
        &mut self,
        ui: &Ui,
        response: &Response,
        scene: &Scene,
        mirror: bool,
        mode: Mode,
    ) -> Option<Motion> {
        self.rect = response.rect;
        if let Some(view) = self.first_view.take() {
            (self.camera, self.flight) = (scene.camera(view, mirror, self.camera.squeeze, self.aspect()), None);
        }
        let (before, now, mut motion) = (self.camera, ui.input(|input| input.time), None);
        let is_plan = mode == Mode::Lines && self.camera.plan_axis().is_some();
        let screen = |viewport: &Self| Screen::new(viewport.camera, viewport.rect, scene, mode);
        let pick = |viewport: &Self, at: Pos2| screen(viewport).pick(at, scene, viewport.close_up.as_ref(), mirror);

        if response.drag_started() {
            let hit = ui.input(|input| input.pointer.press_origin()).and_then(|at| pick(self, at));
            let pivot = hit.or_else(|| pick(self, self.rect.center())).map_or(self.camera.focus, |hit| hit.point);
            self.camera.refocus(pivot);
            (self.pivot, self.flight) = (Some(pivot), None);
        }
        self.pivot.take_if(|_| !response.dragged());
        if let Some(pivot) = self.pivot {
            let (moved, focus) = (response.drag_delta(), self.camera.focus);
            if is_plan || response.dragged_by(PointerButton::Middle) || ui.input(|input| input.modifiers.shift) {
                self.camera.pan(screen(self).shift(moved));
                motion = Some(Motion::Pan(self.camera.focus - focus));
            } else {
                self.camera.orbit(pivot, DVec2::new((-moved.x).into(), moved.y.into()) * ORBIT_RATE);
            }
        }

        let cursor = ui.input(|input| input.pointer.hover_pos()).filter(|_| response.contains_pointer());
        self.hover = cursor.filter(|_| self.pivot.is_none()).and_then(|at| pick(self, at));
        let factor = zoom_factor(ui, &self.camera, scene);
        if let Some(at) = cursor.filter(|_| factor != 1.0) {
            let point = self.hover.filter(|_| !is_plan).map_or(screen(self).ray(at).origin, |hit| hit.point);
            self.camera.refocus(point);
            self.camera.zoom(point, factor);
            (self.flight, motion) = (None, Some(Motion::Zoom(point, factor)));
        }
        if let Some(hit) = self.hover.filter(|_| response.double_clicked()) {
            let (focus, span) = (screen(self).drawn(hit.point), 0.5 * self.camera.span_at(hit.point));
            self.fly_to(Camera { focus, span, ..self.camera });
        }

        if let Some((start, goal, began)) = &mut self.flight {
            let share = (now - *began.get_or_insert(now)) / FLIGHT;
            self.camera = if share < 1.0 { start.toward(goal, share * share * (3.0 - 2.0 * share)) } else { *goal };
            self.flight.take_if(|_| share >= 1.0);
            ui.ctx().request_repaint();
        }
        if self.camera != before {
            self.moved_at = now;
        }
        motion
    }

    /// Keeps the mesh fine enough for the camera. Returns a message if it cannot.
    pub fn refine(&mut self, context: &Context, scene: &Arc<Scene>) -> Option<String> {
        match Job::finish(&mut self.refining) {
            Some(Ok(facets)) => (self.close_up, self.drawn) = (Some(facets), None),
            Some(Err(message)) => {
                self.stays_coarse = true;
                return Some(format!("Outlines stay coarse in close-ups: {message}"));
            }
            None => (),
        }
        let present = self.close_up.as_ref().and_then(|facets| facets.detail);
        let wanted = scene.detail(&self.camera, self.pixels(context.pixels_per_point()), present);
        if wanted.is_none() && self.close_up.take().is_some() {
            self.redraw();
        } else if wanted != present && self.pivot.is_none() && self.is_at_rest(context) && !self.stays_coarse {
            let scene = Arc::clone(scene);
            self.refining = Some(Job::start(context, "refining the mesh", move |_| {
                Facets::new(&scene.gpu, &scene.model, wanted).map_err(|error| error.to_string())
            }));
        }
        None
    }

    pub fn pixels(&self, pixels_per_point: f32) -> [u32; 2] {
        let longest = self.render_state.device.limits().max_texture_dimension_2d;
        [self.rect.width(), self.rect.height()].map(|side| ((side * pixels_per_point).round() as u32).clamp(1, longest))
    }

    /// Paints the picture, drawing it again only if something in it has changed.
    pub fn paint(&mut self, ui: &Ui, scene: &Scene, showing: Showing<'_>) {
        probe::note(ui.ctx(), "pictures", self.pictures);
        probe::note(ui.ctx(), "uploaded", scene.gpu.uploaded());
        probe::note(ui.ctx(), "focus", crate::scale::position(crate::camera::from_glam(self.camera.focus)));
        probe::note(ui.ctx(), "azimuth", self.camera.azimuth.to_degrees().round());
        probe::note(ui.ctx(), "sag", self.close_up.as_ref().unwrap_or(&scene.facets).sag);
        let rested = ui.input(|input| input.time) - self.moved_at;
        if rested < REST {
            ui.ctx().request_repaint_after_secs((REST - rested) as f32);
        }
        if showing.is_lines_plan() {
            return crate::plan::paint(&ui.painter_at(self.rect), self.rect, scene, &showing);
        }
        let density = ui.pixels_per_point() * if rested < REST && scene.gpu.is_software() { DRAFT } else { 1.0 };
        let size = self.pixels(density);
        if self.target.as_ref().is_none_or(|(target, _)| target.size != size) {
            let (target, mut renderer) = (Target::new(&scene.gpu, size, density), self.render_state.renderer.write());
            let id = renderer.register_native_texture(&scene.gpu.device, &target.view, FilterMode::Linear);
            if let Some((_, old)) = self.target.replace((target, id)) {
                renderer.free_texture(&old);
            }
            self.drawn = None;
        }
        let Some((target, id)) = &self.target else { return };
        let wanted = Some(Drawn { camera: self.camera, look: showing.look, overlays: showing.overlays.to_vec() });
        if self.drawn != wanted {
            scene.draw(target, &Showing { close_up: self.close_up.as_ref(), ..showing });
            self.drawn = wanted;
            self.pictures += 1;
        }
        let painter = ui.painter_at(self.rect);
        painter.image(*id, self.rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        let screen = Screen::new(self.camera, self.rect, scene, showing.look.mode);
        if let Some(pivot) = self.pivot.and_then(|pivot| screen.project(pivot)) {
            painter.circle(pivot, 4.0, Color32::from_rgb(255, 150, 20), egui::Stroke::new(1.5, Color32::WHITE));
        }
    }
}
