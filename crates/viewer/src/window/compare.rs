//! The Compare tab: a second hull laid over the open one.

use super::command::Command;
use super::document::Document;
use crate::job::{Job, Outcome};
use crate::scale::figure;
use crate::scene::{COMPARED, Comparison, Scene};
use crate::{probe, theme};
use eframe::egui::{Context, Ui};
use loftsman_workflow::{Content, Input, Model, ReadOptions, Rebuilder};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct ComparePanel {
    /// The other hull, and what to call it.
    other: Option<(String, Arc<Model>)>,
    opening: Option<Job<(String, Arc<Model>)>>,
    measuring: Option<Job<Comparison>>,
    pub comparison: Option<Comparison>,
}

fn surface(
    name: String,
    input: &Input,
    rebuilder: &Rebuilder,
    progress: &crate::job::Progress,
) -> Outcome<(String, Arc<Model>)> {
    let mut options = input.options();
    options.settings.monitor = progress.monitor.clone();
    Ok((name, Arc::new(rebuilder.build(input, &options).map_err(|error| error.to_string())?)))
}

impl ComparePanel {
    pub fn is_working(&self) -> bool {
        self.opening.is_some() || self.measuring.is_some()
    }

    /// Opens files as the other hull. If they need reading options, those of the open hull are tried.
    pub fn open(&mut self, context: &Context, paths: Vec<PathBuf>, options: ReadOptions) {
        self.opening = Some(Job::start(context, "reading", move |progress| {
            let open = |options| loftsman_workflow::open(&paths, options).map_err(|error| error.to_string());
            let input = open(&ReadOptions::default()).or_else(|_| open(&options))?;
            surface(
                paths[0].file_name().unwrap_or_default().to_string_lossy().into(),
                &input,
                &Rebuilder::default(),
                progress,
            )
        }));
    }

    /// Takes the open hull without its edits as the other hull.
    pub fn open_parent(&mut self, context: &Context, document: &Document) {
        let Some(project) = document.project().cloned() else { return };
        let (name, rebuilder) = (document.input.name.clone(), Arc::clone(&document.rebuilder));
        self.opening = Some(Job::start(context, "surfacing", move |progress| {
            let parent = Input::new(name, Content::Project(project.unedited()));
            surface("the hull before the edits".into(), &parent, &rebuilder, progress)
        }));
    }

    /// Measures `scene` against the other hull, if there is one.
    pub fn change_scene(&mut self, context: &Context, scene: &Arc<Scene>) {
        self.comparison = None;
        self.measuring = self.other.as_ref().map(|(_, other)| {
            let (scene, other) = (Arc::clone(scene), Arc::clone(other));
            Job::start(context, "comparing", move |_| {
                Comparison::new(&scene, &other).map_err(|error| error.to_string())
            })
        });
    }

    /// Takes in finished work, and returns whether the picture has changed.
    pub fn update(&mut self, context: &Context, scene: &Arc<Scene>) -> Outcome<bool> {
        if let Some(other) = Job::finish(&mut self.opening).transpose()? {
            self.other = Some(other);
            self.change_scene(context, scene);
            return Ok(true);
        }
        let Some(comparison) = Job::finish(&mut self.measuring).transpose()? else { return Ok(false) };
        self.comparison = Some(comparison);
        Ok(true)
    }

    pub fn panel(&self, ui: &mut Ui, document: &Document) -> Option<Command> {
        theme::section(ui, "Compare with");
        let mut command = None;
        ui.horizontal_wrapped(|ui| {
            let is_edited = document.project().is_some_and(|project| project.labels().len() > 0);
            let choices = [
                ("The hull before the edits", is_edited, Command::CompareWithParent),
                ("Another file…", true, Command::AskOther),
                ("Nothing", self.other.is_some() || self.is_working(), Command::StopComparing),
            ];
            for (title, is_possible, choice) in choices {
                if ui.add_enabled_ui(is_possible, |ui| theme::button(ui, title)).inner {
                    command = Some(choice);
                }
            }
        });
        let Some(((name, _), comparison)) = self.other.as_ref().zip(self.comparison.as_ref()) else {
            ui.weak(if self.is_working() { "Measuring…" } else { "The two hulls must be in the same frame." });
            return command;
        };
        let distance = comparison.distance;
        probe::note(ui.ctx(), "largest distance", distance.max_mm);
        theme::section(ui, &format!("Distance to {name}"));
        ui.horizontal(|ui| {
            ui.label(format!("Largest {} mm, RMS {} mm", figure(distance.max_mm), figure(distance.rms_mm)));
            if ui.link("show").clicked() {
                command = Some(Command::FlyTo(distance.max_at.into()));
            }
        });
        ui.colored_label(
            COMPARED.lerp_to_gamma(eframe::egui::Color32::WHITE, 0.3),
            "The other hull's sections are magenta, and this one's are black.",
        );
        ui.weak("The body plan, the profile and the plan show both sets too.");
        command
    }
}
