//! The Edit tab and the offset table: smoothing, curves, given points, form parameters, compartment
//! boundaries and the list of edits.

mod basic_curves;
mod boundaries;
mod curve;
mod curve_panel;
mod edits;
mod fields;
mod form;
mod number;
mod offsets;
mod points;
mod smooth;

pub(crate) use offsets::OffsetGrid;

use crate::hooks::{Canvas, Host};
use crate::{probe, theme};
use eframe::egui::Ui;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Smooth,
    Curves,
    Points,
    Form,
    Boundaries,
    Edits,
}

const PAGES: [(Page, &str); 6] = [
    (Page::Smooth, "Smooth"),
    (Page::Curves, "Curves"),
    (Page::Points, "Points"),
    (Page::Form, "Form"),
    (Page::Boundaries, "Boundaries"),
    (Page::Edits, "Edits"),
];

#[derive(Default)]
pub(crate) struct Editor {
    page: Page,
    smooth: smooth::Smoother,
    curve: curve::CurveEditor,
    points: points::PointEditor,
    form: form::FormEditor,
    boundaries: boundaries::BoundaryEditor,
}

impl Editor {
    /// Forgets the last document.
    pub fn reset(&mut self) {
        *self = Self { page: self.page, ..Self::default() };
    }

    /// Whether the open page waits for work of its own.
    pub fn is_busy(&self) -> bool {
        match self.page {
            Page::Smooth => self.smooth.is_busy(),
            Page::Form => self.form.is_busy(),
            _ => false,
        }
    }

    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        if host.model().is_none() {
            self.page = Page::Form;
        }
        ui.add_space(6.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (page, title) in PAGES {
                probe::mark(title, ui.selectable_value(&mut self.page, page, title));
            }
        });
        ui.separator();
        match (self.page, host.project()) {
            (Page::Form, _) => self.form.panel(ui, host),
            (Page::Smooth, Some(project)) => self.smooth.panel(ui, host, project),
            (Page::Curves, Some(project)) => self.curve.panel(ui, host, project),
            (Page::Points, Some(project)) => self.points.panel(ui, host, project, &mut self.curve),
            (Page::Boundaries, Some(project)) => self.boundaries.panel(ui, host, project),
            (Page::Edits, Some(project)) => edits::panel(ui, host, project),
            (_, None) => drop(
                ui.label("These are finished surfaces. To edit their lines, surface them afresh in the Surface tab."),
            ),
        }
        if let Some(effect) = host.effect {
            theme::section(ui, "The last change");
            ui.label(effect);
        }
    }

    pub fn viewport(&mut self, host: &mut Host<'_>, canvas: &mut Canvas<'_>) {
        let Some(project) = host.project() else { return };
        match self.page {
            Page::Smooth => self.smooth.viewport(canvas),
            Page::Curves => {
                self.curve.pick_on_hull(host, canvas, project);
                self.curve.handles(host, canvas, project);
            }
            Page::Points => {
                self.curve.pick_on_hull(host, canvas, project);
                self.points.viewport(host, canvas, project, self.curve.picked());
            }
            Page::Boundaries => self.boundaries.viewport(host, canvas, project),
            Page::Form | Page::Edits => (),
        }
    }
}
