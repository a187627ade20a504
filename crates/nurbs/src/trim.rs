//! Making trimmed faces.

use crate::{Curve, Error, Face, KnotVector, Surface, TrimLoop, Vec2, Vec3};

/// The fewest sides that a curved piece has in a loop's polygon; a circle's area errs by 0.2%.
const SIDES: usize = 64;
/// How far a plane reaches past its loops, beside their extent, so that they lie well inside it.
const MARGIN: f64 = 0.02;

impl TrimLoop {
    /// The straight sides from each corner to the next, and back to the first.
    pub fn through(corners: &[Vec2]) -> Result<Self, Error> {
        let side = |i: usize| Curve::polyline(vec![corners[i].push(0.0), corners[(i + 1) % corners.len()].push(0.0)]);
        (0..corners.len()).map(side).collect::<Result<_, _>>().map(Self::new)
    }

    /// The same loop run the other way.
    pub fn reversed(&self) -> Self {
        Self::new(self.curves.iter().rev().map(Curve::reversed).collect())
    }

    /// Points along the loop, close enough to tell its sense and what it holds, but not to measure.
    pub fn polygon(&self) -> Vec<Vec2> {
        let points = |curve: &Curve| -> Vec<Vec2> {
            let degree = curve.knots().degree();
            curve.steps(degree, if degree == 1 { 1 } else { SIDES }).into_iter().map(|t| curve.point(t).xy()).collect()
        };
        self.curves.iter().flat_map(points).collect()
    }

    /// The area of the [`polygon`](Self::polygon), positive if the loop runs anticlockwise.
    pub fn signed_area(&self) -> f64 {
        let polygon = self.polygon();
        polygon.windows(2).map(|side| (side[0] - polygon[0]).perp(&(side[1] - polygon[0])) / 2.0).sum()
    }
}

impl Face {
    /// A face of `surface` within `loops`, which may come in any order and run either way: the
    /// largest is the outer one, and the others are holes.
    pub fn trimmed(name: impl Into<String>, surface: Surface, loops: Vec<TrimLoop>) -> Self {
        let mut loops: Vec<(f64, TrimLoop)> = loops.into_iter().map(|trim| (trim.signed_area(), trim)).collect();
        if let Some(outer) = (0..loops.len()).max_by(|&a, &b| loops[a].0.abs().total_cmp(&loops[b].0.abs())) {
            loops[..=outer].rotate_right(1);
        }
        let turned =
            |(i, (area, trim)): (usize, (f64, TrimLoop))| if (area > 0.0) == (i == 0) { trim } else { trim.reversed() };
        Self { trims: loops.into_iter().enumerate().map(turned).collect(), ..Self::new(name, surface) }
    }

    /// A [`trimmed`](Self::trimmed) plane through `origin`, facing along the unit `normal`, within the
    /// projections of `loops` in space. Its parameters are lengths along two perpendicular axes.
    pub fn planar(name: impl Into<String>, origin: Vec3, normal: Vec3, loops: &[Vec<Curve>]) -> Result<Self, Error> {
        let seed = if normal.x.abs() < 0.7 { Vec3::x() } else { Vec3::y() };
        let along = (seed - normal * seed.dot(&normal)).normalize();
        let across = normal.cross(&along);
        let flatten =
            |curve: &Curve| curve.mapped(|p| Vec3::new((p - origin).dot(&along), (p - origin).dot(&across), 0.0));
        let loops: Vec<TrimLoop> =
            loops.iter().map(|curves| TrimLoop::new(curves.iter().map(flatten).collect())).collect();
        let points = loops.iter().flat_map(|trim| &trim.curves).flat_map(Curve::points);
        let everywhere = Vec3::repeat(f64::INFINITY);
        let (low, high) = points.fold((everywhere, -everywhere), |(low, high), p| (low.inf(p), high.sup(p)));
        let [u, v] = [0, 1].map(|axis| {
            let margin = MARGIN * (high[axis] - low[axis]);
            [low[axis] - margin, high[axis] + margin]
        });
        let corners = v.iter().flat_map(|&v| u.map(|u| origin + along * u + across * v)).collect();
        let plane = Surface::new(KnotVector::from_breaks(1, &u)?, KnotVector::from_breaks(1, &v)?, corners, None)?;
        Ok(Self::trimmed(name, plane, loops))
    }
}
