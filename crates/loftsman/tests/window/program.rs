//! The window as a desktop program: starting, ending badly, and the system's dialogs.

use crate::desktop::Desktop;
use crate::with_wigley;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

/// Marks a knuckle on the Wigley hull.
fn make_an_edit(desktop: &mut Desktop) {
    desktop.click("Edit tab");
    desktop.click("Points");
    desktop.fill("Curve filter", "ST50");
    desktop.key("Return");
    desktop.click("Knuckle at this point");
}

#[test]
fn edits_outlive_a_killed_process_and_a_lost_device_until_they_are_given_up() {
    let mut desktop = with_wigley();
    desktop.view("wigley.csv");
    make_an_edit(&mut desktop);
    desktop.settle("the edit", |state| state.get("edits") == "1");

    let recover = |desktop: &mut Desktop| {
        desktop.click("Recover");
        desktop.settle("the edit", |state| state.get("edits") == "1" && state.get("title") == "wigley * - Loftsman");
    };
    // Starting a window kills the one before.
    let mut command = desktop.command("view");
    command.stderr(std::fs::File::create(desktop.path("errors")).unwrap());
    desktop.launch(command);
    recover(&mut desktop);

    std::fs::write(desktop.path(".probe.lost-device"), "").unwrap();
    desktop.leave_by(&["mousemove", "300", "300"]);
    assert_eq!(desktop.exit_code(), Some(2));
    let errors = desktop.read("errors");
    assert!(errors.contains("graphics device was lost") && !errors.contains("panicked"), "{errors}");
    std::fs::remove_file(desktop.path(".probe.lost-device")).unwrap();

    desktop.view("");
    recover(&mut desktop);
    desktop.key("ctrl+w");
    desktop.click("Don't save");
    desktop.settle("the start page", |state| state.shows("Open a file"));
    assert!(!desktop.view("").shows("Recover"));
}

#[test]
fn without_arguments_or_a_terminal_it_opens_the_window_and_asks_the_system_for_files() {
    let mut desktop = with_wigley();
    // Where there is no desktop portal the dialog is zenity's, and this one picks a file at once.
    let zenity = desktop.path("zenity");
    let script = format!("#!/bin/sh\necho \"$@\" > asked\necho {}\n", desktop.path("wigley.csv").display());
    std::fs::write(&zenity, script).unwrap();
    std::fs::set_permissions(&zenity, std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = desktop.command("");
    command.env_remove("LOFTSMAN_FILE_DIALOG").env("PATH", desktop.path(""));
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}", desktop.path("no-bus").display()));
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    desktop.launch(command);
    desktop.click("Open a file");
    desktop.settle("the hull", |state| state.get("title") == "wigley.csv - Loftsman");
    assert!(desktop.read("asked").contains("*.igs"), "{}", desktop.read("asked"));

    desktop.click("Edit tab");
    desktop.click("Form");
    desktop.settle("the open hull's own length", |state| (state.number("form lpp") - 100.0).abs() < 0.01);
}
