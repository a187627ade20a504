//! The opening of a hull that lies clear of the centreplane: its rim as two sides, and caps between them.

use crate::Error;
use crate::rim::{self, Chain};
use crate::runs::side_view;
use loftsman_nurbs::polyline::{self, interpolate, least_by};
use loftsman_nurbs::{Curve, KnotVector, Surface, Vec3, chord_parameters, root_or_nearer_end};

/// The two sides are compared over these fractions of the rim's length to find where it turns back.
const WINDOWS: [f64; 3] = [1e-3, 4e-3, 1e-2];
/// A joint between curves is taken for a tip if it does within this fraction of the length as well
/// as the best place, since cutting beside a joint would leave a tiny edge.
const JOINT_BONUS: f64 = 1e-3;
/// Joints of the two sides within this fraction of their lengths are joined by one line of the cap.
const OPPOSITE: f64 = 0.02;
/// Knots of the two sides that are this close, on 0 to 1, are the same but for rounding.
const SAME_KNOT: f64 = 1e-9;

/// A place on a chain: the index of a curve, and a parameter on that.
type Place = (usize, f64);

/// The outer and the inner side of a ring, both from the tip with the lower x to the other. The tips
/// are where the ring turns back when seen from the side: the stem head, or the foot of a transom.
pub(crate) fn sides(ring: &[Curve]) -> Result<[Chain; 2], Error> {
    let on_curve = |(index, curve): (usize, &Curve)| {
        let mut steps = curve.steps(1, 32);
        steps.pop();
        steps.into_iter().map(move |t| (index, t))
    };
    let places: Vec<Place> = ring.iter().enumerate().flat_map(on_curve).collect();
    let points: Vec<Vec3> =
        places.iter().chain(&places[..1]).map(|&(curve, t)| side_view(ring[curve].point(t))).collect();
    let lengths = chord_parameters(&points);
    let whole = lengths[places.len()];
    let at = |length: f64| interpolate(&lengths, &points, length.rem_euclid(whole));
    let mismatch = |&i: &usize| {
        let apart = WINDOWS.map(|window| (at(lengths[i] + window * whole) - at(lengths[i] - window * whole)).norm());
        let is_joint = places[i].1 == ring[places[i].0].domain()[0];
        apart.iter().sum::<f64>() - if is_joint { JOINT_BONUS * whole } else { 0.0 }
    };
    let first = least_by(0..places.len(), mismatch).ok_or(Error::Empty)?;
    let far = (0..places.len()).filter(|&i| (0.25..0.75).contains(&((lengths[i] - lengths[first]).abs() / whole)));
    let second = least_by(far, mismatch).ok_or(Error::Winding(ring[0].ends()[0]))?;

    let (early, late) = (first.min(second), first.max(second));
    let (mut head, tail) = split(ring, places[late])?;
    let middle;
    (head, middle) = split(&head, places[early])?;
    let rest = [tail, head].concat();
    Ok(if points[early].x < points[late].x { [middle, rim::reversed(&rest)] } else { [rest, rim::reversed(&middle)] })
}

/// What comes before a place, and what comes after it.
fn split(chain: &[Curve], (index, t): Place) -> Result<(Chain, Chain), Error> {
    let (mut before, mut after) = (chain[..index].to_vec(), chain[index..].to_vec());
    let ([start, end], t) = (chain[index].domain(), crate::edges::snapped(&chain[index], t));
    if t == end {
        before.push(after.remove(0));
    } else if t > start {
        before.push(chain[index].segment([start, t])?);
        after[0] = chain[index].segment([t, end])?;
    }
    Ok((before, after))
}

/// Surfaces of straight lines from the `inner` run to the `outer` one, which face outward.
pub(crate) fn ruled(outer: &[Curve], inner: &[Curve], accuracy: f64) -> Result<Vec<Surface>, Error> {
    let length = |curve: &Curve| polyline::length(rim::polyline(std::slice::from_ref(curve)));
    let (mut runs, mut surfaces) = ([inner.to_vec(), outer.to_vec()], Vec::new());
    let wholes = runs.each_ref().map(|run| run.iter().map(length).sum::<f64>());
    let mut passed = [0.0; 2];
    while !runs[0].is_empty() && !runs[1].is_empty() {
        let reach = [0, 1].map(|side| passed[side] + length(&runs[side][0]) / wholes[side]);
        let is_last = runs.each_ref().map(|run| run.len() == 1);
        let longer = if is_last[0] != is_last[1] { usize::from(is_last[1]) } else { usize::from(reach[1] > reach[0]) };
        if is_last[0] != is_last[1] || (reach[0] - reach[1]).abs() > OPPOSITE {
            let curve = runs[longer][0].clone();
            let wanted = (reach[1 - longer] - passed[1 - longer]) / (reach[longer] - passed[1 - longer]);
            let [start, end] = curve.domain();
            let excess = |t: f64| curve.segment([start, t]).map_or(0.0, |part| length(&part) / length(&curve)) - wanted;
            let t = root_or_nearer_end(
                excess,
                [curve.knots().at(1e-3), curve.knots().at(1.0 - 1e-3)],
                1e-4 * (end - start),
            );
            let (before, after) = split(&runs[longer], (0, t))?;
            runs[longer] = [before, after].concat();
        }
        let pair = runs.each_mut().map(|run| run.remove(0));
        passed = [0, 1].map(|side| passed[side] + length(&pair[side]) / wholes[side]);
        surfaces.push(between(&cubic(&pair[0], accuracy)?, &cubic(&pair[1], accuracy)?)?);
    }
    Ok(surfaces)
}

/// The curve as a cubic without weights, on 0 to 1.
fn cubic(curve: &Curve, accuracy: f64) -> Result<Curve, Error> {
    let curve = curve.with_domain([0.0, 1.0])?;
    if curve.knots().degree() == 3 && curve.weights().is_none() {
        return Ok(curve);
    }
    let seeds = curve.steps(1, 4).into_iter().map(|t| (t, curve.point(t))).collect();
    Ok(Curve::approximate(seeds, |t, guess| Some(curve.point(t)).filter(|point| (point - guess).norm() > accuracy))?)
}

/// The ruled surface between two cubics, on the knots of both.
fn between(first: &Curve, second: &Curve) -> Result<Surface, Error> {
    let own = first.knots().as_slice();
    let same = |&knot: &f64| own.iter().copied().find(|own| (own - knot).abs() < SAME_KNOT).unwrap_or(knot);
    let other: Vec<f64> = second.knots().as_slice().iter().map(same).collect();
    let missing = |from: &[f64], within: &[f64]| -> Vec<f64> {
        let surplus =
            |run: &[f64]| run[within.iter().filter(|&&knot| knot == run[0]).count().min(run.len())..].to_vec();
        from.chunk_by(|a, b| a == b).flat_map(surplus).collect()
    };
    let second = Curve::new(KnotVector::new(3, other.clone())?, second.points().to_vec(), None)?;
    let (first, second) = (first.refined(&missing(&other, own))?, second.refined(&missing(own, &other))?);
    Ok(Surface::new(
        first.knots().clone(),
        KnotVector::uniform(1, 2)?,
        [first.points(), second.points()].concat(),
        None,
    )?)
}
