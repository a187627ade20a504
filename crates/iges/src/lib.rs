//! Reads and writes IGES 5.3.
//!
//! [`write()`] keeps every digit of its numbers, and wraps each surface in a named, coloured face.
//! [`write_brep`] adds the topology, so that a closed hull arrives as a solid.
//! [`read()`] gives faces and curves in metres, and counts what it leaves out. It refuses a damaged
//! file, or one past the [limits], with the line at fault. It does not heal: gaps between a file's
//! faces, and the sides they face, stay as they were.
//!
//! ```
//! use loftsman_iges::{Document, WriteOptions};
//! use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
//!
//! let corners = vec![Vec3::zeros(), Vec3::x(), Vec3::z(), Vec3::new(1., 0., 1.)];
//! let plate = Surface::new(KnotVector::uniform(1, 2)?, KnotVector::uniform(1, 2)?, corners, None)?;
//! let document = Document::new("barge", vec![Face::new("side", plate)]);
//!
//! let mut file = Vec::new();
//! loftsman_iges::write(&mut file, &document, &WriteOptions::default())?;
//! assert_eq!(loftsman_iges::read(&file)?.document, document);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod document;
mod error;
pub mod limits;
mod read;
mod text;
mod write;

pub use document::Document;
pub use error::Error;
pub use limits::MAX_FILE_BYTES;
#[doc(hidden)]
pub use loftsman_nurbs::{NamedCurve, Unit};
pub use read::{Reading, Skipped, is_iges, read};
pub use write::{WriteOptions, write, write_brep};
