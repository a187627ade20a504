//! Fits a [`LocalSpline`] to points and slopes: one damped least-squares step at a time, with new
//! knots where the error asks for them.

mod adapt;
mod assembly;
mod bound;
mod by_element;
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

pub(in crate::panels) use adapt::wanted_lines;
pub(in crate::panels) use bound::Bound;
pub(in crate::panels) use fairness::{Fairness, Variation};
pub(in crate::panels) use folds::pinch;
pub(in crate::panels) use problem::{Problem, Zone};
pub(in crate::panels) use sample::{Sample, Slope};
pub(in crate::panels) use squeeze::Squeeze;
pub(in crate::panels) use system::System;
pub(in crate::panels) use waviness::waviness;
