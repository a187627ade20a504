// Evaluates the NURBS surface itself at a pixel, so that normals and curvature owe nothing to the
// mesh. Each knot cell is stored as its origin and a polynomial on -1 to 1 in both parameters.

struct Face {
    colour: vec4f,
    // No cells: the face did not fit in the buffer, and the mesh's normals stand in.
    cells: vec2u,
    orders: vec2u,
    first_break: vec2u,
    first_term: u32,
    unused: u32,
}

@group(1) @binding(0) var<storage, read> faces: array<Face>;
@group(1) @binding(1) var<storage, read> breaks: array<f32>;
@group(1) @binding(2) var<storage, read> terms: array<vec4f>;

// More steps serve long, skewed triangles; nearly every pixel needs only one.
const NEWTON_STEPS = 4;
// A step this small, in half cells, is finished by Taylor's formula instead of a new evaluation.
const SHORT_STEP = 0.02;
// Tangents count as parallel when the squared sine between them is below this.
const SINGULAR = 1e-9;

struct Jet {
    point: vec3f,
    du: vec3f,
    dv: vec3f,
    duu: vec3f,
    duv: vec3f,
    dvv: vec3f,
}

struct Span {
    index: u32,
    middle: f32,
    half: f32,
}

struct Shape {
    normal: vec3f,
    gaussian: f32,
    // Positive where the surface is convex.
    mean: f32,
    // Times a short step along the surface, this gives the change of the normal: Weingarten's map.
    bend: mat3x3f,
    // The parameters of the point.
    uv: vec2f,
}

fn outer(column: vec3f, row: vec3f) -> mat3x3f {
    return mat3x3f(column * row.x, column * row.y, column * row.z);
}

fn find_span(first: u32, count: u32, t: f32) -> Span {
    var low = 0u;
    var high = count;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if breaks[first + middle] <= t {
            low = middle;
        } else {
            high = middle;
        }
    }
    let start = breaks[first + low];
    let half = max(0.5 * (breaks[first + low + 1u] - start), 1e-12);
    return Span(low, start + half, half);
}

// Horner's rule in homogeneous coordinates; the terms are stored highest power first.
fn evaluate_cell(first: u32, orders: vec2u, t: vec2f) -> Jet {
    var s = vec4f();
    var su = vec4f();
    var sv = vec4f();
    var suu = vec4f();
    var suv = vec4f();
    var svv = vec4f();
    var next = first;
    for (var j = 0u; j < orders.y; j++) {
        var r = vec4f();
        var ru = vec4f();
        var ruu = vec4f();
        for (var i = 0u; i < orders.x; i++) {
            ruu = ruu * t.x + 2.0 * ru;
            ru = ru * t.x + r;
            r = r * t.x + terms[next];
            next++;
        }
        svv = svv * t.y + 2.0 * sv;
        sv = sv * t.y + s;
        s = s * t.y + r;
        suv = suv * t.y + su;
        su = su * t.y + ru;
        suu = suu * t.y + ruu;
    }
    let point = s.xyz / s.w;
    let du = (su.xyz - point * su.w) / s.w;
    let dv = (sv.xyz - point * sv.w) / s.w;
    let duu = (suu.xyz - 2.0 * du * su.w - point * suu.w) / s.w;
    let duv = (suv.xyz - du * sv.w - dv * su.w - point * suv.w) / s.w;
    let dvv = (svv.xyz - 2.0 * dv * sv.w - point * svv.w) / s.w;
    return Jet(point, du, dv, duu, duv, dvv);
}

// The surface at the foot of `offset`, a point of the mesh measured from the focus. The mesh's own
// parameters are only a start: between vertices they slide along the surface. Unless the shape
// `is_exact`, its curvature may be that of a point a short step away.
fn shape_at(face: Face, start: vec2f, offset: vec3f, flip: vec3f, mesh_normal: vec3f, is_exact: bool) -> Shape {
    var shape = Shape(mesh_normal, 0.0, 0.0, mat3x3f(), start);
    if face.cells.x == 0u {
        return shape;
    }
    var uv = saturate(start);
    for (var attempt = 0; attempt < NEWTON_STEPS; attempt++) {
        let u = find_span(face.first_break.x, face.cells.x, uv.x);
        let v = find_span(face.first_break.y, face.cells.y, uv.y);
        let first = face.first_term + (v.index * face.cells.x + u.index) * (face.orders.x * face.orders.y + 1u);
        let half = vec2f(u.half, v.half);
        let t = (uv - vec2f(u.middle, v.middle)) / half;
        let jet = evaluate_cell(first + 1u, face.orders, t);

        // Unit tangents keep the products in range for cells of any size.
        let lengths = vec2f(length(jet.du), length(jet.dv));
        if min(lengths.x, lengths.y) <= 1e-5 * max(lengths.x, lengths.y) {
            break;
        }
        let a = jet.du / lengths.x;
        let b = jet.dv / lengths.y;
        let area = cross(a, b);
        let sine2 = dot(area, area);
        if sine2 < SINGULAR {
            break;
        }
        let cosine = dot(a, b);
        let miss = (offset - from_focus(terms[first].xyz, vec3f(), flip)) * flip - jet.point;
        let along = vec2f(dot(miss, a), dot(miss, b));
        let stride = (along - cosine * along.yx) / (sine2 * lengths);

        let last = clamp(stride, vec2f(-4.0 * SHORT_STEP), vec2f(4.0 * SHORT_STEP));
        let du = (jet.du + jet.duu * last.x + jet.duv * last.y) / lengths.x;
        let dv = (jet.dv + jet.duv * last.x + jet.dvv * last.y) / lengths.y;
        let normal = normalize(area);
        let l = dot(jet.duu, normal) / (lengths.x * lengths.x);
        let m = dot(jet.duv, normal) / (lengths.x * lengths.y);
        let n = dot(jet.dvv, normal) / (lengths.y * lengths.y);
        let mean = (2.0 * cosine * m - l - n) / (2.0 * sine2);
        // The dual basis takes a step apart into its lengths along `a` and `b`.
        let dual_a = (a - cosine * b) * flip / sine2;
        let dual_b = (b - cosine * a) * flip / sine2;
        let bend = outer(-l * dual_a - m * dual_b, dual_a) + outer(-m * dual_a - n * dual_b, dual_b);
        let moved = saturate(uv + stride * half);
        shape = Shape(normalize(cross(du, dv)) * flip, (l * n - m * m) / sine2, mean, bend, moved);

        if all(abs(moved - uv) < SHORT_STEP * half) && (attempt > 0 || !is_exact) {
            break;
        }
        uv = moved;
    }
    return shape;
}
