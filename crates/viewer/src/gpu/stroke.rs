//! One segment or dot, as the stroke shader reads it.

use super::split;
use bytemuck::{Pod, Zeroable};
use eframe::egui::Color32;
use glam::DVec3;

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
