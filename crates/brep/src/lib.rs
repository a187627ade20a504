//! Faces as a shell: how they join, which way they face, where a plane cuts them and which of their
//! points is closest. Checking, meshing, closing and hydrostatics all ask this crate, so they agree
//! on what a seam is.
//!
//! Faces may be trimmed, may come in any order and may face either way. Lengths are metres, and
//! every result is the same on any number of threads.
//!
//! ```
//! use loftsman_brep::{Plane, Slicer, Topology};
//! use loftsman_nurbs::{Face, Surface, Vec3};
//!
//! let plate = |x: f64| {
//!     let corners = [[x, 1.0], [x + 1.0, 1.0], [x, 2.0], [x + 1.0, 2.0]].map(|[x, y]| Vec3::new(x, y, 0.0));
//!     Surface::interpolate(&[0.0, 1.0], &[0.0, 1.0], &corners, None).map(|surface| Face::new("plate", surface))
//! };
//! let faces = [plate(0.0)?, plate(1.0)?];
//! let topology = Topology::new(&faces, 1e-6);
//! assert_eq!(topology.links.iter().filter(|link| link.is_free()).count(), 6);
//! assert!((Slicer::new(&faces).section(Plane::buttock(1.5))[0].length() - 2.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod border;
mod creases;
mod deviation;
mod domain;
mod edge;
mod extent;
mod grid;
mod knuckles;
mod locator;
mod mesh;
mod orientation;
mod pairing;
mod sets;
mod slice;
mod steps;
mod stitch;
mod topology;

pub use border::{Border, BorderPoint, EdgeUse};
pub use creases::smooth_pieces;
pub use deviation::Deviation;
pub use domain::{Domain, cell_lines};
pub use edge::trim_steps;
pub use extent::{has_both_sides, is_whole_ship, tight_bounds};
pub use grid::{CELL_SAG, GriddedFace};
pub use knuckles::{Kink, find_knuckles};
pub use locator::{ClosestPoint, Locator};
pub use mesh::TriangleMesh;
pub use orientation::{Orientation, Part};
pub use sets::DisjointSets;
pub use slice::contour::SurfacePoint;
pub use slice::{CORNER_DEGREES, Plane, Section, SectionPoint, Slicer, chain};
pub use steps::{Neighbour, Step, WIDEST_LEAK};
pub use topology::{Link, LinkPoint, Topology};
