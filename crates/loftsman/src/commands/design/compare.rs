use super::Opened;
use crate::commands::{Outcome, Verdict};
use crate::console;
use crate::flags::InputFlags;
use loftsman_analysis::Locator;
use loftsman_design::Edit;
use loftsman_design::fit::TangentMethod;
use loftsman_design::iterative::{Options, Parameters, surface_net};
use loftsman_lines::{Kind, Net, NetCurve, Spline};
use loftsman_nurbs::{Face, Vec3};
use serde_json::{Value, json};
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  loftsman compare net.csv --points 7

End tangents: every station is fitted to its own end angles by both methods.
Parameters: one surface is interpolated through the stations in each of four ways, and measured
against the stations and against the waterlines and buttocks, which it has not seen.";

/// Measure the end-tangent methods and the iterative method's parameters on a hull
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Control points for each station
    #[arg(long, value_name = "COUNT", default_value_t = 7)]
    points: usize,
    /// Starts the genetic search's random numbers
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let opened = Opened::new(&arguments.input, arguments.json)?;
    let net = opened.project.net();
    let tangents = end_tangents(net, &arguments).map_err(|error| opened.fault(error))?;
    let surfaces: Vec<Value> = Parameters::ALL.iter().map(|&choice| surface(net, choice)).collect();
    let heads = [
        ("method", "End tangents"),
        ("stations", "Stations"),
        ("closer", "Closer on"),
        ("mean_rms_mm", "Mean RMS mm"),
        ("max_mm", "Largest mm"),
        ("ms_each", "ms each"),
    ];
    let mut text = format!("\n{}\n\n", table(&heads, &tangents));
    let heads = [
        ("parameters", "Parameters"),
        ("iterations", "Steps"),
        ("residual_mm", "Residual mm"),
        ("stations_p95_mm", "Stations p95 mm"),
        ("unseen_p95_mm", "Unseen p95 mm"),
        ("unseen_max_mm", "Unseen largest mm"),
    ];
    text += &table(&heads, &surfaces);
    text.extend(
        surfaces
            .iter()
            .filter_map(|row| Some(format!("\n{}: {}", row["parameters"].as_str()?, row["problem"].as_str()?))),
    );
    opened.report(arguments.json, json!({ "end_tangents": tangents, "parameters": surfaces }), &text, &[]);
    Ok(Verdict::Done)
}

fn table(columns: &[(&str, &str)], rows: &[Value]) -> String {
    let cell = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Null => "-".into(),
        number => {
            number.as_u64().map_or_else(|| format!("{:.2}", number.as_f64().unwrap_or(0.0)), |count| count.to_string())
        }
    };
    let head = columns.iter().map(|column| column.1.to_owned()).collect();
    let rows = rows.iter().map(|row| columns.iter().map(|column| cell(&row[column.0])).collect());
    console::table(&[head].into_iter().chain(rows).collect::<Vec<_>>(), 1)
}

fn end_tangents(net: &Net, arguments: &Arguments) -> Result<Vec<Value>, super::Failure> {
    let methods =
        [("constrained", TangentMethod::Constrained), ("genetic", TangentMethod::Genetic { seed: arguments.seed })];
    // For each station and method: the RMS and the largest distance, and the time.
    let mut results: Vec<[[f64; 3]; 2]> = Vec::new();
    for (index, curve) in net.curves.iter().enumerate().filter(|(_, curve)| curve.kind == Kind::Station) {
        if !Edit::counts(curve).is_ok_and(|counts| counts.contains(&arguments.points)) {
            continue;
        }
        let angles = end_angles(curve);
        let (mut edit, mut result) = (Edit::new(net, index, Some(arguments.points))?, [[0.0; 3]; 2]);
        for (result, (_, method)) in result.iter_mut().zip(methods) {
            let start = Instant::now();
            let fit = edit.fit_end_angles(net, angles.map_or([None; 2], |angles| angles.map(Some)), method)?;
            *result = [fit.rms_distance, fit.max_distance, start.elapsed().as_secs_f64()].map(|value| 1e3 * value);
        }
        results.push(result);
    }
    if results.is_empty() {
        return Err(format!(
            "no station can be fitted with {} control points; give another --points",
            arguments.points
        )
        .into());
    }
    let row = |i: usize| {
        let mean = |figure: usize| results.iter().map(|result| result[i][figure]).sum::<f64>() / results.len() as f64;
        json!({
            "method": methods[i].0, "stations": results.len(), "mean_rms_mm": mean(0), "ms_each": mean(2),
            "closer": results.iter().filter(|result| result[i][0] < result[1 - i][0]).count(),
            "max_mm": results.iter().map(|result| result[i][1]).fold(0.0, f64::max),
        })
    };
    Ok(vec![row(0), row(1)])
}

/// The angles of a station's spline at the keel and at the top, in degrees.
fn end_angles(station: &NetCurve) -> Option<[f64; 2]> {
    let spline = Spline::through(station)?;
    let mut ends = spline.curve().domain().map(|t| spline.curve().derivatives(t));
    ends.sort_by(|a, b| a[0].z.total_cmp(&b[0].z));
    Some(ends.map(|[_, along, _]| along.z.atan2(along.y).to_degrees()))
}

fn surface(net: &Net, parameters: Parameters) -> Value {
    let mut options = Options::default();
    options.parameters = parameters;
    let fit = match surface_net(net, &options) {
        Ok(fit) => fit,
        Err(error) => return json!({ "parameters": parameters.name(), "problem": error.to_string() }),
    };
    let faces = [Face::new("hull", fit.surface.clone())];
    let locator = Locator::new(&faces);
    let distances = |kinds: &[Kind]| {
        let points: Vec<Vec3> =
            kinds.iter().flat_map(|&kind| net.of_kind(kind)).flat_map(|curve| curve.positions()).collect();
        (!points.is_empty())
            .then(|| locator.deviation(&points))
            .map(|found| [1e3 * found.percentile(95.0), 1e3 * found.max])
    };
    let (seen, unseen) = (distances(&[Kind::Station]), distances(&[Kind::Waterline, Kind::Buttock]));
    json!({
        "parameters": parameters.name(), "converged": fit.converged, "iterations": fit.iterations, "residual_mm": 1e3 * fit.residual,
        "stations_p95_mm": seen.map(|found| found[0]), "stations_max_mm": seen.map(|found| found[1]),
        "unseen_p95_mm": unseen.map(|found| found[0]), "unseen_max_mm": unseen.map(|found| found[1]), "problem": fit.warning(),
    })
}
