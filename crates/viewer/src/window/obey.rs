//! Carries out the commands.

use super::Workstation;
use super::browser::{Browser, Wanted, is_of_type};
use super::command::{Command, Output, Purpose, Tab};
use super::dialog::Dialog;
use super::document::{Files, Source};
use super::native;
use super::notice::Notice;
use super::reading::ReadingForm;
use crate::hooks::Request;
use crate::{Mode, Overlay, View};
use eframe::egui::ViewportCommand;
use loftsman_design::Project;
use std::path::PathBuf;

impl Workstation {
    /// Does `command`, but first asks about any unsaved changes that it would lose.
    pub(super) fn run(&mut self, command: Command) {
        let loses_work = match &command {
            Command::Open(_) | Command::New | Command::Close | Command::Quit | Command::Recover(_) => {
                self.session.document.as_ref().is_some_and(|open| open.is_dirty())
            }
            Command::Read(files) => self.session.would_lose_by(files),
            _ => false,
        };
        if loses_work { self.dialog = Some(Dialog::Unsaved(command)) } else { self.obey(command) }
    }

    pub(super) fn obey(&mut self, command: Command) {
        match command {
            Command::New | Command::Close => {
                self.session.close();
                self.forget_hull();
                self.tab = if matches!(command, Command::New) { Tab::Edit } else { Tab::Display };
            }
            Command::AskClipboard => {
                self.offsets = Default::default();
                self.session.context.send_viewport_cmd(ViewportCommand::RequestPaste);
            }
            Command::Paste(text) => self.paste(text),
            Command::AskOpen => self.browse("Open", Wanted::Files, "", Purpose::Open),
            Command::Open(source) => self.session.open(source, None),
            Command::Read(files) => self.session.read(files),
            Command::AskReading(files) => {
                self.dialog = Some(Dialog::Reading(ReadingForm::new(files, Default::default())))
            }
            Command::Save { rename, then } => self.save(rename, then),
            Command::AskOptions(output) => self.dialog = Some(Dialog::Options(output)),
            Command::AskFile(output) => self.ask_file(output),
            Command::Undo => self.session.change_history(|history| _ = history.undo()),
            Command::Redo => self.session.change_history(|history| _ = history.redo()),
            Command::Rebuild => self.session.rebuild(),
            Command::Shade(mode) => self.shade(mode),
            Command::Toggle(overlay) => self.display.toggle(overlay),
            Command::Look(_) | Command::Fit | Command::ToggleProjection | Command::ToggleSqueeze => {
                self.move_camera(&command)
            }
            Command::ToggleFourViews => {
                self.preferences.four_views ^= true;
                (self.viewport.first_view, self.plans.screens) = (Some(View::Overview), None);
            }
            Command::ToggleTable => self.preferences.shows_table ^= true,
            Command::FlyTo(point) => self.fly_to(point),
            Command::Locate(diagnostic) => self.locate(&diagnostic),
            Command::AskOther => self.browse("The hull to compare with", Wanted::Files, "", Purpose::Other),
            Command::CompareWithParent => {
                self.session.document.iter().for_each(|open| self.compare.open_parent(&self.session.context, open));
                self.show_comparison(true);
            }
            Command::StopComparing => {
                self.compare = Default::default();
                self.show_comparison(false);
            }
            Command::Recover(index) => {
                let kept = self.recovering.insert(self.abandoned.remove(index));
                self.session.open(Source::Recovered(kept.path.clone()), None);
            }
            Command::DiscardAbandoned(index) => {
                self.abandoned.remove(index).discard();
                self.dialog = (!self.abandoned.is_empty()).then_some(Dialog::Recover);
            }
            Command::Show(tab) => self.tab = tab,
            Command::Help => self.dialog = Some(Dialog::Help),
            Command::About => self.dialog = Some(Dialog::About),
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

    fn paste(&mut self, text: String) {
        let project = self.session.document.as_ref().and_then(|open| open.project());
        match project.filter(|_| self.preferences.shows_table && self.offsets.has_selection()) {
            Some(project) => {
                let refused = self.offsets.paste(&self.session.context, project, &text).err();
                refused.into_iter().for_each(|problem| self.session.notices.push(Notice::error(problem)));
            }
            None => self.run(Command::Open(Source::Files(Files { pasted: Some(text.into()), ..Files::default() }))),
        }
    }

    /// Shows or hides the colours and the sections of a comparison.
    fn show_comparison(&mut self, shows: bool) {
        self.display.overlays.retain(|&overlay| overlay != Overlay::Sections);
        self.display.overlays.extend(shows.then_some(Overlay::Sections));
        if shows || self.display.mode == Mode::Deviation {
            self.display.mode = if shows { Mode::Deviation } else { Mode::default() };
        }
        self.viewport.redraw();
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
        self.dialog = Some(match self.window.as_ref().filter(|_| native::is_available()) {
            Some(window) => {
                let answer = native::ask(&self.session.context, window, title, &wanted, &self.folder, name);
                Dialog::Native(Some(answer), wanted, purpose)
            }
            None => Dialog::Browse(Browser::new(title, wanted, &self.folder, name), purpose),
        });
    }

    /// Acts on the answer of the system's dialog, which need not have added the extension.
    pub(super) fn take_native_files(&mut self, wanted: Wanted, purpose: Purpose, mut paths: Vec<PathBuf>) {
        if let (Wanted::NewFile(types), [path]) = (&wanted, &mut paths[..])
            && !types.iter().any(|file_type| is_of_type(path, file_type))
            && path.add_extension(types[0].1[0])
            && path.exists()
        {
            // The system has not asked about replacing this file, so it is asked for by its whole name.
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            self.remember_folder(path);
            return self.browse("That file exists already", wanted, &name, purpose);
        }
        self.take_files(purpose, paths);
    }

    /// Acts on the file dialog's answer.
    pub(super) fn take_files(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        let Some(path) = paths.first().cloned() else { return };
        self.remember_folder(&path);
        match purpose {
            Purpose::Open => self.run(Command::open(paths)),
            Purpose::Other => {
                let options = self.session.document.as_ref().map(|open| open.files.options.clone());
                self.compare.open(&self.session.context, paths, options.unwrap_or_default());
                self.show_comparison(true);
            }
            Purpose::Save(then) => {
                if self.session.save(path) {
                    self.preferences.add_recent(&paths);
                    then.into_iter().for_each(|command| self.obey(*command));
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
