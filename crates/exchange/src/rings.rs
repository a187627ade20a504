//! Closed loops from curves that nearly follow each other.

use crate::{Unusable, range_on};
use loftsman_nurbs::{Curve, Face, Surface, TrimLoop, Vec2, Vec3};

/// A gap below this share of a loop's extent is closed by moving an end; a wider one, such as a
/// collapsed edge leaves, by a straight line.
const SMALL_GAP: f64 = 1e-5;
/// Parameters that differ by less than this share of their range are the same, but for rounding.
pub(crate) const ROUNDING: f64 = 1e-8;

/// The lowest and highest coordinates of the control points.
pub(crate) fn extent(curves: &[Curve]) -> [Vec3; 2] {
    let points = curves.iter().flat_map(Curve::points);
    points.fold([Vec3::repeat(f64::MAX), Vec3::repeat(f64::MIN)], |[low, high], p| [low.inf(p), high.sup(p)])
}

pub(crate) fn domain(surface: &Surface) -> [Vec2; 2] {
    [0, 1].map(|end| Vec2::new(surface.u().domain()[end], surface.v().domain()[end]))
}

/// The curves in their order, each turned if that closes the loop better: writers disagree on
/// whether a piece runs with its edge or with its loop.
pub(crate) fn aligned(curves: Vec<Curve>, distance: impl Fn(Vec3, Vec3) -> f64) -> Vec<Curve> {
    let Some(first) = curves.first() else { return curves };
    let walk = |start: usize| {
        let (mut tip, mut total, mut turns) = (first.ends()[1 - start], 0.0, vec![start == 1]);
        for curve in &curves[1..] {
            let [near, far] = curve.ends().map(|end| distance(tip, end));
            let turned = far < near / 2.0;
            total += if turned { far } else { near };
            tip = curve.ends()[usize::from(!turned)];
            turns.push(turned);
        }
        (total + distance(tip, first.ends()[start]), turns)
    };
    let stated: f64 =
        (0..curves.len()).map(|i| distance(curves[i].ends()[1], curves[(i + 1) % curves.len()].ends()[0])).sum();
    let best = [walk(0), walk(1)].into_iter().filter(|walk| walk.0 < stated / 2.0).min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, turns)) = best else { return curves };
    curves.into_iter().zip(turns).map(|(curve, turned)| if turned { curve.reversed() } else { curve }).collect()
}

/// A loop without gaps or pieces of no length, in the plane z = 0.
pub(crate) fn closed(curves: Vec<Curve>) -> Result<TrimLoop, Unusable> {
    let [low, high] = extent(&curves);
    let distance = |a: Vec3, b: Vec3| (a - b).xy().component_div(&(high - low).xy()).norm();
    let has_length = |curve: &&Curve| curve.points().iter().any(|&point| distance(point, curve.ends()[0]) > ROUNDING);
    let curves =
        aligned(curves.iter().filter(has_length).map(|curve| curve.mapped(|p| p.xy().push(0.0))).collect(), distance);
    let mut ring = Vec::new();
    for (i, curve) in curves.iter().enumerate() {
        let (end, next) = (curve.ends()[1], curves[(i + 1) % curves.len()].ends()[0]);
        if distance(end, next) > SMALL_GAP {
            ring.extend([curve.clone(), Curve::polyline(vec![end, next])?]);
        } else {
            let points = [&curve.points()[..curve.points().len() - 1], &[next]].concat();
            ring.push(Curve::new(curve.knots().clone(), points, curve.weights().map(Vec::from))?);
        }
    }
    Ok(TrimLoop::new(ring))
}

pub(crate) fn whole(surface: &Surface) -> Result<TrimLoop, Unusable> {
    let [low, high] = domain(surface);
    Ok(TrimLoop::through(&[low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)])?)
}

/// The part of a surface that holds `curves`.
pub(crate) fn cropped(surface: &Surface, curves: &[Curve]) -> Result<Surface, Unusable> {
    let [low, high] = extent(curves);
    let [u, v] = [(0, surface.u()), (1, surface.v())]
        .map(|(axis, knots)| range_on(knots.as_slice(), knots.degree(), [low[axis], high[axis]]));
    Ok(surface.segment(u, v)?)
}

/// A face whose one loop is a rectangle needs no trims, and is then quicker to mesh and to check.
pub(crate) fn simplified(mut face: Face) -> Result<Face, Unusable> {
    let [outer] = &face.trims[..] else { return Ok(face) };
    let [low, high] = extent(&outer.curves);
    let size = high - low;
    // The area costs more than this look at the control points, which rules out nearly every other loop.
    let is_on_a_side = |point: &Vec3| (0..2).any(|axis| (point - low).inf(&(high - point))[axis] < 0.01 * size[axis]);
    if outer.curves.iter().flat_map(Curve::points).all(is_on_a_side)
        && outer.signed_area() > (1.0 - ROUNDING) * size.x * size.y
    {
        face.surface = cropped(&face.surface, &outer.curves)?;
        face.trims.clear();
    }
    Ok(face)
}
