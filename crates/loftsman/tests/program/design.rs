//! Making, measuring, varying and editing lines, and keeping the work in a project.

use crate::support::{Scratch, assert_near, repository};
use loftsman_nurbs::Vec3;
use loftsman_workflow::{Model, OtherHull};

/// The volume and the centre forward of midships, from the surfaces.
fn displacement(scratch: &Scratch, file: &str, lpp: f64, draft: f64) -> [serde_json::Value; 2] {
    let found = scratch.run(&format!("hydro {file} --draft {draft} --json")).ok().json();
    [found["volume_m3"].clone(), (found["lcb_m"].as_f64().unwrap() - lpp / 2.0).into()]
}

/// The surfaces in an IGES file, without its name and date.
fn surfaces(scratch: &Scratch, file: &str) -> Vec<String> {
    scratch.read(file).lines().filter(|line| line.get(72..73) == Some("P")).map(String::from).collect()
}

fn model(scratch: &Scratch, file: &str) -> Model {
    let input = loftsman_workflow::open(&[scratch.path(file)], &Default::default()).unwrap();
    loftsman_workflow::build(&input, &input.options()).unwrap()
}

#[test]
fn the_papers_ships_have_their_volume_and_centre_after_surfacing() {
    let scratch = Scratch::new();
    let ships = [
        ("bulk-carrier", [180.0, 28.0, 10.5, 0.75, 2.9]),
        ("container-ship", [225.0, 32.0, 10.8, 0.65, -3.0]),
        ("product-carrier", [168.0, 30.4, 12.0, 0.8033, 4.04]),
    ];
    for (name, [lpp, beam, draft, cb, lcb]) in ships {
        scratch.run(&format!("sample {name} -o {name}.toml")).ok();
        scratch.run(&format!("new {name}.toml -o {name}.csv")).ok();
        let ([volume, centre], wanted) =
            (displacement(&scratch, &format!("{name}.csv"), lpp, draft), cb * lpp * beam * draft);
        assert_near(&volume, wanted, 0.002 * wanted);
        assert_near(&centre, lcb, 0.0005 * lpp);
    }
}

#[test]
fn foreign_surfaces_give_their_parameters_and_a_variant() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv -o parent.igs").ok();
    let found = scratch.run("parameters parent.igs --draft 6.25 --json").ok().json();
    assert_near(&found["ship"]["cb"], 4.0 / 9.0, 5e-4);
    scratch.run("vary parent.igs --draft 6.25 --cb 0.47 --lcb -1.5 -o variant.csv").ok();
    let [volume, centre] = displacement(&scratch, "variant.csv", 100.0, 6.25);
    assert_near(&volume, 0.47 * 6250.0, 0.002 * 0.47 * 6250.0);
    assert_near(&centre, -1.5, 0.05);
    scratch.run("vary parent.igs --cb 0.47 -o other.csv").refused(&["parent.igs", "--draft"]);
}

#[test]
fn a_project_gives_the_hull_of_its_offsets_and_can_be_undone() {
    let scratch = Scratch::new();
    scratch.sample("wigley");
    scratch.run("edit wigley.csv --curve ST70 --points 8 --move 3=0,30mm,0 -o ship.loft").ok();
    let edit = scratch.run("edit ship.loft --curve ST70 --weight 4=1.2 -o ship.loft -o offsets.csv --json").ok().json();
    assert_eq!((&edit["edits"], &edit["weights"][4]), (&1.into(), &1.2.into()));
    scratch.run("edit ship.loft --undo -o undone.loft").ok();
    for name in ["ship.loft", "undone.loft", "wigley.csv"] {
        scratch.run(&format!("build {name} -o {name}.igs")).ok();
    }
    let [ship, undone, parent] =
        ["ship.loft", "undone.loft", "wigley.csv"].map(|name| surfaces(&scratch, &format!("{name}.igs")));
    assert!(undone == parent && ship != parent);
    // The project's hull has followed the edit, while that of the offsets is fitted afresh. Each may be a tolerance off.
    let afresh = model(&scratch, "offsets.csv");
    let followed = loftsman_workflow::compare(&model(&scratch, "ship.loft.igs"), &afresh).unwrap();
    assert!(followed.max_mm < 2e3 * afresh.hull().unwrap().tolerance, "{followed:?}");
}

#[test]
fn a_moved_boundary_is_saved_and_moves_the_seam() {
    let scratch = Scratch::new();
    let net = loftsman_design::samples::find("wigley").unwrap().net();
    let boundary = loftsman_surfacing::build(&net, &Default::default()).unwrap().boundaries.remove(0);
    let wanted = format!("{}={}", boundary.name, boundary.x + 4.0);
    assert!(
        scratch
            .sample("wigley")
            .command("edit wigley.csv -o ship.loft --boundary")
            .arg(wanted)
            .output()
            .unwrap()
            .status
            .success()
    );
    let model = model(&scratch, "ship.loft");
    let moved = model.hull().unwrap().boundaries.iter().find(|moved| moved.name == boundary.name).unwrap().x;
    assert!((moved - boundary.x - 4.0).abs() < 1.0, "{moved} from {}", boundary.x);
    scratch.run("edit wigley.csv --boundary nowhere=3 -o other.loft").refused(&["nowhere"]);
}

#[test]
fn fairing_mends_the_bumpy_table() {
    let scratch = Scratch::new();
    scratch.run("sample bumpy-table -o table.csv").ok();
    let before = scratch.run("fit table.csv --curve ST73000 --points 8 -o fair.loft --json").ok().json();
    let after = scratch.run("fit fair.loft --curve ST73000 --points 8 --json").ok().json();
    assert!(before["max_mm"].as_f64().unwrap() > 30.0 && after["max_mm"].as_f64().unwrap() < 3.0, "{before} {after}");
    scratch.run("build fair.loft -o fair.igs --strict").ok();
}

#[test]
fn end_angles_are_met_by_both_methods() {
    let scratch = Scratch::new();
    for method in ["", "--genetic --seed 3"] {
        let arguments = format!(
            "fit product-carrier.csv --curve ST130.2 --points 7 --start-angle 0 --end-angle 90 --json {method}"
        );
        let found = scratch.sample("product-carrier").run(&arguments).ok().json();
        assert_near(&found["end_angles_deg"][0], 0.0, 1e-9);
        assert_near(&found["end_angles_deg"][1], 90.0, 1e-9);
    }
}

#[test]
fn the_iterative_method_gives_one_surface_through_a_table() {
    let scratch = Scratch::new();
    scratch.run("sample bumpy-table -o table.csv").ok();
    let built = scratch.run("build table.csv --method iterative -o one.igs --json").ok().json();
    assert_eq!(built["patches"], 1);
    let compared = scratch.sample("hard-chine").run("compare hard-chine.csv --json").ok().json();
    let rows = compared["parameters"].as_array().unwrap();
    assert!(rows.len() == 4 && rows.iter().all(|row| row["converged"] == true), "{compared}");
}

#[test]
fn bad_ships_edits_and_projects_are_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    scratch.sample("wigley").write("ship.toml", "lpp = 100\nbeam = 16\ndraft = 6\ncb = 1.2\n");
    let version_1 =
        std::fs::read_to_string(repository().join("crates/design/tests/design/data/version-1.loft")).unwrap();
    scratch.write("later.loft", version_1.replace("loftsman_project = 1", "loftsman_project = 3"));
    let cases: [(&str, &[&str]); 7] = [
        ("new ship.toml", &["ship.toml", "cb is 1.2"]),
        ("new wigley.csv", &["wigley.csv", "no ship file"]),
        ("convert later.loft", &["later.loft", "version 3", "update Loftsman"]),
        ("edit wigley.csv --curve ST51 --weight 1=2", &["no curve \"ST51\"", "ST50"]),
        ("edit wigley.csv --curve ST50 --move 2=1,0,0", &["cannot move in x"]),
        ("edit wigley.csv --undo", &["no edit to undo"]),
        ("fit wigley.csv --curve ST50 --points 3", &["give 4 to"]),
    ];
    for (arguments, words) in cases {
        scratch.run(&format!("{arguments} -o out.csv")).refused(words);
        assert!(!scratch.path("out.csv").exists());
    }
    scratch.run("edit wigley.csv --curve ST50 --weight 2=2 -o wigley.csv").refused(&["wigley.csv"]);
}

#[test]
fn a_bump_is_smoothed_measured_against_the_original_and_undone() {
    let scratch = Scratch::new();
    let net = loftsman_design::samples::find("wigley").unwrap().net();
    let height =
        |x: f64, z: f64| 0.04 * (std::f64::consts::FRAC_PI_4 * (x - 50.0).hypot(z - 4.5).min(2.0)).cos().powi(2);
    let smooth = |curve: &&loftsman_lines::NetCurve| curve.kind != loftsman_lines::Kind::Buttock;
    let net = loftsman_lines::Net::new(net.curves.iter().filter(smooth).cloned().collect());
    for (name, lines) in [("clean.csv", net.clone()), ("bumpy.csv", net.mapped(|p| p + Vec3::y() * height(p.x, p.z)))] {
        lines.write_csv(std::fs::File::create(scratch.path(name)).unwrap()).unwrap();
    }
    let against = |file: &str| {
        scratch.run(&format!("check {file} --tolerance 1mm --against clean.csv --json")).ok().json()["against"].clone()
    };
    let before = against("bumpy.csv");
    assert_near(&before["max_mm"], 38.0, 5.0);
    assert_near(&before["max_at"][0], 50.0, 0.5);
    assert!(before["rms_mm"].as_f64().is_some_and(|rms| (0.5..8.0).contains(&rms)), "{before}");

    let edited = scratch.run("edit bumpy.csv --smooth 50,4.6,4.5 --radius 4 -o ship.loft --json").ok().json();
    assert_near(&edited["smoothed"]["max_mm"], 38.0, 5.0);
    assert!(edited["after"]["volume_m3"].as_f64() < edited["before"]["volume_m3"].as_f64());

    scratch.run("build bumpy.csv -o bumpy.igs").ok();
    scratch.run("build ship.loft -o ship.igs").ok();
    let [bumpy, ship] = ["bumpy.igs", "ship.igs"].map(|file| model(&scratch, file));
    let names = |model: &Model| model.faces().iter().map(|face| face.name.clone()).collect::<Vec<_>>();
    assert_eq!(names(&ship), names(&bumpy));
    let [bumpy, ship] = [&bumpy, &ship].map(OtherHull::new);
    let on_hull = net.positions().map(|point| point - bumpy.step_from(point).unwrap());
    for point in on_hull.filter(|point| (point - Vec3::new(50.0, 4.6, 4.5)).norm() > 4.0) {
        let moved = ship.step_from(point).unwrap().norm();
        assert!(moved < 1e-6, "{moved} m at {point:?}");
    }
    assert_near(&against("ship.loft")["max_mm"], 0.0, 10.0);

    let undone = scratch.run("edit ship.loft --undo -o ship.loft").ok().out;
    assert!(undone.contains("Edits: 0") && undone.contains("volume +"), "{undone}");
    scratch
        .run("edit clean.csv --smooth 50,40,4 --radius 4 -o off.loft")
        .refused(&["clean.csv", "a place on the hull"]);
}

#[test]
fn the_block_coefficient_says_which_length_it_is_on() {
    let scratch = Scratch::new();
    scratch.run("sample product-carrier -o ship.toml").ok();
    assert!(scratch.run("new ship.toml -o ship.loft").ok().out.contains("Cb 0.8033 on an Lpp of 168 m"));
    let found = scratch.run("hydro ship.loft --draft 12 --json").ok().json();
    assert_near(&found["cb_on_lpp"], 0.8033, 0.002);
    assert_near(&found["cb_on_lwl"], 0.7851, 0.002);
}
