//! Workbooks (xlsx, xlsb, xls, ods) to sheets of cells.

use super::number::Separators;
use super::{Row, Sheet, cell_name, tidy};
use crate::report::at_cell;
use crate::{Problem, limits};
use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Sheets};
use loftsman_lines::internal::list;
use loftsman_lines::{Diagnostic, DiagnosticKind};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(COMPOUND_FILE_MAGIC)
}

/// Every worksheet, with whether it is visible.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(Sheet, bool)>, Problem> {
    if bytes.starts_with(ZIP_MAGIC) {
        check_unpacked_size(bytes)?;
    }
    std::panic::catch_unwind(|| open(bytes)).unwrap_or_else(|_| Err(damaged("its structure is broken")))
}

fn damaged(cause: impl std::fmt::Display) -> Problem {
    Problem::whole(
        format!("the workbook cannot be opened ({cause})"),
        "save it again as xlsx or CSV, without a password",
    )
}

/// Unpacks to nowhere, since the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(damaged)?.take(limits::UNPACKED_BYTES.1 as u64 + 1);
        total += std::io::copy(&mut member, &mut std::io::sink()).map_err(damaged)? as usize;
        limits::UNPACKED_BYTES.check(total)?;
    }
    Ok(())
}

fn open(bytes: &[u8]) -> Result<Vec<(Sheet, bool)>, Problem> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut count) = (Vec::new(), 0);
    for entry in workbook.sheets_metadata().to_vec().into_iter().filter(|entry| entry.typ == SheetType::WorkSheet) {
        let mut content = Content::read(&mut workbook, &entry.name)?;
        let mut warnings = Vec::from_iter(content.drop_far_cells());
        content.fill_merged();
        let [rows, columns] = hidden(bytes, &entry.name).unwrap_or_default();
        warnings.extend(content.settle_hidden(&rows, false));
        warnings.extend(content.settle_hidden(&columns, true));
        let rows = content.rows(&mut count)?;
        let sheet =
            Sheet { warnings, unsaved_formulas: content.unsaved_formulas, ..Sheet::new(Some(entry.name), rows) };
        sheets.push((sheet, entry.visible == SheetVisible::Visible));
    }
    Ok(sheets)
}

/// The row and the column of a cell, counted from 0.
type Address = (u32, u32);

fn name((row, column): Address) -> String {
    cell_name(row + 1, column as usize)
}

/// The filled cells of one sheet. They are kept sparse, since one cell far away would make a full grid vast.
#[derive(Default)]
struct Content {
    cells: BTreeMap<Address, String>,
    merged: Vec<Dimensions>,
    unsaved_formulas: Vec<String>,
}

impl Content {
    fn read(workbook: &mut Sheets<Cursor<&[u8]>>, sheet: &str) -> Result<Self, Problem> {
        let mut content = Self::default();
        match workbook {
            Sheets::Xlsx(workbook) => {
                content.merged = workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
                let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
                    if cell.formula.is_some() && cell.value == DataRef::Empty {
                        content.unsaved_formulas.push(name(cell.pos));
                    }
                    content.add(cell.pos, &cell.value.into())?;
                }
            }
            Sheets::Xlsb(workbook) => {
                content.merged = workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
                let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = reader.next_cell().map_err(damaged)? {
                    content.add(cell.get_position(), &cell.get_value().clone().into())?;
                }
            }
            other => {
                if let Sheets::Xls(workbook) = other {
                    content.merged = workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
                }
                let range = other.worksheet_range(sheet).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    content.add((top + row as u32, left + column as u32), value)?;
                }
            }
        }
        Ok(content)
    }

    fn add(&mut self, address: Address, value: &Data) -> Result<(), Problem> {
        self.cells.extend(Some((address, text(value))).filter(|(_, text)| !text.is_empty()));
        limits::CELLS.check(self.cells.len())
    }

    /// Takes out the few cells that lie far beyond all others.
    fn drop_far_cells(&mut self) -> Option<Diagnostic> {
        /// No table has this many empty rows or columns within it.
        const FAR: u32 = 500;
        const FEW: usize = 20;
        let reach = |coordinate: fn(&Address) -> u32| {
            let used: Vec<u32> = self.cells.keys().map(coordinate).collect::<BTreeSet<_>>().into_iter().collect();
            used.windows(2).find(|pair| pair[1] - pair[0] > FAR).map_or(u32::MAX, |pair| pair[0])
        };
        let (last_row, last_column) = (reach(|address| address.0), reach(|address| address.1));
        let far: Vec<Address> =
            self.cells.keys().copied().filter(|&(row, column)| row > last_row || column > last_column).collect();
        let first = *far.first().filter(|_| far.len() <= FEW)?;
        self.cells.retain(|address, _| !far.contains(address));
        let message = format!("left out: {}, far from all other cells", list(far.into_iter().map(name)));
        Some(at_cell(Diagnostic::new(DiagnosticKind::Dropped, message), &name(first)))
    }

    /// Repeats a number in every cell that is merged with its own. Merged words stay in the first cell, as titles do.
    fn fill_merged(&mut self) {
        let mut budget = limits::TABLE_CELLS.1 as u64;
        for &Dimensions { start, end } in &self.merged {
            let area = (u64::from(end.0.saturating_sub(start.0)) + 1) * (u64::from(end.1.saturating_sub(start.1)) + 1);
            let is_number = |text: &&String| Separators::default().quantity(text).is_some();
            let Some(number) = self.cells.get(&start).filter(is_number).filter(|_| area <= budget).cloned() else {
                continue;
            };
            budget -= area;
            // A number that is merged over the columns beside it at the start of a row is only a wide label.
            let is_label = self.cells.range((start.0, 0)..start).next().is_none();
            for row in start.0..=end.0 {
                self.cells.extend(
                    (start.1..=if is_label { start.1 } else { end.1 }).map(|column| ((row, column), number.clone())),
                );
            }
        }
    }

    /// Takes out the hidden rows or columns that a visible one of the same label supersedes. The others are read.
    fn settle_hidden(&mut self, hidden: &BTreeSet<u32>, are_columns: bool) -> Vec<Diagnostic> {
        let line = |address: &Address| if are_columns { address.1 } else { address.0 };
        let mut labels: BTreeMap<u32, (Address, &String)> = BTreeMap::new();
        for (address, text) in self.cells.iter().filter(|_| !hidden.is_empty()) {
            labels.entry(line(address)).or_insert((*address, text));
        }
        // A title may start a column, so the label of a hidden one is looked for in its own row.
        let is_twin = |&(at, label): &(Address, &String)| {
            self.cells.range((at.0, 0)..=(at.0, u32::MAX)).any(|(at, text)| text == label && !hidden.contains(&at.1))
        };
        let visible: BTreeSet<&String> =
            labels.iter().filter(|(line, _)| !hidden.contains(line)).map(|(_, label)| label.1).collect();
        let filled = hidden.iter().copied().filter(|line| labels.contains_key(line));
        let (superseded, read): (BTreeSet<u32>, BTreeSet<u32>) = filled
            .partition(|line| if are_columns { is_twin(&labels[line]) } else { visible.contains(labels[line].1) });
        self.cells.retain(|address, _| !superseded.contains(&line(address)));
        let kind_of_line = if are_columns { "columns" } else { "rows" };
        let fates = [
            (superseded, DiagnosticKind::Dropped, "are not used, since visible ones have the same labels"),
            (read, DiagnosticKind::Assumed, "are read like the others; delete them if they are obsolete"),
        ];
        let warning = |(lines, kind, fate): (BTreeSet<u32>, DiagnosticKind, &str)| {
            let named = |&line: &u32| match are_columns {
                true => name((0, line)).trim_end_matches('1').to_owned(),
                false => (line + 1).to_string(),
            };
            let message = format!("the hidden {kind_of_line} {} {fate}", list(lines.iter().map(named)));
            let first = lines.first()? + 1;
            Some(Diagnostic::new(kind, message).on_line((!are_columns).then_some(first)))
        };
        fates.into_iter().filter_map(warning).collect()
    }

    /// The rows, with one empty row for each run of them. `count` is the number of cells in the workbook so far.
    fn rows(&mut self, count: &mut usize) -> Result<Vec<Row>, Problem> {
        let mut rows: Vec<Row> = Vec::new();
        for ((row, column), text) in std::mem::take(&mut self.cells) {
            let (line, last) = (row + 1, rows.last().map(|last| last.line));
            if last != Some(line) {
                rows.extend(last.filter(|last| last + 1 < line).map(|_| Row { line: row, ..Row::default() }));
                rows.push(Row { line, ..Row::default() });
            }
            limits::COLUMNS.check(column as usize + 1)?;
            let Some(Row { cells, .. }) = rows.last_mut() else { continue };
            *count += column as usize + 1 - cells.len();
            limits::CELLS.check(*count)?;
            cells.resize(column as usize, String::new());
            cells.push(text);
        }
        Ok(rows)
    }
}

/// The hidden rows and columns of a sheet of an xlsx workbook, counted from 0. The workbook reader does not tell them.
fn hidden(bytes: &[u8], sheet: &str) -> Option<[BTreeSet<u32>; 2]> {
    fn tags<'a>(xml: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
        xml.split('<').filter(move |tag| tag.strip_prefix(name).is_some_and(|rest| rest.starts_with(' ')))
    }
    fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
        tag.split_once(&format!(" {name}=\""))?.1.split('"').next()
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut member = |path: &str| std::io::read_to_string(archive.by_name(path).ok()?).ok();
    let (workbook, links) = (member("xl/workbook.xml")?, member("xl/_rels/workbook.xml.rels")?);
    let escaped = sheet.replace('&', "&amp;");
    let id = attribute(tags(&workbook, "sheet").find(|tag| attribute(tag, "name") == Some(&escaped))?, "r:id");
    let target = attribute(tags(&links, "Relationship").find(|tag| attribute(tag, "Id") == id)?, "Target")?;
    let xml = member(&target.strip_prefix('/').map_or(format!("xl/{target}"), String::from))?;
    let hidden = |name| tags(&xml, name).filter(|tag| matches!(attribute(tag, "hidden"), Some("1" | "true")));
    let index = |tag: &str, name: &str| attribute(tag, name)?.parse::<u32>().ok()?.checked_sub(1);
    let span = |tag| Some(index(tag, "min")?..=index(tag, "max")?.min(limits::COLUMNS.1 as u32));
    let columns = hidden("col").take(limits::COLUMNS.1).filter_map(span).flatten();
    Some([hidden("row").filter_map(|tag| index(tag, "r")).collect(), columns.collect()])
}

fn text(cell: &Data) -> String {
    match cell {
        // The exponent keeps a true number from being read with the separators of typed ones.
        Data::Float(value) if value.fract() != 0.0 => format!("{value}e0"),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "(a date)".into(),
        _ => tidy(&cell.to_string()),
    }
}
