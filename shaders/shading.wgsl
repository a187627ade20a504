// Stripes, lights and colour scales. Colours are sRGB unless a name says linear.

const PI = 3.14159265;
const TAU = 6.28318531;

// The share of a pixel that stripes cover. They are centred on whole values of `phase`, `duty`
// wide, and `phase` changes by `blur` across the pixel; too fine to see, they fade to their mean.
fn stripe_cover(phase: f32, blur: f32, duty: f32) -> f32 {
    let width = max(blur, 1e-4);
    let ends = fract(phase + 0.5 * duty) + vec2f(-0.5, 0.5) * width;
    let covered = floor(ends) * duty + min(fract(ends), vec2f(duty));
    return mix((covered.y - covered.x) / width, duty, smoothstep(0.4, 1.0, width));
}

// Where a ray leaves the cylinder of light tubes, as a unit vector in the plane across them.
fn tube_direction(offset: vec3f, ray: vec3f) -> vec2f {
    let other = cross(frame.axis, frame.across);
    let origin = (offset - frame.bank_centre) / frame.bank_radius;
    let start = vec2f(dot(origin, frame.across), dot(origin, other));
    let heading = normalize(vec2f(dot(ray, frame.across), dot(ray, other)) + vec2f(1e-12, 0.0));
    let ahead = dot(start, heading);
    return start + heading * (sqrt(max(ahead * ahead + 1.0 - dot(start, start), 0.0)) - ahead);
}

fn to_linear(colour: vec3f) -> vec3f {
    return pow(saturate(colour), vec3f(2.2));
}

fn to_srgb(linear: vec3f) -> vec3f {
    return pow(saturate(linear), vec3f(1.0 / 2.2));
}

// Lights that move with the camera, so that no side of the hull is ever dark.
fn matte(view_normal: vec3f) -> f32 {
    let key = saturate(dot(view_normal, normalize(vec3f(-0.45, 0.6, 0.66))));
    let fill = saturate(dot(view_normal, normalize(vec3f(0.7, -0.35, 0.6))));
    return 0.16 + 0.68 * key + 0.28 * fill;
}

fn softbox(ray: vec3f, towards: vec3f, half_size: vec2f) -> f32 {
    let centre = normalize(towards);
    let sideways = normalize(cross(vec3f(0.0, 1.0, 0.0), centre));
    let at = vec2f(dot(ray, sideways), dot(ray, cross(centre, sideways))) / max(dot(ray, centre), 1e-3);
    let inside = vec2f(1.0) - smoothstep(0.8 * half_size, 1.15 * half_size, abs(at));
    // Brighter in the middle, so that even a flat shows a gradient.
    return inside.x * inside.y * exp(-1.2 * dot(at / half_size, at / half_size));
}

// Clear-coated paint in a photographer's studio.
fn glossy(linear_paint: vec3f, view_normal: vec3f, view_ray: vec3f, facing: f32) -> vec3f {
    var room = 0.25 + 0.9 * smoothstep(-0.03, 0.03, view_ray.y) * (1.0 - 0.6 * view_ray.y);
    room += 9.0 * softbox(view_ray, vec3f(-0.7, 0.5, 0.45), vec2f(0.5, 0.25));
    room += 6.0 * softbox(view_ray, vec3f(0.9, -0.1, 0.45), vec2f(0.12, 0.7));
    room += 3.0 * softbox(view_ray, vec3f(-0.2, -0.8, 0.3), vec2f(0.9, 0.14));
    // Rounding can put `facing` above 1, and `pow` of a negative number is NaN on most adapters.
    let grazing = saturate(1.0 - facing);
    let fresnel = 0.05 + 0.45 * grazing * grazing * grazing * grazing * grazing;
    return to_srgb(mix(linear_paint * matte(view_normal), vec3f(room), fresnel));
}

// -1 to 1 over the scale's range.
fn scale_position(value: f32) -> f32 {
    return sign(value) * asinh(abs(value) / frame.scale_knee) / asinh(frame.scale_limit / frame.scale_knee);
}

fn ramp(position: f32) -> vec3f {
    let at = saturate(position) * 8.0;
    let below = min(u32(at), 7u);
    return mix(frame.ramp[below].rgb, frame.ramp[below + 1u].rgb, at - f32(below));
}
