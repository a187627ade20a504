//! The net CSV: `curve,kind,x,y,z,knuckle`, one point a row. A further column, `inferred`, marks estimated points.

use crate::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;
use std::collections::HashMap;
use std::io::Write;

const COLUMNS: [&str; 7] = ["curve", "kind", "x", "y", "z", "knuckle", "inferred"];

/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];

/// Why rows are not a curve net.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CsvError {
    /// No row names the columns.
    #[error("no header row: start the file with the line curve,kind,x,y,z,knuckle")]
    NoHeader,
    /// The header is followed by no points.
    #[error("no points below the header: add one row for each point")]
    NoPoints,
    /// The text is not CSV.
    #[error("{0}: save the file again as CSV")]
    Syntax(String),
    /// A cell does not hold what its column needs.
    #[error("line {line}, curve {curve:?}: {column} is {found:?}; write {expected}")]
    Cell {
        /// The line, counted from 1.
        line: u32,
        /// The curve that the row belongs to.
        curve: String,
        /// The column's name.
        column: &'static str,
        /// What the cell holds.
        found: String,
        /// What it should hold.
        expected: String,
    },
}

impl Net {
    /// Reads the comma-separated form.
    pub fn from_csv(text: &str) -> Result<Self, CsvError> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.map_err(|error| CsvError::Syntax(error.to_string()))?;
            let line = record.position().map_or(0, |at| at.line() as u32);
            rows.push((line, record.iter().map(String::from).collect::<Vec<_>>()));
        }
        Self::from_rows(rows.iter().map(|(line, cells)| (*line, cells.as_slice())))
    }

    /// Reads rows of cells, each with its line number. Rows above the header and empty rows are
    /// passed over; columns may come in any order, and `knuckle` may be missing.
    pub fn from_rows<'a>(rows: impl IntoIterator<Item = (u32, &'a [String])>) -> Result<Self, CsvError> {
        let mut rows = rows.into_iter();
        let columns = rows.find_map(|(_, cells)| header(cells)).ok_or(CsvError::NoHeader)?;
        let mut net = Net::default();
        let mut index_of: HashMap<(String, Kind), usize> = HashMap::new();
        for (line, cells) in rows.filter(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty())) {
            let cell = |column: usize| columns[column].and_then(|i| cells.get(i)).map_or("", |text| text.trim());
            let name = cell(0).strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell(0));
            let refuse = |column: usize, expected: &str| CsvError::Cell {
                line,
                curve: name.into(),
                column: COLUMNS[column],
                found: cell(column).into(),
                expected: expected.into(),
            };
            if name.is_empty() {
                return Err(refuse(0, "the curve's name on each of its rows"));
            }
            let kind = Kind::from_name(cell(1)).ok_or_else(|| {
                let names: Vec<&str> = Kind::ALL.iter().map(|kind| kind.name()).collect();
                refuse(1, &format!("one of {}", names.join(", ")))
            })?;
            let number = |column: usize| {
                cell(column)
                    .parse::<f64>()
                    .ok()
                    .filter(|value| value.is_finite())
                    .ok_or_else(|| refuse(column, "a finite number of metres"))
            };
            let position = Vec3::new(number(2)?, number(3)?, number(4)?);
            let flag = |column: usize, expected: &str| match cell(column).to_ascii_lowercase().as_str() {
                "" | "0" | "0.0" | "false" | "no" => Ok(false),
                "1" | "1.0" | "true" | "yes" => Ok(true),
                _ => Err(refuse(column, expected)),
            };
            let knuckle = flag(5, "1 at a corner and nothing elsewhere")?;
            let inferred = flag(6, "1 at an estimated point and nothing elsewhere")?;
            let index = *index_of.entry((name.into(), kind)).or_insert_with(|| {
                net.curves.push(NetCurve::new(name, kind, Vec::new()));
                net.curves.len() - 1
            });
            net.curves[index].points.push(NetPoint { position, knuckle, line: Some(line), inferred });
        }
        if net.curves.is_empty() { Err(CsvError::NoPoints) } else { Ok(net) }
    }

    /// Writes the comma-separated form, which reads back exactly. A name that a spreadsheet would
    /// run as a formula gets a leading apostrophe, and a repeated name gets a number.
    pub fn write_csv(&self, out: impl Write) -> std::io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        let has_inferred = self.curves.iter().flat_map(|curve| &curve.points).any(|point| point.inferred);
        let width = COLUMNS.len() - usize::from(!has_inferred);
        writer.write_record(&COLUMNS[..width])?;
        let mut uses: HashMap<(&str, Kind), usize> = HashMap::new();
        for curve in &self.curves {
            let guard = if curve.name.trim_start().starts_with(FORMULA_STARTS) { "'" } else { "" };
            let name = match *uses.entry((&curve.name, curve.kind)).and_modify(|n| *n += 1).or_insert(1) {
                1 => format!("{guard}{}", curve.name),
                n => format!("{guard}{} ({n})", curve.name),
            };
            for point in &curve.points {
                let [x, y, z] = [0, 1, 2].map(|axis| (point.position[axis] + 0.0).to_string());
                let [knuckle, inferred] = [point.knuckle, point.inferred].map(|flag| if flag { "1" } else { "" });
                writer.write_record(&[name.as_str(), curve.kind.name(), &x, &y, &z, knuckle, inferred][..width])?;
            }
        }
        writer.flush()
    }
}

/// Where each of [`COLUMNS`] is, if this row names all that are needed.
fn header(cells: &[String]) -> Option<[Option<usize>; 7]> {
    let columns = COLUMNS.map(|name| {
        cells.iter().position(|cell| cell.trim_start_matches('\u{feff}').trim().eq_ignore_ascii_case(name))
    });
    columns[..5].iter().all(Option::is_some).then_some(columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_net_reads_back_and_its_names_stay_text() {
        let points = vec![NetPoint { knuckle: true, ..NetPoint::estimate(Vec3::new(0.1 + 0.2, 1e-7, -3.0)) }];
        let mut bytes = Vec::new();
        Net::new(vec![NetCurve::new("=cmd, \"x\"", Kind::Knuckle, points.clone())]).write_csv(&mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert!(text.contains("\"'=cmd"));
        let curve = &Net::from_csv(&text).unwrap().curves[0];
        assert_eq!((curve.name.as_str(), curve.kind), ("=cmd, \"x\"", Kind::Knuckle));
        assert_eq!(curve.points, [NetPoint { line: Some(2), ..points[0] }]);
    }

    #[test]
    fn bad_cells_are_named_with_line_and_curve() {
        let error = Net::from_csv("curve,kind,x,y,z\nA,station,1,2,3\nA,station,1,NaN,3\n").unwrap_err();
        assert_eq!(error.to_string(), "line 3, curve \"A\": y is \"NaN\"; write a finite number of metres");
        assert_eq!(Net::from_csv(""), Err(CsvError::NoHeader));
        assert_eq!(Net::from_csv("curve,kind,x,y,z\n"), Err(CsvError::NoPoints));
    }
}
