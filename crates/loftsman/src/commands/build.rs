use super::{Outcome, Verdict, folder, written};
use crate::console;
use crate::flags::{ExportFlags, InputFlags, SurfacingFlags, one_of};
use loftsman_workflow::{FolderOptions, Format, export, summarise};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman build net.csv -o hull.igs
  loftsman build offsets.xlsx --lpp 120 --tolerance 2mm -o hull.igs
  loftsman build net.csv --closed --full -o hull.step -o hull.stl
  loftsman build net.csv --full --cut-at 10.8 --scale 1:31.6 -o model.step
  loftsman build leaky.igs -o clean.igs
  loftsman build variants --out-dir surfaces";

/// Surface a ship's lines, or heal a foreign hull, and write IGES, STEP or a mesh
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// File to write: .igs, .step, .stl, .obj, .gltf or .glb; may be repeated. Without it only the summary is printed
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Surface each file of the input, which is a folder, into this one, and add summary.csv
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
    /// The formats to write there, separated by commas [default: igs]
    #[arg(long, value_name = "FORMATS", value_delimiter = ',', requires = "out_dir")]
    #[arg(value_parser = one_of(Format::ALL, |format| format.extensions()[0]))]
    format: Vec<Format>,
    /// Exit with 1 if a tolerance was missed; the files are still written
    #[arg(long)]
    strict: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Write the input's own surfaces instead of surfacing them afresh
    #[arg(long)]
    keep_surfaces: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
    #[command(flatten)]
    export: ExportFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    if let Some(out_dir) = &arguments.out_dir {
        let (true, [input]) = (arguments.input.files[0].is_dir(), &arguments.input.files[..]) else {
            return Err("with --out-dir the input is one folder; for a single hull give -o FILE".into());
        };
        let mut options = FolderOptions::default();
        (options.read, options.export) = (arguments.input.options(), arguments.export.options());
        (options.build, options.formats) = (arguments.surfacing.apply(options.build), arguments.format);
        options.build.resurface = !arguments.keep_surfaces;
        return folder::run(input, out_dir, &options, arguments.strict, arguments.json);
    }
    written::check_names(&arguments.output, &arguments.input.files)?;
    let input = arguments.input.open_for(arguments.json)?;
    let model = arguments.surfacing.build(&input, !arguments.keep_surfaces)?;
    let options = arguments.export.options();
    let (summary, exported) = std::thread::scope(|scope| {
        let writing = scope.spawn(|| export(&model, &arguments.output, &options));
        (summarise(&model), writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    summary.warnings.iter().for_each(console::warn);
    let exported = exported?;
    exported.warnings.iter().for_each(console::warn);

    let within_tolerance = summary.within_tolerance && exported.within_tolerance;
    if arguments.json {
        let mut object = serde_json::to_value(&summary)?;
        object["within_tolerance"] = within_tolerance.into();
        written::add_to(&mut object, &arguments.output, &exported);
        written::print_json(object, &input, summary.diagnostics.iter().chain(&exported.diagnostics));
    } else {
        console::say(&summary);
        written::say(&arguments.output, &exported);
    }
    if arguments.output.is_empty() {
        console::tell("Nothing was written; add -o hull.igs to keep the surfaces");
    }
    Ok(Verdict::of(within_tolerance || !arguments.strict))
}
