//! The open hull: where it came from, its history, and the scene last built from it.

use super::watch::{Stamp, stamp};
use crate::gpu::Gpu;
use crate::job::{Outcome, Progress};
use crate::scene::Scene;
use loftsman_design::{History, Project};
use loftsman_import::{Problem, Question, Reading};
use loftsman_surfacing::Monitor;
use loftsman_workflow::{BuildOptions, Content, Input, ReadOptions, Rebuilder};
use std::path::PathBuf;
use std::sync::Arc;

/// Files, and how to read them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Files {
    pub paths: Vec<PathBuf>,
    /// Text from the clipboard, which stands in for the files.
    pub pasted: Option<Arc<str>>,
    pub options: ReadOptions,
}

/// The name of a hull that was started from a paste.
const PASTED: &str = "pasted table";

impl Files {
    /// What dialogs call them.
    pub fn name(&self) -> String {
        self.paths.first().and_then(|path| path.file_name()).map_or(PASTED.into(), |name| name.to_string_lossy().into())
    }

    fn readings(&self) -> Vec<Reading> {
        // A pipe cannot be read a second time.
        let read =
            |path: &PathBuf| Some((path.display().to_string(), path.is_file().then(|| std::fs::read(path).ok())??));
        let pasted = self.pasted.iter().map(|text| Some((PASTED.to_owned(), text.as_bytes().to_vec())));
        let files: Vec<_> = self.paths.iter().map(read).chain(pasted).collect::<Option<_>>().unwrap_or_default();
        let named: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (&name[..], &bytes[..])).collect();
        loftsman_import::readings(&named, &self.options)
    }

    fn open(&self) -> Result<Input, loftsman_workflow::Error> {
        match &self.pasted {
            Some(text) => loftsman_workflow::open_text(PASTED, text, &self.options),
            None => loftsman_workflow::open(&self.paths, &self.options),
        }
    }
}

#[derive(Clone)]
pub(super) enum Source {
    Files(Files),
    Sample(&'static loftsman_design::samples::Sample),
    /// A project that no file holds yet.
    New(String, Box<Project>),
    /// A project that an ended window had saved aside.
    Recovered(PathBuf),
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
    pub rebuilder: Arc<Rebuilder>,
}

pub(super) enum Loaded {
    Document(Box<Document>),
    /// The files need options that were not given.
    Questions(Questions),
}

/// What files leave open.
#[derive(Default)]
pub(super) struct Questions {
    pub asked: Vec<Question>,
    /// The hull that each answer would give, where the answers can be listed.
    pub readings: Vec<Reading>,
}

/// Changes the settings of a project as it is opened.
pub(super) type Adjust = Box<dyn FnOnce(&mut Project) + Send>;

/// Lays the settings that the command line gave over those of a project.
pub(super) fn overriding(options: BuildOptions) -> Adjust {
    Box::new(move |project| options.override_settings(&mut project.settings))
}

pub(super) fn load(gpu: Arc<Gpu>, source: Source, adjust: Option<Adjust>, progress: &Progress) -> Outcome<Loaded> {
    let files = if let Source::Files(files) = &source { files.clone() } else { Files::default() };
    let is_saved = files.pasted.is_none() && !matches!(source, Source::New(..) | Source::Recovered(_));
    let stamp = stamp(&files.paths);
    let input = match source {
        Source::Files(files) => match files.open() {
            Ok(input) => input,
            Err(error) => return questions(&files, error),
        },
        Source::Sample(sample) => match sample.ship() {
            Some(ship) => {
                Input::new(sample.name, Content::Project(Project::from_ship(ship).map_err(|error| error.to_string())?))
            }
            None => Input::from_net(sample.name, sample.net()),
        },
        Source::New(name, project) => Input::new(name, Content::Project(*project)),
        Source::Recovered(path) => {
            let kept = loftsman_workflow::open(&[path], &ReadOptions::default()).map_err(|error| error.to_string())?;
            Input::new(kept.name, kept.content)
        }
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
    let rebuilder = Arc::new(Rebuilder::default());
    let scene = build(gpu, &rebuilder, &input, project.as_ref(), progress.monitor.clone())?;
    let history = project.as_ref().map(|project| history(project, is_saved)).transpose()?;
    let document = Document { input: Arc::new(input), files, stamp, history, scene, shown: project, rebuilder };
    Ok(Loaded::Document(Box::new(document)))
}

/// A history with a step for each of the project's edits, so that those of earlier days can be undone.
fn history(project: &Project, is_saved: bool) -> Outcome<History<Step>> {
    let mut history: Option<History<Step>> = None;
    let replayed = project.replay(usize::MAX, |project| {
        let step = Step { label: project.labels().next_back().unwrap_or_default(), project: project.clone() };
        match &mut history {
            Some(history) => history.commit(step),
            None => history = Some(History::unsaved(step)),
        }
    });
    let mut history = replayed.ok().and(history).ok_or("the project's edits could not be made again")?;
    if is_saved {
        history.mark_saved();
    }
    Ok(history)
}

fn questions(files: &Files, error: loftsman_workflow::Error) -> Outcome<Loaded> {
    if let loftsman_workflow::Error::Read { source, .. } = &error
        && let Problem::Missing(questions) = &source.problem
    {
        return Ok(Loaded::Questions(Questions { asked: questions.clone(), readings: files.readings() }));
    }
    Err(error.to_string())
}

/// Surfaces `project` in place of what `input` holds.
pub(super) fn build(
    gpu: Arc<Gpu>,
    rebuilder: &Rebuilder,
    input: &Input,
    project: Option<&Project>,
    monitor: Monitor,
) -> Outcome<Arc<Scene>> {
    let mut input = input.clone();
    if let Some(project) = project {
        input.content = Content::Project(project.clone());
    }
    let mut options = input.options();
    options.settings.monitor = monitor;
    let model = rebuilder.build(&input, &options).map_err(|error| error.to_string())?;
    let scene = Scene::new(gpu, Arc::new(model)).map_err(|error| format!("{}: {error}", input.name))?;
    // Cutting here keeps the window from stalling when it first shows the lines.
    scene.sections();
    Ok(Arc::new(scene))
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
        self.files = Files { paths: vec![path], ..Files::default() };
        self.stamp = stamp(&self.files.paths);
        Ok(())
    }
}
