use crate::hulls::{patch, piece, try_closing, wigley};
use loftsman_nurbs::{Face, Vec3};
use loftsman_solid::{Error, Shell};

#[test]
fn nothing_cannot_be_closed() {
    assert_eq!(try_closing(&[], true, None), Err(Error::Empty));
    assert_eq!(Shell::sew(Vec::new()), Err(Error::Empty));
}

#[test]
fn a_waterline_must_pass_through_the_hull() {
    for z in [-1.0, 0.0, 6.1, f64::NAN] {
        let message = try_closing(&wigley(), true, Some(z)).unwrap_err().to_string();
        assert!(message.contains("between 0.000 m and 6.000 m"), "{message}");
    }
}

#[test]
fn holes_and_cracks_are_not_capped() {
    let whole = patch(|s, t| [100.0 * s, 20.0 * s * (1.0 - s) * t * (2.0 - t), 6.0 * t]);
    // In the side, down from the deck, and up from the keel.
    for (width, gap) in [(0.1, [0.4, 0.6]), (0.001, [0.4, 1.0]), (0.1, [0.0, 0.3]), (0.001, [0.0, 0.5])] {
        let middle = [0.4, 0.4 + width];
        let ranges = [
            ([0.0, middle[0]], [0.0, 1.0]),
            ([middle[1], 1.0], [0.0, 1.0]),
            (middle, [0.0, gap[0]]),
            (middle, [gap[1], 1.0]),
        ];
        let faces: Vec<Face> = ranges
            .iter()
            .filter(|range| range.1[0] < range.1[1])
            .map(|range| piece(&whole, range.0, range.1))
            .collect();
        let outcome = try_closing(&faces, true, None).map(|solid| solid.volume());
        assert!(matches!(outcome, Err(Error::Leak(place)) if (39.0..51.0).contains(&place.x)), "{gap:?}: {outcome:?}");
    }
}

#[test]
fn unlike_sides_are_not_made_alike() {
    let other = wigley().into_iter().map(|face| face.mapped(|p| Vec3::new(p.x, -0.9 * p.y, p.z)));
    let faces: Vec<Face> = wigley().into_iter().chain(other).collect();
    assert!(matches!(try_closing(&faces, true, None), Err(Error::Asymmetric(_))));
}

#[test]
fn a_half_hull_must_not_pass_through_its_centreplane() {
    let faces: Vec<Face> = wigley().iter().map(|face| face.mapped(|p| p - Vec3::y() * 0.5)).collect();
    assert!(matches!(try_closing(&faces, true, None), Err(Error::Crossing(place)) if place.y < -0.49));
}

#[test]
fn a_profile_that_crosses_itself_is_reported() {
    let looped = patch(|s, t| {
        let (sine, cosine) = (std::f64::consts::TAU * s).sin_cos();
        [20.0 * s + 4.5 * sine * (1.0 - t), 2.0 * t, 4.0 * t + (1.0 - t) * (1.0 - cosine)]
    });
    let solid = try_closing(&[looped], false, None).unwrap();
    assert!(solid.notes()[0].contains("centreplane crosses itself"), "{:?}", solid.notes());
}
