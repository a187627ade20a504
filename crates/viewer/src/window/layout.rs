//! Where the panels and the picture go.

use super::command::{Command, Tab};
use super::notice::Notice;
use super::{Workstation, reading, start};
use crate::annotate::annotate;
use crate::camera::Camera;
use crate::canvas::Canvas;
use crate::scene::{Scene, SeamMarks, Showing};
use crate::theme;
use crate::{Overlay, probe};
use eframe::egui::{self, Color32, Frame, Margin, Panel, Ui};
use std::sync::Arc;

/// The picture's height after a flight to a fault, divided by the hull's size.
pub(super) const CLOSE_UP: f64 = 0.04;

impl Workstation {
    pub(super) fn lay_out(&mut self, ui: &mut Ui) {
        let scene = self.session.scene();
        let bar = Frame::NONE.inner_margin(Margin::symmetric(8, 4));
        let mut commands = vec![
            Panel::top("menus").frame(bar).show(ui, |ui| self.menu_bar(ui)).inner,
            Panel::bottom("status").frame(bar).show(ui, |ui| self.status_bar(ui)).inner,
        ];
        if scene.is_some() || self.tab == Tab::Edit {
            let side = Panel::right("tabs").default_size(410.0).size_range(380.0..=760.0).frame(bar);
            commands.push(side.show(ui, |ui| self.side_panel(ui, scene.as_ref())).inner);
        }
        if scene.is_some() {
            commands.push(Panel::top("modes").frame(bar).show(ui, |ui| self.mode_buttons(ui)).inner);
        }
        let middle = egui::CentralPanel::default().frame(Frame::NONE);
        let middle = middle.show(ui, |ui| match &scene {
            Some(scene) => self.picture(ui, scene),
            None if self.session.is_surfacing() => drop(ui.centered_and_justified(|ui| ui.heading("Opening…"))),
            None => commands.push(start::page(ui)),
        });
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let (rect, painter) = (middle.response.rect, ui.painter());
            painter.rect_filled(rect, 0.0, theme::ACCENT.gamma_multiply(0.6));
            painter.text(
                rect.center(),
                egui::Align2::CENTER_CENTER,
                "Drop to open",
                egui::FontId::proportional(28.0),
                Color32::WHITE,
            );
        }
        commands.push(self.session.notices.show(ui.ctx(), middle.response.rect));
        commands.into_iter().flatten().for_each(|command| self.run(command));
    }

    fn side_panel(&mut self, ui: &mut Ui, scene: Option<&Arc<Scene>>) -> Option<Command> {
        ui.add_enabled_ui(scene.is_some(), |ui| self.tab_buttons(ui));
        ui.separator();
        if let (Tab::Seams, Some(scene)) = (self.tab, scene) {
            let goal = self.seams.panel(ui, scene, self.viewport.goal());
            goal.into_iter().for_each(|goal| self.viewport.fly_to(goal));
            return None;
        }
        let area = egui::ScrollArea::vertical().id_salt(self.tab as u8).auto_shrink(false);
        area.show(ui, |ui| self.tab_content(ui)).inner
    }

    fn tab_content(&mut self, ui: &mut Ui) -> Option<Command> {
        let (mut host, mut command) = (self.session.host(), None);
        match (self.tab, &self.session.document) {
            (Tab::Edit, _) => self.editor.panel(ui, &mut host),
            (Tab::Display, Some(open)) => self.display.panel(ui, &open.scene),
            (Tab::Input, Some(open)) => command = reading::panel(ui, open),
            (Tab::Hydro, Some(open)) => command = self.hydro.panel(ui, &open.scene),
            (Tab::Surface, Some(open)) => {
                match open.history {
                    Some(_) => self.surfacing.settings(ui, &mut host),
                    None => command = reading::offer_resurfacing(ui, open),
                }
                if let Some(focus) = self.surfacing.result(ui) {
                    self.viewport.fly_to(Camera { focus, span: CLOSE_UP * open.scene.size(), ..self.viewport.goal() });
                }
            }
            _ => (),
        }
        let requests = host.requests;
        self.grant(requests);
        command
    }

    /// The user's overlays, and those that the open tab needs.
    pub(super) fn overlays(&self) -> Vec<Overlay> {
        self.display.overlays.iter().copied().chain((self.tab == Tab::Seams).then_some(Overlay::Seams)).collect()
    }

    pub(super) fn showing<'a>(&'a self, scene: &Scene, overlays: &'a [Overlay]) -> Showing<'a> {
        let (camera, close_up) = (&self.viewport.camera, self.viewport.close_up.as_ref());
        Showing { camera, look: self.display.look(scene), overlays, close_up, seams: marks(&self.seams, overlays) }
    }

    fn picture(&mut self, ui: &mut Ui, scene: &Arc<Scene>) {
        let response = probe::mark("picture", ui.allocate_rect(ui.max_rect(), egui::Sense::click_and_drag()));
        let overlays = self.overlays();
        self.viewport.navigate(ui, &response, scene, scene.is_mirrored(&overlays));
        if let Some(problem) = self.viewport.refine(ui.ctx(), scene) {
            self.session.notices.push(Notice::warning(problem));
        }
        self.viewport.paint(ui, scene, self.display.look(scene), &overlays, marks(&self.seams, &overlays));

        let painter = ui.painter_at(response.rect);
        let mut canvas = Canvas::new(&painter, self.viewport.screen(), Some((ui, &response)));
        self.display.section.update(scene);
        self.display.section.paint(&mut canvas);
        if self.tab == Tab::Display {
            self.display.section.drag(&mut canvas, scene);
        }
        let mut host = self.session.host();
        match self.tab {
            Tab::Edit => self.editor.viewport(&mut host, &mut canvas),
            Tab::Hydro => {
                self.hydro.waterline.iter().for_each(|line| canvas.line(line, Color32::from_rgb(0, 170, 255), 3.0))
            }
            _ => (),
        }
        annotate(&painter, response.rect, scene, &self.showing(scene, &overlays));
        let requests = host.requests;
        self.grant(requests);
    }
}

fn marks<'a>(seams: &'a super::seams::SeamPanel, overlays: &[Overlay]) -> Option<&'a SeamMarks> {
    seams.marks().filter(|_| overlays.contains(&Overlay::Seams))
}
