//! A ship's curve net: its CSV form, completing it, and the warnings that arise on the way.
//!
//! A [`Net`] is the half hull with y ≥ 0, in metres, x forward and z up. It holds the points as
//! they were given: nothing here promises that the curves meet or describe a hull.
//! [`complete()`] infers the rim that a net lacks.
//!
//! ```
//! use loftsman_lines::{Kind, Net};
//!
//! let net = Net::from_csv("curve,kind,x,y,z\nST1,station,5,0,0\nST1,station,5,2,1\n")?;
//! assert_eq!(net.curves[0].kind, Kind::Station);
//! assert_eq!(net.bounds().map(|[_, high]| high.y), Some(2.0));
//! # Ok::<(), loftsman_lines::CsvError>(())
//! ```

#[allow(missing_docs, reason = "only the internal module exposes these")]
mod complete;
mod diagnostic;
#[allow(missing_docs, reason = "only the internal module exposes these")]
mod geometry;
mod net;
mod net_csv;
mod spline;
mod text;

pub use complete::{Completed, complete};
pub use diagnostic::{Cure, Diagnostic, DiagnosticKind, FilePlace};
pub use net::{Kind, Net, NetCurve, NetPoint};
pub use net_csv::CsvError;
pub use spline::Spline;

/// What the file readers of this workspace share with this crate. It is not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::complete::{Hints, LARGEST_NUMBER, MOST_CURVES, MOST_STATIONS, Size, complete_with};
    pub use crate::geometry::*;
    pub use crate::text::{list, short};
}
