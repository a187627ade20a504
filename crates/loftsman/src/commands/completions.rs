use super::{Outcome, Verdict};
use crate::console;
use clap::CommandFactory;

const EXAMPLES: &str = "\
Examples:
  loftsman completions bash > ~/.local/share/bash-completion/completions/loftsman
  loftsman completions fish > ~/.config/fish/completions/loftsman.fish
  loftsman completions powershell >> $PROFILE";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(arguments: Arguments) -> Outcome {
    // The generator panics if it cannot write, so it gets no pipe that could close.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::Program::command(), "loftsman", &mut script);
    console::say(String::from_utf8_lossy(&script).trim_end());
    Ok(Verdict::Done)
}
