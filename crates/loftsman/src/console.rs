//! Results go to standard output, everything else to standard error. Neither can cause a panic.

use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;

/// The first failure to print a result, other than the reader having left.
static LOST_OUTPUT: OnceLock<io::Error> = OnceLock::new();

/// Prints a line of the result.
pub fn say(text: impl Display) {
    print(&printable(text));
}

/// Prints the result as JSON.
pub fn json(value: &serde_json::Value) {
    print(&format!("{value:#}"));
}

fn print(text: &str) {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => drop(LOST_OUTPUT.set(error)),
        _ => {}
    }
}

/// Prints a line that is no part of the result.
pub fn tell(text: impl Display) {
    // There is nowhere left to report a failure of this stream.
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Prints a warning.
pub fn warn(text: impl Display) {
    tell(format_args!("warning: {text}"));
}

/// Fails if a result could not be printed.
pub fn finish() -> Result<(), Box<dyn std::error::Error>> {
    LOST_OUTPUT.get().map_or(Ok(()), |error| Err(format!("cannot print the result: {error}").into()))
}

/// A bar of `steps` that shows on a terminal only, and vanishes when dropped.
pub fn progress(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}");
    ProgressBar::new(steps).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Names from a file must not steer the terminal.
pub fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// Rows of cells as aligned columns; the first `left` columns are text, the others numbers.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate();
        let cells = cells.map(|(column, (cell, &width))| match column < left {
            true => format!("{cell:<width$}"),
            false => format!("{cell:>width$}"),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
