use loftsman_brep::TriangleMesh;
use loftsman_nurbs::{Curve, Face, KnotVector, Surface, TrimLoop, Vec3};

pub const LENGTH: f64 = 100.0;
pub const BEAM: f64 = 10.0;
pub const DRAFT: f64 = 6.25;
pub const DEPTH: f64 = 10.0;

/// One Bézier face; `rows` run along u.
pub fn bezier<const N: usize>(name: &str, rows: &[[[f64; 3]; N]], weights: Option<Vec<f64>>) -> Face {
    let knots = |count: usize| KnotVector::uniform(count - 1, count).unwrap();
    let points = rows.iter().flatten().map(|&point| Vec3::from(point)).collect();
    Face::new(name, Surface::new(knots(N), knots(rows.len()), points, weights).unwrap())
}

pub fn wigley_half_breadth(x: f64, z: f64) -> f64 {
    BEAM / 2.0 * (1.0 - (2.0 * x / LENGTH - 1.0).powi(2)) * (1.0 - (1.0 - z.min(DRAFT) / DRAFT).powi(2))
}

/// Wigley's half hull, exactly: four faces along the bottom, and one wall-sided above them.
pub fn wigley() -> Vec<Face> {
    let row = |y: f64, z: f64| [[0.0, 0.0, z], [LENGTH / 2.0, y, z], [LENGTH, 0.0, z]];
    let bottom = bezier("", &[row(0.0, 0.0), row(BEAM, DRAFT / 2.0), row(BEAM, DRAFT)], None).surface;
    let part = |range: &[f64]| {
        Face::new(format!("from {}", range[0]), bottom.segment([range[0], range[1]], [0.0, 1.0]).unwrap())
    };
    let mut faces: Vec<Face> = [0.0, 0.2, 0.5, 0.6, 1.0].windows(2).map(part).collect();
    faces.push(bezier("side", &[row(BEAM, DRAFT), row(BEAM, DEPTH)], None));
    faces
}

/// The lower half of a rational cylinder of radius 2, from x = 0 to 20, in one face across y = 0.
pub fn trough() -> Face {
    let section = [(-2.0, 2.0), (-2.0, 0.0), (0.0, 0.0), (2.0, 0.0), (2.0, 2.0)];
    let points = section.iter().flat_map(|&(y, z)| [0.0, 20.0].map(|x| Vec3::new(x, y, z))).collect();
    let weights = [1.0, 0.5f64.sqrt(), 1.0, 0.5f64.sqrt(), 1.0].iter().flat_map(|&weight| [weight; 2]).collect();
    let around = KnotVector::new(2, vec![0.0, 0.0, 0.0, 0.5, 0.5, 1.0, 1.0, 1.0]).unwrap();
    Face::new("trough", Surface::new(KnotVector::uniform(1, 2).unwrap(), around, points, Some(weights)).unwrap())
}

pub fn polygon(corners: &[[f64; 2]]) -> TrimLoop {
    let points = corners.iter().chain(&corners[..1]).map(|&[u, v]| Vec3::new(u, v, 0.0)).collect();
    TrimLoop::new(vec![Curve::polyline(points).unwrap()])
}

/// A face as two trimmed ones that meet along a slanting line.
pub fn split_by_trims(face: &Face) -> [Face; 2] {
    let at = |[u, v]: [f64; 2]| [face.surface.u().at(u), face.surface.v().at(v)];
    [[[0., 0.], [0.3, 0.], [0.8, 1.], [0., 1.]], [[0.3, 0.], [1., 0.], [1., 1.], [0.8, 1.]]].map(|corners| {
        let mut part = face.clone();
        part.trims = vec![polygon(&corners.map(at))];
        part
    })
}

/// Half of a hard-chine boat 10 m long, with a transom at x = 0 and a pointed bow.
pub fn chine_boat() -> Vec<Face> {
    let keel = [[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [9.0, 0.0, 0.0]];
    let chine = [[0.0, 1.0, 0.3], [6.0, 1.4, 0.3], [9.6, 0.0, 0.6]];
    let sheer = [[0.0, 1.2, 1.5], [6.0, 1.8, 1.5], [10.0, 0.0, 1.5]];
    vec![bezier("bottom", &[keel, chine], None), bezier("side", &[chine, sheer], None)]
}

pub fn both_sides(half: &[Face]) -> Vec<Face> {
    half.iter().cloned().chain(half.iter().map(Face::mirrored)).collect()
}

/// Untrimmed faces as a soup of triangles, `steps` cells each way.
pub fn facets(faces: &[Face], steps: u32) -> TriangleMesh {
    let mut points = Vec::new();
    for (surface, cell) in faces.iter().flat_map(|face| (0..steps * steps).map(|cell| (&face.surface, cell))) {
        points.extend([[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]].map(|[i, j]| {
            let [u, v] = [cell % steps + i, cell / steps + j].map(|step| f64::from(step) / f64::from(steps));
            surface.point(surface.u().at(u), surface.v().at(v)).map(|metres| f64::from(metres as f32))
        }));
    }
    let triangles = (0..points.len() as u32 / 3).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect();
    TriangleMesh::new(points, triangles, Vec::new())
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}
