//! Rectangles of the spline as ordinary B-spline surfaces.

use super::function::finer_coefficient;
use super::{Function, LocalSpline, Rect};
use crate::Error;
use loftsman_nurbs::{KnotVector, Surface, Vec3};

impl LocalSpline {
    /// The functions that are not zero on `rect`, with their control points on `sheet`.
    pub fn acting_on<'a>(&'a self, sheet: usize, rect: &'a Rect) -> impl Iterator<Item = (&'a Function, &'a Vec3)> {
        let controls = self.controls.iter().skip(sheet).step_by(self.sheets.rects.len());
        let acting = self.basis.iter().zip(controls).filter(|(function, _)| function.overlaps(rect));
        acting.filter_map(|(function, &control)| Some((function, self.points.get(control as usize)?)))
    }

    /// The distinct knots inside `rect` along `axis`, in order.
    pub fn inner_knots(&self, sheet: usize, rect: &Rect, axis: usize) -> Vec<f64> {
        let all = self.acting_on(sheet, rect).flat_map(|(function, _)| function.knots[axis]);
        let mut inner: Vec<f64> = all.filter(|&knot| rect[axis][0] < knot && knot < rect[axis][1]).collect();
        inner.sort_by(f64::total_cmp);
        inner.dedup();
        inner
    }

    /// The exact surface on `rect`, which must lie within the sheet.
    pub fn surface(&self, sheet: usize, rect: &Rect) -> Result<Surface, Error> {
        // A knot that is an end of the rectangle but for rounding would leave a span without a normal.
        let snapped = |axis: usize| {
            let inner = self.inner_knots(sheet, rect, axis);
            rect[axis].map(|end| inner.iter().copied().find(|&knot| crate::region::is_on(knot, end)).unwrap_or(end))
        };
        let rect = &[snapped(0), snapped(1)];
        let knots = |axis: usize| {
            KnotVector::from_breaks(
                3,
                &[&rect[axis][..1], &self.inner_knots(sheet, rect, axis), &rect[axis][1..]].concat(),
            )
        };
        let (u, v) = (knots(0)?, knots(1)?);
        let mut points = vec![Vec3::zeros(); u.count() * v.count()];
        for (function, point) in self.acting_on(sheet, rect) {
            let shares = |axis: usize, finer: &KnotVector| -> Vec<(usize, f64)> {
                let own = &function.knots[axis];
                let windows = finer
                    .as_slice()
                    .windows(5)
                    .enumerate()
                    .filter(|(_, window)| own[0] <= window[0] && window[0] < own[4]);
                windows
                    .map(|(i, window)| (i, finer_coefficient(own, window)))
                    .filter(|&(_, share)| share != 0.0)
                    .collect()
            };
            let along = shares(0, &u);
            for (j, b) in shares(1, &v) {
                for &(i, a) in &along {
                    points[j * u.count() + i] += point * (function.scale * a * b);
                }
            }
        }
        Ok(Surface::new(u, v, points, None)?)
    }
}
