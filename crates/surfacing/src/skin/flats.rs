//! Keeps the flats flat. Their samples pull hard toward the plane; in the last steps every control
//! point that has come close to it, or passed it, is put exactly on it.

use super::Skin;
use crate::fit::{Bound, Sample};
use crate::net::Flat;

/// How much more a sample on a flat weighs.
const FLAT_WEIGHT: f64 = 30.0;

/// A control point is put on the plane from this many tolerances inside it.
const SNAP: f64 = 0.25;

impl Flat {
    pub(super) fn sample(&self, mut sample: Sample) -> Sample {
        sample.target[self.axis] = self.level;
        Sample { weight: sample.weight * crate::tune("flat", FLAT_WEIGHT), on_flat: true, ..sample }
    }
}

impl Skin {
    pub(super) fn pin_flats(&self, bounds: &mut [[Bound; 3]]) {
        let tolerance = self.lines.tolerance;
        for flat in &self.lines.flats {
            let acting_on = |wanted: &dyn Fn(&Sample) -> bool| {
                let mut acting = vec![false; bounds.len()];
                for sample in self.samples.iter().filter(|sample| wanted(sample)) {
                    let element = &self.spline.elements[self.spline.locate(sample.at)];
                    element.pieces.iter().for_each(|piece| acting[piece.function as usize] = true);
                }
                acting
            };
            let on = acting_on(&|sample| sample.on_flat && flat.holds(sample.target));
            let beyond = acting_on(&|sample| sample.given && flat.height(sample.target) > 0.5 * tolerance);
            for (function, bounds) in
                bounds.iter_mut().enumerate().filter(|&(function, _)| on[function] && !beyond[function])
            {
                let close = (-crate::tune("snap", SNAP) * tolerance..crate::tune("snapup", 1.0) * tolerance)
                    .contains(&flat.height(self.spline.points[function]));
                if close && !matches!(bounds[flat.axis], Bound::At(_)) {
                    bounds[flat.axis] = Bound::At(flat.level);
                }
            }
        }
    }
}
