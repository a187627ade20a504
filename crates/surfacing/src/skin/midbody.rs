//! Keeps the parallel midbody straight.

use super::Skin;
use crate::fit::Slope;
use crate::spline::{Element, KnotLine};
use loftsman_nurbs::{Vec2, Vec3};

/// The slope of the parallel midbody that costs as much as one tolerance.
const MIDBODY_SLOPE: f64 = 3e-5;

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

    pub(super) fn midbody_slopes(&self, tolerance: f64) -> Vec<Slope> {
        let Some([aft, fore]) = self.lines.parallel_span() else { return Vec::new() };
        let sites = |element: &Element| [0.2, 0.8].map(|u| [0.2, 0.8].map(|v| element.parameters(Vec2::new(u, v))));
        let straight = |at: Vec2| {
            let local = Some(self.spline.local(at)).filter(|local| (aft..=fore).contains(&local.point.x))?;
            let normal = Vec3::new(0.0, local.normal().y, local.normal().z).try_normalize(0.0)?;
            Slope::toward(&self.spline, at, Vec3::x(), normal, (tolerance / MIDBODY_SLOPE).powi(2))
        };
        self.spline.elements.iter().flat_map(sites).flatten().filter_map(straight).collect()
    }
}
