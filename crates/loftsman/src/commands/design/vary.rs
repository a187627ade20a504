use super::{Opened, check_names, save};
use crate::commands::{Outcome, Verdict};
use crate::flags::{InputFlags, length, number, positive_length};
use loftsman_design::Project;
use loftsman_design::form::Measured;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman vary parent.igs --draft 10.8 --lpp 230 --cb 0.67 -o fuller.csv
  loftsman vary ship.loft --lcb -1.5 -o variant.loft

Stations slide along the ship and keep their shape; length, beam and draft stay.";

/// Vary a parent hull to a new block coefficient or centre of buoyancy
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("wanted").required(true).multiple(true))]
pub struct Arguments {
    /// The new block coefficient [default: the parent's]
    #[arg(long, value_parser = number, group = "wanted")]
    cb: Option<f64>,
    /// The new centre of buoyancy, forward of midships [default: the parent's]
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_hyphen_values = true, group = "wanted")]
    lcb: Option<f64>,
    /// Height of the design waterline above z = 0 [default: a generated ship's own]
    #[arg(long, value_name = "Z", value_parser = positive_length)]
    draft: Option<f64>,
    /// File to write: the net as .csv, or a .loft project; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    check_names(&arguments.output, &arguments.input.files)?;
    let opened = Opened::new(&arguments.input, arguments.json)?;
    let parent = opened.measure(arguments.draft, &arguments.input)?;
    let (lpp, draft) = (parent.ship.lpp, parent.ship.draft);
    let net = parent.vary(opened.project.net(), arguments.cb, arguments.lcb).map_err(|error| opened.fault(error))?;
    let variant = Measured::new(&net, draft, Some(lpp)).map_err(|error| opened.fault(error))?;
    let mut project = Project::new(net);
    project.settings = opened.project.settings.clone();
    save(&arguments.output, &project)?;

    let line = |found: &Measured| {
        format!("Cb {:.4}, LCB {:+.3} m, {:.3} m³", found.ship.cb, found.ship.lcb.unwrap_or(0.0), found.volume)
    };
    let figures = |found: &Measured| json!({ "cb": found.ship.cb, "lcb_m": found.ship.lcb, "volume_m3": found.volume });
    let text = format!(
        "Lpp {lpp:.3} m, beam {:.3} m, draft {draft} m\nParent   {}\nVariant  {}",
        parent.ship.beam,
        line(&parent),
        line(&variant)
    );
    let object = json!({ "lpp_m": lpp, "parent": figures(&parent), "variant": figures(&variant) });
    opened.report(arguments.json, object, &text, &arguments.output);
    Ok(Verdict::Done)
}
