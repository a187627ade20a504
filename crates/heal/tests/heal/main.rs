//! Nets cut from faces and meshes of shapes that have closed forms.

mod bare;
mod faces;
mod meshes;
mod seams;
#[expect(dead_code, reason = "the shapes serve the hydrostatics too")]
#[path = "../../../hydro/tests/hydro/shapes.rs"]
mod shapes;
