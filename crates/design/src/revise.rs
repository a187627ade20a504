//! Changes to the given data: single points, knuckles and whole curves.
//!
//! Each function returns a new net, which [`Project::revise`](crate::Project::revise) records as one edit.
//!
//! ```
//! use loftsman_design::{Edit, Project, revise, samples};
//!
//! let mut project = Project::new(samples::find("wigley").unwrap().net());
//! let without = revise::delete_curve(project.net(), Edit::find(project.net(), "ST50")?)?;
//! project.revise("Delete ST50", &without)?;
//! assert_eq!(project.net().curves.len() + 1, project.parent().curves.len());
//! # Ok::<(), loftsman_design::Error>(())
//! ```

use crate::Error;
use crate::batten::{Batten, usual_axis};
use crate::edit::follow::follow;
use crate::error::short;
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::{Vec3, polyline};

/// Curves that pass within this fraction of the hull's length of each other cross.
const REACH: f64 = 2e-4;
/// A new curve's points follow the cut within this fraction of the hull's length before they are
/// splined, which then comes far closer.
const CUT_SAG: f64 = 5e-5;
/// No two neighbouring points of a new curve are further apart than this fraction of that curve.
const LONGEST_STEP: f64 = 0.05;

fn curve_at(net: &Net, index: usize) -> Result<&NetCurve, Error> {
    net.curves.get(index).ok_or_else(|| Error::Lines(format!("there is no curve number {index}")))
}

fn point_at(curve: &NetCurve, point: usize) -> Result<NetPoint, Error> {
    let missing = || Error::Lines(format!("curve {:?} has no point number {point}", curve.name));
    curve.points.get(point).copied().ok_or_else(missing)
}

pub(crate) fn hull_length(net: &Net) -> f64 {
    net.bounds().map_or(0.0, |[low, high]| (high - low).max())
}

/// The axis (0, 1 or 2) across the plane that holds `curve`, if it is a plane curve of its kind.
pub fn plane_axis(curve: &NetCurve) -> Option<usize> {
    Some(Batten::new(curve)?.plane?.0)
}

/// Moves a given point as near to `to` as its curve's plane allows. The curves that cross there follow.
pub fn move_point(net: &Net, index: usize, point: usize, mut to: Vec3) -> Result<Net, Error> {
    let (old, length) = (curve_at(net, index)?, hull_length(net));
    let from = point_at(old, point)?.position;
    if let Some(axis) = plane_axis(old) {
        to[axis] = from[axis];
    }
    if !(0.0..=0.25 * length).contains(&(to - from).norm()) {
        let problem = "would move by more than a quarter of the hull's length; lengths are in metres";
        return Err(Error::Lines(format!("the point of curve {:?} {problem}", old.name)));
    }
    if to.y < from.y.min(0.0) {
        return Err(Error::value("the half-breadth", short(to.y), "give one of zero or more"));
    }
    let mut new = old.clone();
    (new.points[point].position, new.points[point].inferred) = (to, false);
    Ok(follow(net, index, old, new, length))
}

/// Makes one given point a corner of its curve, or smooth again.
pub fn mark_knuckle(net: &Net, index: usize, point: usize, is_knuckle: bool) -> Result<Net, Error> {
    point_at(curve_at(net, index)?, point)?;
    let mut net = net.clone();
    net.curves[index].points[point].knuckle = is_knuckle;
    Ok(net)
}

/// Makes a whole curve a knuckle line, or an ordinary curve again. Each curve that crosses it gains
/// or loses a corner there.
pub fn mark_knuckle_line(net: &Net, index: usize, is_knuckle: bool) -> Result<Net, Error> {
    let (line, reach) = (curve_at(net, index)?, REACH * hull_length(net));
    let Some(batten) = Batten::new(line).filter(|_| !line.kind.is_rim()) else {
        return Err(Error::Lines(format!("curve {:?} does not run across the hull, so it is no knuckle", line.name)));
    };
    let mut result = net.clone();
    let is_level =
        |axis: usize| line.positions().all(|p| (p[axis] - line.points[0].position[axis]).abs() < 1e-3 * reach);
    let plane_kind = [Kind::Station, Kind::Waterline, Kind::Buttock]
        .into_iter()
        .find(|&kind| usual_axis(kind).is_some_and(is_level));
    result.curves[index].kind = if is_knuckle { Kind::Knuckle } else { plane_kind.unwrap_or(Kind::Diagonal) };
    for (_, curve) in result.curves.iter_mut().enumerate().filter(|(other, _)| *other != index) {
        let Some(crossing) = Batten::new(curve).filter(|_| !curve.kind.is_rim() && curve.kind != Kind::Knuckle) else {
            continue;
        };
        for (at, _) in crossing.crossings(&batten, reach) {
            let place = crossing.point(at);
            let point = match is_knuckle {
                true => Some(point_on(curve, place, reach)),
                false => curve.points.iter().position(|point| (point.position - place).norm() <= reach),
            };
            if let Some(point) = point.filter(|&point| point > 0 && point + 1 < curve.points.len()) {
                curve.points[point].knuckle = is_knuckle;
            }
        }
    }
    Ok(result)
}

/// The index of the point of `curve` within `reach` of `place`, which lies on it. One is added if need be.
pub(crate) fn point_on(curve: &mut NetCurve, mut place: Vec3, reach: f64) -> usize {
    let distance = |index: &usize| (curve.points[*index].position - place).norm();
    let nearest = polyline::least_by(0..curve.points.len(), distance).unwrap_or(0);
    let Some(batten) = Batten::new(curve).filter(|_| distance(&nearest) > reach) else { return nearest };
    let along = batten.nearest(place).0;
    let index = batten.parameters().partition_point(|&at| at < along);
    if let Some((axis, level)) = batten.plane {
        place[axis] = level;
    }
    curve.points.insert(index, NetPoint::new(place, false));
    index
}

/// The net without one curve. The curves that bound the hull cannot be deleted.
pub fn delete_curve(net: &Net, index: usize) -> Result<Net, Error> {
    let curve = curve_at(net, index)?;
    if curve.kind.is_rim() {
        return Err(Error::Lines(format!("curve {:?} is an edge of the hull, which cannot do without it", curve.name)));
    }
    let mut net = if curve.kind == Kind::Knuckle { mark_knuckle_line(net, index, false)? } else { net.clone() };
    net.curves.remove(index);
    Ok(net)
}

/// Adds the station, waterline or buttock at `level`. `pieces` are the dense polylines in which its
/// plane cuts the hull, with their corners marked; few of their points are kept.
pub fn add_cut(net: &Net, kind: Kind, level: f64, pieces: &[Vec<NetPoint>]) -> Result<Net, Error> {
    let (prefix, axis) = match kind {
        Kind::Station => ("ST", 0),
        Kind::Buttock => ("BT", 1),
        Kind::Waterline => ("WL", 2),
        _ => return Err(Error::Lines("only stations, waterlines and buttocks are cut from the hull".into())),
    };
    let (length, what) = (hull_length(net), format!("{} at {level} m", kind.name()));
    if net.of_kind(kind).any(|curve| curve.positions().all(|p| (p[axis] - level).abs() < REACH * length)) {
        return Err(Error::Lines(format!("the lines have a {what} already; give another place")));
    }
    let mut result = net.clone();
    for piece in pieces.iter().filter(|piece| polyline::length(piece.iter().map(|p| p.position)) > REACH * length) {
        let mut points = thinned(piece, CUT_SAG * length);
        points.iter_mut().for_each(|point| point.position[axis] = level);
        let mut name = format!("{prefix}{}", (level * 1e4).round() / 1e4);
        while result.curves.iter().any(|curve| curve.name == name) {
            name.push('+');
        }
        result.curves.push(NetCurve::new(name, kind, points));
    }
    if result.curves.len() == net.curves.len() {
        return Err(Error::Lines(format!("the {what} misses the hull; give a place within it")));
    }
    Ok(result)
}

/// The corners of a dense polyline, and enough of its other points to keep its shape within `sag`.
fn thinned(points: &[NetPoint], sag: f64) -> Vec<NetPoint> {
    let positions: Vec<Vec3> = points.iter().map(|point| point.position).collect();
    let (needed, step) =
        (polyline::simplify(&positions, sag), LONGEST_STEP * polyline::length(positions.iter().copied()));
    let mut kept: Vec<NetPoint> = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        match kept.last_mut().map(|last| ((last.position - point.position).norm(), last)) {
            Some((gap, last)) if gap < 0.1 * sag => last.knuckle |= point.knuckle,
            Some((gap, _)) if gap < step && !point.knuckle && !needed.contains(&index) => (),
            _ => kept.push(point),
        }
    }
    kept
}
