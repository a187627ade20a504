//! One measurement of sag for every mesher, which uses nothing that the mesher reports.

use loftsman_analysis::Locator;
use loftsman_nurbs::Vec3;
use loftsman_tessellate::Mesh;

/// The sag that every mesh is asked for.
pub const SAG: f64 = 0.001;

/// The largest distance to the faces from the centres of the triangles and the middles and thirds of
/// their edges.
pub fn measure(locator: &Locator, triangles: impl Iterator<Item = [Vec3; 3]>) -> f64 {
    let inside = |[a, b, c]: [Vec3; 3]| {
        let on_edges = [(a, b), (b, c), (c, a)].into_iter().flat_map(|(p, q)| [p.lerp(&q, 0.5), p.lerp(&q, 1.0 / 3.0)]);
        on_edges.chain([(a + b + c) / 3.0])
    };
    locator.deviation(&triangles.flat_map(inside).collect::<Vec<_>>()).max
}

pub fn corners(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles.iter().map(|triangle| triangle.map(|corner| mesh.vertices[corner as usize].position))
}
