//! The net CSV, however it was saved.

use crate::cells::Sheet;
use crate::cells::number::is_absent;
use crate::words::Label;
use crate::{Problem, Report, Unit, limits};
use loftsman_lines::{Diagnostic, DiagnosticKind, Net};
use std::collections::{HashMap, HashSet};

const COLUMNS: [&str; 6] = ["curve", "kind", "x", "y", "z", "knuckle"];

/// The net in the file's own numbers, with the unit that its header names.
pub fn read(sheet: &Sheet, report: &mut Report) -> Result<Option<(Net, Option<Unit>)>, Problem> {
    let column_name = |cell: &String| {
        cell.trim_start_matches(['#', ' '])
            .split(['(', '[', ' ', '_', '/'])
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase()
    };
    let names = |cells: &[String]| cells.iter().map(column_name).collect::<Vec<_>>();
    let is_header = |cells: &[String]| {
        cells.len() >= 5
            && cells.iter().any(|cell| cell.eq_ignore_ascii_case("kind"))
            && COLUMNS[..5].iter().all(|name| names(cells).iter().any(|found| found == name))
    };
    let Some(start) = sheet.rows.iter().position(|row| is_header(&row.cells)) else { return Ok(None) };
    limits::POINTS.check(sheet.rows.len() - start - 1)?;
    let (typed, header) = (&sheet.rows[start].cells, names(&sheet.rows[start].cells));
    let is_coordinate: Vec<bool> = header.iter().map(|name| COLUMNS[2..5].contains(&name.as_str())).collect();
    let units: Vec<Option<Unit>> = typed.iter().map(|cell| Label::parse(cell).unit).collect();
    let unit = units.iter().zip(&is_coordinate).find_map(|(unit, &is_coordinate)| unit.filter(|_| is_coordinate));

    let plain = |(column, cell): (usize, &String)| match header.get(column).map(String::as_str) {
        Some("x" | "y" | "z") => match (sheet.separators.quantity(cell), unit.unwrap_or(Unit::Metre)) {
            (Some(quantity), unit) if quantity.unit.or(units[column]).is_some_and(|own| own != unit) => {
                (quantity.metres(units[column].unwrap_or(unit)) / unit.metres()).to_string()
            }
            (Some(quantity), _) => quantity.value.to_string(),
            (None, _) => cell.clone(),
        },
        Some("knuckle") if is_absent(cell) && !cell.eq_ignore_ascii_case("x") => String::new(),
        Some("knuckle") => sheet.separators.number(cell).map_or_else(|| cell.clone(), |value| value.to_string()),
        _ => cell.clone(),
    };
    // A lone cell is a note or a comment, unless it is the stump of a row that was cut off.
    let last_name = sheet.rows.iter().rev().find(|row| row.filled().count() > 1).map_or("", |row| row.cell(0));
    let is_point = |row: &&crate::cells::Row| {
        !row.cell(0).starts_with("# ")
            && !is_header(&row.cells)
            && (row.filled().count() > 1 || (!row.cell(0).is_empty() && last_name.starts_with(row.cell(0))))
    };
    let mut rows = vec![(sheet.rows[start].line, header.clone())];
    rows.extend(
        sheet.rows[start + 1..]
            .iter()
            .filter(is_point)
            .map(|row| (row.line, row.cells.iter().enumerate().map(plain).collect())),
    );
    if let Some(column) = header.iter().position(|name| name == COLUMNS[0]) {
        unify_names(&mut rows[1..], column, report);
    }
    let net = Net::from_rows(rows.iter().map(|(line, cells)| (*line, cells.as_slice())))?;
    limits::CURVES.check(net.curves.len())?;
    if let Some(point) =
        net.curves.iter().flat_map(|curve| &curve.points).find(|p| p.position.amax() >= limits::LARGEST_NUMBER)
    {
        return Err(super::at_line(
            point.line.unwrap_or(0),
            "a coordinate is absurdly large",
            "correct or delete the point",
        ));
    }
    Ok(Some((net, unit)))
}

/// Gives one spelling to names that differ only in their spaces, which nobody can see.
fn unify_names(rows: &mut [(u32, Vec<String>)], column: usize, report: &mut Report) {
    let mut spellings: HashMap<String, String> = HashMap::new();
    let mut told = HashSet::new();
    for (line, name) in rows.iter_mut().filter_map(|(line, cells)| Some((*line, cells.get_mut(column)?))) {
        let first =
            spellings.entry(name.split_whitespace().collect::<Vec<_>>().join(" ")).or_insert_with(|| name.clone());
        if first != name && told.insert(name.clone()) {
            let message =
                format!("line {line}: the name {name:?} differs from {first:?} only by a space, so both are one curve");
            report.warn(Diagnostic::new(DiagnosticKind::Mended, message).on_line(line).on_curve(first.as_str()));
        }
        name.clone_from(first);
    }
}
