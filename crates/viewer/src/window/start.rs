//! What the window shows before a hull is open.

use super::command::{Command, Tab};
use super::document::Source;
use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, RichText, Ui, vec2};

const WIDTH: f32 = 620.0;

pub(super) fn page(ui: &mut Ui) -> Option<Command> {
    let mut command = None;
    let column = egui::Rect::from_center_size(ui.max_rect().center(), vec2(WIDTH, 500.0)).intersect(ui.max_rect());
    ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
        ui.label(RichText::new("Loftsman").size(38.0).strong());
        ui.label(RichText::new("From a ship's lines to fair, watertight surfaces").size(16.0));
        ui.add_space(22.0);
        ui.horizontal(|ui| {
            let large = |title| egui::Button::new(RichText::new(title).size(15.0)).min_size(vec2(150.0, 36.0));
            if mark("Open a file", ui.add(large("Open…").fill(theme::ACCENT))).clicked() {
                command = Some(Command::AskOpen);
            }
            if mark("New ship…", ui.add(large("New ship…"))).clicked() {
                command = Some(Command::Show(Tab::Edit));
            }
        });
        ui.weak("Or drop a file here: a curve net, an offset table, sections, IGES or a project.");
        ui.add_space(14.0);
        theme::section(ui, "Samples");
        for sample in loftsman_design::samples::ALL {
            ui.horizontal(|ui| {
                if mark(sample.name, ui.add(egui::Button::new(sample.name).min_size(vec2(150.0, 28.0)))).clicked() {
                    command = Some(Command::Open(Source::Sample(sample)));
                }
                ui.add(egui::Label::new(RichText::new(sample.description).weak()).wrap());
            });
        }
    });
    command
}
