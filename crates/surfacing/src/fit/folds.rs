//! Finds where the surface is about to fold, or has.

use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::Vec2;

/// Where each element is watched, along each of its sides.
const SITES: [f64; 3] = [0.01, 0.5, 0.99];

/// An element is pinched where a site has less than this share of its mean area.
const PINCHED: f64 = 0.2;

/// The least area at an element's sites, beside their mean; negative where the normal has turned over.
#[inline(always)]
fn least_area(element: &Element) -> f64 {
    let [du, dv] = element.unit_local(Vec2::repeat(0.5)).d;
    let (middle, mut least, mut sum) = (du.cross(&dv), f64::INFINITY, 0.0);
    for v in SITES {
        for u in SITES {
            let [du, dv] = element.unit_local(Vec2::new(u, v)).d;
            let site = du.cross(&dv);
            least = least.min(site.norm().copysign(site.dot(&middle)));
            sum += site.norm();
        }
    }
    if sum > 0.0 { least * (SITES.len() * SITES.len()) as f64 / sum } else { 0.0 }
}

/// 0 for a healthy element, 1 on the point of folding, and up to 2 beyond.
#[inline(always)]
pub(crate) fn pinch(element: &Element) -> f64 {
    (1.0 - least_area(element) / PINCHED).clamp(0.0, 2.0)
}

pub(super) fn is_folded(element: &Element) -> bool {
    least_area(element) <= 0.0
}

/// The middle of each element within which the normal turns over.
pub(crate) fn folds(spline: &LocalSpline) -> impl Iterator<Item = Vec2> + '_ {
    spline.elements.iter().filter(|element| is_folded(element)).map(|element| element.parameters(Vec2::repeat(0.5)))
}
