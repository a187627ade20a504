//! Kim and Kim: control points and weights change a curve locally. Here the net follows too.

use crate::{CARRIER, sample, worst_gap};
use loftsman_design::Edit;
use loftsman_design::fit::TangentMethod;
use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::Vec3;

fn moved(net: &Net, name: &str, count: usize, point: usize, by: Vec3) -> Edit {
    let mut edit = Edit::new(net, Edit::find(net, name).unwrap(), Some(count)).unwrap();
    edit.set_point(point, edit.changed().points()[point] + by).unwrap();
    edit
}

#[test]
fn the_curve_is_unchanged_outside_the_control_points_support() {
    let mut weighted = moved(&CARRIER, "ST151.2", 12, 5, Vec3::zeros());
    weighted.set_weight(5, 2.5).unwrap();
    for edit in [moved(&CARRIER, "ST151.2", 12, 5, Vec3::new(0.0, -0.4, -0.2)), weighted] {
        let knots = edit.parent().knots().as_slice();
        let inside = |t: f64| knots[5] < t && t < knots[9];
        for t in (0..=200).map(|i| f64::from(i) / 200.0) {
            assert_eq!((edit.changed().point(t) - edit.parent().point(t)).norm() > 1e-12, inside(t), "{t}");
        }
        let (old, new) = (&CARRIER.curves[edit.index()], &edit.apply(&CARRIER).unwrap().curves[edit.index()]);
        assert!(
            old.positions().zip(new.positions()).all(|(old, new)| (old != new) == inside(edit.parent().closest(old)))
        );
    }
}

#[test]
fn a_weight_draws_the_curve_toward_its_control_point() {
    let distance = |weight: f64| {
        let mut edit = moved(&CARRIER, "ST151.2", 7, 2, Vec3::zeros());
        edit.set_weight(2, weight).unwrap();
        let (curve, point) = (edit.changed(), edit.changed().points()[2]);
        (curve.point(curve.closest(point)) - point).norm()
    };
    assert!(distance(0.4) > distance(1.0) && distance(1.0) > distance(2.5));
}

#[test]
fn crossing_curves_follow_within_their_planes_and_neighbours_stay() {
    let boat = sample("hard-chine");
    let cases = [
        (&*CARRIER, "ST151.2", 8, 3, Vec3::new(0.0, 0.15, -0.1)),
        (&*CARRIER, "ST151.2", 8, 7, Vec3::new(0.0, 0.2, 0.1)),
        (&*CARRIER, "ST14.7", 10, 5, Vec3::new(0.0, 0.0, -0.15)),
        (&*CARRIER, "WL6", 14, 11, Vec3::new(0.0, -0.15, 0.0)),
        (&*CARRIER, "WL6", 14, 13, Vec3::new(0.1, 0.0, 0.0)),
        (&boat, "ST6", 7, 3, Vec3::new(0.0, 0.02, 0.01)),
    ];
    for (net, name, count, point, by) in cases {
        let edit = moved(net, name, count, point, by);
        let (edited, kind) = (edit.apply(net).unwrap(), net.curves[edit.index()].kind);
        assert!(worst_gap(&edited) < 0.01 * by.norm(), "{name} {point}: {}", worst_gap(&edited));
        let changed = || net.curves.iter().zip(&edited.curves).filter(|(old, new)| old != new).map(|pair| pair.1);
        assert_eq!(changed().filter(|curve| curve.kind == kind).count(), 1);
        assert!(changed().count() > 2 && changed().all(|curve| curve.kind != Kind::Diagonal), "{name} {point}");
        for (kind, axis) in [(Kind::Station, 0), (Kind::Buttock, 1), (Kind::Profile, 1), (Kind::Waterline, 2)] {
            assert!(
                edited.of_kind(kind).all(|curve| curve.positions().all(|p| p[axis] == curve.points[0].position[axis]))
            );
        }
    }
}

#[test]
fn fairing_irons_out_a_bump() {
    let mut net = sample("wigley");
    net.curves.retain(|curve| curve.kind == Kind::Station || curve.kind.is_rim());
    let index = Edit::find(&net, "ST50").unwrap();
    net.curves[index].points[6].position.y += 0.06;
    net.curves[index].points[7].position.y -= 0.06;
    let mut edit = Edit::new(&net, index, Some(7)).unwrap();
    edit.fair = true;
    let error = |p: Vec3| (p.y - loftsman_design::samples::wigley_half_breadth(p.x, p.z)).abs();
    let worst = edit.apply(&net).unwrap().curves[index].positions().map(error).fold(0.0, f64::max);
    assert!(worst < 0.02, "{worst}");
}

#[test]
fn end_angles_reach_the_net_in_either_direction() {
    let mut reversed = CARRIER.clone();
    reversed.curves.iter_mut().for_each(|curve| curve.points.reverse());
    for net in [&*CARRIER, &reversed] {
        let mut edit = moved(net, "ST151.2", 9, 0, Vec3::zeros());
        edit.fit_end_angles(net, [Some(0.0), Some(60.0)], TangentMethod::default()).unwrap();
        let edited = edit.apply(net).unwrap();
        let spline = Spline::through(&edited.curves[edit.index()]).unwrap();
        let slopes = spline.curve().domain().map(|t| spline.curve().derivatives(t)[1]);
        let mut angles = slopes.map(|along| (along.z / along.y).atan().to_degrees());
        angles.sort_by(f64::total_cmp);
        let [start, end] = angles;
        assert!(start.abs() < 1.0 && (end - 60.0).abs() < 1.0, "{start} {end}");
    }
}

#[test]
fn impossible_edits_are_refused() {
    let message = |edit: Edit| edit.apply(&CARRIER).unwrap_err().to_string();
    assert!(message(moved(&CARRIER, "ST165.9", 8, 4, Vec3::y() * -9.0)).contains("across the centreplane"));
    assert!(message(moved(&CARRIER, "ST84", 8, 4, Vec3::y() * 400.0)).contains("lengths are in metres"));
    let mut edit = moved(&CARRIER, "ST84", 8, 0, Vec3::new(1.0, 1.0, 0.0));
    assert!(edit.is_empty(), "a station's keel point stays on the centreline");
    assert!(
        edit.set_weight(2, 0.0).is_err()
            && edit.set_weight(8, 1.0).is_err()
            && edit.set_point(2, Vec3::repeat(f64::NAN)).is_err()
    );
    assert!(Edit::find(&CARRIER, "ST85").unwrap_err().to_string().contains("ST84, "));
}
