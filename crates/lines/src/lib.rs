//! A ship's curve net and its CSV form.
//!
//! A [`Net`] is the half hull with y ≥ 0, in metres, x forward and z up. It holds the points as
//! they were given: nothing here promises that the curves meet or describe a hull.
//!
//! ```
//! use loftsman_lines::{Kind, Net};
//!
//! let net = Net::from_csv("curve,kind,x,y,z\nST1,station,5,0,0\nST1,station,5,2,1\n")?;
//! assert_eq!(net.curves[0].kind, Kind::Station);
//! assert_eq!(net.bounds().map(|[_, high]| high.y), Some(2.0));
//! # Ok::<(), loftsman_lines::CsvError>(())
//! ```

mod diagnostic;
mod net;
mod net_csv;
mod spline;

pub use diagnostic::{Cure, Diagnostic, DiagnosticKind, FilePlace};
pub use net::{Kind, Net, NetCurve, NetPoint};
pub use net_csv::CsvError;
pub use spline::Spline;
