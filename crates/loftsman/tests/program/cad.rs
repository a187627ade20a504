//! What the program writes, as OpenCASCADE and gmsh read it.

use crate::support::{PROGRAM, Scratch, assert_near, python, repository};
use serde_json::Value;
use std::process::Command;

const SAMPLES: [&str; 7] =
    ["bulk-carrier", "catamaran", "container-ship", "hard-chine", "product-carrier", "tug", "wigley"];

fn script(name: &str) -> Command {
    let mut command = python();
    command.arg(repository().join("tests/python").join(name));
    command
}

/// The last line that a script prints.
fn finish(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{out}{err}");
    out.lines().last().unwrap().into()
}

/// One report for each file among the `arguments`.
fn examine(scratch: &Scratch, arguments: &str) -> Vec<Value> {
    let report = finish(script("cad.py").current_dir(scratch.path("")).args(arguments.split_whitespace()));
    serde_json::from_str(&report).unwrap()
}

#[track_caller]
fn assert_counts(found: &Value, counts: &[(&str, u64)]) {
    assert_eq!(found["valid"], true, "{found}");
    for &(what, count) in counts {
        assert_eq!(found[what], count, "{what} in {found}");
    }
}

fn solids(samples: &[&str], arguments: &[&str]) {
    let scratch = Scratch::new();
    samples.iter().for_each(|name| _ = scratch.sample(name));
    let summary = finish(script("solids.py").arg(PROGRAM).arg(scratch.path("")).args(arguments));
    assert_eq!(summary, format!("{} passed, 0 failed", samples.len()));
}

#[test]
fn the_samples_are_valid_faces_that_sew_into_one_shell() {
    let scratch = Scratch::new();
    let files = SAMPLES.map(|name| format!("{name}.igs"));
    for name in SAMPLES {
        scratch.sample(name).run(&format!("build {name}.csv -o {name}.igs")).ok();
    }
    let (loose, sewn) = (examine(&scratch, &files.join(" ")), examine(&scratch, &format!("--sew {}", files.join(" "))));
    for (i, file) in files.iter().enumerate() {
        let ours = scratch.run(&format!("check {file} --json")).json();
        let (faces, area) = (ours["faces"].as_u64().unwrap(), ours["area_m2"].as_f64().unwrap());
        assert_counts(&loose[i], &[("faces", faces), ("faces_below_c2", 0), ("loose_edges", 0)]);
        assert_counts(&sewn[i], &[("faces", faces), ("shells", 1), ("rims", 1)]);
        assert_near(&loose[i]["area"], area, 1e-5 * area);
    }
}

#[test]
fn the_closed_samples_are_solids_that_gmsh_fills() {
    solids(&SAMPLES, &["--mesh", "all"]);
}

#[test]
fn half_hulls_and_hulls_cut_at_a_waterline_are_solids() {
    solids(&["hard-chine", "product-carrier"], &["--options=--scale 1:31.6"]);
    solids(&["hard-chine", "product-carrier"], &["--options=--full --cut-at 1.2"]);
}

#[test]
fn a_closed_hull_of_loose_faces_sews_shut() {
    let scratch = Scratch::new();
    let built = scratch.sample("hard-chine").run("build hard-chine.csv --cut-at 1.2 --json -o cut.igs").ok().json();
    let (found, volume) = (&examine(&scratch, "--sew cut.igs")[0], built["volume_m3"].as_f64().unwrap());
    assert_counts(found, &[("shells", 1), ("free_edges", 0)]);
    assert_near(&found["volume"], volume, 1e-4 * volume);
}

#[test]
fn open_shells_arrive_joined_in_every_unit_with_names_colours_and_curves() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv -o loose.igs -o plain.stp").ok();
    let faces = loftsman_iges::read(scratch.read("loose.igs").as_bytes()).unwrap().document.faces;
    let mut files = String::new();
    for unit in ["mm", "cm", "m", "in", "ft"] {
        scratch
            .run(&format!("build wigley.csv --brep --curves --output-units {unit} -o {unit}.igs -o {unit}.stp"))
            .ok();
        files += &format!(" {unit}.igs {unit}.stp");
    }
    let reports = examine(&scratch, &format!("loose.igs {files}"));
    for found in &reports[1..] {
        assert_counts(found, &[("faces", faces.len() as u64), ("shells", 1), ("solids", 0), ("rims", 1)]);
        assert_near(&found["area"], reports[0]["area"].as_f64().unwrap(), 1e-3);
        assert!(found["loose_edges"].as_u64() > Some(10), "{found}");
    }
    for found in examine(&scratch, "--labels loose.igs plain.stp") {
        for face in &faces {
            let label = serde_json::json!({ "name": face.name, "colour": face.colour });
            assert!(found["labels"].as_array().unwrap().contains(&label), "no {label} in {found}");
        }
    }
}

#[test]
fn what_opencascade_writes_is_read_with_its_faces_and_area() {
    let scratch = Scratch::new();
    let files: Vec<Value> = serde_json::from_str(&finish(script("foreign.py").arg(scratch.path("")))).unwrap();
    assert_eq!(files.len(), 54);
    for expected in files {
        let file = scratch.path(expected["file"].as_str().unwrap());
        let input = loftsman_workflow::open(&[file], &Default::default()).unwrap();
        let loftsman_workflow::Content::Faces(faces) = &input.content else { panic!("no faces in {expected}") };
        let found: f64 = faces.iter().map(loftsman_analysis::area).sum();
        let area = expected["area"].as_f64().unwrap();
        assert!(expected["faces"] == faces.len() && (found / area - 1.0).abs() < 1e-4, "{found} m² in {expected}");
        for (index, found) in loftsman_hydro::bounds(faces).iter().flatten().enumerate() {
            assert_near(&expected["box"][index], *found, 2e-3);
        }
        let is_whole = input.warnings.is_empty() && !input.reading.concat().contains("skipped");
        assert!(is_whole, "{expected}: {:?} {:?}", input.reading, input.warnings);
    }
}

#[test]
fn a_foot_mark_in_a_name_does_not_stop_opencascade() {
    let scratch = Scratch::new();
    let net = scratch.sample("wigley").read("wigley.csv");
    let first = net.lines().find(|line| line.contains(",station,")).unwrap().split(',').next().unwrap();
    scratch.write("pram(8').csv", net.replace(&format!("\n{first},"), "\n\"ST (4'), 6',\","));
    let built = scratch.run("build pram(8').csv --curves --json -o pram.stp").ok().json();
    assert!(scratch.read("pram.stp").contains(r"'ST (4\X\27), 6\X\27,'"));
    assert_counts(&examine(&scratch, "pram.stp")[0], &[("faces", built["patches"].as_u64().unwrap())]);
}
