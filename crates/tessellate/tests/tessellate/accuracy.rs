use crate::solids::*;
use loftsman_nurbs::{Face, TrimLoop, Vec3};
use loftsman_tessellate::{Error, Focus, tessellate};
use std::f64::consts::PI;

#[test]
fn a_ball_has_exact_points_normals_and_curvatures_and_few_triangles() {
    let faces = [ball(2.0)];
    let mesh = meshed(&faces, 0.001);
    for (vertex, [gaussian, mean]) in mesh.vertices.iter().zip(mesh.curvatures(&faces)) {
        assert!((vertex.position - vertex.normal * 2.0).norm() < 1e-4 && (vertex.position.norm() - 2.0).abs() < 1e-12);
        assert!((faces[0].surface.point(vertex.uv.x, vertex.uv.y) - vertex.position).norm() < 1e-9);
        assert!((gaussian - 0.25).abs() < 1e-6 && (mean + 0.5).abs() < 1e-6);
    }
    assert!(true_sag(&mesh, &faces, |_| true) <= 0.001);
    // Equilateral triangles that all sag by 1 mm would be the fewest possible.
    let fewest = 16.0 * PI / (0.75 * 3.0_f64.sqrt() * 2.0 * 2.0 * 0.001);
    assert!((mesh.triangles.len() as f64) < 2.1 * fewest, "{} against {fewest}", mesh.triangles.len());
}

#[test]
fn the_sag_holds_on_flats_bilges_and_tips() {
    let faces = patchwork();
    for sag in [0.05, 0.004] {
        let measured = true_sag(&meshed(&faces, sag), &faces, |_| true);
        assert!(measured <= sag && measured > sag / 2.0, "{measured} for {sag}");
    }
}

#[test]
fn trims_hold_on_a_curved_face() {
    let mut face = half_body();
    let outer = polyline(&[[0.05, 0.1], [0.9, 0.2], [0.7, 0.5], [0.95, 0.9], [0.1, 0.8], [0.05, 0.1]]);
    let hole = polyline(&[[0.2, 0.3], [0.25, 0.6], [0.5, 0.35], [0.2, 0.3]]);
    face.trims = vec![TrimLoop::new(vec![outer]), TrimLoop::new(vec![hole])];
    let area = loftsman_analysis::area(&face);
    let faces = [face];
    let mesh = meshed(&faces, 0.002);
    assert!(true_sag(&mesh, &faces, |_| true) <= 0.002);
    assert!((mesh.area() / area - 1.0).abs() < 3e-4, "{} against {area}", mesh.area());
    assert_eq!(mesh.open_edges(), mesh.patches[0].outlines.iter().map(Vec::len).sum::<usize>());
}

#[test]
fn a_straight_tube_is_cut_only_around() {
    let mesh = meshed(&can()[..1], 0.001);
    let fewest = 2.0 * PI / (1.0 - 0.001 / 2.0_f64).acos();
    assert!((mesh.triangles.len() as f64) < 1.4 * fewest, "{} against {fewest}", mesh.triangles.len());
}

#[test]
fn the_angle_and_the_longest_edge_hold_where_the_sag_asks_for_less() {
    let mut settings = with_sag(0.05);
    (settings.angle, settings.max_edge) = (5.0, Some(0.5));
    for faces in [vec![ball(1.0)], can()] {
        let mesh = tessellate(&faces, &settings).unwrap();
        for triangle in &mesh.triangles {
            for [a, b] in [[0, 1], [1, 2], [2, 0]].map(|edge| edge.map(|k| mesh.vertices[triangle[k] as usize])) {
                assert!((a.position - b.position).norm() <= 0.5 && a.normal.angle(&b.normal).to_degrees() <= 5.001);
            }
        }
    }
}

#[test]
fn a_focus_refines_only_its_ball() {
    let (faces, mut settings) = (patchwork(), with_sag(0.02));
    let centre = faces[0].surface.point(0.17, 0.4);
    settings.focus = Some(Focus::new(centre, 0.5, 2e-5));
    let mesh = tessellate(&faces, &settings).unwrap();
    assert!(true_sag(&mesh, &faces, |point| (point - centre).norm() < 0.5) <= 2e-5);
    assert_eq!(mesh.open_edges(), 0);
    assert!(mesh.triangles.len() < 5 * meshed(&faces, 0.02).triangles.len());
}

#[test]
fn the_mesh_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| meshed(&patchwork(), 0.005))
    };
    assert!(on(1) == on(5));
}

#[test]
fn absurd_settings_are_refused_and_absurd_faces_survived() {
    for sag in [0.0, -1.0, f64::NAN, 1e-300] {
        assert!(matches!(tessellate(&can(), &with_sag(sag)), Err(Error::Setting { what: "sag", .. })));
    }
    assert!(matches!(tessellate(&[ball(10.0)], &with_sag(1e-7)), Err(Error::TooFine { .. })));
    assert!(meshed(&[], 0.001).triangles.is_empty());
    let squashed = |map: fn(Vec3) -> Vec3| -> Vec<Face> { can().iter().map(|face| face.mapped(map)).collect() };
    assert!(meshed(&squashed(|_| Vec3::x()), 0.001).area() < 1e-12);
    assert!(meshed(&squashed(|p| Vec3::x() * p.x), 0.001).area() < 1e-12);
    let mut crossed = can().remove(1);
    crossed.trims = vec![TrimLoop::new(vec![polyline(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0], [0.0, 0.0]])])];
    assert!(meshed(&[crossed], 0.001).area() <= 4.0);
}
