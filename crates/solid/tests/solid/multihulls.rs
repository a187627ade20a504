use crate::hulls::{assert_volume, caps, closed, patch, piece, wigley, wigley_volume};
use loftsman_nurbs::{Face, Vec3};
use loftsman_solid::Region::{Centreplane, Deck, Transom, Waterplane};

/// Wigley's hull with both sides, around the plane at `y`.
fn demihull(y: f64) -> Vec<Face> {
    let sides = wigley().into_iter().flat_map(|face| [face.mirrored(), face]);
    sides.map(|face| face.mapped(|p| p + Vec3::y() * y)).collect()
}

#[test]
fn a_catamaran_gives_one_body_for_each_hull() {
    for (cut_at, z, cap) in [(None, 6.0, Deck), (Some(0.2), 0.2, Waterplane), (Some(4.4), 4.4, Waterplane)] {
        let (half, full) = (closed(&demihull(12.0), false, cut_at), closed(&demihull(12.0), true, cut_at));
        assert_volume(&half, wigley_volume(z), 1e-6);
        assert_volume(&full, 2.0 * wigley_volume(z), 1e-6);
        assert_eq!((caps(&half), half.shell().parts().len(), full.shell().parts().len()), (vec![cap], 1, 2));
    }
}

#[test]
fn a_demihull_with_sheer_a_raked_transom_and_unlike_sides_is_capped() {
    // The section is a V whose sides have the half-breadths 2 and 1, times 1 - s².
    let side = |breadth: f64| patch(move |s, t| [40.0 * s - t, 8.0 + breadth * t * (1.0 - s * s), t * (3.0 + s * s)]);
    let (outer, inner) = (side(2.0), side(-1.0));
    let faces = [piece(&outer, [0.0, 0.3], [0.0, 1.0]), piece(&outer, [0.3, 1.0], [0.0, 1.0]), inner];
    let solid = closed(&faces, false, None);
    assert_eq!(caps(&solid), [Deck, Transom]);
    // The integral of the breadth 3 t (1 - s²) over the side view, whose Jacobian is 40 (3 + s²) + 2 s t.
    assert_volume(&solid, 60.0 * (2.0 + 2.0 / 15.0) + 0.5, 2e-3);
    assert_eq!(caps(&closed(&faces, true, Some(3.5))), [Deck, Transom, Waterplane]);
}

#[test]
fn a_trimaran_gives_three_bodies() {
    let float = demihull(40.0).into_iter().map(|face| face.mapped(|p| p * 0.3));
    let faces: Vec<Face> = wigley().into_iter().chain(float).collect();
    assert_eq!(caps(&closed(&faces, false, None)), [Deck, Centreplane]);
    let full = closed(&faces, true, None);
    assert_volume(&full, wigley_volume(6.0) * (1.0 + 2.0 * 0.027), 1e-9);
    assert_eq!(full.shell().parts().len(), 3);
}
