//! Keeps the parallel midbody straight.

use super::{Skin, Stage};
use crate::fit::{Slope, System};
use crate::spline::{Element, KnotLine, Spot};
use loftsman_nurbs::polyline::lerp;
use loftsman_nurbs::{Vec2, Vec3};

/// The slope of the parallel midbody that costs as much as one tolerance.
const MIDBODY_SLOPE: f64 = 3e-5;

/// The slope of the chart's lines along the girth costs as much as a given point that is off by that
/// slope times this share of the hull's length.
const FOLLOWING: f64 = 0.01;

const SITES: [Vec2; 4] = [Vec2::new(0.2, 0.2), Vec2::new(0.2, 0.8), Vec2::new(0.8, 0.2), Vec2::new(0.8, 0.8)];

impl Skin {
    /// The range of u over which the panel is part of the parallel midbody.
    fn midbody_range(&self) -> Option<[f64; 2]> {
        let [aft, fore] = self.lines.parallel?;
        let inside = self.samples.iter().filter(|sample| (aft..=fore).contains(&sample.target.x));
        Some(loftsman_nurbs::range(inside.map(|sample| sample.spot.at.x))).filter(|[low, high]| low < high)
    }

    /// Lines that halve the spans in which the parallel midbody ends. Each span is held straight as a
    /// whole, so a long one would leave the hull too little room to turn.
    pub fn midbody_end_lines(&self) -> Vec<KnotLine> {
        let ends = self.lines.parallel.into_iter().flatten();
        let holds_an_end = |element: &&Element| {
            let [aft, fore] = [0.0, 1.0].map(|u| element.unit_local(Vec2::new(u, 0.5)).point.x);
            ends.clone().any(|x| (aft..=fore).contains(&x))
        };
        let across = self.spline.base(1);
        let extent = [across[0], across[across.len() - 1]];
        let halving =
            |element: &Element| KnotLine { axis: 0, knot: self.spline.halving_knot(0, element.rect[0]), extent };
        self.spline.surface_elements().filter(holds_an_end).map(halving).collect()
    }

    /// Draws each lengthwise line that enters the parallel midbody right through it. A straight hull can
    /// only use the knots that it has from end to end.
    pub(super) fn through_midbody(&self, mut lines: Vec<KnotLine>) -> Vec<KnotLine> {
        let (Some([start, end]), base) = (self.midbody_range(), self.spline.base(0)) else { return lines };
        let [before, after] = [start, end].map(|u| base.partition_point(|&knot| knot < u));
        let whole = [base[before.saturating_sub(2)], base[(after + 1).min(base.len() - 1)]];
        for line in lines.iter_mut().filter(|line| line.axis == 1 && line.extent[0] < end && start < line.extent[1]) {
            line.extent = [line.extent[0].min(whole[0]), line.extent[1].max(whole[1])];
        }
        lines
    }

    /// The `spots`, and for each in the parallel midbody a row from end to end of it. Moved in one place
    /// only, it would not stay straight.
    pub(super) fn along_midbody(&self, spots: &[Spot]) -> Vec<Spot> {
        let (mut all, base) = (spots.to_vec(), self.spline.base(0));
        let Some([start, end]) = self.midbody_range() else { return all };
        let steps = 4 * (1 + base.iter().filter(|knot| (start..end).contains(knot)).count());
        for &spot in spots.iter().filter(|spot| (start..=end).contains(&spot.at.x)) {
            let to = |step: usize| lerp(start, end, step as f64 / steps as f64) - spot.at.x;
            all.extend((0..=steps).map(|step| self.spline.stepped(spot, Vec2::x() * to(step))));
        }
        all
    }

    /// Asks that the parallel midbody be straight, and gently that the chart's lengthwise lines follow
    /// it: were they to wander, no spline on them could be both straight and close to the stations.
    pub(super) fn midbody_slopes(&self, stage: Stage, system: &System) -> Vec<Slope> {
        let Some([aft, fore]) = self.lines.parallel else { return Vec::new() };
        let mut slopes = Vec::new();
        for element in system.elements(&self.spline).filter(|element| element.tie.is_none()) {
            for spot in SITES.map(|unit| element.spot(unit)) {
                let local = element.local(spot.at);
                if !(aft..=fore).contains(&local.point.x) {
                    continue;
                }
                let Some(girth) = Vec3::x().cross(&local.normal()).try_normalize(0.0) else { continue };
                let weight = (self.lines.tolerance * stage.firmness().min(4.0) / MIDBODY_SLOPE).powi(2);
                slopes.extend(Slope::toward(&local, spot, Vec3::x(), girth.cross(&Vec3::x()), weight));
                let (step, weight) = (Vec2::x() / local.d[0].norm(), (FOLLOWING * self.lines.length).powi(2));
                slopes.push(Slope { spot, step, normal: girth, weight });
            }
        }
        slopes
    }
}
