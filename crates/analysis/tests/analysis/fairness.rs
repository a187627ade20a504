use loftsman_analysis::{Settings, check, folds, inflections};
use loftsman_nurbs::{Face, Surface, TrimLoop, Vec2, Vec3};
use std::f64::consts::TAU;

fn sheet(point: impl Fn(f64, f64) -> [f64; 3]) -> Face {
    let t: Vec<f64> = (0..=40).map(|i| f64::from(i) / 40.0).collect();
    let points: Vec<Vec3> =
        t.iter().flat_map(|&v| t.iter().map(move |&u| (u, v))).map(|(u, v)| point(u, v).into()).collect();
    Face::new("sheet", Surface::interpolate(&t, &t, &points, None).unwrap())
}

#[test]
fn a_fold_fails_the_check_unless_it_is_trimmed_away() {
    // The sheet turns back at u = 0.7, where x = 4.9.
    let mut face = sheet(|u, v| [10.0 * u * (1.4 - u), 1.0, v]);
    let settings = Settings::default();
    let report = check(std::slice::from_ref(&face), &settings).unwrap();
    assert!(!report.within(&settings.limits) && (report.folds[0].point.x - 4.9).abs() < 1e-3);
    face.trims = vec![TrimLoop::through(&[[0., 0.], [0.69, 0.], [0.6, 1.], [0., 1.]].map(Vec2::from)).unwrap()];
    assert_eq!(folds(&[face]), []);
}

#[test]
fn a_fine_round_edge_is_no_fold() {
    // A foil 10 m long whose nose has a radius of 2 mm.
    assert_eq!(folds(&[sheet(|u, v| [40.0 * (u - 0.5).powi(2), 0.4 * (u - 0.5), v])]), []);
}

#[test]
fn only_the_family_that_runs_across_the_waves_has_inflections() {
    let wavy = |height: f64| [sheet(move |u, v| [40.0 * u, 3.0 + v * v + height * (2.0 * TAU * u).cos(), 4.0 * v])];
    let [stations, waterlines, _] = inflections(&wavy(0.2));
    assert_eq!((stations.per_cut(), waterlines.per_cut()), (0.0, 4.0));
    assert!(
        waterlines.points.iter().all(|point| ((point.x - 5.0) / 10.0 - ((point.x - 5.0) / 10.0).round()).abs() < 0.02)
    );
    // These waves turn the waterlines by 0.18° in all.
    assert_eq!(inflections(&wavy(0.005))[1].points, Vec::<Vec3>::new());
}
