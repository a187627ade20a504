//! The middle of the window: one view of the hull or four, and what the panels paint over them.

use super::Workstation;
use super::command::Tab;
use super::notice::Notice;
use crate::annotate::annotate;
use crate::camera::{Camera, from_glam};
use crate::canvas::Canvas;
use crate::gpu::{Look, Target};
use crate::scene::{Scene, Showing};
use crate::screen::{Screen, four_views};
use crate::{Mode, Overlay, Picture, probe};
use eframe::egui::{self, Color32, Response, Sense, Ui};
use std::sync::Arc;

const WATERLINE: Color32 = Color32::from_rgb(0, 170, 255);
/// The mark, in the other three views, of the point under the cursor.
const CURSOR: Color32 = Color32::from_rgb(60, 66, 78);
const DIVIDER: Color32 = Color32::from_rgb(96, 104, 118);

impl Workstation {
    /// The user's overlays, and those that the open tab needs.
    fn overlays(&self) -> Vec<Overlay> {
        self.display.overlays.iter().copied().chain((self.tab == Tab::Seams).then_some(Overlay::Seams)).collect()
    }

    fn look(&self, scene: &Scene) -> Look {
        self.display.look(scene, &self.viewport.camera, self.compare.comparison.as_ref())
    }

    fn showing<'a>(&'a self, camera: &'a Camera, look: Look, overlays: &'a [Overlay]) -> Showing<'a> {
        let seams = self.seams.marks().filter(|_| overlays.contains(&Overlay::Seams));
        let (close_up, comparison) = (self.viewport.close_up.as_ref(), self.compare.comparison.as_ref());
        Showing { camera, look, overlays, close_up, seams, comparison }
    }

    /// Each view that is shown with its shading, the main picture first.
    fn screens(&self, scene: &Scene) -> Vec<(Screen, Look)> {
        let look = self.look(scene);
        let plans = self
            .plans
            .screens
            .iter()
            .flatten()
            .map(|&screen| (screen, Look { mode: Mode::Lines, scale: None, ..look }));
        [(Screen::new(self.viewport.camera, self.viewport.rect, scene, look.mode), look)]
            .into_iter()
            .chain(plans)
            .collect()
    }

    pub(super) fn views(&mut self, ui: &mut Ui, scene: &Arc<Scene>) {
        let (overlays, now, mut main) = (self.overlays(), ui.input(|input| input.time), ui.max_rect());
        self.viewport.set_squeeze(self.display.squeeze, now);
        if self.preferences.four_views {
            let [picture, plans @ ..] = four_views(main);
            self.plans.place(plans, scene, self.display.squeeze);
            main = picture;
        } else {
            self.plans.screens = None;
        }
        let mut responses = vec![probe::mark("picture", ui.allocate_rect(main, Sense::click_and_drag()))];
        let (mirror, mode) = (scene.is_mirrored(&overlays), self.look(scene).mode);
        if let Some(motion) = self.viewport.navigate(ui, &responses[0], scene, mirror, mode) {
            self.plans.follow(motion, None);
        }
        for (index, screen) in self.plans.screens.into_iter().flatten().enumerate() {
            let response =
                probe::mark(format_args!("plan view {index}"), ui.allocate_rect(screen.rect, Sense::click_and_drag()));
            let (hover, motion) = self.plans.navigate(index, ui, &response, scene);
            self.viewport.hover = hover.or(self.viewport.hover);
            if let Some(motion) = motion {
                self.plans.follow(motion, Some(index));
                self.viewport.follow(motion, &Screen::new(self.viewport.camera, main, scene, mode), now);
            }
            responses.push(response);
        }
        if let Some(problem) = self.viewport.refine(ui.ctx(), scene) {
            self.session.notices.push(Notice::warning(problem));
        }

        let (camera, look, comparison) = (self.viewport.camera, self.look(scene), self.compare.comparison.as_ref());
        let seams = self.seams.marks().filter(|_| overlays.contains(&Overlay::Seams));
        self.viewport.paint(
            ui,
            scene,
            Showing { camera: &camera, look, overlays: &overlays, close_up: None, seams, comparison },
        );
        probe::note(ui.ctx(), "shading", look.mode);
        self.display.section.update(scene);
        for (index, ((screen, look), response)) in self.screens(scene).into_iter().zip(&responses).enumerate() {
            let painter = ui.painter_at(screen.rect);
            if index > 0 {
                crate::plan::paint(&painter, screen.rect, scene, &self.showing(&screen.camera, look, &overlays));
                painter.rect_stroke(screen.rect, 0.0, (1.0, DIVIDER), egui::StrokeKind::Middle);
            }
            self.paint_tools(&mut Canvas::new(&painter, screen, Some((ui, response))), response, scene);
            annotate(&painter, screen.rect, scene, &self.showing(&screen.camera, look, &overlays));
        }
    }

    /// Paints the section, the handles and the marks of the open panels over one view.
    fn paint_tools(&mut self, canvas: &mut Canvas<'_>, view: &Response, scene: &Scene) {
        let hover = self.viewport.hover.map(|hit| from_glam(hit.point));
        match hover {
            Some(point) if !view.contains_pointer() => canvas.ring(point, CURSOR),
            _ => canvas.surface = hover,
        }
        self.display.section.paint(canvas);
        let mut host = self.session.host();
        if let Some(project) = host.project().filter(|_| self.preferences.shows_table) {
            self.offsets.viewport(canvas, project);
        }
        match self.tab {
            Tab::Display => self.display.section.drag(canvas, scene),
            Tab::Edit => self.editor.viewport(&mut host, canvas),
            Tab::Hydro => self.hydro.waterline.iter().for_each(|line| canvas.line(line, WATERLINE, 3.0)),
            _ => (),
        }
        let requests = host.requests;
        self.grant(requests);
    }

    /// What the window shows, with at least two pixels to a point.
    pub(super) fn take_picture(&self, scene: &Scene) -> Result<Picture, crate::Error> {
        let (density, overlays, screens) =
            (self.session.context.pixels_per_point().max(2.0), self.overlays(), self.screens(scene));
        let whole = screens.iter().fold(self.viewport.rect, |whole, (screen, _)| whole.union(screen.rect));
        let pixels = |points: egui::Vec2| [points.x, points.y].map(|side| (side * density).round() as u32);
        let parts = screens.iter().map(|(screen, look)| {
            let target = Target::new(&scene.gpu, pixels(screen.rect.size()).map(|side| side.max(1)), density);
            let part =
                Picture::take(scene, &target, &self.showing(&screen.camera, *look, &overlays), |painter, rect| {
                    self.display.section.paint(&mut Canvas::new(
                        painter,
                        Screen::new(screen.camera, rect, scene, look.mode),
                        None,
                    ));
                });
            Ok((pixels(screen.rect.min - whole.min), part?))
        });
        Ok(Picture::joined(pixels(whole.size()), &parts.collect::<Result<Vec<_>, crate::Error>>()?))
    }
}
