//! Hulls whose volumes have closed forms.

mod closing;
mod cutting;
mod hulls;
mod multihulls;
mod refusals;
