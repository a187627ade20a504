//! The modal dialogs.

use super::browser::{Answer, Browser, Wanted};
use super::command::{Command, Output, Purpose, Reply};
use super::reading::ReadingForm;
use super::{Workstation, menu};
use crate::job::Job;
use crate::theme;
use eframe::egui::{self, Context, Ui};
use std::path::PathBuf;

pub(super) enum Dialog {
    Browse(Browser, Purpose),
    /// The system's file dialog is open.
    Native(Option<Job<Vec<PathBuf>>>, Wanted, Purpose),
    Reading(ReadingForm),
    Options(Output),
    /// Asks before doing a command that would lose changes.
    Unsaved(Command),
    /// Offers the work that ended windows have left.
    Recover,
    Help,
    About,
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
            Dialog::Native(answer, ..) => {
                ui.label("Choose in the file dialog.");
                let waits = if theme::buttons(ui, &["Cancel"]).is_some() { Reply::Close } else { Reply::Stay };
                Job::finish(answer).map_or(waits, |paths| Reply::Files(paths.unwrap_or_default()))
            }
            Dialog::Recover => self.offer_recovery(ui),
            Dialog::About => about(ui, &self.session.gpu.adapter),
            Dialog::Reading(form) => form.show(ui),
            Dialog::Options(output) => self.forms.show(ui, *output),
            Dialog::Unsaved(command) => self.ask_about_changes(ui, command),
            Dialog::Help => help(ui),
        });
        let escapes = !shown.any_popup_open && context.input(|input| input.key_pressed(egui::Key::Escape));
        match (shown.inner, dialog) {
            (Reply::Stay, dialog) if !escapes => return self.dialog = Some(dialog),
            (Reply::Files(paths), Dialog::Browse(_, purpose)) => self.take_files(purpose, paths),
            (Reply::Files(paths), Dialog::Native(_, wanted, purpose)) => self.take_native_files(wanted, purpose, paths),
            (Reply::Do(command), Dialog::Unsaved(_)) => self.obey(command),
            (Reply::Do(command), _) => self.run(command),
            (Reply::BrowseVariants, _) => {
                self.browse("The folder of variants", Wanted::Folder, "", Purpose::Variants);
            }
            _ => (),
        }
        context.request_repaint();
    }

    fn offer_recovery(&self, ui: &mut Ui) -> Reply {
        ui.set_width(460.0);
        ui.heading("Recover unsaved work?");
        ui.label("Loftsman ended before these edits were saved.");
        let mut reply = Reply::Stay;
        for (index, kept) in self.abandoned.iter().enumerate() {
            let minutes = kept.modified().and_then(|time| time.elapsed().ok()).map_or(0, |age| age.as_secs() / 60);
            let age = match minutes {
                0..2 => "a moment".into(),
                2..120 => format!("{minutes} minutes"),
                120..2880 => format!("{} hours", minutes / 60),
                _ => format!("{} days", minutes / 1440),
            };
            let buttons = |ui: &mut Ui| {
                for (title, command) in
                    [("Discard", Command::DiscardAbandoned(index)), ("Recover", Command::Recover(index))]
                {
                    if theme::button(ui, title) {
                        reply = Reply::Do(command);
                    }
                }
            };
            egui::Sides::new().shrink_left().wrap().show(
                ui,
                |ui| ui.strong(format!("{}, {age} ago", kept.name())),
                buttons,
            );
        }
        if theme::buttons(ui, &["Later"]).is_some() { Reply::Close } else { reply }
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

fn about(ui: &mut Ui, adapter: &eframe::wgpu::AdapterInfo) -> Reply {
    ui.set_width(480.0);
    ui.heading(concat!("Loftsman ", env!("CARGO_PKG_VERSION")));
    ui.label("Turns a ship's lines into fair, watertight NURBS surfaces.");
    let folder = super::preferences::data_folder().map_or("none".into(), |folder| folder.display().to_string());
    let graphics = format!("{}, {:?}", adapter.name, adapter.backend);
    theme::facts(
        ui,
        "about",
        [("Licence", env!("CARGO_PKG_LICENSE").into()), ("Graphics", graphics), ("Data folder", folder)],
    );
    if theme::buttons(ui, &["Close"]).is_some() { Reply::Close } else { Reply::Stay }
}

fn help(ui: &mut Ui) -> Reply {
    ui.set_width(480.0);
    ui.heading("Mouse and keys");
    let mouse = [
        ("Drag", "Orbit about the point under the cursor; pan a lines plan"),
        ("Shift+drag, middle drag", "Pan"),
        ("Wheel, pinch", "Zoom to the cursor"),
        ("Double click", "Fly to that point"),
    ];
    let rows = mouse.map(|(how, what)| (how.to_owned(), what.to_owned())).into_iter().chain(menu::key_help());
    let height = ui.ctx().content_rect().height() - 160.0;
    egui::ScrollArea::vertical()
        .max_height(height)
        .min_scrolled_height(height)
        .show(ui, |ui| theme::facts(ui, "help", rows));
    if theme::buttons(ui, &["Close"]).is_some() { Reply::Close } else { Reply::Stay }
}
