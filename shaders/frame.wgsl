// What all passes share: the camera and the shading's settings. Mirrors `Uniforms` in the viewer.

struct Frame {
    right: vec3f,
    // From the focus to the eye, or 0 for an orthographic camera.
    eye_distance: f32,
    up: vec3f,
    // Metres per pixel at the focus.
    pixel: f32,
    back: vec3f,
    // The near plane in perspective, and half the depth range otherwise.
    depth: f32,
    focus_high: vec3f,
    pixels_per_point: f32,
    focus_low: vec3f,
    mode: u32,
    // The tubes' direction, the zebra's pole or the isophotes' light.
    axis: vec3f,
    stripes: f32,
    // A unit vector across `axis`, where the first tube lies.
    across: vec3f,
    bank_radius: f32,
    // The middle of the bank of tubes, measured from the focus.
    bank_centre: vec3f,
    // The value at the end of the colour scale.
    scale_limit: f32,
    size: vec2f,
    // The scale is linear below this value and logarithmic above it.
    scale_knee: f32,
    // How far the mesh may lie from the surface.
    sag: f32,
    // The colour scale. For inflection lines, the first three are the colours of the families.
    ramp: array<vec4f, 9>,
    // A colour to lay over the patches' own, with its opacity.
    wash: vec4f,
    // Multiplies each coordinate before it is drawn. A factor below 1 in x squeezes the hull lengthwise.
    squeeze: vec3f,
    // The diagonal of the hull's box.
    hull_size: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// Positions arrive as the sum of two floats. Subtracting the focus part by part leaves small
// numbers near it, so a close-up of a long ship keeps all its digits. `flip` is (1, ±1, 1).
fn from_focus(high: vec3f, low: vec3f, flip: vec3f) -> vec3f {
    return (high * flip - frame.focus_high) + (low * flip - frame.focus_low);
}

fn to_view(offset: vec3f) -> vec3f {
    return vec3f(dot(offset, frame.right), dot(offset, frame.up), dot(offset, frame.back));
}

fn pixel_size(view: vec3f) -> f32 {
    if frame.eye_distance == 0.0 {
        return frame.pixel;
    }
    return frame.pixel * (frame.eye_distance - view.z) / frame.eye_distance;
}

// Depth is reversed: 1 is nearest.
fn to_clip(view: vec3f) -> vec4f {
    let flat = view.xy * 2.0 / (frame.size * frame.pixel);
    if frame.eye_distance == 0.0 {
        return vec4f(flat, 0.5 + 0.5 * view.z / frame.depth, 1.0);
    }
    return vec4f(flat * frame.eye_distance, frame.depth, frame.eye_distance - view.z);
}
