//! Stations for a net that has only fore-and-aft curves.

use super::{Findings, Size};
use crate::geometry::{crossings, extent, least_by, order_section, range, splined};
use crate::{DiagnosticKind, Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// More bays follow the curves more closely, and give the surfacer more points to fit.
const BAYS: usize = 28;

/// Putting the points of a cut in order takes quadratic time, so no more than these are used.
const MOST_POINTS: usize = 1_000;

/// The top edge runs over at least this share of the length.
const SHORTEST_DECK: f64 = 0.85;

pub(super) fn stations(net: &mut Net, size: &Size, findings: &mut Findings) {
    if net.of_kind(Kind::Deck).next().is_none() {
        choose_deck(net, size, findings);
    }
    let [start, end] = range(net.of_kind(Kind::Deck).flat_map(NetCurve::positions).map(|p| p.x));
    if start >= end || net.curves.len() > super::MOST_STATIONS {
        return;
    }
    let along = net.curves.iter().filter(|curve| curve.kind != Kind::Transom);
    let mut curves: Vec<(Vec<Vec3>, bool)> =
        along.map(|curve| (splined(&curve.points), curve.kind == Kind::Knuckle)).collect();
    if net.of_kind(Kind::Profile).flat_map(NetCurve::positions).all(|p| p.z < size.keel + 0.9 * size.depth) {
        // The curves' ends on the centreline trace the stem and the stern.
        let ends = net.curves.iter().flat_map(|curve| [curve.points.first(), curve.points.last()]).flatten();
        let mut ends: Vec<Vec3> = ends.map(|p| p.position).filter(|p| p.y <= size.on_centre()).collect();
        ends.sort_by(|a, b| a.z.total_cmp(&b.z));
        let (aft, forward) = ends.iter().partition(|p| p.x < (start + end) / 2.0);
        curves.extend([(aft, false), (forward, false)]);
    }
    for bay in 0..=BAYS {
        // The bays are half as wide at the ends as on average.
        let share = bay as f64 / BAYS as f64;
        let x = (start + (end - start) * (share + share * share * (3.0 - 2.0 * share)) / 2.0).min(end);
        let cuts = curves.iter().flat_map(|(curve, knuckle)| {
            crossings(curve, 0, x).map(|p| NetPoint::new(Vec3::new(x, p.y, p.z), *knuckle))
        });
        let mut points: Vec<NetPoint> = cuts.take(MOST_POINTS).collect();
        order_section(&mut points);
        if points.len() > 1 {
            net.curves.push(NetCurve::new(format!("cut {bay}"), Kind::Station, points));
        }
    }
    findings.infer("stations, cut through the fore-and-aft curves".into());
}

/// Makes the highest long curve the deck, and leaves out what is above it.
fn choose_deck(net: &mut Net, size: &Size, findings: &mut Findings) {
    let height = |curve: &NetCurve| curve.positions().map(|p| p.z).sum::<f64>() / curve.points.len() as f64;
    let is_long = |curve: &&mut NetCurve| {
        !curve.kind.is_rim() && extent(curve.positions().map(|p| p.x)) >= SHORTEST_DECK * size.length
    };
    let Some(deck) = least_by(net.curves.iter_mut().filter(is_long), |curve| -height(curve)) else { return };
    deck.kind = Kind::Deck;
    findings.infer(format!("the top edge: {:?}, the highest curve that runs the whole length", deck.name));
    let (top, count) = (range(deck.positions().map(|p| p.z))[1], net.curves.len());
    net.curves.retain(|curve| curve.kind.is_rim() || height(curve) <= top);
    if net.curves.len() < count {
        findings.warn(
            DiagnosticKind::Dropped,
            format!("{} shorter curves above the top edge are left out", count - net.curves.len()),
        );
    }
}
