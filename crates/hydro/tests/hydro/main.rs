//! Sections and hydrostatics of shapes that have closed forms.

mod sections;
mod shapes;
mod statics;
