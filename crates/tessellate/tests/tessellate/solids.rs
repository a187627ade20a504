use loftsman_analysis::Locator;
use loftsman_nurbs::{Curve, Face, KnotVector, Surface, TrimLoop, Vec3};
use loftsman_tessellate::{Mesh, Settings, tessellate};

/// A polyline of (radius, z), or an arc where weights are given, turned about the z axis.
pub fn revolved(profile: &Curve) -> Face {
    let turn = [(1.0, 0.0), (1.0, 3.0), (-0.5, 1.5), (-2.0, 0.0), (-0.5, -1.5), (1.0, -3.0), (1.0, 0.0)];
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (j, point) in profile.points().iter().enumerate() {
        for (i, (x, y)) in turn.into_iter().enumerate() {
            points.push(Vec3::new(point.x * x, point.x * y / 3.0_f64.sqrt(), point.y));
            weights.push(profile.weights().map_or(1.0, |w| w[j]) / (1 + i % 2) as f64);
        }
    }
    let around = KnotVector::from_breaks(2, &[0.0, 1.0, 1.0, 2.0, 2.0, 3.0]).unwrap();
    Face::new("revolved", Surface::new(around, profile.knots().clone(), points, Some(weights)).unwrap())
}

pub fn polyline(points: &[[f64; 2]]) -> Curve {
    Curve::polyline(points.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect()).unwrap()
}

pub fn ball(r: f64) -> Face {
    let corners = polyline(&[[0.0, -r], [r, -r], [r, 0.0], [r, r], [0.0, r]]).points().to_vec();
    let (knots, w) = (KnotVector::from_breaks(2, &[0.0, 1.0, 1.0, 2.0]).unwrap(), 0.5_f64.sqrt());
    revolved(&Curve::new(knots, corners, Some(vec![1.0, w, 1.0, w, 1.0])).unwrap())
}

/// A tube of radius 2 and height 3, and two trimmed planes that close it.
pub fn can() -> Vec<Face> {
    let tube = revolved(&polyline(&[[2.0, 0.0], [2.0, 3.0]]));
    let square = [[-3.0, -3.0], [3.0, -3.0], [-3.0, 3.0], [3.0, 3.0]].map(|[x, y]| Vec3::new(x, y, 3.0));
    let mut lid = Face::new("lid", Surface::interpolate(&[-3.0, 3.0], &[-3.0, 3.0], &square, None).unwrap());
    // A quarter turn gives the lid's trim other knots and another start than the tube has.
    lid.trims = vec![TrimLoop::new(vec![tube.surface.row(0.0).mapped(|p| Vec3::new(-p.y, p.x, 0.0))])];
    let base = lid.mapped(|p| Vec3::new(p.x, p.y, 0.0)).flipped();
    vec![tube, lid, base]
}

/// A half body on y = 0 with pointed ends, flats, a tight bilge and very uneven knots.
pub fn half_body() -> Face {
    let u = [0.0, 0.002, 0.01, 0.03, 0.1, 0.2, 0.3, 0.31, 0.32, 0.6, 0.61, 0.62, 0.75, 0.9, 0.97, 0.995, 1.0];
    let section = [(0, -10), (4, -10), (8, -10), (9, -10), (10, -9), (10, -8), (10, 0), (8, 6), (4, 8), (0, 8)];
    let mut points = Vec::new();
    let [u, v] = [KnotVector::from_breaks(3, &u).unwrap(), KnotVector::uniform(3, section.len()).unwrap()];
    for (y, z) in section {
        points.extend((0..u.count()).map(|i| u.greville(i)).map(|t| {
            let girth = (t.min(1.0 - t) / 0.25).min(1.0).sqrt();
            Vec3::new(100.0 - 100.0 * t, girth * f64::from(y), girth * f64::from(z) / 2.0)
        }));
    }
    Face::new("half body", Surface::new(u, v, points, None).unwrap())
}

/// The half body cut into pieces with T-junctions and a narrow strip, and its mirror image whole.
pub fn patchwork() -> Vec<Face> {
    let whole = half_body();
    let ranges = [
        ([0.0, 0.17], [0.0, 0.4]),
        ([0.0, 0.17], [0.4, 1.0]),
        ([0.17, 0.8], [0.0, 1e-4]),
        ([0.17, 0.8], [1e-4, 0.55]),
        ([0.17, 0.5], [0.55, 1.0]),
        ([0.5, 0.8], [0.55, 1.0]),
        ([0.8, 1.0], [0.0, 1.0]),
    ];
    let pieces = ranges.map(|(u, v)| Face::new(format!("piece {u:?}"), whole.surface.segment(u, v).unwrap()));
    pieces.into_iter().chain([whole.mirrored()]).collect()
}

pub fn with_sag(sag: f64) -> Settings {
    let mut settings = Settings::default();
    settings.sag = sag;
    settings
}

pub fn meshed(faces: &[Face], sag: f64) -> Mesh {
    let mesh = tessellate(faces, &with_sag(sag)).unwrap();
    assert!(mesh.missed == 0 && mesh.sag <= sag, "{} missed, sag {}", mesh.missed, mesh.sag);
    mesh
}

/// The largest distance to the faces from points all over the triangles that `chosen` accepts.
pub fn true_sag(mesh: &Mesh, faces: &[Face], chosen: impl Fn(Vec3) -> bool) -> f64 {
    let shares =
        [[2, 2, 2], [3, 3, 0], [0, 3, 3], [3, 0, 3], [4, 2, 0], [0, 4, 2], [2, 0, 4], [4, 1, 1], [1, 4, 1], [1, 1, 4]];
    let inside = |triangle: &[u32; 3]| {
        let corners = triangle.map(|corner| mesh.vertices[corner as usize].position);
        shares.map(|shares| (0..3).map(|k| corners[k] * f64::from(shares[k]) / 6.0).sum::<Vec3>())
    };
    let points: Vec<Vec3> = mesh.triangles.iter().flat_map(inside).filter(|&point| chosen(point)).collect();
    assert!(!points.is_empty());
    Locator::new(faces).deviation(&points).max
}
