use crate::{export, save_as, with_wigley};
use std::time::Duration;

fn coordinates(text: &str) -> Vec<f64> {
    text.trim_matches([' ', 'm']).split(", ").map(|number| number.parse().unwrap()).collect()
}

#[test]
fn open_change_mode_pick_a_seam_and_export() {
    let mut desktop = with_wigley();
    assert!(desktop.view("").shows("product-carrier"), "the start page offers the samples");
    desktop.click("Open a file");
    desktop.click("entry wigley.csv");
    desktop.click("Open");
    let opened = desktop.settle("the hull", |state| state.get("title") == "wigley.csv - Loftsman");
    assert_eq!(opened.get("mode"), "reflection");
    assert!(opened.get("reading").contains("curve net"), "{opened:#?}");

    desktop.click("Zebra");
    desktop
        .settle("zebra", |state| state.get("mode") == "zebra" && state.number("pictures") > opened.number("pictures"));
    desktop.key("6");
    desktop.settle("mean curvature", |state| state.get("mode") == "mean");

    desktop.click("Seams tab");
    desktop.click("sort by Gap");
    desktop.click("seam row 1");
    let picked = desktop.settle("the flight", |state| state.number("selected seam") > 0.0);
    let report: serde_json::Value = serde_json::from_str(&desktop.run("check wigley.csv --json")).unwrap();
    let focus = coordinates(picked.get("focus"));
    let kinds = ["seams", "knuckles", "centreline_seams"];
    let gaps = kinds.iter().flat_map(|kind| report[kind].as_array().unwrap()).map(|seam| &seam["gap_mm"]);
    let widest = gaps.max_by(|a, b| a["max"].as_f64().unwrap().total_cmp(&b["max"].as_f64().unwrap())).unwrap();
    assert!((0..3).all(|axis| (widest["at"][axis].as_f64().unwrap() - focus[axis]).abs() < 1e-3), "{focus:?} {widest}");

    desktop.menu("File", "Export…");
    export(&mut desktop, "hull.igs");
    let checked: serde_json::Value = serde_json::from_str(&desktop.run("check hull.igs --json")).unwrap();
    assert_eq!(checked["faces"], report["faces"]);
    assert!(checked["max_gap_mm"].as_f64().unwrap() < 0.001);

    desktop.menu("File", "Save picture…");
    save_as(&mut desktop, "picture.png");
    assert!(std::fs::read(desktop.path("picture.png")).unwrap().starts_with(b"\x89PNG"));
    desktop.leave_by(&["key", "ctrl+q"]);
    desktop.wait_for_exit();
}

#[test]
fn the_mouse_moves_the_camera_and_a_window_at_rest_draws_nothing() {
    let mut desktop = with_wigley();
    desktop.view("wigley.csv");
    desktop.key("y");
    desktop.settle("the lines", |state| state.get("azimuth") == "-90" && state.get("shading") == "lines");
    desktop.key("1");
    desktop.settle("the shaded profile", |state| state.get("azimuth") == "90" && state.get("shading") == "reflection");
    desktop.point_at("picture", [0, 0]);
    let before = desktop.settle("the hover text", |state| !state.get("hover").is_empty());
    let point = coordinates(before.get("hover").split('|').nth(1).unwrap());
    let exact = loftsman_design::samples::wigley_half_breadth(point[0], point[2]);
    assert!((point[0] - 50.0).abs() < 1.0 && (point[1] - exact).abs() < 0.005, "{}", before.get("hover"));

    desktop.drag("picture", [100, 40]);
    let turned = desktop.settle("the orbit", |state| state.number("azimuth") < 70.0);
    assert_eq!(turned.get("uploaded"), before.get("uploaded"), "orbiting uploads no geometry");

    desktop.point_at("picture", [0, 0]);
    desktop.scroll_in(25);
    desktop.settle("a finer mesh", |state| state.number("sag") < 0.3 * before.number("sag"));

    // Hover effects fade for a moment; after that, frames must stop.
    let rests = (0..20).any(|_| {
        let frame = desktop.state().number("frame");
        std::thread::sleep(Duration::from_secs(1));
        desktop.state().number("frame") == frame
    });
    assert!(rests);
}

#[test]
fn solids_hydrostatics_lines_and_a_folder_are_delivered() {
    let mut desktop = with_wigley();
    desktop.view("wigley.csv");
    desktop.click("Hydro tab");
    desktop.fill("draft", "6.25");
    desktop.key("Return");
    let exact = 4.0 / 9.0 * 100.0 * 10.0 * 6.25;
    desktop.settle("the volume", |state| (state.number("volume") / exact - 1.0).abs() < 1e-3);
    desktop.click("A range of drafts");
    desktop.fill("Drafts", "2:6:2");
    desktop.settle("three drafts", |state| state.get("drafts") == "3");
    desktop.click("Save the table or the curves…");
    save_as(&mut desktop, "curves.svg");

    desktop.key("ctrl+e");
    desktop.click("STEP");
    desktop.click("Both sides");
    desktop.fill("Cut at waterline", "6.25");
    desktop.fill("Scale", "1:10");
    desktop.click("Continue…");
    desktop.choose_file("model");
    desktop.settle("the solid", |state| state.get("notice").contains("enclosing 2.78 m³"));
    assert!(desktop.read("model.step").contains("MANIFOLD_SOLID_BREP"));
    desktop.click("Dismiss");

    desktop.menu("File", "Lines plan and offsets…");
    export(&mut desktop, "plan.svg");
    assert!(desktop.read("plan.svg").contains("<svg"));

    std::fs::create_dir(desktop.path("variants")).unwrap();
    std::fs::copy(desktop.path("wigley.csv"), desktop.path("variants/good.csv")).unwrap();
    std::fs::write(desktop.path("variants/bad.csv"), "no hull").unwrap();
    desktop.menu("File", "Build a folder…");
    desktop.fill("Variants", "variants");
    desktop.click("Continue…");
    desktop.choose_file("out");
    let state = desktop.settle("the folder", |state| state.get("notice").contains("Surfaced 1 of 2"));
    assert!(state.get("notice").contains("bad.csv") && desktop.path("out/good.step").exists());
}

#[test]
fn four_views_are_linked_and_the_body_plan_has_the_forebody_on_the_right() {
    let mut desktop = with_wigley();
    desktop.view("wigley.csv");
    desktop.key("v");
    for (offset, is_forward) in [(60, true), (-60, false)] {
        desktop.point_at("plan view 0", [offset, -40]);
        let state = desktop.settle("the hover text", |state| !state.get("hover").is_empty());
        assert_eq!(coordinates(state.get("hover").split('|').nth(1).unwrap())[0] > 50.0, is_forward);
    }
    let before = coordinates(desktop.state().get("focus"));
    desktop.drag("plan view 1", [100, 0]);
    let after = coordinates(desktop.settle("the pan", |_| true).get("focus"));
    assert!(after[0] < before[0] - 5.0 && (after[2] - before[2]).abs() < 1e-3, "{before:?} to {after:?}");
}
