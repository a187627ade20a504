use crate::desktop::{Desktop, State};
use crate::{export, save_as, with_wigley};

/// Picks the midship station in the Edit tab.
fn pick_station(desktop: &mut Desktop) {
    desktop.click("Edit tab");
    desktop.click("Curves");
    desktop.fill("Curve filter", "ST50");
    desktop.key("Return");
    desktop.settle("the curve", |state| state.get("picked") == "ST50");
}

fn edits(desktop: &mut Desktop, count: &str, title: &str) -> State {
    desktop.settle(title, |state| state.get("edits") == count && state.get("title") == format!("{title} - Loftsman"))
}

/// The geometry of an IGES file, without the header that holds its name and time.
fn geometry(desktop: &Desktop, name: &str) -> Vec<String> {
    let text = desktop.read(name);
    let lines: Vec<_> = text.lines().filter(|line| line.get(72..73) == Some("P")).map(String::from).collect();
    assert!(lines.len() > 10);
    lines
}

#[test]
fn edit_undo_redo_save_reopen_and_export() {
    let mut desktop = with_wigley();
    desktop.view("wigley.csv");
    pick_station(&mut desktop);
    desktop.fill("point 3 y", "3.5");
    desktop.key("Return");
    edits(&mut desktop, "1", "wigley.csv *");
    desktop.key("ctrl+z");
    edits(&mut desktop, "0", "wigley.csv");
    desktop.menu("Edit", "Redo");
    edits(&mut desktop, "1", "wigley.csv *");

    desktop.key("ctrl+e");
    export(&mut desktop, "edited.igs");
    desktop.key("ctrl+s");
    save_as(&mut desktop, "work.loft");
    edits(&mut desktop, "1", "work.loft");
    desktop.leave_by(&["key", "ctrl+q"]);
    desktop.wait_for_exit();

    desktop.view("work.loft");
    desktop.click("Edit tab");
    edits(&mut desktop, "1", "work.loft");
    desktop.key("ctrl+e");
    export(&mut desktop, "reopened.igs");

    desktop.run("build wigley.csv -o parent.igs");
    desktop.run("build work.loft -o built.igs");
    let edited = geometry(&desktop, "edited.igs");
    assert!(edited != geometry(&desktop, "parent.igs"), "the edit changed nothing");
    assert!(edited == geometry(&desktop, "reopened.igs") && edited == geometry(&desktop, "built.igs"));
    desktop.run("check reopened.igs");
}

#[test]
fn a_dragged_point_and_a_setting_are_changes_that_closing_asks_about() {
    let mut desktop = with_wigley();
    desktop.view("wigley.csv");
    pick_station(&mut desktop);
    desktop.key("x");
    desktop.click("point 3");
    let before = desktop.settle("the body plan", |state| state.get("azimuth") == "0");
    desktop.drag("selected handle", [-12, 0]);
    let after = edits(&mut desktop, "1", "wigley.csv *");
    assert_eq!(after.get("azimuth"), "0", "a handle's drag must not orbit");
    assert_ne!(after.get("@selected handle"), before.get("@selected handle"));

    desktop.click("Surface tab");
    desktop.fill("Tolerance", "20mm");
    desktop.click("Rebuild");
    desktop.settle("the rebuild", |state| state.number("revision") > after.number("revision"));

    desktop.key("ctrl+q");
    desktop.click("Cancel");
    assert!(desktop.is_open());
    desktop.key("ctrl+q");
    desktop.click("Save");
    desktop.fill("file name", "kept");
    desktop.leave_by(&["key", "Return"]);
    desktop.wait_for_exit();
    let project = loftsman_design::Project::from_text(&desktop.read("kept.loft")).unwrap();
    assert_eq!((project.edits().len(), project.settings.tolerance), (1, Some(0.02)));
}
