use crate::shapes::*;
use loftsman_analysis::{Limits, SeamKind, Settings, check};
use loftsman_nurbs::{Face, Vec3};

/// Two faces that meet along x = 0, the second rising with `slope`.
fn fold(y: [f64; 2], slope: impl Fn(f64) -> f64) -> [Face; 2] {
    [plate([-1.0, 0.0], y), patch([0.0, 1.0], y, [2, 41], |x, y| [x, y, x * slope(y)])]
}

fn kinds(faces: &[Face], settings: &Settings) -> Vec<SeamKind> {
    check(faces, settings).unwrap().seams.iter().map(|seam| seam.kind).collect()
}

#[test]
fn only_a_steep_seam_is_taken_for_a_knuckle() {
    let (slight, steep, mut settings) = (fold([1.0, 9.0], |_| 0.1), fold([1.0, 9.0], |_| 1.0), Settings::default());
    assert_eq!(kinds(&slight, &settings), [SeamKind::Smooth]);
    let report = checked(&steep);
    assert_near(report.of_kind(SeamKind::Knuckle).next().unwrap().angle.max, 45.0, 1e-9);
    assert!(report.within(&settings.limits) && report.whole.angle.is_none());
    settings.knuckle_angle = 5.0;
    assert_eq!(kinds(&slight, &settings), [SeamKind::Knuckle]);
    settings.knuckles_complete = true;
    assert_eq!(kinds(&steep, &settings), [SeamKind::Smooth]);
}

#[test]
fn a_knuckle_must_still_be_closed() {
    let [flat, steep] = fold([1.0, 9.0], |_| 1.0);
    assert!(!checked(&[flat, steep.mapped(|p| p + Vec3::x() * 1e-4)]).within(&Limits::default()));
}

#[test]
fn a_short_spike_is_a_fault_however_steep() {
    let faces = fold([1.0, 9.0], |y| if (y - 5.0).abs() < 0.01 { 1.0 } else { 0.0 });
    assert!(checked(&faces).whole.angle.unwrap().max > 44.0);
}

#[test]
fn a_knuckle_is_followed_into_the_next_seam_as_it_fades_but_a_kink_beyond_it_is_not_excused() {
    let slope = |y: f64| ((7.0 - y) / 5.0).max(0.0).powi(3) + 0.05 * (y - 8.0).max(0.0).powi(3);
    let report = checked(&[fold([1.0, 5.0], slope), fold([5.0, 9.0], slope)].concat());
    assert_near(report.of_kind(SeamKind::Knuckle).map(|seam| seam.length).sum(), 6.0, 0.2);
    let angle = report.whole.angle.unwrap();
    assert!(angle.worst.y > 8.9 && angle.max > 2.5, "{angle:?}");
}

#[test]
fn a_known_knuckle_excuses_a_slight_corner_only_as_far_as_it_runs() {
    let mut settings = Settings::default();
    settings.knuckles = vec![[1.0, 2.0, 3.0, 4.0].map(|y| Vec3::new(0.0, y, 0.0)).to_vec()];
    assert_eq!(kinds(&fold([1.0, 4.0], |_| 0.05), &settings), [SeamKind::Knuckle]);
    let report = check(&fold([1.0, 9.0], |_| 0.05), &settings).unwrap();
    assert_eq!([report.seams[0].kind, report.seams[1].kind], [SeamKind::Knuckle, SeamKind::Smooth]);
    assert_near(report.seams[0].length, 3.0, 0.1);
    assert!(!report.within(&settings.limits));
}

#[test]
fn a_known_knuckle_just_beside_the_keel_excuses_its_own_seam_and_not_the_keel() {
    // A keel flat 3 mm wide, which misses its mirror image by 1°, and a bottom that rises 3° from it.
    let (edge, tilt) = (0.003, 0.5_f64.to_radians().tan());
    let flat = graph([0.0, 10.0], [0.0, edge], |_, y| y * tilt);
    let bottom = graph([0.0, 10.0], [edge, 2.0], |_, y| edge * tilt + (y - edge) * 3.5_f64.to_radians().tan());
    let mut settings = Settings::default();
    settings.knuckles = vec![[0.0, 10.0].map(|x| Vec3::new(x, edge, edge * tilt)).to_vec()];
    settings.knuckles_complete = true;
    let report = check(&[flat, bottom], &settings).unwrap();
    for (kind, degrees) in [(SeamKind::Knuckle, 3.0), (SeamKind::RoundCentreline, 1.0)] {
        assert_near(report.of_kind(kind).map(|seam| seam.length).sum(), 10.0, 1e-6);
        assert_near(report.of_kind(kind).next().unwrap().angle.max, degrees, 1e-6);
    }
}

#[test]
fn a_known_knuckle_is_one_up_to_its_end_on_the_centreplane() {
    // The seam is so short that all of it lies within the search distance of y = 0.
    let (mut settings, breadth) = (Settings::default(), [0.0, 0.004]);
    settings.knuckles = vec![breadth.map(|y| Vec3::y() * y).to_vec()];
    (settings.knuckles_complete, settings.centreline) = (true, false);
    let side = |x: [f64; 2], slope: f64| patch(x, [0.0, 1.0], [2, 2], |x, v| [x, v * (0.004 + x.abs()), x * slope]);
    let report = check(&[side([-1.0, 0.0], 0.0), side([0.0, 1.0], 0.2)], &settings).unwrap();
    assert_eq!(report.seams.iter().map(|seam| seam.kind).collect::<Vec<_>>(), [SeamKind::Knuckle]);
    assert_near(report.seams[0].length, 0.004, 1e-9);
}
