//! Finds single points that are out of line with all around them, and would dent the hull.

use crate::Place;
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind, Kind, NetCurve, NetPoint};
use loftsman_nurbs::polyline::{distance, least_by};
use loftsman_nurbs::{Vec3, chord_parameters, format_point};

/// A point is out of line beyond this many tolerances, and this many times what its neighbours leave
/// open. The point beside a bad one has about four times that.
const OUT_OF_LINE: [f64; 2] = [6.0, 8.0];

/// The curve turns back on both sides by at least this share of its turn at the point. On a straight run
/// it is a half, and at a corner nothing.
const ZIGZAG: f64 = 0.15;

/// Two such points within this share of the hull's length are more likely a feature, such as a rail.
const ALONE: f64 = 0.08;

/// Takes such points out of all their curves, and names each.
pub(super) fn drop(curves: &mut [NetCurve], length: f64, tolerance: f64, notes: &mut Vec<Diagnostic>) {
    let is_inner = |curve: &NetCurve| !curve.kind.is_rim() && curve.kind != Kind::Knuckle;
    let mut measured: Vec<(Vec3, Place, [f64; 2])> = Vec::new();
    for curve in curves.iter().filter(|curve| is_inner(curve)) {
        let rows = curve.points.array_windows().enumerate();
        measured.extend(rows.filter_map(|(i, row)| Some((row[2].position, Place::point(curve, i + 2), miss(row)?))));
    }
    let is_suspect = |[off, open]: [f64; 2]| off > OUT_OF_LINE[0] * tolerance + OUT_OF_LINE[1] * open;
    let suspects: Vec<_> = measured.iter().filter(|point| is_suspect(point.2)).collect();
    for (index, (position, place, [off, _])) in suspects.iter().enumerate() {
        let is_near = |other: &Vec3| (other - position).norm() < ALONE * length;
        let is_same = |other: &Vec3| (other - position).norm() < tolerance;
        let is_alone =
            suspects.iter().enumerate().all(|(i, other)| !is_near(&other.0) || (i >= index && is_same(&other.0)));
        // A curve that runs smoothly through the point vouches for it.
        let through = least_by(measured.iter().filter(|other| is_same(&other.0)), |other| other.2[0]);
        if is_alone && through.is_some_and(|other| other.2[0] > off / 3.0) {
            curves
                .iter_mut()
                .filter(|curve| is_inner(curve))
                .for_each(|curve| curve.points.retain(|point| !is_same(&point.position)));
            let problem = format!(
                "the point at {} is {:.1} mm out of line, and the surface passes it by",
                format_point(*position),
                off * 1e3
            );
            let cure = Cure::advice("correct it, or mark it as a knuckle if it is meant");
            notes.push(place.warning(DiagnosticKind::Conflict, &problem).at(*position).with_cure(cure));
        }
    }
}

/// How far the middle point is from the cubic through the others, and that from their two parabolas.
/// A point that makes no zigzag is not off at all: it may be a tight bend.
fn miss(row: &[NetPoint; 5]) -> Option<[f64; 2]> {
    if row[2].inferred || row[1..4].iter().any(|point| point.knuckle) {
        return None;
    }
    let direction = |i: usize| (row[i + 1].position - row[i].position).normalize();
    let [before, own, after] = [1, 2, 3].map(|i| direction(i - 1).cross(&direction(i)));
    if before.dot(&own).max(after.dot(&own)) > -ZIGZAG * own.norm_squared() {
        return Some([0.0; 2]);
    }
    let others = [0, 1, 3, 4].map(|i| row[i].position);
    let t = chord_parameters(&others);
    let through = |used: std::ops::Range<usize>, share: f64| -> Vec3 {
        let at = t[1] + share * (t[2] - t[1]);
        let weight = |i: usize| used.clone().filter(|&j| j != i).map(|j| (at - t[j]) / (t[i] - t[j])).product::<f64>();
        used.clone().map(|i| others[i] * weight(i)).sum()
    };
    let cubic = || (0..=16).map(|step| through(0..4, f64::from(step) / 16.0));

    let open = [0..3, 1..4].map(|used| distance(cubic(), through(used, 0.5)));
    Some([distance(cubic(), row[2].position), open[0].max(open[1])])
}
