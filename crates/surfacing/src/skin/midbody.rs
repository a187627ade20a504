//! Keeps the parallel midbody straight.

use super::Skin;
use crate::fit::Slope;
use crate::spline::{Element, KnotLine};
use loftsman_nurbs::{Vec2, Vec3};

/// The slope of the parallel midbody that costs as much as one tolerance.
const MIDBODY_SLOPE: f64 = 3e-5;

/// The slope of the chart's lines along the girth costs as much as a given point that is off by that
/// slope times this share of the hull's length.
const FOLLOWING: f64 = 0.01;

const SITES: [Vec2; 4] = [Vec2::new(0.2, 0.2), Vec2::new(0.2, 0.8), Vec2::new(0.8, 0.2), Vec2::new(0.8, 0.8)];

impl Skin {
    /// Halves the spans in which the parallel midbody ends. Each is held straight as a whole, so a long
    /// one would leave the hull too little room to turn.
    pub fn free_midbody_ends(&mut self) {
        let Some(ends) = self.lines.parallel_span() else { return };
        let holds_an_end = |element: &&Element| {
            let [aft, fore] = [0.0, 1.0].map(|u| element.local(element.parameters(Vec2::new(u, 0.5))).point.x);
            ends.iter().any(|x| (aft..=fore).contains(x))
        };
        let halving = |element: &Element| KnotLine::simple(0, self.spline.halving_knot(0, element.rect[0]), [0.0, 1.0]);
        let lines: Vec<KnotLine> = self.spline.elements.iter().filter(holds_an_end).map(halving).collect();
        self.insert(&lines);
    }

    /// Draws each lengthwise line that enters the parallel midbody right through it. A straight hull can
    /// only use the knots that it has from end to end.
    pub fn through_midbody(&self, mut lines: Vec<KnotLine>) -> Vec<KnotLine> {
        let Some([aft, fore]) = self.lines.parallel_span() else { return lines };
        for line in lines.iter_mut().filter(|line| line.axis == 1) {
            let at = |u: f64| Vec2::new(u, line.knot);
            let [start, end] = [aft, fore].map(|x| crate::roots::root(|u| self.spline.point(at(u)).x - x, 0.0, 1.0));
            if line.extent[0] < end && start < line.extent[1] {
                let support = |u: f64| self.spline.strongest(at(u)).support()[0];
                line.extent = [line.extent[0].min(support(start)[0]), line.extent[1].max(support(end)[1])];
            }
        }
        lines
    }

    /// Asks that the parallel midbody be straight, and gently that the chart's lengthwise lines follow
    /// it: were they to wander, no spline on them could be both straight and close to the stations.
    pub(super) fn midbody_slopes(&self, tolerance: f64) -> Vec<Slope> {
        let Some([aft, fore]) = self.lines.parallel_span() else { return Vec::new() };
        let mut slopes = Vec::new();
        for element in &self.spline.elements {
            for at in SITES.map(|unit| element.parameters(unit)) {
                let local = element.local(at);
                if !(aft..=fore).contains(&local.point.x) {
                    continue;
                }
                let Some(girth) = Vec3::x().cross(&local.normal()).try_normalize(0.0) else { continue };
                let weight = (tolerance / MIDBODY_SLOPE).powi(2);
                slopes.extend(Slope::toward(&local, at, Vec3::x(), girth.cross(&Vec3::x()), weight));
                let (step, weight) = (Vec2::x() / local.d[0].norm(), (FOLLOWING * self.lines.length).powi(2));
                slopes.push(Slope { at, step, normal: girth, weight });
            }
        }
        slopes
    }
}
