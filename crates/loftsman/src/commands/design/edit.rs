use super::{Failure, Opened, check_names_of_edit, fit, save};
use crate::commands::{Outcome, Verdict};
use crate::flags::{InputFlags, length, number, positive_length, several};
use loftsman_design::{Edit, Project};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, NetCurve};
use loftsman_nurbs::Vec3;
use loftsman_workflow::{format_length, format_point};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loftsman edit net.csv --smooth 92,7.1,4.5 --radius 4 -o ship.loft
  loftsman edit net.csv --curve ST42 --points 8 --move 3=0,-40mm,0 --weight 4=1.5 -o ship.loft
  loftsman edit ship.loft --undo -o ship.loft
  loftsman edit ship.loft --boundary \"midbody aft=61.5\" -o ship.loft
  loftsman edit ship.loft -o offsets.csv

`loftsman fit` lists a curve's control points. Without --points, an edit of the curve that was
edited last goes on with its control points and weights.";

/// Smooth a bump, or move a curve's control points and change its weights
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Take out a bump around this point of the hull; nothing outside the radius moves
    #[arg(long, value_name = "X,Y,Z", requires = "radius", conflicts_with = "curve", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| several::<3>(text, length))]
    smooth: Option<[f64; 3]>,
    /// How far the smoothing reaches; about as far as the bump is wide
    #[arg(long, value_name = "LENGTH", requires = "smooth", value_parser = positive_length)]
    radius: Option<f64>,
    /// The curve's name in the net
    #[arg(long, value_name = "NAME", requires = "change")]
    curve: Option<String>,
    /// How many control points to fit it with [default: few that fit well]
    #[arg(long, value_name = "COUNT", requires = "curve")]
    points: Option<usize>,
    #[command(flatten)]
    changes: Changes,
    /// Take back the project's last edit first
    #[arg(long)]
    undo: bool,
    /// Put a compartment boundary at an x, or at `auto`; may be repeated
    #[arg(long, value_name = "NAME=X", value_parser = boundary)]
    boundary: Vec<(String, Option<f64>)>,
    /// File to write: a .loft project, or the new offsets as a .csv net; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(clap::Args)]
#[group(id = "change", multiple = true, requires = "curve")]
struct Changes {
    /// Move a control point, counted from 0, by this much; may be repeated
    #[arg(long = "move", value_name = "POINT=DX,DY,DZ", value_parser = movement)]
    moves: Vec<(usize, Vec3)>,
    /// Set a control point's weight; may be repeated
    #[arg(long = "weight", value_name = "POINT=WEIGHT", value_parser = weight)]
    weights: Vec<(usize, f64)>,
}

fn numbered<'a>(text: &'a str, example: &str) -> Result<(usize, &'a str), String> {
    let parts = text.split_once('=').and_then(|(point, value)| Some((point.trim().parse().ok()?, value)));
    parts.ok_or_else(|| format!("write it like {example}"))
}

fn movement(text: &str) -> Result<(usize, Vec3), String> {
    let (point, by) = numbered(text, "3=0,-40mm,0")?;
    match by.split(',').map(length).collect::<Result<Vec<_>, _>>()?[..] {
        [x, y, z] => Ok((point, Vec3::new(x, y, z))),
        _ => Err("give three lengths, like 3=0,-40mm,0".into()),
    }
}

fn weight(text: &str) -> Result<(usize, f64), String> {
    numbered(text, "3=1.5").and_then(|(point, weight)| Ok((point, number(weight)?)))
}

fn boundary(text: &str) -> Result<(String, Option<f64>), String> {
    let (name, x) = text.rsplit_once('=').ok_or("write it like \"midbody aft=61.5\"")?;
    Ok((name.trim().into(), (x.trim() != "auto").then(|| length(x)).transpose()?))
}

pub fn run(arguments: Arguments) -> Outcome {
    check_names_of_edit(&arguments.output, &arguments.input.files)?;
    if !arguments.boundary.is_empty() && !arguments.output.iter().any(super::is_project) {
        return Err("only a project keeps boundaries; write a .loft file".into());
    }
    let mut opened = Opened::new(&arguments.input, arguments.json)?;
    let mut project = opened.project.clone();
    if arguments.undo {
        let kept = project.labels().len().checked_sub(1).ok_or_else(|| opened.fault("there is no edit to undo"))?;
        project = project.with_first_edits(kept).map_err(|error| opened.fault(error))?;
    }
    let (mut object, mut lines) = (json!({}), Vec::new());
    if let Some(name) = &arguments.curve {
        let edit = change(&mut project, name, &arguments).map_err(|error| opened.fault(error))?;
        let table;
        (object, table) = fit::control_points(&edit);
        lines.push(table);
    }
    if let Some((centre, radius)) = arguments.smooth.zip(arguments.radius) {
        let smoothed =
            loftsman_design::smooth(project.net(), centre.into(), radius).map_err(|error| opened.fault(error))?;
        let (place, metres) = smoothed.largest().unwrap_or((centre.into(), 0.0));
        project.smooth(&smoothed).map_err(|error| opened.fault(error))?;
        smoothed.caution.iter().for_each(|caution| opened.warn(caution.clone()));
        let count = smoothed.movements.len();
        lines.push(format!(
            "Smoothed {count} points; the hull moves by up to {} at {}",
            format_length(metres),
            format_point(place)
        ));
        object["smoothed"] = json!({ "points": count, "max_mm": 1e3 * metres, "max_at": place.as_slice() });
    }
    if !arguments.boundary.is_empty() {
        arguments.boundary.iter().for_each(|(name, x)| project.settings.move_boundary(name, *x));
        // Only the surfacer knows which boundaries this hull has, and where they may lie.
        let mut input = opened.input.clone();
        input.content = loftsman_workflow::Content::Project(project.clone());
        let model = loftsman_workflow::build(&input, &input.options())?;
        let known: Vec<&str> =
            model.hull().into_iter().flat_map(|hull| &hull.boundaries).map(|b| b.name.as_str()).collect();
        if let Some((name, _)) =
            arguments.boundary.iter().find(|(name, x)| x.is_some() && !known.contains(&name.as_str()))
        {
            return Err(opened.fault(format!("there is no boundary {name:?}; the hull has {known:?}")));
        }
        model.diagnostics().iter().for_each(|diagnostic| opened.warn(diagnostic.clone()));
    }
    save(&arguments.output, &project)?;

    let before = opened.project.clone();
    let pairs = || {
        let namesake = |old: &NetCurve| project.net().curves.iter().find(|new| new.name == old.name);
        before.net().curves.iter().filter_map(move |old| Some((old, namesake(old)?))).filter(|(old, new)| old != new)
    };
    for (old, _) in pairs().filter(|(old, new)| new.kind == Kind::Diagonal && old.kind != new.kind) {
        let message =
            format!("the plane of {:?} no longer cuts the changed curve, so it has become a diagonal", old.name);
        opened.warn(Diagnostic::new(DiagnosticKind::Mended, message).on_curve(&old.name));
    }
    let changed: Vec<&str> = pairs().map(|(old, _)| old.name.as_str()).collect();
    lines.push(format!(
        "Edits: {}. Curves changed now: {}",
        project.labels().len(),
        if changed.is_empty() { "none".into() } else { changed.join(", ") }
    ));
    (object["edits"], object["changed_curves"]) = (json!(project.labels().len()), json!(changed));
    lines.push(opened.effect(&project, &mut object));
    opened.report(arguments.json, object, &lines.join("\n"), &arguments.output);
    Ok(Verdict::Done)
}

fn change(project: &mut Project, name: &str, arguments: &Arguments) -> Result<Edit, Failure> {
    let index = Edit::find(project.net(), name)?;
    let last = project.last_edit().filter(|last| last.index() == index && arguments.points.is_none()).cloned();
    let amends = last.is_some();
    let mut edit = last.map_or_else(|| Edit::new(project.net(), index, arguments.points), Ok)?;
    for &(point, by) in &arguments.changes.moves {
        edit.set_point(point, edit.changed().points().get(point).map_or(by, |at| at + by))?;
        if let Some(axis) = (0..3).find(|&axis| edit.locked(point)[axis] && by[axis] != 0.0) {
            let axis = ["x", "y", "z"][axis];
            return Err(format!(
                "control point {point} cannot move in {axis}: it must stay in its plane; give 0 for that"
            )
            .into());
        }
    }
    arguments.changes.weights.iter().try_for_each(|&(point, weight)| edit.set_weight(point, weight))?;
    if amends { project.amend(edit.clone()) } else { project.push(edit.clone()) }?;
    Ok(edit)
}
