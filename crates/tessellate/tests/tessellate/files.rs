use crate::solids::*;
use base64::Engine;
use loftsman_nurbs::{Face, Vec3};
use loftsman_tessellate::{Mesh, WriteOptions, write_ascii_stl, write_glb, write_gltf, write_obj, write_stl};
use serde_json::Value;
use std::collections::HashMap;
use std::hash::Hash;

fn written(write: impl Fn(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

fn named_can() -> (Mesh, WriteOptions) {
    let mut options = WriteOptions::default();
    options.regions = ["hull\nendsolid", "2 \"lids\"", "2 \"lids\""].map(String::from).to_vec();
    (meshed(&can(), 0.01), options)
}

#[track_caller]
fn assert_two_triangles_an_edge<T: Copy + Ord + Hash>(corners: &[T]) {
    let mut uses: HashMap<[T; 2], u32> = HashMap::new();
    for [a, b] in corners.chunks(3).flat_map(|t| [[t[0], t[1]], [t[1], t[2]], [t[2], t[0]]]) {
        *uses.entry([a.min(b), a.max(b)]).or_default() += 1;
    }
    assert!(!uses.is_empty() && uses.values().all(|&count| count == 2));
}

#[test]
fn binary_stl_is_closed_in_single_precision_far_from_the_origin() {
    let faces: Vec<Face> = patchwork().iter().map(|face| face.mapped(|p| p + Vec3::x() * 300.0)).collect();
    let mut options = WriteOptions::default();
    options.scale = 1000.0;
    let bytes = written(|out| write_stl(&meshed(&faces, 0.005), &options, out));
    let records = bytes[84..].chunks(50);
    assert_eq!(bytes[80..84], u32::try_from(records.len()).unwrap().to_le_bytes());
    let corners: Vec<&[u8]> = records.flat_map(|record| record[12..48].chunks(12)).collect();
    assert_two_triangles_an_edge(&corners);
    assert_eq!(
        corners.iter().map(|corner| f32::from_le_bytes(corner[..4].try_into().unwrap())).fold(0.0, f32::max),
        400_000.0
    );
}

#[test]
fn text_stl_and_obj_are_closed_and_name_their_regions() {
    let (mesh, options) = named_can();
    let stl = String::from_utf8(written(|out| write_ascii_stl(&mesh, &options, out))).unwrap();
    let obj = String::from_utf8(written(|out| write_obj(&mesh, &options, out))).unwrap();
    fn after<'a>(text: &'a str, keyword: &str) -> Vec<&'a str> {
        text.lines().filter_map(|line| line.trim_start().strip_prefix(keyword)).collect()
    }
    assert_eq!(after(&stl, "solid "), ["hull_endsolid", "n2__lids_"]);
    assert_eq!(after(&obj, "g "), after(&stl, "endsolid "));
    assert_two_triangles_an_edge(&after(&stl, "vertex "));
    let corners = after(&obj, "f ").into_iter().flat_map(|face| face.split(' '));
    let points: Vec<usize> = corners.map(|corner| corner.split('/').next().unwrap().parse().unwrap()).collect();
    assert_two_triangles_an_edge(&points);
    assert_eq!(points.iter().max(), Some(&after(&obj, "v ").len()));
}

#[test]
fn both_kinds_of_gltf_hold_the_same_upright_scene() {
    let (mesh, options) = named_can();
    let glb = written(|out| write_glb(&mesh, &options, out));
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&glb[..4], word(4), word(8), word(12) % 4), (&b"glTF"[..], 2, glb.len(), 0));
    let scene: Value = serde_json::from_slice(&glb[20..20 + word(12)]).unwrap();
    assert_eq!(scene["nodes"][2]["name"], "2 \"lids\"");
    assert_eq!(scene["accessors"][0]["max"][1], 3.0);
    assert_eq!(scene["accessors"][2]["count"], 3 * mesh.patches[0].triangles.len());

    let mut text: Value = serde_json::from_slice(&written(|out| write_gltf(&mesh, &options, out))).unwrap();
    let uri = text["buffers"][0].as_object_mut().unwrap().remove("uri").unwrap();
    let data =
        base64::engine::general_purpose::STANDARD.decode(uri.as_str().unwrap().split_once(',').unwrap().1).unwrap();
    assert!(text == scene && data == glb[28 + word(12)..]);
}

#[test]
fn a_full_disk_and_a_bad_scale_are_errors() {
    let (mesh, mut options) = named_can();
    assert!(write_stl(&mesh, &options, &mut [0_u8; 100][..]).is_err());
    options.scale = 1e300;
    assert!(write_obj(&mesh, &options, Vec::new()).is_err());
}
