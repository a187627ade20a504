//! Generated ships, their inverse and their variation.

use crate::{CARRIER, sample, worst_gap};
use loftsman_design::form::{Basic, Measured};
use loftsman_design::{Ship, samples};
use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::Vec2;

fn carrier() -> Ship {
    samples::find("product-carrier").unwrap().ship().unwrap()
}

#[test]
fn the_sample_files_are_current() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples");
    let file = |name: String| std::fs::read_to_string(folder.join(name)).unwrap().replace('\r', "");
    let cure = "run `cargo run -p loftsman-design --example samples`";
    for sample in samples::ALL {
        let (kept, made) = (Net::from_csv(&file(format!("{}.csv", sample.name))).unwrap(), sample.net());
        let shape = |net: &Net| net.curves.iter().map(|c| (c.name.clone(), c.kind, c.points.len())).collect::<Vec<_>>();
        assert!(shape(&kept) == shape(&made), "{}: {cure}", sample.name);
        // Another system's sines may round the last digit the other way.
        assert!(
            kept.positions().zip(made.positions()).all(|(a, b)| (a - b).amax() < 1.1e-4),
            "{}: {cure}",
            sample.name
        );
        if let Some(text) = sample.ship_file() {
            assert_eq!(file(format!("{}.toml", sample.name)), text.replace('\r', ""), "{cure}");
        }
    }
    assert!(file("bumpy-table.csv".into()) == samples::bumpy_table(), "{cure}");
}

#[test]
fn the_curves_of_each_sample_meet() {
    for sample in samples::ALL {
        let gap = worst_gap(&sample.net());
        assert!(gap < 1e-3, "{}: {gap}", sample.name);
    }
}

#[test]
fn the_wigley_hull_is_exact() {
    let net = sample("wigley");
    assert!(net.positions().all(|p| (p.y - samples::wigley_half_breadth(p.x, p.z)).abs() < 2e-4));
    let found = Measured::new(&net, 6.25, None).unwrap();
    assert!((found.ship.cb - 4.0 / 9.0).abs() < 1e-4 && found.ship.lcb.unwrap().abs() < 1e-3, "{found:?}");
    assert!((found.cwp - 2.0 / 3.0).abs() < 2e-4 && (found.ship.cm.unwrap() - 2.0 / 3.0).abs() < 2e-4);
    assert_eq!((found.ship.lpp, found.ship.bulb, found.ship.boss, found.ship.transom), (100.0, None, None, None));
}

#[test]
fn every_station_of_the_boat_has_its_corner_on_the_chine() {
    let net = sample("hard-chine");
    let chine = Spline::through(net.of_kind(Kind::Knuckle).next().unwrap()).unwrap();
    let stations: Vec<_> = net.of_kind(Kind::Station).filter(|station| station.points[0].position.x < 11.2).collect();
    assert_eq!(stations.len(), 18);
    for station in stations {
        let corners: Vec<_> = station.points.iter().filter(|point| point.knuckle).map(|point| point.position).collect();
        assert!(matches!(corners[..], [p] if (chine.curve().point(chine.curve().closest(p)) - p).norm() < 1e-4));
    }
}

#[test]
fn the_product_carrier_has_flats_a_bulb_and_a_boss() {
    let form = carrier().form().unwrap();
    assert!([70.0, 84.0, 120.0].iter().all(|&x| (form.half_breadth(x, 8.0).unwrap() - 15.2).abs() < 1e-8));
    assert!(CARRIER.positions().filter(|p| p.z == 0.0 && p.y > 10.0).count() > 10);
    assert!(CARRIER.positions().all(|p| p.z >= 0.0 && (0.0..=15.2).contains(&p.y)));
    let found = Measured::new(&CARRIER, 12.0, Some(168.0)).unwrap().ship;
    let (bulb, boss, transom) = (found.bulb.unwrap(), found.boss.unwrap(), found.transom.unwrap());
    let pairs =
        [(bulb.length, 5.04), (boss.x, 5.04), (boss.height, 3.84), (transom.breadth, 21.89), (transom.immersion, 0.96)];
    assert!(pairs.iter().all(|(found, wanted)| (found.unwrap() - wanted).abs() < 0.15), "{found:?}");
}

#[test]
fn ships_of_all_proportions_have_their_volume_and_centre() {
    for i in 0..32u32 {
        // Steps of irrational length spread the proportions evenly.
        let between = |step: f64, low: f64, high: f64| low + (high - low) * (f64::from(i + 1) * step.sqrt()).fract();
        let lpp = between(2.0, 2.0, 6.0).exp();
        let beam = lpp / between(3.0, 4.0, 10.0);
        let draft = beam / between(5.0, 1.9, 4.5);
        let mut ship = Ship::new(lpp, beam, draft * between(7.0, 1.2, 2.4), draft, between(11.0, 0.6, 0.85));
        ship.bulb = (i & 1 > 0).then(Default::default);
        ship.boss = (i & 2 > 0).then(Default::default);
        ship.transom = (i & 4 > 0).then(Default::default);
        (ship.chine, ship.sheer) = (i & 8 > 0, if i & 16 > 0 { 0.2 * draft } else { 0.0 });
        let form = ship.form().unwrap_or_else(|error| panic!("{error}: {ship:?}"));
        let net = form.net().unwrap_or_else(|error| panic!("{error}: {ship:?}"));
        let found = Measured::new(&net, draft, None).unwrap();
        let centre = found.aft_perpendicular + found.ship.lpp / 2.0 + found.ship.lcb.unwrap();
        assert!((found.volume / (ship.cb * lpp * beam * draft) - 1.0).abs() < 1e-3, "{found:?} {ship:?}");
        assert!((centre - lpp / 2.0 - form.lcb()).abs() < 3e-4 * lpp, "{found:?} {ship:?}");
        assert!(net.positions().all(|p| p.z >= 0.0 && p.y <= beam / 2.0 + 1e-6 * lpp), "{ship:?}");
        assert!(worst_gap(&net) < 2e-5 * lpp, "{} {ship:?}", worst_gap(&net) / lpp);
    }
}

#[test]
fn a_given_parallel_midbody_is_parallel() {
    let mut ship = carrier();
    ship.parallel_midbody = Some([60.0, 122.0]);
    let form = ship.form().unwrap();
    assert!((form.cb() - ship.cb).abs() < 1e-4 && (form.lcb() - 4.04).abs() < 0.02);
    let bilge = |x: f64| form.half_breadth(x, 0.5).unwrap();
    assert!(
        (bilge(60.0) - bilge(122.0)).abs() < 1e-8
            && bilge(52.0) < bilge(60.0) - 0.01
            && bilge(130.0) < bilge(122.0) - 0.01
    );
}

#[test]
fn the_basic_curves_give_the_sections() {
    let mut ship = samples::find("bulk-carrier").unwrap().ship().unwrap();
    ship.sheer = 0.0;
    let form = ship.form().unwrap();
    for x in [130.0, 145.0, 160.0] {
        let share = |role: Basic| form.curve(role).at(x / 180.0);
        let area: f64 =
            (0..500).filter_map(|i| form.half_breadth(x, 10.5 * (f64::from(i) + 0.5) / 500.0)).sum::<f64>() / 500.0;
        assert!((area / (14.0 * ship.completed().unwrap().cm.unwrap()) - share(Basic::ForeArea)).abs() < 0.005);
        assert!((form.half_breadth(x, 10.5).unwrap() - 14.0 * share(Basic::ForeWaterline)).abs() < 0.02);
        assert!((form.half_breadth(x, 15.0).unwrap() - 14.0 * share(Basic::ForeDeck)).abs() < 0.02);
    }
}

#[test]
fn dragging_any_basic_curve_changes_the_hull_and_survives_the_file() {
    let form = carrier().form().unwrap();
    for &role in Basic::ALL {
        let (mut ship, curve) = (carrier(), form.curve(role));
        let dragged = curve.dragged(3, curve.curve().vertices()[3] - Vec2::new(0.0, 0.04));
        assert!(dragged.curve().parameters().area < curve.curve().parameters().area - 0.005);
        ship.curves.insert(role, dragged);
        assert_eq!(Ship::from_toml(&ship.to_toml()).unwrap(), ship);
        let changed = ship.form().unwrap();
        assert_ne!(changed.net().unwrap(), *CARRIER);
        if role == Basic::ForeArea {
            // A middle vertex acts on a quarter of the curve's span.
            let lost = 0.04 / 4.0 * (curve.span()[0] - curve.span()[1]);
            assert!((form.cb() - changed.cb() - lost).abs() < 0.15 * lost, "{} {lost}", form.cb() - changed.cb());
            assert!(changed.notes()[0].contains("outrank"));
        }
    }
}

#[test]
fn a_measured_hull_gives_a_sister_and_a_variant() {
    let parent = Measured::new(&CARRIER, 12.0, Some(168.0)).unwrap();
    assert!((parent.ship.cb - 0.8033).abs() < 4e-4 && (parent.ship.lcb.unwrap() - 4.04).abs() < 0.05);
    assert!((parent.sister().0.form().unwrap().volume() / parent.volume - 1.0).abs() < 1e-4);

    let net = parent.vary(&CARRIER, Some(0.78), Some(2.0)).unwrap();
    let variant = Measured::new(&net, 12.0, Some(168.0)).unwrap().ship;
    assert!((variant.cb - 0.78).abs() < 2e-4 && (variant.lcb.unwrap() - 2.0).abs() < 0.02, "{variant:?}");
    assert!(net.positions().zip(CARRIER.positions()).all(|(new, old)| new.yz() == old.yz()));
    assert!(worst_gap(&net) < 2e-3);
    assert!(parent.vary(&CARRIER, Some(0.5), None).unwrap_err().to_string().contains("go no further than"));
}

#[test]
fn bad_parameters_are_named_with_their_range() {
    let main = "lpp = 100\nbeam = 16\ndraft = 6\n";
    let curve = "cb = 0.7\n[curves.fore_area]\nspan = [1, 0.6]\n[curves.fore_area.parameters]\ncentroid = 0.6\n\
                 start = { point = [0, 0], angle = 60, tangent = 0.4 }\nend = { point = [1, 1], angle = 0, tangent = 0.25 }\n";
    let cases = [
        ("".into(), "missing field `cb`"),
        ("cb = nan".into(), "cb is NaN; give a value from 0.4 to 0.92"),
        ("cb = 0.7\nbreadth = 3".into(), "line 5: unknown field `breadth`"),
        ("cb = 0.7\n[bulb]\nlength = 30".into(), "bulb.length is 30; give a value from 1 to 6 m"),
        ("cb = 0.6\nlcb = -7".into(), "needs a finer forebody"),
        (format!("{curve}area = 1.2"), "the area condition fails"),
    ];
    for (rest, words) in cases {
        let error = Ship::from_toml(&format!("{main}{rest}")).and_then(|ship| ship.form()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
