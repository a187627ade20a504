use crate::faces::counts;
use crate::shapes::*;
use loftsman_brep::{Locator, TriangleMesh};
use loftsman_heal::{MeshNet, cut_net_from_mesh, outline_of_mesh};
use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::polyline::turn;
use loftsman_nurbs::{Bounds, Face, Vec3};

#[test]
fn a_meshed_chine_boat_gives_its_chine_and_its_rim() {
    let MeshNet { net, notes, .. } = cut_net_from_mesh(&facets(&both_sides(&chine_boat()), 24)).unwrap();
    assert_eq!(counts(&net), [1, 1, 1, 1], "{notes:?}");
    for station in net.of_kind(Kind::Station).filter(|station| station.points[0].position.x < 9.0) {
        assert_eq!(station.points.iter().filter(|point| point.knuckle).count(), 1, "{}", station.name);
    }
}

#[test]
fn the_net_follows_the_hull_and_not_the_facets() {
    let (faces, steps) = ([trough()], 24);
    let MeshNet { net, .. } = cut_net_from_mesh(&facets(&faces, steps)).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    let sag = 2.0 * (1.0 - (std::f64::consts::FRAC_PI_2 / steps as f64).cos());
    let deviation = Locator::new(&faces).deviation(&net.positions().collect::<Vec<Vec3>>());
    assert!(deviation.rms < sag / 4.0, "{} against a sag of {sag}", deviation.rms);
}

/// The distances from the net's points to the faces, in rising order.
fn errors(net: &Net, faces: &[Face]) -> Vec<f64> {
    let locator = Locator::new(faces);
    let mut errors: Vec<f64> = net.positions().map(|point| locator.deviation(&[point]).rms).collect();
    errors.sort_by(f64::total_cmp);
    errors
}

/// The mesh with an error in each coordinate that has this standard deviation.
fn scattered(mut mesh: TriangleMesh, deviation: f64) -> TriangleMesh {
    let mut state = 1_u64;
    for coordinate in mesh.points.iter_mut().flat_map(|point| point.iter_mut()) {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        *coordinate += ((state >> 11) as f64 / (1_u64 << 53) as f64 - 0.5) * 12_f64.sqrt() * deviation;
    }
    mesh
}

/// A mesh through `point` of a column and a row.
fn grid([columns, rows]: [u32; 2], point: impl Fn(f64, f64) -> Vec3) -> TriangleMesh {
    let points = (0..(columns + 1) * (rows + 1)).map(|i| point(f64::from(i / (rows + 1)), f64::from(i % (rows + 1))));
    let firsts = (0..columns * rows).map(|cell| cell + cell / rows);
    let triangles = firsts.flat_map(|a| [[a, a + 1, a + rows + 2], [a, a + rows + 2, a + rows + 1]]);
    TriangleMesh::new(points.collect(), triangles.collect(), Vec::new())
}

#[test]
fn a_flat_of_two_triangles_does_not_bulge_beside_its_bilge() {
    let section = |row: f64| match (row - 1.0) / 8.0 * std::f64::consts::FRAC_PI_2 {
        _ if row == 0.0 => [0.0, 0.0],
        _ if row == 10.0 => [10.0, 12.0],
        angle => [8.0 + 2.0 * angle.sin(), 2.0 - 2.0 * angle.cos()],
    };
    let net =
        cut_net_from_mesh(&grid([1, 10], |column, row| Vec3::new(100.0 * column, section(row)[0], section(row)[1])))
            .unwrap()
            .net;
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    // The facets of the bilge sag by 10 mm.
    assert!(net.positions().all(|p| p.y < 10.0001 && p.z > -0.0001), "{:?}", Bounds::around(net.positions()));
}

#[test]
fn scatter_is_smoothed_away_and_sets_the_tolerance() {
    let (faces, scatter) = (chine_boat(), 5e-4);
    let MeshNet { net, notes, tolerance, .. } = cut_net_from_mesh(&scattered(facets(&faces, 40), scatter)).unwrap();
    assert_eq!(counts(&net), [1, 1, 1, 1], "{notes:?}");
    assert_close(tolerance.unwrap(), 2.5 * scatter, 0.2);
    let errors = errors(&net, &faces);
    assert!(errors[errors.len() / 2] < scatter / 3.0, "{}", errors[errors.len() / 2]);
    assert_eq!(cut_net_from_mesh(&facets(&faces, 40)).unwrap().tolerance, None);
}

#[test]
fn a_chine_that_the_triangles_cut_across_is_made_sharp() {
    // The chine is at y = 1 and z = 0.3. The rows wander across it, except at the keel and the deck.
    let point = |column: f64, row: f64| {
        let girth = row / 25.0 + 0.3 * (column / 40.0).sin() * (row * std::f64::consts::PI / 50.0).sin();
        Vec3::new(column / 25.0, girth.min(1.0), 0.3 * girth.min(1.0) + (girth - 1.0).max(0.0))
    };
    let MeshNet { net, notes, .. } = cut_net_from_mesh(&scattered(grid([250, 50], point), 3e-4)).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 1], "{notes:?}");
    let chine = net.of_kind(Kind::Knuckle).next().unwrap();
    assert_close(Bounds::around(chine.positions()).size().x, 10.0, 1e-3);
    let worst = chine.positions().map(|p| (p.y - 1.0).hypot(p.z - 0.3)).fold(0.0, f64::max);
    assert!(worst < 2e-3, "{worst} on triangles of 0.04");
}

#[test]
fn a_slight_knuckle_that_an_even_mesh_cuts_across_is_rounded_evenly() {
    // The side leans out by 12° less above z = 1, and the rows wander across that height.
    let point = |column: f64, row: f64| {
        let z = row / 20.0 + 0.1 * (column / 8.0).sin() * (row * std::f64::consts::PI / 40.0).sin();
        Vec3::new(column / 20.0, 0.5 * z - 0.24 * (z - 1.0).max(0.0), z)
    };
    let (mesh, mut notes) = (grid([200, 40], point), Vec::new());
    // A lines plan shows the mesh as it is.
    let (_, slicer) = outline_of_mesh(&mesh, &mut notes).unwrap();
    assert!(slicer.mesh().unwrap().points.iter().all(|point| mesh.points.contains(point)), "{notes:?}");
    let MeshNet { net, notes, .. } = cut_net_from_mesh(&mesh).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 0], "{notes:?}");
    assert!(notes[0].contains("rounded off"), "{notes:?}");
    let breadth = |station| {
        let curve = Spline::through(station).unwrap().curve().clone();
        curve.point(curve.closest(Vec3::new(curve.point(0.0).x, 0.5, 1.0))).y
    };
    let middle = net.of_kind(Kind::Station).filter(|station| (1.0..9.0).contains(&station.points[0].position.x));
    let [least, most] = loftsman_nurbs::range(middle.map(breadth));
    // The triangles alone are up to 3 mm off there.
    assert!(most - least < 1.5e-3 && least > 0.485, "{least} to {most}");
}

#[test]
fn long_facets_across_the_centreplane_give_no_knuckles() {
    // A punt's bottom curves up to both ends in facets of 15°, each of which spans the whole breadth.
    let point = |column: f64, row: f64| {
        let angle = (15.0 * column - 60.0).to_radians();
        let z = if row == 0.0 || row == 3.0 { 3.0 } else { 4.0 - 4.0 * angle.cos() };
        Vec3::new(4.0 * angle.sin(), if row < 2.0 { -1.0 } else { 1.0 }, z)
    };
    assert_eq!(counts(&cut_net_from_mesh(&grid([8, 3], point)).unwrap().net), [1, 1, 2, 1]);
}

#[test]
fn a_chine_of_small_radius_turns_at_several_points_of_each_station() {
    // A fillet of 5 mm in six facets turns by 60° between a flat bottom and a straight side.
    let (radius, whole) = (0.005, 60_f64.to_radians());
    let point = |column: f64, row: f64| {
        let angle = whole * (row - 1.0).clamp(0.0, 6.0) / 6.0;
        let straight = if row == 0.0 { -2.0 } else { 3.0 * (row - 7.0).max(0.0) };
        let (y, z) = (2.0 + radius * angle.sin(), radius * (1.0 - angle.cos()));
        Vec3::new(3.0 * column, y + straight * angle.cos(), z + straight * angle.sin())
    };
    let net = cut_net_from_mesh(&grid([10, 8], point)).unwrap().net;
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    for station in net.of_kind(Kind::Station) {
        let points: Vec<Vec3> = station.positions().collect();
        let sharpest = points.windows(3).map(|three| turn(three[0], three[1], three[2])).fold(0.0, f64::max);
        assert!(sharpest < whole / 2.0, "{}: {}°", station.name, sharpest.to_degrees());
    }
}
