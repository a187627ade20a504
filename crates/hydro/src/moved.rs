//! Released names whose work is done in `brep` and `heal`.

use crate::Error;
use loftsman_lines::Net;
use loftsman_nurbs::{Face, Vec3};

pub use loftsman_brep::{Plane, Section, SectionPoint, Slicer, has_both_sides};
pub use loftsman_heal::Outline;

/// The corners of [`loftsman_brep::tight_bounds`].
pub fn bounds(faces: &[Face]) -> [Vec3; 2] {
    loftsman_brep::tight_bounds(faces).corners()
}

/// [`loftsman_heal::outline`], with this crate's error.
pub fn outline(faces: &[Face], notes: &mut Vec<String>) -> Result<(Outline, Slicer), Error> {
    Ok(loftsman_heal::outline(faces, notes)?)
}

/// [`loftsman_heal::cut_net`], with this crate's error.
pub fn cut_net(faces: &[Face]) -> Result<(Net, Vec<String>), Error> {
    Ok(loftsman_heal::cut_net(faces)?)
}
