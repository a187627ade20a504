//! Keeps the flats flat. Their samples pull hard toward the plane; in the last steps every control
//! point that has come close to it, or passed it, is put exactly on it.

use super::Skin;
use crate::fit::{Bound, Sample};
use crate::net::Flat;

/// How much more a sample on a flat weighs.
const FLAT_WEIGHT: f64 = 20.0;

/// A control point is put on the plane from this many tolerances inside it, or from one outside.
const SNAP: f64 = 0.25;

/// Beside the keel it is this share of that: spans can be so short there that more would leave a kink.
const AT_KEEL: f64 = 0.03;

/// How flat a flat must be, as a share of the hull's length: 0.04 mm on a 200 m ship.
const FLAT_ENOUGH: f64 = 2e-7;

/// How far from its plane a given point may be before it is pressed, in tolerances.
const BEFORE_PRESSING: f64 = 0.03;

/// The most that one step multiplies a sample's weight by. More moves the error into the bilge at once.
const MOST_PRESSING: f64 = 6.0;

impl Flat {
    pub(super) fn sample(&self, mut sample: Sample) -> Sample {
        sample.target[self.axis] = self.level;
        Sample { weight: sample.weight * FLAT_WEIGHT, on_flat: true, ..sample }
    }
}

impl Skin {
    /// Lets the given points at the flats' borders ask for knots, so that pressing them into their
    /// planes costs the bilge less.
    pub fn tighten_flats(&mut self) {
        let allowed = (BEFORE_PRESSING * self.lines.tolerance).max(self.lines.noise);
        for sample in self.samples.iter_mut().filter(|sample| sample.on_flat && sample.given) {
            sample.allowed = sample.allowed.min(allowed);
        }
    }

    /// Pulls harder on the samples of the flats that are not yet in their planes.
    pub fn press_flats(&mut self) {
        let flat_enough = (FLAT_ENOUGH * self.lines.length).max(self.lines.noise);
        for sample in self.samples.iter_mut().filter(|sample| sample.on_flat && sample.distance > flat_enough) {
            sample.weight *= (sample.distance / flat_enough).min(MOST_PRESSING);
        }
    }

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
                let knots = self.spline.functions[function].knots[1];
                let reach = if knots[1] == 0.0 { AT_KEEL * tolerance } else { tolerance };
                let close = (-SNAP * reach..reach).contains(&flat.height(self.spline.points[function]));
                if close && !matches!(bounds[flat.axis], Bound::At(_)) {
                    bounds[flat.axis] = Bound::At(flat.level);
                }
            }
        }
    }
}
