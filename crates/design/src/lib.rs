//! Ship lines from form parameters, edits to them, and the project that keeps both.
//!
//! | Module | Job | Source |
//! |---|---|---|
//! | [`form`] | Lines from form parameters; parameters from lines; parent variation | Kim and Kang, 1992 |
//! | [`fit`] | Least-squares curves, with or without end tangents | Kim and Kim, 1995; Kim, Lee and Kim, 1998 |
//! | [`edit`] | Local change by control points and weights | Kim and Kim, 1995 |
//! | [`smooth()`] | Takes a bump out of the lines within a radius | |
//! | [`revise`], [`offsets`] | Changes to given points, knuckles and whole curves; the net as a table | |
//! | [`iterative`] | One surface through a grid | The 1997 paper on global interpolation |
//! | [`samples`] | Hulls of our own | |
//!
//! Lengths are in metres, with x forward, y outboard and z up. The same input gives the same
//! result, the genetic search included. A generated hull has the volume and the centre of buoyancy
//! that were asked for, or the reason why not; nothing is promised about its resistance or its
//! stability.
//!
//! ```
//! use loftsman_design::{Project, Ship};
//!
//! let ship = Ship::from_toml("lpp = 120\nbeam = 20\ndraft = 8\ncb = 0.72\n[bulb]\n[transom]")?;
//! let project = Project::from_ship(ship)?;
//! assert_eq!(project.net().bounds().map(|[_, high]| high.y), Some(10.0));
//! # Ok::<(), loftsman_design::Error>(())
//! ```

mod batten;
pub mod edit;
mod error;
pub mod fit;
pub mod form;
pub mod iterative;
mod loft;
mod monotone;
pub mod offsets;
mod particulars;
mod project;
pub mod revise;
pub mod samples;
mod smooth;
mod stations;
mod text;

pub use edit::Edit;
pub use error::{Condition, Error};
pub use form::{Boss, Bulb, Ship, Transom};
pub use particulars::Particulars;
pub use project::{History, Project, ProjectSettings};
pub use smooth::{Smoothed, smooth};
