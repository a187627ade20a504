//! Carries out the commands.

use super::Workstation;
use super::browser::{Browser, Wanted};
use super::command::{Command, Output, Purpose};
use super::dialog::Dialog;
use super::document::Source;
use super::notice::Notice;
use super::reading::ReadingForm;
use crate::View;
use crate::hooks::Request;
use eframe::egui::ViewportCommand;
use loftsman_design::Project;
use std::path::PathBuf;

impl Workstation {
    /// Does `command`, but first asks about any unsaved changes that it would lose.
    pub(super) fn run(&mut self, command: Command) {
        let loses_work = match &command {
            Command::Open(_) | Command::Quit => self.session.document.as_ref().is_some_and(|open| open.is_dirty()),
            Command::Read(_) => self.session.has_edits(),
            _ => false,
        };
        if loses_work { self.dialog = Some(Dialog::Unsaved(command)) } else { self.obey(command) }
    }

    pub(super) fn obey(&mut self, command: Command) {
        match command {
            Command::AskOpen => self.browse("Open", Wanted::Files, "", Purpose::Open),
            Command::Open(source) => self.session.open(source, None),
            Command::Read(files) => self.session.read(files),
            Command::AskReading(files) => self.dialog = Some(Dialog::Reading(ReadingForm::new(files, Vec::new()))),
            Command::Save { rename, then } => self.save(rename, then),
            Command::AskOptions(output) => self.dialog = Some(Dialog::Options(output)),
            Command::AskFile(output) => self.ask_file(output),
            Command::Undo => self.session.change_history(|history| _ = history.undo()),
            Command::Redo => self.session.change_history(|history| _ = history.redo()),
            Command::Rebuild => self.session.rebuild(),
            Command::Shade(mode) => self.display.mode = mode,
            Command::Toggle(overlay) => self.display.toggle(overlay),
            Command::Look(_) | Command::Fit | Command::ToggleProjection => self.move_camera(&command),
            Command::Show(tab) => self.tab = tab,
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::Quit => self.quitting = true,
        }
        self.session.context.request_repaint();
    }

    /// Lets the window close only once the user has answered and all files are written.
    pub(super) fn guard_closing(&mut self) {
        let context = self.session.context.clone();
        let asked = context.input(|input| input.viewport().close_requested());
        if asked && !self.quitting {
            self.run(Command::Quit);
        }
        match (asked, self.quitting && !self.session.is_writing()) {
            (true, false) => context.send_viewport_cmd(ViewportCommand::CancelClose),
            (false, true) => context.send_viewport_cmd(ViewportCommand::Close),
            _ => (),
        }
    }

    pub(super) fn grant(&mut self, requests: Vec<Request>) {
        for request in requests {
            match request {
                Request::Edit(label, project) => self.session.edit(label, project),
                Request::Preview(project) => self.session.preview(project),
                Request::Start(name, project) => self.run(Command::Open(Source::New(name, project.into()))),
                Request::Error(text) => self.session.notices.push(Notice::error(text)),
                Request::Look(view) => self.run(Command::Look(view)),
            }
            self.session.context.request_repaint();
        }
    }

    fn move_camera(&mut self, command: &Command) {
        let Some(scene) = self.session.scene() else { return };
        let (mirror, aspect) = (scene.is_mirrored(&self.display.overlays), self.viewport.aspect());
        let mut goal = self.viewport.goal();
        match command {
            Command::Look(view) => goal = scene.camera(*view, mirror, aspect),
            Command::Fit => goal = scene.fit(goal, View::Overview, mirror, aspect),
            _ => goal.orthographic ^= true,
        }
        self.viewport.fly_to(goal);
    }

    fn save(&mut self, rename: bool, then: Option<Box<Command>>) {
        let Some(document) = self.session.document.as_ref().filter(|open| open.history.is_some()) else { return };
        match document.project_file().filter(|_| !rename) {
            Some(path) => self.take_files(Purpose::Save(then), vec![path.clone()]),
            None => {
                let name = format!("{}.{}", document.input.name, Project::EXTENSION);
                let wanted = Wanted::NewFile(vec![("Loftsman project", &[Project::EXTENSION])]);
                self.browse("Save the project", wanted, &name, Purpose::Save(then));
            }
        }
    }

    pub(super) fn browse(&mut self, title: &str, wanted: Wanted, name: &str, purpose: Purpose) {
        self.dialog = Some(Dialog::Browse(Browser::new(title, wanted, &self.folder, name), purpose));
    }

    /// Acts on the file dialog's answer.
    pub(super) fn take_files(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        let Some(path) = paths.first().cloned() else { return };
        self.remember_folder(&path);
        match purpose {
            Purpose::Open => self.run(Command::open(paths)),
            Purpose::Save(then) => {
                if self.session.save(path)
                    && let Some(command) = then
                {
                    self.obey(*command);
                }
            }
            Purpose::Write(output) => self.write(output, path),
            Purpose::Variants => {
                self.forms.variants = path.display().to_string();
                self.obey(Command::AskOptions(Output::Folder));
            }
        }
    }

    pub(super) fn remember_folder(&mut self, file: &std::path::Path) {
        if let Some(folder) = std::path::absolute(file).ok().as_deref().and_then(std::path::Path::parent) {
            self.folder = folder.into();
        }
    }
}
