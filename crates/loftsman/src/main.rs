//! The command line: arguments, messages and exit codes. The work is done in the libraries.

mod commands;
mod console;
#[cfg(feature = "viewer")]
mod desktop;
mod flags;

use clap::Parser;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  loftsman sample product-carrier -o ship.csv   Get a curve net to start from
  loftsman build ship.csv -o ship.igs           Surface it and write IGES
  loftsman check ship.igs                       Measure every seam
  loftsman view ship.csv                        Look at the reflection lines
  loftsman hydro ship.csv --draft 11            Displacement and form coefficients
  loftsman lines ship.csv -o plan.svg           Draw the lines plan

Lengths take a unit (2mm, 35ft); a bare number is metres.
Exit codes: 0 done, 1 beyond a limit, 2 bad input.";

/// Turns a ship's lines into fair, watertight NURBS surfaces
#[derive(Parser)]
#[command(name = "loftsman", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Program {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    #[cfg(feature = "viewer")]
    let program =
        if desktop::wants_the_window() { Program::parse_from(["loftsman", "view"]) } else { Program::parse() };
    #[cfg(not(feature = "viewer"))]
    let program = Program::parse();
    let outcome = program.command.run().and_then(|verdict| console::finish().map(|()| verdict));
    match outcome {
        Ok(commands::Verdict::Done) => ExitCode::SUCCESS,
        Ok(commands::Verdict::BeyondLimits) => ExitCode::from(1),
        Err(error) => {
            console::tell(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

#[test]
fn the_arguments_are_consistent() {
    <Program as clap::CommandFactory>::command().debug_assert();
}
