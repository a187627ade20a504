use crate::desktop::Desktop;
use crate::with_wigley;
use std::fmt::Write;

/// Wigley offsets at numbered stations, whose spacing the table does not give; one cell is mistyped.
fn table() -> String {
    let heights: Vec<f64> = (0..=8).map(|level| f64::from(level) * 0.75).collect();
    let mut text = String::from("Half-breadths in m\nStation");
    heights.iter().for_each(|z| write!(text, ",WL {z}m").unwrap());
    for station in 0..=20 {
        write!(text, "\nSt {station}").unwrap();
        for &z in &heights {
            let slip = if (station, z) == (7, 3.0) { 1.0 } else { 0.0 };
            let y = loftsman_design::samples::wigley_half_breadth(f64::from(station) * 5.0, z) + slip;
            write!(text, ",{y:.3}").unwrap();
        }
    }
    text
}

#[test]
fn the_window_asks_what_a_table_leaves_out_and_offers_to_drop_a_mistyped_cell() {
    let mut desktop = Desktop::new();
    std::fs::write(desktop.path("table.csv"), table()).unwrap();
    desktop.view("table.csv");
    desktop.fill("--lpp", "100");
    desktop.click("Read");
    let read = desktop.settle("the table", |state| state.get("title") == "table.csv - Loftsman");
    assert!(read.get("reading").contains("100"), "{}", read.get("reading"));
    assert_eq!(read.get("suspects"), "1");
    desktop.click("Drop these cells");
    desktop.settle("the cell to go", |state| state.get("suspects") == "0");
}

#[test]
fn a_changed_file_is_read_again_and_a_bad_one_leaves_the_hull_open() {
    let mut desktop = with_wigley();
    let first = desktop.view("wigley.csv");
    std::fs::write(desktop.path("wigley.csv"), "curve,kind,x,y,z\nST1,station,NaN,0,0\n").unwrap();
    let failed = desktop.settle("the error", |state| state.get("notice").contains("line 2"));
    assert!(failed.shows("picture") && failed.get("revision") == first.get("revision"));

    desktop.run("sample hard-chine -o wigley.csv");
    let second = desktop.settle("the new hull", |state| state.number("revision") > first.number("revision"));
    assert!(second.get("reading") != first.get("reading") && second.get("notice").is_empty());
}

#[test]
fn foreign_surfaces_are_shown_as_they_are_and_can_be_surfaced_afresh() {
    let mut desktop = with_wigley();
    desktop.run("build wigley.csv --cut-at 5 -o cut.igs");
    let cut = desktop.view("cut.igs");
    assert!(cut.get("reading").contains("IGES") && !cut.get("reading").contains("trimmed 0"), "{cut:#?}");
    desktop.click("Surface afresh");
    desktop.settle("the new surfaces", |state| state.get("reading").contains("surfaced afresh"));
    desktop.click("Surface tab");
    desktop.wait("the settings", |state| state.shows("Tolerance"));
}

#[test]
fn work_that_does_not_end_can_be_cancelled() {
    let mut desktop = with_wigley();
    // Reading a pipe that nobody writes to waits for ever.
    assert!(std::process::Command::new("mkfifo").arg(desktop.path("slow.csv")).status().unwrap().success());
    desktop.start("slow.csv");
    desktop.click("Cancel the work");
    desktop.click("wigley");
    desktop.settle("the sample", |state| state.get("title") == "wigley - Loftsman");
}

#[test]
fn the_readings_of_a_table_that_is_a_hull_both_ways_stand_side_by_side() {
    let mut desktop = Desktop::new();
    let row = |row: u32| {
        (0..7).map(|column| format!("{:.2} ", 2.0 + 0.1 * f64::from(row + column * column / 6))).collect::<String>()
            + "\n"
    };
    std::fs::write(desktop.path("grid.txt"), (0..7).map(row).collect::<String>().replace("2.00", "2.03")).unwrap();
    assert!(desktop.view("grid.txt --lpp 20 --waterline-spacing 0.5").shows("reading 2"));
    desktop.click("reading 2");
    desktop.settle("the hull", |state| state.get("title") == "grid.txt - Loftsman");
}

#[test]
fn a_mesh_is_drawn_cut_and_floated_as_it_is() {
    let mut desktop = with_wigley();
    desktop.run("mesh wigley.csv -o hull.stl --sag 5mm");
    desktop.run("render hull.stl --units m -o plan.png --four-views --size 480x320");
    assert!(desktop.view("hull.stl --units m").get("notice").is_empty());
    desktop.key("x");
    desktop.point_at("picture", [100, 0]);
    desktop.settle("a point of the forebody", |state| {
        state.get("shading") == "lines" && state.get("hover").starts_with(['8', '9'])
    });
    desktop.click("Hydro tab");
    desktop.fill("draft", "6.25");
    desktop.key("Return");
    desktop.settle("the volume", |state| (state.number("volume") / (25_000.0 / 9.0) - 1.0).abs() < 5e-3);
}
