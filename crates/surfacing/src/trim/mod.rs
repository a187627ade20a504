//! Cuts the panels' splines to their edges, and into faces.

mod division;
mod edges;
mod overhang;
mod split;
mod vertices;

pub(crate) use division::Division;
pub(crate) use edges::{GAP, Outlines};
pub(crate) use split::economical;
pub(crate) use vertices::{close, pin};

use crate::Error;
use crate::region::{Region, Run};
use crate::spline::Rect;
use loftsman_nurbs::{Curve, TrimLoop};

/// A surface reaches past a curved trim by this share of its size.
const OVERHANG: f64 = 0.005;

/// The rectangle of surface that a region needs, within the `reach` of its sheet.
pub(crate) fn rect_around(region: &Region, reach: &Rect) -> Rect {
    let rect = region.rect();
    [0, 1].map(|axis| {
        [0, 1].map(|end| {
            let on_side =
                |run: &Run| run.curve.is_none() && run.ends().iter().all(|point| point.1[axis] == rect[axis][end]);
            let overhang =
                if region.runs().any(on_side) { 0.0 } else { OVERHANG * (rect[axis][end] - rect[axis][1 - end]) };
            (rect[axis][end] + overhang).clamp(reach[axis][0], reach[axis][1])
        })
    })
}

/// Whether a region is all of `rect`.
pub(crate) fn is_whole(region: &Region, rect: &Rect) -> bool {
    let is_side = |run: &Run| {
        let on = |axis: usize, value: f64| run.ends().iter().all(|point| point.1[axis] == value);
        run.points.len() == 2 && (0..2).any(|axis| rect[axis].iter().any(|&value| on(axis, value)))
    };
    region.runs().all(is_side)
}

/// The region's border as trim loops; none if it is all of `rect`.
pub(crate) fn loops(region: &Region, rect: &Rect, curves: &[Curve]) -> Result<Vec<TrimLoop>, Error> {
    if is_whole(region, rect) {
        return Ok(Vec::new());
    }
    let curve = |run: &Run| {
        let [(from, start), (to, end)] = run.ends();
        let Some(whole) = run.curve.map(|index| &curves[index]).filter(|curve| curve.knots().degree() > 1) else {
            return Ok(Curve::polyline(vec![start.push(0.0), end.push(0.0)])?);
        };
        let part = whole.segment([from, to])?;
        let mut points = part.points().to_vec();
        let last = points.len() - 1;
        (points[0], points[last]) = (start.push(0.0), end.push(0.0));
        Ok(Curve::new(part.knots().clone(), points, None)?)
    };
    region.loops.iter().map(|runs| runs.iter().map(curve).collect::<Result<_, Error>>().map(TrimLoop::new)).collect()
}
