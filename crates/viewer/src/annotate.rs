//! What is painted flat over a picture, in the window and in files alike: legend, axes and labels.

use crate::Mode;
use crate::camera::Camera;
use crate::scale::{FAMILY_COLOURS, Scale, figure};
use crate::scene::{Scene, Showing, Verdict};
use crate::screen::Screen;
use eframe::egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Stroke, pos2, vec2};
use glam::DVec3;

pub(crate) const INK: Color32 = Color32::from_rgb(24, 28, 36);
const PAPER: Color32 = Color32::from_rgba_premultiplied(232, 233, 235, 235);

pub(crate) fn annotate(painter: &Painter, rect: Rect, scene: &Scene, showing: &Showing<'_>) {
    let screen = Screen::new(*showing.camera, rect, scene, showing.look.mode);
    let mirror = scene.is_mirrored(showing.overlays);
    let mut taken = Vec::new();
    let mut flag = |at: DVec3, text: &str, colour: Color32| {
        let Some(place) = screen.project(at).filter(|place| rect.contains(*place)) else { return };
        let (ray, margin) = (screen.ray(place), 20.0 * screen.metres_per_point(at));
        let hit = scene.pick(&ray, showing.close_up, mirror);
        if showing.is_lines_plan() || hit.is_none_or(|hit| (at - hit.point).dot(ray.direction) < margin) {
            label(painter, place, text, colour, &mut taken);
        }
    };
    if showing.look.mode == Mode::Distance
        && let Some((at, distance)) = scene.worst_distance()
    {
        flag(at, &format!("{} mm", figure(distance * 1e3)), Color32::from_rgb(240, 96, 10));
    }
    if let Some(comparison) = showing.comparison.filter(|_| showing.look.mode == Mode::Deviation) {
        let (at, millimetres) = (comparison.distance.max_at.into(), comparison.distance.max_mm);
        flag(at, &format!("{} mm", figure(millimetres)), Color32::from_rgb(240, 96, 10));
    }
    // A lines plan has labels of its own, and room only for the faults.
    let marks = showing.seams.iter().flat_map(|seams| &seams.labels);
    for mark in marks.filter(|mark| !showing.is_lines_plan() || mark.colour == Verdict::Beyond.colour()) {
        flag(mark.at, &mark.text, mark.colour);
    }
    if let Some(scale) = &showing.look.scale {
        legend(painter, rect, scale);
    }
    if showing.look.mode == Mode::Inflections {
        family_key(painter, rect);
    }
    if showing.camera.squeeze != 1.0 {
        let text = format!("Length squeezed 1:{}", figure(showing.camera.squeeze));
        painter.text(rect.right_bottom() - vec2(8.0, 6.0), Align2::RIGHT_BOTTOM, text, FontId::proportional(12.5), INK);
    }
    if !showing.is_lines_plan() {
        axes(painter, rect.left_bottom() + vec2(52.0, -52.0), showing.camera);
    }
}

fn family_key(painter: &Painter, rect: Rect) {
    let card = Rect::from_min_size(rect.right_top() + vec2(-142.0, 12.0), vec2(130.0, 86.0));
    let font = FontId::proportional(12.5);
    painter.rect_filled(card, 5.0, PAPER);
    painter.text(card.min + vec2(10.0, 7.0), Align2::LEFT_TOP, "Inflections of", font.clone(), INK);
    for (row, (axis, name)) in [(0, "stations"), (2, "waterlines"), (1, "buttocks")].into_iter().enumerate() {
        let (start, [r, g, b]) = (card.min + vec2(10.0, 35.0 + 18.0 * row as f32), FAMILY_COLOURS[axis]);
        painter.hline(start.x..=start.x + 22.0, start.y, Stroke::new(2.5, Color32::from_rgb(r, g, b)));
        painter.text(start + vec2(30.0, 0.0), Align2::LEFT_CENTER, name, font.clone(), INK);
    }
}

/// A flag with `text` on the point `at`, unless every place for it is `taken`.
pub(crate) fn label(painter: &Painter, at: Pos2, text: &str, colour: Color32, taken: &mut Vec<Rect>) {
    let galley = painter.layout_no_wrap(text.into(), FontId::proportional(13.0), INK);
    let size = galley.size() + vec2(10.0, 4.0);
    let corners = [(1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| vec2(x, y));
    let places = corners.map(|corner| Rect::from_center_size(at + corner * (vec2(14.0, 14.0) + 0.5 * size), size));
    let free = |place: &Rect| painter.clip_rect().contains_rect(*place) && !taken.iter().any(|t| t.intersects(*place));
    let Some(place) = places.into_iter().find(free) else { return };
    taken.push(place);
    painter.line_segment([at, place.clamp(at)], Stroke::new(1.5, colour));
    painter.circle(at, 3.5, colour, Stroke::new(1.0, Color32::WHITE));
    painter.rect(place, 3.0, PAPER, Stroke::new(1.5, colour), eframe::egui::StrokeKind::Outside);
    painter.galley(place.min + vec2(5.0, 2.0), galley, INK);
}

fn legend(painter: &Painter, rect: Rect, scale: &Scale) {
    let height = (rect.height() - 110.0).clamp(40.0, 240.0);
    let card = Rect::from_min_size(rect.right_top() + vec2(-142.0, 12.0), vec2(130.0, height + 60.0));
    painter.rect_filled(card, 5.0, PAPER);
    let (unit, per_si) = scale.unit();
    let title =
        format!("{}\n{unit}", if scale.mode == Mode::Deviation { "From other hull" } else { scale.mode.title() });
    painter.text(card.min + vec2(10.0, 7.0), Align2::LEFT_TOP, title, FontId::proportional(12.5), INK);
    let bar = Rect::from_min_size(card.min + vec2(10.0, 48.0), vec2(18.0, height));
    let level = |position: f32| bar.bottom() - position * bar.height();
    let mut gradient = Mesh::default();
    for (stop, &[r, g, b]) in (0..).zip(scale.ramp()) {
        for x in [bar.left(), bar.right()] {
            gradient.colored_vertex(pos2(x, level(stop as f32 / 8.0)), Color32::from_rgb(r, g, b));
        }
        if stop > 0 {
            gradient.add_triangle(2 * stop - 2, 2 * stop - 1, 2 * stop);
            gradient.add_triangle(2 * stop - 1, 2 * stop, 2 * stop + 1);
        }
    }
    painter.add(gradient);
    let ticks = scale.ticks();
    for (index, &value) in ticks.iter().enumerate() {
        let y = level(scale.position(value) as f32);
        painter.hline(bar.right()..=bar.right() + 4.0, y, Stroke::new(1.0, INK));
        let meaning = match (scale.mode, index == 0, index + 1 == ticks.len()) {
            (Mode::Gaussian, true, _) => "  dome",
            (Mode::Gaussian, _, true) => "  saddle",
            (Mode::Mean, true, _) => "  convex",
            (Mode::Mean, _, true) => "  hollow",
            (Mode::Deviation, true, _) => "  fuller",
            (Mode::Deviation, _, true) => "  leaner",
            _ => "",
        };
        let text = figure(value * per_si) + meaning;
        painter.text(pos2(bar.right() + 8.0, y), Align2::LEFT_CENTER, text, FontId::proportional(12.0), INK);
    }
}

fn axes(painter: &Painter, origin: Pos2, camera: &Camera) {
    let to_view = camera.axes().transpose();
    for (axis, name) in DVec3::AXES.into_iter().zip(["x", "y", "z"]) {
        let seen = (to_view * axis).as_vec3();
        let direction = vec2(seen.x, -seen.y);
        if direction.length() > 0.15 {
            let (tip, colour) = (origin + 26.0 * direction, Color32::from_rgb(70, 78, 92));
            let beyond = tip + 8.0 * direction.normalized();
            painter.line_segment([origin + 3.0 * direction, tip], Stroke::new(3.5, PAPER));
            painter.line_segment([origin, tip], Stroke::new(1.5, colour));
            painter.circle_filled(beyond, 8.0, PAPER);
            painter.text(beyond, Align2::CENTER_CENTER, name, FontId::proportional(13.0), colour);
        }
    }
}
