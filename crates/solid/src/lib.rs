//! Closing a hull into a solid, and the topology that solid formats need.
//!
//! [`close`] adds deck, transom and centreplane to a hull whose x runs along it, whose z is up and
//! whose centreplane is y = 0. It never moves the hull's own faces. It either returns a [`Solid`] in
//! which every edge joins two faces and every face looks outward, or says where the hull leaks. It
//! does not look for faces that pass through each other. Lengths are metres.
//!
//! ```
//! use loftsman_nurbs::{Face, Surface, Vec3};
//! use loftsman_solid::{CloseOptions, close};
//!
//! // One side of a V-shaped trough: 10 long, 1 in half-breadth and 2 deep.
//! let corners = [[0., 0., 0.], [0., 1., 2.], [10., 0., 0.], [10., 1., 2.]].map(Vec3::from);
//! let side = Face::new("side", Surface::interpolate(&[0., 1.], &[0., 1.], &corners, None)?);
//! let mut options = CloseOptions::default();
//! options.full = true;
//! let solid = close(&[side], &options)?;
//! assert!((solid.volume() - 20.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod caps;
mod close;
mod cut;
mod demihull;
mod edges;
mod error;
mod joints;
mod outline;
mod rim;
mod ruled;
mod runs;
mod shell;
mod solid;
mod volume;

pub use close::{CloseOptions, close, cut_open};
pub use edges::trim_in_space;
pub use error::Error;
pub use joints::turn_outward;
pub use loftsman_brep::Part;
pub use shell::{Coedge, Edge, Shell};
pub use solid::{Region, Solid};
