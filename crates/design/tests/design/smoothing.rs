//! Smoothing a bump where it is, and fairing a whole curve.

use crate::{CARRIER, points_of, sample};
use loftsman_design::offsets::OffsetTable;
use loftsman_design::{Edit, Particulars, Project, smooth};
use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::Vec3;

/// The given point of a station that is nearest to `place`.
fn on_hull(net: &Net, place: Vec3) -> Vec3 {
    let points = net.of_kind(Kind::Station).flat_map(|curve| curve.positions());
    points.min_by(|a, b| (a - place).norm().total_cmp(&(b - place).norm())).unwrap()
}

/// `net` with a bump 40 mm high and 4 m across. Buttocks are left out, since it would bend their planes.
fn with_bump(net: &Net, centre: Vec3) -> [Net; 2] {
    let clean = Net::new(net.curves.iter().filter(|curve| curve.kind != Kind::Buttock).cloned().collect());
    let height = |p: Vec3| 0.04 * (std::f64::consts::FRAC_PI_4 * (p - centre).norm().min(2.0)).cos().powi(2);
    [clean.mapped(|p| p + Vec3::y() * height(p)), clean]
}

/// The furthest that a point of `a` lies from the same curve in `b`. Sliding along it does not count.
fn largest_difference(a: &Net, b: &Net) -> f64 {
    let changed = a.curves.iter().zip(&b.curves).filter(|(a, b)| a != b);
    let distances = changed.flat_map(|(a, b)| {
        let spline = Spline::through(b).unwrap();
        a.positions().map(move |point| (spline.curve().point(spline.curve().closest(point)) - point).norm())
    });
    distances.fold(0.0, f64::max)
}

#[test]
fn a_bump_of_40_mm_falls_below_10_and_nothing_outside_the_radius_moves() {
    let wigley = sample("wigley");
    let stations_only = Net::new(wigley.curves.iter().filter(|curve| curve.kind != Kind::Waterline).cloned().collect());
    let cases = [(&wigley, [30.0, 4.0, 4.0]), (&stations_only, [70.0, 4.0, 4.0]), (&CARRIER, [155.0, 11.0, 7.0])];
    for (net, place) in cases {
        let centre = on_hull(net, place.into());
        let [bumpy, clean] = with_bump(net, centre);
        let smoothed = smooth(&bumpy, centre, 4.0).unwrap();
        let left = largest_difference(&smoothed.net, &clean);
        assert!(left < 0.01, "{left} m is left at {centre:?}");
        assert!((smoothed.largest().unwrap().1 - 0.04).abs() < 0.012);
        assert!(bumpy.positions().zip(smoothed.net.positions()).all(|(a, b)| a == b || (a - centre).norm() < 4.0));
    }
}

#[test]
fn a_project_keeps_the_place_and_the_radius_of_a_smoothing() {
    let mut project = Project::new(sample("wigley"));
    project.smooth(&smooth(project.net(), Vec3::new(30.0, -4.0, 4.0), 4.0).unwrap()).unwrap();
    let mut file = Vec::new();
    project.write(&mut file).unwrap();
    let file = String::from_utf8(file).unwrap();
    assert_eq!(Project::from_text(&file).unwrap().last_edit_within(), Some((Vec3::new(30.0, 4.0, 4.0), 4.0)));
    let error = Project::from_text(&file.replacen("radius = 4.0", "radius = -4.0", 1)).unwrap_err().to_string();
    assert!(error.contains("edit 1: the radius"), "{error}");
}

#[test]
fn a_bump_in_one_station_alone_goes_and_the_waterlines_stay() {
    let centre = on_hull(&CARRIER, Vec3::new(155.0, 11.0, 7.0));
    let [mut bumpy, clean] = with_bump(&CARRIER, centre);
    for (curve, fair) in bumpy.curves.iter_mut().zip(&clean.curves).filter(|(curve, _)| curve.kind != Kind::Station) {
        curve.clone_from(fair);
    }
    let smoothed = smooth(&bumpy, centre, 4.0).unwrap();
    assert_eq!(smoothed.caution, None);
    let smoothed = smoothed.net;
    assert!(largest_difference(&smoothed, &clean) < 0.01);
    assert!(smoothed.of_kind(Kind::Waterline).eq(clean.of_kind(Kind::Waterline)));
}

#[test]
fn a_slip_in_one_point_of_a_set_of_stations_goes() {
    let stations = Net::new(CARRIER.of_kind(Kind::Station).cloned().collect());
    for place in [[25.0, 11.0, 8.0], [151.0, 11.0, 6.0]] {
        let point = on_hull(&stations, place.into());
        let slipped = stations.mapped(|p| if p == point { p + Vec3::y() * 0.05 } else { p });
        let left = largest_difference(&smooth(&slipped, point + Vec3::x() * 0.4, 4.0).unwrap().net, &stations);
        assert!(left < 0.01, "{left} m is left at {place:?}");
    }
}

#[test]
fn the_shoulder_between_distant_stations_is_no_bump() {
    let stations = Net::new(CARRIER.of_kind(Kind::Station).cloned().collect());
    let smoothed = smooth(&stations, on_hull(&stations, Vec3::new(58.8, 15.2, 5.5)), 4.0).unwrap();
    assert!(largest_difference(&smoothed.net, &stations) < 0.008);
    assert!(smoothed.caution.unwrap().to_string().contains("apart along the ship"));
}

#[test]
fn a_cell_that_smoothing_has_moved_off_its_line_is_corrected_without_a_spike() {
    let centre = on_hull(&CARRIER, Vec3::new(155.0, 11.0, 7.0));
    let net = smooth(&with_bump(&CARRIER, centre)[0], centre, 4.0).unwrap().net;
    let table = OffsetTable::new(&net);
    let cell = table.nearest(centre).unwrap().0;
    let offset = table.offsets(cell)[0];
    assert!(!offset.is_given);
    let changed = table.set(&net, cell, &[offset.value + 0.02]).unwrap();
    assert_eq!(changed.curves[offset.curve].points.len(), net.curves[offset.curve].points.len());
    assert_eq!(OffsetTable::new(&changed).offsets(cell)[0].value, offset.value + 0.02);
}

#[test]
fn a_fair_bilge_and_a_chine_keep_their_form() {
    let bilge = smooth(&CARRIER, on_hull(&CARRIER, Vec3::new(90.0, 20.0, 0.0)), 4.0).unwrap();
    assert!(bilge.largest().is_none_or(|(_, metres)| metres < 0.002), "{:?}", bilge.largest());
    let boat = sample("hard-chine");
    let chine: Vec<Vec3> = boat.of_kind(Kind::Knuckle).next().unwrap().positions().collect();
    let smoothed = smooth(&boat, chine[chine.len() / 2], 0.8).unwrap();
    assert!(largest_difference(&smoothed.net, &boat) < 0.002);
}

#[test]
fn a_place_off_the_hull_and_a_senseless_radius_are_refused() {
    let refusal = |centre: [f64; 3], radius| smooth(&CARRIER, centre.into(), radius).unwrap_err().to_string();
    assert!(refusal([90.0, 60.0, 5.0], 4.0).contains("the nearest is"));
    assert!(
        [0.0, f64::NAN, 4000.0].into_iter().all(|radius| refusal([90.0, 14.0, 5.0], radius).contains("the radius"))
    );
}

#[test]
fn fairing_a_long_waterline_keeps_the_beam_and_a_coarse_one_warns() {
    let index = Edit::find(&CARRIER, "WL6").unwrap();
    let widest = |net: &Net| points_of(net, "WL6").iter().map(|point| point.y).fold(0.0, f64::max);
    for (count, warns) in [(None, false), (Some(6), true)] {
        let edit = Edit::fairing(&CARRIER, index, count).unwrap();
        assert_eq!(edit.caution(&CARRIER).is_some(), warns, "{count:?}");
        assert!(widest(&edit.apply(&CARRIER).unwrap()) < widest(&CARRIER) + 0.005, "{count:?}");
    }
}

#[test]
fn particulars_tell_what_an_edit_did() {
    let net = sample("wigley");
    let before = Particulars::new(&net, 6.25);
    let after = Particulars::new(&net.mapped(|p| Vec3::new(p.x + 0.5, 1.01 * p.y, p.z)), 6.25);
    let text = after.change_from(&before);
    assert!(text.starts_with("Beam +100 mm, volume +27.") && text.contains("(+1.000%), LCB +500 mm"), "{text}");
}
