//! Sectional areas, also where a station runs along a seam.

use super::waterplane::area_below;
use loftsman_brep::{Plane, Step};
use loftsman_nurbs::{Vec3, range};

/// A seam runs along the stations if the sine of its angle to them is below this.
const ALONG: f64 = 0.1;
/// Two faces' trims are followed so closely that they leave a gap of this fraction of the size at most.
const HAIRLINE: f64 = 1e-6;
/// A cut this many gaps away is clear of a seam.
const CLEAR: f64 = 4.0;

/// The places at which a station may fall into the gap between two faces, or cut both.
#[derive(Default)]
pub(super) struct CrossSeams(Vec<([f64; 2], f64)>);

impl CrossSeams {
    pub fn among(steps: &[Step], size: f64) -> Self {
        let along = steps.iter().filter(|step| step.chord().x.abs() < ALONG * step.chord().norm());
        let with_clearance = |step: &Step| {
            let clearance = CLEAR * (step.neighbour?.offset.x.abs() + HAIRLINE * size);
            Some((range(step.ends.map(|end| end.position.x)), clearance))
        };
        Self(along.filter_map(with_clearance).collect())
    }

    /// The station at `x`, from the polylines that `cut` gives for any x.
    pub fn station(&self, x: f64, cut: impl Fn(f64) -> Vec<Vec<Vec3>>) -> Station {
        let near = self.0.iter().filter(|([low, high], clearance)| (low - clearance..high + clearance).contains(&x));
        let beside = near.map(|seam| seam.1).reduce(f64::max).into_iter().flat_map(|by| [x - by, x + by]);
        Station { x, cuts: [x].into_iter().chain(beside).map(cut).collect() }
    }
}

/// One cut, or near a seam three, of which the seam can spoil only one.
pub(super) struct Station {
    pub x: f64,
    cuts: Vec<Vec<Vec<Vec3>>>,
}

impl Station {
    /// The median of the cuts' areas below `water`.
    pub fn area(&self, water: Plane) -> f64 {
        let area = |cut: &Vec<Vec<Vec3>>| cut.iter().map(|line| area_below(line.iter().copied(), water)).sum();
        let mut areas: Vec<f64> = self.cuts.iter().map(area).collect();
        areas.sort_by(f64::total_cmp);
        areas[areas.len() / 2]
    }

    pub fn lowest(&self) -> Option<f64> {
        self.cuts.iter().flatten().flatten().map(|point| point.z).reduce(f64::min)
    }
}
