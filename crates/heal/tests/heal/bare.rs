//! What stands on a hull or is let into it, and is left out.

use crate::faces::{assert_is_wigley, counts};
use crate::shapes::*;
use loftsman_heal::cut_net;
use loftsman_lines::Kind;
use loftsman_nurbs::{Face, Vec3};

/// The control points of Wigley's deck edge between two fractions of the length, at height `z`.
fn deck_edge(range: [f64; 2], z: f64) -> [[f64; 3]; 3] {
    let edge = wigley()[4].surface.row(1.0).segment(range).unwrap();
    [0, 1, 2].map(|index| [edge.points()[index].x, edge.points()[index].y, z])
}

fn deck(edge: [[f64; 3]; 3]) -> Face {
    bezier("deck", &[edge, edge.map(|[x, _, z]| [x, 0.0, z])], None)
}

fn wall(range: [f64; 2], height: f64) -> Face {
    bezier("wall", &[deck_edge(range, DEPTH), deck_edge(range, DEPTH + height)], None)
}

#[test]
fn a_flush_deckhouse_goes_whether_or_not_a_seam_parts_it_from_the_side() {
    let (mut seamed, mut seamless) = (wigley(), wigley());
    seamed.push(wall([0.4, 0.6], 8.0));
    seamless[4] = bezier("side", &[deck_edge([0.0, 1.0], DRAFT), deck_edge([0.0, 1.0], DEPTH + 8.0)], None);
    let v = (DEPTH - DRAFT) / (DEPTH + 8.0 - DRAFT);
    seamless[4].trims =
        vec![polygon(&[[0., 0.], [1., 0.], [1., v], [0.6, v], [0.6, 1.], [0.4, 1.], [0.4, v], [0., v]])];
    for faces in [seamed, seamless] {
        let (net, notes) = cut_net(&faces).unwrap();
        assert_eq!(notes, ["left out a deckhouse that is flush with the side, between x 40.000 and 60.000"]);
        assert_is_wigley(&net, 1e-3);
    }
}

#[test]
fn a_forecastle_stays_and_its_sloping_bulkhead_goes_with_the_decks() {
    let ([.., foot], top) = (deck_edge([0.0, 0.7], DEPTH), deck_edge([0.74, 1.0], DEPTH + 3.0));
    let mut faces = wigley();
    faces.push(bezier("forecastle", &[deck_edge([0.7, 1.0], DEPTH), top], None));
    faces.extend([deck(deck_edge([0.0, 0.7], DEPTH)), deck(top)]);
    faces.push(bezier("bulkhead", &[[foot, top[0]], [foot, top[0]].map(|[x, _, z]| [x, 0.0, z])], None));
    let (net, notes) = cut_net(&faces).unwrap();
    assert_eq!(counts(&net), [1, 1, 0, 0], "{notes:?}");
    assert!(notes[0].contains("deck or transom: 3") && !notes.concat().contains("hole"), "{notes:?}");
    assert_close(net.positions().map(|p| p.z).fold(0.0, f64::max), DEPTH + 3.0, 1e-6);
}

#[test]
fn a_deck_plate_that_overhangs_the_side_goes_under_however_tall_a_mast() {
    let (inner, mut faces) = (deck_edge([0.0, 1.0], DEPTH), wigley());
    let [outer, top] = [0.0, 0.3].map(|height| inner.map(|[x, y, z]| [x, 1.2 * y, z + height]));
    faces.extend([bezier("underside", &[inner, outer], None), bezier("edge", &[outer, top], None), deck(top)]);
    let mast = |z: f64| [[50.0, 0.0, z], [50.5, 0.5, z], [51.0, 0.0, z]];
    faces.push(bezier("mast", &[mast(DEPTH + 1.0), mast(DEPTH + 40.0)], None));
    assert_is_wigley(&cut_net(&faces).unwrap().0, 1e-3);
}

#[test]
fn a_thruster_tunnel_is_plated_over() {
    let mut faces = wigley();
    let mouth = [[0.8, 0.3], [0.8, 0.7], [0.815, 0.7], [0.815, 0.3]];
    faces[4].trims = vec![polygon(&[[0., 0.], [1., 0.], [1., 1.], [0., 1.]]), polygon(&mouth)];
    let corners = mouth.map(|[u, v]| faces[4].surface.point(u, v));
    for index in 0..4 {
        let edge: [Vec3; 2] = [corners[index], corners[(index + 1) % 4]];
        faces.push(bezier("tunnel", &[edge.map(Into::into), edge.map(|p| [p.x, 0.0, p.z])], None));
    }
    let (net, notes) = cut_net(&faces).unwrap();
    assert!(notes[0].contains("tunnels"), "{notes:?}");
    assert_is_wigley(&net, 2e-3);
}

#[test]
fn a_deck_with_a_rounded_edge_goes_but_the_back_of_a_submarine_stays() {
    let strip = |from: [f64; 2], to: [f64; 2]| bezier("", &[from, to].map(|[y, z]| [[0.0, y, z], [20.0, y, z]]), None);
    let weights = [1.0, 0.5_f64.sqrt(), 1.0].iter().flat_map(|&weight| [weight; 2]).collect();
    let fillet = [[2.0, 3.0], [2.0, 3.2], [1.8, 3.2]].map(|[y, z]| [[0.0, y, z], [20.0, y, z]]);
    let faces =
        [trough(), strip([2.0, 2.0], [2.0, 3.0]), bezier("", &fillet, Some(weights)), strip([1.8, 3.2], [0.0, 3.2])];
    let (net, notes) = cut_net(&both_sides(&faces)).unwrap();
    assert_eq!(counts(&net), [1, 1, 2, 0], "{notes:?}");
    assert!(net.of_kind(Kind::Deck).flat_map(|deck| deck.positions()).all(|p| (p.z - 3.1).abs() < 1e-3));

    let (net, _) = cut_net(&[trough(), trough().mapped(|p| Vec3::new(p.x, p.y, 4.0 - p.z))]).unwrap();
    assert_close(net.positions().map(|p| p.z).fold(0.0, f64::max), 4.0, 1e-6);
}

#[test]
fn a_shaft_goes_with_its_wide_bossing_but_a_twin_skeg_of_that_width_stays() {
    let across = |[a, b]: [[f64; 2]; 2], y: [f64; 2]| bezier("", &y.map(|y| [[a[0], y, a[1]], [b[0], y, b[1]]]), None);
    let wall = |x: [f64; 2], y: f64, z: [f64; 2]| bezier("", &z.map(|z| x.map(|x| [x, y, z])), None);
    for (root, depth) in [(16.0, 0.0), (6.0, -1.5)] {
        let mut bottom = across([[0.0, 0.0], [100.0, 0.0]], [0.0, 5.0]);
        let hole = [[root / 100.0, 0.4], [root / 100.0, 0.64], [0.2, 0.64], [0.2, 0.4]];
        bottom.trims = vec![polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]), polygon(&hole)];
        let mut faces = vec![bottom, wall([0.0, 100.0], 5.0, [0.0, 8.0])];
        let outline = [[root, 0.0], [root, -0.5], [4.0, -0.5], [4.0, -1.5], [20.0, -1.5], [20.0, 0.0]];
        faces.extend(outline.windows(2).map(|side| across([side[0], side[1]], [2.0, 3.2])));
        faces.extend(
            [2.0, 3.2].iter().flat_map(|&y| [wall([root, 20.0], y, [-1.5, 0.0]), wall([4.0, root], y, [-1.5, -0.5])]),
        );
        let (net, notes) = cut_net(&faces).unwrap();
        let lowest = net.positions().map(|point| point.z).fold(0.0, f64::min);
        assert!((lowest - depth).abs() < 1e-6, "{lowest}: {notes:?}");
    }
}
