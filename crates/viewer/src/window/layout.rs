//! Where the panels and the picture go.

use super::command::{Command, Tab};
use super::{Workstation, reading, start};
use crate::scene::Scene;
use crate::theme;
use eframe::egui::{self, Color32, Frame, Margin, Panel, Ui};
use std::sync::Arc;

impl Workstation {
    pub(super) fn lay_out(&mut self, ui: &mut Ui) {
        let scene = self.session.scene();
        let bar = Frame::NONE.inner_margin(Margin::symmetric(8, 4));
        let mut commands = vec![
            Panel::top("menus").frame(bar).show(ui, |ui| self.menu_bar(ui)).inner,
            Panel::bottom("status").frame(bar).show(ui, |ui| self.status_bar(ui)).inner,
        ];
        if scene.is_some() || self.tab == Tab::Edit {
            let side =
                Panel::right("tabs").default_size(self.preferences.side_width).size_range(410.0..=760.0).frame(bar);
            let side = side.show(ui, |ui| self.side_panel(ui, scene.as_ref()));
            self.preferences.side_width = side.response.rect.width().round();
            commands.push(side.inner);
        }
        if scene.is_some() {
            commands.push(Panel::top("modes").frame(bar).show(ui, |ui| self.mode_buttons(ui)).inner);
        }
        if scene.is_some() && self.preferences.shows_table {
            let heights = 120.0..=(0.7 * ui.available_height()).max(120.0);
            let table = Panel::bottom("offsets")
                .resizable(true)
                .default_size(self.preferences.table_height)
                .size_range(heights);
            self.preferences.table_height =
                table.frame(bar).show(ui, |ui| self.offset_table(ui)).response.rect.height().round();
        }
        let middle = egui::CentralPanel::default().frame(Frame::NONE);
        let middle = middle.show(ui, |ui| match &scene {
            Some(scene) => self.views(ui, scene),
            None if self.session.is_surfacing() => drop(ui.centered_and_justified(|ui| ui.heading("Opening…"))),
            None => commands.push(start::page(ui, &self.preferences.recent)),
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
            if let Some((point, normal)) = self.seams.panel(ui, scene) {
                self.close_in(scene, point, normal);
            }
            return None;
        }
        let area = egui::ScrollArea::vertical().id_salt(self.tab as u8).auto_shrink(false);
        area.show(ui, |ui| self.tab_content(ui)).inner
    }

    fn tab_content(&mut self, ui: &mut Ui) -> Option<Command> {
        let (mut host, mut command) = (self.session.host(), None);
        match (self.tab, &self.session.document) {
            (Tab::Edit, _) => self.editor.panel(ui, &mut host),
            (Tab::Display, Some(open)) => self.display.panel(ui, &open.scene, self.compare.comparison.as_ref()),
            (Tab::Compare, Some(open)) => command = self.compare.panel(ui, open),
            (Tab::Input, Some(open)) => command = reading::panel(ui, open),
            (Tab::Hydro, Some(open)) => command = self.hydro.panel(ui, &open.scene),
            (Tab::Surface, Some(open)) => {
                match open.history {
                    Some(_) => self.surfacing.settings(ui, &mut host),
                    None => command = reading::offer_resurfacing(ui, open),
                }
                command = command.or(self.surfacing.result(ui, open.project()));
            }
            _ => (),
        }
        let requests = host.requests;
        self.grant(requests);
        command
    }

    fn offset_table(&mut self, ui: &mut Ui) {
        let mut host = self.session.host();
        let Some(project) = host.project() else {
            ui.label("This hull has no lines. Surface it afresh in the Surface tab to see and edit its offsets.");
            return ui.take_available_space();
        };
        self.offsets.refresh(&mut host, project);
        self.offsets.panel(ui, &mut host, project);
        let requests = host.requests;
        self.grant(requests);
    }
}
