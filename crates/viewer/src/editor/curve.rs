//! The picked curve: its edit, and how it shows on the hull.

use crate::hooks::{Canvas, Constraint, Host};
use eframe::egui::Color32;
use loftsman_design::fit::Fit;
use loftsman_design::{Edit, Error, Project};
use loftsman_lines::{Kind, Net, NetCurve, Spline};
use loftsman_nurbs::{Curve, Vec3};
use std::time::{Duration, Instant};

pub(super) const PARENT: Color32 = Color32::from_rgb(240, 70, 215);
pub(super) const PRESENT: Color32 = Color32::from_rgb(0, 195, 125);
pub(super) const NURBS: Color32 = Color32::from_rgb(255, 140, 0);
const PICKABLE: Color32 = Color32::from_rgba_premultiplied(0, 130, 84, 170);
/// Longer teeth than a section's, since small bumps are what is looked for here.
const COMB_SCALE: f64 = 1.8;
/// Points along a drawn NURBS curve, and teeth in a comb.
const SAMPLES: u32 = 300;
/// A drag moves the crossing curves and rebuilds the hull no more often than this.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(120);

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Family {
    #[default]
    Stations,
    Waterlines,
    Buttocks,
    Others,
}

impl Family {
    pub fn of(curve: &NetCurve) -> Self {
        match curve.kind {
            Kind::Station => Self::Stations,
            Kind::Waterline => Self::Waterlines,
            Kind::Buttock => Self::Buttocks,
            _ => Self::Others,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Comb {
    #[default]
    Points,
    Nurbs,
    Hidden,
}

/// The edit in hand.
pub(super) struct Work {
    pub edit: Edit,
    /// Whether it stands for the project's last edit, and not for a new one.
    pub amends: bool,
    /// The largest distance from the curve's points to the parent fit.
    pub distance: f64,
    /// Why the fairing may have spoilt the curve.
    pub caution: Option<String>,
    /// The curve in the net, as of the last preview.
    present: Option<Spline>,
}

impl Work {
    fn new(project: &Project, edit: Edit, amends: bool) -> Self {
        let base = if amends { project.before_last_edit() } else { project.net() };
        let points: Vec<Vec3> = base.curves[edit.index()].positions().collect();
        let distance = Fit::new(edit.parent().clone(), &points).max_distance;
        let caution = edit.caution(base).map(|caution| caution.to_string());
        Self { present: Spline::through(&project.net().curves[edit.index()]), caution, edit, amends, distance }
    }

    /// The net that the edit changes.
    pub fn base<'a>(&self, project: &'a Project) -> &'a Net {
        if self.amends { project.before_last_edit() } else { project.net() }
    }

    fn applied(&mut self, project: &Project) -> Result<Project, Error> {
        let (mut project, edit) = (project.clone(), self.edit.clone());
        if self.amends { project.amend(edit) } else { project.push(edit) }?;
        self.present = Spline::through(&project.net().curves[self.edit.index()]);
        Ok(project)
    }
}

#[derive(Default)]
pub(super) struct CurveEditor {
    pub family: Family,
    pub comb: Comb,
    pub work: Option<Work>,
    pub selected: Option<usize>,
    pub search: String,
    pub angles: [String; 2],
    pub genetic: bool,
    /// Whether the user has chosen the number of control points for the picked curve.
    is_count_chosen: bool,
    /// What the last fit to end angles reached.
    pub fitted: Option<String>,
    /// Why the drag cannot end where it is.
    pub problem: Option<String>,
    /// The revision and the family that `lines` were drawn for.
    seen: Option<(u64, Family)>,
    lines: (Vec<usize>, Vec<Vec<Vec3>>),
    previewed: Option<Instant>,
}

impl CurveEditor {
    /// Catches up with undo, redo and other changes to the project.
    pub fn refresh(&mut self, host: &mut Host<'_>, project: &Project) {
        let now = (host.revision(), self.family);
        let Some(before) = Some(self.seen.replace(now)).filter(|before| *before != Some(now)) else { return };
        let curves = project.net().curves.iter().enumerate().filter(|(_, curve)| Family::of(curve) == self.family);
        self.lines = curves.filter_map(|(index, curve)| Some((index, polyline(&Spline::through(curve)?)))).unzip();
        if let Some(work) = self.work.take_if(|_| before.is_none_or(|(revision, _)| revision != now.0)) {
            let (index, count) = (work.edit.index(), work.edit.parent().points().len());
            if let Some(curve) = project.net().curves.get(index) {
                let count = Some(count).filter(|count| Edit::counts(curve).is_ok_and(|counts| counts.contains(count)));
                self.take_up(host, project, index, count);
            }
        }
    }

    /// Goes on with the project's last edit if that is of this curve, and else begins one.
    fn take_up(&mut self, host: &mut Host<'_>, project: &Project, index: usize, count: Option<usize>) {
        let work = match project.last_edit().filter(|last| last.index() == index) {
            Some(last) => Ok(Work::new(project, last.clone(), true)),
            None => Edit::new(project.net(), index, count).map(|edit| Work::new(project, edit, false)),
        };
        self.work = work.map_err(|error| host.error(error)).ok();
        self.problem = None;
    }

    pub fn pick(&mut self, host: &mut Host<'_>, project: &Project, index: usize) {
        (self.family, self.selected, self.fitted) = (Family::of(&project.net().curves[index]), None, None);
        self.is_count_chosen = false;
        self.take_up(host, project, index, None);
    }

    /// The index of the picked curve.
    pub fn picked(&self) -> Option<usize> {
        self.work.as_ref().map(|work| work.edit.index())
    }

    /// Makes the change of the edit's `fair` a step of the history. A fit that the user has not
    /// touched is too rough to fair onto, and gives way to a close one.
    pub fn fair(&mut self, host: &mut Host<'_>, project: &Project) {
        if let Some(work) =
            self.work.as_mut().filter(|work| work.edit.fair && work.edit.parent() == work.edit.changed())
        {
            let count = self.is_count_chosen.then(|| work.edit.parent().points().len());
            match Edit::fairing(work.base(project), work.edit.index(), count) {
                Ok(edit) => work.edit = edit,
                Err(error) => return host.error(error),
            }
        }
        self.finish(host, project, "fairing");
    }

    /// Fits the curve with another number of control points.
    pub fn refit(&mut self, host: &mut Host<'_>, project: &Project, count: usize) {
        let Some(work) = &self.work else { return };
        // A fairing that is nothing more is done again from the points as they were.
        let again = work.amends && work.edit.fair && work.edit.parent() == work.edit.changed();
        let base = if again { project.before_last_edit() } else { project.net() };
        self.is_count_chosen = true;
        let fit = if again { Edit::fairing } else { Edit::new };
        match fit(base, work.edit.index(), Some(count)) {
            Ok(edit) => {
                (self.work, self.selected) = (Some(Work::new(project, edit, again)), None);
                if again {
                    self.finish(host, project, "fairing");
                }
            }
            Err(error) => host.error(error),
        }
    }

    /// Shows the hull as the drag has it so far.
    pub fn preview(&mut self, host: &mut Host<'_>, project: &Project) {
        let Some(work) = self.work.as_mut().filter(|_| self.previewed.is_none_or(|at| at.elapsed() > PREVIEW_INTERVAL))
        else {
            return;
        };
        self.problem = work.applied(project).map(|project| host.preview(project)).err().map(|error| error.to_string());
        self.previewed = Some(Instant::now());
    }

    /// Makes the edit a step of the history or, if it is refused, takes it back.
    pub fn finish(&mut self, host: &mut Host<'_>, project: &Project, label: &str) {
        let Some(work) = &mut self.work else { return };
        let was_previewed = self.previewed.take().is_some();
        match work.applied(project) {
            Ok(changed) if changed.net() != project.net() || work.amends => host.edit(label, changed),
            outcome => {
                if was_previewed {
                    host.preview(project.clone());
                }
                outcome.err().into_iter().for_each(|error| host.error(error));
                self.seen = None;
            }
        }
    }

    pub fn pick_on_hull(&mut self, host: &mut Host<'_>, canvas: &mut Canvas<'_>, project: &Project) {
        let pick = canvas.pick(&self.lines.1);
        for (i, line) in self.lines.1.iter().enumerate() {
            if pick.is_some_and(|pick| pick.index == i) {
                canvas.line(line, PRESENT, 2.5);
                canvas.label(
                    line[line.len() - 1],
                    &project.net().curves.get(self.lines.0[i]).map_or(String::new(), |c| c.name.clone()),
                );
            } else if self.work.is_none() {
                canvas.line(line, PICKABLE, 1.0);
            }
        }
        if let Some(pick) = pick.filter(|pick| pick.clicked && self.lines.0[pick.index] < project.net().curves.len()) {
            self.pick(host, project, self.lines.0[pick.index]);
        }
    }

    pub fn handles(&mut self, host: &mut Host<'_>, canvas: &mut Canvas<'_>, project: &Project) {
        let Some(Work { edit, present, .. }) = &mut self.work else { return };
        let name = project.net().curves.get(edit.index()).map(|curve| &curve.name);
        if let Some(parent) = name
            .and_then(|name| project.parent().curves.iter().find(|curve| curve.name == *name))
            .and_then(Spline::through)
        {
            canvas.line(&polyline(&parent), PARENT, 2.0);
        }
        let nurbs = teeth(edit.changed());
        canvas.line(&nurbs.iter().map(|tooth| tooth.0).collect::<Vec<_>>(), NURBS, 1.2);
        canvas.line(edit.changed().points(), NURBS.gamma_multiply(0.75), 1.0);
        if let Some(present) = present {
            canvas.line(&polyline(present), PRESENT, 2.2);
        }
        canvas.comb_scale = COMB_SCALE;
        match (self.comb, present) {
            (Comb::Points, Some(present)) => canvas.comb(&teeth(present.curve()), PRESENT),
            (Comb::Nurbs, _) => canvas.comb(&nurbs, NURBS),
            _ => (),
        }
        let (mut moved, mut released) = (false, false);
        for (i, at) in edit.changed().points().to_vec().into_iter().enumerate() {
            let locked = edit.locked(i);
            let axis = |is: bool| Vec3::ith(locked.iter().position(|&lock| lock == is).unwrap_or(2), 1.0);
            let constraint = if locked.iter().filter(|&&lock| lock).count() > 1 {
                Constraint::Line(axis(false))
            } else {
                Constraint::Plane(axis(true))
            };
            let handle = canvas.handle(("control point", i), at, constraint, self.selected == Some(i));
            if handle.clicked || handle.moved.is_some() {
                self.selected = Some(i);
            }
            moved |= handle.moved.is_some_and(|to| edit.set_point(i, to).is_ok());
            released |= handle.released;
        }
        if released {
            self.finish(host, project, "control point");
        } else if moved {
            self.preview(host, project);
        }
    }
}

pub(super) fn polyline(spline: &Spline) -> Vec<Vec3> {
    spline.polyline(1e-5 * spline.curve().domain()[1])
}

/// Points of a curve, each with its curvature vector.
pub(super) fn teeth(curve: &Curve) -> Vec<(Vec3, Vec3)> {
    let tooth = |i: u32| {
        let [point, first, second] = curve.derivatives(curve.knots().at(f64::from(i) / f64::from(SAMPLES)));
        (point, first.cross(&second).cross(&first) / first.norm_squared().powi(2))
    };
    (0..=SAMPLES).map(tooth).collect()
}
