use super::{Outcome, Verdict};
use crate::flags::{InputFlags, SurfacingFlags};
use loftsman_workflow::BuildOptions;

const EXAMPLES: &str = "\
Examples:
  loftsman view
  loftsman view net.csv --tolerance 2mm
  loftsman view foreign.igs";

/// Open the workstation: reflection lines, seams, editing and export
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("files", |files| files.required(false)))]
pub struct Arguments {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let (reading, building) = (arguments.input.options(), arguments.surfacing.apply(BuildOptions::default()));
    loftsman_viewer::view(arguments.input.files, reading, building)?;
    Ok(Verdict::Done)
}
