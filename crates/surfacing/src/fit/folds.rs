//! Finds where the surface is about to fold, and holds it back.

use super::Zone;
use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// Where each element is watched, along each of its sides.
const SITES: [f64; 3] = [0.01, 0.5, 0.99];

/// An element is pinched where a site has less than this share of its mean area.
const PINCHED: f64 = 0.3;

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

/// The control points before a step, and how far each of the hull's elements may be pinched after it.
pub(super) struct Start {
    points: Vec<Vec3>,
    limits: Vec<(usize, f64)>,
}

impl Start {
    pub fn new(spline: &LocalSpline, moving: &[usize], zones: &[Zone]) -> Self {
        /// An element may come halfway to folding, or go this much further if it is beyond that. With
        /// no such room, its control points could not move at all.
        const HALFWAY: f64 = 0.5;
        const FURTHER: f64 = 0.05;
        let is_watched = |&&index: &&usize| zones[index] != Zone::Outside && spline.elements[index].tie.is_none();
        let limit = |&index: &usize| (index, (pinch(&spline.elements[index]) + FURTHER).max(HALFWAY));
        Self {
            points: spline.points.clone(),
            limits: moving.par_iter().with_min_len(256).filter(is_watched).map(limit).collect(),
        }
    }

    /// Moves the control points to `points`, but less far wherever that would fold an element.
    pub fn move_without_folding(&self, spline: &mut LocalSpline, mut points: Vec<Vec3>) {
        /// What is left of a move each time that it is cut back. After that it is undone.
        const SHARES: [f64; 3] = [0.5, 0.4, 0.25];
        for share in SHARES.into_iter().chain(std::iter::repeat(0.0)) {
            spline.move_to(points.clone());
            let limits = self.limits.par_iter().with_min_len(256);
            let worse: Vec<_> = limits.filter(|&&(index, limit)| pinch(&spline.elements[index]) > limit).collect();
            let mut held = vec![false; points.len()];
            let pieces = worse.iter().flat_map(|&&(index, _)| &spline.elements[index].pieces);
            pieces.for_each(|piece| held[piece.function as usize] = true);
            for ((point, start), _) in points.iter_mut().zip(&self.points).zip(held).filter(|held| held.1) {
                *point = start + (*point - start) * share;
            }
            if points == spline.points {
                return;
            }
        }
    }
}
