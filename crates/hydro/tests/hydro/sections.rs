use crate::shapes::*;
use loftsman_hydro::{Plane, Slicer};
use loftsman_nurbs::Vec3;
use std::f64::consts::PI;

#[test]
fn a_cylinder_is_cut_in_a_circle_with_its_curvature() {
    let sections = Slicer::new(&[trough()]).section(Plane::station(7.0));
    let [circle] = &sections[..] else { panic!("{} curves", sections.len()) };
    assert_close(circle.length(), 2.0 * PI, 1e-6);
    for point in &circle.points {
        let inward = Vec3::new(7.0, 0.0, 2.0) - point.position;
        assert_close(inward.norm(), 2.0, 1e-8);
        assert!((point.curvature - inward / 4.0).norm() < 1e-6 && !point.corner, "{point:?}");
    }
}

#[test]
fn a_slanting_cut_bends_like_its_ellipse() {
    let sections = Slicer::new(&[trough()]).section(Plane::new(Vec3::new(10.0, 0.0, 2.0), Vec3::new(1.0, 0.0, 1.0)));
    let sharpest = sections[0].points.iter().map(|point| point.curvature.norm()).fold(0.0, f64::max);
    assert_close(sharpest, 2.0 * 2f64.sqrt() / 4.0, 1e-5);
}

#[test]
fn pieces_are_chained_across_seams_trims_and_flipped_faces() {
    let mut faces = wigley();
    faces[1] = faces[1].flipped();
    let trimmed = split_by_trims(&faces.remove(3));
    faces.extend(trimmed);
    let sections = Slicer::new(&faces).section(Plane::waterline(3.0));
    let [waterline] = &sections[..] else { panic!("{} curves", sections.len()) };
    assert!(waterline.positions().all(|p| (p.y - wigley_half_breadth(p.x, 3.0)).abs() < 1e-7));
    let way = waterline.points[0].tangent.x.signum();
    assert!(waterline.points.iter().all(|point| point.tangent.x * way > 0.9 && !point.corner));
    assert!(waterline.points.windows(2).all(|pair| (pair[1].position.x - pair[0].position.x) * way > -1e-6));
    assert_close((waterline.points[0].position - waterline.positions().next_back().unwrap()).norm(), LENGTH, 1e-9);

    let whole = Slicer::new(&both_sides(&faces)).section(Plane::waterline(3.0));
    assert!(whole.len() == 1 && whole[0].closed);
}

#[test]
fn a_plane_along_a_seam_or_an_edge_cuts_once() {
    let slicer = Slicer::new(&wigley());
    for (plane, beside) in
        [(Plane::station(50.0), Plane::station(50.001)), (Plane::waterline(DEPTH), Plane::waterline(9.0))]
    {
        let lengths =
            [plane, beside].map(|plane| slicer.section(plane).iter().map(|curve| curve.length()).sum::<f64>());
        assert_close(lengths[0], lengths[1], 1e-6);
    }
    assert_close(slicer.section(Plane::buttock(0.0))[0].length(), LENGTH + 2.0 * DEPTH, 1e-4);
    assert!(slicer.section(Plane::station(-1.0)).is_empty());
}

#[test]
fn a_hole_breaks_a_section_and_a_chine_is_a_corner() {
    let mut faces = chine_boat();
    let corners: Vec<Vec3> = Slicer::new(&faces).section(Plane::station(0.0))[0]
        .points
        .iter()
        .filter(|p| p.corner)
        .map(|p| p.position)
        .collect();
    assert!(corners.len() == 2 && corners.iter().all(|p| (p - Vec3::new(0.0, 1.0, 0.3)).norm() < 1e-6), "{corners:?}");

    let square = |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]];
    let mut hole = square(0.2, 0.6);
    hole.reverse();
    faces[1].trims = vec![polygon(&square(0.0, 1.0)), polygon(&hole)];
    assert_eq!(Slicer::new(&faces).section(Plane::station(4.0)).len(), 2);
}

#[test]
fn a_trimmed_face_is_cut_where_a_straight_trim_bulges_in_space() {
    // The edge at u = 1 is the parabola x = 10 + z (4 - z) / 8.
    let row = |x: f64, z: f64| [[0.0, 1.0, z], [x, 1.0, z]];
    let mut face = bezier("side", &[row(10.0, 0.0), row(11.0, 2.0), row(10.0, 4.0)], None);
    face.trims = vec![polygon(&[[0.5, 0.0], [1.0, 0.0], [1.0, 1.0], [0.4, 1.0]])];
    let slicer = Slicer::new(&[face]);
    assert_close(slicer.bounds()[1].x, 10.5, 1e-4);
    assert_close(slicer.section(Plane::station(10.48))[0].length(), 0.8, 1e-6);
}
