//! What the window shows before a hull is open.

use super::command::{Command, Tab};
use super::document::Source;
use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, RichText, Ui, vec2};
use std::path::PathBuf;

const WIDTH: f32 = 620.0;
/// The File menu lists more.
const MOST_RECENT: usize = 4;

pub(super) fn page(ui: &mut Ui, recent: &[Vec<PathBuf>]) -> Option<Command> {
    let mut command = None;
    let recent = &recent[..recent.len().min(MOST_RECENT)];
    let height = 500.0 + if recent.is_empty() { 0.0 } else { 30.0 + 27.0 * recent.len() as f32 };
    let column = egui::Rect::from_center_size(ui.max_rect().center(), vec2(WIDTH, height)).intersect(ui.max_rect());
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
            if mark("Paste a table", ui.add(large("Paste a table")))
                .on_hover_text("Copy the cells in a spreadsheet first")
                .clicked()
            {
                command = Some(Command::AskClipboard);
            }
        });
        // winit gets no dropped files under Wayland.
        let takes_drops = std::env::var_os("WAYLAND_DISPLAY").is_none_or(|name| name.is_empty());
        let how = if takes_drops { "Open or drop" } else { "Open" };
        ui.weak(format!("{how} a curve net, an offset table, sections, IGES, STEP, a mesh or a project."));
        if !recent.is_empty() {
            theme::section(ui, "Recent files");
            command = recent_files(ui, recent).or(command.take());
        }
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

/// A button for each hull in `recent`.
pub(super) fn recent_files(ui: &mut Ui, recent: &[Vec<PathBuf>]) -> Option<Command> {
    let clicked = recent.iter().filter(|paths| {
        let names: Vec<_> = paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
        let folder = paths.first().and_then(|path| path.parent()).map(|folder| folder.display().to_string());
        let button = ui.button(names.join(", ")).on_hover_text(folder.unwrap_or_default());
        mark(format_args!("recent {}", names.join(", ")), button).clicked()
    });
    clicked.last().cloned().map(Command::open)
}
