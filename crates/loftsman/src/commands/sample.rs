use super::{Outcome, Verdict};
use crate::console;
use clap::builder::PossibleValuesParser;
use loftsman_design::samples;
use loftsman_workflow::write_atomically;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman sample
  loftsman sample product-carrier -o ship.csv";

/// List the built-in hulls, or write one as a curve net
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The hull; without it they are listed
    #[arg(value_parser = PossibleValuesParser::new(samples::ALL.iter().map(|sample| sample.name)))]
    name: Option<String>,
    /// The net to write, as .csv [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "name")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let Some(sample) = arguments.name.as_deref().and_then(samples::find) else {
        let rows: Vec<_> =
            samples::ALL.iter().map(|sample| vec![sample.name.into(), sample.description.into()]).collect();
        console::say(console::table(&rows, 2));
        return Ok(Verdict::Done);
    };
    let Some(path) = arguments.output else {
        let mut text = Vec::new();
        sample.net().write_csv(&mut text)?;
        console::say(String::from_utf8_lossy(&text).trim_end());
        return Ok(Verdict::Done);
    };
    if loftsman_workflow::Format::from_path(&path).is_ok() {
        return Err(format!("{}: a sample is a curve net; write it as .csv, then `build` that", path.display()).into());
    }
    write_atomically(&path, |out| sample.net().write_csv(out))?;
    console::say(format_args!("Wrote {}: {}", path.display(), sample.description));
    Ok(Verdict::Done)
}
