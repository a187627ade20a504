//! Fairing a hull in the window, from a pasted table to a file for CAD.

use crate::desktop::{Desktop, State};
use crate::{export, save_as};
use loftsman_design::Project;
use loftsman_design::offsets::OffsetTable;
use loftsman_design::samples::wigley_half_breadth;
use loftsman_lines::Kind;
use std::fmt::Write;

/// Wigley offsets as a spreadsheet copies them. One is mistyped by a metre, and amidships there is a bump of 40 mm.
fn table() -> String {
    let heights: Vec<f64> = (0..=10).map(|level| f64::from(level) * 0.625).collect();
    let mut text = String::from("Half-breadths in m\nx");
    heights.iter().for_each(|z| write!(text, "\tWL {z}").unwrap());
    for x in (0..=25)
        .map(|station| f64::from(station) * 4.0)
        .chain([50.0])
        .map(|x| x as u32)
        .collect::<std::collections::BTreeSet<_>>()
    {
        write!(text, "\n{x}").unwrap();
        for &z in &heights {
            let bump =
                0.04 * (std::f64::consts::FRAC_PI_4 * (f64::from(x) - 50.0).hypot(z - 3.125).min(2.0)).cos().powi(2);
            let slip = f64::from((x, z) == (20, 2.5));
            write!(text, "\t{:.4}", wigley_half_breadth(x.into(), z) + bump + slip).unwrap();
        }
    }
    text
}

fn edits(desktop: &mut Desktop, count: &str) -> State {
    desktop.settle(&format!("{count} edits"), |state| state.get("edits") == count)
}

/// How far the half-breadth at `x` and `z` in a saved project is from Wigley's.
fn error_at(project: &Project, x: f64, z: f64) -> f64 {
    let (table, exact) = (OffsetTable::new(project.net()), wigley_half_breadth(x, z));
    table.nearest([x, exact, z].into()).unwrap().1
}

#[test]
fn paste_correct_mark_smooth_undo_reopen_and_export() {
    let mut desktop = Desktop::new();
    desktop.view("");
    desktop.copy(&table());
    desktop.key("ctrl+v");
    let pasted = desktop.settle("the hull", |state| state.get("title") == "pasted table * - Loftsman");
    let is_typo = |name: &String| pasted.get(name).contains("suggest") && pasted.get(name).contains("3.048");
    let warning =
        (1..20).map(|number| format!("warning {number}")).find(is_typo).unwrap_or_else(|| panic!("{pasted:#?}"));
    assert!(!pasted.get(&warning).contains("--"), "{}", pasted.get(&warning));

    desktop.click(&warning);
    desktop.settle("the cell", |state| {
        state.get("cell") == "x 20, half-breadth at z 2.5: 3.048" && state.get("focus").starts_with("20.000")
    });
    desktop.click("Accept");
    assert!(edits(&mut desktop, "1").get("effect").contains("volume -"));
    desktop.copy("2,049\t2.400\n");
    desktop.key("ctrl+v");
    assert!(edits(&mut desktop, "2").get("cell").ends_with(": 2.049"));
    desktop.fill("Offset", "2048mm");
    desktop.key("Return");
    assert!(edits(&mut desktop, "3").get("cell").ends_with(": 2.048"));

    desktop.click("Edit tab");
    desktop.key("y");
    desktop.settle("the profile", |state| state.get("shading") == "lines");
    desktop.click("picture");
    desktop.fill("Radius", "4");
    desktop.key("Return");
    let preview = desktop.settle("the preview", |state| state.shows("Smooth here"));
    assert!((0.025..0.05).contains(&preview.number("would move")), "{}", preview.get("would move"));
    assert!(preview.get("cell").starts_with("x 50,"), "a click on the hull selects its cell");
    desktop.click("Smooth here");
    edits(&mut desktop, "4");

    desktop.click("Points");
    desktop.fill("Curve filter", "WL 5");
    desktop.key("Return");
    desktop.click("Knuckle line");
    edits(&mut desktop, "5");
    desktop.fill("Cut at", "30");
    desktop.click("Add the curve");
    edits(&mut desktop, "6");
    desktop.click("Delete the curve");
    edits(&mut desktop, "7");
    desktop.key("ctrl+z");
    edits(&mut desktop, "6");
    desktop.key("ctrl+s");
    save_as(&mut desktop, "work.loft");
    desktop.leave_by(&["key", "ctrl+q"]);
    desktop.wait_for_exit();

    desktop.view("");
    desktop.click("recent work.loft");
    assert!(edits(&mut desktop, "6").shows("cell 0 0"), "the layout is remembered");
    desktop.key("ctrl+z");
    edits(&mut desktop, "5");
    desktop.click("Compare tab");
    desktop.click("The hull before the edits");
    desktop.settle("the comparison", |state| state.number("largest distance") > 10.0);
    desktop.key("ctrl+e");
    export(&mut desktop, "faired.igs");
    desktop.run("check faired.igs");

    let project = Project::from_text(&desktop.read("work.loft")).unwrap();
    assert!(error_at(&project, 20.0, 2.5) < 1e-4 && error_at(&project, 50.0, 3.125) < 0.01);
    assert_eq!(project.net().of_kind(Kind::Knuckle).count(), 1);
    assert!(project.net().curves.iter().any(|curve| curve.name == "ST30"));
}
