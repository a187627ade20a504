//! Ship lines from form parameters, and edits to them.

mod error;
pub mod form;
mod loft;
mod project;
mod root;
pub mod samples;
mod text;

pub use error::{Condition, Error};
pub use form::{Boss, Bulb, Ship, Transom};
