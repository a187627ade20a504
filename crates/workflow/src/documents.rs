//! Lines plans, offset tables and hydrostatics of a model.

use crate::atomic::Batch;
use crate::format::extension;
use crate::{Error, Model, check_extensions, check_outputs};
use loftsman_drawing::LinesPlan;
use loftsman_hydro::{Condition, Hydro, Hydrostatics};
use std::path::Path;

/// The extensions that [`export_lines`] writes: two drawings, then two tables.
pub const LINES_EXTENSIONS: &[&str] = &["svg", "dxf", "csv", "xlsx"];
/// The extensions that [`export_hydrostatics`] writes: the curves, then two tables.
pub const HYDROSTATICS_EXTENSIONS: &[&str] = &["svg", "csv", "xlsx"];

/// Writes the lines plan or the faired offsets to each of `paths`, and gives warnings.
pub fn export_lines(
    model: &Model,
    paths: &[impl AsRef<Path>],
    options: &loftsman_drawing::Options,
) -> Result<Vec<String>, Error> {
    check_extensions(paths, LINES_EXTENSIONS)?;
    check_outputs(paths, &model.sources)?;
    let mut options = options.clone();
    options.bow_at_low_x.get_or_insert(model.bow_at_low_x());
    let lines = match model.mesh() {
        Some(mesh) => LinesPlan::of_mesh(model.name(), mesh, &options),
        None => LinesPlan::new(model.name(), model.faces(), &options),
    };
    let lines = lines.map_err(|error| model.refuse(error))?;
    let mut batch = Batch::default();
    for path in paths.iter().map(AsRef::as_ref) {
        batch.add(path, |out| match extension(path).as_str() {
            "svg" => lines.write_svg(out),
            "dxf" => lines.write_dxf(out),
            "csv" => lines.write_csv(out),
            _ => lines.write_xlsx(out),
        })?;
    }
    batch.commit()?;
    Ok(lines.warnings().to_vec())
}

/// The model's hydrostatics in each condition. Drafts below the keel or above the deck edge are
/// left out with a warning, unless that leaves none.
pub fn hydrostatics(model: &Model, conditions: &[Condition]) -> Result<Vec<Hydrostatics>, Error> {
    use loftsman_hydro::Error::{Dry, Flooded};
    let hull =
        model.mesh().map_or_else(|| Hydro::new(model.faces()), Hydro::of_mesh).map_err(|error| model.refuse(error))?;
    let (mut results, mut left_out, mut reason) = (Vec::new(), Vec::new(), None);
    for condition in conditions {
        match hull.at(condition) {
            Ok(result) => results.push(result),
            Err(error @ (Dry { .. } | Flooded { .. })) => {
                left_out.push(condition.draft.to_string());
                reason.get_or_insert(error);
            }
            Err(error) => return Err(model.refuse(error)),
        }
    }
    if let Some(reason) = reason {
        let first = results.first_mut().ok_or_else(|| model.refuse(&reason))?;
        first.warnings.push(format!("no figures at a draft of {} m: {reason}", left_out.join(", ")));
    }
    Ok(results)
}

/// Writes plotted curves or a table of the model's `hydrostatics` to each of `paths`.
pub fn export_hydrostatics(
    model: &Model,
    paths: &[impl AsRef<Path>],
    hydrostatics: &[Hydrostatics],
) -> Result<(), Error> {
    check_extensions(paths, HYDROSTATICS_EXTENSIONS)?;
    check_outputs(paths, &model.sources)?;
    let mut batch = Batch::default();
    for path in paths.iter().map(AsRef::as_ref) {
        batch.add(path, |out| match extension(path).as_str() {
            "svg" => loftsman_drawing::write_curves_svg(model.name(), hydrostatics, out),
            "csv" => loftsman_drawing::write_hydrostatics_csv(hydrostatics, out),
            _ => loftsman_drawing::write_hydrostatics_xlsx(hydrostatics, out),
        })?;
    }
    batch.commit()
}
