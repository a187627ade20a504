//! A hull that lies beside the centreplane, completed as two halves about its own keel.

use super::{Findings, Hints, Size, half_hull, section};
use crate::geometry::{join, least_by, quantile, range};
use crate::text::short;
use crate::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// The y of the keel, if most stations keep clear of the centreplane and rise on both sides of their lowest point.
pub fn keel_plane(net: &Net, size: &Size) -> Option<f64> {
    let mut points: Vec<Vec3> = net.of_kind(Kind::Station).flat_map(NetCurve::positions).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let planes: Vec<&[Vec3]> =
        points.chunk_by(|a, b| b.x - a.x <= size.gap()).filter(|plane| plane.len() > 2).collect();
    let keel = |plane: &&[Vec3]| {
        let [low, high] = range(plane.iter().map(|p| p.z));
        let [inner, outer] = range(plane.iter().filter(|p| p.z <= low + 1e-3 * (high - low)).map(|p| p.y));
        let rises = |side: &dyn Fn(f64) -> bool| plane.iter().any(|p| side(p.y) && p.z > (low + high) / 2.0);
        let (middle, is_clear) = ((inner + outer) / 2.0, plane.iter().all(|p| p.y > size.gap()));
        (is_clear && rises(&|y| y < middle - size.on_centre()) && rises(&|y| y > middle)).then_some(middle)
    };
    let keels: Vec<f64> = planes.iter().filter_map(keel).collect();
    (keels.len() > 1 && 3 * keels.len() >= 2 * planes.len()).then(|| quantile(keels, 0.5))
}

/// The outboard and the inboard half, joined along a keel line that may be a knuckle.
pub(super) fn complete(net: &Net, keel: f64, hints: &Hints, findings: &mut Findings) -> Option<Net> {
    let size = Size::of(net)?;
    let gap = size.gap();
    let mut halves = [1.0, -1.0].map(|side| (side, one_side(net, keel, side, &size)));
    let borrowed = [1, 0].map(|other| borrowed_transoms(&halves[1 - other].1, &halves[other].1, gap));
    // The first half draws the keel line, which must end at the foot of any given transom.
    let is_inboard_first = halves[1].1.of_kind(Kind::Transom).count() > halves[0].1.of_kind(Kind::Transom).count();
    for ((_, half), transoms) in halves.iter_mut().zip(borrowed) {
        findings.inferred.extend(transoms.iter().map(|_| "one side of a transom, from its other side".into()));
        half.curves.extend(transoms);
    }
    halves.rotate_left(usize::from(is_inboard_first));
    let mut profile: Option<NetCurve> = None;
    let mut curves = Vec::new();
    for (index, (side, mut half)) in halves.into_iter().enumerate() {
        // Both halves must end on one keel line, so the second takes that of the first.
        half.curves.extend(profile.clone());
        let mut repeated = Findings::default();
        let half = half_hull(half, hints.clone(), if index == 0 { findings } else { &mut repeated })?;
        profile = profile.or(half.of_kind(Kind::Profile).next().cloned());
        for mut curve in half.mapped(|p| Vec3::new(p.x, keel + side * p.y, p.z)).curves {
            match curve.kind {
                Kind::Profile if index > 0 => continue,
                Kind::Profile => (curve.kind, curve.name) = (Kind::Knuckle, "keel".into()),
                Kind::Station => {}
                _ if side < 0.0 => curve.name += " inboard",
                _ => {}
            }
            curves.push(curve);
        }
    }
    let (stations, mut curves): (Vec<_>, Vec<_>) = curves.into_iter().partition(|curve| curve.kind == Kind::Station);
    curves.extend(join(stations, 1e-3 * gap, |end| end.y == keel));
    // Curves that run round both sides belong to neither half.
    let is_round_both = |curve: &&NetCurve| {
        let [inner, outer] = range(curve.positions().map(|p| p.y - keel));
        inner < -gap && outer > gap && curve.kind != Kind::Station && !curve.kind.is_rim()
    };
    curves.extend(net.curves.iter().filter(is_round_both).cloned());
    findings.infer(format!("a twin hull, with its keel at y = {}", short(keel)));
    Some(Net::new(curves))
}

/// The stations, and the other curves on one `side` of the keel, with y counted away from the keel.
fn one_side(net: &Net, keel: f64, side: f64, size: &Size) -> Net {
    let is_on_this_side = |curve: &NetCurve| {
        let [inner, outer] = range(curve.positions().map(|p| p.y));
        outer > size.gap() && inner >= -size.gap()
    };
    let parts = |curve: NetCurve| match curve.kind {
        Kind::Transom if !is_on_this_side(&curve) => section::runs(&curve, size),
        _ => vec![curve],
    };
    let curves = net.mapped(|p| Vec3::new(p.x, side * (p.y - keel), p.z)).curves.into_iter().flat_map(parts);
    Net::new(curves.filter(|curve| curve.kind == Kind::Station || is_on_this_side(curve)).collect())
}

/// The transoms of the `other` side that nothing shows on this one, as much wider as the nearest station is here.
fn borrowed_transoms(half: &Net, other: &Net, gap: f64) -> Vec<NetCurve> {
    let stations = || half.of_kind(Kind::Station).flat_map(NetCurve::positions);
    let [first, last] = range(stations().map(|p| p.x));
    let borrow = |transom: &NetCurve| {
        let [low, high] = range(transom.positions().map(|p| p.x));
        let is_reached = |p: Vec3| if low + high < first + last { p.x <= high + gap } else { p.x >= low - gap };
        let x = least_by(stations(), |p| (2.0 * p.x - low - high).abs())?.x;
        let mut lines = half.curves.iter().filter(|curve| curve.kind != Kind::Station).flat_map(NetCurve::positions);
        if (high - x).max(x - low) <= gap || lines.any(is_reached) {
            return None;
        }
        let [there, here] = range(stations().filter(|p| (p.x - x).abs() <= gap).map(|p| p.y));
        let ratio = if here.min(-there) > gap { here / -there } else { 1.0 };
        let widened = |p: &NetPoint| {
            let y = if p.position.y > gap { ratio * p.position.y } else { -p.position.y };
            NetPoint::new(Vec3::new(p.position.x, y, p.position.z), p.knuckle)
        };
        Some(NetCurve::new("transom", Kind::Transom, transom.points.iter().map(widened).collect()))
    };
    other.of_kind(Kind::Transom).filter_map(borrow).collect()
}
