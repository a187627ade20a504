use crate::{SIDE, column, crossings, cylinder, renderer, side_view};
use loftsman_nurbs::{Face, Vec3};
use loftsman_viewer::Mode;
use std::f64::consts::{PI, TAU};

/// The picture shows the cylinder up to 37° above and below its middle.
const SPAN: f64 = 1.2;
const STRIPES: f64 = crate::STRIPES as f64;

/// Halfway between a stripe's dark and its light.
fn mid_green(mode: Mode) -> f64 {
    match mode {
        Mode::Reflection => 160.0,
        Mode::Zebra => 128.0,
        _ => 115.0,
    }
}

/// The cylinder's normal, which is also its point, in the middle of a row of pixels.
fn normal_in(row: u32) -> Vec3 {
    let z = SPAN * (0.5 - (f64::from(row) + 0.5) / f64::from(SIDE));
    Vec3::new(0.0, (1.0 - z * z).sqrt(), z)
}

fn reflected(normal: Vec3) -> Vec3 {
    normal * (2.0 * normal.y) - Vec3::y()
}

/// The rows of the edges of stripes that are centred on whole values of `phase`.
fn edges_of(duty: f64, phase: impl Fn(Vec3) -> f64) -> Vec<f64> {
    let off_centre: Vec<_> = (0..SIDE).map(|row| phase(normal_in(row))).map(|p| (p - p.round()).abs()).collect();
    crossings(&off_centre, 0.5 * duty)
}

/// The largest distance from an edge in `these`, away from the picture's border, to one in `those`.
fn mismatch(these: &[f64], those: &[f64]) -> f64 {
    let inner: Vec<_> = these.iter().filter(|row| (40.0..f64::from(SIDE - 40)).contains(*row)).collect();
    assert!(inner.len() >= 12, "only {} edges", inner.len());
    let nearest = |row: &f64| those.iter().map(|other| (row - other).abs()).fold(f64::MAX, f64::min);
    inner.into_iter().map(nearest).fold(0.0, f64::max)
}

#[test]
fn stripes_on_a_cylinder_fall_where_the_closed_form_puts_them() {
    // The tubes stand on a circle about the middle of the hull's box, 0.6 of its diagonal away.
    let (centre, radius) = (Vec3::new(0.0, 0.5, 0.0), 0.6 * Vec3::new(4.0, 1.0, 2.0).norm());
    let tube = |normal: Vec3| {
        let (start, ray) = (normal - centre, reflected(normal));
        let ahead = start.dot(&ray);
        let end = start + ray * ((ahead * ahead + radius * radius - start.norm_squared()).sqrt() - ahead);
        end.z.atan2(end.y) * STRIPES / TAU
    };
    let expected = [
        (Mode::Reflection, edges_of(0.3, tube)),
        (Mode::Zebra, edges_of(0.5, |normal| 2.0 * normal.z.asin() * STRIPES / TAU)),
        (Mode::Isophotes, edges_of(0.3, |normal| normal.z.acos() * STRIPES / PI)),
    ];
    let mut renderer = renderer(vec![cylinder([-2.0, -1.5, 2.0])]);
    for (mode, expected) in expected {
        let picture = renderer.render(&side_view(mode, Vec3::y(), SPAN)).unwrap();
        for x in [130, 300, 587] {
            let found = crossings(&column(&picture, x), mid_green(mode));
            let error = mismatch(&found, &expected).max(mismatch(&expected, &found));
            assert!(error < 0.35, "{mode}, column {x}: {error} pixels");
        }
    }
}

/// Two cylinders that meet on x = 0, the second with other parameters and bent outward by `degrees`.
fn joined(degrees: f64) -> Vec<Face> {
    let mut second = cylinder([0.0, 0.3, 2.0]).mapped(|p| p + Vec3::y() * p.x * degrees.to_radians().tan());
    second.surface = second.surface.transposed().reversed_u();
    vec![cylinder([-2.0, -1.0, 0.0]), second]
}

/// The stripes' edges in the columns just before and just behind the seam, with stripes across it.
fn edges_beside_seam(degrees: f64, mode: Mode) -> [Vec<f64>; 2] {
    let mut shot = side_view(mode, Vec3::y(), SPAN);
    shot.turn = 45.0;
    let picture = renderer(joined(degrees)).render(&shot).unwrap();
    [SIDE / 2 - 1, SIDE / 2].map(|x| crossings(&column(&picture, x), mid_green(mode)))
}

#[test]
fn stripes_break_across_a_kink_of_one_degree() {
    for mode in [Mode::Reflection, Mode::Zebra, Mode::Isophotes] {
        let [bent, straight] = edges_beside_seam(1.0, mode);
        assert!(mismatch(&bent, &straight) > 5.0, "{mode}: {} pixels", mismatch(&bent, &straight));
    }
    let pole = Vec3::new(-1.0, 0.0, 1.0).normalize();
    let tilted = |normal: Vec3| (normal - Vec3::x() * normal.y * 1f64.to_radians().tan()).normalize();
    let expected = edges_of(0.5, |normal| reflected(tilted(normal)).dot(&pole).asin() * STRIPES / TAU);
    let [bent, _] = edges_beside_seam(1.0, Mode::Zebra);
    assert!(mismatch(&bent, &expected) < 0.35, "{} pixels", mismatch(&bent, &expected));
}

#[test]
fn stripes_run_through_a_smooth_seam() {
    for mode in [Mode::Reflection, Mode::Zebra, Mode::Isophotes] {
        let [left, right] = edges_beside_seam(0.0, mode);
        assert!(mismatch(&left, &right) < 0.6, "{mode}: {} pixels", mismatch(&left, &right));
    }
}

#[test]
fn stripes_finer_than_a_pixel_fade_to_grey() {
    let mut shot = side_view(Mode::Zebra, Vec3::y(), 8.0);
    shot.stripes = 1000;
    let greens = column(&renderer(vec![cylinder([-2.0, 0.0, 2.0])]).render(&shot).unwrap(), SIDE / 2);
    assert!(greens[270..330].iter().all(|green| (110.0..140.0).contains(green)), "{:?}", &greens[270..330]);
}
