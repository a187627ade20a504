//! Plane sections and hydrostatics of a hull, and a curve net cut from its surfaces.
//!
//! Everything works on the NURBS faces themselves, trimmed or not, in metres, with x along the
//! hull, y across and z up. Faces may come in any order and face either way.
//!
//! - A [`Slicer`] gives [`Section`]s whose points lie on the surface and in the plane to rounding.
//!   A piece that is smaller than about 1% of the hull and touches no knot line can be missed.
//! - [`Hydro`] integrates to about one part in 100,000. It refuses a hull that leaks below the
//!   waterline; it does not notice bodies that pass through each other.
//! - [`cut_net`] turns a foreign hull back into lines, across its leaks.
//!
//! ```
//! use loftsman_hydro::{Condition, Hydro};
//! use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
//!
//! // Half of a V-shaped pontoon, 10 m long, whose ends are flat transoms.
//! let corners = [[0., 0., 0.], [10., 0., 0.], [0., 2., 2.], [10., 2., 2.]].map(Vec3::from);
//! let side = Surface::new(KnotVector::uniform(1, 2)?, KnotVector::uniform(1, 2)?, corners.to_vec(), None)?;
//!
//! let floating = Hydro::new(&[Face::new("side", side)])?.at(&Condition::level(1.0))?;
//! assert!((floating.volume_m3 - 10.0).abs() < 1e-5);
//! assert!((floating.kb_m - 2.0 / 3.0).abs() < 1e-5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod border;
mod error;
mod extent;
mod patch;
mod recut;
mod slice;
mod statics;

pub use error::Error;
pub use extent::{bounds, has_both_sides};
pub use recut::{Outline, cut_net, outline};
pub use slice::{Plane, Section, SectionPoint, Slicer};
pub use statics::{Condition, Hydro, Hydrostatics, Row, SEA_WATER, SectionalArea};
