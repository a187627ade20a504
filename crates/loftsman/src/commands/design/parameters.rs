use super::{Opened, basic_curves};
use crate::commands::{Outcome, Verdict};
use crate::flags::{InputFlags, positive_length};
use loftsman_workflow::{as_diagnostics, check_extensions, check_outputs, write_atomically};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman parameters parent.igs --draft 10.8 --lpp 230
  loftsman parameters offsets.xlsx --draft 7 -o ship.toml";

/// Read the form parameters from any hull
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Height of the design waterline above z = 0 [default: a generated ship's own]
    #[arg(long, value_name = "Z", value_parser = positive_length)]
    draft: Option<f64>,
    /// The ship file to write, as .toml, from which `new` makes a sister ship
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let outputs = arguments.output.as_slice();
    check_extensions(outputs, &["toml"])?;
    check_outputs(outputs, &arguments.input.files)?;
    let mut opened = Opened::new(&arguments.input, arguments.json)?;
    let found = opened.measure(arguments.draft, &arguments.input)?;
    if let Some(path) = &arguments.output {
        let (sister, mut notes) = found.sister();
        notes.extend(sister.form().err().map(|error| format!("`new` will refuse these parameters: {error}")));
        as_diagnostics(notes).into_iter().for_each(|diagnostic| opened.warn(diagnostic));
        write_atomically(path, |out| out.write_all(sister.to_toml().as_bytes()))?;
    }
    let (curves, table) = basic_curves(found.curves.iter().map(|(role, curve)| (*role, curve)));
    let [from, to] = found.parallel_midbody;
    let text = format!(
        "\n{}\nVolume {:.3} m³, Cwp {:.4}, parallel midbody {from:.2} to {to:.2} m, aft perpendicular at x = {:.3}\n\n{table}",
        found.ship.to_toml(),
        found.volume,
        found.cwp,
        found.aft_perpendicular,
    );
    let object = json!({
        "ship": found.ship, "volume_m3": found.volume, "cwp": found.cwp, "parallel_midbody_m": [from, to],
        "aft_perpendicular_m": found.aft_perpendicular, "basic_curves": curves,
    });
    opened.report(arguments.json, object, &text, outputs);
    Ok(Verdict::Done)
}
