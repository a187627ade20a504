//! Lines and dots in space.

use super::Scene;
use crate::camera::to_glam;
use crate::gpu::{Strokes, split};
use bytemuck::{Pod, Zeroable};
use eframe::egui::Color32;
use glam::DVec3;
use loftsman_lines::{Kind, Spline};

/// The net's polylines follow its curves this closely, beside the hull's size.
const NET_SAG: f64 = 5e-7;
/// The net shows this far behind the surface, beside the hull's size; it need not lie on it.
const NET_LIFT: f64 = 2e-4;
/// The same for control nets, which lie behind every hollow part.
const CONTROL_LIFT: f64 = 4e-3;

/// `Stroke` of stroke.wgsl, which explains the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Stroke {
    ends: [[[f32; 3]; 2]; 2],
    reach: [f32; 3],
    width: f32,
    lift: f32,
    colour: [u8; 4],
}

impl Stroke {
    pub fn new(start: DVec3, end: DVec3, colour: Color32, width: f32) -> Self {
        Self { ends: [split(start), split(end)], reach: [0.0; 3], width, lift: 0.0, colour: colour.to_array() }
    }

    pub fn dot(at: DVec3, colour: Color32, width: f32) -> Self {
        Self::new(at, at, colour, width)
    }

    /// A line from `at` whose length is in points on the screen.
    pub fn spike(at: DVec3, reach: DVec3, colour: Color32, width: f32) -> Self {
        Self { reach: reach.as_vec3().to_array(), ..Self::dot(at, colour, width) }
    }

    pub fn lifted(self, lift: f64) -> Self {
        Self { lift: lift as f32, ..self }
    }

    pub fn along(points: &[DVec3], colour: Color32, width: f32) -> impl Iterator<Item = Self> {
        points.windows(2).map(move |pair| Self::new(pair[0], pair[1], colour, width))
    }
}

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
