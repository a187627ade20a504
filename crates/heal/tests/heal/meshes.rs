use crate::faces::counts;
use crate::shapes::*;
use loftsman_brep::Locator;
use loftsman_heal::cut_net_from_mesh;
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

#[test]
fn a_meshed_chine_boat_gives_its_chine_and_its_rim() {
    let (net, notes) = cut_net_from_mesh(&facets(&both_sides(&chine_boat()), 24)).unwrap();
    assert_eq!(counts(&net), [1, 1, 1, 1], "{notes:?}");
    for station in net.of_kind(Kind::Station).filter(|station| station.points[0].position.x < 9.0) {
        assert_eq!(station.points.iter().filter(|point| point.knuckle).count(), 1, "{}", station.name);
    }
}

#[test]
fn the_net_follows_the_hull_and_not_the_facets() {
    let (faces, steps) = ([trough()], 24);
    let (net, _) = cut_net_from_mesh(&facets(&faces, steps)).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 0]);
    let sag = 2.0 * (1.0 - (std::f64::consts::FRAC_PI_2 / steps as f64).cos());
    let deviation = Locator::new(&faces).deviation(&net.positions().collect::<Vec<Vec3>>());
    assert!(deviation.rms < sag / 4.0, "{} against a sag of {sag}", deviation.rms);
}
