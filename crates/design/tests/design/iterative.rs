//! The 1997 paper: iteration reaches 1 mm on an uneven 40 × 26 grid with repeated points.

use crate::sample;
use loftsman_design::iterative::{Options, Parameters, interpolate, surface_net};
use loftsman_design::samples;
use loftsman_nurbs::{Vec2, Vec3};

/// The product carrier's offsets at uneven stations and waterlines. As in the paper, a waterline
/// that ends before a station repeats its last point to fill the row.
fn offsets() -> Vec<Vec3> {
    let form = samples::find("product-carrier").unwrap().ship().unwrap().form().unwrap();
    let ends = || (0..14).map(|i| 2.1 * f64::from(i));
    let middle = (0..12).map(|i| 33.6 + 9.24 * f64::from(i));
    let stations: Vec<f64> = ends().chain(middle).chain(ends().map(|x| x + 144.5)).collect();
    let row = |z: f64| {
        let found: Vec<Option<Vec3>> =
            stations.iter().map(|&x| Some(Vec3::new(x, form.half_breadth(x, z)?, z))).collect();
        let nearest =
            |i: usize| (0..40).filter_map(|j| Some((i.abs_diff(j), found[j]?))).min_by_key(|pair| pair.0).unwrap().1;
        (0..40).map(nearest).collect::<Vec<_>>()
    };
    (0..26)
        .map(f64::from)
        .map(|j| if j < 8.0 { 0.1 + 0.25 * j } else { j - 7.0 + 1.0 - 0.06 * j })
        .flat_map(row)
        .collect()
}

fn options(parameters: Parameters) -> Options {
    let mut options = Options::default();
    options.parameters = parameters;
    options
}

#[test]
fn it_reaches_a_millimetre_with_and_without_weights() {
    let points = offsets();
    assert!(points.windows(2).filter(|pair| pair[0] == pair[1]).count() > 50);
    let mut rational = Options::default();
    rational.weights = Some((0..points.len()).map(|i| 1.0 + 0.25 * (i % 3) as f64).collect());
    for options in [Options::default(), rational] {
        let fit = interpolate(&points, 40, &options).unwrap();
        assert!(fit.converged && fit.iterations < 100 && fit.warning().is_none(), "{}", fit.iterations);
        assert_eq!(fit.surface.weights(), options.weights.as_deref());
        // Points that are not repeated are found again by projection, which knows no parameters.
        for (i, point) in points.iter().enumerate().filter(|(i, _)| (14..30).contains(&(i % 40))) {
            let near = Vec2::new(fit.surface.u().greville(i % 40), fit.surface.v().greville(i / 40));
            let feet = [-0.01, 0.0, 0.01].map(|aside| fit.surface.project(*point, near + Vec2::repeat(aside)));
            assert!(feet.iter().any(|at| (fit.surface.point(at.x, at.y) - point).norm() <= 1e-3), "{i}");
        }
    }
}

#[test]
fn it_says_when_it_has_not_converged() {
    let mut hasty = Options::default();
    hasty.most_iterations = 3;
    let fit = interpolate(&offsets(), 40, &hasty).unwrap();
    assert!(!fit.converged && fit.residual > 1e-3);
    assert!(fit.warning().unwrap().starts_with("the iteration did not converge: after 3 steps"));
    assert!(interpolate(&offsets()[..100], 40, &hasty).is_err());
}

#[test]
fn peaks_converge_soonest_and_alone_ignore_the_spacing() {
    let points = offsets();
    let steps: Vec<usize> =
        Parameters::ALL.iter().map(|&choice| interpolate(&points, 40, &options(choice)).unwrap().iterations).collect();
    assert!(steps[1..].iter().all(|&other| steps[0] < other), "{steps:?}");

    let mut repeated = points.clone();
    (0..6).for_each(|_| drop(repeated.splice(400..400, points[400..440].to_vec())));
    assert!(interpolate(&repeated, 40, &options(Parameters::Peaks)).unwrap().converged);
    for choice in [Parameters::ChordLength, Parameters::Centripetal] {
        assert!(interpolate(&repeated, 40, &options(choice)).unwrap_err().to_string().contains("rows that repeat"));
    }
}

#[test]
fn a_net_gives_one_surface_that_faces_the_water() {
    let fit = surface_net(&sample("wigley"), &Options::default()).unwrap();
    assert!(fit.converged && fit.surface.normal(0.5, 0.5).y > 0.5);
    let samples = (0..=40).flat_map(|i| (0..=40).map(move |j| (f64::from(i) / 40.0, f64::from(j) / 40.0)));
    let error = |p: Vec3| (p.y - samples::wigley_half_breadth(p.x, p.z)).abs();
    let worst = samples.map(|(u, v)| error(fit.surface.point(u, v))).fold(0.0, f64::max);
    assert!(worst < 0.01, "{worst}");
}
