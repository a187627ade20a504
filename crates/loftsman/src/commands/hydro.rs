use super::{Outcome, Verdict, written};
use crate::console;
use crate::flags::{InputFlags, Lengths, SurfacingFlags, length, lengths, number};
use loftsman_hydro::{Condition, Hydrostatics, Row, SEA_WATER};
use loftsman_workflow::{
    Content, HYDROSTATICS_EXTENSIONS, check_extensions, check_outputs, export_hydrostatics, hydrostatics,
};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman hydro hull.igs --draft 10.8 --lpp 230
  loftsman hydro net.csv --draft 10.8 --trim 1.5 --density 1.0 --json
  loftsman hydro hull.igs --draft 1:12:0.5 -o curves.svg -o table.csv

--lpp also sets the length for trim and coefficients; without it the waterline's length is used.";

/// The columns of the printed table of several drafts; files and JSON have all.
const COLUMNS: [&str; 15] =
    ["T", "Volume", "Displ.", "Wetted", "LCB", "KB", "Awp", "LCF", "BMt", "BMl", "TPC", "Cb", "Cp", "Cm", "Cw"];
/// Every so many stations of the sectional area curve are printed.
const PRINTED_STATIONS: usize = 5;
const LONGEST_BAR: f64 = 40.0;

/// Displacement, centres, stability and form coefficients
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Height of the waterline above z = 0, amidships; or a list 8,10.8, or a range first:last:step
    #[arg(long, visible_alias = "drafts", value_name = "Z", required = true, value_parser = lengths, allow_hyphen_values = true)]
    draft: Vec<Lengths>,
    /// Draft aft less draft forward; positive by the stern
    #[arg(long, value_name = "LENGTH", default_value = "0", value_parser = length, allow_hyphen_values = true)]
    trim: f64,
    /// Density of the water in t/m³; values above 100 are kg/m³
    #[arg(long, default_value_t = SEA_WATER, value_parser = number)]
    density: f64,
    /// File to write: the curves as .svg, or the table as .csv or .xlsx; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    surfacing: SurfacingFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    check_extensions(&arguments.output, HYDROSTATICS_EXTENSIONS)?;
    check_outputs(&arguments.output, &arguments.input.files)?;
    let condition = |&draft: &f64| {
        let mut condition = Condition::level(draft);
        (condition.trim, condition.lpp) = (arguments.trim, arguments.input.options().lpp);
        condition.density = if arguments.density > 100.0 { arguments.density / 1e3 } else { arguments.density };
        condition
    };
    let conditions: Vec<Condition> = arguments.draft.iter().flat_map(|drafts| &drafts.0).map(condition).collect();
    let input = arguments.input.open_for(arguments.json)?;
    let model = arguments.surfacing.model(&input)?;
    let results = hydrostatics(&model, &conditions)?;
    let mut warnings: Vec<&String> = Vec::new();
    for warning in results.iter().flat_map(|result| &result.warnings) {
        if !warnings.contains(&warning) {
            console::warn(warning);
            warnings.push(warning);
        }
    }
    export_hydrostatics(&model, &arguments.output, &results)?;

    let generated = if let Content::Project(project) = &input.content { project.ship() } else { None };
    let lpp = arguments.input.options().lpp.or(generated.map(|ship| ship.lpp));
    if arguments.json {
        let figures = |result: &Hydrostatics| {
            let mut object = json!(result);
            object["cb_on_lwl"] = json!(cb_on(result, result.waterline_length_m));
            object["cb_on_lpp"] = json!(lpp.map(|lpp| cb_on(result, lpp)));
            object
        };
        let all: Vec<_> = results.iter().map(figures).collect();
        let object = if conditions.len() == 1 { all[0].clone() } else { json!({ "drafts": all }) };
        written::print_json(
            object,
            &input,
            model.diagnostics().iter().chain(&loftsman_workflow::as_diagnostics(warnings)),
        );
        return Ok(Verdict::Done);
    }
    let whole = if results[0].mirrored { "the half hull and its mirror image" } else { "both sides as given" };
    console::say(format_args!("\nHydrostatics of {}: {whole}", model.name()));
    console::say(if let [only] = &results[..] { one_draft(only) } else { several_drafts(&results) });
    let basis = if conditions[0].lpp.is_some() { "Lpp" } else { "the waterline's length" };
    console::say(format_args!("\nThe coefficients above are on {basis}."));
    if let [only] = &results[..] {
        let on = |name: &str, length: f64| format!("{:.4} on {name} of {length:.3} m", cb_on(only, length));
        let on_lpp = lpp.map_or("; give --lpp for that on Lpp".into(), |lpp| format!(", and {}", on("an Lpp", lpp)));
        console::say(format_args!("Cb is {}{on_lpp}.", on("a waterline", only.waterline_length_m)));
    }
    arguments.output.iter().for_each(|path| console::say(format_args!("Wrote {}", path.display())));
    Ok(Verdict::Done)
}

/// The block coefficient for another `length` than the result's own.
fn cb_on(result: &Hydrostatics, length: f64) -> f64 {
    result.cb * result.length_m / length
}

fn one_draft(result: &Hydrostatics) -> String {
    let row = |row: &Row| vec![row.label.into(), row.symbol.into(), format!("{} {:<6}", row.text(), row.unit)];
    let figures: Vec<Vec<String>> = result.rows().iter().map(row).collect();
    let largest = result.sectional_areas.iter().map(|station| station.area_m2).fold(0.0, f64::max);
    let decimals = if largest < 1.0 { 6 } else { 3 };
    let stations = result.sectional_areas.iter().step_by(PRINTED_STATIONS).map(|station| {
        let bar = "#".repeat((LONGEST_BAR * station.area_m2 / largest).round() as usize);
        format!("\n{:>10.3}  {:>10.decimals$}  {bar}", station.x_m, station.area_m2).trim_end().to_owned()
    });
    format!(
        "{}\n\nSectional areas\n       x m     area m²{}",
        console::table(&figures, 2),
        stations.collect::<String>()
    )
}

fn several_drafts(results: &[Hydrostatics]) -> String {
    let cells = |result: &Hydrostatics, cell: fn(&Row) -> String| {
        result.rows().iter().filter(|row| COLUMNS.contains(&row.symbol)).map(cell).collect::<Vec<String>>()
    };
    let mut rows = vec![cells(&results[0], |row| row.symbol.into()), cells(&results[0], |row| row.unit.into())];
    rows.extend(results.iter().map(|result| cells(result, Row::text)));
    console::table(&rows, 0)
}
