//! The open document and the work on it. Whatever fails leaves the open hull as it was.

use super::command::Command;
use super::document::{self, Adjust, Document, Files, Loaded, Questions, Source, Step};
use super::notice::{Notice, Notices};
use super::watch::Watch;
use crate::gpu::Gpu;
use crate::hooks::Host;
use crate::job::{Job, Outcome, Progress};
use crate::scene::Scene;
use eframe::egui::Context;
use loftsman_design::{History, Particulars, Project};
use loftsman_workflow::Content;
use std::path::PathBuf;
use std::sync::Arc;

/// What the rest of the window must react to.
pub(super) enum News {
    /// Another document is open; `same_hull` if it is the one before, read again.
    Opened {
        same_hull: bool,
    },
    Rebuilt,
    Questions(Box<Files>, Questions),
}

pub(super) struct Session {
    pub context: Context,
    pub gpu: Arc<Gpu>,
    pub document: Option<Document>,
    pub notices: Notices,
    /// Changes whenever the project does.
    pub revision: u64,
    /// What the last change did to the beam, the volume and the LCB.
    pub effect: Option<String>,
    weighing: Option<Job<String>>,
    opening: Option<Job<Loaded>>,
    source: Option<Source>,
    building: Option<Job<(Arc<Scene>, Project)>>,
    /// The latest state of a drag, waiting for the build before it.
    preview: Option<Project>,
    /// Each job that writes files, and whether it can be cancelled.
    writing: Vec<(Option<Job<Notice>>, bool)>,
    watch: Option<Watch>,
}

impl Session {
    pub fn new(context: Context, gpu: Arc<Gpu>) -> Self {
        let (document, notices, opening, source, building, preview, writing, watch) = Default::default();
        let (effect, weighing) = Default::default();
        Self {
            context,
            gpu,
            document,
            notices,
            revision: 0,
            effect,
            weighing,
            opening,
            source,
            building,
            preview,
            writing,
            watch,
        }
    }

    pub fn host(&self) -> Host<'_> {
        let document = self.document.as_ref();
        let (project, model) = (document.and_then(Document::project), document.map(|open| &open.scene.model));
        let (input, effect) = (document.map(|open| &*open.input), self.effect.as_deref());
        Host { project, model, input, effect, revision: self.revision, requests: Vec::new() }
    }

    pub fn scene(&self) -> Option<Arc<Scene>> {
        self.document.as_ref().map(|document| Arc::clone(&document.scene))
    }

    pub fn open(&mut self, source: Source, adjust: Option<Adjust>) {
        self.source = Some(source.clone());
        let gpu = Arc::clone(&self.gpu);
        let work = move |progress: &Progress| document::load(gpu, source, adjust, progress);
        self.opening = Some(Job::start(&self.context, "reading", work));
    }

    /// Drops the document and all work on it. Files that are being written are finished.
    pub fn close(&mut self) {
        let writing = std::mem::take(&mut self.writing);
        *self = Self { revision: self.revision + 1, writing, ..Self::new(self.context.clone(), Arc::clone(&self.gpu)) };
    }

    pub fn is_weighing(&self) -> bool {
        self.weighing.is_some()
    }

    /// Opens `files`. If they are the open lines, their surfacing settings are kept.
    pub fn read(&mut self, files: Files) {
        let same = self
            .document
            .as_ref()
            .filter(|open| open.files.paths == files.paths && open.files.pasted == files.pasted && !is_project(open));
        let settings = same.and_then(Document::project).map(|project| project.settings.clone());
        let adjust = settings.map(|settings| Box::new(|project: &mut Project| project.settings = settings) as Adjust);
        self.open(Source::Files(files), adjust);
    }

    /// Whether reading `files` would lose something.
    pub fn would_lose_by(&self, files: &Files) -> bool {
        let is_other = |open: &Document| (&open.files.paths, &open.files.pasted) != (&files.paths, &files.pasted);
        self.has_edits() || self.document.as_ref().is_some_and(|open| open.is_dirty() && is_other(open))
    }

    /// Whether reading the open files again would lose something.
    fn has_edits(&self) -> bool {
        let changes_lines = |open: &Document| open.project().map(Project::net) != open.input.net();
        self.document.as_ref().is_some_and(|open| open.is_dirty() && (is_project(open) || changes_lines(open)))
    }

    pub fn edit(&mut self, label: String, project: Project) {
        self.change_history(|history| {
            if history.current().project != project {
                history.commit(Step { label, project });
            }
        });
    }

    pub fn change_history(&mut self, change: impl FnOnce(&mut History<Step>)) {
        if let Some(history) = self.document.as_mut().and_then(|document| document.history.as_mut()) {
            let before = history.current().project.clone();
            change(history);
            let after = history.current().project.clone();
            self.effect = None;
            self.weighing = (before.net() != after.net()).then(|| {
                Job::start(&self.context, "measuring", move |_| {
                    let [old, new] = [&before, &after].map(|project| Particulars::new(project.net(), after.draft()));
                    Ok(new.change_from(&old))
                })
            });
            self.revision += 1;
            self.rebuild();
        }
    }

    pub fn preview(&mut self, project: Project) {
        self.preview = Some(project);
    }

    /// Brings the scene up to date with the project.
    pub fn rebuild(&mut self) {
        (self.preview, self.building) = (None, None);
        self.notices.clear();
        if let Some(project) = self.document.as_ref().filter(|open| !open.is_current()).and_then(Document::project) {
            self.build(project.clone());
        }
    }

    fn build(&mut self, project: Project) {
        let Some(document) = &self.document else { return };
        let (gpu, input) = (Arc::clone(&self.gpu), Arc::clone(&document.input));
        let rebuilder = Arc::clone(&document.rebuilder);
        self.building = Some(Job::start(&self.context, "surfacing", move |progress| {
            Ok((document::build(gpu, &rebuilder, &input, Some(&project), progress.monitor.clone())?, project))
        }));
    }

    /// Returns whether the project is now on disk.
    pub fn save(&mut self, path: PathBuf) -> bool {
        let Some(document) = &mut self.document else { return false };
        let saved = document.save(path.clone()).map(|()| Notice::done(format!("Saved {}", path.display())));
        let is_saved = saved.is_ok();
        if is_saved {
            self.rewatch();
        }
        self.notices.report(saved);
        is_saved
    }

    pub fn write(
        &mut self,
        step: &str,
        cancels: bool,
        work: impl FnOnce(&Progress) -> Outcome<Notice> + Send + 'static,
    ) {
        self.writing.push((Some(Job::start(&self.context, step, work)), cancels));
    }

    pub fn is_writing(&self) -> bool {
        !self.writing.is_empty()
    }

    pub fn is_surfacing(&self) -> bool {
        self.opening.is_some() || self.building.is_some() || self.preview.is_some()
    }

    /// The running step, its share done, and whether it can be cancelled.
    pub fn progress(&self) -> Option<((String, f64), bool)> {
        let surfacing = self.opening.as_ref().map(Job::progress).or_else(|| self.building.as_ref().map(Job::progress));
        let writing = || self.writing.iter().find_map(|(job, cancels)| Some((job.as_ref()?.progress(), *cancels)));
        surfacing.map(|progress| (progress, true)).or_else(writing)
    }

    /// Stops the work that [`progress`](Self::progress) shows.
    pub fn cancel(&mut self) {
        if self.opening.take().is_none() && self.building.take().is_none() {
            self.writing.iter().filter(|(_, cancels)| *cancels).flat_map(|(job, _)| job).for_each(Job::cancel);
        }
        self.preview = None;
    }

    fn rewatch(&mut self) {
        let watched = self.document.as_ref().filter(|open| !open.files.paths.is_empty());
        self.watch = watched.map(|open| Watch::new(&self.context, open.files.paths.clone(), open.stamp.clone()));
    }

    /// Takes in the work that has ended.
    pub fn poll(&mut self) -> Option<News> {
        for outcome in self.writing.iter_mut().filter_map(|(job, _)| Job::finish(job)) {
            self.notices.report(outcome);
        }
        self.effect = Job::finish(&mut self.weighing).and_then(Result::ok).or(self.effect.take());
        self.writing.retain(|(job, _)| job.is_some());
        if self.opening.is_none() && self.watch.as_ref().is_some_and(Watch::take_change) {
            self.reload();
        }
        if let Some(outcome) = Job::finish(&mut self.opening) {
            return self.take_opened(outcome);
        }
        let built = Job::finish(&mut self.building);
        if let Some(project) = self.preview.take_if(|_| self.building.is_none()) {
            self.build(project);
        }
        match (built?, &mut self.document) {
            (Ok((scene, project)), Some(document)) => (document.scene, document.shown) = (scene, Some(project)),
            (Err(message), _) => {
                self.notices.push(Notice::error(message).with_action("Undo", Command::Undo));
                return None;
            }
            (Ok(_), None) => return None,
        }
        Some(News::Rebuilt)
    }

    fn reload(&mut self) {
        let Some(files) = self.document.as_ref().map(|open| open.files.clone()) else { return };
        if self.has_edits() {
            let notice = Notice::warning("The file has changed on disk, and there are unsaved edits here.");
            self.notices.push(notice.with_action("Reload", Command::Read(files)));
        } else {
            self.read(files);
        }
    }

    fn take_opened(&mut self, outcome: Outcome<Loaded>) -> Option<News> {
        let (files, is_recut) = match self.source.take() {
            Some(Source::Files(files)) => (Some(files), false),
            source => (None, matches!(source, Some(Source::Recut(_)))),
        };
        match outcome {
            Ok(Loaded::Document(document)) => {
                let paths = &document.input.paths;
                let same_files = self
                    .document
                    .as_ref()
                    .is_some_and(|old| !paths.is_empty() && (old.files.paths == *paths || old.input.paths == *paths));
                (self.document, self.building, self.preview) = (Some(*document), None, None);
                (self.effect, self.weighing) = (None, None);
                self.revision += 1;
                self.notices.clear();
                self.rewatch();
                Some(News::Opened { same_hull: same_files && !is_recut })
            }
            Ok(Loaded::Questions(questions)) => Some(News::Questions(files?.into(), questions)),
            Err(message) => {
                let notice = Notice::error(message);
                self.notices.push(match files {
                    Some(files) => notice.with_action("Reading options…", Command::AskReading(files)),
                    None => notice,
                });
                None
            }
        }
    }
}

/// Whether the document's file holds its settings too.
fn is_project(document: &Document) -> bool {
    document.project_file().is_some() || matches!(document.input.content, Content::Project(_))
}
