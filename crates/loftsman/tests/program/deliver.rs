use crate::support::{Scratch, assert_near};
use std::collections::HashMap;

const WIGLEY_VOLUME: f64 = 4.0 / 9.0 * 100.0 * 10.0 * 6.25;

/// The corners of each triangle of a binary STL file.
fn triangles(bytes: &[u8]) -> Vec<[[f32; 3]; 3]> {
    let number = |record: &[u8], index: usize| f32::from_le_bytes(record[4 * index..][..4].try_into().unwrap()) + 0.0;
    let corners = |record: &[u8]| [3, 6, 9].map(|first| [0, 1, 2].map(|axis| number(record, first + axis)));
    bytes[84..].chunks(50).map(corners).collect()
}

#[test]
fn one_run_writes_every_format_and_a_closed_stl_is_watertight() {
    let scratch = Scratch::new();
    let outputs = "-o a.igs -o a.step -o a.stl -o a.obj -o a.gltf -o a.glb";
    let built = scratch
        .sample("wigley")
        .run(&format!("build wigley.csv --full --cut-at 6.25 --brep {outputs} --json"))
        .ok()
        .json();
    assert_near(&built["volume_m3"], WIGLEY_VOLUME, 1e-4 * WIGLEY_VOLUME);
    for (name, words) in [
        ("a.igs", "\n186,"),
        ("a.step", "MANIFOLD_SOLID_BREP"),
        ("a.obj", "g hull"),
        ("a.gltf", "\"asset\""),
        ("a.glb", "glTF"),
    ] {
        assert!(scratch.read(name).contains(words), "no {words:?} in {name}");
    }
    let triangles = triangles(&std::fs::read(scratch.path("a.stl")).unwrap());
    assert_eq!(built["triangles"], triangles.len());
    let mut edges: HashMap<[[u32; 3]; 2], u32> = HashMap::new();
    for [a, b, c] in triangles.iter().map(|corners| corners.map(|corner| corner.map(f32::to_bits))) {
        [[a, b], [b, c], [c, a]].into_iter().for_each(|edge| *edges.entry(edge).or_default() += 1);
    }
    assert!(edges.iter().all(|(&[a, b], &count)| count == 1 && edges.contains_key(&[b, a])));
    assert_near(
        &scratch.run("hydro a.igs --draft 6.25 --json").ok().json()["volume_m3"],
        WIGLEY_VOLUME,
        1e-4 * WIGLEY_VOLUME,
    );
}

#[test]
fn meshes_are_in_metres_unless_told_otherwise() {
    let scratch = Scratch::new();
    scratch.sample("wigley");
    for (flags, length) in [("", 100.0), ("--output-units mm", 100_000.0)] {
        let meshed = scratch.run(&format!("mesh wigley.csv -o a.stl --sag 5mm --json {flags}")).ok().json();
        assert_near(&meshed["sag_mm"], 3.5, 1.5);
        let corners = triangles(&std::fs::read(scratch.path("a.stl")).unwrap());
        assert!((corners.iter().flatten().map(|corner| corner[0]).fold(0.0, f32::max) / length - 1.0).abs() < 1e-4);
    }
    scratch.run("mesh wigley.csv --closed --ascii -o a.stl --sag 20mm").ok();
    assert!(
        ["solid hull", "solid deck", "solid centreplane"].iter().all(|region| scratch.read("a.stl").contains(region))
    );
}

#[test]
fn the_surfaced_wigley_hull_floats_as_its_closed_forms_say() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv --closed --full -o whole.igs").ok();
    for (file, mirrored) in [("wigley.csv", true), ("whole.igs", false)] {
        let found = scratch.run(&format!("hydro {file} --draft 6.25 --density 1000 --json")).ok().json();
        let volume = WIGLEY_VOLUME;
        for (key, expected) in [
            ("volume_m3", volume),
            ("displacement_t", volume),
            ("wetted_area_m2", 1487.9),
            ("lcb_m", 50.0),
            ("kb_m", 3.90625),
        ] {
            assert_near(&found[key], expected, 1e-4 * expected);
        }
        assert_eq!(found["mirrored"], mirrored);
    }
    let range = scratch
        .run("hydro whole.igs --draft -2,2:8:2 --trim -0.5 -o curves.svg -o table.csv -o table.xlsx --json")
        .ok()
        .json();
    assert_eq!(range["drafts"].as_array().unwrap().len(), 4);
    assert!(range["drafts"][0]["lcb_m"].as_f64().unwrap() > 50.5, "trim by the head moves the centre forward");
    assert!(scratch.read("table.csv").lines().nth(4).unwrap().starts_with("8,-0.5,1.025,"));
    assert!(scratch.read("curves.svg").contains("Form coefficients"));
}

#[test]
fn faired_offsets_read_back_as_the_same_hull() {
    for (name, draft) in [("wigley", 6.25), ("hard-chine", 0.6), ("product-carrier", 9.0)] {
        let scratch = Scratch::new();
        scratch.sample(name).run(&format!("build {name}.csv -o hull.igs")).ok();
        scratch
            .run(&format!("lines hull.igs --draft {draft} -o plan.svg -o plan.dxf -o offsets.csv -o offsets.xlsx"))
            .ok();
        assert!(scratch.read("plan.svg").contains("BODY PLAN") && scratch.read("plan.dxf").contains("STATIONS"));
        scratch.run("convert offsets.csv -o from-csv.csv").ok();
        scratch.run("convert offsets.xlsx -o from-xlsx.csv").ok();
        assert_eq!(scratch.read("from-csv.csv"), scratch.read("from-xlsx.csv"));
        let [before, after] = ["hull.igs", "offsets.csv"]
            .map(|file| scratch.run(&format!("hydro {file} --draft {draft} --json")).ok().json());
        let volume = before["volume_m3"].as_f64().unwrap();
        assert_near(&after["volume_m3"], volume, 3e-3 * volume);
    }
}
