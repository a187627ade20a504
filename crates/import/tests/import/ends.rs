//! Rims that are mended, and ends that are inferred.

use crate::support::*;
use loftsman_lines::{DiagnosticKind, Kind, Net, NetCurve, complete};
use loftsman_nurbs::Vec3;

fn wigley(x: f64, z: f64) -> Vec3 {
    Vec3::new(x, 5.0 * (1.0 - (x / 50.0 - 1.0).powi(2)) * (1.0 - (1.0 - z / 6.25).powi(2)), z)
}

fn station(x: f64, heights: std::ops::RangeInclusive<u8>) -> NetCurve {
    NetCurve::smooth(format!("ST{x}"), Kind::Station, heights.map(|i| wigley(x, 0.625 * f64::from(i))))
}

fn along(kind: Kind, z: f64, places: std::ops::RangeInclusive<u8>) -> NetCurve {
    NetCurve::smooth(kind.name(), kind, places.map(|i| wigley(2.0 * f64::from(i), z)))
}

fn profile(corners: &[(f64, f64)]) -> NetCurve {
    let mut curve = NetCurve::smooth("profile", Kind::Profile, corners.iter().map(|&(x, z)| Vec3::new(x, 0.0, z)));
    curve.points.iter_mut().for_each(|p| p.knuckle = p.position.x % 100.0 == 0.0 && p.position.z == 0.0);
    curve
}

fn hull(more: Vec<NetCurve>) -> Net {
    Net::new(
        [4.0, 10.0, 24.0, 38.0, 50.0, 64.0, 80.0, 90.0, 96.0]
            .map(|x| station(x, 0..=10))
            .into_iter()
            .chain(more)
            .collect(),
    )
}

#[track_caller]
fn assert_is_wigley(net: &Net) {
    for p in [Kind::Profile, Kind::Deck].into_iter().flat_map(|kind| traced(net, kind)) {
        assert!((-0.05..100.05).contains(&p.x) && (p - wigley(p.x, p.z)).norm() < 0.03, "{p:?} is off the hull");
    }
    assert_eq!(net.of_kind(Kind::Transom).count(), 0);
}

#[test]
fn one_more_correct_curve_does_no_harm() {
    let more = [
        along(Kind::Waterline, 4.375, 0..=50),
        along(Kind::Waterline, 2.5, 12..=50),
        station(57.0, 0..=5),
        station(30.0, 5..=10),
    ];
    for curve in more {
        for ends in [vec![], vec![station(0.0, 0..=10), station(100.0, 0..=10)]] {
            assert_is_wigley(&complete(&hull([ends, vec![curve.clone()]].concat())).net);
        }
    }
}

#[test]
fn gaps_and_overlaps_in_the_rim_are_mended_with_a_warning() {
    let deck = |places| along(Kind::Deck, 6.25, places);
    let whole = || profile(&[(0.0, 6.25), (0.0, 0.0), (100.0, 0.0), (100.0, 6.25)]);
    let aft = |x: f64| profile(&[(0.0, 6.25), (0.0, 0.0), (x, 0.0)]);
    let fore = |x: f64| profile(&[(x, 0.0), (100.0, 0.0), (100.0, 6.25)]);
    let rims = [
        vec![whole(), deck(0..=30), deck(33..=50)],
        vec![whole(), deck(0..=30), deck(20..=50)],
        vec![whole(), deck(0..=41)],
        vec![whole(), deck(0..=49)],
        vec![whole(), deck(0..=50), deck(10..=20)],
        vec![deck(0..=50), aft(44.0), fore(40.0)],
        vec![deck(0..=50), aft(30.0), fore(55.0)],
        vec![deck(0..=50), profile(&[(0.0, 6.25), (0.0, 0.0), (100.0, 0.0), (100.0, 5.0)])],
        vec![deck(0..=50), profile(&[(0.0, 6.25), (0.0, 0.0), (100.0, 0.0), (100.0, 7.0)])],
    ];
    for (index, rim) in rims.into_iter().enumerate() {
        let completed = complete(&hull(rim));
        let kinds: Vec<_> = completed.warnings.iter().map(|warning| warning.kind).collect();
        assert_eq!(kinds, [DiagnosticKind::Mended], "rim {index}: {:?}", completed.warnings);
        assert_is_wigley(&completed.net);
        assert!(complete(&completed.net).warnings.is_empty(), "rim {index} is still open");
    }
}

#[test]
fn only_new_points_are_marked_as_inferred() {
    let given = hull(Vec::new());
    for point in complete(&given).net.curves.iter().flat_map(|curve| &curve.points) {
        assert_eq!(point.inferred, !given.positions().any(|p| p == point.position), "{point:?}");
    }
}

#[test]
fn the_sections_of_a_demihull_get_a_rim_clear_of_the_centreplane() {
    let import = import(trouble("catamaran.gf"), "");
    assert_size(&import, [0.0, 10.135, 1.829]);
    let counts = [Kind::Profile, Kind::Deck, Kind::Knuckle, Kind::Station].map(|kind| import.net.of_kind(kind).count());
    assert_eq!(counts, [0, 2, 1, 19]);
    assert_eq!(complete(&import.net).net, import.net);
}

#[test]
fn keels_do_not_dive_and_deck_edges_neither_dip_nor_swell() {
    let edge = |name: &str, flags: &str, kind: Kind| traced(&import(trouble(name), flags).net, kind);
    assert!(edge("bottom-stops-short.csv", "", Kind::Profile).iter().all(|p| p.z > 0.149));
    let flags = "--lpp 50 --waterline-spacing 0.75 --buttock-spacing 1";
    assert!(edge("deck-dips.csv", flags, Kind::Deck).iter().all(|p| p.z > 2.999));
    assert!(edge("read-sideways.csv", "--lpp 120", Kind::Deck).iter().all(|p| p.y < 9.01));
    // The keel is cut up in a straight line from x = 12.
    let keel = edge("cut-up-scallops.csv", "", Kind::Profile);
    assert!(keel.iter().filter(|p| p.x < 9.0).all(|p| (p.z - 0.215 * (12.0 - p.x)).abs() < 0.08));
}

#[test]
fn stems_have_no_s_and_no_beak() {
    let stem = |name: &str, flags: &str, aft: f64, above: f64| {
        let mut stem = traced(&import(trouble(name), flags).net, Kind::Profile);
        stem.retain(|p| p.x > aft && p.z > above);
        stem
    };
    assert!(stem("plumb-then-raked-stem.csv", "", 30.0, 0.8).iter().all(|p| p.z > 2.6 || (p.x - 60.0).abs() < 0.02));
    for name in ["flared-bow.csv", "bulb-station-A.csv"] {
        let stem = stem(name, "--lpp 120", 60.0, 7.5);
        assert!(stem.is_sorted_by(|a, b| a.x < b.x && a.z < b.z) && stem[stem.len() - 1].x > 123.0, "{name}");
        let rake = (stem[stem.len() - 1] - stem[0]).normalize();
        assert!(stem.iter().all(|p| (p - stem[0]).cross(&rake).norm() < 0.05), "{name}");
    }
    let throat = stem("waist-at-last-station.txt", "", 100.0, 11.5);
    assert!(throat.iter().filter(|p| p.z < 13.0).all(|p| (200.0..201.0).contains(&p.x)));
}

#[test]
fn a_narrow_transom_stays_one_and_the_advice_makes_one() {
    assert_size(&import(trouble("narrow-transom.csv"), ""), [41.0, 0.0, 3.0]);
    let mut file = Vec::new();
    hull(Vec::new()).write_csv(&mut file).unwrap();
    warning(&import(&file, ""), "give --transom-x 4");
    for x in [4.0, 2.0] {
        let net = import(&file, &format!("--transom-x {x}")).net;
        assert_closed(&net);
        assert!(traced(&net, Kind::Transom).iter().all(|p| (p.x - x).abs() < 1e-9) && net.bounds().unwrap()[0].x == x);
    }
}

#[test]
fn a_closed_body_gets_its_profile_all_round() {
    let station = |x: f64| {
        let radius = 4.0 * (1.0 - (x / 30.0).powi(2)).sqrt();
        let angles = (0..=12).map(|i| f64::from(i) * std::f64::consts::PI / 12.0);
        NetCurve::smooth("", Kind::Station, angles.map(|a| Vec3::new(x, radius * a.sin(), -radius * a.cos())))
    };
    let net = complete(&Net::new([-29.0, -27.0, -20.0, -10.0, 0.0, 10.0, 20.0, 27.0, 29.0].map(station).to_vec())).net;
    assert_eq!([Kind::Profile, Kind::Deck].map(|kind| net.of_kind(kind).count()), [2, 0]);
    assert!(net.bounds().unwrap().iter().all(|corner| (corner.x.abs() - 30.0).abs() < 1e-9));
}

#[test]
fn stations_that_start_on_a_raked_transom_give_its_edge() {
    // The transom of this cut-off hull leans aft, from x = 20 at the keel to x = 17.5 at the deck.
    let mut stations = hull(vec![station(20.0, 0..=10), station(19.0, 4..=10), station(18.0, 8..=10)]);
    stations.curves.retain(|curve| curve.points[0].position.x > 17.0);
    let net = complete(&stations).net;
    assert!(traced(&net, Kind::Profile).iter().all(|p| p.x > 60.0 || p.z < 0.01));
    assert_eq!([18.0, 19.0].map(|x| pieces_at(&net, x)[0][0].1), [5.0, 2.5]);
    assert!(traced(&net, Kind::Transom).iter().all(|p| (p.x - (20.0 - 0.4 * p.z)).abs() < 1e-3));
}

#[test]
fn the_edge_of_a_flat_bottom_is_a_corner_unless_the_bilge_is_round() {
    let knuckles = |name: &str, flags: &str| import(trouble(name), flags).net.of_kind(Kind::Knuckle).count();
    assert_eq!([knuckles("read-sideways.csv", "--lpp 120"), knuckles("plumb-then-raked-stem.csv", "")], [1, 0]);
}

#[test]
fn a_chine_turns_the_corner_with_its_keel() {
    let station = |(x, keel): (f64, f64)| {
        NetCurve::smooth("", Kind::Station, [[x, 0.0, keel], [x, 0.8, keel], [x, 1.0, 2.0]].map(Vec3::from))
    };
    let keels = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let net = complete(&Net::new((0..10).map(f64::from).zip(keels).map(station).collect())).net;
    let corners: Vec<f64> = net
        .of_kind(Kind::Knuckle)
        .flat_map(|chine| &chine.points)
        .filter(|p| p.knuckle)
        .map(|p| p.position.x)
        .collect();
    assert_eq!(corners, [1.0]);
}

#[test]
fn a_long_bay_between_equal_stations_is_straight_unless_the_hull_still_grows() {
    let net = import(trouble("midbody-no-stations.csv"), "").net;
    assert_eq!(pieces_at(&net, 50.0), pieces_at(&net, 20.0));
    let wigley = Net::new([2.0, 8.0, 14.0, 20.0, 80.0, 86.0, 92.0, 98.0].map(|x| station(x, 0..=10)).to_vec());
    assert_eq!(complete(&wigley).net.of_kind(Kind::Station).count(), 8);
}

#[test]
fn a_coarse_bilge_is_round_beside_a_wide_flat_and_runs_straight_into_a_half_siding() {
    let net = import(trouble("waterline-1-is-base.csv"), "--lpp 60 --waterlines 0:4.5:0.75").net;
    let bilge = |x: f64| pieces_at(&net, x).remove(0).into_iter().filter(|&(_, z)| z > 0.0 && z < 1.5);
    assert_eq!(bilge(30.0).count(), 4);
    assert!(bilge(30.0).all(|(y, z)| ((y - 3.5).hypot(z - 1.5) - 1.5).abs() < 0.02));
    let (y, z) = bilge(3.0).next().unwrap();
    assert!(z > 0.5 * y, "{y} {z}");
}

/// A Wigley hull whose stations at x = 96 are a round bulb below a flare, and whose stem rakes by 45°.
fn bulbous(more: Vec<NetCurve>) -> Net {
    let mut net = hull(more);
    net.curves.retain(|curve| curve.kind != Kind::Station || curve.points[0].position.x < 95.0);
    let arc = (0..=8).map(|i| f64::from(i) * std::f64::consts::PI / 8.0);
    net.curves.push(NetCurve::smooth("bulb", Kind::Station, arc.map(|a| Vec3::new(96.0, a.sin(), 1.2 - a.cos()))));
    for (x, breadth) in [(96.0, 0.9), (97.0, 0.6)] {
        let flare = [0.0, 0.3, 0.6, 0.8, 1.0].map(|t| Vec3::new(x, breadth * t, x - 92.0 + t * (98.25 - x)));
        net.curves.push(NetCurve::smooth(format!("flare {x}"), Kind::Station, flare));
    }
    net
}

#[test]
fn a_waterline_under_a_bulb_leaves_its_nose_and_a_raked_stem_stays_straight() {
    let profile = |more| traced(&complete(&bulbous(more)).net, Kind::Profile);
    let nose = |profile: &[Vec3]| profile.iter().filter(|p| p.z < 2.5).map(|p| p.x).fold(0.0, f64::max);
    let low = [wigley(80.0, 0.3), wigley(90.0, 0.3), Vec3::new(96.2, 0.0, 0.3)];
    let (plain, with_waterline) = (profile(vec![]), profile(vec![NetCurve::smooth("low", Kind::Waterline, low)]));
    assert!(nose(&plain) > 96.7 && (nose(&with_waterline) - nose(&plain)).abs() < 0.1);
    assert!(plain.iter().filter(|p| p.x > 96.0 && p.z > 4.0).all(|p| (p.x - 92.0 - p.z).abs() < 0.1));
}

/// Stations of a 40 m hull whose deck ends at x = 40 and whose stem rakes by 45° from the keel.
/// Its waterlines grow with this `power` of the distance from the stem.
fn raked(power: f64, places: &[f64]) -> Net {
    let breadth = |x: f64, z: f64| 4.0 * (1.0 - (1.0 - (36.0 + z - x) / 12.0).max(0.0).powi(2)).max(0.0).powf(power);
    let station = |&x: &f64| {
        let foot = (x - 36.0).max(0.0);
        let heights = [0.0, 0.05, 0.2, 0.4, 0.6, 0.8, 1.0].map(|share| foot + share * (4.0 - foot));
        NetCurve::smooth(format!("ST{x}"), Kind::Station, heights.map(|z| Vec3::new(x, breadth(x, z), z)))
    };
    Net::new(places.iter().map(station).collect())
}

#[test]
fn a_round_bow_gets_no_beak_and_a_sharp_one_keeps_its_length() {
    let places = [0.0, 10.0, 20.0, 30.0, 32.0, 34.0, 36.0, 38.0];
    for (power, slack) in [(1.0, 0.01), (0.5, 0.5)] {
        let mut stem = traced(&complete(&raked(power, &places)).net, Kind::Profile);
        stem.retain(|p| p.x > 38.0);
        assert!(stem.iter().all(|p| (p.x - 36.0 - p.z).abs() < 0.15 + slack), "{power}: {stem:?}");
        assert!((stem[stem.len() - 1].x - 40.0).abs() < slack, "{power}: {stem:?}");
    }
}

#[test]
fn a_wall_sided_end_gets_a_plumb_post() {
    let net = import(trouble("plumb-then-raked-stem.csv"), "").net;
    let post: Vec<Vec3> = traced(&net, Kind::Profile).into_iter().filter(|p| p.x < 0.0 && p.z > 1.0).collect();
    assert!(post.len() > 1 && post.iter().all(|p| (p.x - post[0].x).abs() < 0.02), "{post:?}");
}

#[test]
fn the_deck_starts_at_the_top_of_a_reverse_transom() {
    let mut net = hull(vec![]);
    let edge = |i: u8| wigley(4.0 + 1.2 * f64::from(i), 0.625 * f64::from(i));
    net.curves.splice(..2, [station(10.0, 0..=5), NetCurve::smooth("transom", Kind::Transom, (0..=10).map(edge))]);
    let deck = traced(&complete(&net).net, Kind::Deck);
    assert!(deck.iter().all(|p| p.x > 15.99 && (p.z - 6.25).abs() < 1e-3), "{deck:?}");
}

#[test]
fn a_bow_that_the_given_rim_leaves_open_is_a_warning() {
    let mut deck = along(Kind::Deck, 6.25, 0..=49);
    deck.points.push(loftsman_lines::NetPoint::new(Vec3::new(99.9, 0.7, 6.25), false));
    let completed = complete(&hull(vec![deck, profile(&[(0.0, 6.25), (0.0, 0.0), (100.0, 0.0), (100.0, 6.25)])]));
    assert!(completed.warnings.iter().any(|warning| warning.message.contains("without meeting the profile")));
}

#[test]
fn a_pram_keeps_its_bow_transom_with_a_warning() {
    let table = "x,WL 0.1,WL 0.2,WL 0.3,WL 0.4,WL 0.5m,Keel ht\n0,-,0.30,0.42,0.47,0.5,0.1\n\
                 0.5,0.3,0.48,0.56,0.6,0.61,0.03\n1,0.4,0.54,0.61,0.64,0.65,0\n1.5,0.33,0.49,0.57,0.6,0.62,0.01\n\
                 2,0.05,0.3,0.42,0.49,0.52,0.08\n2.4,-,-,0.17,0.28,0.35,0.22\n";
    let import = import(table, "");
    assert_size(&import, [2.4, 1.3, 0.5]);
    warning(&import, "at x = 2.4, is taken for a bow transom");
}

#[test]
fn stations_between_sparse_ones_are_no_wider_than_the_widest() {
    for breadths in [[0.5, 0.64, 0.65, 0.55, 0.35], [0.45, 0.6, 0.6, 0.52, 0.36]] {
        let station = |(i, y): (u8, f64)| {
            let (x, keel) = (0.6 * f64::from(i), 0.04 * (f64::from(i) - 1.7).powi(2));
            NetCurve::smooth(
                "",
                Kind::Station,
                [[x, 0.0, keel], [x, 0.8 * y, keel + 0.05], [x, y, 0.5]].map(Vec3::from),
            )
        };
        let net = complete(&Net::new((0..).zip(breadths).map(station).collect())).net;
        assert_closed(&net);
        assert_eq!(net.of_kind(Kind::Station).count(), 7);
        assert_eq!(net.bounds().unwrap()[1].y, breadths[2]);
        assert!(traced(&net, Kind::Deck).iter().all(|p| p.y < breadths[2] + 2e-4));
    }
}

#[test]
fn a_demihull_may_be_given_either_side_of_its_transom_or_both() {
    let edge = |x: f64, side: f64, rake: f64| {
        let breadth = (1.0 - ((x - 4.0) / 7.5).powi(2)) * if side > 0.0 { 0.6 } else { -0.45 };
        let keel = 0.3 * (1.0 - x / 4.0).max(0.0).powi(2);
        [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]
            .map(|t: f64| Vec3::new(x - rake * t * t, 3.0 + breadth * (1.4 * t).sin(), keel + (1.2 - keel) * t * t))
    };
    let round = |kind: Kind, x: f64, rake: f64| {
        NetCurve::smooth("", kind, edge(x, -1.0, rake).into_iter().skip(1).rev().chain(edge(x, 1.0, rake)))
    };
    for (first, rake) in [(0, 0.0), (0, 0.3), (1, 0.0), (1, 0.3)] {
        let side = |side: f64| NetCurve::smooth("", Kind::Transom, edge(0.0, side, rake));
        let whole = round(Kind::Transom, 0.0, rake);
        for given in [vec![side(1.0)], vec![side(-1.0)], vec![side(1.0), side(-1.0)], vec![whole]] {
            let stations = (first..12).map(|x| round(Kind::Station, f64::from(x), 0.0));
            let net = complete(&Net::new(stations.chain(given).collect())).net;
            let ends = |kind: Kind| {
                let ends = net.of_kind(kind).flat_map(|curve| [curve.points[0], curve.points[curve.points.len() - 1]]);
                ends.map(|p| p.position).collect::<Vec<_>>()
            };
            for [foot, .., top] in [1.0, -1.0].map(|side| edge(0.0, side, rake)) {
                let meeting = |kind: Kind, at: Vec3| ends(kind).iter().filter(|end| (*end - at).norm() < 1e-6).count();
                assert_eq!([Kind::Transom, Kind::Deck].map(|kind| meeting(kind, top)), [1, 1], "{first} {rake}");
                assert_eq!([Kind::Transom, Kind::Knuckle].map(|kind| meeting(kind, foot)), [2, 1], "{first} {rake}");
            }
        }
    }
}

#[test]
fn a_full_bow_whose_waterlines_run_in_is_closed_however_close_its_stations_stand() {
    // A stern that is narrower than the last station must not make that station a transom.
    for (last, stern) in [(92, 1.0), (90, 1.0), (92, 0.3)] {
        let breadth = |x: f64| 8.0 * (1.0 - ((x - 70.0) / 30.0).max(0.0).powi(2)).min(stern + x / 50.0);
        let section = [(0.0, 0.0), (0.6, 0.3), (0.85, 1.0), (0.96, 2.0), (1.0, 4.0), (1.0, 7.0), (1.0, 10.0)];
        let station = |x: f64| {
            NetCurve::smooth(
                "",
                Kind::Station,
                section.map(|(y, z)| Vec3::new(x, y * breadth(x), z + (10.0 - z) * 0.6 * (1.0 - x / 20.0).max(0.0))),
            )
        };
        let completed = complete(&Net::new((0..=last).step_by(2).map(f64::from).map(station).collect()));
        assert_closed(&completed.net);
        assert!(traced(&completed.net, Kind::Transom).iter().all(|p| p.x == 0.0));
        assert!((completed.net.bounds().unwrap()[1].x - 100.0).abs() < 0.5, "{:?}", completed.inferred);
        assert!(completed.warnings.iter().any(|warning| warning.message.contains("the bow is estimated")));
    }
}
