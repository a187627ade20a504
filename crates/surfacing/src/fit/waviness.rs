//! Finds where the plane cuts are undecided between convex and hollow. Only there does the fit count
//! their turning: elsewhere that would gain nothing, and flatten the hull between distant curves.

use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::{Jet, Vec2, Vec3};
use rayon::prelude::*;

/// For each element and each of station, buttock and waterline: 0 where the cuts around all bend one
/// way by more than the curvature `floor`, and 1 where they bend both ways or not at all.
pub(crate) fn waviness(spline: &LocalSpline, moving: &[bool], floor: f64) -> Vec<Vec3> {
    let sides = |element: &Element| {
        if !moving[element.index] {
            return Vec3::zeros();
        }
        let all = element.derivatives(Vec2::repeat(0.5));
        let mut jet = Jet::default();
        [jet.du, jet.dv, jet.duu, jet.duv, jet.dvv] = [all[1][0], all[0][1], all[2][0], all[1][1], all[0][2]];
        let normal = jet.normal().filter(|_| element.tie.is_none()).unwrap_or_default();
        let curvature = |axis: usize| jet.normal_curvature(normal.cross(&Vec3::ith(axis, 1.0))).unwrap_or_default();
        Vec3::from_fn(|axis, _| curvature(axis)).map(|curvature| curvature / curvature.hypot(floor))
    };
    let sides: Vec<Vec3> = spline.elements.par_iter().with_min_len(128).map(sides).collect();
    // Each control point takes the mean over its support, and each element that over its control points.
    let mut sums = vec![(Vec3::zeros(), 0.0); spline.points.len()];
    for (element, side) in spline.surface_elements().zip(sides).filter(|e| moving[e.0.index]) {
        for (control, weight) in element.shares(Vec2::repeat(0.5)) {
            let sum = &mut sums[control];
            *sum = (sum.0 + side * weight, sum.1 + weight);
        }
    }
    let around = |element: &Element| {
        if !moving[element.index] || element.tie.is_some() {
            return Vec3::zeros();
        }
        let mean = |(control, share): (usize, f64)| sums[control].0 * (share / sums[control].1);
        element
            .shares(Vec2::repeat(0.5))
            .map(mean)
            .sum::<Vec3>()
            .map(|side| (UNDECIDED * (1.0 - side.abs())).clamp(0.0, 1.0).powi(2))
    };
    spline.elements.par_iter().with_min_len(128).map(around).collect()
}

/// The cuts count as wholly undecided when one in twice this many of the elements around disagrees.
const UNDECIDED: f64 = 4.0;
