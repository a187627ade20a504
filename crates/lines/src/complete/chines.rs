//! Knuckle lines through the corners of the stations, carried on to the rim.

use super::Size;
use super::planes::Plane;
use super::rim::ClosedRim;
use crate::geometry::{LEAST_CORNER, least_by, nearest, positions, splined, turns};
use crate::{Kind, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

fn corners(points: &[NetPoint]) -> impl Iterator<Item = Vec3> + '_ {
    points.iter().filter(|p| p.knuckle && p.position.y > 0.0).map(|p| p.position)
}

/// The knuckle lines, if every station but the outermost has the same number of corners, so that it
/// is clear which corner continues which.
pub fn link(planes: &[Plane]) -> Vec<NetCurve> {
    let inner = |piece: &NetCurve| corners(&piece.points[..piece.points.len() - 1]).collect::<Vec<_>>();
    let rows: Vec<Vec<Vec3>> = planes.iter().map(|plane| plane.pieces.iter().flat_map(inner).collect()).collect();
    let count = rows[rows.len() / 2].len();
    if count > super::corners::MOST_CORNERS || rows.iter().take(rows.len() - 1).skip(1).any(|row| row.len() != count) {
        return Vec::new();
    }
    let rows = || rows.iter().filter(|row| row.len() == count);
    let chines =
        (0..count).map(|k| NetCurve::smooth(format!("chine {}", k + 1), Kind::Knuckle, rows().map(|row| row[k])));
    chines.filter(|chine| chine.points.len() > 1).collect()
}

/// Gives a knuckle line a corner at each station where the profile has one and the line turns sharply
/// too. Otherwise the edge of a keel would swing below the keel itself.
pub fn follow_corners(chine: &mut NetCurve, profile: &NetCurve) {
    let corners: Vec<f64> = profile.points.iter().filter(|p| p.knuckle).map(|p| p.position.x).collect();
    for (turn, point) in turns(&chine.points).into_iter().zip(&mut chine.points) {
        point.knuckle |= turn > 2.0 * LEAST_CORNER && corners.contains(&point.position.x);
    }
}

/// Carries a knuckle line that reaches the outermost station on to the transom or the stem.
pub fn extend(chine: &mut NetCurve, planes: &[Plane], rim: &mut ClosedRim, size: &Size) {
    for _ in 0..2 {
        chine.points.reverse();
        let [.., before, last] = positions(&chine.points)[..] else { continue };
        let outward = (last.x - before.x).signum();
        let beyond = || planes.iter().filter(|plane| (plane.x - last.x) * outward > size.gap());
        let is_on =
            |curve: &NetCurve| nearest(splined(&curve.points), last).is_some_and(|near| near.distance <= size.gap());
        // A station that begins above the chine does not stop it from reaching the stem.
        if last.y <= size.on_centre()
            || beyond().any(|plane| plane.keel().z < last.z)
            || rim.transoms.iter().chain([&rim.deck]).any(is_on)
        {
            continue;
        }
        let transom =
            rim.transoms.iter().find(|transom| transom.positions().any(|p| (p.x - last.x) * outward > size.gap()));
        let end = match transom {
            Some(transom) if beyond().next().is_none() => least_by(corners(&transom.points), |p| (p - last).norm()),
            _ => stem_crossing(&mut rim.profile.points, before, last, size),
        };
        chine.points.extend(end.map(|end| NetPoint::new(end, false)));
    }
}

/// Where the chine, seen from the side and carried straight on, meets the profile, which gains a point there.
fn stem_crossing(profile: &mut Vec<NetPoint>, before: Vec3, last: Vec3, size: &Size) -> Option<Vec3> {
    let along = last - before;
    let side = |p: Vec3| (p.z - last.z) * along.x - (p.x - last.x) * along.z;
    let outline = splined(profile);
    let meetings =
        outline.windows(2).filter(|pair| side(pair[0]) * side(pair[1]) <= 0.0 && side(pair[0]) != side(pair[1]));
    let meetings = meetings.map(|pair| pair[0].lerp(&pair[1], side(pair[0]) / (side(pair[0]) - side(pair[1]))));
    let meeting = least_by(meetings.filter(|p| (p.x - last.x) * along.x > 0.0), |p| (p.x - last.x).abs())?;
    if (meeting.x - last.x).abs() > 2.0 * along.x.abs().max(size.length / 20.0) {
        return None;
    }
    let segment = nearest(positions(profile), meeting)?.segment;
    let ends = [profile[segment].position, profile[segment + 1].position];
    let near = ends.into_iter().find(|end| (end - meeting).norm() < 0.1 * (ends[1] - ends[0]).norm());
    if near.is_none() {
        profile.insert(segment + 1, NetPoint::new(meeting, false));
    }
    Some(near.unwrap_or(meeting))
}
