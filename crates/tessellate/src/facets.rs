//! A mesh from triangles that have no surface behind them.

use crate::{FaceMesh, Mesh, Vertex};
use loftsman_brep::{DisjointSets, TriangleMesh};
use loftsman_nurbs::{Vec2, Vec3};

/// The cosine of the angle (25°) beyond which two triangles are shaded as a crease.
const CREASE: f64 = 0.906;

impl Mesh {
    /// The triangles as they are, turned to look outward, as one [`FaceMesh`] without outlines. The
    /// normals are the means of the triangles between creases, and all parameters are zero.
    pub fn from_facets(facets: &TriangleMesh) -> Self {
        let facets = facets.oriented();
        let count = facets.triangles.len();
        // Corners that are joined here share a vertex.
        let mut fans = DisjointSets::new(3 * count);
        for (side, twin) in facets.twins().into_iter().enumerate().filter_map(|(side, twin)| Some((side, twin?))) {
            let is_smooth = facets.normal(side / 3).dot(&facets.normal(twin / 3)) > CREASE;
            if is_smooth && facets.ends(side)[0] == facets.ends(twin)[1] {
                fans.join(side, twin / 3 * 3 + (twin + 1) % 3);
            }
        }
        let (mut vertices, mut numbers) = (Vec::new(), vec![0; 3 * count]);
        for corner in 0..3 * count {
            let first = fans.root(corner);
            if first == corner {
                numbers[corner] = vertices.len() as u32;
                let position = facets.points[facets.ends(corner)[0]];
                vertices.push(Vertex { position, normal: Vec3::zeros(), uv: Vec2::zeros() });
            }
            numbers[corner] = numbers[first];
            vertices[numbers[corner] as usize].normal += facets.area(corner / 3);
        }
        vertices.iter_mut().for_each(|vertex| vertex.normal = vertex.normal.try_normalize(0.0).unwrap_or(Vec3::z()));
        let whole = FaceMesh {
            name: "hull".into(),
            colour: None,
            vertices: 0..vertices.len(),
            triangles: 0..count,
            outlines: Vec::new(),
        };
        Self { vertices, triangles: numbers.as_chunks().0.to_vec(), patches: vec![whole], ..Self::default() }
    }
}
