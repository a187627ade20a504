//! NURBS faces to a crack-free triangle mesh, and writers for STL, OBJ and glTF.
//!
//! - Faces that meet within [`Settings::weld`] get the same points along their seam, bit for bit,
//!   also at T-junctions, trims and collapsed edges. Closed faces give a closed mesh.
//! - Every triangle's sag is measured against the surface and refined until it holds;
//!   [`Mesh::missed`] counts any that does not. It is measured at the corners and the middles of the
//!   edges, and so is not a proven bound. Closing a gap adds [`Mesh::moved`] to it.
//! - Normals are the surfaces' own. The angle between them is an aim, given up at singular points.
//! - The mesh is the same on any number of threads.
//!
//! ```
//! use loftsman_nurbs::{Face, Surface, Vec3};
//! use loftsman_tessellate::{Settings, WriteOptions, tessellate, write_stl};
//!
//! let t = [0.0, 1.0, 2.0];
//! let dome: Vec<Vec3> = t.iter().flat_map(|&y| t.map(|x| Vec3::new(x, y, x * (2.0 - x) * y * (2.0 - y)))).collect();
//! let faces = [Face::new("dome", Surface::interpolate(&t, &t, &dome, None)?)];
//! let mesh = tessellate(&faces, &Settings::default())?;
//! assert!(mesh.sag <= 0.001);
//!
//! let mut stl = Vec::new();
//! write_stl(&mesh, &WriteOptions::default(), &mut stl)?;
//! assert_eq!(stl.len(), 84 + 50 * mesh.triangles.len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod demand;
mod facets;
mod flips;
mod grid;
mod links;
mod mesh;
mod plan;
mod poles;
mod refine;
mod sag;
mod settings;
mod sheet;
mod spacing;
mod stitch;
mod write;

pub use assemble::tessellate;
pub use mesh::{FaceMesh, Mesh, Vertex};
pub use settings::{Error, Focus, Settings};
pub use write::{WriteOptions, write_ascii_stl, write_glb, write_gltf, write_obj, write_stl};

#[doc(hidden)]
pub use mesh::FaceMesh as Patch;
