//! Lines from form parameters, after Kim and Kang (1992).
//!
//! A [`Ship`] gives the [basic curves](Basic), each a seven-vertex [`FormCurve`]; those give the
//! sections; bulb and boss are blended in; and the fullness of entrance and run is solved until the
//! whole has the wanted volume and centre of buoyancy. The result is one surface with continuous
//! curvature, apart from a chine, and every curve of the net is cut from it.
//!
//! ```
//! use loftsman_design::form::{Bulb, Ship};
//!
//! let mut ship = Ship::new(180.0, 28.0, 15.0, 10.5, 0.75);
//! (ship.lcb, ship.bulb) = (Some(2.9), Some(Bulb::default()));
//! let form = ship.form()?;
//! assert!((form.cb() - 0.75).abs() < 1e-4 && (form.lcb() - 2.9).abs() < 0.01);
//! # Ok::<(), loftsman_design::Error>(())
//! ```

mod appendages;
mod areas;
mod basic;
mod blend;
mod body;
mod curve;
mod measure;
mod parameters;
mod ship;
mod solve;
mod vary;

pub use basic::{Basic, BasicCurve};
pub use curve::FormCurve;
pub use measure::Measured;
pub use parameters::{End, FormParameters};
pub use ship::{Boss, Bulb, Ship, Transom};
pub use solve::Form;
