use crate::hulls::{assert_volume, caps, closed, patch, wigley, wigley_volume};
use loftsman_solid::Region::{Centreplane, Deck, Transom, Waterplane};
use std::f64::consts::PI;

#[test]
fn a_waterline_may_cross_faces_or_run_along_their_seams() {
    for z in [0.01, 1.0, 1.5, 3.0, 4.4, 6.0] {
        let (half, full) = (closed(&wigley(), false, Some(z)), closed(&wigley(), true, Some(z)));
        assert_volume(&full, wigley_volume(z), 1e-6);
        assert_eq!(caps(&half), [Centreplane, Waterplane]);
        assert!(half.notes().is_empty(), "{:?}", half.notes());
    }
}

#[test]
fn a_waterline_that_would_leave_slivers_is_moved_and_says_so() {
    let solid = closed(&wigley(), true, Some(3.00002));
    assert_volume(&solid, wigley_volume(3.0), 2e-4);
    assert!(solid.notes()[0].contains("waterline was moved"));
}

#[test]
fn trimmed_faces_are_cut_again() {
    let once = closed(&wigley(), true, Some(4.4));
    assert_volume(&closed(once.faces(), true, Some(2.2)), wigley_volume(2.2), 1e-6);
}

#[test]
fn a_keel_that_rises_above_the_water_parts_the_waterplane() {
    let hull = patch(|s, t| [40.0 * s, 2.0 * t, 3.0 * t + (1.0 - t) * 8.0 * s * (1.0 - s)]);
    let solid = closed(&[hull], true, Some(1.0));
    assert_eq!((caps(&solid), solid.shell().parts().len()), (vec![Transom, Waterplane], 2));
    assert!(solid.notes()[0].contains("2 separate bodies"));
}

#[test]
fn a_deck_that_dips_under_the_waterline_is_kept_there() {
    let hull = patch(|s, t| [40.0 * s, 2.0 * t, t * (2.0 + (2.0 * s - 1.0).powi(2))]);
    assert_eq!(caps(&closed(&[hull], true, Some(2.5))), [Deck, Transom, Waterplane]);
}

#[test]
fn a_line_that_closes_within_a_face_is_found() {
    let dish = patch(|s, t| [4.0 * s, 1.0 + 4.0 * t, (4.0 * s - 2.0).powi(2) + (4.0 * t - 2.0).powi(2)]);
    assert_volume(&closed(&[dish], false, Some(1.0)), PI / 2.0, 1e-6);
}

#[test]
fn a_hull_can_be_cut_and_left_open() {
    let open = loftsman_solid::cut_open(&wigley(), 2.2).unwrap();
    assert_eq!(open.len(), 4);
    assert_volume(&closed(&open, true, None), wigley_volume(2.2), 1e-6);
}

#[test]
fn a_cut_beside_a_knot_leaves_no_sliver_of_a_span() {
    // The faces have knots at every sixteenth of the depth.
    for edge in closed(&wigley(), true, Some(6.0 * 5.0 / 16.0 + 1e-13)).shell().edges() {
        let Some(curve) = &edge.curve else { continue };
        let [start, end] = curve.domain();
        assert!(curve.knots().breaks().windows(2).all(|span| span[1] - span[0] > 1e-9 * (end - start)));
    }
}
