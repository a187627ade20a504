//! Resamples a compartment on stations or waterlines (thesis §3.2).

use crate::Method;
use crate::spline::{LocalSpline, Rect, Spot, within};
use loftsman_nurbs::polyline::lerp;
use loftsman_nurbs::{Vec2, Vec3, root_or_nearer_end};

/// A family of planes cuts a compartment well if its lines nowhere run closer to them than this sine.
const CLEAN_CUT: f64 = 0.25;

/// A rectangle of one sheet over the unit square. Its lines of constant u are stations, or those of
/// constant v waterlines, leaning only as much as the rectangle's own edges do.
#[derive(Clone, Copy)]
pub(crate) struct Planes<'a> {
    pub spline: &'a LocalSpline,
    pub sheet: usize,
    pub rect: Rect,
    pub method: Method,
}

impl<'a> Planes<'a> {
    /// With the family that cuts it cleanly, if one does.
    pub fn new(spline: &'a LocalSpline, sheet: usize, rect: Rect) -> Self {
        const SITES: usize = 12;
        let cuts_cleanly = |axis: usize, coordinate: usize, sign: f64| {
            (0..SITES * SITES).all(|i| {
                let [a, b] = [i % SITES, i / SITES].map(|site| site as f64 / (SITES - 1) as f64);
                let tangent = spline.local(Spot { sheet, at: within(&rect, a, b) }).d[axis];
                tangent[coordinate] * sign > CLEAN_CUT * tangent.norm()
            })
        };
        let method = match (cuts_cleanly(0, 0, 1.0), cuts_cleanly(1, 2, -1.0)) {
            (true, _) => Method::Stations,
            (false, true) => Method::Waterlines,
            (false, false) => Method::Girths,
        };
        Self { spline, sheet, rect, method }
    }

    /// The parameter that the planes replace, and their coordinate as that parameter alone moves from `at`.
    fn cut(&self, at: Vec2) -> Option<(usize, impl Fn(f64) -> f64)> {
        let axis = [Method::Stations, Method::Waterlines].iter().position(|&method| method == self.method)?;
        let moved = move |t: f64| Spot {
            sheet: self.sheet,
            at: if axis == 0 { Vec2::new(t, at.y) } else { Vec2::new(at.x, t) },
        };
        Some((axis, move |t: f64| self.spline.point(moved(t))[2 * axis]))
    }

    pub fn point(&self, a: f64, b: f64) -> Vec3 {
        let mut at = within(&self.rect, a, b);
        if let Some((axis, level)) = self.cut(at) {
            let plane = lerp(level(self.rect[axis][0]), level(self.rect[axis][1]), [a, b][axis]);
            at[axis] = root_or_nearer_end(|t| level(t) - plane, self.rect[axis], 1e-11 * self.rect[axis][1]);
        }
        self.spline.point(Spot { sheet: self.sheet, at })
    }

    /// Where a place on the chart lies in the unit square.
    pub fn shares(&self, at: Vec2) -> Vec2 {
        let share = |value: f64, [start, end]: [f64; 2]| (value - start) / (end - start);
        let mut shares = Vec2::from_fn(|axis, _| share(at[axis], self.rect[axis]));
        if let Some((axis, level)) = self.cut(at) {
            shares[axis] = share(level(at[axis]), self.rect[axis].map(&level));
        }
        shares
    }
}
