use super::{Outcome, Verdict};
use crate::console;
use crate::flags::{InputFlags, Lengths, SurfacingFlags, length, lengths};
use loftsman_workflow::{LINES_EXTENSIONS, check_extensions, check_outputs, export_lines};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman lines hull.igs --lpp 230 --draft 10.8 -o plan.svg -o plan.dxf
  loftsman lines net.csv -o offsets.xlsx --stations 0:230:5.75 --waterlines 0.5,1:16:1

Places are lists whose items may be ranges, first:last:step.
With --lpp or --draft the stations are numbered 0 to 20; without, they are named by their x.";

/// Draw the lines plan, or write the faired offsets
#[derive(clap::Args)]
// Here --waterlines names the waterlines to draw, so the reading option takes another name.
#[command(after_help = EXAMPLES, mut_arg("waterline_heights", |flag| flag.long("waterline-heights")))]
pub struct Arguments {
    /// File to write: the drawing as .svg or .dxf, the offsets as .csv or .xlsx; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// The x of each station [default: about 20, and halves at the ends]
    #[arg(long, value_name = "PLACES", value_parser = lengths, allow_hyphen_values = true)]
    stations: Option<Lengths>,
    /// The z of each waterline [default: round heights]
    #[arg(long, value_name = "PLACES", value_parser = lengths, allow_hyphen_values = true)]
    waterlines: Option<Lengths>,
    /// The y of each buttock [default: round half-breadths]
    #[arg(long, value_name = "PLACES", value_parser = lengths)]
    buttocks: Option<Lengths>,
    /// Height of the design waterline
    #[arg(long, value_name = "Z", value_parser = length, allow_hyphen_values = true)]
    draft: Option<f64>,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    check_extensions(&arguments.output, LINES_EXTENSIONS)?;
    check_outputs(&arguments.output, &arguments.input.files)?;
    let places = |given: Option<Lengths>| given.map(|lengths| lengths.0).unwrap_or_default();
    let mut options = loftsman_drawing::Options::default();
    options.stations = places(arguments.stations);
    options.waterlines = places(arguments.waterlines);
    options.buttocks = places(arguments.buttocks);
    (options.draft, options.lpp) = (arguments.draft, arguments.input.options().lpp);
    let model = arguments.surfacing.model(&arguments.input.open()?)?;
    export_lines(&model, &arguments.output, &options)?.iter().for_each(console::warn);
    arguments.output.iter().for_each(|path| console::say(format_args!("Wrote {}", path.display())));
    Ok(Verdict::Done)
}
