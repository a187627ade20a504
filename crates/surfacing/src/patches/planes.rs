//! Resamples a compartment on stations or waterlines (thesis §3.2).

use crate::Method;
use crate::spline::{Local, LocalSpline, Rect, Spot, within};
use loftsman_nurbs::polyline::lerp;
use loftsman_nurbs::{Vec2, Vec3, root_or_nearer_end};
use std::cell::Cell;

/// A family of planes cuts a compartment well if its lines nowhere run closer to them than this sine.
const CLEAN_CUT: f64 = 0.25;

/// A rectangle of one sheet over the unit square. Its lines of constant u are stations, or those of
/// constant v waterlines, leaning only as much as the rectangle's own edges do.
pub(crate) struct Planes<'a> {
    spline: &'a LocalSpline,
    rect: Rect,
    pub method: Method,
    /// The last places on its two edges and between them. The next ones are close by.
    last: [Cell<Spot>; 3],
    /// The last line that was cut across, and the planes' coordinate at its ends.
    levels: Cell<(f64, [f64; 2])>,
}

impl<'a> Planes<'a> {
    pub fn with(spline: &'a LocalSpline, sheet: usize, rect: Rect, method: Method) -> Self {
        let last = [(); 3].map(|()| Cell::new(Spot::new(sheet, within(&rect, 0.5, 0.5))));
        Self { spline, rect, method, last, levels: Cell::new((f64::NAN, [0.0; 2])) }
    }

    /// With the family that cuts it cleanly, if one does.
    pub fn new(spline: &'a LocalSpline, sheet: usize, rect: Rect) -> Self {
        const SITES: usize = 12;
        let cuts_cleanly = |axis: usize, coordinate: usize, sign: f64| {
            (0..SITES * SITES).all(|i| {
                let [a, b] = [i % SITES, i / SITES].map(|site| site as f64 / (SITES - 1) as f64);
                let tangent = spline.local(Spot::new(sheet, within(&rect, a, b))).d[axis];
                tangent[coordinate] * sign > CLEAN_CUT * tangent.norm()
            })
        };
        let method = match (cuts_cleanly(0, 0, 1.0), cuts_cleanly(1, 2, -1.0)) {
            (true, _) => Method::Stations,
            (false, true) => Method::Waterlines,
            (false, false) => Method::Girths,
        };
        Self::with(spline, sheet, rect, method)
    }

    /// The surface at `at`, which is close to one of the `last` places.
    fn local(&self, last: usize, at: Vec2) -> Local {
        self.last[last].set(self.spline.located(self.last[last].get().moved_to(at)));
        self.spline.local(self.last[last].get())
    }

    /// The parameter that the planes replace, and their coordinate on the two edges as that alone moves from `at`.
    fn cut(&self, at: Vec2) -> Option<(usize, [f64; 2])> {
        let axis = [Method::Stations, Method::Waterlines].iter().position(|&method| method == self.method)?;
        let on_edge = |end: usize| {
            let mut at = at;
            // The element beyond the far edge may be no part of the sheet.
            at[axis] = if end == 0 { self.rect[axis][0] } else { self.rect[axis][1].next_down() };
            self.local(end, at).point[2 * axis]
        };
        if self.levels.get().0 != at[1 - axis] {
            self.levels.set((at[1 - axis], [0, 1].map(on_edge)));
        }
        Some((axis, self.levels.get().1))
    }

    pub fn point(&self, a: f64, b: f64) -> Vec3 {
        /// After a step of Newton's method this short, beside the rectangle, what is left is rounding.
        const SETTLED: f64 = 1e-7;
        let mut at = within(&self.rect, a, b);
        let Some((axis, [start, end])) = self.cut(at) else { return self.local(2, at).point };
        let (plane, [low, high]) = (lerp(start, end, [a, b][axis]), self.rect[axis]);
        at[axis] = self.last[2].get().at[axis];
        for _ in 0..8 {
            let here = self.local(2, at);
            let step = (plane - here.point[2 * axis]) / here.d[axis][2 * axis];
            if step.abs() < SETTLED * (high - low) {
                return here.point + here.d[axis] * step;
            }
            at[axis] = (at[axis] + step).max(low).min(high);
        }
        let point = |t: f64| self.local(2, if axis == 0 { Vec2::new(t, at.y) } else { Vec2::new(at.x, t) }).point;
        point(root_or_nearer_end(|t| point(t)[2 * axis] - plane, [low, high], 1e-11 * high))
    }

    /// Where a place on the chart lies in the unit square.
    pub fn shares(&self, at: Vec2) -> Vec2 {
        let share = |value: f64, [start, end]: [f64; 2]| (value - start) / (end - start);
        let mut shares = Vec2::from_fn(|axis, _| share(at[axis], self.rect[axis]));
        if let Some((axis, levels)) = self.cut(at) {
            shares[axis] = share(self.local(2, at).point[2 * axis], levels);
        }
        shares
    }
}
