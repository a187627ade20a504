//! A piece of work: the lines, the edits to them and the settings.

mod file;
mod history;

use crate::{Edit, Error, Ship};
pub use history::History;
use loftsman_lines::Net;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Opening a project applies each edit again; this many take about a minute.
const MOST_EDITS: usize = 2000;

/// How a project is surfaced. Lengths are in metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ProjectSettings {
    /// The wanted distance to the given points; `None` scales it with the hull.
    pub tolerance: Option<f64>,
    /// How closely a seam's points must describe it; `None` is the surfacer's default.
    pub edge_tolerance: Option<f64>,
    /// Whether the joint refinement runs.
    pub refine: bool,
    /// Whether to make one surface by [iterative](crate::iterative) interpolation instead of patches.
    pub iterative: bool,
    /// The compartment boundaries that the user has moved: each one's name and x.
    pub boundaries: Vec<(String, f64)>,
}

impl Default for ProjectSettings {
    fn default() -> Self {
        Self { tolerance: None, edge_tolerance: None, refine: true, iterative: false, boundaries: Vec::new() }
    }
}

impl ProjectSettings {
    /// Moves the boundary `name` to `x`, or leaves it to the surfacer again.
    pub fn move_boundary(&mut self, name: &str, x: Option<f64>) {
        self.boundaries.retain(|(known, _)| known != name);
        self.boundaries.extend(x.map(|x| (name.into(), x)));
    }
}

/// A net, the edits to it and the settings that surface it. Clones are cheap, so a [`History`] of
/// projects gives undo and redo.
///
/// ```
/// use loftsman_design::{Edit, Project, samples};
///
/// let mut project = Project::new(samples::find("wigley").unwrap().net());
/// let mut edit = Edit::new(project.net(), Edit::find(project.net(), "ST50")?, Some(7))?;
/// edit.set_weight(2, 1.5)?;
/// project.push(edit)?;
/// let mut file = Vec::new();
/// project.write(&mut file)?;
/// assert_eq!(Project::from_text(&String::from_utf8(file)?)?, project);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    /// How it is surfaced.
    pub settings: ProjectSettings,
    ship: Option<Ship>,
    parent: Arc<Net>,
    edits: Vec<Arc<Edit>>,
    /// The net without the last edit, which is the one that a drag keeps replacing.
    before_last: Arc<Net>,
    net: Arc<Net>,
}

impl Project {
    /// The extension of project files.
    pub const EXTENSION: &str = "loft";

    /// A project on `net`, without edits.
    pub fn new(net: Net) -> Self {
        let net = Arc::new(net);
        let (parent, before_last) = (net.clone(), net.clone());
        Self { settings: ProjectSettings::default(), ship: None, parent, edits: Vec::new(), before_last, net }
    }

    /// A project on the lines that `ship` generates.
    pub fn from_ship(ship: Ship) -> Result<Self, Error> {
        let net = ship.net()?;
        Ok(Self { ship: Some(ship), ..Self::new(net) })
    }

    /// The form parameters that the lines came from, if they did.
    pub fn ship(&self) -> Option<&Ship> {
        self.ship.as_ref()
    }

    /// The lines with every edit made.
    pub fn net(&self) -> &Net {
        &self.net
    }

    /// The lines before any edit. They have the same curves as [`net`](Self::net), in the same order.
    pub fn parent(&self) -> &Net {
        &self.parent
    }

    /// The edits, oldest first.
    pub fn edits(&self) -> impl DoubleEndedIterator<Item = &Edit> + ExactSizeIterator {
        self.edits.iter().map(Arc::as_ref)
    }

    /// Makes an edit of the present [`net`](Self::net). On an error nothing changes.
    pub fn push(&mut self, edit: Edit) -> Result<(), Error> {
        if self.edits.len() >= MOST_EDITS {
            return Err(Error::Lines(format!(
                "a project holds {MOST_EDITS} edits; export its net and start from that"
            )));
        }
        let net = Arc::new(edit.apply(&self.net)?);
        self.before_last = std::mem::replace(&mut self.net, net);
        self.edits.push(Arc::new(edit));
        Ok(())
    }

    /// Puts `edit` in the place of the last one, or makes it the first. On an error nothing changes.
    pub fn amend(&mut self, edit: Edit) -> Result<(), Error> {
        self.net = Arc::new(edit.apply(&self.before_last)?);
        self.edits.pop();
        self.edits.push(Arc::new(edit));
        Ok(())
    }

    /// Takes back the last edit, if there is one, by making the others again.
    pub fn pop(&mut self) -> Result<Option<Edit>, Error> {
        let mut edits: Vec<Edit> = self.edits().cloned().collect();
        let last = edits.pop();
        let mut rest =
            Self { settings: self.settings.clone(), ship: self.ship.clone(), ..Self::new(self.parent().clone()) };
        edits.into_iter().try_for_each(|edit| rest.push(edit))?;
        *self = rest;
        Ok(last)
    }

    /// The lines as they were before the last edit.
    pub fn before_last_edit(&self) -> &Net {
        &self.before_last
    }
}
