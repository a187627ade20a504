//! Lines plans, faired offset tables and hydrostatic curves.
//!
//! [`LinesPlan`] cuts a hull once, and writes the cuts as a drawing or as a table. The drawing is to a
//! stated scale, and its curves are polylines within 0.005 mm of the true ones on paper. The
//! table's values are rounded to about a millionth of the hull's length, and never more coarsely
//! than to a millimetre. Whatever the hull's name holds is written as plain text.
//!
//! ```
//! use loftsman_drawing::{LinesPlan, Options};
//! use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
//!
//! let corners = [[0., 0., 0.], [10., 0., 0.], [0., 2., 2.], [10., 2., 2.]].map(Vec3::from);
//! let side = Surface::new(KnotVector::uniform(1, 2)?, KnotVector::uniform(1, 2)?, corners.to_vec(), None)?;
//!
//! let mut options = Options::default();
//! (options.stations, options.waterlines) = (vec![5.0], vec![0.5]);
//! let mut table = Vec::new();
//! LinesPlan::new("pontoon", &[Face::new("side", side)], &options)?.write_csv(&mut table)?;
//! assert!(String::from_utf8(table)?.contains("\n5000,500,"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod curves;
mod grid;
mod lines;
mod numbers;
mod offsets;
mod plan;
mod sheet;
mod table;

pub use curves::{write_curves_svg, write_hydrostatics_csv, write_hydrostatics_xlsx};
pub use grid::customary_places;
pub use lines::{Error, LinesPlan, Options};

#[doc(hidden)]
pub use lines::LinesPlan as Lines;
