use super::{Outcome, Verdict, written};
use crate::console;
use crate::flags::InputFlags;
use loftsman_design::Project;
use loftsman_workflow::{Content, check_extensions, check_outputs, save_project, write_atomically};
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
    /// The net to write, as .csv or as a .loft project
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
    check_extensions(&[output], &["csv", Project::EXTENSION])?;
    check_outputs(&[output], &arguments.input.files)?;
    let input = arguments.input.open_for(arguments.json)?;
    let mut notes = Vec::new();
    let net = input.diagnosed_lines(&mut notes)?;
    notes.iter().for_each(console::warn);
    match &input.content {
        _ if check_extensions(&[output], &["csv"]).is_ok() => write_atomically(output, |out| net.write_csv(out))?,
        Content::Project(project) => save_project(output, project)?,
        _ => save_project(output, &Project::new(net.clone()))?,
    }
    let (curves, points) = (net.curves.len(), net.positions().count());
    if arguments.json {
        let object = json!({ "curves": curves, "points": points, "outputs": [output.to_string_lossy()] });
        written::print_json(object, &input, &notes);
    } else {
        console::say(format_args!("Wrote {}: {curves} curves, {points} points", output.display()));
    }
    Ok(Verdict::Done)
}
