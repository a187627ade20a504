use loftsman_nurbs::{Face, Surface, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A point of the mesh. It belongs to one face; along a seam, each face has its own at the same place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Where it is.
    pub position: Vec3,
    /// The surface's unit normal.
    pub normal: Vec3,
    /// The surface's parameters.
    pub uv: Vec2,
}

impl Vertex {
    pub(crate) fn on(surface: &Surface, uv: Vec2) -> Self {
        let jet = surface.jet(uv.x, uv.y);
        Self { position: jet.point, normal: jet.normal().unwrap_or_else(|| surface.normal(uv.x, uv.y)), uv }
    }
}

/// The part of a mesh that one face gave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FaceMesh {
    /// The face's name.
    pub name: String,
    /// The face's colour.
    pub colour: Option<[u8; 3]>,
    /// Its part of [`Mesh::vertices`].
    pub vertices: Range<usize>,
    /// Its part of [`Mesh::triangles`].
    pub triangles: Range<usize>,
    /// Closed loops of vertex indices along its edges and creases; the last is joined to the first.
    pub outlines: Vec<Vec<u32>>,
}

/// Triangles on a set of faces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The points.
    pub vertices: Vec<Vertex>,
    /// Indices into `vertices`, anticlockwise seen from the front.
    pub triangles: Vec<[u32; 3]>,
    /// One for each face, in order.
    pub patches: Vec<FaceMesh>,
    /// The largest sag that was measured.
    pub sag: f64,
    /// How many triangles are left beyond the wanted sag or length. The user should hear of any.
    pub missed: usize,
    /// The farthest that a point was moved off its face to close a gap. It comes on top of the sag.
    pub moved: f64,
}

impl Mesh {
    /// The Gaussian and the mean curvature at each vertex, given the faces that were meshed.
    pub fn curvatures(&self, faces: &[Face]) -> Vec<[f64; 2]> {
        let on_patch = |(patch, face): (&FaceMesh, &Face)| {
            let surface = &face.surface;
            let middle = Vec2::new(surface.u().at(0.5), surface.v().at(0.5));
            let curvature = |vertex: &Vertex| {
                // A collapsed edge takes the value from just inside.
                let mut tries = [0.0, 1e-3, 1e-2].into_iter().map(|share| vertex.uv.lerp(&middle, share));
                tries.find_map(|uv| surface.jet(uv.x, uv.y).curvatures()).unwrap_or_default().into()
            };
            self.vertices[patch.vertices.clone()].iter().map(curvature).collect::<Vec<[f64; 2]>>()
        };
        self.patches.par_iter().zip(faces).flat_map_iter(on_patch).collect()
    }

    /// The number of edges that do not have exactly two triangles; zero for a watertight mesh.
    pub fn open_edges(&self) -> usize {
        let (ids, _) = self.distinct_positions();
        let sides = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| ids[corner as usize]);
            [edge_key(a, b), edge_key(b, c), edge_key(c, a)]
        };
        let mut edges: Vec<[u32; 2]> = self.triangles.iter().flat_map(sides).collect();
        edges.par_sort_unstable();
        edges.chunk_by(|a, b| a == b).filter(|same| same.len() != 2).count()
    }

    /// The area of the triangles.
    pub fn area(&self) -> f64 {
        self.corners(&self.triangles).map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum()
    }

    /// The volume inside a closed mesh; negative if its fronts face inward.
    pub fn volume(&self) -> f64 {
        let origin = self.vertices.first().map_or(Vec3::zeros(), |vertex| vertex.position);
        self.corners(&self.triangles).map(|[a, b, c]| (b - a).cross(&(c - a)).dot(&(a - origin)) / 6.0).sum()
    }

    pub(crate) fn corners(&self, triangles: &[[u32; 3]]) -> impl Iterator<Item = [Vec3; 3]> {
        triangles.iter().map(|triangle| triangle.map(|corner| self.vertices[corner as usize].position))
    }

    /// For each vertex an index into the second list, which holds each position once.
    pub(crate) fn distinct_positions(&self) -> (Vec<u32>, Vec<Vec3>) {
        let (mut known, mut positions) = (FxHashMap::default(), Vec::new());
        let id = |vertex: &Vertex| {
            // Adding zero makes -0 and 0 the same.
            let position = vertex.position.add_scalar(0.0);
            *known.entry(<[f64; 3]>::from(position).map(f64::to_bits)).or_insert_with(|| {
                positions.push(position);
                positions.len() as u32 - 1
            })
        };
        (self.vertices.iter().map(id).collect(), positions)
    }
}

/// An edge without its direction.
pub(crate) fn edge_key(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
