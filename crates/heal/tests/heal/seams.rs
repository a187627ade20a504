//! Seams that are faults, and seams that are slight knuckles.

use crate::faces::counts;
use crate::shapes::*;
use loftsman_heal::cut_net;
use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::{Face, Vec3};

/// Half a vee hull 100 m long in two faces. Its breadth has a kink of `slope` and a `step` at x = 50.
fn seamed(slope: f64, step: f64) -> [Face; 2] {
    let section = |x: f64, breadth: f64| [[x, 0.0, 0.0], [x, breadth, 10.0]];
    let forebody = [section(50.0, 5.0 + step), section(100.0, 5.0 + step - 50.0 * slope)];
    [bezier("aft", &[section(0.0, 5.0), section(50.0, 5.0)], None), bezier("fore", &forebody, None)]
}

/// The half-breadths of the top waterline at every half metre from x = 40 to 60.
fn breadths(net: &Net) -> Vec<f64> {
    let spline = Spline::through(net.of_kind(Kind::Waterline).last().unwrap()).unwrap();
    let (curve, start) = (spline.curve(), spline.curve().point(0.0));
    (80..=120).map(|x| curve.point(curve.closest(Vec3::new(f64::from(x) / 2.0, 5.0, start.z))).y).collect()
}

#[test]
fn a_slight_kink_becomes_a_gentle_bend_to_one_side() {
    let (net, notes) = cut_net(&seamed(0.03, 0.0)).unwrap();
    assert!(notes[0].contains("old seams"), "{notes:?}");
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    let curvatures: Vec<f64> = breadths(&net).windows(3).map(|y| (2.0 * y[1] - y[0] - y[2]) / 0.25).collect();
    // The blend reaches 4 m to each side, so its curvature peaks at 0.03 / 4. The kink itself gives 0.06.
    assert!(curvatures.iter().all(|curvature| (-1e-3..0.01).contains(curvature)), "{curvatures:?}");
    assert!(net.of_kind(Kind::Deck).flat_map(|deck| deck.positions()).all(|p| (p.z - 10.0).abs() < 1e-9));
}

#[test]
fn a_step_becomes_a_gentle_rise() {
    let (net, _) = cut_net(&seamed(0.0, 0.02)).unwrap();
    let slopes: Vec<f64> = breadths(&net).windows(2).map(|y| (y[1] - y[0]) / 0.5).collect();
    assert!(slopes.iter().all(|slope| (-5e-4..0.007).contains(slope)), "{slopes:?}");
}

#[test]
fn a_slight_kink_along_the_whole_ship_is_a_knuckle() {
    let line = |y: f64, z: f64| [[0.0, y, z], [100.0, y, z]];
    let faces =
        [[line(0.0, 0.0), line(3.0, 5.0)], [line(3.0, 5.0), line(5.2, 10.0)]].map(|rows| bezier("", &rows, None));
    let (net, notes) = cut_net(&faces).unwrap();
    assert_eq!((counts(&net), notes), ([1, 1, 2, 1], vec![]));
}

#[test]
fn a_knuckle_ends_where_it_meets_the_deck_edge() {
    // The knuckle runs up to the deck at x = 50, and a seam with a kink of 2° leads down again from there.
    let (keel, apex) = (|x: f64| [x, 0.0, 0.0], [50.0, 5.0, 10.0]);
    let faces = [
        bezier("bottom", &[[keel(0.0), keel(100.0)], [[0.0, 4.5, 9.0], apex]], None),
        bezier("side", &[[[0.0, 4.5, 9.0], apex], [[0.0, 4.5, 10.0], apex]], None),
        bezier("bow", &[[keel(100.0), keel(100.0)], [apex, [100.0, 4.5, 10.0]]], None),
    ];
    let (net, _) = cut_net(&faces).unwrap();
    assert_eq!(counts(&net)[3], 1);
    assert!(net.of_kind(Kind::Knuckle).flat_map(|knuckle| knuckle.positions()).all(|p| p.x < 50.001));
}

#[test]
fn only_the_points_beside_a_small_flaw_are_estimates() {
    // A strip of the side, 0.6 m long, stands out like a roof, too steeply to be blended.
    let section = |x: f64, breadth: f64| [[x, 0.0, 0.0], [x, breadth, 3.0]];
    let stations = [(0.0, 3.0), (49.7, 3.0), (50.0, 3.13), (50.3, 3.0), (100.0, 3.0)].map(|(x, y)| section(x, y));
    let faces: Vec<Face> = stations.windows(2).map(|pair| bezier("", pair, None)).collect();
    let (net, notes) = cut_net(&faces).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    assert!(notes.iter().any(|note| note.contains("small kinks, for one at x")), "{notes:?}");
    let estimates = net.curves.iter().flat_map(|curve| &curve.points).filter(|point| point.inferred);
    let [aft, fore] = loftsman_nurbs::range(estimates.map(|point| point.position.x));
    assert!(49.5 <= aft && aft < fore && fore <= 50.5, "{aft} to {fore}");
    let (clean, _) = cut_net(&seamed(0.03, 0.02)).unwrap();
    assert!(clean.curves.iter().flat_map(|curve| &curve.points).all(|point| !point.inferred));
}
