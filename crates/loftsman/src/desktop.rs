//! Tells a start from the desktop, such as a double click, from one in a terminal.

use std::io::IsTerminal;

/// Whether the program was started without arguments, on a desktop and outside a terminal.
pub fn wants_the_window() -> bool {
    let has_display =
        ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    let has_desktop = cfg!(any(windows, target_os = "macos")) || has_display;
    let in_terminal =
        std::io::stdin().is_terminal() || std::io::stdout().is_terminal() || std::io::stderr().is_terminal();
    std::env::args_os().len() <= 1 && has_desktop && (!in_terminal || is_started_by_explorer())
}

/// Windows gives a console even to a program that was double-clicked, so only the parent tells.
#[cfg(windows)]
fn is_started_by_explorer() -> bool {
    use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};
    let Ok(mut system) = System::new() else { return false };
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, ProcessRefreshKind::nothing());
    let parent = system.process(Pid::from_u32(std::process::id())).and_then(|own| system.process(own.parent()?));
    parent.is_some_and(|parent| parent.name().eq_ignore_ascii_case("explorer.exe"))
}

#[cfg(not(windows))]
fn is_started_by_explorer() -> bool {
    false
}
