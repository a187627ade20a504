use crate::support::{Scratch, assert_near};
use std::process::Stdio;

#[test]
fn a_net_becomes_iges_that_checks_clean() {
    let scratch = Scratch::new();
    let built = scratch.sample("wigley").run("build wigley.csv -o hull.igs --strict").ok();
    for words in
        ["Read as", "patches", "control points", "Worst distance", "Worst gap", "Worst angle", "Wrote hull.igs"]
    {
        assert!(built.out.contains(words), "no {words:?} in: {}", built.out);
    }
    let summary = scratch.run("build wigley.csv --json").ok().json();
    let checked = scratch.run("check hull.igs --json").ok().json();
    assert_eq!(checked["faces"], summary["patches"]);
    assert_eq!(summary["patch_list"].as_array().unwrap().len(), summary["patches"].as_u64().unwrap() as usize);
    assert_near(&checked["area_m2"], summary["area_m2"].as_f64().unwrap(), 1e-6);
    assert!(summary["distance"]["max_mm"].as_f64() <= summary["distance"]["tolerance_mm"].as_f64());
}

#[test]
fn a_missed_tolerance_is_a_warning_with_its_place_and_fails_only_when_strict() {
    let scratch = Scratch::new();
    // A station lifted twice, 4 mm apart: no surface is within 0.5 mm of both.
    let mut net = loftsman_design::samples::find("wigley").unwrap().net();
    let mut twin = net.curves.iter().find(|curve| curve.kind.name() == "station").unwrap().clone();
    twin.points.iter_mut().skip(1).for_each(|point| point.position.y += 0.004);
    twin.name = "twin".into();
    net.curves.push(twin);
    let mut text = Vec::new();
    net.write_csv(&mut text).unwrap();
    scratch.write("rough.csv", String::from_utf8(text).unwrap());
    let lenient = scratch.run("build rough.csv --tolerance 0.5mm -o lenient.igs").ok();
    assert!(lenient.err.contains("tolerance of 0.5 mm is missed") && lenient.err.contains(" at x "), "{}", lenient.err);
    let strict = scratch.run("build rough.csv --tolerance 0.5mm -o strict.igs --strict --json");
    assert_eq!((strict.code, &strict.json()["within_tolerance"]), (1, &false.into()));
    let json = strict.json();
    let diagnostics = json["diagnostics"].as_array().unwrap();
    assert_eq!(diagnostics.len(), json["warnings"].as_array().unwrap().len());
    let missed = diagnostics.iter().find(|found| found["position_m"] == json["distance"]["max_at"]).unwrap();
    assert_eq!((&missed["kind"], &missed["place"]["line"]), (&"missed_tolerance".into(), &json["distance"]["line"]));
    assert!(scratch.path("lenient.igs").exists() && scratch.path("strict.igs").exists());
}

#[test]
fn the_mirror_side_curves_units_and_scale_reach_the_file() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv -o half.igs").ok();
    scratch.run("build wigley.csv --full --curves --scale 1:50 --output-units in -o model.IGES").ok();
    let [half, model] =
        ["half.igs", "model.IGES"].map(|name| loftsman_iges::read(scratch.read(name).as_bytes()).unwrap());
    assert_eq!((half.metres_per_unit, model.metres_per_unit), (0.001, 0.0254));
    assert_eq!(model.document.faces.len(), 2 * half.document.faces.len());
    assert!(half.document.curves.is_empty() && !model.document.curves.is_empty());
    let [low, high] = loftsman_hydro::bounds(&model.document.faces);
    assert!((high.x - 2.0).abs() < 1e-4 && (low.y + 0.1).abs() < 1e-4, "{low} {high}");
}

#[test]
fn a_leaky_foreign_hull_is_healed() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv --full -o tight.igs").ok();
    let mut document = loftsman_iges::read(scratch.read("tight.igs").as_bytes()).unwrap().document;
    for face in document.faces.iter_mut().step_by(3) {
        *face = face.mapped(|p| p + loftsman_nurbs::Vec3::x() * 0.004).flipped();
    }
    let mut leaky = Vec::new();
    loftsman_iges::write(&mut leaky, &document, &Default::default()).unwrap();
    scratch.write("leaky.igs", leaky);
    assert_eq!(scratch.run("check leaky.igs").code, 1);

    assert!(scratch.run("build leaky.igs -o clean.igs").ok().err.contains("bridged the gaps"));
    scratch.run("check clean.igs").ok();
    assert_near(&scratch.run("hydro clean.igs --draft 6.25 --json").ok().json()["volume_m3"], 25_000.0 / 9.0, 1.0);
}

#[test]
fn a_folder_is_built_past_a_bad_file() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("in")).unwrap();
    let net = scratch.sample("wigley").read("wigley.csv");
    for (name, content) in
        [("=bad.csv", "no lines"), ("a.csv", &net), ("a.txt", &net), ("v1.2.csv", &net), (".hidden", "")]
    {
        scratch.write(&format!("in/{name}"), content);
    }
    scratch.run("build in --out-dir out/hulls --format igs,stl").refused(&["=bad.csv", "1 of 4 files failed"]);
    for name in ["a.csv.igs", "a.txt.igs", "v1.2.igs", "v1.2.stl"] {
        assert!(scratch.path("out/hulls").join(name).exists(), "{name}");
    }
    let table = scratch.read("out/hulls/summary.csv");
    let starts: Vec<String> = table.lines().map(|row| row.split(',').take(2).collect::<Vec<_>>().join(",")).collect();
    assert_eq!(starts, ["file,status", "'=bad.csv,failed", "a.csv,ok", "a.txt,ok", "v1.2.csv,ok"]);
    scratch.run("build in --out-dir in").refused(&["another folder"]);
    scratch.run("build in -o a.igs").refused(&["--out-dir"]);
}

#[test]
fn the_method_flag_overrides_an_iterative_project_in_a_folder() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("in")).unwrap();
    scratch.sample("wigley").run("convert wigley.csv -o ship.loft").ok();
    scratch.write("in/ship.loft", scratch.read("ship.loft").replace("iterative = false", "iterative = true"));
    let is_iterative = |flags: &str| {
        let built = scratch.run(&format!("build in --out-dir out --json {flags}")).ok().json();
        built["hulls"][0]["summary"]["patch_list"][0]["method"] == "iterative interpolation"
    };
    assert!(is_iterative("") && !is_iterative("--method patches"));
}

#[test]
fn a_reader_that_leaves_does_no_harm() {
    let scratch = Scratch::new();
    scratch.sample("wigley");
    for arguments in ["build wigley.csv -o piped.igs", "check wigley.csv --json", "completions zsh", "sample wigley"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(arguments);
        let status = command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
    assert!(scratch.path("piped.igs").exists());
}

#[test]
fn every_command_has_examples_and_completions() {
    let scratch = Scratch::new();
    let (help, completions) = (scratch.run("--help").ok().out, scratch.run("completions bash").ok().out);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(commands.len() >= 8, "{help}");
    for command in commands {
        assert!(
            scratch.run(&format!("{command} --help")).ok().out.contains(&format!("  loftsman {command}")),
            "{command}"
        );
        assert!(completions.contains(command), "{command}");
    }
}
