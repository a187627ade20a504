//! A hull that lies beside the centreplane, completed as two halves about its own keel.

use super::{Findings, Hints, Size, half_hull};
use crate::geometry::{join, quantile, range};
use crate::text::short;
use crate::{Kind, Net, NetCurve};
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
    let gap = Size::of(net)?.gap();
    let mut profile: Option<NetCurve> = None;
    let mut curves = Vec::new();
    for side in [1.0, -1.0] {
        let mut half = net.mapped(|p| Vec3::new(p.x, side * (p.y - keel), p.z));
        let is_on_this_side = |curve: &NetCurve| {
            let [inner, outer] = range(curve.positions().map(|p| p.y));
            outer > gap && inner >= -gap
        };
        half.curves.retain(|curve| curve.kind == Kind::Station || is_on_this_side(curve));
        // Both halves must end on one keel line, so the second takes that of the first.
        half.curves.extend(profile.clone());
        let mut repeated = Findings::default();
        let half = half_hull(half, hints.clone(), if side > 0.0 { findings } else { &mut repeated })?;
        profile = profile.or(half.of_kind(Kind::Profile).next().cloned());
        for mut curve in half.mapped(|p| Vec3::new(p.x, keel + side * p.y, p.z)).curves {
            match curve.kind {
                Kind::Profile if side < 0.0 => continue,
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
