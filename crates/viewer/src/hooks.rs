//! What the editing panels see of the window.

pub(crate) use crate::canvas::{Canvas, Constraint};

use crate::View;
use loftsman_design::Project;
use loftsman_lines::Net;
use loftsman_surfacing::Hull;
use loftsman_workflow::{Input, Model};
use std::sync::Arc;

/// Something that the editor wants done, after its frame.
pub(crate) enum Request {
    Edit(String, Project),
    Preview(Project),
    Start(String, Project),
    Error(String),
    Look(View),
}

/// The open document as one frame sees it, and the editor's requests in that frame.
#[derive(Default)]
pub(crate) struct Host<'a> {
    pub(crate) project: Option<&'a Project>,
    pub(crate) model: Option<&'a Arc<Model>>,
    pub(crate) input: Option<&'a Input>,
    /// What the last edit did to the beam, the volume and the LCB.
    pub(crate) effect: Option<&'a str>,
    pub(crate) revision: u64,
    pub(crate) requests: Vec<Request>,
}

impl<'a> Host<'a> {
    /// The project as last edited, without any preview. `None` for foreign surfaces or no file.
    pub fn project(&self) -> Option<&'a Project> {
        self.project
    }

    /// The model on the screen, which lags behind the project while it is rebuilt.
    pub fn model(&self) -> Option<&'a Arc<Model>> {
        self.model
    }

    pub fn hull(&self) -> Option<&'a Hull> {
        self.model()?.hull()
    }

    /// Changes whenever [`project`](Self::project) does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Makes `project` one step of the history, and rebuilds the hull. `label` says what was done.
    pub fn edit(&mut self, label: &str, project: Project) {
        self.requests.push(Request::Edit(label.into(), project));
    }

    /// Makes changed `lines` an edit of the project, or shows why they could not be made.
    pub fn revise(&mut self, label: &str, lines: Result<Net, loftsman_design::Error>) {
        match lines {
            Ok(net) => self.change(&net, |project| project.revise(label, &net)),
            Err(error) => self.error(error),
        }
    }

    /// Has `make` add the edit that gives `net`, unless the project has those lines already.
    pub fn change(&mut self, net: &Net, make: impl FnOnce(&mut Project) -> Result<(), loftsman_design::Error>) {
        let Some(mut project) = self.project.filter(|project| project.net() != net).cloned() else { return };
        match make(&mut project).map(|()| project.labels().next_back().unwrap_or_default()) {
            Ok(label) => self.edit(&label, project),
            Err(error) => self.error(error),
        }
    }

    /// Rebuilds the hull from `project` during a drag, which must end in an [`edit`](Self::edit).
    pub fn preview(&mut self, project: Project) {
        self.requests.push(Request::Preview(project));
    }

    /// Opens `project` as a new document, after asking about unsaved changes.
    pub fn start(&mut self, name: &str, project: Project) {
        self.requests.push(Request::Start(name.into(), project));
    }

    pub fn error(&mut self, text: impl ToString) {
        self.requests.push(Request::Error(text.to_string()));
    }

    pub fn look(&mut self, view: View) {
        self.requests.push(Request::Look(view));
    }
}
