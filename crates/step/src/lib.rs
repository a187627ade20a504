//! Reads STEP (AP203, AP214 and AP242), and writes AP214.
//!
//! [`read()`] gives the faces of all solids and shells in metres, placed as their assemblies say, and
//! counts what it leaves out. It refuses a damaged file, or one past the [limits], with the line at
//! fault. It does not heal.
//!
//! In [`write()`], each closed part of a [`Shell`] becomes a solid, and each other part an open shell. Faces share
//! their edges and vertices and keep their names and colours, every edge carries its curve in the
//! parameters of its faces, and numbers keep all their digits.
//!
//! ```
//! use loftsman_nurbs::{Face, Surface, Vec3};
//! use loftsman_solid::{CloseOptions, close};
//!
//! let corners = [[0., 0., 0.], [0., 1., 2.], [10., 0., 0.], [10., 1., 2.]].map(Vec3::from);
//! let side = Face::new("side", Surface::interpolate(&[0., 1.], &[0., 1.], &corners, None)?);
//! let solid = close(&[side], &CloseOptions::default())?;
//!
//! let mut file = Vec::new();
//! loftsman_step::write(&mut file, solid.shell(), &loftsman_step::WriteOptions::default())?;
//! assert_eq!(loftsman_step::read(&file)?.faces.len(), solid.faces().len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod geometry;
pub mod limits;
mod product;
mod read;
mod records;
mod topology;

pub use error::Error;
pub use read::{Reading, is_step, read};

use loftsman_nurbs::{NamedCurve, Unit};
use loftsman_solid::Shell;
use records::Records;
use std::io::{self, Write};
use std::time::SystemTime;

/// How a file is written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The product's name.
    pub name: String,
    /// The unit of the file's coordinates.
    pub unit: Unit,
    /// The file's own name, for its header.
    pub file_name: String,
    /// The date in the header; now, if there is none.
    pub time: Option<SystemTime>,
    /// Free curves, in metres, to go beside the faces on layers of their own.
    pub curves: Vec<NamedCurve>,
}

/// Writes `shell`, which is in metres, as one product.
pub fn write(out: impl Write, shell: &Shell, options: &WriteOptions) -> io::Result<()> {
    let mut records = Records::new(options.unit);
    let context = product::context(&mut records, options.unit, shell.gap());
    let mut shapes = topology::shapes(&mut records, shell, &options.name, context);
    shapes.extend(product::wireframe(&mut records, &options.curves, context));
    product::define(&mut records, &options.name, &shapes, context);
    records.finish(out, options)
}
