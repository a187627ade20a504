//! Gaps and overlaps in the given rim.

use super::{Findings, Size};
use crate::geometry::{least_by, nearest, path_length, range, splined, turn};
use crate::{Diagnostic, DiagnosticKind, Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::polyline::{angle, distance, nearest_on_segment};
use loftsman_nurbs::{Vec3, format_length, format_point};

/// Mending compares every curve with every other, so a rim in more pieces than this is left alone.
const MOST_PIECES: usize = 64;

/// A point within this share of the half-beam of a curve lies on it.
const ON_CURVE: f64 = 0.01;

/// A gap shorter than this share of the half-beam is closed whichever way the curves point.
const SHORT_GAP: f64 = 0.1;

/// A longer gap is bridged if a curve heads for the other end within this many degrees: the first
/// for two curves of one kind, the second for different kinds, between which a transom may be missing.
const HEADING: [f64; 2] = [60.0, 25.0];

/// A bridge that turns by more than this many degrees from its curve makes a corner with it.
const CORNER: f64 = 40.0;

/// One end of one curve of the net.
#[derive(Clone, Copy, PartialEq)]
struct End {
    curve: usize,
    is_last: bool,
}

impl End {
    /// The point `steps` in from this end.
    fn point(self, net: &Net, steps: usize) -> NetPoint {
        let points = &net.curves[self.curve].points;
        points[if self.is_last { points.len() - 1 - steps } else { steps }]
    }

    fn position(self, net: &Net) -> Vec3 {
        self.point(net, 0).position
    }

    /// The curve's points, running toward this end.
    fn points(self, net: &Net) -> Vec<NetPoint> {
        (0..net.curves[self.curve].points.len()).rev().map(|steps| self.point(net, steps)).collect()
    }
}

/// Trims the overlaps and bridges the gaps of the rim, and tells whether it is then closed.
/// A twin hull has its keel at y = `keel`.
pub(super) fn close_rim(net: &mut Net, keel: Option<f64>, size: &Size, findings: &mut Findings) -> bool {
    let count = pieces(net).count();
    if count <= MOST_PIECES {
        for _ in 0..2 * count {
            let loose = loose_ends(net, size);
            let repair =
                drop_copy(net, size).or_else(|| trim(net, &loose, size)).or_else(|| bridge(net, &loose, keel, size));
            let Some(warning) = repair else { break };
            findings.warnings.push(warning);
        }
    }
    count > MOST_PIECES || (count > 0 && loose_ends(net, size).is_empty())
}

fn pieces(net: &Net) -> impl Iterator<Item = usize> + '_ {
    (0..net.curves.len()).filter(|&i| net.curves[i].kind.is_rim() && path_length(&net.curves[i].points) > 0.0)
}

fn loose_ends(net: &Net, size: &Size) -> Vec<End> {
    let ends: Vec<End> = pieces(net).flat_map(|curve| [false, true].map(|is_last| End { curve, is_last })).collect();
    let meet = |a: End, b: End| a != b && (a.position(net) - b.position(net)).norm() <= size.gap();
    ends.iter().copied().filter(|&end| !ends.iter().any(|&other| meet(end, other))).collect()
}

fn mended(message: String, curve: &NetCurve, point: NetPoint) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Mended, message).at(point.position).on_curve(&curve.name).on_line(point.line)
}

/// Takes out a curve that only retraces another of its kind.
fn drop_copy(net: &mut Net, size: &Size) -> Option<Diagnostic> {
    let (copy, original) = pieces(net).find_map(|original| {
        let line = splined(&net.curves[original].points);
        let retraces = |&copy: &usize| {
            let [a, b] = [copy, original].map(|index| &net.curves[index]);
            let is_on = |p: Vec3| distance(line.iter().copied(), p) <= size.gap();
            copy != original
                && a.kind == b.kind
                && path_length(&a.points) > 4.0 * size.gap()
                && a.positions().all(is_on)
        };
        Some((pieces(net).filter(retraces).last()?, net.curves[original].name.clone()))
    })?;
    let curve = net.curves.remove(copy);
    let message = format!("the {} {:?} only retraces {original:?} and is left out", curve.kind.name(), curve.name);
    Some(mended(message, &curve, curve.points[0]))
}

/// Cuts off the loose end of a curve where it runs on past the end of another.
fn trim(net: &mut Net, loose: &[End], size: &Size) -> Option<Diagnostic> {
    let pairs = loose.iter().flat_map(|&tail| loose.iter().map(move |&stop| (tail, stop)));
    let overlaps = pairs.filter(|(tail, stop)| tail.curve != stop.curve).filter_map(|(tail, stop)| {
        let (points, joint) = (tail.points(net), stop.position(net));
        let segment = nearest(points.iter().map(|p| p.position), joint)?.segment;
        let excess = (points[segment + 1].position - joint).norm() + path_length(&points[segment + 1..]);
        let is_on = distance(splined(&points), joint) <= ON_CURVE * size.half_beam;
        let is_tail = excess > ON_CURVE * size.half_beam && 2.0 * excess < path_length(&points);
        (is_on && is_tail).then_some((tail, stop, segment, excess))
    });
    let (tail, stop, segment, excess) = least_by(overlaps, |overlap| overlap.3)?;
    let (mut points, joint) = (tail.points(net), stop.point(net, 0));
    points.truncate(segment + 1);
    extend(&mut points, joint);
    let (curve, other) = (&net.curves[tail.curve], &net.curves[stop.curve]);
    let message = format!(
        "the {} {:?} ran {} past the end of {:?} at {}; the overlap is cut off",
        curve.kind.name(),
        curve.name,
        format_length(excess),
        other.name,
        format_point(joint.position)
    );
    let warning = mended(message, curve, tail.point(net, 0));
    net.curves[tail.curve].points = points;
    Some(warning)
}

/// Adds a last point. It replaces the present one if the two are so close that they would swing the tangent.
fn extend(points: &mut Vec<NetPoint>, end: NetPoint) {
    if let [.., before, last] = points[..]
        && (end.position - last.position).norm() < 0.2 * (last.position - before.position).norm()
    {
        points.pop();
    }
    points.push(end);
}

/// Carries a curve across the shortest gap that it heads for, through the ends of the curves that lie in the gap.
fn bridge(net: &mut Net, loose: &[End], keel: Option<f64>, size: &Size) -> Option<Diagnostic> {
    let kind = |end: End| net.curves[end.curve].kind;
    let width = |&(from, to): &(End, End)| (to.position(net) - from.position(net)).norm();
    let may_bridge = |pair: &(End, End)| {
        let (from, to) = *pair;
        let heading = from.position(net) - from.point(net, 1).position;
        let deviation = angle(heading, to.position(net) - from.position(net)).to_degrees();
        let reaches = match kind(from) {
            Kind::Profile => to.position(net).y <= size.gap(),
            // No other part of the rim can be missing beside a transom.
            Kind::Transom if width(pair) < size.half_beam => true,
            _ => width(pair) < SHORT_GAP * size.half_beam || deviation < HEADING[usize::from(kind(from) != kind(to))],
        };
        // Between a twin hull's transom and its other side, whole edges are missing, and those are inferred.
        let skips_edges = keel.is_some_and(|keel| {
            let [low, high] = range([from, to].map(|end| end.position(net).y - keel));
            let is_of_transom = kind(from) == Kind::Transom || kind(to) == Kind::Transom;
            is_of_transom && low < size.gap() && high > -size.gap() && width(pair) > ON_CURVE * size.half_beam
        });
        from.curve != to.curve && width(pair) < size.length / 2.0 && reaches && !skips_edges
    };
    let mut pairs: Vec<(End, End)> =
        loose.iter().flat_map(|&from| loose.iter().map(move |&to| (from, to))).filter(may_bridge).collect();
    // Of two curves that could be carried on, the profile comes first and the transom last.
    pairs.sort_by_key(|&(from, _)| kind(from));
    let (from, to) = least_by(pairs, width)?;

    let (curve, other) = (&net.curves[from.curve], &net.curves[to.curve]);
    let message = format!(
        "a gap of {} between the {} {:?} and {:?}, at {}, is bridged",
        format_length(width(&(from, to))),
        curve.kind.name(),
        curve.name,
        other.name,
        format_point(from.position(net))
    );
    let warning = mended(message, curve, from.point(net, 0));
    let mut points = from.points(net);
    let start = points.len() - 1;
    for point in ends_in_gap(net, [from, to], size).into_iter().chain([to.point(net, 0)]) {
        extend(&mut points, point);
    }
    let (end, is_one_curve) = (points.len() - 1, curve.kind == other.kind);
    if is_one_curve {
        points.extend(to.points(net).into_iter().rev().skip(1));
    }
    for joint in [start, end].into_iter().filter(|joint| (1..points.len() - 1).contains(joint)).collect::<Vec<_>>() {
        let [before, here, after] = [joint - 1, joint, joint + 1].map(|i| points[i].position);
        points[joint].knuckle |= turn(before, here, after) > CORNER;
    }
    net.curves[from.curve].points = points;
    if is_one_curve {
        net.curves.remove(to.curve);
    }
    Some(warning)
}

/// The ends of other curves that show where the missing part of the rim runs, in order along it.
fn ends_in_gap(net: &Net, [from, to]: [End; 2], size: &Size) -> Vec<NetPoint> {
    let (start, end, is_profile) = (from.position(net), to.position(net), net.curves[from.curve].kind == Kind::Profile);
    let rim: Vec<Vec<Vec3>> = pieces(net).map(|index| splined(&net.curves[index].points)).collect();
    let curves =
        net.curves.iter().filter(|curve| if is_profile { !curve.kind.is_rim() } else { curve.kind == Kind::Station });
    let mut found: Vec<(f64, NetPoint)> = Vec::new();
    for point in curves.flat_map(|curve| [curve.points.first(), curve.points.last()]).flatten() {
        let near = nearest_on_segment(start, end, point.position);
        let is_beside = near.fraction > 0.0 && near.fraction < 1.0 && near.distance < (end - start).norm() / 2.0;
        let is_free = |line: &Vec<Vec3>| distance(line.iter().copied(), point.position) > ON_CURVE * size.half_beam;
        if is_beside && is_profile == (point.position.y <= size.gap()) && rim.iter().all(is_free) {
            found.push((near.fraction, NetPoint { knuckle: false, ..*point }));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, point)| point).collect()
}
