use crate::support::Scratch;

const HEADER: &str = "curve,kind,x,y,z,knuckle\n";

#[test]
fn bad_files_are_refused_by_name_and_the_old_output_survives() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv -o whole.igs").ok();
    let iges = scratch.read("whole.igs");
    let not_a_number = format!("{HEADER}A,station,0,0,0,\nA,station,0,NaN,1,\n");
    let one_station = format!("{HEADER}A,station,5,0,0,\nA,station,5,1,0.3,\nA,station,5,2,2,\n");
    let cases: [(&str, &[u8], &[&str]); 6] = [
        ("empty.csv", b"", &["empty"]),
        ("header.csv", HEADER.as_bytes(), &["no points"]),
        ("nan.csv", not_a_number.as_bytes(), &["line 3", "\"A\"", "NaN"]),
        ("single.csv", one_station.as_bytes(), &["station"]),
        ("noise.csv", &[0, 159, 146, 150, 255, 0, 7, 27], &[]),
        ("cut.igs", &iges.as_bytes()[..iges.len() / 2], &[]),
    ];
    scratch.write("old.stl", "old");
    for (name, content, words) in cases {
        scratch.write(name, content);
        for command in ["build -o old.stl", "mesh -o old.stl", "check", "hydro --draft 1", "lines -o new.svg"] {
            scratch.run(&format!("{command} {name}")).refused(&[&[name], words].concat());
        }
    }
    scratch.run("build missing.csv -o old.stl").refused(&["missing.csv", "check the name"]);
    scratch.run("build wigley.csv whole.igs -o old.stl").refused(&["either lines, surfaces or meshes"]);
    scratch.run("build wigley.csv --cut-at -5 -o old.stl").refused(&["wigley.csv"]);
    assert_eq!(scratch.read("old.stl"), "old");
    assert!(!scratch.path("new.svg").exists());
}

#[test]
fn a_repeated_point_is_mended() {
    let scratch = Scratch::new();
    let net = scratch.sample("wigley").read("wigley.csv");
    let rows =
        net.lines().enumerate().flat_map(|(index, row)| std::iter::repeat_n(row, if index % 50 == 7 { 2 } else { 1 }));
    scratch.write("repeats.csv", rows.collect::<Vec<_>>().join("\n"));
    scratch.run("build repeats.csv --strict").ok();
}

#[test]
fn an_input_is_never_written_over() {
    let scratch = Scratch::new();
    scratch.sample("wigley").run("build wigley.csv -o hull.igs").ok();
    let before = ["wigley.csv", "hull.igs"].map(|name| scratch.read(name));
    for arguments in [
        "build hull.igs -o ./hull.igs",
        "convert wigley.csv -o wigley.csv",
        "lines wigley.csv -o wigley.csv",
        "hydro wigley.csv --draft 5 -o wigley.csv",
    ] {
        scratch.run(arguments).refused(&["also the input"]);
    }
    assert_eq!(["wigley.csv", "hull.igs"].map(|name| scratch.read(name)), before);
}

#[test]
fn bad_options_say_what_to_write() {
    let scratch = Scratch::new();
    scratch.sample("wigley");
    for (arguments, words) in [
        ("build wigley.csv -o hull.3dm", ".igs"),
        ("build wigley.csv -o first.igs -o nowhere/hull.igs", "no folder nowhere"),
        ("build wigley.csv -o first.igs -o first.igs", "twice"),
        ("build wigley.csv --tolerance 2parsecs", "like 2mm"),
        ("build wigley.csv --tolerance 0", "above zero"),
        ("build wigley.csv --scale 1:0", "1:31.6"),
        ("mesh wigley.csv -o first.igs", ".stl"),
        ("mesh wigley.csv -o a.stl --sag 1e-12", "sag"),
        ("check wigley.csv --max-angle NaN", "degrees"),
        ("hydro wigley.csv --draft 40", "misses the hull"),
        ("hydro wigley.csv --draft 5 --density 64", "1.025"),
        ("hydro wigley.csv --draft 9:1:1", "rising order"),
        ("lines wigley.csv -o plan.pdf", ".svg"),
        ("sample titanic", "wigley"),
    ] {
        scratch.run(arguments).refused(&[words]);
    }
    assert!(!scratch.path("first.igs").exists());
}
