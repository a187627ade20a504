//! The Edits page: every edit in the project, also those from before it was last opened.

use crate::hooks::Host;
use crate::probe::mark;
use eframe::egui::{self, Ui};
use loftsman_design::Project;

pub(super) fn panel(ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
    let count = project.labels().len();
    if count == 0 {
        ui.label("The lines are as they were read.");
        return;
    }
    ui.weak("The newest edit comes first. Undoing one also undoes those above it.");
    for (index, label) in project.labels().enumerate().rev() {
        let text = |ui: &mut Ui| ui.label(format!("{}. {label}", index + 1));
        let button = |ui: &mut Ui| mark(format_args!("undo edit {}", index + 1), ui.button("Undo")).clicked();
        if egui::Sides::new().shrink_left().wrap().show(ui, text, button).1 {
            match project.with_first_edits(index) {
                Ok(earlier) => host.edit(&format!("going back before edit {}", index + 1), earlier),
                Err(error) => host.error(error),
            }
        }
    }
}
