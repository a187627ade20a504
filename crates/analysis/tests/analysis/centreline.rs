use crate::shapes::*;
use loftsman_analysis::{Limits, SeamKind, Settings, check};
use loftsman_nurbs::{Face, Vec3};

/// A bottom that leaves y = 0 with the slope `rise`.
fn bottom(rise: impl Fn(f64) -> f64) -> Face {
    patch([0.0, 10.0], [0.0, 2.0], [41, 4], |x, y| [x, y, y * rise(x) + 0.2 * y * y])
}

#[test]
fn a_round_keel_is_held_to_the_limit_and_a_v_keel_is_not() {
    for (degrees, kind, passes) in [
        (0.0, SeamKind::RoundCentreline, true),
        (1.0, SeamKind::RoundCentreline, false),
        (20.0, SeamKind::SharpCentreline, true),
    ] {
        let half = bottom(|_| f64::to_radians(degrees).tan());
        for report in [checked(&[half.mirrored()]), checked(&[half])] {
            assert_eq!((report.seams.len(), report.seams[0].kind, report.free_edges.len()), (1, kind, 3));
            assert_near(report.seams[0].angle.max, 2.0 * degrees, 1e-9);
            assert_eq!(
                (report.within(&Limits::default()), report.centreline.seams, report.whole.seams),
                (passes, 1, 0)
            );
        }
    }
}

#[test]
fn a_flat_keel_that_sharpens_into_a_stem_passes_as_a_half_and_as_a_whole() {
    let half = bottom(|x| ((x - 5.0) / 5.0).max(0.0).powi(3));
    let report = checked(std::slice::from_ref(&half));
    assert!(report.within(&Limits::default()));
    assert_near(report.of_kind(SeamKind::SharpCentreline).map(|seam| seam.length).sum(), 5.0, 0.3);
    let whole = checked(&[half.mirrored(), half]);
    assert!(whole.within(&Limits::default()) && whole.centreline.seams == 0);
}

#[test]
fn an_edge_beside_the_centreplane_has_a_gap_to_its_mirror_image() {
    let faces = [bottom(|_| 0.0).mapped(|p| p + Vec3::y() * 0.001)];
    assert_near(checked(&faces).centreline.gap.unwrap().max, 0.002, 1e-12);
    let mut settings = Settings::default();
    settings.centreline = false;
    assert_eq!(check(&faces, &settings).unwrap().free_edges.len(), 4);
}

#[test]
fn an_edge_that_only_ends_on_the_centreplane_is_free() {
    let report = checked(&[patch([0.0, 10.0], [0.0, 1.0], [5, 3], |x, v| [x, 0.03 * x + v, v])]);
    assert_eq!((report.seams.len(), report.free_edges.len()), (0, 4));
}

#[test]
fn a_slight_rise_of_floor_is_a_v_keel_but_the_same_angle_on_a_round_bottom_is_a_fault() {
    let rise = 2.0_f64.to_radians().tan();
    let straight = graph([0.0, 10.0], [0.0, 2.0], |_, y| y * rise);
    assert_eq!(checked(&[straight]).seams[0].kind, SeamKind::SharpCentreline);
    assert_eq!(checked(&[bottom(|_| rise)]).seams[0].kind, SeamKind::RoundCentreline);
}
