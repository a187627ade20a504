//! The real window under Xvfb, worked with mouse and keyboard as a user would.
#![cfg(all(feature = "viewer", target_os = "linux"))]

mod desktop;
mod edit;
mod fair;
mod headless;
mod inspect;
mod program;
mod read;

use desktop::Desktop;

/// A desktop whose folder holds the Wigley sample as `wigley.csv`.
fn with_wigley() -> Desktop {
    let desktop = Desktop::new();
    desktop.run("sample wigley -o wigley.csv");
    desktop
}

/// Answers the Export dialog, which must be open, and waits until `name` is written.
fn export(desktop: &mut Desktop, name: &str) {
    desktop.click("Continue…");
    save_as(desktop, name);
}

fn save_as(desktop: &mut Desktop, name: &str) {
    desktop.choose_file(name);
    let state = desktop.settle(name, |state| !state.get("notice").is_empty());
    assert!(state.get("notice").contains(name) && desktop.path(name).exists(), "{}", state.get("notice"));
    desktop.click("Dismiss");
}
