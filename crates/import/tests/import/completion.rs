//! Sparse nets.

use crate::support::*;
use loftsman_import::complete;
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;

fn stations(places: &[f64]) -> Net {
    let station = |&x: &f64| {
        NetCurve::smooth(format!("ST{x}"), Kind::Station, section(x).into_iter().map(|(y, z)| Vec3::new(x, y, z)))
    };
    Net::new(places.iter().map(station).collect())
}

fn without(net: &Net, kinds: &[Kind]) -> Net {
    Net::new(net.curves.iter().filter(|curve| !kinds.contains(&curve.kind)).cloned().collect())
}

#[test]
fn stations_alone_get_a_transom_and_a_stem_whichever_way_they_face() {
    for sense in [1.0, -1.0] {
        let completed = complete(&stations(&STATIONS).mapped(|p| Vec3::new(sense * p.x, p.y, p.z)));
        assert_closed(&completed.net);
        assert!(completed.net.of_kind(Kind::Transom).flat_map(NetCurve::positions).all(|p| p.x == 0.0));
        // The deck is a parabola that meets the centreline at 41 m.
        let reach = completed.net.positions().map(|p| sense * p.x).fold(0.0, f64::max);
        assert!((reach - 41.0).abs() < 0.01, "{reach}");
        assert_eq!(completed.inferred.len(), 4, "{:?}", completed.inferred);
    }
}

#[test]
fn any_part_of_the_rim_may_be_missing() {
    let whole = import(crate::tables::BULB, "").net;
    let [profile, deck, transom] = [Kind::Profile, Kind::Deck, Kind::Transom];
    for missing in [
        &[profile][..],
        &[deck],
        &[transom],
        &[profile, deck],
        &[profile, transom],
        &[deck, transom],
        &[profile, deck, transom],
    ] {
        let completed = complete(&without(&whole, missing));
        assert_closed(&completed.net);
        assert!(!completed.inferred.is_empty());
        let ([low, high], [whole_low, whole_high]) = (completed.net.bounds().unwrap(), whole.bounds().unwrap());
        assert!((low - whole_low).norm() < 0.1 && (high - whole_high).norm() < 0.7, "{missing:?}: {low} {high}");
        assert_eq!(pieces_at(&completed.net, 59.0), pieces_at(&whole, 59.0));
    }
}

#[test]
fn a_bulb_is_closed_without_a_contour() {
    let net =
        complete(&without(&import(crate::tables::BULB, "").net, &[Kind::Profile, Kind::Deck, Kind::Waterline])).net;
    let profile: Vec<Vec3> = net.of_kind(Kind::Profile).flat_map(NetCurve::positions).collect();
    let nose = profile.iter().filter(|p| p.z < 3.0).map(|p| p.x).fold(0.0, f64::max);
    let throat = profile.iter().filter(|p| p.x > 30.0 && p.z > 3.3 && p.z < 5.3).map(|p| p.x).fold(f64::MAX, f64::min);
    assert!((60.6..61.5).contains(&nose) && (56.5..58.5).contains(&throat), "{nose} {throat}");
}

#[test]
fn a_net_that_is_whole_or_no_hull_stays_as_it_is() {
    let whole = complete(&stations(&STATIONS)).net;
    for net in [whole, stations(&[20.0]), Net::default(), stations(&STATIONS).mapped(|p| p * f64::NAN)] {
        let completed = complete(&net);
        assert!(completed.inferred.is_empty() && format!("{:?}", completed.net) == format!("{net:?}"));
    }
}

#[test]
fn three_points_a_station_make_a_chine_that_reaches_the_stem() {
    let rows = [
        (0.0, 0.1, 0.8, 0.25),
        (1.5, 0.0, 0.9, 0.2),
        (3.0, 0.0, 0.8, 0.25),
        (4.5, 0.05, 0.45, 0.4),
        (5.2, 0.2, 0.15, 0.5),
    ];
    let station = |(x, keel, y, z)| {
        NetCurve::smooth("", Kind::Station, [Vec3::new(x, 0.0, keel), Vec3::new(x, y, z), Vec3::new(x, y + 0.15, 1.0)])
    };
    let net = complete(&Net::new(rows.map(station).to_vec())).net;
    assert_closed(&net);
    assert!(net.of_kind(Kind::Station).all(|station| station.points.len() == 3 && station.points[1].knuckle));
    let end = net.of_kind(Kind::Knuckle).next().unwrap().positions().last().unwrap();
    assert!(end.x > 5.2 && net.of_kind(Kind::Profile).flat_map(NetCurve::positions).any(|p| p == end), "{end}");
}

#[test]
fn two_stations_that_are_both_transoms_get_others_between_them() {
    let net = complete(&stations(&[12.0, 20.0])).net;
    assert_closed(&net);
    assert_eq!([Kind::Transom, Kind::Station].map(|kind| net.of_kind(kind).count()), [2, 7]);
    let is_near_hull = |p: Vec3| p.z < 0.3 || (p.y - half_breadth(p.x, p.z).unwrap()).abs() < 0.12;
    assert!(net.positions().all(is_near_hull));
}

#[test]
fn a_barge_keeps_its_bottom_flat_between_its_rakes() {
    let station = |(x, keel)| {
        NetCurve::smooth("", Kind::Station, [Vec3::new(x, 0.0, keel), Vec3::new(x, 5.0, keel), Vec3::new(x, 5.0, 3.0)])
    };
    let net = complete(&Net::new([(0.0, 2.0), (5.0, 0.0), (35.0, 0.0), (40.0, 2.0)].map(station).to_vec())).net;
    for curve in &net.curves {
        let line = loftsman_lines::Spline::through(curve).unwrap().polyline(1e-5);
        assert!(line.iter().all(|p| p.z > -1e-9 && p.y < 5.0 + 1e-9), "{}", curve.name);
    }
}

#[test]
fn a_step_in_the_deck_has_corners() {
    let mut net = stations(&STATIONS);
    for station in net.curves.iter_mut().filter(|station| station.points[0].position.x > 30.0) {
        let top = station.points[station.points.len() - 1].position;
        station.points.push(loftsman_lines::NetPoint::new(top + Vec3::z() * 2.0, false));
    }
    let net = complete(&net).net;
    let corners: Vec<f64> =
        net.of_kind(Kind::Deck).flat_map(|deck| &deck.points).filter(|p| p.knuckle).map(|p| p.position.x).collect();
    assert_eq!(corners, [28.0, 32.0]);
}
