//! The Points page: the given points of one curve, knuckles, and adding and deleting curves.

use super::curve::{CurveEditor, PRESENT, polyline, teeth};
use super::number::number;
use crate::hooks::{Canvas, Constraint, Host};
use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, Color32, Ui};
use loftsman_design::{Project, revise};
use loftsman_hydro::{Plane, Section, Slicer};
use loftsman_lines::{Kind, NetCurve, NetPoint, Spline};
use loftsman_nurbs::Vec3;

const KNUCKLE: Color32 = Color32::from_rgb(230, 40, 40);
/// The curves that can be cut from the hull, with the coordinate that places each.
const CUTS: [(Kind, &str); 3] =
    [(Kind::Station, "Station at x"), (Kind::Waterline, "Waterline at z"), (Kind::Buttock, "Buttock at y")];

#[derive(Default)]
pub(super) struct PointEditor {
    /// The indices of the selected point's curve and of the point.
    selected: Option<(usize, usize)>,
    /// Where the selected point is while it is being dragged.
    dragged: Option<Vec3>,
    /// The index in [`CUTS`] of the curve to add, and its place as typed.
    cut: (usize, String),
}

impl PointEditor {
    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project, curves: &mut CurveEditor) {
        curves.refresh(host, project);
        curves.chooser(ui, host, project);
        match curves.picked().and_then(|index| Some((index, project.net().curves.get(index)?))) {
            None => drop(ui.weak("Click a curve on the hull, or choose one from the list.")),
            Some((index, curve)) => {
                self.point(ui, host, project, index, curve);
                if whole_curve(ui, host, project, index, curve) {
                    curves.work = None;
                }
            }
        }
        self.add_curve(ui, host, project);
    }

    fn point(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project, index: usize, curve: &NetCurve) {
        theme::section(ui, "Given point");
        ui.weak("Click or drag a point in the picture. The curves that cross there follow.");
        let last = curve.points.len() - 1;
        let mut point = self.selected.filter(|own| own.0 == index).map_or(last / 2, |own| own.1.min(last));
        ui.horizontal(|ui| {
            ui.label("Point");
            mark(
                "Point",
                ui.add(egui::DragValue::new(&mut point).range(0..=last).speed(0.1).update_while_editing(false)),
            );
            ui.weak(format!("of 0 to {last}"));
            let mut is_knuckle = curve.points[point].knuckle;
            if theme::checkbox(ui, &mut is_knuckle, "Knuckle at this point").changed() {
                let label = format!(
                    "{} a knuckle at point {point} of {}",
                    if is_knuckle { "Mark" } else { "Unmark" },
                    curve.name
                );
                host.revise(&label, revise::mark_knuckle(project.net(), index, point, is_knuckle));
            }
        });
        self.selected = Some((index, point));
        let (mut position, locked) = (self.dragged.unwrap_or(curve.points[point].position), revise::plane_axis(curve));
        let speed = 1e-4 * loftsman_nurbs::polyline::length(curve.positions());
        ui.horizontal(|ui| {
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                ui.label(name);
                let field = |ui: &mut Ui| number(ui, &format!("given {name}"), position[axis], speed);
                let change = ui.add_enabled_ui(locked != Some(axis), field).inner;
                position[axis] = change.value.unwrap_or(position[axis]);
                self.drag(host, project, change.value.map(|_| position), change.finished);
            }
        });
    }

    /// Takes the selected point to `position`, and makes that an edit once the drag has `finished`.
    fn drag(&mut self, host: &mut Host<'_>, project: &Project, position: Option<Vec3>, finished: bool) {
        self.dragged = position.or(self.dragged);
        if let Some((to, (index, point))) = self.dragged.take_if(|_| finished).zip(self.selected) {
            let label = format!("Move point {point} of {}", project.net().curves[index].name);
            host.revise(&label, revise::move_point(project.net(), index, point, to));
        }
    }

    fn add_curve(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        theme::section(ui, "Add a curve by cutting the hull");
        ui.horizontal(|ui| {
            for (index, (_, title)) in CUTS.into_iter().enumerate() {
                mark(title, ui.selectable_value(&mut self.cut.0, index, title));
            }
        });
        let adds = ui.horizontal(|ui| {
            mark("Cut at", ui.add(egui::TextEdit::singleline(&mut self.cut.1).hint_text("metres").desired_width(90.0)));
            theme::button(ui, "Add the curve")
        });
        let Some(model) = host.model().filter(|_| adds.inner) else { return };
        let (kind, title) = CUTS[self.cut.0];
        let level = match loftsman_workflow::parse_length(self.cut.1.trim()) {
            Ok(level) => level,
            Err(problem) => return host.error(format!("{title}: {problem}")),
        };
        let plane = [Plane::station, Plane::waterline, Plane::buttock][self.cut.0](level);
        let points =
            |half: Section| half.points.iter().map(|point| NetPoint::new(point.position, point.corner)).collect();
        let pieces: Vec<_> =
            Slicer::new(model.faces()).section(plane).iter().flat_map(Section::half).map(points).collect();
        host.revise(
            &format!("Add a {} at {level} m", kind.name()),
            revise::add_cut(project.net(), kind, level, &pieces),
        );
    }

    pub fn viewport(&mut self, host: &mut Host<'_>, canvas: &mut Canvas<'_>, project: &Project, picked: Option<usize>) {
        let Some((index, curve)) = picked.and_then(|index| Some((index, project.net().curves.get(index)?))) else {
            return;
        };
        let (mut shown, normal) = (curve.clone(), Vec3::ith(revise::plane_axis(curve).unwrap_or(0), 1.0));
        if let Some((point, to)) = self.selected.and_then(|own| shown.points.get_mut(own.1)).zip(self.dragged) {
            point.position = to;
        }
        if let Some(spline) = Spline::through(&shown) {
            canvas.comb(&teeth(spline.curve()), PRESENT);
            canvas.line(&polyline(&spline), PRESENT, 2.2);
        }
        for (point, given) in shown.points.iter().enumerate() {
            let own = Some((index, point));
            let handle =
                canvas.handle(("given point", point), given.position, Constraint::Plane(normal), self.selected == own);
            if given.knuckle {
                canvas.ring(given.position, KNUCKLE);
            }
            if handle.clicked || handle.moved.is_some() {
                self.selected = own;
            }
            self.drag(host, project, handle.moved, handle.released);
        }
    }
}

/// The actions on a whole curve. Returns whether it was deleted.
fn whole_curve(ui: &mut Ui, host: &mut Host<'_>, project: &Project, index: usize, curve: &NetCurve) -> bool {
    theme::section(ui, "Whole curve");
    let row = |ui: &mut Ui| {
        let mut is_knuckle = curve.kind == Kind::Knuckle;
        let hint = "Gives the hull a corner all along this curve, as at a chine";
        if theme::checkbox(ui, &mut is_knuckle, "Knuckle line").on_hover_text(hint).changed() {
            let label = format!("{} {} as a knuckle line", if is_knuckle { "Mark" } else { "Unmark" }, curve.name);
            host.revise(&label, revise::mark_knuckle_line(project.net(), index, is_knuckle));
        }
        let deletes = theme::button(ui, "Delete the curve");
        if deletes {
            host.revise(&format!("Delete {}", curve.name), revise::delete_curve(project.net(), index));
        }
        deletes
    };
    ui.add_enabled_ui(!curve.kind.is_rim(), |ui| ui.horizontal(row).inner).inner
}
