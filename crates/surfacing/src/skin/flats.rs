//! Keeps the flats flat. Their samples pull hard toward the plane and no control point may pass it,
//! so nothing is left for the surface to ripple with.

use super::Skin;
use crate::fit::{Bound, Sample};
use crate::net::Flat;

/// How much more a sample on a flat weighs.
const FLAT_WEIGHT: f64 = 30.0;

impl Flat {
    pub(super) fn sample(&self, mut sample: Sample) -> Sample {
        sample.target[self.axis] = self.level;
        Sample { weight: sample.weight * crate::tune("flat", FLAT_WEIGHT), on_flat: true, ..sample }
    }
}

impl Skin {
    pub(super) fn bound_flats(&self, bounds: &mut [[Bound; 3]]) {
        for flat in &self.lines.flats {
            let acting_on = |wanted: &dyn Fn(&Sample) -> bool| {
                let mut acting = vec![false; bounds.len()];
                for sample in self.samples.iter().filter(|sample| wanted(sample)) {
                    self.spline.elements[self.spline.locate(sample.at)]
                        .pieces
                        .iter()
                        .for_each(|piece| acting[piece.function as usize] = true);
                }
                acting
            };
            let on = acting_on(&|sample| sample.on_flat && flat.holds(sample.target));
            let beyond = acting_on(&|sample| sample.given && flat.height(sample.target) > 0.5 * self.lines.tolerance);
            for (function, bounds) in
                bounds.iter_mut().enumerate().filter(|(function, _)| on[*function] && !beyond[*function])
            {
                let near = flat.height(self.spline.points[function]) > -0.5 * flat.level.abs() || flat.axis == 2;
                if near && !matches!(bounds[flat.axis], Bound::At(_)) {
                    bounds[flat.axis] =
                        if flat.outward > 0.0 { Bound::AtMost(flat.level) } else { Bound::AtLeast(flat.level) };
                }
            }
        }
    }
}
