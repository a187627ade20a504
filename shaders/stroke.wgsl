// Each instance is a segment with round ends, or a dot. Vertices 6 to 11 draw its mirror image.

// Lines on the hull are drawn this many pixels nearer, to win against the faces that they lie on.
// More lets them show through thin parts.
const LIFT_PIXELS = 4.0;

struct Stroke {
    @location(0) start_high: vec3f,
    @location(1) start_low: vec3f,
    @location(2) end_high: vec3f,
    @location(3) end_low: vec3f,
    // Added to the end, in points on the screen: spikes keep their length at any zoom.
    @location(4) reach: vec3f,
    @location(5) width: f32,
    // How far behind the faces the stroke still shows, in metres.
    @location(6) lift: f32,
    @location(7) colour: vec4f,
}

struct Pixel {
    @builtin(position) clip: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) length_and_radius: vec2f,
    @location(2) @interpolate(flat) colour: vec4f,
}

fn depth_of(view: vec3f, lift: f32) -> f32 {
    var nearer = view.z + lift + 2.0 * frame.sag + LIFT_PIXELS * frame.pixels_per_point * pixel_size(view);
    if frame.eye_distance > 0.0 {
        nearer = min(nearer, frame.eye_distance - frame.depth);
    }
    let clip = to_clip(vec3f(view.xy, nearer));
    return saturate(clip.z / clip.w + 1e-7);
}

// Cuts `a` back toward `b` until `dot(plane, (a, 1))` is no longer negative.
fn cut(a: vec3f, b: vec3f, plane: vec4f) -> vec3f {
    let here = dot(plane, vec4f(a, 1.0));
    let there = dot(plane, vec4f(b, 1.0));
    return select(a, mix(a, b, here / (here - there)), here < 0.0 && there >= 0.0);
}

@vertex
fn vertex(stroke: Stroke, @builtin(vertex_index) index: u32) -> Pixel {
    let flip = vec3f(1.0, select(1.0, -1.0, index >= 6u), 1.0);
    var start = to_view(from_focus(stroke.start_high, stroke.start_low, flip) * frame.squeeze);
    var end = to_view(from_focus(stroke.end_high, stroke.end_low, flip) * frame.squeeze);
    end += to_view(stroke.reach * flip) * pixel_size(end) * frame.pixels_per_point;
    if frame.eye_distance > 0.0 {
        let near = vec4f(0.0, 0.0, -1.0, frame.eye_distance - frame.depth);
        if min(start.z, end.z) > near.w {
            return Pixel(vec4f(2.0, 2.0, 0.0, 1.0), vec2f(), vec2f(), vec4f());
        }
        start = cut(start, end, near);
        end = cut(end, start, near);
    }
    let a = start.xy / pixel_size(start);
    let b = end.xy / pixel_size(end);
    let extent = distance(a, b);
    let along = select(vec2f(1.0, 0.0), (b - a) / extent, extent > 1e-3);
    let radius = 0.5 * stroke.width * frame.pixels_per_point;

    // Two triangles: the bits say which corners lie at the end, and which on the left.
    let at_end = ((0x16u >> (index % 6u)) & 1u) == 1u;
    let on_left = ((0x34u >> (index % 6u)) & 1u) == 1u;
    let margin = select(vec2f(-1.0), vec2f(1.0), vec2<bool>(at_end, on_left)) * (radius + 1.0);
    let corner = select(a, b, at_end) + along * margin.x + vec2f(-along.y, along.x) * margin.y;
    let clip = vec4f(corner * 2.0 / frame.size, depth_of(select(start, end, at_end), stroke.lift), 1.0);
    return Pixel(clip, margin + vec2f(select(0.0, extent, at_end), 0.0), vec2f(extent, radius), stroke.colour);
}

@fragment
fn fragment(pixel: Pixel) -> @location(0) vec4f {
    let beyond = pixel.place.x - clamp(pixel.place.x, 0.0, pixel.length_and_radius.x);
    let cover = saturate(pixel.length_and_radius.y + 0.5 - length(vec2f(beyond, pixel.place.y)));
    return vec4f(pixel.colour.rgb, pixel.colour.a * cover);
}
