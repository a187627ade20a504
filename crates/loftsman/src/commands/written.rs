//! What `build` and `mesh` have in common, and the JSON that every command prints.

use crate::console;
use loftsman_workflow::{Diagnostic, Error, Exported, Format, Input, check_outputs, format_length};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Refuses outputs that cannot be written, before any work is done.
pub fn check_names(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    check_outputs(outputs, inputs)?;
    outputs.iter().try_for_each(|path| Format::from_path(path).map(drop))
}

/// Prints one line for each file.
pub fn say(outputs: &[PathBuf], exported: &Exported) {
    if let Some(volume) = exported.volume_m3 {
        console::say(format_args!("Closed volume   {volume:.*} m³", if volume < 100.0 { 6 } else { 3 }));
    }
    for path in outputs {
        let is_mesh = Format::from_path(path).is_ok_and(Format::is_mesh);
        let mesh = exported.triangles.zip(exported.sag_mm).filter(|_| is_mesh);
        let detail = mesh.map(|(count, sag)| format!(": {count} triangles, sag {}", format_length(sag / 1e3)));
        console::say(format_args!("Wrote {}{}", path.display(), detail.unwrap_or_default()));
    }
}

/// Adds the files, and what they hold, to a JSON object.
pub fn add_to(object: &mut Value, outputs: &[PathBuf], exported: &Exported) {
    object["outputs"] = outputs.iter().map(|path| path.to_string_lossy()).collect();
    object["volume_m3"] = json!(exported.volume_m3);
    object["triangles"] = json!(exported.triangles);
    object["sag_mm"] = json!(exported.sag_mm);
}

/// Prints a JSON object together with how the input was read, and with the input's warnings
/// and the `later` ones, as sentences and as values.
pub fn print_json<'a>(mut object: Value, input: &'a Input, later: impl IntoIterator<Item = &'a Diagnostic>) {
    let diagnostics: Vec<&Diagnostic> = input.diagnostics.iter().chain(later).collect();
    object["reading"] = json!(input.reading);
    object["input"] = json!(input.report);
    object["warnings"] = diagnostics.iter().map(ToString::to_string).collect();
    object["diagnostics"] = json!(diagnostics);
    console::json(&object);
}
