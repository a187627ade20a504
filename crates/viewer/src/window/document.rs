//! The open hull: where it came from, its history, and the scene last built from it.

use super::watch::{Stamp, stamp};
use crate::gpu::Gpu;
use crate::job::{Outcome, Progress};
use crate::scene::Scene;
use loftsman_design::{History, Project};
use loftsman_import::{Problem, Question};
use loftsman_surfacing::Monitor;
use loftsman_workflow::{BuildOptions, Content, Input, ReadOptions};
use std::path::PathBuf;
use std::sync::Arc;

/// Files, and how to read them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Files {
    pub paths: Vec<PathBuf>,
    pub options: ReadOptions,
}

#[derive(Clone)]
pub(super) enum Source {
    Files(Files),
    Sample(&'static loftsman_design::samples::Sample),
    /// A project that no file holds yet.
    New(String, Box<Project>),
    /// Foreign surfaces, to be surfaced afresh.
    Recut(Arc<Input>),
}

/// A state of the project, and what led to it.
#[derive(Clone)]
pub(super) struct Step {
    pub label: String,
    pub project: Project,
}

pub(super) struct Document {
    pub input: Arc<Input>,
    /// The files to watch and to read again; none for a sample.
    pub files: Files,
    pub stamp: Stamp,
    /// `None` for foreign surfaces, which cannot be edited.
    pub history: Option<History<Step>>,
    pub scene: Arc<Scene>,
    /// What the scene was built from.
    pub shown: Option<Project>,
}

pub(super) enum Loaded {
    Document(Box<Document>),
    /// The files need options that were not given.
    Questions(Vec<Question>),
}

/// Changes the settings of a project as it is opened.
pub(super) type Adjust = Box<dyn FnOnce(&mut Project) + Send>;

/// Lays the settings that the command line gave over those of a project.
pub(super) fn overriding(options: BuildOptions) -> Adjust {
    Box::new(move |project| options.override_settings(&mut project.settings))
}

pub(super) fn load(gpu: Arc<Gpu>, source: Source, adjust: Option<Adjust>, progress: &Progress) -> Outcome<Loaded> {
    let begin = if matches!(source, Source::New(..)) { History::unsaved } else { History::new };
    let files = if let Source::Files(files) = &source { files.clone() } else { Files::default() };
    let stamp = stamp(&files.paths);
    let input = match source {
        Source::Files(files) => match loftsman_workflow::open(&files.paths, &files.options) {
            Ok(input) => input,
            Err(error) => return questions(error),
        },
        Source::Sample(sample) => match sample.ship() {
            Some(ship) => {
                Input::new(sample.name, Content::Project(Project::from_ship(ship).map_err(|error| error.to_string())?))
            }
            None => Input::from_net(sample.name, sample.net()),
        },
        Source::New(name, project) => Input::new(name, Content::Project(*project)),
        Source::Recut(foreign) => {
            let mut input = Input::clone(&foreign);
            let mut diagnostics = Vec::new();
            input.content = Content::Net(foreign.diagnosed_lines(&mut diagnostics).map_err(|error| error.to_string())?);
            diagnostics.into_iter().for_each(|diagnostic| input.warn(diagnostic));
            input.reading.push("A net was cut from these surfaces, and surfaced afresh.".into());
            input
        }
    };
    let mut project = match &input.content {
        Content::Project(project) => Some(Project::clone(project)),
        _ => input.net().cloned().map(Project::new),
    };
    if let (Some(project), Some(adjust)) = (&mut project, adjust) {
        adjust(project);
    }
    let scene = build(gpu, &input, project.as_ref(), progress.monitor.clone())?;
    let history = project.clone().map(|project| begin(Step { label: String::new(), project }));
    let document = Document { input: Arc::new(input), files, stamp, history, scene, shown: project };
    Ok(Loaded::Document(Box::new(document)))
}

fn questions(error: loftsman_workflow::Error) -> Outcome<Loaded> {
    if let loftsman_workflow::Error::Read { source, .. } = &error
        && let Problem::Missing(questions) = &source.problem
    {
        return Ok(Loaded::Questions(questions.clone()));
    }
    Err(error.to_string())
}

/// Surfaces `project` in place of what `input` holds.
pub(super) fn build(gpu: Arc<Gpu>, input: &Input, project: Option<&Project>, monitor: Monitor) -> Outcome<Arc<Scene>> {
    let mut input = input.clone();
    if let Some(project) = project {
        input.content = Content::Project(project.clone());
    }
    let mut options = input.options();
    options.settings.monitor = monitor;
    let model = loftsman_workflow::build(&input, &options).map_err(|error| error.to_string())?;
    Scene::new(gpu, Arc::new(model)).map(Arc::new).map_err(|error| format!("{}: {error}", input.name))
}

impl Document {
    pub fn project(&self) -> Option<&Project> {
        self.history.as_ref().map(|history| &history.current().project)
    }

    pub fn is_dirty(&self) -> bool {
        self.history.as_ref().is_some_and(History::is_dirty)
    }

    /// Whether the scene shows the project as it is now.
    pub fn is_current(&self) -> bool {
        self.project() == self.shown.as_ref()
    }

    /// The file that Save writes without asking.
    pub fn project_file(&self) -> Option<&PathBuf> {
        self.files.paths.first().filter(|path| path.extension().is_some_and(|found| found == Project::EXTENSION))
    }

    pub fn title(&self) -> String {
        let file = self.files.paths.first().and_then(|path| path.file_name());
        let name = file.map_or(self.input.name.clone(), |file| file.to_string_lossy().into());
        format!("{name}{}", if self.is_dirty() { " *" } else { "" })
    }

    /// Writes the project to `path`, which is the document's file from then on.
    pub fn save(&mut self, path: PathBuf) -> Outcome<()> {
        let history = self.history.as_mut().ok_or("foreign surfaces are no project; surface them afresh first")?;
        loftsman_workflow::save_project(&path, &history.current().project).map_err(|error| error.to_string())?;
        history.mark_saved();
        self.files = Files { paths: vec![path], options: ReadOptions::default() };
        self.stamp = stamp(&self.files.paths);
        Ok(())
    }
}
