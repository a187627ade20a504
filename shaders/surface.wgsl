// The faces in every shading mode. Instance 1 is the mirror side.

// In the order of the viewer's `Mode`.
const REFLECTION = 0u;
const ZEBRA = 1u;
const ISOPHOTES = 2u;
const STUDIO = 3u;
const GAUSSIAN = 4u;
const MEAN = 5u;
const DISTANCE = 6u;

// A tube's width divided by the tubes' spacing. Thin tubes show wiggles best, and wide ones breaks.
const TUBE_DUTY = 0.3;
// Beyond this distance from the triangle, a point inside it is shaded instead of the pixel's middle.
const STRAY_PIXELS = 2.5;
// Seen at a cosine below this, the triangle says which side shows: at the outline the true normal
// may already point away. Elsewhere the normal says it, since a sliver may be folded over.
const GRAZING = 0.12;

// For each face the start, columns and rows of its grid of distances; then the grids.
@group(2) @binding(0) var<storage, read> distances: array<f32>;

struct Vertex {
    @location(0) high: vec3f,
    @location(1) low: vec3f,
    @location(2) normal: vec3f,
    @location(3) uv: vec2f,
    @location(4) face: u32,
}

struct Pixel {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) @interpolate(flat) face: u32,
    @location(4) @interpolate(flat) side: f32,
    @location(5) @interpolate(perspective, centroid) inner_offset: vec3f,
    @location(6) @interpolate(perspective, centroid) inner_uv: vec2f,
}

@vertex
fn vertex(corner: Vertex, @builtin(instance_index) instance: u32) -> Pixel {
    let flip = vec3f(1.0, 1.0 - 2.0 * f32(instance), 1.0);
    let offset = from_focus(corner.high, corner.low, flip);
    let clip = to_clip(to_view(offset));
    return Pixel(clip, offset, corner.normal * flip, corner.uv, corner.face, flip.y, offset, corner.uv);
}

fn distance_at(face: u32, uv: vec2f) -> f32 {
    let size = vec2u(u32(distances[3u * face + 1u]), u32(distances[3u * face + 2u]));
    let at = saturate(uv) * vec2f(size - 1u);
    let cell = min(vec2u(at), size - 2u);
    let share = at - vec2f(cell);
    let first = u32(distances[3u * face]) + cell.y * size.x + cell.x;
    let below = mix(distances[first], distances[first + 1u], share.x);
    return mix(below, mix(distances[first + size.x], distances[first + size.x + 1u], share.x), share.y);
}

fn change_per_pixel(value: f32) -> f32 {
    return length(vec2f(dpdx(value), dpdy(value)));
}

@fragment
fn fragment(pixel: Pixel, @builtin(front_facing) anticlockwise: bool) -> @location(0) vec4f {
    let face = faces[pixel.face];
    let mesh_normal = normalize(pixel.normal + vec3f(0.0, 1e-12, 0.0));
    // On a triangle's edge the pixel's middle may lie outside it, and far outside a steep sliver.
    let strays = distance(pixel.offset, pixel.inner_offset) > STRAY_PIXELS * pixel_size(to_view(pixel.inner_offset));
    let offset = select(pixel.offset, pixel.inner_offset, strays);
    let uv = select(pixel.uv, pixel.inner_uv, strays);
    let shape = shape_at(face, uv, offset, vec3f(1.0, pixel.side, 1.0), mesh_normal);
    var eye = frame.back;
    if frame.eye_distance > 0.0 {
        eye = normalize(frame.back * frame.eye_distance - offset);
    }
    let facing = dot(shape.normal, eye);
    let front = select(facing > 0.0, anticlockwise == (pixel.side > 0.0), abs(facing) < GRAZING);
    let normal = select(-shape.normal, shape.normal, front);
    let ray = reflect(-eye, normal);
    let view_normal = to_view(normal);
    let light = matte(view_normal);
    // Scales are shaded only slightly, so that colours can still be read off the legend.
    let relief = 0.8 + 0.2 * saturate(light * 1.15);

    var colour: vec3f;
    switch frame.mode {
        case REFLECTION: {
            let tube = tube_direction(offset, ray);
            let turn = length(vec2f(length(dpdx(tube)), length(dpdy(tube))));
            let per_radian = frame.stripes / TAU;
            let lit = stripe_cover(atan2(tube.y, tube.x) * per_radian, 1.3 * turn * per_radian, TUBE_DUTY);
            colour = mix(to_srgb(vec3f(0.012, 0.055, 0.16) * (0.15 + 1.35 * light)), vec3f(1.0, 0.99, 0.96), lit);
        }
        case ZEBRA: {
            let phase = asin(clamp(dot(ray, frame.axis), -1.0, 1.0)) * frame.stripes / TAU;
            let lit = stripe_cover(phase, 1.3 * change_per_pixel(phase), 0.5);
            colour = mix(vec3f(0.05), vec3f(0.98 * relief), lit);
        }
        case ISOPHOTES: {
            let angle = acos(clamp(dot(shape.normal, frame.axis), -1.0, 1.0));
            let phase = angle * frame.stripes / PI;
            let line = stripe_cover(phase, 1.3 * change_per_pixel(phase), 0.3);
            colour = mix(to_srgb(vec3f(0.95, 0.8, 0.52) * (0.2 + 0.8 * light)), vec3f(0.2, 0.13, 0.08), line);
        }
        case STUDIO: {
            colour = glossy(vec3f(0.5, 0.022, 0.014), view_normal, to_view(ray), abs(facing));
        }
        case GAUSSIAN: {
            colour = ramp(0.5 + 0.5 * scale_position(shape.gaussian)) * relief;
        }
        case MEAN: {
            colour = ramp(0.5 + 0.5 * scale_position(shape.mean)) * relief;
        }
        case DISTANCE: {
            colour = ramp(scale_position(distance_at(pixel.face, uv))) * relief;
        }
        default: {
            let hatch = stripe_cover((pixel.clip.x + pixel.clip.y) / (10.0 * frame.pixels_per_point), 0.12, 0.35);
            let back = mix(vec3f(0.3, 0.3, 0.32), vec3f(0.85, 0.25, 0.6), hatch);
            let paint = mix(face.colour.rgb, frame.wash.rgb, frame.wash.a);
            return vec4f(to_srgb(to_linear(select(back, paint, front)) * (0.12 + light)), 1.0);
        }
    }
    // The inside of the hull is greyed, but still readable: foreign faces may point inward.
    return vec4f(select(mix(colour, vec3f(0.42), 0.55), colour, front), 1.0);
}
