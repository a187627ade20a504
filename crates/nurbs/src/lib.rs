//! NURBS curves, surfaces, faces and fitting, and the numerics that every other crate shares: roots,
//! quadrature, polylines, boxes and units. Nothing here knows of ships.
//!
//! Every [`KnotVector`] is clamped and valid by construction, so evaluation cannot fail: a
//! parameter outside the domain is moved to the nearest end. Lengths are `f64` in any one unit;
//! the rest of Loftsman uses metres.
//!
//! ```
//! use loftsman_nurbs::{Curve, Ends, Vec3, chord_parameters};
//!
//! let points = [Vec3::new(0., 0., 0.), Vec3::new(1., 1., 0.), Vec3::new(3., 0., 0.)];
//! let parameters = chord_parameters(&points);
//! let curve = Curve::interpolate(&parameters, &points, Ends::default())?;
//! assert!((curve.point(parameters[1]) - points[1]).norm() < 1e-12);
//! # Ok::<(), loftsman_nurbs::Error>(())
//! ```

mod approximate;
mod bounds;
mod control;
mod coons;
mod curve;
mod error;
mod face;
pub mod gauss;
mod grid;
mod interpolate;
mod jet;
mod knots;
mod named;
pub mod polyline;
mod roots;
mod surface;
mod trim;
mod units;

pub use bounds::{Bounds, BoxTree, range};
pub use coons::{Coons, CoonsSide};
pub use curve::Curve;
pub use error::Error;
pub use face::{Face, TrimLoop};
pub use interpolate::{Ends, GridEdges, chord_parameters};
pub use jet::Jet;
pub use knots::{Basis, KnotVector, MAX_DEGREE};
pub use named::NamedCurve;
pub use roots::{root, root_or_nearer_end};
pub use surface::{Side, Surface};
pub use units::{Unit, format_length, format_point, parse_length};

/// A point or a direction in space.
pub type Vec3 = nalgebra::Vector3<f64>;
/// A pair of surface parameters.
pub type Vec2 = nalgebra::Vector2<f64>;
