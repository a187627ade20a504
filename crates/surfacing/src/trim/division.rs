//! How a compartment was cut into faces, so that it can be cut the same way after an edit.

use crate::region::Region;
use loftsman_nurbs::Curve;

/// A parameter line, as an axis and a value, and how each part that it leaves is cut further.
#[derive(Clone, Debug, Default)]
pub(crate) struct Division(Option<((usize, f64), Vec<Division>)>);

/// Faces, and the cuts that made them.
pub(super) type Divided = (Vec<Region>, Division);

pub(super) fn whole(region: Region) -> Divided {
    (vec![region], Division::default())
}

/// From the `parts` that a `line` has left.
pub(super) fn joined(line: (usize, f64), parts: impl Iterator<Item = Divided>) -> Divided {
    let (faces, divisions): (Vec<Vec<Region>>, Vec<Division>) = parts.unzip();
    (faces.into_iter().flatten().collect(), Division(Some((line, divisions))))
}

impl Division {
    pub fn apply(&self, region: Region, curves: &[Curve]) -> Vec<Region> {
        let Some(((axis, value), further)) = &self.0 else { return vec![region] };
        let parts = region.divided(*axis, *value, curves);
        if parts.len() != further.len() {
            return parts;
        }
        parts.into_iter().zip(further).flat_map(|(part, division)| division.apply(part, curves)).collect()
    }
}
