//! The Form page: a ship from form parameters, the parameters of the open hull, and its variation.

use super::basic_curves;
use super::fields::Fields;
use crate::hooks::Host;
use crate::job::{Job, Outcome};
use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, Ui};
use loftsman_design::form::{Basic, BasicCurve, Form, Measured};
use loftsman_design::{Particulars, Project, Ship, samples};
use loftsman_lines::Net;
use loftsman_workflow::Model;

/// What to do with a generated hull.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Preview,
    Edit,
    Start,
}

#[derive(Default)]
pub(super) struct FormEditor {
    fields: Fields,
    revision: Option<u64>,
    /// The project's ship, solved.
    form: Option<Form>,
    solving: Option<Job<Form>>,
    generating: Option<Job<Project>>,
    purpose: Option<Purpose>,
    role: Option<Basic>,
    /// The basic curve that is being dragged, until the hull has caught up with it.
    dragged: Option<BasicCurve>,
    /// Whether `dragged` has moved since its last preview began.
    stale: bool,
    measured: Option<String>,
    /// Reads the open hull's own parameters.
    measuring: Option<Job<Measured>>,
    /// The draft and the Lpp at which they were last read.
    basis: Option<(f64, Option<f64>)>,
}

impl FormEditor {
    pub fn is_busy(&self) -> bool {
        self.solving.is_some() || self.generating.is_some() || self.measuring.is_some()
    }

    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        self.refresh(ui, host);
        let ship = host.project().and_then(Project::ship);
        if let Some(ship) = ship {
            self.basic_curves(ui, host, ship);
        }
        theme::section(ui, "Form parameters");
        ui.weak("In metres. LCB counts forward from midships, other places from the aft perpendicular.");
        let asked = ui.horizontal(|ui| {
            let updates = ship.is_some() && theme::button(ui, "Update hull");
            let starts = theme::button(ui, "New ship");
            if self.is_busy() {
                ui.spinner();
            }
            [(updates, Purpose::Edit), (starts, Purpose::Start)].into_iter().find(|(asked, _)| *asked)
        });
        crate::probe::note(
            ui.ctx(),
            "form lpp",
            self.fields.draft_and_lpp().ok().and_then(|basis| basis.1).unwrap_or(0.0),
        );
        let enters = self.fields.show(ui) && ship.is_some();
        if let Some(purpose) = asked.inner.map(|(_, purpose)| purpose).or(enters.then_some(Purpose::Edit)) {
            match self.fields.ship() {
                Ok(mut typed) => {
                    typed.curves =
                        ship.filter(|_| purpose == Purpose::Edit).map(|ship| ship.curves.clone()).unwrap_or_default();
                    self.generate(ui, typed, purpose);
                }
                Err(problem) => host.error(problem),
            }
        }
        if host.project().is_some_and(|project| project.ship().is_some() && project.labels().len() > 0) {
            theme::warnings(
                ui,
                [&"Updating the hull drops the edits to its curves; Undo brings them back.".to_owned()],
            );
        }
        if host.model().is_some() {
            self.parent(ui, host);
        }
    }

    /// Catches up with the project, and takes in finished work.
    fn refresh(&mut self, ui: &Ui, host: &mut Host<'_>) {
        if self.revision.replace(host.revision()) != Some(host.revision()) {
            let ship = host.project().and_then(Project::ship).cloned();
            self.measuring = None;
            match (&ship, host.model()) {
                (Some(ship), _) => self.fields = Fields::new(ship),
                (None, Some(_)) => self.measure(ui, host),
                // With no hull open, a sample gives a new ship sound values to start from.
                (None, None) => {
                    self.fields = samples::ALL
                        .iter()
                        .find_map(|sample| sample.ship())
                        .map(|ship| Fields::new(&ship))
                        .unwrap_or_default()
                }
            }
            self.generating = None;
            self.solving = ship
                .map(|ship| Job::start(ui.ctx(), "solving", move |_| ship.form().map_err(|error| error.to_string())));
        }
        match Job::finish(&mut self.measuring) {
            Some(Ok(found)) => self.show(&found),
            Some(Err(problem)) => self.measured = Some(format!("Its parameters could not be read: {problem}.")),
            None => (),
        }
        if let Some(form) = Job::finish(&mut self.solving) {
            (self.form, self.dragged) = (form.map_err(|problem| host.error(problem)).ok(), None);
        }
        match (Job::finish(&mut self.generating), self.purpose, host.project()) {
            (Some(Ok(project)), Some(Purpose::Start), _) => host.start("ship", project),
            (Some(Ok(mut project)), Some(purpose), Some(open)) => {
                project.settings = open.settings.clone();
                if purpose == Purpose::Edit { host.edit("form parameters", project) } else { host.preview(project) }
            }
            (Some(Err(problem)), Some(Purpose::Edit | Purpose::Start), open) => {
                // A drag may have left its preview on the screen.
                open.filter(|_| self.dragged.take().is_some()).into_iter().for_each(|open| host.preview(open.clone()));
                host.error(problem);
            }
            _ => (),
        }
    }

    fn generate(&mut self, ui: &Ui, ship: Ship, purpose: Purpose) {
        let work = move |_: &_| Project::from_ship(ship).map_err(|error| error.to_string());
        (self.generating, self.purpose) = (Some(Job::start(ui.ctx(), "generating", work)), Some(purpose));
    }

    fn basic_curves(&mut self, ui: &mut Ui, host: &Host<'_>, ship: &Ship) {
        theme::section(ui, "Basic curves");
        let role = self.role.get_or_insert(Basic::ForeArea);
        let resets = ui.horizontal(|ui| {
            let list = egui::ComboBox::from_id_salt("basic curve")
                .width(150.0)
                .height(300.0)
                .selected_text(basic_curves::title(*role));
            let list = list.show_ui(ui, |ui| {
                Basic::ALL.iter().for_each(|&choice| {
                    drop(mark(choice.name(), ui.selectable_value(role, choice, basic_curves::title(choice))))
                });
            });
            mark("Basic curve", list.response);
            ship.curves.contains_key(role) && theme::button(ui, "Reset curve")
        });
        let (role, mut changed) = (*role, ship.clone());
        let Some(form) = &self.form else { return };
        let shown = self.dragged.as_ref().unwrap_or(form.curve(role));
        // The plot's curve is out of date until the last change has been solved.
        let settled = self.solving.is_none() && (self.generating.is_none() || self.purpose == Some(Purpose::Preview));
        let drag = ui.add_enabled_ui(settled, |ui| basic_curves::plot(ui, role, form.curve(role), shown)).inner;
        basic_curves::parameters(ui, shown.curve());
        let [from, to] = form.parallel_midbody();
        let hull = format!(
            "Cb {:.4} on Lpp, LCB {:+.3} m, {:.0} m³, midbody {from:.1} to {to:.1} m",
            form.cb(),
            form.lcb(),
            form.volume()
        );
        crate::probe::note(ui.ctx(), "form", &hull);
        ui.label(hull);
        form.notes().iter().for_each(|note| drop(ui.weak(theme::sentence(note))));

        if resets.inner {
            changed.curves.remove(&role);
            self.generate(ui, changed, Purpose::Edit);
        } else if let Some(drag) = drag.filter(|_| host.project().is_some()) {
            changed.curves.insert(role, drag.curve.clone());
            (self.dragged, self.stale) = (Some(drag.curve), self.stale || drag.moved);
            if drag.released || (self.stale && self.generating.is_none()) {
                self.stale = false;
                self.generate(ui, changed, if drag.released { Purpose::Edit } else { Purpose::Preview });
            }
        }
    }

    fn parent(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        theme::section(ui, "The open hull as a parent");
        self.measured.iter().for_each(|text| drop(ui.label(text)));
        ui.weak("To read it at another draft or Lpp, type those above. To vary it, type Cb or LCB: its stations slide and keep their shape.");
        let (reads, varies) =
            ui.horizontal(|ui| (theme::button(ui, "Read parameters"), theme::button(ui, "Vary to Cb and LCB"))).inner;
        match self.fields.draft_and_lpp() {
            Ok(basis) if reads => {
                self.basis = Some(basis);
                self.measure(ui, host);
            }
            Ok(basis) if varies => self.vary(host, basis).unwrap_or_else(|problem| host.error(problem)),
            Err(problem) if reads || varies => host.error(problem),
            _ => (),
        }
    }

    fn measure(&mut self, ui: &Ui, host: &Host<'_>) {
        let (project, model, basis) = (host.project().cloned(), host.model().cloned(), self.basis);
        self.measuring = Some(Job::start(ui.ctx(), "measuring", move |_| {
            let net = lines_of(project.as_ref(), model.as_deref())?;
            let (draft, lpp) = basis.unwrap_or_else(|| (Particulars::likely_draft(&net), None));
            Measured::new(&net, draft, lpp).map_err(|error| error.to_string())
        }));
    }

    fn show(&mut self, found: &Measured) {
        let ([from, to], volume, origin) = (found.parallel_midbody, found.volume, found.aft_perpendicular);
        let guessed = if self.basis.is_none() { " The lines state no draft, so this one is a guess." } else { "" };
        let text = format!(
            "The fields above hold its parameters at a draft of {} m, with Cb on an Lpp of {} m.{guessed} \
             Volume {volume:.1} m³, Cwp {:.4}, midbody {from:.1} to {to:.1} m, aft perpendicular at x = {origin:.3}.",
            found.ship.draft, found.ship.lpp, found.cwp
        );
        (self.fields, self.measured) = (Fields::new(&found.ship), Some(text));
    }

    fn vary(&mut self, host: &mut Host<'_>, (draft, lpp): (f64, Option<f64>)) -> Outcome<()> {
        let (net, [cb, lcb]) =
            (lines_of(host.project(), host.model().map(|model| &**model))?, self.fields.cb_and_lcb()?);
        let found = Measured::new(&net, draft, lpp).map_err(|error| error.to_string())?;
        self.basis = Some((draft, lpp));
        let varied = found.vary(&net, cb, lcb).map_err(|error| error.to_string())?;
        match host.project() {
            // A variant of a generated ship no longer has that ship's parameters.
            Some(open) if open.ship().is_some() => {
                let mut project = Project::new(varied);
                project.settings = open.settings.clone();
                host.edit("variation", project);
            }
            Some(_) => host.revise("Vary Cb and LCB", Ok(varied)),
            None => host.start("variant", Project::new(varied)),
        }
        Ok(())
    }
}

/// The project's lines, or else lines cut from the model.
fn lines_of(project: Option<&Project>, model: Option<&Model>) -> Outcome<Net> {
    match project {
        Some(project) => Ok(project.net().clone()),
        None => Ok(loftsman_hydro::cut_net(model.map_or(&[], Model::faces)).map_err(|error| error.to_string())?.0),
    }
}
