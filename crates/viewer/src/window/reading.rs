//! The Input tab, which says how the file was read, and the form that asks what the file leaves out.

use super::command::{Command, Reply};
use super::document::{Document, Files, Questions, Source};
use super::{readings, warnings};
use crate::job::Outcome;
use crate::probe::{self, mark};
use crate::theme;
use eframe::egui::{self, Ui};
use loftsman_import::{Options, Question, Reading, Setting};
use std::sync::Arc;

pub(super) fn panel(ui: &mut Ui, document: &Document) -> Option<Command> {
    let input = &document.input;
    // Warnings come first, so that a small window does not hide them under the notes.
    let mut command = warnings::list(ui, &input.diagnostics, document.project().map(|project| project.net()));
    theme::section(ui, "How it was read");
    input.paths.iter().for_each(|path| drop(ui.weak(path.display().to_string())));
    input.reading.iter().for_each(|line| drop(ui.label(warnings::without_flags(line.trim()))));
    probe::note(ui.ctx(), "reading", input.reading.join(" "));
    if input.paths.is_empty() && input.report.is_none() {
        ui.label(format!("{} came from no file.", input.name));
    }
    let report = input.report.as_ref();
    let suspects = report.map_or(&[][..], |report| &report.suspects);
    let mut files = Files { paths: input.paths.clone(), ..document.files.clone() };
    // Once saved as a project, the document no longer follows the file that it was read from.
    let follows_file = files.pasted.is_some() || (!files.paths.is_empty() && document.files.paths == files.paths);
    if follows_file && report.is_some() && theme::button(ui, "Change how it is read…") {
        command = Some(Command::AskReading(files.clone()));
    }

    if !suspects.is_empty() {
        theme::section(ui, "Cells that look mistyped");
        probe::note(ui.ctx(), "suspects", suspects.iter().filter(|suspect| !suspect.dropped).count());
        let has_choice = files.options.drop_suspects || suspects.iter().any(|suspect| !suspect.dropped);
        let choice = |ui: &mut Ui| theme::checkbox(ui, &mut files.options.drop_suspects, "Drop these cells");
        if !has_choice {
            ui.label("They were left out.");
        } else if ui.add_enabled_ui(follows_file, choice).inner.changed() {
            command = Some(Command::Read(files.clone()));
        }
        ui.weak("Click a warning above to see its cell in the offset table, where you can accept the suggested value.");
    }
    if document.history.is_none() {
        command = command.or(offer_resurfacing(ui, document));
    } else if !files.paths.is_empty()
        && document.files.paths.is_empty()
        && theme::button(ui, "Back to the file's surfaces")
    {
        command = Some(Command::open(files.paths));
    }
    command
}

pub(super) fn offer_resurfacing(ui: &mut Ui, document: &Document) -> Option<Command> {
    theme::section(ui, if document.scene.model.mesh().is_some() { "A mesh" } else { "Finished surfaces" });
    ui.label("The file is shown as it is. Surfacing afresh cuts a net from it, closes any leaks, and lets you edit the lines.");
    theme::button(ui, "Surface afresh").then(|| Command::Open(Source::Recut(Arc::clone(&document.input))))
}

pub(super) struct ReadingForm {
    files: Files,
    questions: Vec<Question>,
    readings: Vec<Reading>,
    answers: Vec<(Setting, String)>,
    problem: Option<String>,
}

impl ReadingForm {
    pub fn new(files: Files, Questions { asked, readings }: Questions) -> Self {
        let answers = Setting::ALL.iter().map(|&setting| (setting, files.options.get(setting).unwrap_or_default()));
        Self { answers: answers.collect(), files, questions: asked, readings, problem: None }
    }

    pub fn show(&mut self, ui: &mut Ui) -> Reply {
        ui.set_width(readings::width(&self.readings).max(560.0));
        ui.heading(format!("Reading {}", self.files.name()));
        let height = ui.ctx().content_rect().height() - 220.0;
        let form = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            let chosen = readings::show(ui, &self.readings).map(|reading| reading.options.clone());
            self.fields(ui);
            chosen
        });
        if let Some(options) = form.inner {
            return Reply::Do(Command::Read(Files { options, ..self.files.clone() }));
        }
        theme::warnings(ui, &self.problem);
        let enters = ui.input(|input| input.key_pressed(egui::Key::Enter)).then_some(0);
        match theme::buttons(ui, &["Read", "Cancel"]).or(enters) {
            Some(0) => match self.options() {
                Ok(options) => return Reply::Do(Command::Read(Files { options, ..self.files.clone() })),
                Err(problem) => self.problem = Some(problem),
            },
            Some(_) => return Reply::Close,
            None => (),
        }
        Reply::Stay
    }

    fn fields(&mut self, ui: &mut Ui) {
        let mut asked = Vec::new();
        for question in self.questions.clone() {
            ui.add_space(8.0);
            ui.label(format!(
                "{}{}",
                theme::sentence(&warnings::without_flags(&question.cause)),
                if question.required { "" } else { " (optional)" }
            ));
            let settings: Vec<_> =
                [question.setting].into_iter().chain(question.alternative).filter(|s| !asked.contains(s)).collect();
            for &setting in &settings {
                let is_first = setting == question.setting;
                self.field(
                    ui,
                    setting,
                    if is_first { "" } else { "or " },
                    if is_first { &question.choices } else { &[] },
                );
            }
            asked.extend(settings);
        }
        let mut others = |ui: &mut Ui| {
            Setting::ALL
                .iter()
                .filter(|setting| !asked.contains(setting))
                .for_each(|&setting| self.field(ui, setting, "", &[]));
            ui.checkbox(&mut self.files.options.drop_suspects, "Drop cells that look mistyped");
            ui.weak("Leave empty what the file itself says. Lengths are metres, or as in 700mm or 2ft.");
        };
        ui.add_space(8.0);
        if asked.is_empty() { others(ui) } else { drop(ui.collapsing("Other options", others)) }
    }

    fn field(&mut self, ui: &mut Ui, setting: Setting, prefix: &str, choices: &[String]) {
        let Some((_, text)) = self.answers.iter_mut().find(|(own, _)| *own == setting) else { return };
        let text: &mut String = text;
        let choices =
            if choices.is_empty() { setting.choices().to_vec() } else { choices.iter().map(String::as_str).collect() };
        ui.horizontal_wrapped(|ui| {
            let start = ui.cursor().left();
            ui.strong(format!("{prefix}{}", setting.label())).on_hover_text(setting.help());
            ui.add_space((start + 230.0 - ui.cursor().left()).max(0.0));
            mark(setting.flag(), ui.add(egui::TextEdit::singleline(&mut *text).desired_width(110.0)));
            for choice in choices {
                if ui.selectable_label(text == choice, choice).clicked() {
                    *text = if text == choice { String::new() } else { choice.into() };
                }
            }
        });
    }

    fn options(&self) -> Outcome<Options> {
        let mut options = Options::default();
        options.drop_suspects = self.files.options.drop_suspects;
        for (setting, text) in self.answers.iter().filter(|(_, text)| !text.trim().is_empty()) {
            options.set(*setting, text.trim()).map_err(|problem| format!("{}: {problem}", setting.label()))?;
        }
        let is_open = |question: &&Question| {
            question.required
                && [question.setting].into_iter().chain(question.alternative).all(|s| options.get(s).is_none())
        };
        match self.questions.iter().find(is_open) {
            Some(question) => Err(format!("{} is needed", question.setting.label())),
            None => Ok(options),
        }
    }
}
