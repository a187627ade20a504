// One triangle that covers the picture with a vertical gradient.

const TOP = vec3f(0.93, 0.945, 0.96);
const BOTTOM = vec3f(0.70, 0.74, 0.79);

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
