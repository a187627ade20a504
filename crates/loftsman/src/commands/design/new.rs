use super::{basic_curves, check_names, save};
use crate::commands::{Outcome, Verdict};
use crate::console;
use loftsman_design::form::Basic;
use loftsman_design::{Project, Ship};
use serde_json::json;
use std::io::Read;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman sample product-carrier -o ship.toml
  loftsman new ship.toml -o net.csv

A ship file, in metres. Only the first four lines are needed; an empty table takes good defaults:
  lpp = 180
  beam = 28
  draft = 10.5
  cb = 0.75
  lcb = 2.9                     # forward of midships
  depth = 15
  parallel_midbody = [65, 115]  # from the aft perpendicular
  [bulb]                        # length, breadth, height
  [boss]                        # x, height
  [transom]                     # overhang, breadth, immersion";

/// No ship file is longer than this many bytes.
const LONGEST_FILE: u64 = 1 << 20;

/// Generate a ship's lines from its form parameters
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The form parameters, as TOML
    #[arg(value_name = "SHIP")]
    ship: PathBuf,
    /// File to write: the net as .csv, or a .loft project; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let (path, outputs) = (&arguments.ship, &arguments.output);
    check_names(outputs, std::slice::from_ref(path))?;
    let mut text = String::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(LONGEST_FILE + 1).read_to_string(&mut text));
    let length = read.map_err(|error| format!("{}: cannot read it: {error}", path.display()))?;
    if length as u64 > LONGEST_FILE || !(text.contains('=') || text.trim().is_empty()) || Project::recognises(&text) {
        return Err(format!("{}: this is no ship file; `loftsman new --help` shows one", path.display()).into());
    }
    let fault = |error| format!("{}: {error}", path.display());
    let ship = Ship::from_toml(&text).map_err(fault)?;
    let form = ship.form().map_err(fault)?;
    let lpp = ship.lpp;
    let project = Project::from_ship(ship).map_err(fault)?;
    form.notes().iter().for_each(console::warn);
    save(outputs, &project)?;

    let (curves, table) = basic_curves(Basic::ALL.iter().map(|&role| (role, form.curve(role))));
    let (net, [from, to]) = (project.net(), form.parallel_midbody());
    if arguments.json {
        console::json(&json!({
            "volume_m3": form.volume(), "cb": form.cb(), "lcb_m": form.lcb(), "parallel_midbody_m": [from, to],
            "basic_curves": curves, "curves": net.curves.len(), "points": net.positions().count(),
            "outputs": outputs.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(), "warnings": form.notes(),
            "diagnostics": loftsman_workflow::as_diagnostics(form.notes()),
        }));
        return Ok(Verdict::Done);
    }
    console::say(format_args!("Volume   {:.3} m³, Cb {:.4} on an Lpp of {lpp} m", form.volume(), form.cb()));
    console::say(format_args!("LCB      {:+.3} m from midships", form.lcb()));
    console::say(format_args!("Midbody  {from:.2} to {to:.2} m\n\n{table}\n"));
    for path in outputs {
        console::say(format_args!(
            "Wrote {}: {} curves, {} points",
            path.display(),
            net.curves.len(),
            net.positions().count()
        ));
    }
    Ok(Verdict::Done)
}
