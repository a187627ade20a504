use crate::solids::*;
use loftsman_nurbs::{Face, KnotVector, Surface, Vec3};
use loftsman_tessellate::Mesh;
use std::collections::HashSet;
use std::f64::consts::PI;

/// Every edge is run once each way.
#[track_caller]
fn assert_closed(mesh: &Mesh) {
    assert_eq!(mesh.open_edges(), 0);
    let place = |corner: u32| <[f64; 3]>::from(mesh.vertices[corner as usize].position).map(|c| (c + 0.0).to_bits());
    let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    assert_eq!(edges.map(|edge| edge.map(place)).collect::<HashSet<_>>().len(), 3 * mesh.triangles.len());
}

#[test]
fn poles_closed_surfaces_and_trimmed_lids_hold_their_volume() {
    let cone = revolved(&polyline(&[[0.0, 0.0], [2.0, 0.0], [0.0, 3.0]]));
    for (faces, volume) in [(vec![ball(2.0)], 32.0 / 3.0 * PI), (can(), 12.0 * PI), (vec![cone], 4.0 * PI)] {
        for sag in [10.0, 0.01, 2e-4] {
            let mesh = meshed(&faces, sag);
            assert_closed(&mesh);
            assert!((0.0..=sag * mesh.area()).contains(&(volume - mesh.volume())), "{} for {volume}", mesh.volume());
        }
    }
}

#[test]
fn t_junctions_and_strips_stay_closed_mirrored_rescaled_and_reordered() {
    for (scale, sag) in [(1.0, 0.002), (0.03, 0.001), (4.0, 0.03), (1.0, 5.0)] {
        let mut faces: Vec<Face> = patchwork().iter().map(|face| face.mapped(|p| p * scale)).collect();
        assert_closed(&meshed(&faces, sag));
        faces.reverse();
        assert_closed(&meshed(&faces.iter().map(Face::mirrored).collect::<Vec<_>>(), sag));
    }
}

#[test]
fn small_gaps_are_welded() {
    let nudge = |(k, face): (usize, &Face)| {
        face.mapped(|p| p + Vec3::new((k as f64).sin(), (k as f64).cos(), k as f64 / 8.0) * 2e-4)
    };
    let mesh = meshed(&patchwork().iter().enumerate().map(nudge).collect::<Vec<_>>(), 0.005);
    assert_closed(&mesh);
    assert!((1e-4..1e-3).contains(&mesh.moved), "{}", mesh.moved);
}

#[test]
fn a_crease_inside_a_surface_keeps_both_its_normals() {
    let mesh = meshed(&[revolved(&polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]]))], 0.001);
    assert_closed(&mesh);
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|corner| mesh.vertices[corner as usize]);
        let facet = (b.position - a.position).cross(&(c.position - a.position)).normalize();
        assert!([a, b, c].iter().all(|vertex| vertex.normal.dot(&facet) > 0.99));
    }
}

#[test]
fn two_faces_with_the_same_rim_share_no_inner_edge() {
    let t = [0.0, 1.0, 2.0];
    let points: Vec<Vec3> =
        t.iter().flat_map(|&z| t.map(|x| Vec3::new(x, 0.01 * x * (2.0 - x) * z * (2.0 - z), z))).collect();
    let cushion = Face::new("cushion", Surface::interpolate(&t, &t, &points, None).unwrap());
    for sag in [1.0, 0.001] {
        assert_closed(&meshed(&[cushion.mirrored(), cushion.clone()], sag));
    }
}

#[test]
fn a_point_close_to_a_collapsed_edge_is_meshed_once() {
    // A sliver, as at the foot of a transom, whose lines fan out from one point along a hooked spine.
    for (height, knot) in [(0.05, 0.1), (0.05, 0.25), (0.1, 0.05), (0.1, 0.1), (0.1, 0.25)] {
        let spine = [0.0, 0.5, 1.0, 2.0].map(|share| Vec3::new(-0.002, 0.0, 0.002 + share * height));
        let rim = [0.0, knot / 3.0, knot + 0.2, 0.75, 1.0].map(|share| Vec3::y() * 0.3 * share);
        let along = KnotVector::from_breaks(3, &[0.0, knot, 1.0]).unwrap();
        let points = [&[Vec3::zeros()], &spine[..], &rim].concat();
        let sliver = Surface::new(along, KnotVector::uniform(1, 2).unwrap(), points, None).unwrap();
        let mesh = meshed(&[Face::new("sliver", sliver)], 0.001);
        let place = |corner: u32| mesh.vertices[corner as usize].position.map(f64::to_bits);
        let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]].map(|edge| edge.map(place)));
        assert_eq!(edges.collect::<HashSet<_>>().len(), 3 * mesh.triangles.len(), "{height}, {knot}");
    }
}
