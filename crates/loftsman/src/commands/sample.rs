use super::{Outcome, Verdict};
use crate::console;
use clap::builder::PossibleValuesParser;
use loftsman_design::samples;
use loftsman_workflow::{Format, check_extensions, write_atomically};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  loftsman sample
  loftsman sample product-carrier -o ship.csv
  loftsman sample bulk-carrier -o ship.toml";

/// The one sample that is no curve net.
const TABLE: [&str; 2] = ["bumpy-table", "An offset table with a bump in it, to practise fairing on"];

/// List the built-in hulls, or write one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The hull; without it they are listed
    #[arg(value_parser = PossibleValuesParser::new(list().map(|[name, _]| name)))]
    name: Option<String>,
    /// File to write: the lines as .csv, or a merchant ship's form parameters as .toml [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "name")]
    output: Option<PathBuf>,
}

fn list() -> impl Iterator<Item = [&'static str; 2]> {
    samples::ALL.iter().map(|sample| [sample.name, sample.description]).chain([TABLE])
}

pub fn run(arguments: Arguments) -> Outcome {
    match (arguments.name, arguments.output) {
        (None, _) => {
            console::say(console::table(&list().map(|row| row.map(String::from).to_vec()).collect::<Vec<_>>(), 2))
        }
        (Some(name), None) => console::say(String::from_utf8(content(&name, Path::new(""))?)?.trim_end()),
        (Some(name), Some(path)) => {
            let bytes = content(&name, &path)?;
            write_atomically(&path, |out| out.write_all(&bytes))?;
            console::say(format_args!("Wrote {}", path.display()));
        }
    }
    Ok(Verdict::Done)
}

fn content(name: &str, path: &Path) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let (sample, shown) = (samples::find(name), path.display());
    if Format::from_path(path).is_ok() {
        return Err(format!("{shown}: a sample holds lines; write it as .csv, then `build` that").into());
    }
    if check_extensions(&[path], &["toml"]).is_ok() {
        let refusal = || format!("{shown}: {name} is not made from form parameters; write it as .csv");
        return Ok(sample.and_then(|sample| sample.ship_file()).ok_or_else(refusal)?.into());
    }
    let Some(sample) = sample else { return Ok(samples::bumpy_table().into()) };
    let mut bytes = Vec::new();
    sample.net().write_csv(&mut bytes)?;
    Ok(bytes)
}
