use super::{Outcome, Verdict, written};
use crate::console;
use crate::flags::InputFlags;
use loftsman_workflow::{check_outputs, write_atomically};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman convert offsets.xlsx --lpp 120 -o net.csv
  loftsman convert sections.igs deck.igs profile.igs -o net.csv
  loftsman convert foreign.igs -o net.csv";

/// Write the curve net as it was understood, or cut one from surfaces
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The net to write, as .csv
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print how the input was read as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let output = &arguments.output;
    if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
        let cure = "end it in .csv, or write surfaces with `build` and drawings with `lines`";
        return Err(format!("{}: `convert` writes a curve net; {cure}", output.display()).into());
    }
    check_outputs(&[output], &arguments.input.files)?;
    let input = arguments.input.open_for(arguments.json)?;
    let mut notes = Vec::new();
    let net = input.lines(&mut notes)?;
    notes.iter().for_each(console::warn);
    write_atomically(output, |out| net.write_csv(out))?;
    let (curves, points) = (net.curves.len(), net.positions().count());
    if arguments.json {
        let object = json!({ "curves": curves, "points": points, "outputs": [output.to_string_lossy()] });
        written::print_json(object, &input, &notes);
    } else {
        console::say(format_args!("Wrote {}: {curves} curves, {points} points", output.display()));
    }
    Ok(Verdict::Done)
}
