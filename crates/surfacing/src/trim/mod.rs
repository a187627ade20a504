//! Cuts the panels' splines to their edges, and into faces.

mod division;
mod edges;
mod overhang;
mod split;
mod vertices;

pub(crate) use division::Division;
pub(crate) use edges::{GAP, Outlines};
pub(crate) use split::economical;
pub(crate) use vertices::{close, seal};

use crate::Error;
use crate::region::{Region, Run};
use crate::spline::Rect;
use loftsman_nurbs::polyline::reversals;
use loftsman_nurbs::{Curve, TrimLoop, Vec2};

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

/// The region's border as trim loops; none if it is all of `rect`. `is_profile` tells the curves on the centreplane.
pub(crate) fn loops(
    region: &Region,
    rect: &Rect,
    curves: &[Curve],
    is_profile: impl Fn(usize) -> bool,
) -> Result<Vec<TrimLoop>, Error> {
    if is_whole(region, rect) {
        return Ok(Vec::new());
    }
    let curve = |(run, [(from, start), (to, end)]): (&Run, [(f64, Vec2); 2])| {
        let Some(whole) = run.curve.map(|index| &curves[index]).filter(|curve| curve.knots().degree() > 1) else {
            return Ok(Curve::polyline(vec![start.push(0.0), end.push(0.0)])?);
        };
        let part = whole.segment([from, to])?;
        let mut points = part.points().to_vec();
        let last = points.len() - 1;
        (points[0], points[last]) = (start.push(0.0), end.push(0.0));
        Ok(Curve::new(part.knots().clone(), points, None)?)
    };
    let trim = |runs: &Vec<Run>| {
        let pieces = runs.iter().flat_map(|run| {
            let inner = if run.curve.is_some_and(&is_profile) { inflections(run) } else { Vec::new() };
            let stops = [&run.ends()[..1], &inner, &run.ends()[1..]].concat();
            stops.array_windows().map(|&ends| (run, ends)).collect::<Vec<_>>()
        });
        pieces.map(curve).collect::<Result<_, Error>>().map(TrimLoop::new)
    };
    region.loops.iter().map(trim).collect()
}

/// The points at which a run turns back on the chart. A mesher that tests a chord only at its middle takes
/// an S for straight, and then puts vertices beyond the centreplane, so the profile is divided there.
fn inflections(run: &Run) -> Vec<(f64, Vec2)> {
    /// In radians. An S that turns less than this each way stays close to its chord.
    const TURN: f64 = 0.02;
    let turn = |[a, b, c]: &[(f64, Vec2); 3]| (b.1 - a.1).perp(&(c.1 - b.1)).atan2((b.1 - a.1).dot(&(c.1 - b.1)));
    let found = reversals(run.points.array_windows().map(turn), TURN);
    found.into_iter().map(|index| run.points[index + 1]).collect()
}

#[test]
fn an_s_is_divided_at_its_inflection_and_an_arc_is_not() {
    let run = |height: fn(f64) -> f64| {
        let point = |t: f64| (t, Vec2::new(t, height(t)));
        Run { curve: Some(0), points: (-50..=50).map(|step| point(f64::from(step) / 50.0)).collect() }
    };
    assert!(inflections(&run(|t| t * t)).is_empty());
    assert!(matches!(inflections(&run(|t| 0.1 * t * t * t))[..], [(t, _)] if t.abs() < 0.03));
}
