//! A body whose stations are all closed on top, such as a submarine or a float. Its rim is its profile.

use super::planes::Plane;
use super::stem::Body;
use super::{Findings, Hints, Size, reflect};
use crate::geometry::least_by;
use crate::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// The net with a keel and a top line that meet at both tips, if each station is one piece.
pub(super) fn complete(
    mut net: Net,
    planes: Vec<Plane>,
    size: &Size,
    hints: &Hints,
    findings: &mut Findings,
) -> Option<Net> {
    if planes.iter().any(|plane| plane.pieces.len() > 1) {
        return None;
    }
    let mirrored: Vec<Plane> = planes.iter().rev().map(Plane::mirrored).collect();
    let places = || hints.contour.iter().map(|p| p.x).chain(hints.empty_stations.iter().copied());
    let stern = reflect(tip(&mirrored, size, places().map(|x| -x)));
    let bow = tip(&planes, size, places());
    net.curves.retain(|curve| !curve.kind.is_rim() && curve.kind != Kind::Station);
    for (name, end) in [("keel", Plane::keel as fn(&Plane) -> Vec3), ("top", Plane::top)] {
        let points = [stern].into_iter().chain(planes.iter().map(end)).chain([bow]);
        net.curves.push(NetCurve::new(name, Kind::Profile, points.map(|p| NetPoint::new(p, false)).collect()));
    }
    net.curves.extend(planes.into_iter().flat_map(|plane| plane.pieces));
    findings.infer("the profile of a closed body, through the ends of the stations".into());
    Some(net)
}

/// The tip beyond the last plane: at the farthest of the given `places`, or where a round nose would end.
fn tip(planes: &[Plane], size: &Size, places: impl Iterator<Item = f64>) -> Vec3 {
    let (body, last) = (Body { planes, size, limit: None }, planes.len() - 1);
    let plane = &planes[last];
    let nose =
        body.run_out_of(last, |plane| plane.breadth().powi(2)).unwrap_or(plane.breadth()).min(body.spacing(last));
    let x = least_by(places.filter(|&x| x > plane.x), |&x| -x).unwrap_or(plane.x + nose);
    Vec3::new(x, 0.0, (plane.keel().z + plane.top().z) / 2.0)
}
