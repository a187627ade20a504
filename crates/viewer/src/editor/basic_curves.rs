//! A plot of one basic curve, whose vertices can be dragged, and its form parameters.

use super::curve::{NURBS, PARENT};
use crate::probe::mark;
use crate::theme;
use eframe::egui::{self, Color32, Pos2, Rect, Sense, Stroke, Ui, emath::RectTransform, pos2, vec2};
use loftsman_design::form::{Basic, BasicCurve, FormCurve};
use loftsman_nurbs::Vec2;

const HEIGHT: f32 = 250.0;

pub(super) fn title(role: Basic) -> String {
    theme::sentence(&role.name().replace('_', " ")).trim_end_matches('.').into()
}

/// The curve that is being dragged.
pub(super) struct Drag {
    pub curve: BasicCurve,
    pub moved: bool,
    pub released: bool,
}

/// Draws `shown` beside its `parent`, and returns the parent as the drag in progress changes it.
pub(super) fn plot(ui: &mut Ui, role: Basic, parent: &BasicCurve, shown: &BasicCurve) -> Option<Drag> {
    let (area, painter) = ui.allocate_painter(vec2(ui.available_width(), HEIGHT), Sense::hover());
    // The bow is to the right, as on a lines plan.
    let across = if parent.span()[0] > parent.span()[1] && !role.is_upright() { [1.35, -0.35] } else { [-0.35, 1.35] };
    let lowest = (parent.curve().vertices()[0].y as f32 - 0.1).min(-0.1);
    let place = RectTransform::from_to(Rect::from_min_max(pos2(across[0], 1.15), pos2(across[1], lowest)), area.rect);
    let stretch = |curve: &BasicCurve| (curve.span()[1] - curve.span()[0]) / (parent.span()[1] - parent.span()[0]);
    let screen = |curve: &BasicCurve, point: Vec2| place * pos2((point.x * stretch(curve)) as f32, point.y as f32);
    let line = |curve: &BasicCurve| {
        (0..=80).map(|i| screen(curve, curve.curve().point(f64::from(i) / 20.0))).collect::<Vec<Pos2>>()
    };

    painter.rect_filled(area.rect, 3.0, ui.visuals().extreme_bg_color);
    let faint = Stroke::new(1.0, Color32::from_gray(58));
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        painter.line_segment([place * pos2(share, 0.0), place * pos2(share, 1.0)], faint);
        painter.line_segment([place * pos2(0.0, share), place * pos2(1.0, share)], faint);
    }
    for (x, text) in [(0.0, "end"), (1.0, "shoulder")] {
        painter.text(
            place * pos2(x, 0.0) + vec2(0.0, 2.0),
            egui::Align2::CENTER_TOP,
            text,
            egui::FontId::proportional(11.0),
            Color32::GRAY,
        );
    }
    let vertices = shown.curve().vertices().map(|vertex| screen(shown, vertex));
    painter.line(line(parent), Stroke::new(1.5, PARENT));
    painter.line(vertices.into(), Stroke::new(1.0, NURBS.gamma_multiply(0.7)));
    painter.line(line(shown), Stroke::new(2.2, theme::CURVE));

    let mut drag = None;
    for (i, at) in vertices.into_iter().enumerate() {
        let handle = ui.interact(Rect::from_center_size(at, vec2(16.0, 16.0)), area.id.with(i), Sense::drag());
        let handle = mark(format_args!("vertex {i}"), handle).on_hover_cursor(egui::CursorIcon::Grab);
        painter.circle_filled(
            at,
            if handle.hovered() { 6.0 } else { 4.5 },
            if handle.dragged() { NURBS } else { Color32::WHITE },
        );
        let travelled = ui.input(|input| input.pointer.total_drag_delta()).filter(|_| handle.dragged());
        if let Some(travelled) = travelled.filter(|travelled| travelled.length() > 0.0) {
            let to = place.inverse() * area.rect.clamp(screen(parent, parent.curve().vertices()[i]) + travelled);
            let curve = parent.dragged(i, Vec2::new(to.x.into(), to.y.into()));
            drag = Some(Drag { curve, moved: handle.drag_delta() != egui::Vec2::ZERO, released: false });
        } else if handle.drag_stopped() && shown != parent {
            drag = Some(Drag { curve: shown.clone(), moved: false, released: true });
        }
    }
    drag
}

/// The parameters that the vertices give, and any condition that they break.
pub(super) fn parameters(ui: &mut Ui, curve: &FormCurve) {
    let found = curve.parameters();
    let rows = [
        ("Area, centroid", format!("{:.4}, {:.4}", found.area, found.centroid)),
        ("Angle, curvature at the end", format!("{:.1}°, {:.2}", found.start.angle, found.start.curvature)),
        ("Tangent lengths", format!("{:.3}, {:.3}", found.start.tangent, found.end.tangent)),
    ];
    theme::facts(ui, "form parameters", rows);
    theme::warnings(ui, &found.check().err().map(|error| error.to_string()));
}
