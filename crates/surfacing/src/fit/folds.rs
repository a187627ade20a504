//! Finds where the surface is about to fold, and holds it back.

use super::{Problem, System, Zone};
use crate::lanes::vectorised;
use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;

/// Where each element is watched, along each of its sides.
const SITES: [f64; 3] = [0.01, 0.5, 0.99];

/// An element is pinched where a site has less than this share of its mean area.
const PINCHED: f64 = 0.3;

/// The least area at an element's sites, beside their mean; negative where the normal has turned over.
#[inline(always)]
fn least_area(element: &Element) -> f64 {
    let grid = element.grid(SITES);
    let [du, dv] = grid[1][1].d;
    let (middle, mut least, mut sum) = (du.cross(&dv), f64::INFINITY, 0.0);
    for local in grid.as_flattened() {
        let site = local.d[0].cross(&local.d[1]);
        let area = site.norm();
        least = least.min(area.copysign(site.dot(&middle)));
        sum += area;
    }
    if sum > 0.0 { least * (SITES.len() * SITES.len()) as f64 / sum } else { 0.0 }
}

/// 0 for a healthy element, 1 on the point of folding, and up to 2 beyond.
fn pinch(element: &Element) -> f64 {
    vectorised(
        #[inline(always)]
        || (1.0 - least_area(element) / PINCHED).clamp(0.0, 2.0),
    )
}

/// The control points before a step, and how far each element is pinched then.
pub(super) struct Start {
    points: Vec<Vec3>,
    /// The elements of the hull that must not fold. All others count as healthy.
    watched: Vec<usize>,
    pub pinches: Vec<f64>,
}

impl Start {
    pub fn new(spline: &LocalSpline, system: &System, problem: &Problem) -> Self {
        let is_watched = |element: &&Element| {
            problem.avoids_folds && problem.zones[element.index] != Zone::Outside && element.tie.is_none()
        };
        let watched: Vec<usize> = system.elements(spline).filter(is_watched).map(|element| element.index).collect();
        let mut pinches = vec![0.0; spline.elements.len()];
        watched.iter().for_each(|&index| pinches[index] = pinch(&spline.elements[index]));
        Self { points: spline.points.clone(), watched, pinches }
    }

    /// Moves the control points to `points`, but less far wherever that would fold an element.
    pub fn move_without_folding(&self, spline: &mut LocalSpline, mut points: Vec<Vec3>) {
        /// An element may come halfway to folding, or go this much further if it is beyond that. With
        /// no such room, its control points could not move at all.
        const HALFWAY: f64 = 0.5;
        const FURTHER: f64 = 0.05;
        /// What is left of a move each time that it is cut back. After that it is undone.
        const SHARES: [f64; 3] = [0.5, 0.4, 0.25];
        let mut worse: Vec<usize> = Vec::new();
        for share in SHARES.into_iter().chain(std::iter::repeat(0.0)) {
            let moved = spline.move_to(points.clone());
            let is_worse = |&index: &usize| {
                let element = &spline.elements[index];
                (element.has_any(&moved) || worse.contains(&index))
                    && pinch(element) > (self.pinches[index] + FURTHER).max(HALFWAY)
            };
            worse = self.watched.par_iter().with_min_len(256).copied().filter(is_worse).collect();
            let mut held = vec![false; points.len()];
            worse.iter().for_each(|&index| spline.elements[index].mark(&mut held, true));
            for ((point, start), _) in points.iter_mut().zip(&self.points).zip(held).filter(|held| held.1) {
                *point = start + (*point - start) * share;
            }
            if points == spline.points {
                return;
            }
        }
    }
}
