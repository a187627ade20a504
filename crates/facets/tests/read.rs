//! One tetrahedron in every form, and files that must be refused.

use loftsman_facets::{Error, Reading, is_mesh, read};
use loftsman_nurbs::Vec3;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;
use std::io::Write;

const POINTS: [[f32; 3]; 4] = [[0., 0., 0.], [3., 0., 0.], [0., 2., 0.], [0., 0., 1.5]];
const TRIANGLES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
const OBJ: &str = "# a tetrahedron\nmtllib none.mtl\nv 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1.5\nvn 0 0 1\n\
    g deck\nf 1//1 3//1 2//1\ng hull\nusemtl paint\nf 1 2 4\nf 1 4 3\nf -3 -2 -1\n";

fn binary() -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid from a CAD system\n").into_bytes();
    bytes.extend(4u32.to_le_bytes());
    for triangle in TRIANGLES {
        bytes.extend([0; 12]);
        bytes.extend(triangle.iter().flat_map(|&corner| POINTS[corner]).flat_map(f32::to_le_bytes));
        bytes.extend([0; 2]);
    }
    bytes
}

fn text() -> String {
    let facet = |triangle: &[usize; 3]| {
        let corners = triangle.map(|corner| POINTS[corner]).map(|[x, y, z]| format!("  vertex {x} {y} {z}\n"));
        format!("facet normal 0 0 0\n outer loop\n{} endloop\nendfacet\n", corners.concat())
    };
    let solid = |name: &str, triangles: &[[usize; 3]]| {
        format!("solid {name}\n{}endsolid {name}\n", triangles.iter().map(facet).collect::<String>())
    };
    solid("deck", &TRIANGLES[..1]) + &solid("hull", &TRIANGLES[1..])
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn volume(reading: &Reading) -> f64 {
    let corners = reading.triangles.iter().map(|triangle| triangle.map(|corner| reading.points[corner as usize]));
    corners.map(|[a, b, c]: [Vec3; 3]| a.dot(&b.cross(&c)) / 6.0).sum()
}

#[test]
fn every_form_gives_the_same_tetrahedron() {
    let forms = [
        binary(),
        [binary(), vec![0; 300]].concat(),
        text().into(),
        text().to_uppercase().replace('\n', "\r\n").replace("1.5", "1,5E+00").into(),
        text().replace("normal 0", "normal NaN").replace("vertex 0", "vertex\t-0").replace('\n', "\r").into(),
        format!("\u{FEFF}{}", text()).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        OBJ.into(),
        OBJ.replace("f 1 2", "f 1/9 \\\n2/9").replace("1.5", "1.5 1 0 0 # red").replace('\n', "\r\n").into(),
    ];
    for (index, bytes) in forms.iter().enumerate() {
        assert!(is_mesh(bytes), "form {index}");
        let reading = read(bytes).unwrap();
        assert_eq!((reading.points.len(), reading.triangles.len(), volume(&reading)), (4, 4, 1.5), "form {index}");
        assert_eq!(read(&gzipped(bytes)).unwrap(), reading);
    }
}

#[test]
fn solids_and_groups_keep_their_names() {
    for file in [&text(), OBJ] {
        let reading = read(file.as_bytes()).unwrap();
        assert_eq!((reading.names, reading.groups), (vec!["deck".into(), "hull".into()], vec![0, 1, 1, 1]));
    }
}

#[test]
fn other_files_are_no_meshes() {
    let table = "station,y,z\n0,1,2\n".repeat(20);
    let wide: Vec<u8> = table.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [b"", b"solid oak dinghy\n0 1 2\n".as_slice(), b"v is the speed\n", table.as_bytes(), &wide, &[0; 200]]
    {
        assert!(!is_mesh(bytes));
        assert_eq!(read(bytes), Err(Error::NotAMesh));
    }
}

#[test]
fn damage_is_refused_with_its_place() {
    let with = |at: usize, bytes: [u8; 4]| [&binary()[..at], &bytes, &binary()[at + 4..]].concat();
    let cases: [(Vec<u8>, &str); 11] = [
        (binary()[..200].into(), "announces 4 triangles, but 2 follow"),
        (with(80, u32::MAX.to_le_bytes()), "announces 4294967295 triangles, but 4 follow"),
        (with(80, 3u32.to_le_bytes()), "announces 3 triangles, but 4 follow"),
        (with(146, f32::NAN.to_le_bytes()), "triangle 2: a coordinate"),
        (gzipped(&binary())[..40].into(), "unpacking fails"),
        (text().replace("endsolid hull", "").into(), "line 31: the file ends before endsolid"),
        (text().replacen("  vertex 0 2 0\n", "", 1).into(), "line 6: a facet has 2 corners"),
        (text().replacen("3 0 0", "3 0", 1).into(), "line 6: a vertex needs three numbers"),
        (OBJ.replace("v 0 2 0", "v 0 two 0").into(), "line 5: a vertex needs three numbers"),
        (OBJ.replace("f 1 2 4", "f 1 2 5").into(), "a vertex that the file lacks"),
        ("v 0 0 0\nv 1 0 0\nl 1 2\n".into(), "no triangles"),
    ];
    for (bytes, words) in cases {
        let error = read(&bytes).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn too_many_triangles_are_refused_before_they_are_made() {
    let polygon = format!("v 0 0 0\nf{}\n", " 1".repeat(loftsman_facets::MAX_TRIANGLES + 3));
    assert!(matches!(read(polygon.as_bytes()), Err(Error::Limit { what: "triangles", .. })));
}

#[test]
fn mutated_files_never_panic_and_some_are_still_read() {
    let files = [binary(), text().into(), OBJ.into(), gzipped(&binary())];
    let byte = prop_oneof![any::<u8>(), select(&b"0123456789-./ \\\nefgo"[..])];
    let changes = prop::collection::vec((any::<Index>(), 0..3u8, byte), 1..4);
    let (read_count, refused) = (Cell::new(0), Cell::new(0));
    let config = Config { rng_seed: RngSeed::Fixed(84), failure_persistence: None, cases: 4000, ..Config::default() };
    let outcome = TestRunner::new(config).run(&(select(files.to_vec()), changes), |(mut bytes, changes)| {
        for (place, action, byte) in changes {
            let at = place.index(bytes.len());
            match action {
                0 => bytes[at] = byte,
                1 => bytes.insert(at, byte),
                _ => _ = bytes.remove(at),
            }
        }
        let reading = read(&bytes);
        (if reading.is_ok() { &read_count } else { &refused }).update(|count| count + 1);
        prop_assert!(reading.iter().all(|reading| volume(reading).is_finite()));
        Ok(())
    });
    outcome.unwrap();
    assert!(read_count.get() > 400 && refused.get() > 400, "{read_count:?} were read and {refused:?} refused");
}
