use crate::support::{Scratch, assert_near};
use loftsman_iges::Document;
use loftsman_nurbs::{Face, Surface, Vec3};

/// Two square metres of plate, the second `gap` metres off the first and turned by `degrees`.
fn plates(gap: f64, degrees: f64) -> Scratch {
    let plate = |name: &str, start: Vec3, along: Vec3| {
        let corners = [start, start + along, start + Vec3::z(), start + along + Vec3::z()];
        Face::new(name, Surface::interpolate(&[0.0, 1.0], &[0.0, 1.0], &corners, None).unwrap())
    };
    let turned = Vec3::new(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0);
    let faces = vec![plate("aft", Vec3::y(), Vec3::x()), plate("fore", Vec3::new(1.0 + gap, 1.0, 0.0), turned)];
    let (scratch, mut file) = (Scratch::new(), Vec::new());
    loftsman_iges::write(&mut file, &Document::new("plates", faces), &Default::default()).unwrap();
    scratch.write("plates.dat", file);
    scratch
}

#[test]
fn a_planted_gap_and_kink_are_measured_and_set_the_exit_code() {
    let scratch = plates(0.002, 1.5);
    let run = scratch.run("check plates.dat --json");
    let report = run.json();
    assert_eq!((run.code, &report["faces"], &report["within_limits"]), (1, &2.into(), &false.into()));
    assert_near(&report["area_m2"], 2.0, 1e-9);
    assert_near(&report["max_gap_mm"], 2.0, 1e-6);
    assert_near(&report["max_angle_deg"], 1.5, 1e-6);
    assert_eq!(report["seams"][0]["names"], serde_json::json!(["aft", "fore"]));
    assert_near(&report["seams"][0]["gap_mm"]["at"][0], 1.001, 0.0011);

    for (limits, code) in [("--max-gap 2.1mm", 1), ("--max-angle 2", 1), ("--max-gap 2.1mm --max-angle 2", 0)] {
        assert_eq!(scratch.run(&format!("check plates.dat {limits}")).code, code, "{limits}");
    }
    assert!(scratch.run("check plates.dat").out.contains("BEYOND"));
    assert_eq!(scratch.run("check plates.dat --search 1mm --json").json()["seams"], serde_json::json!([]));
}

#[test]
fn knuckles_and_free_edges_are_listed_apart() {
    let report = plates(0.0, 40.0).run("check plates.dat --json").ok().json();
    let counts = ["seams", "knuckles", "free_edges"].map(|key| report[key].as_array().unwrap().len());
    assert_eq!(counts, [0, 1, 6]);
    assert_near(&report["knuckles"][0]["angle_deg"]["max"], 40.0, 1e-6);
    assert_near(&report["max_angle_deg"], 0.0, 0.0);
}
