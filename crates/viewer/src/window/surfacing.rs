//! The Surface tab: the settings of the build, and how well it met them.

use super::command::Command;
use crate::hooks::Host;
use crate::job::{Job, Outcome};
use crate::probe;
use crate::scale::figure;
use crate::scene::{Quantity, Scene};
use crate::theme;
use eframe::egui::{self, Context, Ui};
use loftsman_design::Project;
use loftsman_workflow::Summary;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct SurfacingPanel {
    tolerance: String,
    edge_tolerance: String,
    refine: bool,
    iterative: bool,
    /// The revision of the project that the fields were filled from.
    revision: Option<u64>,
    pub summary: Option<Summary>,
    measuring: Option<Job<Summary>>,
}

impl SurfacingPanel {
    pub fn measure(&mut self, context: &Context, scene: &Scene) {
        let model = Arc::clone(&scene.model);
        (self.summary, self.measuring) = (None, None);
        if model.mesh().is_some() {
            return;
        }
        self.measuring = Some(Job::start(context, "measuring", move |_| Ok(loftsman_workflow::summarise(&model))));
    }

    pub fn is_measuring(&self) -> bool {
        self.measuring.is_some()
    }

    pub fn update(&mut self) -> Outcome<()> {
        self.summary = Job::finish(&mut self.measuring).transpose()?.or(self.summary.take());
        Ok(())
    }

    pub fn settings(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let Some(project) = host.project() else { return };
        if self.revision.replace(host.revision()) != Some(host.revision()) {
            let text =
                |metres: Option<f64>| metres.map(|m| format!("{}mm", (m * 1e9).round() / 1e6)).unwrap_or_default();
            let settings = &project.settings;
            (self.tolerance, self.edge_tolerance) = (text(settings.tolerance), text(settings.edge_tolerance));
            (self.refine, self.iterative) = (settings.refine, settings.iterative);
        }
        theme::section(ui, "Surfacing");
        let used =
            host.hull().filter(|_| project.settings.tolerance.is_none()).map(|hull| figure(hull.tolerance * 1e3));
        let automatic = used.map_or("automatic".into(), |used| format!("automatic: {used}mm"));
        let fields = egui::Grid::new("surfacing").show(ui, |ui| {
            theme::field(ui, "Tolerance", &mut self.tolerance, &automatic)
                .on_hover_text("The wanted distance to the given points. A looser one gives a fairer hull.")
                | theme::field(ui, "Edge tolerance", &mut self.edge_tolerance, "0.1mm")
                    .on_hover_text("How closely a seam's points must describe it")
        });
        theme::checkbox(ui, &mut self.refine, "Joint refinement")
            .on_hover_text("Closes the seams and aligns their tangents");
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.iterative, false, "Patches");
            ui.radio_value(&mut self.iterative, true, "One surface, by iteration");
        });
        let enters = fields.inner.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if theme::button(ui, "Rebuild") || enters {
            match self.applied_to(project) {
                Ok(project) => host.edit("settings", project),
                Err(problem) => host.error(problem),
            }
        }
    }

    fn applied_to(&self, project: &Project) -> Outcome<Project> {
        let positive = |title: &str, text: &str| match theme::length(title, text)? {
            Some(metres) if metres <= 0.0 => Err(format!("{title}: give a length above zero, such as 2mm")),
            length => Ok(length),
        };
        let mut project = project.clone();
        project.settings.tolerance = positive("Tolerance", &self.tolerance)?;
        project.settings.edge_tolerance = positive("Edge tolerance", &self.edge_tolerance)?;
        (project.settings.refine, project.settings.iterative) = (self.refine, self.iterative);
        Ok(project)
    }

    pub fn result(&self, ui: &mut Ui, project: Option<&Project>) -> Option<Command> {
        theme::section(ui, "Result");
        let Some(summary) = &self.summary else {
            ui.weak(if self.is_measuring() { "Measuring…" } else { "There are no surfaces to measure." });
            return None;
        };
        probe::note(ui.ctx(), "control points", summary.control_points);
        match summary.within_tolerance {
            true => ui.colored_label(theme::GOOD, "Every tolerance is met."),
            false => ui.colored_label(theme::WARNING, "A tolerance is missed."),
        };
        let warned = super::warnings::list(ui, &summary.diagnostics, project.map(Project::net));
        let mut rows = vec![
            ("Patches", summary.patches.to_string(), None),
            ("Control points", summary.control_points.to_string(), None),
            ("Area", format!("{} m²", figure(summary.area_m2)), None),
            ("Widest gap", Quantity::Gap.text(summary.max_gap_mm / 1e3), summary.max_gap_at),
            ("Largest angle", Quantity::Angle.text(summary.max_angle_deg), summary.max_angle_at),
        ];
        if let Some(distance) = &summary.distance {
            rows.push(("Given points", format!("{}, {} beyond the tolerance", distance.points, distance.beyond), None));
            rows.push(("Distance, RMS", format!("{} mm", figure(distance.rms_mm)), None));
            rows.push(("Distance, largest", format!("{} mm", figure(distance.max_mm)), Some(distance.max_at)));
        }
        let mut goal = None;
        egui::Grid::new("result").striped(true).num_columns(2).spacing([18.0, 2.0]).show(ui, |ui| {
            for (name, value, place) in rows {
                ui.label(name);
                ui.horizontal(|ui| {
                    ui.label(value);
                    goal = goal.or(place.filter(|_| ui.link("show").clicked()));
                });
                ui.end_row();
            }
        });
        ui.collapsing("Patches", |ui| {
            let rows = summary.patch_list.iter().map(|patch| {
                let [along, across] = patch.control_points;
                (patch.name.as_str(), format!("{along} × {across}, {}", patch.method))
            });
            theme::facts(ui, "patches", rows);
        });
        goal.map(|place| Command::FlyTo(place.into())).or(warned)
    }
}
