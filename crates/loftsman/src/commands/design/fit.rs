use super::{Opened, check_names_of_edit, save};
use crate::commands::{Outcome, Verdict};
use crate::console;
use crate::flags::{InputFlags, number};
use loftsman_design::Edit;
use loftsman_design::fit::{Fit, TangentMethod};
use loftsman_workflow::format_length;
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman fit net.csv --curve ST42 --points 8
  loftsman fit net.csv --curve ST42 --points 8 -o faired.loft
  loftsman fit net.csv --curve ST42 --start-angle 0 --end-angle 90 --genetic --seed 7

A curve runs from the keel up, or from aft forward. On a station 0° is level and 90° upright;
on other curves 0° runs fore and aft.";

/// Fit a NURBS curve to a station or waterline, and fair the net onto it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The curve's name in the net
    #[arg(long, value_name = "NAME")]
    curve: String,
    /// How many control points; fewer are fairer [default: as few as keep the curve's form]
    #[arg(long, value_name = "COUNT")]
    points: Option<usize>,
    /// The tangent's angle at the start
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    start_angle: Option<f64>,
    /// The tangent's angle at the end
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    end_angle: Option<f64>,
    /// Meet the angles by genetic search instead of constrained least squares
    #[arg(long)]
    genetic: bool,
    /// Starts the search's random numbers
    #[arg(long, default_value_t = 1, requires = "genetic")]
    seed: u64,
    /// Move the curve onto the fit and write the net as .csv, or a .loft project; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let angles = [arguments.start_angle, arguments.end_angle];
    if arguments.genetic && angles == [None; 2] {
        return Err("--genetic searches for end tangents; give --start-angle, --end-angle or both".into());
    }
    check_names_of_edit(&arguments.output, &arguments.input.files)?;
    let mut opened = Opened::new(&arguments.input, arguments.json)?;
    let (net, fault) = (opened.project.net(), |error| opened.fault(error));
    let mut edit = Edit::find(net, &arguments.curve)
        .and_then(|index| Edit::fairing(net, index, arguments.points))
        .map_err(fault)?;
    if angles != [None; 2] {
        let method = if arguments.genetic {
            TangentMethod::Genetic { seed: arguments.seed }
        } else {
            TangentMethod::Constrained
        };
        edit.fit_end_angles(net, angles, method).map_err(fault)?;
    }
    let caution = edit.caution(net);
    let fit = Fit::new(edit.changed().clone(), &net.curves[edit.index()].positions().collect::<Vec<_>>());
    let (mut object, mut text) = control_points(&edit);
    text += &format!(
        "\nDistance to the points: largest {}, RMS {}",
        format_length(fit.max_distance),
        format_length(fit.rms_distance)
    );
    text.extend(edit.end_angles(net).map(|[start, end]| format!("\nEnd angles: {start:.2}° and {end:.2}°")));
    (object["max_mm"], object["rms_mm"]) = (json!(1e3 * fit.max_distance), json!(1e3 * fit.rms_distance));
    object["end_angles_deg"] = json!(edit.end_angles(net));
    if !arguments.output.is_empty() {
        let mut project = opened.project.clone();
        project.push(edit).map_err(fault)?;
        save(&arguments.output, &project)?;
        text += &format!("\n{}", opened.effect(&project, &mut object));
    }
    caution.into_iter().for_each(|caution| opened.warn(caution));
    opened.report(arguments.json, object, &text, &arguments.output);
    Ok(Verdict::Done)
}

/// The changed curve as JSON and as a table.
pub(super) fn control_points(edit: &Edit) -> (Value, String) {
    let (curve, points) = (edit.changed(), edit.changed().points());
    let weights: Vec<f64> = (0..points.len()).map(|i| edit.weight(i)).collect();
    let row = |i: usize| {
        [i.to_string()]
            .into_iter()
            .chain(points[i].iter().chain([&weights[i]]).map(|value| format!("{value:.4}")))
            .collect()
    };
    let rows: Vec<Vec<String>> = [["Point", "x", "y", "z", "Weight"].map(String::from).to_vec()]
        .into_iter()
        .chain((0..points.len()).map(row))
        .collect();
    let coordinates: Vec<&[f64]> = points.iter().map(|point| point.as_slice()).collect();
    (
        json!({ "knots": curve.knots().as_slice(), "control_points": coordinates, "weights": weights }),
        console::table(&rows, 0),
    )
}
