//! `build FOLDER --out-dir OUT`.

use super::{Outcome, Verdict};
use crate::console;
use loftsman_workflow::{FolderOptions, SUMMARY_TABLE, Variant, build_folder};
use serde_json::json;
use std::path::Path;

pub fn run(folder: &Path, out_dir: &Path, options: &FolderOptions, strict: bool, json: bool) -> Outcome {
    let bar = console::progress(1);
    let variants = build_folder(folder, out_dir, options, |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
        bar.set_message(format!("{done} of {all} hulls"));
    })?;
    bar.finish_and_clear();
    for variant in &variants {
        if !variant.reading.is_empty() {
            console::tell(format_args!("{}: {}", variant.file, variant.reading.join("\n")));
        }
        let warnings = variant.summary.iter().flat_map(|summary| &summary.warnings);
        warnings.for_each(|warning| console::warn(format_args!("{}: {warning}", variant.file)));
        variant.error.iter().for_each(|error| console::tell(format_args!("error: {error}")));
    }
    let table = out_dir.join(SUMMARY_TABLE);
    let count = |status: &str| variants.iter().filter(|variant| variant.status() == status).count();
    if json {
        console::json(&json!({ "hulls": variants, "failed": count("failed"), "table": table.to_string_lossy() }));
    } else {
        let header = ["file", "status", "patches", "control points", "distance mm", "gap mm", "angle °"];
        let rows: Vec<_> = [header.map(String::from).to_vec()].into_iter().chain(variants.iter().map(row)).collect();
        console::say(format_args!("{}\nWrote {}", console::table(&rows, 2), table.display()));
    }
    match count("failed") {
        0 => Ok(Verdict::of(count("missed") == 0 || !strict)),
        failed => {
            Err(format!("{failed} of {} files failed; the reasons are above and in the table", variants.len()).into())
        }
    }
}

fn row(variant: &Variant) -> Vec<String> {
    let mut row = vec![variant.file.clone(), variant.status().into()];
    if let Some(hull) = &variant.summary {
        row.extend([hull.patches, hull.control_points].map(|count| count.to_string()));
        row.push(hull.distance.as_ref().map_or(String::new(), |distance| format!("{:.2}", distance.max_mm)));
        row.extend([format!("{:.6}", hull.max_gap_mm), format!("{:.4}", hull.max_angle_deg)]);
    }
    row
}
