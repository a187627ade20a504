//! Surfaces a project through its edits, at once or from a state that was kept.

use loftsman_design::Project;
use loftsman_surfacing::{Draft, Error, Hull, Settings, Surfacing};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Each state takes a few megabytes.
const MOST_KEPT: usize = 8;

/// Surfaces `project` with no state to start from.
pub(crate) fn at_once(project: &Project, settings: &Settings) -> Result<Surfacing, Error> {
    let steps = project.since(&project.unedited()).unwrap_or_default();
    Surfacing::through(project.parent(), &drafts(&steps), settings)
}

fn drafts(steps: &[Project]) -> Vec<Draft> {
    let draft = |step: &Project| {
        let mut draft = Draft::new(step.net().clone());
        draft.within = step.last_edit_within();
        draft
    };
    steps.iter().map(draft).collect()
}

/// The hull of a project at some point of its history.
struct State {
    project: Project,
    settings: Settings,
    surfacing: Surfacing,
}

impl State {
    fn edits(&self) -> usize {
        self.project.labels().len()
    }

    fn has_settings(&self, other: &Settings) -> bool {
        let key = |s: &Settings| (s.tolerance, s.edge_tolerance, s.refine);
        key(&self.settings) == key(other) && self.settings.boundaries == other.boundaries
    }
}

/// A few states along one line of edits, earliest first.
#[derive(Default)]
pub(crate) struct Kept(Mutex<Vec<Arc<State>>>);

impl Kept {
    /// Gives the same hull as [`at_once`], from the latest state that `project` has passed through.
    pub fn surface(&self, project: &Project, settings: &Settings) -> Result<Hull, Error> {
        // A drag replaces the last edit, and undo takes it back, so the state before it is wanted next.
        // An earlier net need not be one that can be surfaced, so its error is no concern of the caller's.
        let edits = project.labels().len();
        if edits > 0 && self.latest(project, settings).is_none() {
            self.reach(&project.unedited(), settings).ok();
        }
        let steps = self.latest(project, settings).and_then(|state| project.since(&state.project));
        if let Some([.., before_last, _]) = steps.as_deref() {
            self.reach(before_last, settings).ok();
        }
        Ok(self.reach(project, settings)?.surfacing.hull().clone())
    }

    fn latest(&self, project: &Project, settings: &Settings) -> Option<Arc<State>> {
        self.states().iter().rfind(|state| state.has_settings(settings) && project.follows(&state.project)).cloned()
    }

    fn reach(&self, project: &Project, settings: &Settings) -> Result<Arc<State>, Error> {
        let start = self.latest(project, settings).and_then(|state| Some((project.since(&state.project)?, state)));
        let surfacing = match start {
            Some((steps, state)) if steps.is_empty() => return Ok(state),
            Some((steps, state)) => state.surfacing.edited(&drafts(&steps), settings)?,
            None => at_once(project, settings)?,
        };
        let mut settings = settings.clone();
        settings.monitor = Default::default();
        let state = Arc::new(State { project: project.clone(), settings, surfacing });
        self.keep(&state);
        Ok(state)
    }

    fn keep(&self, new: &Arc<State>) {
        let mut states = self.states();
        // States on another line of edits can no longer be reached by undo or redo.
        let is_in_line = |old: &State| new.project.follows(&old.project) != old.project.follows(&new.project);
        states.retain(|old| old.has_settings(&new.settings) && is_in_line(old));
        states.push(Arc::clone(new));
        states.sort_by_key(|state| state.edits());
        // The first stays, since every other can be made from it.
        let furthest = (1..states.len()).max_by_key(|&index| states[index].edits().abs_diff(new.edits()));
        if let Some(index) = furthest.filter(|_| states.len() > MOST_KEPT) {
            states.remove(index);
        }
    }

    fn states(&self) -> MutexGuard<'_, Vec<Arc<State>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
