//! What every surfaced hull must satisfy.

use loftsman_analysis::{Locator, Report, SeamKind};
use loftsman_lines::Net;
use loftsman_nurbs::{Face, KnotVector, Vec3};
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

/// Rows of points with normals, three to a span each way.
pub fn grid(face: &Face) -> Vec<Vec<(Vec3, Vec3)>> {
    let sites = |knots: &KnotVector| -> Vec<f64> {
        knots
            .breaks()
            .windows(2)
            .flat_map(|span| [0.17, 0.5, 0.83].map(|t| span[0] + t * (span[1] - span[0])))
            .collect()
    };
    let (surface, u) = (&face.surface, sites(face.surface.u()));
    let row = |v: f64| u.iter().map(|&u| (surface.point(u, v), surface.normal(u, v))).collect();
    sites(surface.v()).into_iter().map(row).collect()
}

pub fn points_and_normals(hull: &Hull) -> impl Iterator<Item = (Vec3, Vec3)> {
    hull.faces.iter().flat_map(grid).flatten()
}

pub fn assert_sound(case: &str, net: &Net, hull: &Hull) {
    assert!(hull.faces.len() <= 60 && control_points(hull) <= 8000, "{case}: {} control points", control_points(hull));
    let mut volume = 0.0;
    for face in &hull.faces {
        for knots in [face.surface.u(), face.surface.v()] {
            assert_eq!(
                (knots.degree(), knots.breaks().len()),
                (3, knots.count() - 2),
                "{case}: {} is not C2",
                face.name
            );
        }
        assert!(face.surface.points().iter().all(|p| p.y >= 0.0), "{case}: {} crosses the centreplane", face.name);
        for rows in grid(face).windows(2) {
            for (row, next) in rows[0].windows(2).zip(&rows[1]) {
                assert!(row[0].1.dot(&row[1].1) > 0.0 && row[0].1.dot(&next.1) > 0.0, "{case}: fold at {:?}", row[0].0);
                volume += row[0].0.y * (row[1].0 - row[0].0).cross(&(next.0 - row[0].0)).y;
            }
        }
    }
    assert!(volume > 0.0, "{case}: the faces look inward");

    let report = seams(hull);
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
