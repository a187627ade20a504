// The faces in every shading mode. Instance 1 is the mirror side.

// In the order of the viewer's `Mode`.
const REFLECTION = 0u;
const ZEBRA = 1u;
const ISOPHOTES = 2u;
const STUDIO = 3u;
const GAUSSIAN = 4u;
const MEAN = 5u;
const DISTANCE = 6u;
const LINES = 8u;
const INFLECTIONS = 9u;
const DEVIATION = 10u;

// A tube's width divided by the tubes' spacing. Thin tubes show wiggles best, and wide ones breaks.
const TUBE_DUTY = 0.3;
// Seen at a cosine below this, the triangle says which side shows: at the outline the true normal
// may already point away. Elsewhere the normal says it, since a sliver may be folded over.
const GRAZING = 0.12;
// A cut counts as straight where its curvature times the hull's size is below this. Over a tenth of
// the hull such a curve leaves its chord by 25 millionths of that size.
const STRAIGHT = 0.02;

// For each face the start, columns and rows of its grid of distances; then the grids.
@group(2) @binding(0) var<storage, read> distances: array<f32>;

struct Vertex {
    @location(0) high: vec3f,
    @location(1) low: vec3f,
    @location(2) normal: vec3f,
    @location(3) uv: vec2f,
    @location(4) face: u32,
}

// Everything is taken at a point inside the triangle. The pixel's middle may lie outside it, and a
// sliver carried on to there gives a point far off the surface, which would show as a speck.
struct Pixel {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(perspective, centroid) offset: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) @interpolate(perspective, centroid) uv: vec2f,
    @location(3) @interpolate(flat) face: u32,
    @location(4) @interpolate(flat) side: f32,
    // The mesh's normal at the pixel's middle, which tells how it turns on a face without a surface.
    @location(5) middle_normal: vec3f,
}

// A point of the hull as it is drawn, which is after any squeeze.
struct Spot {
    offset: vec3f,
    normal: vec3f,
}

@vertex
fn vertex(corner: Vertex, @builtin(instance_index) instance: u32) -> Pixel {
    let flip = vec3f(1.0, 1.0 - 2.0 * f32(instance), 1.0);
    let offset = from_focus(corner.high, corner.low, flip);
    let normal = corner.normal * flip;
    return Pixel(to_clip(to_view(offset * frame.squeeze)), offset, normal, corner.uv, corner.face, flip.y, normal);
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

fn toward_eye(offset: vec3f) -> vec3f {
    if frame.eye_distance > 0.0 {
        return normalize(frame.back * frame.eye_distance - offset);
    }
    return frame.back;
}

// The step along the surface from `spot` that shows as a step of `across` metres in the picture.
fn slide(spot: Spot, across: vec2f) -> vec3f {
    let eye = toward_eye(spot.offset);
    let facing = dot(spot.normal, eye);
    let sideways = frame.right * across.x + frame.up * across.y;
    return sideways - eye * dot(sideways, spot.normal) * facing / max(facing * facing, GRAZING * GRAZING);
}

fn spot_at(offset: vec3f, normal: vec3f) -> Spot {
    return Spot(offset * frame.squeeze, normalize(normal / frame.squeeze));
}

// Where `spot` lies in the pattern of stripes, as a unit vector that turns once through all of them.
fn stripe_angle(spot: Spot) -> vec2f {
    let ray = reflect(-toward_eye(spot.offset), spot.normal);
    if frame.mode == REFLECTION {
        return tube_direction(spot.offset, ray);
    }
    let along = clamp(dot(select(spot.normal, ray, frame.mode == ZEBRA), frame.axis), -1.0, 1.0);
    let across = sqrt(saturate(1.0 - along * along));
    // Isophotes follow the normal, which turns half as fast as a reflected ray.
    return select(vec2f(along * along - across * across, 2.0 * along * across), vec2f(across, along), frame.mode == ZEBRA);
}

// How much of the pixel the stripes cover, from the surface at its middle and one pixel to the right
// and up. Those two come from the curvature: the neighbouring pixels may belong to other triangles.
fn stripes(middle: Spot, right: Spot, above: Spot, duty: f32) -> f32 {
    let angle = stripe_angle(middle);
    let turn = length(vec2f(distance(stripe_angle(right), angle), distance(stripe_angle(above), angle)));
    let per_radian = frame.stripes / TAU;
    return stripe_cover(atan2(angle.y, angle.x) * per_radian, 1.3 * turn * per_radian, duty);
}

// The curvatures of the station, the buttock and the waterline through a point, times the hull's
// size: positive where they are convex, and fading where a plane only grazes the hull.
fn cut_curvatures(shape: Shape) -> vec3f {
    let station = cross(shape.normal, vec3f(1.0, 0.0, 0.0));
    let buttock = cross(shape.normal, vec3f(0.0, 1.0, 0.0));
    let waterline = cross(shape.normal, vec3f(0.0, 0.0, 1.0));
    let bend = shape.bend;
    return vec3f(dot(station, bend * station), dot(buttock, bend * buttock), dot(waterline, bend * waterline)) * frame.hull_size;
}

// A line in each family's colour where its cuts turn from convex to hollow.
fn inflections(face: Face, shape: Shape, offset: vec3f, flip: vec3f, right: vec3f, above: vec3f, paint: vec3f) -> vec3f {
    // Over a much shorter step the change in curvature would drown in rounding.
    let pixels = max(1.0, 1e-4 * frame.hull_size / length(right));
    let here = cut_curvatures(shape);
    let dx = cut_curvatures(shape_at(face, shape.uv, offset + right * pixels, flip, shape.normal, true)) - here;
    let dy = cut_curvatures(shape_at(face, shape.uv, offset + above * pixels, flip, shape.normal, true)) - here;
    let per_pixel = sqrt(dx * dx + dy * dy) / pixels;
    let on_line = saturate(vec3f(0.5 + frame.pixels_per_point) - abs(here) / max(per_pixel, vec3f(1e-9)));
    // On a flat the sign is only noise. A true inflection gains curvature within a fiftieth of the hull.
    let gained = per_pixel * 0.02 * frame.hull_size / max(length(right), length(above));
    let cover = on_line * smoothstep(vec3f(0.5 * STRAIGHT), vec3f(STRAIGHT), gained);
    return mix(mix(mix(paint, frame.ramp[1].rgb, cover.y), frame.ramp[2].rgb, cover.z), frame.ramp[0].rgb, cover.x);
}

@fragment
fn fragment(pixel: Pixel, @builtin(front_facing) anticlockwise: bool) -> @location(0) vec4f {
    let face = faces[pixel.face];
    let flip = vec3f(1.0, pixel.side, 1.0);
    let has_surface = face.cells.x > 0u;
    let mesh_turns = mat2x3f(dpdx(pixel.middle_normal), -dpdy(pixel.middle_normal));
    let mesh_normal = normalize(pixel.normal + vec3f(0.0, 1e-12, 0.0));
    let shape = shape_at(face, pixel.uv, pixel.offset, flip, mesh_normal, frame.mode == INFLECTIONS);

    // Every triangle in a pixel shades the same point of the surface: the one at the pixel's middle.
    let inside = spot_at(pixel.offset, shape.normal);
    let view = to_view(inside.offset);
    let size = pixel_size(view);
    let to_middle = slide(inside, (pixel.clip.xy - 0.5 * frame.size) * vec2f(size, -size) - view.xy) / frame.squeeze;
    let offset = pixel.offset + to_middle;
    let true_normal = shape.normal + shape.bend * to_middle;
    let to_right = slide(inside, vec2f(size, 0.0)) / frame.squeeze;
    let to_above = slide(inside, vec2f(0.0, size)) / frame.squeeze;
    let middle = spot_at(offset, true_normal);
    let right = spot_at(offset + to_right, true_normal + select(mesh_turns[0], shape.bend * to_right, has_surface));
    let above = spot_at(offset + to_above, true_normal + select(mesh_turns[1], shape.bend * to_above, has_surface));

    let eye = toward_eye(middle.offset);
    let facing = dot(middle.normal, eye);
    let front = select(facing > 0.0, anticlockwise == (pixel.side > 0.0), abs(facing) < GRAZING);
    let view_normal = to_view(select(-middle.normal, middle.normal, front));
    let light = matte(view_normal);
    // Scales are shaded only slightly, so that colours can still be read off the legend.
    let relief = 0.8 + 0.2 * saturate(light * 1.15);

    var colour: vec3f;
    switch frame.mode {
        case REFLECTION: {
            let paint = to_srgb(vec3f(0.012, 0.055, 0.16) * (0.15 + 1.35 * light));
            colour = mix(paint, vec3f(1.0, 0.99, 0.96), stripes(middle, right, above, TUBE_DUTY));
        }
        case ZEBRA: {
            colour = mix(vec3f(0.05), vec3f(0.98 * relief), stripes(middle, right, above, 0.5));
        }
        case ISOPHOTES: {
            let paint = to_srgb(vec3f(0.95, 0.8, 0.52) * (0.2 + 0.8 * light));
            colour = mix(paint, vec3f(0.2, 0.13, 0.08), stripes(middle, right, above, 0.3));
        }
        case STUDIO: {
            colour = glossy(vec3f(0.5, 0.022, 0.014), view_normal, to_view(reflect(-eye, middle.normal)), abs(facing));
        }
        case GAUSSIAN: {
            colour = ramp(0.5 + 0.5 * scale_position(shape.gaussian)) * relief;
        }
        case MEAN: {
            colour = ramp(0.5 + 0.5 * scale_position(shape.mean)) * relief;
        }
        case DISTANCE: {
            colour = ramp(scale_position(distance_at(pixel.face, shape.uv))) * relief;
        }
        case DEVIATION: {
            colour = ramp(0.5 + 0.5 * scale_position(distance_at(pixel.face, shape.uv))) * relief;
        }
        case LINES: {
            // The faces only hide the lines behind them.
            return vec4f(vec3f(0.985, 0.985, 0.975), 1.0);
        }
        case INFLECTIONS: {
            colour = inflections(face, shape, pixel.offset, flip, to_right, to_above, vec3f(0.97 * relief));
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
