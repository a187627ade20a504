//! Seams, folds, inflections and area of NURBS faces, whole or trimmed.
//!
//! [`check`] finds neighbouring edges from the geometry alone, T-junctions included, and measures
//! the gap, the angle between the normals and the jump in curvature along each seam.
//!
//! Every figure is measured on the surfaces themselves, and is the same on any number of threads.
//! Maxima come from several samples in each knot span of both faces and a search around the highest
//! peaks; they are not proven bounds. Where a surface is crumpled inside one knot span, a
//! closest point may be only a near one. Lengths are metres, angles degrees and curvatures 1/m.
//!
//! ```
//! use loftsman_analysis::{Settings, check};
//! use loftsman_nurbs::{Face, Surface, Vec3};
//!
//! let plate = |x: f64, z: f64| {
//!     let corners = [[x, 1.0], [x + 1.0, 1.0], [x, 2.0], [x + 1.0, 2.0]].map(|[x, y]| Vec3::new(x, y, z));
//!     Surface::interpolate(&[0.0, 1.0], &[0.0, 1.0], &corners, None).map(|surface| Face::new("plate", surface))
//! };
//! let settings = Settings::default();
//! let report = check(&[plate(0.0, 0.0)?, plate(1.0, 0.002)?], &settings)?;
//! assert!((report.seams[0].gap.max - 0.002).abs() < 1e-12);
//! assert!(!report.within(&settings.limits));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod check;
mod folds;
mod gauge;
mod inflections;
mod report;
mod settings;
mod survey;

pub use area::area;
pub use check::check;
pub use folds::{Fold, folds};
pub use inflections::{Inflections, inflections};
pub use report::{Extent, FreeEdge, Report, Sample, Seam, SeamKind, Summary};
pub use settings::{Error, Limits, Settings};

#[doc(hidden)]
pub use loftsman_brep::{
    Border, ClosestPoint as Foot, Deviation, EdgeUse, Link, LinkPoint as Station, Locator, Topology, cell_lines,
};

#[doc(hidden)]
pub fn bounds(faces: &[loftsman_nurbs::Face]) -> [loftsman_nurbs::Vec3; 2] {
    loftsman_nurbs::Bounds::of_control_points(faces).corners()
}
