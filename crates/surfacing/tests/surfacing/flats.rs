//! The flat of side, the flat of bottom and the parallel midbody.

use crate::hulls::{rim_and_stations, sample, steps};
use crate::sound::{assert_sound, furthest, points_and_normals, seams, surfaced};
use loftsman_analysis::Locator;
use loftsman_design::Ship;
use loftsman_lines::{Kind, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

#[test]
fn the_carrier_has_plane_flats_a_straight_midbody_and_a_round_nose() {
    let net = sample("product-carrier");
    let hull = surfaced(&net);
    assert_sound("carrier", &net, &hull);
    assert!(furthest(&hull, net.positions()) <= 1.5 * hull.tolerance);

    let jump = seams(&hull).whole.curvature.unwrap();
    assert!(jump.max < 0.05, "curvature jumps by {jump:?}");

    let on_flat = |p: &Vec3| p.y == 15.2 || (p.z == 0.0 && p.y > 0.0);
    let flat_chords = net
        .curves
        .iter()
        .flat_map(|curve| curve.points.windows(3))
        .filter(|three| three.iter().all(|point| on_flat(&point.position)));
    assert!(furthest(&hull, flat_chords.map(|three| three[1].position)) < 1e-4);
    let ship = loftsman_design::samples::find("product-carrier").unwrap().ship().unwrap();
    let form = ship.form().unwrap();
    let along = || steps(60).flat_map(|s| steps(9).map(move |t| (168.0 * s, t)));
    let side = along().map(|(x, t)| Vec3::new(x, 15.2, 4.0 + 14.0 * t));
    let side: Vec<Vec3> = side
        .filter(|p| [-3.0, 3.0].iter().all(|dx| form.half_breadth(p.x + dx, p.z - 1.0) >= Some(15.2 - 1e-9)))
        .collect();
    let bottom = along().map(|(x, t)| Vec3::new(60.0 + x * 60.0 / 168.0, 10.0 * t, 0.0));
    assert!(side.len() > 100);
    let locator = Locator::new(&hull.faces);
    for point in side.into_iter().chain(bottom) {
        let distance = locator.closest(point).unwrap().distance;
        assert!(distance < 1e-4, "{distance} m at {point:?}");
    }

    let is_midship = |x: &f64| form.half_breadth(*x, 0.3) == form.half_breadth(88.0, 0.3);
    let parallel: Vec<f64> = (0..168).map(f64::from).filter(is_midship).collect();
    let [aft, fore] = [parallel[0], parallel[parallel.len() - 1]];
    assert!(fore - aft > 20.0);
    let (middle, half) = ((aft + fore) / 2.0, 0.3 * (fore - aft));
    let bilge = locator.closest(Vec3::new(middle, 15.2, 0.0)).unwrap().point;
    assert!(furthest(&hull, steps(30).map(|s| bilge + Vec3::x() * half * (2.0 * s - 1.0))) < 1e-4);

    let nose = net.positions().filter(|p| p.z < 12.0).max_by(|a, b| a.x.total_cmp(&b.x)).unwrap();
    for height in [-1.5, -0.3, 0.0, 0.3, 1.5] {
        let foot = locator.closest(nose + Vec3::new(1.0, -0.1, height)).unwrap();
        assert!(foot.point.y.abs() < 1e-6 && foot.normal.y.abs() < 0.025f64.to_radians(), "{foot:?}");
    }
}

#[test]
fn flats_are_planar_to_their_borders_and_nothing_passes_them() {
    for name in ["product-carrier", "bulk-carrier", "container-ship"] {
        let whole = sample(name);
        let [low, high] = whole.bounds().unwrap();
        for net in [rim_and_stations(&whole, 1), whole] {
            let hull = surfaced(&net);
            let locator = Locator::new(&hull.faces);
            for (axis, level) in [(1, high.y), (2, low.z)] {
                let threes = net.curves.iter().flat_map(|curve| curve.points.windows(3));
                let inside: Vec<_> = threes.filter(|three| three.iter().all(|p| p.position[axis] == level)).collect();
                assert!(inside.len() > 10, "{name} has no flat");
                for point in inside.iter().map(|three| three[1].position) {
                    let off = locator.closest(point).unwrap().point[axis] - level;
                    assert!(off.abs() < 1e-4, "{name}: {off} m at {point:?}");
                }
            }
            for (point, _) in points_and_normals(&hull) {
                assert!(point.y < high.y + 1e-6 && point.z > low.z - 1e-6, "{name}: beyond a flat at {point:?}");
            }
        }
    }
}

#[test]
fn a_midbody_between_distant_stations_is_straight_and_close_to_them() {
    let net = rim_and_stations(&Ship::new(260.0, 60.0, 40.0, 26.0, 0.8).net().unwrap(), 2);
    let hull = surfaced(&net);
    assert_sound("midbody", &net, &hull);
    assert!(furthest(&hull, net.positions()) <= hull.tolerance);

    let section = |curve: &NetCurve| curve.positions().map(|p| p.yz()).collect::<Vec<_>>();
    let stations: Vec<_> = net.of_kind(Kind::Station).collect();
    let pair = stations.windows(2).find(|pair| section(pair[0]) == section(pair[1])).unwrap();
    let [aft, fore] = [0, 1].map(|i| pair[i].points[0].position.x);
    assert!(fore - aft > 20.0);
    let locator = Locator::new(&hull.faces);
    for given in pair[0].positions().filter(|p| p.z < 30.0) {
        let middle = locator.closest(Vec3::new((aft + fore) / 2.0, given.y, given.z)).unwrap().point;
        let along = steps(20).map(|s| Vec3::new(aft + s * (fore - aft), middle.y, middle.z));
        assert!(furthest(&hull, along) < 1e-4, "{given:?}");
    }
}

#[test]
fn a_keel_that_dips_below_the_flat_between_stations_is_followed() {
    let mut net = rim_and_stations(&sample("product-carrier"), 1);
    let places: Vec<f64> = net.of_kind(Kind::Station).map(|curve| curve.points[0].position.x).collect();
    let &[aft, fore] = places.array_windows().find(|[aft, _]| *aft > 125.0).unwrap();
    let profile = net.curves.iter_mut().find(|curve| curve.kind == Kind::Profile).unwrap();
    profile.points.retain(|point| !(aft..=fore).contains(&point.position.x));
    let mut dip: Vec<Vec3> =
        steps(12).map(|s| Vec3::new(aft + s * (fore - aft), 0.0, -3.2 * (s * (1.0 - s)).powi(3))).collect();
    let next = profile
        .points
        .windows(2)
        .position(|pair| (pair[0].position.x < aft) != (pair[1].position.x < aft) && pair[0].position.z == 0.0);
    let next = next.unwrap() + 1;
    if profile.points[next].position.x < aft {
        dip.reverse();
    }
    profile.points.splice(next..next, dip.iter().map(|&point| NetPoint::new(point, false)));
    let hull = surfaced(&net);
    assert!(furthest(&hull, dip.into_iter()) <= hull.tolerance);
}
