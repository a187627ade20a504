//! Offset tables, section files and drawings to a curve net.
//!
//! [`read`] recognises a file by its content and gives the half hull in metres, x forward and z up,
//! with the curves that the file lacked. Its [`Report`] says how the file was understood and what
//! was assumed, inferred or left out, and is meant to be shown with every result. What cannot be
//! assumed safely comes back as [`Problem::Missing`], with the [`Options`] to ask the user for.
//! Where the answer is one of a few choices, [`readings`] gives the hull that each would make.
//!
//! Guaranteed: given offsets are never altered, only left out, and then the report says so; counts
//! and sizes are bounded, so that no file takes long to refuse. Not guaranteed: that the lines are
//! fair, that every slip of the pen is found, or that an inferred stem is the designer's.
//!
//! ```
//! use loftsman_import::{Options, Problem, Setting, read};
//!
//! let table = "Station,WL 0.5m,WL 1m,WL 1.5m\n0,-,0.9,1.2\n1,1.1,1.5,1.6\n2,0.9,1.3,1.5\n3,0.1,0.3,0.5\n";
//! let mut options = Options::default();
//! let Problem::Missing(questions) = read("boat.csv", table.as_bytes(), &options).unwrap_err().problem else {
//!     panic!("numbered stations need a spacing");
//! };
//! assert_eq!(questions[0].setting, Setting::StationSpacing);
//!
//! options.set(Setting::StationSpacing, "3m")?;
//! let import = read("boat.csv", table.as_bytes(), &options)?;
//! assert_eq!((import.report.stations, import.report.beam), (4, 3.2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod clues;
mod error;
mod formats;
mod lengths;
mod limits;
mod options;
mod plausible;
mod read;
mod report;
mod scale;
mod sketch;
mod table;
mod weigh;
mod words;

pub use error::{Error, Problem, Question};
pub use lengths::parse_lengths;
pub use limits::MAX_FILE_BYTES;
#[doc(hidden)]
pub use loftsman_lines::{Completed, complete};
#[doc(hidden)]
pub use loftsman_nurbs::{Unit, parse_length};
pub use options::{Options, Setting, StationsRun, XDirection, ZDirection};
pub use read::{Import, read, read_all};
pub use report::{Format, Report, Suspect};
#[doc(hidden)]
pub use scale::unit as choose_unit;
pub use weigh::{Reading, readings};
