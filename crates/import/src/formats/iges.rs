//! The curves of an IGES file.

use crate::sketch::{Sketch, cloud, sample::sample};
use crate::{Format, Problem, Report, Unit, limits};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, NetPoint};

pub fn read(bytes: &[u8], report: &mut Report) -> Result<Option<Sketch>, Problem> {
    if !loftsman_iges::is_iges(bytes) {
        return Ok(None);
    }
    let reading = loftsman_iges::read(bytes).map_err(|error| Problem::Iges(error.to_string()))?;
    let document = &reading.document;
    // Back in the file's own numbers, --units can correct a file that declares the wrong unit.
    let unit = Unit::ALL
        .iter()
        .copied()
        .find(|unit| (unit.metres() / reading.metres_per_unit - 1.0).abs() < 1e-9)
        .unwrap_or(Unit::Metre);
    let mut sketch = Sketch { unit: Some(unit), is_drawing: true, ..Sketch::default() };
    limits::CURVES.check(document.curves.len())?;
    let (mut count, mut uses) = (0, std::collections::HashMap::<&str, usize>::new());
    document.curves.iter().for_each(|curve| *uses.entry(&curve.name).or_default() += 1);
    for (index, curve) in document.curves.iter().enumerate() {
        let mut points = sample(&curve.pieces);
        count += points.len();
        limits::POINTS.check(count)?;
        points.iter_mut().for_each(|p| p.position /= unit.metres());
        let is_unique = !curve.name.is_empty() && uses[curve.name.as_str()] == 1;
        let name = if is_unique { curve.name.clone() } else { format!("{} #{}", curve.name, index + 1).trim().into() };
        sketch.add(name, Kind::Diagonal, points);
    }
    match (sketch.curves.is_empty(), document.points.len()) {
        (true, 0) => return Err(Problem::whole("the IGES file holds no curves", "export the lines as curves")),
        (true, _) => cloud::add(
            &mut sketch,
            &document.points.iter().map(|p| NetPoint::new(p / unit.metres(), false)).collect::<Vec<_>>(),
            report,
        )?,
        (false, 0) => {}
        (false, points) => report.leave_out(format!("{points} loose points"), None),
    }
    if reading.hidden > 0 {
        report.leave_out(format!("{} hidden curves and points", reading.hidden), None);
    }
    if !document.faces.is_empty() {
        report.unused.push(format!("{} surfaces", document.faces.len()));
    }
    report.unused.extend(reading.skipped.iter().map(ToString::to_string));
    for warning in reading.warnings {
        report.warn(Diagnostic::new(DiagnosticKind::Other, warning));
    }
    report.format = Format::IgesCurves;
    Ok(Some(sketch))
}
