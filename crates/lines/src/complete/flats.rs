//! Extra points on straight runs, since a spline keeps straight only over four points or more.

use super::planes::Plane;
use super::{Findings, Size};
use crate::geometry::{least_by, range, splined};
use crate::{Kind, NetCurve, NetPoint, Spline};
use loftsman_nurbs::{Curve, Vec3};

/// A chord within this angle of an axis, in radians, was meant to lie along it.
const FLAT: f64 = 2e-3;

/// A chord this many times as long as both its neighbours stands for a straight run.
const LONG: f64 = 4.0;

/// Holds the flat bottom, the wall side and the long chords of a station.
pub fn hold_station(points: &mut Vec<NetPoint>) {
    hold(points, |chords, run| {
        let chord = chords[run.start];
        let is_bottom = run.start == 0 && is_along(chord, 1);
        // Two noisy offsets can agree closely by chance, but hardly to the last digit.
        let is_wall = chord.y.abs() <= FLAT / 20.0 * chord.z.abs() && (run.end == chords.len() || run.len() > 1);
        let is_long = |other: usize| {
            chords.get(other).is_some_and(|other| chord.norm() > LONG * other.norm() && chord.angle(other) < 0.1)
        };
        is_bottom || is_wall || (run.len() == 1 && is_long(run.start.wrapping_sub(1)) && is_long(run.end))
    });
}

/// Draws the bilges of a table so coarse that only one of its offsets lies on the bilge amidships.
pub(super) fn hold_bilges(planes: &mut [Plane], size: &Size, findings: &mut Findings) {
    let on_bilge = |plane: &Plane| {
        let (keel, side) = (plane.keel().z, plane.breadth() - size.gap());
        plane.points().take_while(|p| p.y < side).filter(|p| p.z > keel).count()
    };
    if least_by(&*planes, |plane| -plane.area()).map(on_bilge) == Some(1) {
        let count = planes.iter_mut().filter_map(|plane| hold_bilge(&mut plane.pieces[0].points)).count();
        findings.inferred.extend((count > 0).then(|| format!("the turn of the bilge on {count} stations")));
    }
}

/// Lays a batten from the edge of a given flat bottom through the next two offsets.
/// A flat that is narrower than the first chord, such as a half siding, does not set its direction.
fn hold_bilge(points: &mut Vec<NetPoint>) -> Option<()> {
    let edge = points.iter().take_while(|p| p.position.z == points[0].position.z).count().checked_sub(1)?;
    let given = points[edge..].first_chunk::<3>().filter(|given| given.iter().all(|p| !p.inferred && !p.knuckle))?;
    let [low, middle, high] = given.map(|p| p.position);
    if edge == 0 || middle.y <= low.y || middle.z <= low.z || high.z <= middle.z {
        return None;
    }
    let station = Spline::through(&NetCurve::new("", Kind::Station, points.clone()))?;
    let upper = station.curve().derivatives(station.parameters()[edge + 2])[1];
    let (first, second) = ((middle - low).norm(), (high - middle).norm());
    // The direction in which a batten ends if nothing bends it there.
    let chords = [(middle - low) / first, (high - middle) / second];
    let inner = (1.5 * second * chords[0] + first * (3.0 * chords[1] - upper)) / (2.0 * first + 1.5 * second);
    let free = (3.0 * chords[0] - inner) / 2.0;
    let lower = if low.y < first && free.z > 0.0 { free } else { Vec3::y() };
    let batten =
        Curve::interpolate(&[0.0, first, first + second], &[low, middle, high], [Some(lower), Some(upper)]).ok()?;
    let between = |a: Vec3, b: Vec3, t: f64| NetPoint::estimate(batten.point(t).sup(&a.inf(&b)).inf(&a.sup(&b)));
    points.insert(edge + 2, between(middle, high, first + second / 2.0));
    points.splice(edge + 1..edge + 1, [1.0, 2.0].map(|thirds| between(low, middle, first * thirds / 3.0)));
    Some(())
}

/// Holds the parallel part of a keel, chine or deck line. Two equal stations may also lie on either
/// side of the widest one, so they count only on a barge.
pub fn hold_edge(points: &mut Vec<NetPoint>, is_barge: bool) {
    hold(points, |chords, run| is_along(chords[run.start], 0) && (is_barge || run.len() > 1));
}

/// Holds an inferred deck edge or keel where its spline would dip, rise or swell beyond the points on
/// both sides, although they show no crest or trough there.
pub fn hold_overshoot(points: &mut Vec<NetPoint>, size: &Size) {
    /// Less overshoot than this share of the depth is left to the fairing, except on a level run.
    const SLIGHT: f64 = 1e-3;
    let Some(spline) = Spline::through(&NetCurve::new("", Kind::Diagonal, points.clone())) else { return };
    let mut held = vec![points[0]];
    for (i, t) in spline.parameters().windows(2).enumerate() {
        let chord = |from: usize| Some(points.get(from.checked_add(1)?)?.position - points[from].position);
        let mut between = [0.25, 0.5, 0.75].map(|share| spline.curve().point(t[0] + share * (t[1] - t[0])));
        let (along, mut overshoots) = (chord(i).unwrap_or_default(), false);
        for axis in [1, 2].into_iter().filter(|_| along.x.abs() > along.z.abs()) {
            let [before, after] = [i.wrapping_sub(1), i + 1].map(|from| chord(from).map_or(0.0, |chord| chord[axis]));
            let [low, high] = range([points[i].position[axis], points[i + 1].position[axis]]);
            let slack = SLIGHT * size.depth * if low == high { 0.01 } else { 1.0 };
            for p in between.iter_mut().filter(|_| before * after >= 0.0) {
                overshoots |= p[axis] < low - slack || p[axis] > high + slack;
                p[axis] = p[axis].clamp(low, high);
            }
        }
        held.extend(between.into_iter().filter(|_| overshoots).map(NetPoint::estimate));
        held.push(points[i + 1]);
    }
    *points = held;
}

/// Holds an edge whose spline would swell beyond the half-breadth `widest`, by easing its tangents in plan.
pub fn hold_crest(points: &mut Vec<NetPoint>, widest: f64) {
    let Some(spline) = Spline::through(&NetCurve::new("", Kind::Diagonal, points.clone())) else { return };
    let mut control = spline.curve().points().to_vec();
    if control.len() + 2 != 3 * points.len() || splined(points).iter().all(|p| p.y <= widest) {
        return;
    }
    // A cubic stays within its control points, and stays smooth if both handles of a joint shrink alike.
    for joint in (0..control.len()).step_by(3) {
        let (y, handles) = (control[joint].y, joint.saturating_sub(1)..control.len().min(joint + 2));
        let farthest = range(control[handles.clone()].iter().map(|p| p.y))[1];
        if farthest > widest.max(y) {
            control[handles].iter_mut().for_each(|p| p.y = y + (p.y - y) * (widest - y).max(0.0) / (farthest - y));
        }
    }
    let Ok(eased) = Curve::new(spline.curve().knots().clone(), control, None) else { return };
    let mut held = vec![points[0]];
    for (t, &next) in spline.parameters().windows(2).zip(&points[1..]) {
        let between = (1..6).map(|sixths| eased.point(t[0] + (t[1] - t[0]) * f64::from(sixths) / 6.0));
        held.extend(between.map(|p| NetPoint::estimate(Vec3::new(p.x, p.y.min(widest), p.z))).chain([next]));
    }
    *points = held;
}

fn is_along(chord: Vec3, axis: usize) -> bool {
    // Along the hull a slope is slight even where it is meant.
    let slack = if axis == 0 { 1e-3 * FLAT } else { FLAT };
    chord.norm_squared() - chord[axis].powi(2) <= (slack * chord[axis]).powi(2)
}

/// Divides each straight run of fewer than three chords that `is_meant` and does not end in corners.
fn hold(points: &mut Vec<NetPoint>, is_meant: impl Fn(&[Vec3], std::ops::Range<usize>) -> bool) {
    let chords: Vec<Vec3> = points.windows(2).map(|pair| pair[1].position - pair[0].position).collect();
    let is_free = |i: usize| i == 0 || i == chords.len() || points[i].knuckle;
    let (mut held, mut start) = (points.iter().take(1).copied().collect::<Vec<_>>(), 0);
    for run in chords.chunk_by(|a, b| a.angle(b) < FLAT) {
        let end = start + run.len();
        let is_short = run.len() < 3 && !(is_free(start) && is_free(end)) && is_meant(&chords, start..end);
        let parts = if is_short { 4 - run.len() } else { 1 };
        for i in start..end {
            held.extend(
                (1..parts)
                    .map(|part| NetPoint::new(points[i].position + chords[i] * part as f64 / parts as f64, false)),
            );
            held.push(points[i + 1]);
        }
        start = end;
    }
    *points = held;
}
