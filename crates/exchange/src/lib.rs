//! What the readers of CAD files share. IGES and STEP spell the same geometry differently, and both
//! come here to turn it into NURBS: arcs, swept and analytic surfaces, and boundaries as trims.
//!
//! This crate serves Loftsman's readers. Its items may change in any release.

mod arcs;
mod curves;
mod encoding;
mod faces;
mod failure;
mod placement;
mod projection;
mod rings;
mod surfaces;

pub use arcs::{Angles, unit_arc};
pub use curves::{joined, polygon, range_on, reversed};
pub use encoding::{decode, text};
pub use faces::{Boundary, Carrier, Plane, control_points, on_plane, on_surface};
pub use failure::{Failure, Outcome, Unusable, unusable};
pub use placement::Placement;
pub use surfaces::{Quadric, extruded, offset, revolved, ruled, with_margin};
