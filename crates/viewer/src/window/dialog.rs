//! The modal dialogs.

use super::browser::{Answer, Browser};
use super::command::{Command, Output, Purpose, Reply};
use super::reading::ReadingForm;
use super::{Workstation, menu};
use crate::theme;
use eframe::egui::{self, Context, Ui};

pub(super) enum Dialog {
    Browse(Browser, Purpose),
    Reading(ReadingForm),
    Options(Output),
    /// Asks before doing a command that would lose changes.
    Unsaved(Command),
    Help,
}

impl Workstation {
    pub(super) fn show_dialog(&mut self, context: &Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
        let modal = egui::Modal::new(egui::Id::unique(("dialog", std::mem::discriminant(&dialog)))).frame(frame);
        let shown = modal.show(context, |ui| match &mut dialog {
            Dialog::Browse(browser, _) => match browser.show(ui) {
                Answer::Pending => Reply::Stay,
                Answer::Cancelled => Reply::Close,
                Answer::Chosen(paths) => Reply::Files(paths),
            },
            Dialog::Reading(form) => form.show(ui),
            Dialog::Options(output) => self.forms.show(ui, *output),
            Dialog::Unsaved(command) => self.ask_about_changes(ui, command),
            Dialog::Help => help(ui, &self.session.gpu.adapter.name),
        });
        let escapes = !shown.any_popup_open && context.input(|input| input.key_pressed(egui::Key::Escape));
        match (shown.inner, dialog) {
            (Reply::Stay, dialog) if !escapes => return self.dialog = Some(dialog),
            (Reply::Files(paths), Dialog::Browse(_, purpose)) => self.take_files(purpose, paths),
            (Reply::Do(command), Dialog::Unsaved(_)) => self.obey(command),
            (Reply::Do(command), _) => self.run(command),
            (Reply::BrowseVariants, _) => {
                self.browse("The folder of variants", super::browser::Wanted::Folder, "", Purpose::Variants);
            }
            _ => (),
        }
        context.request_repaint();
    }

    fn ask_about_changes(&self, ui: &mut Ui, command: &Command) -> Reply {
        ui.set_width(400.0);
        ui.heading("Save the changes?");
        let name = self.session.document.as_ref().map_or("", |open| &open.input.name);
        ui.label(format!("The changes to {name} will be lost unless they are saved as a project."));
        match theme::buttons(ui, &["Save", "Don't save", "Cancel"]) {
            Some(0) => Reply::Do(Command::Save { rename: false, then: Some(Box::new(command.clone())) }),
            Some(1) => Reply::Do(command.clone()),
            Some(_) => Reply::Close,
            None => Reply::Stay,
        }
    }
}

fn help(ui: &mut Ui, adapter: &str) -> Reply {
    ui.set_width(480.0);
    ui.heading(concat!("Loftsman ", env!("CARGO_PKG_VERSION")));
    let mouse = [
        ("Drag", "Orbit about the point under the cursor"),
        ("Shift+drag, middle drag", "Pan"),
        ("Wheel, pinch", "Zoom to the cursor"),
        ("Double click", "Fly to that point"),
    ];
    let rows = mouse.map(|(how, what)| (how.to_owned(), what.to_owned())).into_iter().chain(menu::key_help());
    egui::Grid::new("help").striped(true).spacing([24.0, 2.0]).show(ui, |ui| {
        for (how, what) in rows {
            ui.strong(how);
            ui.label(what);
            ui.end_row();
        }
    });
    ui.add_space(6.0);
    ui.weak(format!("Graphics adapter: {adapter}"));
    if theme::buttons(ui, &["Close"]).is_some() { Reply::Close } else { Reply::Stay }
}
