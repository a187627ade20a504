//! Sections, hydrostatics and cut nets of shapes that have closed forms.

mod recut;
mod sections;
mod shapes;
mod statics;
