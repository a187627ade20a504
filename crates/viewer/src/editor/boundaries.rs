//! The Boundaries page: where the compartments meet.

use super::curve::NURBS;
use super::number::number;
use crate::hooks::{Canvas, Constraint, Host};
use crate::theme;
use eframe::egui::{self, Ui};
use loftsman_design::Project;
use loftsman_nurbs::Vec3;

#[derive(Default)]
pub(super) struct BoundaryEditor {
    /// The boundary that is being dragged, and where it is.
    dragged: Option<(String, f64)>,
}

impl BoundaryEditor {
    /// Each boundary's name, its x, and whether the user has moved it.
    fn boundaries(&self, host: &Host<'_>, project: &Project) -> Vec<(String, f64, bool)> {
        let built = host.hull().into_iter().flat_map(|hull| &hull.boundaries).map(|b| (b.name.clone(), b.x, false));
        let mut all: Vec<_> = built.collect();
        // One that the hull no longer has is listed too, so that it can be reset.
        for (name, x) in project.settings.boundaries.iter().chain(&self.dragged) {
            match all.iter_mut().find(|known| known.0 == *name) {
                Some(known) => (known.1, known.2) = (*x, true),
                None => all.push((name.clone(), *x, true)),
            }
        }
        all
    }

    fn change(&mut self, host: &mut Host<'_>, project: &Project, name: &str, x: Option<f64>, finished: bool) {
        self.dragged = x.map(|x| (name.into(), x)).or(self.dragged.take());
        if let Some((name, x)) = self.dragged.take_if(|_| finished) {
            let mut project = project.clone();
            project.settings.move_boundary(&name, Some(x));
            host.edit("boundary", project);
        }
    }

    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        let boundaries = self.boundaries(host, project);
        if boundaries.is_empty() {
            ui.label("This hull is not divided into compartments.");
            return;
        }
        ui.weak("Drag a boundary along the keel, or type its x in metres.");
        let speed = project.net().bounds().map_or(0.1, |[low, high]| 5e-4 * (high.x - low.x));
        egui::Grid::new("boundaries").striped(true).num_columns(3).show(ui, |ui| {
            for (name, x, is_moved) in boundaries {
                ui.label(&name);
                let change = number(ui, &format!("boundary {name}"), x, speed);
                self.change(host, project, &name, change.value, change.finished);
                if is_moved && theme::button(ui, "Reset") {
                    let mut project = project.clone();
                    project.settings.move_boundary(&name, None);
                    host.edit("boundary", project);
                }
                ui.end_row();
            }
        });
    }

    pub fn viewport(&mut self, host: &mut Host<'_>, canvas: &mut Canvas<'_>, project: &Project) {
        let Some([low, high]) = project.net().bounds() else { return };
        for (name, x, is_moved) in self.boundaries(host, project) {
            let frame = [(0.0, low.z), (high.y, low.z), (high.y, high.z), (0.0, high.z), (0.0, low.z)]
                .map(|(y, z)| Vec3::new(x, y, z));
            canvas.line(&frame, NURBS, 1.5);
            canvas.label(frame[3], &name);
            let handle = canvas.handle(("boundary", &name), frame[0], Constraint::Line(Vec3::x()), is_moved);
            let x = handle.moved.map(|to| (to.x.clamp(low.x, high.x) * 1e3).round() / 1e3);
            self.change(host, project, &name, x, handle.released);
        }
    }
}
