mod json;
mod text;

use super::{Outcome, Verdict, written};
use crate::console;
use crate::flags::{InputFlags, SurfacingFlags, angle, length, limit_length, number, positive_length};
use loftsman_analysis::Settings;
use loftsman_workflow::{format_length, format_point};

const EXAMPLES: &str = "\
Examples:
  loftsman check hull.igs
  loftsman check hull.igs --max-gap 0.01mm --max-angle 0.1 --json
  loftsman check faired.loft --against net.csv
  loftsman check net.csv --no-refine --report report.html

Exit codes: 0 within the limits, 1 beyond them or folded, 2 bad input.";

/// Find every seam and measure its gap, angle and curvature jump; find folds and inflections
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Widest gap that passes
    #[arg(long, value_name = "LENGTH", default_value = "0.001mm", value_parser = limit_length)]
    max_gap: f64,
    /// Largest angle between normals that passes
    #[arg(long, value_name = "DEGREES", default_value = "0.5", value_parser = angle)]
    max_angle: f64,
    /// Largest jump in curvature that passes, in 1/m [default: no limit]
    #[arg(long, value_name = "JUMP", value_parser = number)]
    max_curvature: Option<f64>,
    /// How far apart two edges may be and still be a seam
    #[arg(long, value_name = "LENGTH", default_value = "10mm", value_parser = positive_length)]
    search: f64,
    /// A seam that bends by more than this is a knuckle, not a fault [default: 15]
    #[arg(long, value_name = "DEGREES", value_parser = angle)]
    knuckle_angle: Option<f64>,
    /// Where the afterbody ends and the forebody starts [default: the middle]
    #[arg(long, value_name = "X", value_parser = length, allow_hyphen_values = true)]
    midship: Option<f64>,
    /// Also measure the distance to another hull in the same frame, such as the one before an edit
    #[arg(long, value_name = "FILE")]
    against: Option<std::path::PathBuf>,
    /// Write one self-contained .html page with tables, plots and pictures
    #[cfg(feature = "viewer")]
    #[arg(long, value_name = "FILE")]
    report: Option<std::path::PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut settings = Settings::default();
    settings.limits.gap = arguments.max_gap;
    settings.limits.angle = arguments.max_angle;
    settings.limits.curvature = arguments.max_curvature;
    settings.search = arguments.search;
    settings.knuckle_angle = arguments.knuckle_angle.unwrap_or(settings.knuckle_angle);
    settings.midship = arguments.midship;

    #[cfg(feature = "viewer")]
    {
        loftsman_workflow::check_extensions(arguments.report.as_slice(), &["html", "htm"])?;
        loftsman_workflow::check_outputs(arguments.report.as_slice(), &arguments.input.files)?;
    }
    let input = arguments.input.open_for(arguments.json)?;
    let model = arguments.surfacing.model(&input)?;
    let report = loftsman_workflow::check(&model, &settings)?;
    let other = arguments.against.as_deref().map(|path| arguments.input.other_hull(path)).transpose()?;
    let against = other.map(|other| loftsman_workflow::compare(&model, &other)).transpose()?;
    #[cfg(feature = "viewer")]
    if let Some(path) = &arguments.report {
        loftsman_workflow::write_atomically(path, |out| {
            let no_pictures = loftsman_viewer::write_report(out, &model, &report, &settings.limits)?;
            no_pictures.iter().for_each(|why| console::warn(format_args!("the report has no pictures: {why}")));
            Ok(())
        })?;
        console::tell(format_args!("Wrote {}", path.display()));
    }
    let inflections = loftsman_analysis::inflections(model.faces());
    if arguments.json {
        let mut object = json::of(&report, &inflections, model.faces(), &settings);
        if let Some(against) = against {
            object["against"] = serde_json::json!(against);
        }
        written::print_json(object, &input, model.diagnostics());
    } else {
        console::say(text::of(&report, &inflections, model.faces(), &settings.limits));
    }
    if let Some((path, found)) = arguments.against.zip(against).filter(|_| !arguments.json) {
        let [most, rms] = [found.max_mm, found.rms_mm].map(|millimetres| format_length(millimetres / 1e3));
        let place = format_point(found.max_at.into());
        console::say(format_args!("Distance to {}: largest {most} at {place}; rms {rms}", path.display()));
    }
    Ok(Verdict::of(report.within(&settings.limits)))
}
