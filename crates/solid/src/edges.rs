//! The curves of an edge: one in space, and one in the parameters of each face that uses it.

use crate::Error;
use crate::outline::{self, lift};
use loftsman_brep::{Border, EdgeUse, Link};
use loftsman_nurbs::polyline::nearest_on_segment;
use loftsman_nurbs::{Bounds, BoxTree, Curve, Face, Surface, Vec3};

/// A cut within this fraction of a curve's domain of a knot is made at the knot, since CAD cannot use
/// the span that would be left. On a 200 m edge it moves the cut by 0.0002 mm at most.
const NEAR_KNOT: f64 = 1e-9;

/// `t`, or the knot that differs from it only by rounding.
pub(crate) fn snapped(curve: &Curve, t: f64) -> f64 {
    let [start, end] = curve.domain();
    let is_near = |knot: &f64| (knot - t).abs() <= NEAR_KNOT * (end - start);
    [start, end].into_iter().chain(curve.knots().as_slice().iter().copied()).find(is_near).unwrap_or(t)
}

/// The part of a curve from one parameter to another, which may be the lower one.
pub(crate) fn part_of(curve: &Curve, range: [f64; 2]) -> Result<Curve, Error> {
    let [start, end] = Some(range.map(|t| snapped(curve, t))).filter(|[start, end]| start != end).unwrap_or(range);
    Ok(if start < end { curve.segment([start, end])? } else { curve.segment([end, start])?.reversed() })
}

/// A use as a curve in its face's parameters, from the link's start to its end.
pub(crate) fn own_trim(faces: &[Face], part: &EdgeUse) -> Result<Curve, Error> {
    match part.border {
        Border::Trim { ring, curve, .. } => part_of(&faces[part.face].trims[ring].curves[curve], part.range),
        _ => Ok(Curve::polyline(part.range.map(|t| part.uv(faces, t).push(0.0)).to_vec())?),
    }
}

/// The image of a trim, where it has an exact one: along a row or a column, or on a plane.
fn exact_image(surface: &Surface, trim: &Curve) -> Option<Curve> {
    if let (&[start, end], None) = (trim.points(), trim.weights()) {
        let along = |curve: Curve, range: [f64; 2]| part_of(&curve, range).ok();
        if start.y == end.y {
            return along(surface.row(start.y), [start.x, end.x]);
        } else if start.x == end.x {
            return along(surface.column(start.x), [start.y, end.y]);
        }
    }
    let (&[origin, along, across, far], None) = (surface.points(), surface.weights()) else { return None };
    let ([u0, u1], [v0, v1]) = (surface.u().domain(), surface.v().domain());
    let image =
        |p: Vec3| origin + (along - origin) * ((p.x - u0) / (u1 - u0)) + (across - origin) * ((p.y - v0) / (v1 - v0));
    ((along + across - origin - far).norm() <= 1e-12 * (far - origin).norm()).then(|| trim.mapped(image))
}

/// The link as a curve in space, from its start to its end.
pub(crate) fn spatial(faces: &[Face], link: &Link, accuracy: f64) -> Result<Curve, Error> {
    let mut uses = Vec::new();
    for part in &link.uses {
        uses.push((&faces[part.face].surface, own_trim(faces, part)?));
    }
    // A plane's trim can follow any curve exactly, so the other face goes first.
    uses.sort_by_key(|(surface, _)| surface.points().len() == 4);
    if let Some(curve) = uses.iter().find_map(|(surface, trim)| exact_image(surface, trim)) {
        return Ok(curve);
    }
    Ok(trim_in_space(uses[0].0, &uses[0].1, accuracy)?)
}

/// The curve that `trim`, with x = u and y = v, draws on `surface`. It is exact along a row or a
/// column and on a plane, and is otherwise fitted to within about `accuracy`.
pub fn trim_in_space(surface: &Surface, trim: &Curve, accuracy: f64) -> Result<Curve, loftsman_nurbs::Error> {
    if let Some(curve) = exact_image(surface, trim) {
        return Ok(curve);
    }
    let exact = |t: f64| lift(surface, trim.point(t));
    let seeds = outline::steps(surface, trim, 2).into_iter().map(|t| (t, exact(t))).collect();
    Curve::approximate(seeds, |t, guess| Some(exact(t)).filter(|point| (point - guess).norm() > accuracy))
}

/// The trim of one use that keeps pace with the edge's `curve`, as STEP requires, and the largest
/// distance between the two.
pub(crate) fn paced_trim(
    faces: &[Face],
    link: &Link,
    side: usize,
    curve: &Curve,
    accuracy: f64,
) -> Result<(Curve, f64), Error> {
    let part = &link.uses[side];
    let surface = &faces[part.face].surface;
    let steps = curve.steps(3, 12);
    let gap = |trim: &Curve| {
        steps.iter().map(|&t| (lift(surface, trim.point(t)) - curve.point(t)).norm()).fold(0.0, f64::max)
    };
    let own = own_trim(faces, part)?.with_domain(curve.domain())?;
    let own_gap = gap(&own);
    if own_gap <= 2.0 * accuracy {
        return Ok((own, own_gap));
    }
    let tree =
        BoxTree::new(link.stations.windows(2).map(|step| Bounds::around([step[0].point, step[1].point])).collect());
    let foot = |t: f64| {
        let target = curve.point(t);
        let (mut start, mut reach) = (part.range[0], f64::INFINITY);
        tree.search(target, reach, |step| {
            let [from, to] = [step, step + 1].map(|station| link.stations[station]);
            let distance = nearest_on_segment(from.point, to.point, target).distance;
            if distance < reach {
                (start, reach) = (from.t[side].midpoint(to.t[side]), distance);
            }
            reach
        });
        part.uv(faces, part.project(faces, target, start)).push(0.0)
    };
    let mut seeds: Vec<(f64, Vec3)> = curve.steps(1, 8).into_iter().map(|t| (t, foot(t))).collect();
    let last = seeds.len() - 1;
    (seeds[0].1, seeds[last].1) = own.ends().into();
    // Where the faces do not quite meet, it is no use to be more exact than they are.
    let loose = seeds.iter().map(|&(t, uv)| (lift(surface, uv) - curve.point(t)).norm()).fold(accuracy, f64::max);
    let paced = Curve::approximate(seeds, |t, guess| {
        Some(foot(t)).filter(|&uv| (lift(surface, uv) - lift(surface, guess)).norm() > loose)
    })?;
    let paced_gap = gap(&paced);
    Ok(if paced_gap < own_gap { (paced, paced_gap) } else { (own, own_gap) })
}
