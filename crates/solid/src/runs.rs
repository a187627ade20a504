//! An opening's rim, cut at the corners of its side view into runs that get one cap each.

use crate::joints::Tolerance;
use crate::rim::{self, Chain};
use crate::{Error, Region};
use loftsman_nurbs::{Curve, Vec3, chord_parameters};
use std::ops::Range;

/// A corner is judged over this fraction of the hull's size on each side, so that the ripples of a
/// fitted edge do not count.
const WINDOW: f64 = 2e-3;
/// The least turn that is a corner, in radians: more than a sheer line ever has, less than any rake.
const CORNER: f64 = 0.25;
/// A run is level if the sine of its slope is below this: 35°.
const LEVEL: f64 = 0.57;
/// A level run that is shorter from the side than this fraction of its width is the flat bottom of a
/// cambered transom.
const ATHWART: f64 = 0.4;
/// The cosine (162°) past which a run doubles back: down one side of a crack and up the other.
const REVERSAL: f64 = -0.95;

pub(crate) struct Run {
    pub curves: Chain,
    pub region: Region,
}

/// A point as it is seen from the side.
pub(crate) fn side_view(point: Vec3) -> Vec3 {
    Vec3::new(point.x, 0.0, point.z)
}

/// From the start to the end, seen from the side.
pub(crate) fn heading(curves: &[Curve]) -> Vec3 {
    let [start, end] = rim::ends(curves);
    side_view(end - start).try_normalize(0.0).unwrap_or_default()
}

/// The way that the cap of a run looks.
pub(crate) fn outward(curves: &[Curve]) -> Vec3 {
    heading(curves).cross(&Vec3::y())
}

/// The indices of the curves that start at a corner.
fn corners(arch: &[Curve], window: f64) -> Vec<usize> {
    let (mut points, mut joints) = (Vec::new(), Vec::new());
    for curve in arch {
        joints.push(points.len());
        points.extend(rim::polyline(std::slice::from_ref(curve)).into_iter().map(side_view));
    }
    let lengths = chord_parameters(&points);
    let at = |length: f64| {
        let i = lengths.partition_point(|&known| known < length).clamp(1, points.len() - 1);
        let share = (length - lengths[i - 1]) / (lengths[i] - lengths[i - 1]).max(f64::MIN_POSITIVE);
        points[i - 1].lerp(&points[i], share.clamp(0.0, 1.0))
    };
    let turn = |i: usize| {
        let (here, length) = (points[joints[i]], lengths[joints[i]]);
        let (before, after) = (here - at(length - window), at(length + window) - here);
        // Of two joints that lie behind each other, the inner one is the corner.
        let inner = 1e-6 * arch[i].ends()[0].y / window;
        if before.norm().min(after.norm()) > window / 10.0 { before.angle(&after) - inner } else { 0.0 }
    };
    let near = |i: usize, other: usize| (lengths[joints[i]] - lengths[joints[other]]).abs() < window;
    let turns: Vec<f64> = (0..arch.len()).map(turn).collect();
    let is_sharpest = |i: usize| (0..arch.len()).all(|other| !near(i, other) || (turns[other], other) <= (turns[i], i));
    (1..arch.len()).filter(|&i| turns[i] > CORNER && is_sharpest(i)).collect()
}

pub(crate) fn lies_at(curves: &[Curve], waterline: Option<f64>, tolerance: Tolerance) -> bool {
    waterline.is_some_and(|z| rim::polyline(curves).iter().all(|point| (point.z - z).abs() <= tolerance.join))
}

pub(crate) fn runs(arch: &[Curve], waterline: Option<f64>, tolerance: Tolerance) -> Result<Vec<Run>, Error> {
    let wet: Vec<bool> = arch.chunks(1).map(|curve| lies_at(curve, waterline, tolerance)).collect();
    let mut cuts = corners(arch, WINDOW * tolerance.size);
    let is_athwart = |range: Range<usize>| {
        let [start, end] = rim::ends(&arch[range.clone()]);
        heading(&arch[range]).z.abs() < LEVEL && side_view(end - start).norm() < ATHWART * (end.y - start.y).abs()
    };
    // Over a tunnel, a transom's edge first runs down and then up, while it keeps going across the ship.
    let is_tunnel = |foot: Range<usize>, rest: Range<usize>| {
        let across = |range: Range<usize>| rim::ends(&arch[range.clone()])[1].y - rim::ends(&arch[range])[0].y;
        let both = foot.start.min(rest.start)..foot.end.max(rest.end);
        heading(&arch[foot.clone()]).dot(&heading(&arch[rest])) < REVERSAL && across(both) / across(foot) > 0.5
    };
    if cuts.len() > 1 && (is_athwart(0..cuts[0]) || is_tunnel(0..cuts[0], cuts[0]..cuts[1])) {
        cuts.remove(0);
    }
    if let [.., before, last] = cuts[..]
        && (is_athwart(last..arch.len()) || is_tunnel(last..arch.len(), before..last))
    {
        cuts.pop();
    }
    cuts.extend((0..=arch.len()).filter(|&i| i == 0 || i == arch.len() || wet[i] != wet[i - 1]));
    cuts.sort_unstable();
    cuts.dedup();
    let ranges: Vec<Range<usize>> = cuts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let headings: Vec<Vec3> = ranges.iter().map(|range| heading(&arch[range.clone()])).collect();
    for (i, heading) in headings.iter().enumerate() {
        // A cap that looks down would close a hole in the bottom.
        if heading.x < REVERSAL || heading.norm() == 0.0 || (i > 0 && heading.dot(&headings[i - 1]) < REVERSAL) {
            return Err(Error::Leak(arch[ranges[i].start].ends()[0]));
        }
    }
    let is_level = |heading: &Vec3| heading.z.abs() < LEVEL && heading.x > 0.0;
    let run = |(i, range): (usize, Range<usize>)| {
        let on_top = headings[..=i].iter().any(is_level) && headings[i..].iter().any(is_level);
        let region = match (wet[range.start], on_top) {
            (true, _) => Region::Waterplane,
            (_, true) => Region::Deck,
            _ => Region::Transom,
        };
        Run { curves: arch[range].to_vec(), region }
    };
    Ok(ranges.into_iter().enumerate().map(run).collect())
}
