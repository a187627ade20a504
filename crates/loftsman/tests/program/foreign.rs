//! Someone else's surfaces: their bow, their facing, their folds, and the files made of them.

use crate::support::{Scratch, assert_near};
use loftsman_iges::Document;
use loftsman_nurbs::{Face, Surface, Vec3};

fn sheet(point: impl Fn(f64, f64) -> [f64; 3]) -> Face {
    let t = [0.0, 0.25, 0.5, 0.75, 1.0];
    let points: Vec<Vec3> = (0..25).map(|i| point(t[i / 5], t[i % 5]).into()).collect();
    Face::new("side", Surface::interpolate(&t, &t, &points, None).unwrap())
}

fn given(faces: Vec<Face>) -> Scratch {
    let (scratch, mut file) = (Scratch::new(), Vec::new());
    loftsman_iges::write(&mut file, &Document::new("boat", faces), &Default::default()).unwrap();
    scratch.write("boat.igs", file);
    scratch
}

/// A boat of V sections, 12 × 4 × 2, with its bow at x = 0. Its seam lies at x = 3, and the face
/// before that is inverted. It displaces 8 m³ at a draft of 1 m.
fn boat() -> Scratch {
    let part = |from: f64, to: f64| {
        sheet(move |along, up| {
            let s = from + (to - from) * along;
            [12.0 * s, 2.0 * up * s * (2.0 - s), 2.0 * up]
        })
    };
    given(vec![part(0.0, 0.25).flipped(), part(0.25, 1.0)])
}

#[test]
fn the_bow_is_found_from_the_shape_unless_it_is_given() {
    for (flag, end, body) in [("", "low x", "forebody"), ("--x-direction forward", "high x", "afterbody")] {
        let report = boat().run(&format!("check boat.igs --json {flag}")).ok().json();
        assert!(report["reading"].to_string().contains(&format!("the bow is at {end}")), "{}", report["reading"]);
        assert_eq!((&report[body]["seams"], &report["warnings"]), (&1.into(), &serde_json::json!([])));
    }
}

#[test]
fn a_seakeeping_mesh_faces_the_water_and_is_open_at_its_origin() {
    let scratch = boat();
    let run = scratch.run("mesh boat.igs --full --cut-at 1 --no-lid --origin 6,1 --ascii -o wet.stl").ok();
    assert!(run.err.contains("2 of 4 faces looked into the hull"), "{}", run.err);
    let text = scratch.read("wet.stl");
    let numbers = text.lines().filter_map(|line| line.trim().strip_prefix("vertex")).flat_map(str::split_whitespace);
    let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
    let points: Vec<Vec3> = numbers.chunks(3).map(Vec3::from_column_slice).collect();
    let [low, high] = loftsman_nurbs::Bounds::around(points.iter().copied()).corners();
    assert!((low - Vec3::new(-6.0, -1.0, -1.0)).norm() + (high - Vec3::new(6.0, 1.0, 0.0)).norm() < 1e-5);
    let flux = |t: &[Vec3]| (t[1] - t[0]).cross(&(t[2] - t[0])).y * (t[0].y + t[1].y + t[2].y) / 6.0;
    assert_near(&points.chunks(3).map(flux).sum::<f64>().into(), 8.0, 0.01);
}

#[test]
fn a_mesh_floats_and_is_drawn_but_has_no_seams_to_check() {
    let scratch = boat();
    scratch.run("mesh boat.igs -o boat.stl").ok();
    assert_near(&scratch.run("hydro boat.stl --units m --draft 1 --json").ok().json()["volume_m3"], 8.0, 0.01);
    scratch.run("lines boat.stl --units m --stations 6 --waterlines 1 -o offsets.csv").ok();
    let table = scratch.read("offsets.csv");
    let row = table.lines().find_map(|line| line.strip_prefix("6000,")).unwrap();
    assert_near(&row.split(',').next().unwrap().parse::<f64>().unwrap().into(), 750.0, 0.5);
    scratch.run("check boat.stl --units m").refused(&["is a mesh", "loftsman build"]);
}

#[test]
fn a_fold_fails_the_check_with_its_place() {
    let run = given(vec![sheet(|s, t| [10.0 * s * (1.4 - s), 1.0, t])]).run("check boat.igs --json");
    let report = run.json();
    assert_eq!((run.code, &report["inflections"]["stations"]["count"]), (1, &0.into()));
    assert_near(&report["folds"][0]["at"][0], 4.9, 1e-3);
}

#[test]
fn a_net_and_its_exports_have_the_same_smooth_seams() {
    let scratch = Scratch::new();
    scratch.sample("hard-chine").run("build hard-chine.csv -o open.igs").ok();
    scratch.run("build hard-chine.csv --closed -o closed.igs").ok();
    let [net, open] = ["hard-chine.csv", "open.igs"].map(|file| {
        let report = scratch.run(&format!("check {file} --json")).ok().json();
        ["seams", "knuckles", "centreline_seams"].map(|key| report[key].as_array().unwrap().len())
    });
    assert_eq!(net, open);
    assert_eq!(scratch.run("check closed.igs --json").json()["within_limits"], true);
}
