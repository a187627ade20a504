//! The commands in the README and the tutorial work as typed, in order.
#![cfg(all(target_os = "linux", feature = "viewer"))]

#[path = "window/desktop.rs"]
#[expect(dead_code, reason = "the window's own tests use the rest")]
mod desktop;

use desktop::Desktop;
use std::path::{Path, PathBuf};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The lines of a page's shell blocks, without their comments.
fn commands(page: &str) -> Vec<String> {
    let text = std::fs::read_to_string(repository().join(page)).unwrap();
    let lines = text.split("```").filter_map(|block| block.strip_prefix("sh")).flat_map(str::lines);
    lines.map(|line| line.split('#').next().unwrap().trim().to_owned()).filter(|line| !line.is_empty()).collect()
}

/// Runs a page's commands in a folder that holds only the samples, and returns how many ran the program.
fn follow(page: &str) -> usize {
    let mut desktop = Desktop::new();
    std::os::unix::fs::symlink(repository().join("samples"), desktop.path("samples")).unwrap();
    let mut runs = 0;
    for command in commands(page) {
        if let Some(arguments) = command.strip_prefix("loftsman ").or(command.strip_prefix("cargo run --release -- ")) {
            run(&mut desktop, arguments);
            runs += 1;
        } else if let Some(package) = command.strip_prefix("cargo install --locked --path ") {
            // Installing takes a release build, so it is left to tests/install.
            assert!(repository().join(package).join("src/main.rs").is_file(), "{command}");
        } else {
            assert_eq!(command, "bash tests/run", "{page} has a command that this test does not know");
            assert!(repository().join("tests/run").is_file());
        }
    }
    runs
}

fn run(desktop: &mut Desktop, arguments: &str) {
    if let Some(file) = arguments.strip_prefix("view ") {
        let state = desktop.view(file);
        assert!(
            state.shows("picture") && state.get("notice").is_empty(),
            "the window shows no hull for {file}: {state:#?}"
        );
        return;
    }
    desktop.run(arguments);
    let words: Vec<&str> = arguments.split_whitespace().collect();
    for pair in words.windows(2).filter(|pair| ["-o", "--report"].contains(&pair[0])) {
        assert!(desktop.path(pair[1]).metadata().is_ok_and(|file| file.len() > 0), "{arguments} wrote no {}", pair[1]);
    }
}

#[test]
fn the_readme_works_as_typed() {
    assert!(follow("README.md") >= 10);
}

#[test]
fn the_tutorial_works_as_typed() {
    assert!(follow("docs/tutorial.md") >= 8);
}
