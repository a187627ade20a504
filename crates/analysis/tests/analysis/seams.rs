use crate::shapes::*;
use loftsman_analysis::{Error, Limits, SeamKind, Settings, check};
use loftsman_nurbs::{Face, TrimLoop, Vec3};
use std::f64::consts::PI;

const Y: [f64; 2] = [1.0, 5.0];

fn wave() -> Face {
    patch([0.0, 9.0], Y, [13, 9], |x, y| [x, y, (x / 2.0).sin() * (y / 3.0).cos()])
}

fn part(face: &Face, u: [f64; 2], v: [f64; 2]) -> Face {
    Face::new("part", face.surface.segment(u, v).unwrap())
}

#[test]
fn planted_faults_read_their_size_however_the_faces_are_placed() {
    let (gap, kink, bend) = (0.0042, 4.83_f64, 0.25);
    let turned = |x: f64, y: f64| {
        let ((sin, cos), z) = (kink.to_radians().sin_cos(), bend * x * x / 2.0);
        [x * cos - z * sin, y, x * sin + z * cos + gap]
    };
    let pair = [plate([-3.0, 0.0], Y), patch([0.0, 2.0], Y, [4, 11], turned)];
    let moved = |face: &Face| face.mapped(|p| Vec3::new(400.0 + p.z, 7.0 + p.x, p.y));
    let transposed = Face::new("turned over", pair[1].surface.transposed());
    for (faces, flipped) in [
        (pair.clone(), false),
        ([pair[1].clone(), pair[0].clone()], false),
        (pair.each_ref().map(Face::mirrored), false),
        (pair.each_ref().map(moved), false),
        ([pair[0].clone(), transposed], true),
    ] {
        let report = checked(&faces);
        let [seam] = &report.seams[..] else { panic!("{} seams", report.seams.len()) };
        assert_eq!((seam.kind, seam.flipped, report.free_edges.len()), (SeamKind::Smooth, flipped, 6));
        for (extent, planted) in [(seam.gap, gap), (seam.angle, kink), (seam.curvature, bend)] {
            assert_near(extent.min, planted, 1e-9);
            assert_near(extent.max, planted, 1e-9);
        }
        assert_near(seam.length, 4.0, 1e-6);
        assert!(!report.within(&Limits::default()));
    }
}

#[test]
fn each_limit_fails_a_seam_on_its_own() {
    let report = checked(&[plate([-1.0, 0.0], Y), graph([0.0, 1.0], Y, |x, _| 1e-4 + 0.01 * x + x * x)]);
    let passes = |gap: f64, angle: f64, curvature: Option<f64>| {
        let mut limits = Limits::default();
        (limits.gap, limits.angle, limits.curvature) = (gap, angle, curvature);
        report.within(&limits)
    };
    assert!(passes(2e-4, 0.6, None) && passes(2e-4, 0.6, Some(2.1)));
    assert!(!passes(9e-5, 0.6, None) && !passes(2e-4, 0.5, None) && !passes(2e-4, 0.6, Some(1.9)));
}

#[test]
fn pieces_of_one_surface_join_exactly_across_t_junctions_at_any_scale() {
    for scale in [0.01, 1.0, 50.0] {
        let whole = wave().mapped(|p| p * scale);
        let ranges = [([0.0, 4.0], Y), ([4.0, 9.0], [1.0, 2.3]), ([4.0, 6.1], [2.3, 5.0]), ([6.1, 9.0], [2.3, 5.0])];
        let report = checked(&ranges.map(|(u, v)| part(&whole, u, v)));
        let mut pairs: Vec<[usize; 2]> = report.seams.iter().map(|seam| seam.faces).collect();
        pairs.sort_unstable();
        assert_eq!(pairs, [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3]]);
        assert_eq!(report.free_edges.len(), 8);
        assert!(report.whole.gap.unwrap().max < 1e-10 && report.whole.angle.unwrap().max < 1e-7, "{:?}", report.whole);
        assert_near(report.area / loftsman_analysis::area(&whole), 1.0, 1e-9);
    }
}

#[test]
fn a_narrow_peak_on_either_face_is_found_with_its_height_and_place() {
    // One control point on knots 2 mm apart makes a bump of 2/3 its offset, 8 mm long on a 4 m seam.
    let fine = plate([0.0, 1.0], Y).surface.refined(&[], &[2.709, 2.711, 2.713, 2.715, 2.717]).unwrap();
    let bumped = fine.mapped(|p| if p.x == 0.0 && (p.y - 2.713).abs() < 1e-9 { p + Vec3::z() * 3e-4 } else { p });
    let (flat, bumped) = (plate([-1.0, 0.0], Y), Face::new("bumped", bumped));
    for (faces, tolerance) in [([flat.clone(), bumped.clone()], 1e-9), ([bumped, flat], 1e-9)] {
        let gap = checked(&faces).whole.gap.unwrap();
        assert_near(gap.max, 2e-4, tolerance);
        assert_near(gap.worst.y, 2.713, 1e-5);
    }
}

#[test]
fn a_peak_between_samples_is_climbed() {
    let slope = |y: f64| 0.05 - 0.005 * (y - PI).powi(2);
    let angle = checked(&[plate([-1.0, 0.0], Y), graph([0.0, 1.0], Y, |x, y| x * slope(y))]).seams[0].angle;
    assert_near(angle.max, 0.05_f64.atan().to_degrees(), 1e-7);
    assert_near(angle.worst.y, PI, 1e-3);
    assert_near(angle.min, slope(1.0).atan().to_degrees(), 1e-7);
}

#[test]
fn the_search_distance_decides_what_is_a_seam() {
    let faces = [plate([-1.0, 0.0], Y), plate([0.015, 1.0], Y)];
    assert_eq!((checked(&faces).seams.len(), checked(&faces).free_edges.len()), (0, 8));
    let mut settings = Settings::default();
    settings.search = 0.02;
    assert_near(check(&faces, &settings).unwrap().seams[0].gap.max, 0.015, 1e-12);
}

#[test]
fn a_seam_that_opens_beyond_the_search_distance_still_fails() {
    let wedge = graph([0.0, 1.0], Y, |_, y| 0.02 * (y - 1.0));
    let lens = graph([0.0, 1.0], Y, |_, y| 0.01 * (y - 1.0) * (5.0 - y));
    for open in [wedge, lens] {
        assert_near(checked(&[plate([-1.0, 0.0], Y), open]).whole.gap.unwrap().max, 0.01, 1e-5);
    }
}

#[test]
fn strips_narrower_than_the_search_distance_join_only_their_neighbours() {
    let cuts = [0.0, 0.002, 0.005, 4.0, 4.001, 9.0];
    let faces: Vec<Face> = cuts.windows(2).map(|u| part(&wave(), [u[0], u[1]], Y)).collect();
    assert_eq!(
        checked(&faces).seams.iter().map(|seam| seam.faces).collect::<Vec<_>>(),
        [[0, 1], [1, 2], [2, 3], [3, 4]]
    );
    assert_eq!(checked(&faces[..2]).seams.len(), 1);
    assert!(checked(&faces).within(&Limits::default()));
}

#[test]
fn a_sphere_has_two_poles_one_seam_and_its_area() {
    let report = checked(&[sphere(3.0)]);
    assert_eq!((report.collapsed_edges, report.seams.len(), report.free_edges.len()), (2, 1, 0));
    assert!(report.seams[0].angle.max < 1e-6 && report.seams[0].curvature.max < 1e-6);
    assert_near(report.area, 36.0 * PI, 1e-6);
}

#[test]
fn a_trimmed_plug_is_measured_against_its_hole() {
    let mut plug = graph([0.0, 4.0], [0.0, 4.0], |_, _| 0.003);
    // The two circles start at different places.
    plug.trims = vec![TrimLoop::new(vec![
        circle([0.0; 2], 1.0).mapped(|p| Vec3::new(2.0 + 0.6 * p.x - 0.8 * p.y, 2.0 + 0.8 * p.x + 0.6 * p.y, 0.0)),
    ])];
    let holed = with_hole(plate([-1.0, 5.0], [-1.0, 5.0]));
    assert_near(loftsman_analysis::area(&holed), 16.0 - PI, 1e-4);
    let report = checked(&[holed, plug]);
    assert_near(report.whole.length, 2.0 * PI, 1e-3);
    assert_near(report.whole.gap.unwrap().min, 0.003, 1e-9);
    assert_near(report.whole.gap.unwrap().max, 0.003, 1e-9);
    assert_near(report.area, 16.0, 1e-4);
    assert!(report.free_edges.iter().all(|edge| edge.face == 0));
}

#[test]
fn forebody_and_afterbody_are_summed_apart() {
    let step = |x: [f64; 2], z: f64| graph(x, Y, move |_, _| z);
    let report = checked(&[step([0.0, 2.0], 0.001), step([2.0, 9.0], 0.0), step([9.0, 10.0], 0.003)]);
    assert_eq!((report.afterbody.seams, report.forebody.seams), (1, 1));
    assert_near(report.midship, 5.0, 1e-12);
    assert_near(report.afterbody.gap.unwrap().max, 0.001, 1e-12);
    assert_near(report.forebody.gap.unwrap().max, 0.003, 1e-12);
    assert_near(report.whole.gap.unwrap().worst.x, 9.0, 1e-12);
}

#[test]
fn bad_input_is_refused_and_a_face_without_area_is_survived() {
    assert_eq!(check(&[], &Settings::default()), Err(Error::NoFaces));
    let mut settings = Settings::default();
    settings.search = f64::NAN;
    assert!(check(&[wave()], &settings).unwrap_err().to_string().contains("search distance"));
    assert!(checked(&[wave().mapped(|_| Vec3::x())]).area < 1e-20);
    assert!(checked(&[wave().mapped(|p| Vec3::x() * p.x)]).area < 1e-20);
}
