use super::{Outcome, Verdict, written};
use crate::console;
use crate::flags::{ExportFlags, InputFlags, SurfacingFlags};
use loftsman_workflow::{Format, export};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman mesh hull.igs -o hull.stl --sag 1mm
  loftsman mesh net.csv --closed --full --ascii -o cfd.stl
  loftsman mesh hull.igs -o hull.obj --output-units mm";

/// Write a hull as crack-free triangles
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// File to write: .stl, .obj, .gltf or .glb; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// Exit with 1 if the sag was missed or a closed mesh is not watertight
    #[arg(long)]
    strict: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
    #[command(flatten)]
    export: ExportFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    if let Some(path) = arguments.output.iter().find(|path| !Format::from_path(path).is_ok_and(Format::is_mesh)) {
        let cure = "end it in .stl, .obj, .gltf or .glb, or write surfaces with `build`";
        return Err(format!("{}: the name does not tell a mesh format; {cure}", path.display()).into());
    }
    written::check_names(&arguments.output, &arguments.input.files)?;
    let input = arguments.input.open_for(arguments.json)?;
    let model = arguments.surfacing.model(&input)?;
    let exported = export(&model, &arguments.output, &arguments.export.options())?;
    exported.warnings.iter().for_each(console::warn);
    if arguments.json {
        let mut object = json!({ "faces": model.faces().len(), "within_tolerance": exported.within_tolerance });
        written::add_to(&mut object, &arguments.output, &exported);
        written::print_json(object, &input, model.diagnostics().iter().chain(&exported.diagnostics));
    } else {
        written::say(&arguments.output, &exported);
    }
    Ok(Verdict::of(exported.within_tolerance || !arguments.strict))
}
