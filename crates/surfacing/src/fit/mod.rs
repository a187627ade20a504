//! Fits a [`LocalSpline`] to points and slopes: one damped least-squares step at a time, with new
//! knots where the error asks for them.

mod adapt;
mod assembly;
mod bound;
mod by_element;
mod dissection;
mod equations;
mod fairness;
mod folds;
mod local;
mod problem;
mod sample;
mod squeeze;
mod strain;
mod system;
mod unknowns;
mod waviness;

pub(crate) use adapt::wanted_lines;
pub(crate) use bound::Bound;
pub(crate) use fairness::{Fairness, Variation};
pub(crate) use problem::{Problem, Zone};
pub(crate) use sample::{Sample, Slope, Straight};
pub(crate) use squeeze::Squeeze;
pub(crate) use system::System;
pub(crate) use waviness::waviness;
