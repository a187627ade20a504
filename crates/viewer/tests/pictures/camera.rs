use crate::{SIDE, column, crossings, cylinder, renderer, side_view};
use loftsman_nurbs::Vec3;
use loftsman_viewer::{Error, Mode, Shot};

#[test]
fn a_close_up_far_from_the_origin_does_not_jitter() {
    // A float at 400 m moves in steps of 0.03 mm, which here are 18 pixels.
    const SPAN: f64 = 1e-3;
    let mut renderer = renderer(vec![cylinder([0.0, 200.0, 400.0])]);
    for step in 0..5 {
        let shift = f64::from(step) * 7.3 * SPAN / f64::from(SIDE);
        let picture = renderer.render(&side_view(Mode::Mean, Vec3::new(400.0 + shift, 1.0, 0.0), SPAN)).unwrap();
        let greens: Vec<_> = (0..SIDE).map(|x| f64::from(picture.pixel(x, 400).unwrap()[1])).collect();
        let end = crossings(&greens, 0.5 * (greens[0] + greens[599]));
        assert!(end.len() == 1 && (end[0] + 0.5 - 300.0 - f64::from(step) * 7.3).abs() < 0.3, "{end:?}");
    }
}

#[test]
fn zooming_in_refines_the_outline() {
    const SPAN: f64 = 2e-3;
    let mut black = cylinder([-20.0, 0.0, 20.0]);
    black.colour = Some([0; 3]);
    let mut renderer = renderer(vec![black]);
    for degrees in [33.3f64, 47.1, 61.7] {
        // Seen from this high, the outline is where the cylinder's normal points down in the picture.
        let (sin, cos) = degrees.to_radians().sin_cos();
        let mut shot = side_view(Mode::Patches, Vec3::new(0.0, sin, -cos), SPAN);
        shot.from = Some([90.0, degrees]);
        let outline = crossings(&column(&renderer.render(&shot).unwrap(), SIDE / 2), 90.0);
        assert!(outline.len() == 1 && (outline[0] + 0.5 - 300.0).abs() < 1.0, "{degrees}°: {outline:?}");
    }
}

#[test]
fn orbiting_uploads_no_geometry() {
    let mut renderer = renderer(vec![cylinder([-2.0, 0.0, 2.0])]);
    for span in [4.0, 0.01] {
        let mut shot = side_view(Mode::Reflection, Vec3::y(), span);
        shot.size = [200, 200];
        let first = renderer.render(&shot).unwrap();
        let uploaded = renderer.uploaded_bytes();
        assert!(uploaded > 0);
        for azimuth in [70.0, 40.0, 130.0] {
            shot.from = Some([azimuth, 10.0]);
            assert!(renderer.render(&shot).unwrap() != first);
        }
        assert_eq!(renderer.uploaded_bytes(), uploaded);
    }
}

#[test]
fn absurd_shots_are_refused() {
    let mut renderer = renderer(vec![cylinder([-2.0, 0.0, 2.0])]);
    let spoilers: [fn(&mut Shot); 6] = [
        |shot| shot.size = [0, 100],
        |shot| shot.size = [100_000, 100],
        |shot| shot.span = Some(-1.0),
        |shot| shot.from = Some([f64::NAN, 0.0]),
        |shot| shot.from = Some([0.0, 120.0]),
        |shot| shot.stripes = 0,
    ];
    for spoil in spoilers {
        let mut shot = Shot::default();
        spoil(&mut shot);
        assert!(matches!(renderer.render(&shot), Err(Error::Setting(_))), "{shot:?}");
    }
}
