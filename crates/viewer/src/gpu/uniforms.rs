use super::{Drawing, Target, split};
use crate::Mode;
use crate::camera::Camera;
use crate::scale::{FAMILY_COLOURS, Scale};
use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DVec3};

/// The distance to the near plane, divided by that to the focus. With reversed depth a near plane
/// this close costs no precision.
const NEAR: f64 = 1e-3;
/// The radius of the ring of light tubes, divided by the diagonal of the hull's box.
/// A tight ring puts lines on the flats too, but it
/// must hold the whole hull however it is turned.
const BANK_RADIUS: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stripes {
    /// Stripes in a full turn of the reflected ray.
    pub count: u32,
    /// Degrees. Tubes turn from fore-and-aft to upright, and zebra stripes in the picture's plane.
    /// The isophotes' light turns from overhead to ahead.
    pub turn: f64,
    /// Degrees about the vertical; not for zebra stripes.
    pub swing: f64,
}

impl Default for Stripes {
    fn default() -> Self {
        Self { count: 36, turn: 0.0, swing: 0.0 }
    }
}

/// How the faces are shaded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Look {
    pub mode: Mode,
    pub stripes: Stripes,
    pub scale: Option<Scale>,
}

/// `Frame` of frame.wgsl, which explains the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Uniforms {
    right: [f32; 3],
    eye_distance: f32,
    up: [f32; 3],
    pixel: f32,
    back: [f32; 3],
    depth: f32,
    focus_high: [f32; 3],
    pixels_per_point: f32,
    focus_low: [f32; 3],
    mode: u32,
    axis: [f32; 3],
    stripes: f32,
    across: [f32; 3],
    bank_radius: f32,
    bank_centre: [f32; 3],
    scale_limit: f32,
    size: [f32; 2],
    scale_knee: f32,
    sag: f32,
    ramp: [[f32; 4]; 9],
    wash: [f32; 4],
    squeeze: [f32; 3],
    hull_size: f32,
}

impl Uniforms {
    pub fn new(target: &Target, drawing: &Drawing<'_>, camera: &Camera, look: &Look) -> Self {
        let floats = |vector: DVec3| vector.as_vec3().to_array();
        let axes = camera.axes();
        let [low, high] = drawing.bounds;
        let (centre, diagonal) = (low.midpoint(high), ((high - low) * camera.scales()).length());
        let centre = (centre - camera.focus) * camera.scales();
        let turn = look.stripes.turn.to_radians();
        let bank = DMat3::from_rotation_z(look.stripes.swing.to_radians()) * DMat3::from_rotation_y(turn);
        let axis = match look.mode {
            Mode::Zebra => axes.y_axis * turn.cos() + axes.x_axis * turn.sin(),
            Mode::Isophotes => bank.z_axis,
            _ => bank.x_axis,
        };
        let (eye_distance, depth) = match camera.orthographic {
            true => (0.0, centre.length() + diagonal),
            false => (camera.eye_distance(), NEAR * camera.eye_distance()),
        };
        let [focus_high, focus_low] = split(camera.focus);
        let scale = look.scale.unwrap_or(Scale { mode: Mode::Mean, limit: 1.0 });
        let mut ramp = *scale.ramp();
        if look.mode == Mode::Inflections {
            ramp[..3].copy_from_slice(&FAMILY_COLOURS);
        }
        Self {
            right: floats(axes.x_axis),
            eye_distance: eye_distance as f32,
            up: floats(axes.y_axis),
            pixel: (camera.span / f64::from(target.size[1])) as f32,
            back: floats(axes.z_axis),
            depth: depth as f32,
            focus_high,
            pixels_per_point: target.pixels_per_point,
            focus_low,
            mode: look.mode as u32,
            axis: floats(axis),
            stripes: look.stripes.count as f32,
            across: floats(bank.y_axis),
            bank_radius: (BANK_RADIUS * diagonal) as f32,
            bank_centre: floats(centre),
            scale_limit: scale.limit as f32,
            size: target.size.map(|side| side as f32),
            scale_knee: scale.knee() as f32,
            sag: drawing.sag as f32,
            ramp: ramp.map(|[r, g, b]| [r, g, b, 255].map(|channel| f32::from(channel) / 255.0)),
            wash: [0.8, 0.81, 0.83, if drawing.pale { 0.75 } else { 0.0 }],
            squeeze: floats(camera.scales()),
            hull_size: low.distance(high) as f32,
        }
    }
}
