//! A piece of work: the lines, the edits to them and the settings.

mod file;
mod history;
mod revision;

use crate::{Edit, Error, Ship, Smoothed};
pub use history::History;
use loftsman_lines::Net;
use loftsman_nurbs::{Vec3, format_length, format_point};
use revision::Revision;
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

/// One edit in a project.
#[derive(Clone, Debug, PartialEq)]
enum Change {
    Curve(Edit),
    Revision(Revision),
}

impl Change {
    fn of_curve(&self) -> Option<&Edit> {
        match self {
            Self::Curve(edit) => Some(edit),
            Self::Revision(_) => None,
        }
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
    edits: Vec<Arc<Change>>,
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

    /// The lines before any edit. Unless a [revision](Self::revise) has added or deleted a curve,
    /// they have the same curves as [`net`](Self::net), in the same order.
    pub fn parent(&self) -> &Net {
        &self.parent
    }

    /// The edits by control points, oldest first. [`labels`](Self::labels) lists edits of every kind.
    pub fn edits(&self) -> impl DoubleEndedIterator<Item = &Edit> + ExactSizeIterator {
        self.edits.iter().filter_map(|change| change.of_curve()).collect::<Vec<_>>().into_iter()
    }

    /// The last edit, if it is one by control points.
    pub fn last_edit(&self) -> Option<&Edit> {
        self.edits.last()?.of_curve()
    }

    /// A few words on each edit of any kind, oldest first.
    pub fn labels(&self) -> impl DoubleEndedIterator<Item = String> + ExactSizeIterator {
        self.edits.iter().map(|change| match &**change {
            Change::Curve(edit) => format!("{} {}", if edit.fair { "Fair" } else { "Reshape" }, edit.name),
            Change::Revision(revision) => revision.label.clone(),
        })
    }

    /// Makes an edit of the present [`net`](Self::net). On an error nothing changes.
    pub fn push(&mut self, edit: Edit) -> Result<(), Error> {
        self.make(Arc::new(Change::Curve(edit)))
    }

    /// Makes `net` the present lines, as one edit that `label` describes.
    pub fn revise(&mut self, label: &str, net: &Net) -> Result<(), Error> {
        self.make(Arc::new(Change::Revision(Revision::between(label, &self.net, net))))
    }

    /// Makes a smoothing of the present [`net`](Self::net) one edit, which moves the hull only within its radius.
    pub fn smooth(&mut self, smoothed: &Smoothed) -> Result<(), Error> {
        let (centre, radius) = smoothed.within;
        let label = format!("Smooth {} around {}", format_length(radius), format_point(centre));
        let revision = Revision::between(&label, &self.net, &smoothed.net);
        self.make(Arc::new(Change::Revision(Revision { within: Some(smoothed.within), ..revision })))
    }

    /// The centre and the radius outside which the last edit must not move the hull, if it has them.
    pub fn last_edit_within(&self) -> Option<(Vec3, f64)> {
        match &**self.edits.last()? {
            Change::Revision(revision) => revision.within,
            Change::Curve(_) => None,
        }
    }

    fn make(&mut self, change: Arc<Change>) -> Result<(), Error> {
        if self.edits.len() >= MOST_EDITS {
            return Err(Error::Lines(format!(
                "a project holds {MOST_EDITS} edits; export its net and start from that"
            )));
        }
        let net = Arc::new(match &*change {
            Change::Curve(edit) => edit.apply(&self.net)?,
            Change::Revision(revision) => revision.apply(&self.net)?,
        });
        self.before_last = std::mem::replace(&mut self.net, net);
        self.edits.push(change);
        Ok(())
    }

    /// Puts `edit` in the place of the last one, or makes it the first. On an error nothing changes.
    pub fn amend(&mut self, edit: Edit) -> Result<(), Error> {
        self.net = Arc::new(edit.apply(&self.before_last)?);
        self.edits.pop();
        self.edits.push(Arc::new(Change::Curve(edit)));
        Ok(())
    }

    /// Takes back the last edit of any kind, and returns it if it was one by control points.
    pub fn pop(&mut self) -> Result<Option<Edit>, Error> {
        let last = self.last_edit().cloned();
        *self = self.with_first_edits(self.edits.len().saturating_sub(1))?;
        Ok(last)
    }

    /// The project with only its first `count` edits, which are made again.
    pub fn with_first_edits(&self, count: usize) -> Result<Self, Error> {
        self.replay(count, |_| ())
    }

    /// Makes the first `count` edits again, and shows `visit` the project before them and after each.
    pub fn replay(&self, count: usize, mut visit: impl FnMut(&Self)) -> Result<Self, Error> {
        let mut project = self.unedited();
        visit(&project);
        for change in self.edits.iter().take(count) {
            project.make(change.clone())?;
            visit(&project);
        }
        Ok(project)
    }

    /// The project without its edits.
    pub fn unedited(&self) -> Self {
        let (before_last, net) = (self.parent.clone(), self.parent.clone());
        Self { edits: Vec::new(), before_last, net, ..self.clone() }
    }

    /// Whether this has the parent and all the edits of `earlier`, and perhaps more. Settings do not count.
    pub fn follows(&self, earlier: &Self) -> bool {
        self.edits.starts_with(&earlier.edits) && self.parent == earlier.parent
    }

    /// The project after each edit that `earlier` lacks; `None` unless this [follows](Self::follows) it.
    pub fn since(&self, earlier: &Self) -> Option<Vec<Self>> {
        let further = self.edits.get(earlier.edits.len()..).filter(|_| self.follows(earlier))?;
        let Some((_, between)) = further.split_last() else { return Some(Vec::new()) };
        let mut project = Self { settings: self.settings.clone(), ..earlier.clone() };
        let steps = between.iter().map(|change| project.make(change.clone()).ok().map(|()| project.clone()));
        steps.chain([Some(self.clone())]).collect()
    }

    /// The lines as they were before the last edit.
    pub fn before_last_edit(&self) -> &Net {
        &self.before_last
    }
}
