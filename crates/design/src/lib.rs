//! Ship lines from form parameters, and edits to them.

#[allow(dead_code)]
mod loft;
mod root;
pub mod samples;
