//! What every surfaced hull must satisfy.

use loftsman_analysis::{Locator, Report, SeamKind};
use loftsman_brep::Domain;
use loftsman_lines::{Diagnostic, DiagnosticKind, Net};
use loftsman_nurbs::{Face, Jet, KnotVector, Vec2, Vec3};
use loftsman_surfacing::{Hull, Settings, build};

pub fn surfaced(net: &Net) -> Hull {
    build(net, &Settings::default()).unwrap()
}

pub fn seams(hull: &Hull) -> Report {
    let mut settings = loftsman_analysis::Settings::default();
    (settings.knuckles, settings.knuckles_complete, settings.centreline) = (hull.knuckles.clone(), true, true);
    settings.search = 5.0 * hull.tolerance;
    loftsman_analysis::check(&hull.faces, &settings).unwrap()
}

pub fn control_points(hull: &Hull) -> usize {
    hull.faces.iter().map(|face| face.surface.points().len()).sum()
}

pub fn furthest(hull: &Hull, points: impl Iterator<Item = Vec3>) -> f64 {
    Locator::new(&hull.faces).deviation(&points.collect::<Vec<_>>()).max
}

/// Points with normals inside a face's trim, three to a span each way.
pub fn sites(face: &Face) -> Vec<Jet> {
    let along = |knots: &KnotVector| -> Vec<f64> {
        let spans = knots.breaks();
        spans.windows(2).flat_map(|span| [0.17, 0.5, 0.83].map(|t| span[0] + t * (span[1] - span[0]))).collect()
    };
    let (surface, domain, u) = (&face.surface, Domain::new(face, 1e-6), along(face.surface.u()));
    let all = along(surface.v()).into_iter().flat_map(|v| u.iter().map(move |&u| Vec2::new(u, v)));
    all.filter(|&at| domain.contains(at)).map(|at| surface.jet(at.x, at.y)).collect()
}

pub fn points_and_normals(hull: &Hull) -> impl Iterator<Item = (Vec3, Vec3)> {
    hull.faces.iter().flat_map(sites).map(|jet| (jet.point, jet.normal().unwrap()))
}

pub fn assert_sound(case: &str, net: &Net, hull: &Hull) {
    assert!(
        hull.faces.len() <= 80 && control_points(hull) <= 12_000,
        "{case}: {} control points",
        control_points(hull)
    );
    for face in &hull.faces {
        for knots in [face.surface.u(), face.surface.v()] {
            assert_eq!(
                (knots.degree(), knots.breaks().len()),
                (3, knots.count() - 2),
                "{case}: {} is not C2",
                face.name
            );
        }
    }
    let is_fault = |warning: &&Diagnostic| matches!(warning.kind, DiagnosticKind::Fold | DiagnosticKind::OpenSeam);
    assert_eq!(hull.diagnostics.iter().find(is_fault), None, "{case}");
    let sites: Vec<(Vec3, Vec3)> = points_and_normals(hull).collect();
    assert!(sites.iter().all(|(point, _)| point.y > -1e-5), "{case}: the hull crosses the centreplane");
    let widest = sites.iter().max_by(|a, b| a.0.y.total_cmp(&b.0.y)).unwrap();
    assert!(widest.1.y > 0.0, "{case}: the faces look inward");

    let report = seams(hull);
    assert!(report.folds.is_empty(), "{case}: {:?}", report.folds);
    assert!(report.seams.iter().all(|seam| seam.gap.max < 1e-6 && !seam.flipped), "{case}: an open or flipped seam");
    for seam in report.of_kind(SeamKind::Smooth) {
        assert!(seam.angle.max < 0.05, "{case}: {}° at {:?}", seam.angle.max, seam.angle.worst);
    }

    for seam in report.of_kind(SeamKind::RoundCentreline) {
        assert!(seam.angle.max < 0.05, "{case}: {}° on the centreline at {:?}", seam.angle.max, seam.angle.worst);
    }
    assert!(!hull.notes.iter().any(|note| note.contains("off its plane")), "{case}: {:?}", hull.notes);
    let [low, high] = net.bounds().unwrap();
    let length = high.x - low.x;
    let rim: Vec<_> =
        net.curves.iter().filter(|curve| curve.kind.is_rim()).filter_map(loftsman_lines::Spline::through).collect();
    for &point in report.free_edges.iter().flat_map(|edge| &edge.points) {
        let near = |spline: &loftsman_lines::Spline| {
            (spline.curve().point(spline.curve().closest(point)) - point).norm() < 5e-4 * length
        };
        assert!(rim.iter().any(near), "{case}: a free edge at {point:?}");
    }
    let distance = furthest(hull, net.positions());
    assert!(distance < (1e-4 * length).max(2.0 * hull.tolerance), "{case}: a given point is {distance} m off");
}
