//! Lines and dots in space.

use super::Scene;
use crate::camera::to_glam;
use crate::gpu::{Stroke, Strokes};
use eframe::egui::Color32;
use loftsman_lines::{Kind, Spline};

/// The sag of the net's polylines, divided by the hull's size.
const NET_SAG: f64 = 5e-7;
/// The net need not lie on the surface, so it stays visible this fraction of the hull's size behind it.
const NET_LIFT: f64 = 2e-4;
/// The same for control nets, which lie behind every hollow part.
const CONTROL_LIFT: f64 = 4e-3;

pub(super) struct NetStrokes {
    pub curves: Strokes,
    pub points: Strokes,
    /// The mean distance between a curve's points.
    pub spacing: f64,
}

fn net_colour(kind: Kind) -> Color32 {
    match kind {
        Kind::Station => Color32::from_rgb(232, 72, 56),
        Kind::Waterline => Color32::from_rgb(20, 160, 230),
        Kind::Buttock => Color32::from_rgb(30, 180, 110),
        _ => Color32::from_rgb(200, 90, 220),
    }
}

pub(super) fn net(scene: &Scene) -> Option<NetStrokes> {
    let (mut curves, mut points, mut length) = (Vec::new(), Vec::new(), 0.0);
    let lift = NET_LIFT * scene.size();
    for curve in &scene.model.net()?.curves {
        let colour = net_colour(curve.kind);
        points.extend(curve.positions().map(|point| Stroke::dot(to_glam(point), colour, 4.5).lifted(lift)));
        let Some(spline) = Spline::through(curve) else { continue };
        let polyline: Vec<_> = spline.polyline(NET_SAG * scene.size()).into_iter().map(to_glam).collect();
        length += polyline.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
        curves.extend(Stroke::along(&polyline, colour, 1.2).map(|stroke| stroke.lifted(lift)));
    }
    let spacing = length / points.len().max(1) as f64;
    Some(NetStrokes { curves: scene.gpu.strokes(&curves), points: scene.gpu.strokes(&points), spacing })
}

pub(super) fn control_nets(scene: &Scene) -> Strokes {
    let (line, dot) = (Color32::from_rgb(128, 134, 146), Color32::from_rgb(250, 190, 40));
    let (mut lines, mut dots) = (Vec::new(), Vec::new());
    for face in scene.model.faces() {
        let points: Vec<_> = face.surface.points().iter().copied().map(to_glam).collect();
        let width = face.surface.u().count();
        lines.extend(points.chunks(width).flat_map(|row| Stroke::along(row, line, 0.9)));
        lines.extend(points.iter().zip(&points[width..]).map(|(&a, &b)| Stroke::new(a, b, line, 0.9)));
        dots.extend(points.iter().map(|&point| Stroke::dot(point, dot, 3.5)));
    }
    let lift = CONTROL_LIFT * scene.size();
    scene.gpu.strokes(&lines.into_iter().chain(dots).map(|stroke| stroke.lifted(lift)).collect::<Vec<_>>())
}
