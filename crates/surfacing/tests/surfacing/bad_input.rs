//! Faulty nets are mended where that is safe, and otherwise refused with their line and curve.

use crate::hulls::{lofted, steps, wigley};
use crate::sound::{assert_sound, surfaced};
use loftsman_lines::{Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;
use loftsman_surfacing::{Error, Settings, build};

/// A Wigley net after `change`, read from CSV so that its points have line numbers.
fn changed(change: impl FnOnce(&mut Net)) -> Net {
    let mut net = lofted(wigley, 10, 8, &[]);
    net.curves.push(NetCurve::smooth("WL", Kind::Waterline, steps(20).map(|s| wigley(s, 0.5))));
    change(&mut net);
    let mut text = Vec::new();
    net.write_csv(&mut text).unwrap();
    Net::from_csv(std::str::from_utf8(&text).unwrap()).unwrap()
}

fn curve<'a>(net: &'a mut Net, name: &str) -> &'a mut NetCurve {
    net.curves.iter_mut().find(|curve| curve.name == name).unwrap()
}

#[track_caller]
fn assert_refused(net: &Net, words: &[&str]) {
    let message = build(net, &Settings::default()).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[track_caller]
fn assert_mended(net: &Net, note: &str) {
    let hull = surfaced(net);
    assert!(hull.notes.iter().any(|text| text.contains(note)), "{:?}", hull.notes);
    assert_sound(note, &changed(|_| ()), &hull);
}

#[test]
fn nothing_or_no_number_is_refused() {
    assert_refused(&Net::default(), &["no points"]);
    let mut net = changed(|_| ());
    curve(&mut net, "ST3").points[2].position.y = f64::NAN;
    assert_refused(&net, &["line ", "\"ST3\"", "not a number"]);
    let mut settings = Settings::default();
    settings.tolerance = Some(0.0);
    assert!(matches!(build(&changed(|_| ()), &settings), Err(Error::Setting(_))));
}

#[test]
fn a_single_station_is_refused() {
    assert_refused(
        &changed(|net| net.curves.retain(|curve| curve.name == "ST5")),
        &["line 2", "\"ST5\"", "single station"],
    );
    assert_refused(
        &changed(|net| net.curves.retain(|curve| curve.kind.is_rim() || curve.name == "ST5")),
        &["\"ST5\"", "only station"],
    );
}

#[test]
fn an_open_rim_is_closed_over_millimetres_and_refused_over_metres() {
    assert_mended(&changed(|net| curve(net, "deck").points[0].position.x += 0.004), "gap of 4.0 mm");
    assert_refused(&changed(|net| curve(net, "deck").points.truncate(18)), &["line ", "\"deck\"", "does not close"]);
    assert_refused(&changed(|net| net.curves.retain(|curve| curve.kind != Kind::Deck)), &["no deck"]);
}

#[test]
fn repeats_are_dropped() {
    assert_mended(&changed(|net| curve(net, "ST4").points.extend_from_within(8..)), "repeated point");
    assert_mended(&changed(|net| net.curves.extend_from_within(4..5)), "repeats");
    assert_mended(
        &changed(|net| net.curves.push(NetCurve::smooth("dot", Kind::Buttock, [wigley(0.3, 0.3)]))),
        "two distinct points",
    );
}

#[test]
fn the_other_side_is_mirrored_and_both_sides_are_refused() {
    assert_mended(&changed(|net| *net = net.mapped(|p| Vec3::new(p.x, -p.y, p.z))), "mirrored");
    assert_refused(&changed(|net| curve(net, "ST4").points[3].position.y *= -1.0), &["\"ST4\"", "other side"]);
}

#[test]
fn curves_that_contradict_each_other_are_refused() {
    let wider = |curve: &mut NetCurve| curve.points[1..].iter_mut().for_each(|point| point.position.y *= 1.2);
    assert_refused(&changed(|net| wider(curve(net, "WL"))), &["line ", "\"WL\"", "misses station \"ST5\""]);
    let rival = |net: &mut Net| {
        let mut rival = curve(net, "ST5").clone();
        wider(&mut rival);
        rival.name = "rival".into();
        net.curves.push(rival);
    };
    assert_refused(&changed(rival), &["\"rival\"", "\"ST5\"", "another shape"]);
    assert_refused(&changed(|net| curve(net, "profile").points.swap(12, 14)), &["\"profile\"", "back over itself"]);
}

#[test]
fn a_station_in_two_pieces_is_joined() {
    let net = changed(|net| {
        let upper = curve(net, "ST4").points.split_off(4);
        curve(net, "ST4").points.push(upper[0]);
        net.curves.push(NetCurve::new("ST4 side", Kind::Station, upper));
    });
    assert!(surfaced(&net).faces == surfaced(&changed(|_| ())).faces);
}

#[test]
fn damaged_nets_never_panic() {
    let whole = changed(|_| ());
    for case in 0..48 {
        let mut net = whole.clone();
        let count = net.curves.len();
        let points = &mut net.curves[case * 7 % count].points;
        let index = case * 5 % points.len();
        match case % 6 {
            0 => points.truncate(index),
            1 => points[index].position.z += 40.0,
            2 => points[index].position.x += 7.0,
            3 => points.iter_mut().for_each(|point| point.knuckle = true),
            4 => points.rotate_left(index),
            _ => net.curves[case * 7 % count].kind = Kind::ALL[case / 6],
        }
        match build(&net, &Settings::default()) {
            Ok(hull) => assert!(!hull.faces.is_empty()),
            Err(error) => assert!(error.to_string().contains(';'), "no cure in: {error}"),
        }
    }
}
