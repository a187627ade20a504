//! Hydrostatics of a hull.
//!
//! Everything works on the NURBS faces themselves, trimmed or not, in metres, with x along the
//! hull, y across and z up. Faces may come in any order and face either way.
//!
//! [`Hydro`] integrates to about one part in 100,000. It refuses a hull that leaks below the
//! waterline; it does not notice bodies that pass through each other.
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

mod error;
mod moved;
mod statics;

pub use error::Error;
pub use statics::{Condition, Hydro, Hydrostatics, Row, SEA_WATER, SectionalArea};

#[doc(hidden)]
pub use moved::{Outline, Plane, Section, SectionPoint, Slicer, bounds, cut_net, has_both_sides, outline};
