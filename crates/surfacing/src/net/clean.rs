//! Faults of single points and curves.

use super::Trace;
use crate::{Error, Place};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::format_point;
use loftsman_nurbs::polyline::{angle, distance};

/// Neighbouring points closer than this share of the hull's length are one point.
const SAME_POINT: f64 = 2e-6;

/// No ship is this large; beyond it, squares of lengths lose all their digits.
const LARGEST_COORDINATE: f64 = 1e7;

/// Pieces of one station that meet at more than this angle, in radians, meet in a knuckle.
const JOINT_KNUCKLE: f64 = 0.35;

/// A curve that turns by more than this, in radians, runs back over itself.
const DOUBLING_BACK: f64 = 3.1;

/// The box around the net, which must hold finite numbers and have a length, a breadth and a depth.
pub(super) fn bounds(net: &Net) -> Result<[Vec3; 2], Error> {
    for curve in &net.curves {
        if let Some(i) = curve.positions().position(|p| !p.iter().all(|c| c.abs() < LARGEST_COORDINATE)) {
            return Err(Error::net(
                Place::point(curve, i),
                "a coordinate is not a number or is absurdly large",
                "give x, y and z in metres",
            ));
        }
    }
    let whole = |problem: &str, cure: &str| {
        Error::net(net.curves.first().map(|curve| Place::point(curve, 0)).unwrap_or_default(), problem, cure)
    };
    let [low, high] = net
        .bounds()
        .ok_or_else(|| whole("the net has no points", "give a profile, a deck line and at least two stations"))?;
    match (high - low).iter().position(|&size| size <= 1e-4 * (high - low).max()) {
        Some(0) => Err(whole(
            "all points lie on a single station",
            "give a profile, a deck line and at least two stations at different x",
        )),
        Some(axis) => Err(whole(
            &format!("all points have the same {}", ["x", "y", "z"][axis]),
            "give x along the ship, y across it and z upward, all in metres",
        )),
        None => Ok([low, high]),
    }
}

/// The curves on the side y ≥ 0, without repeats, in an order and direction that depend only on
/// their shape.
pub(super) fn curves(net: &Net, length: f64, reach: f64, notes: &mut Vec<Diagnostic>) -> Result<Vec<NetCurve>, Error> {
    let mut curves = net.curves.clone();
    if net.positions().all(|p| p.y <= reach) {
        notes.push(Diagnostic::new(DiagnosticKind::Mended, "the net lies on the side y < 0 and was mirrored"));
        curves = net.mapped(|p| Vec3::new(p.x, -p.y, p.z)).curves;
    }
    for curve in &mut curves {
        hold_to_centreplane(curve, reach)?;
        drop_repeats(curve, SAME_POINT * length, notes);
        refuse_doubling_back(curve, reach)?;
        if curve.points.len() < 2 {
            let problem = "a curve needs two distinct points; this one was left out";
            notes.push(Place::point(curve, 0).warning(DiagnosticKind::Dropped, problem));
        }
    }
    curves.retain(|curve| curve.points.len() > 1);
    join_station_pieces(&mut curves, reach);
    let key = |kind: Kind, p: Vec3| if kind == Kind::Station { [p.z, p.y, p.x] } else { [p.x, p.z, p.y] };
    for curve in &mut curves {
        if key(curve.kind, curve.points[0].position) > key(curve.kind, curve.points[curve.points.len() - 1].position) {
            curve.points.reverse();
        }
    }
    let coordinates =
        |curve: &NetCurve| -> Vec<f64> { curve.positions().take(2).flat_map(|p| [p.x, p.z, p.y]).collect() };
    curves.sort_by(|a, b| {
        a.kind
            .cmp(&b.kind)
            .then_with(|| coordinates(a).partial_cmp(&coordinates(b)).unwrap_or(std::cmp::Ordering::Equal))
    });
    curves.dedup_by(|later, first| {
        let same = later.kind == first.kind
            && later.points.len() == first.points.len()
            && later.positions().all(|p| distance(first.positions(), p) <= SAME_POINT * length);
        if same {
            let problem = format!("it repeats {:?} and was left out", first.name);
            notes.push(Place::point(later, 0).warning(DiagnosticKind::Dropped, &problem));
        }
        same
    });
    Ok(curves)
}

fn hold_to_centreplane(curve: &mut NetCurve, reach: f64) -> Result<(), Error> {
    let on_profile = curve.kind == Kind::Profile;
    let stray = curve.positions().position(|p| p.y < -reach || (on_profile && p.y > reach));
    if let Some(i) = stray {
        let (problem, cure) = match on_profile {
            true => (
                "is off the centreplane",
                "put the profile on y = 0, and give a half-siding as a curve of kind knuckle",
            ),
            false => ("is on the other side of the centreplane", "give one half of the hull, with y ≥ 0"),
        };
        return Err(Error::net(
            Place::point(curve, i),
            format!("the point {} {problem}", format_point(curve.points[i].position)),
            cure,
        ));
    }
    for point in curve.points.iter_mut().filter(|point| on_profile || point.position.y <= 0.0) {
        point.position.y = 0.0;
    }
    Ok(())
}

fn drop_repeats(curve: &mut NetCurve, same: f64, notes: &mut Vec<Diagnostic>) {
    let repeat = curve.points.windows(2).position(|pair| pair[0].position == pair[1].position);
    if let Some(i) = repeat {
        notes.push(Place::point(curve, i + 1).warning(DiagnosticKind::Mended, "a repeated point was dropped"));
    }
    curve.points.dedup_by(|later, first| {
        let repeated = (later.position - first.position).norm() <= same;
        first.knuckle |= repeated && later.knuckle;
        repeated
    });
}

fn refuse_doubling_back(curve: &NetCurve, reach: f64) -> Result<(), Error> {
    let reverses = |three: &[loftsman_lines::NetPoint]| {
        let (before, after) = (three[1].position - three[0].position, three[2].position - three[1].position);
        !three[1].knuckle && before.norm().min(after.norm()) > reach && angle(before, after) > DOUBLING_BACK
    };
    match curve.points.windows(3).position(reverses) {
        Some(i) => Err(Error::net(
            Place::point(curve, i + 1),
            format!("the curve runs back over itself at {}", format_point(curve.points[i + 1].position)),
            "put its points in order, or correct this one",
        )),
        None => Ok(()),
    }
}

/// Joins stations that were given in pieces, such as bottom and side, which meet off the centreplane.
fn join_station_pieces(curves: &mut Vec<NetCurve>, reach: f64) {
    let end = |curve: &NetCurve, last: bool| curve.points[if last { curve.points.len() - 1 } else { 0 }].position;
    let rim: Vec<Vec<Vec3>> =
        curves.iter().filter(|curve| curve.kind.is_rim()).map(|curve| curve.positions().collect()).collect();
    let inside = |p: Vec3| p.y > reach && rim.iter().all(|curve| distance(curve.iter().copied(), p) > 4.0 * reach);
    let mut i = 0;
    while i < curves.len() {
        let ends = [(true, false), (true, true), (false, false), (false, true)];
        let pairs =
            (i + 1..curves.len()).filter(|&j| curves[i].kind == Kind::Station && curves[j].kind == Kind::Station);
        let meets = |&(j, (a, b)): &(usize, (bool, bool))| {
            let near = |a: bool, b: bool| (end(&curves[i], a) - end(&curves[j], b)).norm() < reach / 4.0;
            near(a, b) && !near(!a, !b) && inside(end(&curves[i], a))
        };
        let Some((j, (at_last, other_last))) = pairs.flat_map(|j| ends.map(|ends| (j, ends))).find(meets) else {
            i += 1;
            continue;
        };
        let mut tail = curves.remove(j).points;
        let head = &mut curves[i].points;
        if !at_last {
            head.reverse();
        }
        if other_last {
            tail.reverse();
        }
        let joint = head.len() - 1;
        head[joint].knuckle |= tail[0].knuckle
            || angle(head[joint].position - head[joint - 1].position, tail[1].position - tail[0].position)
                > JOINT_KNUCKLE;
        head.extend(&tail[1..]);
    }
}

pub(super) fn enough_stations(stations: &[Trace], reach: f64) -> Result<(), Error> {
    let x = |station: &Trace| station.nodes[0].position.x;
    if stations.iter().any(|station| (x(station) - x(&stations[0])).abs() > reach) {
        return Ok(());
    }
    let problem = if stations.is_empty() { "no station lies inside the rim" } else { "this is the only station" };
    let place = stations.first().map(Place::trace).unwrap_or_default();
    Err(Error::net(place, problem, "give at least two whole stations at different x"))
}
