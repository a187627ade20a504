//! The Curves page: picking a curve, and typing its control points, weights and end angles.

use super::curve::{Comb, CurveEditor, Family, NURBS, PARENT, PRESENT};
use super::number::number;
use crate::View;
use crate::hooks::Host;
use crate::probe::{self, mark};
use crate::theme;
use eframe::egui::{self, Ui};
use loftsman_design::fit::TangentMethod;
use loftsman_design::{Edit, Project};
use loftsman_lines::Kind;
use loftsman_workflow::format_length;

/// Dragging a coordinate's field moves it by this fraction of the curve's size for each point of the screen.
const DRAG_SPEED: f64 = 3e-4;

impl CurveEditor {
    pub fn panel(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        self.refresh(host, project);
        self.chooser(ui, host, project);
        if self.work.is_none() {
            ui.weak("Click a curve on the hull, or choose one from the list.");
            return;
        }
        ui.horizontal(|ui| {
            ui.colored_label(PARENT, "— parent");
            ui.colored_label(PRESENT, "— present");
            ui.colored_label(NURBS, "— NURBS fit");
        });
        ui.horizontal(|ui| {
            ui.label("Comb of");
            for (comb, title) in [(Comb::Points, "present"), (Comb::Nurbs, "fit"), (Comb::Hidden, "neither")] {
                ui.radio_value(&mut self.comb, comb, title);
            }
        });
        self.fit(ui, host, project);
        self.control_points(ui, host, project);
        theme::warnings(ui, &self.problem);
        let was_plane =
            |name: &&String| project.parent().curves.iter().any(|old| old.name == **name && old.kind != Kind::Diagonal);
        let bent = project.net().of_kind(Kind::Diagonal).map(|curve| &curve.name).filter(was_plane);
        theme::warnings(
            ui,
            &bent.map(|name| format!("{name} had to leave its plane to follow an edit")).collect::<Vec<_>>(),
        );
        self.end_angles(ui, host, project);
    }

    pub fn chooser(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        let curves = &project.net().curves;
        let mut picked = None;
        ui.horizontal(|ui| {
            let families = [Family::Stations, Family::Waterlines, Family::Buttocks, Family::Others];
            for (family, title) in families.into_iter().zip(["Stations", "Waterlines", "Buttocks", "Others"]) {
                if mark(title, ui.selectable_value(&mut self.family, family, title)).changed() {
                    self.work = None;
                }
            }
        });
        let present = self.picked();
        let curve = present.and_then(|index| curves.get(index));
        probe::note(ui.ctx(), "picked", curve.map_or("", |curve| &curve.name));
        ui.horizontal(|ui| {
            let list = egui::ComboBox::from_id_salt("curve").width(130.0).height(420.0);
            let list = list.selected_text(curve.map_or("Choose…", |curve| &curve.name)).show_ui(ui, |ui| {
                for (index, curve) in curves.iter().enumerate().filter(|(_, curve)| Family::of(curve) == self.family) {
                    let item = ui.selectable_label(present == Some(index), &curve.name);
                    picked = picked.or(mark(format_args!("curve {}", curve.name), item).clicked().then_some(index));
                }
            });
            mark("Curve list", list.response);
            let search = egui::TextEdit::singleline(&mut self.search).hint_text("or type a name").desired_width(116.0);
            if mark("Curve filter", ui.add(search)).lost_focus() && !self.search.trim().is_empty() {
                picked = Edit::find(project.net(), std::mem::take(&mut self.search).trim())
                    .map_err(|error| host.error(error))
                    .ok();
            }
            if let Some(curve) = curve.filter(|_| theme::button(ui, "Look square on")) {
                host.look(match curve.kind {
                    Kind::Station | Kind::Transom => View::Body,
                    Kind::Waterline | Kind::Deck => View::Plan,
                    _ => View::Profile,
                });
            }
        });
        picked.into_iter().for_each(|index| self.pick(host, project, index));
    }

    fn fit(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        let Some(work) = &mut self.work else { return };
        theme::section(ui, "Fit");
        let (count, mut wanted) = (work.edit.parent().points().len(), None);
        let counts = Edit::counts(&work.base(project).curves[work.edit.index()]).unwrap_or(count..=count);
        ui.horizontal(|ui| {
            for (title, name, next) in [("−", "Fewer", count - 1), ("+", "More", count + 1)] {
                let button =
                    ui.add_enabled(counts.contains(&next), egui::Button::new(title).min_size([26.0, 22.0].into()));
                wanted = wanted.or(mark(name, button).clicked().then_some(next));
            }
            ui.label(format!("{count} control points, within {}", format_length(work.distance)));
        });
        let fair = theme::checkbox(ui, &mut work.edit.fair, "Fair onto the fit")
            .on_hover_text("Moves the curve's points onto the fit, which irons out bumps. Otherwise they move only as far as you move the fit.");
        theme::warnings(ui, &work.caution);
        if fair.changed() {
            self.fair(host, project);
        }
        wanted.into_iter().for_each(|count| self.refit(host, project, count));
    }

    fn control_points(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        let Some(edit) = self.work.as_mut().map(|work| &mut work.edit) else { return };
        let points = edit.changed().points().to_vec();
        let speed = DRAG_SPEED * (points[0] - points[points.len() / 2]).norm();
        let axes: Vec<usize> = (0..3).filter(|&axis| !edit.locked(1)[axis]).collect();
        let (mut changed, mut finished) = (false, None);
        egui::Grid::new("control points").striped(true).spacing([8.0, 2.0]).show(ui, |ui| {
            ui.label("");
            axes.iter().for_each(|&axis| drop(ui.weak(["x (m)", "y (m)", "z (m)"][axis])));
            ui.weak("weight");
            ui.end_row();
            for (i, mut point) in points.into_iter().enumerate() {
                mark(format_args!("point {i}"), ui.selectable_value(&mut self.selected, Some(i), i.to_string()));
                let mut outcomes = Vec::new();
                for &axis in &axes {
                    let name = format!("point {i} {}", ["x", "y", "z"][axis]);
                    let change =
                        ui.add_enabled_ui(!edit.locked(i)[axis], |ui| number(ui, &name, point[axis], speed)).inner;
                    point[axis] = change.value.unwrap_or(point[axis]);
                    outcomes.extend(change.value.map(|_| edit.set_point(i, point)));
                    finished = finished.or(change.finished.then_some("control point"));
                }
                let change = number(ui, &format!("point {i} weight"), edit.weight(i), 0.01);
                let [least, most] = loftsman_design::edit::WEIGHTS;
                outcomes.extend(
                    change.value.map(|to| edit.set_weight(i, if change.finished { to } else { to.clamp(least, most) })),
                );
                finished = finished.or(change.finished.then_some("weight"));
                for outcome in outcomes {
                    (changed, self.selected) = (true, Some(i));
                    if let Err(error) = outcome {
                        host.error(error);
                        finished = None;
                    }
                }
                ui.end_row();
            }
        });
        match finished {
            Some(label) => self.finish(host, project, label),
            None if changed && ui.input(|input| input.pointer.any_down()) => self.preview(host, project),
            None => (),
        }
    }

    fn end_angles(&mut self, ui: &mut Ui, host: &mut Host<'_>, project: &Project) {
        let Some(work) = &mut self.work else { return };
        let Some(present) = work.edit.end_angles(work.base(project)) else { return };
        theme::section(ui, "End tangents");
        egui::Grid::new("end angles").show(ui, |ui| {
            for ((title, text), now) in ["Start angle", "End angle"].into_iter().zip(&mut self.angles).zip(present) {
                theme::field(ui, title, text, &format!("free: {now:.1}°"))
                    .on_hover_text("On a station 0° is level and 90° upright; on other curves 0° runs fore and aft");
            }
        });
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.genetic, false, "Constrained least squares");
            mark("Genetic search", ui.radio_value(&mut self.genetic, true, "Genetic search"));
        });
        let asked = theme::button(ui, "Fit end angles");
        self.fitted.iter().for_each(|text| drop(ui.weak(text)));
        if !asked {
            return;
        }
        let [start, end] = self.angles.each_ref().map(|text| {
            let text = text.trim().trim_end_matches('°');
            (!text.is_empty()).then(|| text.parse::<f64>()).transpose()
        });
        let (Ok(start), Ok(end)) = (start, end) else {
            return host.error("End angles: give degrees, such as 90, or leave one empty");
        };
        let method = if self.genetic { TangentMethod::Genetic { seed: 1 } } else { TangentMethod::Constrained };
        match work.edit.fit_end_angles(work.base(project), [start, end], method) {
            Ok(fit) => {
                let [most, mean] = [fit.max_distance, fit.rms_distance].map(format_length);
                self.fitted = Some(format!("The fit is within {most} of the points, RMS {mean}."));
                self.finish(host, project, "end angles");
            }
            Err(error) => host.error(error),
        }
    }
}
