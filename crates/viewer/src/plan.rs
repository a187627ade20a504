//! One view of a lines plan, painted flat: the grid, the cuts and their labels.

use crate::annotate::INK;
use crate::scale::{FAMILY_COLOURS, figure};
use crate::scene::{COMPARED, Cut, Scene, Sections, Showing};
use crate::screen::Screen;
use crate::{Mode, Overlay};
use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, pos2, vec2};
use glam::DVec3;

const PAPER: Color32 = Color32::from_rgb(251, 251, 249);
const GRID: Color32 = Color32::from_rgb(214, 218, 224);
const FAINT_INK: Color32 = Color32::from_rgb(96, 104, 118);
const GIVEN_POINT: Color32 = Color32::from_rgb(110, 60, 170);
const TITLES: [&str; 3] = ["Body plan: afterbody left, forebody right", "Profile", "Half-breadth plan"];

/// Paints the view along the camera's axis, which must be one of [`Showing::is_lines_plan`].
pub(crate) fn paint(painter: &Painter, rect: Rect, scene: &Scene, showing: &Showing<'_>) {
    let Some(axis) = showing.camera.plan_axis() else { return };
    let (screen, sections) = (Screen::new(*showing.camera, rect, scene, Mode::Lines), scene.sections());
    let mut plan = Plan { painter, screen, axis, labels: Vec::new() };
    painter.rect_filled(rect, 0.0, PAPER);
    plan.label(rect.left_top() + vec2(8.0, 5.0), Align2::LEFT_TOP, TITLES[axis], INK);
    plan.grid(sections);
    let [r, g, b] = FAMILY_COLOURS[axis];
    let colour = if showing.comparison.is_some() { INK } else { Color32::from_rgb(r, g, b) };
    if let Some(comparison) = showing.comparison {
        plan.lines(&comparison.sections, [Stroke::new(1.4, COMPARED); 2]);
    }
    plan.lines(sections, [Stroke::new(1.1, colour), Stroke::new(1.5, INK)]);
    sections.cuts[axis].iter().for_each(|cut| plan.name(cut, colour));
    if let Some(net) = scene.model.net().filter(|_| showing.overlays.contains(&Overlay::Net)) {
        use loftsman_lines::Kind::{Buttock, Station, Waterline};
        let curves = net.curves.iter().filter(|curve| curve.kind == [Station, Buttock, Waterline][axis]);
        for place in
            curves.flat_map(|curve| curve.positions()).filter_map(|point| screen.project(crate::camera::to_glam(point)))
        {
            painter.circle_filled(place, 1.6, GIVEN_POINT);
        }
    }
}

struct Plan<'a> {
    painter: &'a Painter,
    screen: Screen,
    /// The axis that the view looks along.
    axis: usize,
    /// The room that labels have taken.
    labels: Vec<Rect>,
}

impl Plan<'_> {
    /// The planes of the other two families, which are straight lines in this view. Their labels
    /// stay at the edge of the picture when the hull's own edge is outside it.
    fn grid(&mut self, sections: &Sections) {
        let [mut low, high] = sections.bounds;
        low.y = if self.axis == 0 { -high.y } else { 0.0 };
        let (Some(a), Some(b)) = (self.screen.project_as_it_is(low), self.screen.project_as_it_is(high)) else {
            return;
        };
        let (frame, room, axis) = (Rect::from_two_pos(a, b), self.screen.rect, self.axis);
        for family in (0..3).filter(|&family| family != axis) {
            let is_upright = self.screen.camera.axes().x_axis[family].abs() > 0.5;
            let places = sections.cuts[family].iter().map(|cut| cut.at);
            let is_mirrored = (self.axis, family) == (0, 1);
            let other_side = places.clone().filter(|_| is_mirrored).map(|at| -at);
            // The centreline and the baseline come first, so that they always get their labels.
            let datum = (family > 0 && low[family] <= 1e-3 * (high - low)[family]).then_some(0.0);
            for at in datum.into_iter().chain(places).chain(other_side) {
                let mut point = low;
                point[family] = at;
                let Some(place) = self.screen.project_as_it_is(point) else { continue };
                let is_datum = family > 0 && at == 0.0;
                let stroke = Stroke::new(1.0, if is_datum { FAINT_INK } else { GRID });
                let text = if is_datum {
                    ["CL", "Base"][family - 1].into()
                } else {
                    level(at.abs().copysign(if family == 1 { 1.0 } else { at }))
                };
                if is_upright {
                    self.painter.vline(place.x, frame.y_range(), stroke);
                    self.label(
                        pos2(place.x, (frame.bottom() + 3.0).min(room.bottom() - 16.0)),
                        Align2::CENTER_TOP,
                        &text,
                        FAINT_INK,
                    );
                } else {
                    self.painter.hline(frame.x_range(), place.y, stroke);
                    self.label(
                        pos2((frame.left() - 5.0).max(room.left() + 30.0), place.y),
                        Align2::RIGHT_CENTER,
                        &text,
                        FAINT_INK,
                    );
                }
            }
        }
    }

    /// Draws this view's family with the first stroke, and the hull's edges and knuckles with the second.
    fn lines(&self, sections: &Sections, [thin, thick]: [Stroke; 2]) {
        let cuts = sections.cuts[self.axis].iter().flat_map(|cut| &cut.curves).map(|curve| (curve, thin));
        for (curve, stroke) in cuts.chain(sections.outline.iter().map(|curve| (curve, thick))) {
            for run in self.screen.runs(curve.iter().copied()) {
                self.painter.line(run, stroke);
            }
        }
    }

    /// Writes a cut's place on it, at the first of a few spots that has room.
    fn name(&mut self, cut: &Cut, colour: Color32) {
        let Some(curve) = cut.curves.first() else { return };
        let runs = self.screen.runs(curve.iter().copied()).concat();
        let visible: Vec<Pos2> = runs.into_iter().filter(|&place| self.screen.rect.contains(place)).collect();
        let Some(last) = visible.len().checked_sub(1) else { return };
        let ends = |end: usize| self.screen.project(curve[end]).map(|place| (curve[end], place));
        let top = [ends(0), ends(curve.len() - 1)]
            .into_iter()
            .flatten()
            .max_by(|a: &(DVec3, Pos2), b| a.0.z.total_cmp(&b.0.z));
        let above = top.filter(|_| self.axis == 0).map(|(_, place)| place - vec2(0.0, 9.0));
        let along = [0.7, 0.3, 0.6, 0.4, 0.8, 0.2].map(|fraction| visible[(fraction * last as f64) as usize]);
        let text = level(cut.at);
        above.into_iter().chain(along).any(|place| self.label(place, Align2::CENTER_CENTER, &text, colour));
    }

    /// Returns whether there was room for it.
    fn label(&mut self, at: Pos2, anchor: Align2, text: &str, colour: Color32) -> bool {
        let galley = self.painter.layout_no_wrap(text.into(), FontId::proportional(11.5), colour);
        let place = anchor.anchor_size(at, galley.size());
        let padded = place.expand2(vec2(3.0, -1.0));
        let is_free =
            self.screen.rect.contains_rect(place) && !self.labels.iter().any(|taken| taken.intersects(padded));
        if is_free {
            self.painter.rect_filled(place.shrink2(vec2(0.0, 2.0)), 2.0, PAPER.gamma_multiply(0.85));
            self.painter.galley(place.min, galley, colour);
            self.labels.push(padded);
        }
        is_free
    }
}

/// A plane's place in metres, with the digits that it has.
fn level(at: f64) -> String {
    if at.abs() < 10.0 { figure(at) } else { ((at * 1e3).round() / 1e3).to_string() }
}
