// One triangle that covers the picture with a vertical gradient.

// Clearly darker than a white stripe, which would otherwise look like a notch in the outline.
const TOP = vec3f(0.78, 0.81, 0.855);
const BOTTOM = vec3f(0.58, 0.63, 0.70);

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) height: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4f(at * 2.0 - 1.0, 0.0, 1.0), at.y);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    return vec4f(mix(BOTTOM, TOP, corner.height), 1.0);
}
