//! The Edit tab: local changes to curves, form parameters, and compartment boundaries.

mod basic_curves;
mod boundaries;
mod curve;
mod curve_panel;
mod fields;
mod form;
mod number;

use crate::hooks::{Canvas, Host};
use crate::probe;
use eframe::egui::Ui;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Curves,
    Form,
    Boundaries,
}

#[derive(Default)]
pub(crate) struct Editor {
    page: Page,
    curve: curve::CurveEditor,
    form: form::FormEditor,
    boundaries: boundaries::BoundaryEditor,
}

impl Editor {
    /// Forgets the last document.
    pub fn reset(&mut self) {
        *self = Self { page: self.page, ..Self::default() };
    }

    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        if host.model().is_none() {
            self.page = Page::Form;
        }
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            for (page, title) in [(Page::Curves, "Curves"), (Page::Form, "Form"), (Page::Boundaries, "Boundaries")] {
                probe::mark(title, ui.selectable_value(&mut self.page, page, title));
            }
        });
        ui.separator();
        probe::note(ui.ctx(), "edits", host.project().map_or(0, |project| project.edits().len()));
        match (self.page, host.project()) {
            (Page::Form, _) => self.form.panel(ui, host),
            (Page::Curves, Some(project)) => self.curve.panel(ui, host, project),
            (Page::Boundaries, Some(project)) => self.boundaries.panel(ui, host, project),
            (_, None) => drop(
                ui.label("These are finished surfaces. To edit their lines, surface them afresh in the Surface tab."),
            ),
        }
        probe::note(ui.ctx(), "editor busy", self.form.is_busy());
    }

    pub fn viewport(&mut self, host: &mut Host<'_>, canvas: &mut Canvas<'_>) {
        match (self.page, host.project()) {
            (Page::Curves, Some(project)) => self.curve.viewport(host, canvas, project),
            (Page::Boundaries, Some(project)) => self.boundaries.viewport(host, canvas, project),
            _ => (),
        }
    }
}
