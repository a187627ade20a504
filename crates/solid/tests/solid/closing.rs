use crate::hulls::{assert_volume, caps, closed, patch, piece, wigley, wigley_volume};
use loftsman_nurbs::{Face, Vec3};
use loftsman_solid::Region::{Centreplane, Deck, Transom};
use loftsman_solid::Shell;
use std::f64::consts::{FRAC_PI_2, PI};

/// A barge of 20 × 6 × 2 with a flat bottom, each point of which is moved by `warp`.
fn barge(warp: impl Fn([f64; 3]) -> [f64; 3]) -> Vec<Face> {
    vec![patch(|s, t| warp([20.0 * s, 3.0 * t, 0.0])), patch(|s, t| warp([20.0 * s, 3.0, 2.0 * t]))]
}

#[test]
fn a_hull_without_a_transom_gets_one_flat_deck() {
    let (half, full) = (closed(&wigley(), false, None), closed(&wigley(), true, None));
    assert_volume(&half, wigley_volume(6.0) / 2.0, 1e-12);
    assert_volume(&full, wigley_volume(6.0), 1e-12);
    assert_eq!((caps(&half), half.faces().len()), (vec![Deck, Centreplane], 7));
    assert_eq!((caps(&full), full.faces().len()), (vec![Deck], 11));
    assert_eq!(full.faces()[..5], wigley());
    assert!(full.notes().is_empty() && full.shell().gap() < 1e-9);
}

#[test]
fn size_order_side_and_facing_do_not_matter() {
    for scale in [0.03, 4.0] {
        let mut faces: Vec<Face> =
            wigley().iter().rev().map(|face| face.mapped(|p| Vec3::new(7.0 - p.x, -p.y, p.z) * scale)).collect();
        faces[1] = faces[1].flipped();
        let half = closed(&faces, false, None);
        assert_volume(&half, wigley_volume(6.0) / 2.0 * scale.powi(3), 1e-12);
        assert!(loftsman_analysis::bounds(half.faces())[1].y < 0.2 * scale);
    }
}

#[test]
fn raked_transoms_and_sheer_are_followed() {
    let hull = barge(|[x, y, z]| [x + (x / 10.0 - 1.0) * z / 2.0, y, z * (1.0 + 0.002 * (x - 10.0).powi(2))]);
    let (half, full) = (closed(&hull, false, None), closed(&hull, true, None));
    assert_eq!(caps(&half), [Deck, Transom, Centreplane]);
    assert_eq!(full.regions().iter().filter(|&&region| region == Transom).count(), 2);
    // The side's area, from the Jacobian of the warp.
    let area = 2.0 * (20.0 + 4.0 / 3.0) + 2.0 * (1.0 + 1.0 / 15.0) / 2.0 * 2.0 - 4.0 / 15.0;
    assert_volume(&full, 6.0 * area, 1e-9);
    assert_volume(&half, 3.0 * area, 1e-9);
}

#[test]
fn a_cambered_transom_keeps_its_camber() {
    let hull = barge(|[x, y, z]| [x + (1.0 - x / 20.0) * (0.05 * y * y - 0.2 * z), y, z]);
    for (full, sides) in [(false, 1.0), (true, 2.0)] {
        assert_volume(&closed(&hull, full, None), sides * (120.0 - 0.9 + 1.2), 5e-5);
    }
}

#[test]
fn a_sheered_deck_over_round_ends_does_not_fold() {
    let bowl = patch(|s, t| {
        let (along, (across, down)) = (-(PI * s).cos(), (FRAC_PI_2 * t).sin_cos());
        let y = if s == 0.0 || s == 1.0 { 0.0 } else { 4.0 * (PI * s).sin() * across };
        [20.0 * along * across, y, -3.0 * down + (along * across).powi(2)]
    });
    let solid = closed(&[piece(&bowl, [0.0, 0.4], [0.0, 1.0]), piece(&bowl, [0.4, 1.0], [0.0, 1.0])], true, None);
    assert_volume(&solid, 160.0 * PI, 2e-3);
    for face in &solid.faces()[4..] {
        let shares = (1..200).flat_map(|i| [0.01, 0.5, 0.99].map(|v| (f64::from(i) / 200.0, v)));
        assert!(shares.into_iter().all(|(u, v)| face.surface.normal(face.surface.u().at(u), v).z > 0.9));
    }
}

#[test]
fn a_stepped_deck_gets_a_cap_for_each_level() {
    let mut hull = barge(|point| point);
    hull.push(patch(|s, t| [15.0 + 5.0 * s, 3.0, 2.0 + t]));
    let solid = closed(&hull, true, None);
    assert_volume(&solid, 270.0, 1e-12);
    assert_eq!(solid.regions()[6..], [Deck, Deck, Deck, Transom, Transom]);
}

#[test]
fn whole_and_already_closed_hulls_stay_whole() {
    let across = patch(|s, t| [10.0 * s, 4.0 * t - 2.0, (2.0 * t - 1.0).powi(2)]);
    let solid = closed(&[across], false, None);
    assert_volume(&solid, 80.0 / 3.0, 1e-9);
    assert_volume(&closed(solid.faces(), true, None), 80.0 / 3.0, 1e-9);
    assert_volume(&closed(closed(&wigley(), false, None).faces(), true, None), wigley_volume(6.0), 1e-9);
}

#[test]
fn small_gaps_are_bridged_and_reported() {
    let mut faces = wigley();
    faces[0] = faces[0].mapped(|p| p - Vec3::x() * 4e-4);
    let solid = closed(&faces, true, None);
    assert_volume(&solid, wigley_volume(6.0), 1e-4);
    assert!(solid.shell().gap() > 1e-4 && solid.notes()[0].contains("x = 30.000"), "{:?}", solid.notes());
}

#[test]
fn sewing_splits_edges_at_t_junctions_and_turns_the_odd_face() {
    let mut faces = wigley();
    faces[0] = faces[0].flipped();
    let shell = Shell::sew(faces).unwrap();
    assert_eq!((shell.vertices().len(), shell.edges().len(), shell.loops()[0][0].len()), (12, 16, 5));
    assert!(shell.faces().iter().all(|face| face.surface.normal(0.5, 0.5).y > 0.0));
    assert!(matches!(shell.parts(), [part] if !part.closed));
}

#[test]
fn inverted_faces_are_turned_toward_the_water() {
    let mut faces = wigley();
    faces[..3].iter_mut().for_each(|face| *face = face.flipped());
    assert_eq!(loftsman_solid::turn_outward(&mut faces), 3);
    assert!(faces.iter().all(|face| face.surface.normal(face.surface.u().at(0.5), face.surface.v().at(0.5)).y > 0.0));
}

#[test]
fn a_transom_over_a_tunnel_is_one_flat_face() {
    let hull = [patch(|s, t| [20.0 * s, 3.0 * t, 1.0 - t]), patch(|s, t| [20.0 * s, 3.0, 2.0 * t])];
    let solid = closed(&hull, true, None);
    assert_volume(&solid, 180.0, 1e-12);
    assert_eq!(solid.regions()[4..], [Deck, Transom, Transom]);
}
