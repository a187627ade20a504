//! Workbooks (xlsx, xlsb, xls, ods) to sheets of cells.

use super::{Row, Sheet, tidy};
use crate::{Problem, limits};
use calamine::{Data, Reader, SheetType, SheetVisible};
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
        let range = workbook.worksheet_range(&entry.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        count += range.height() * (range.width() + left as usize);
        limits::CELLS.check(count)?;
        limits::COLUMNS.check(range.width() + left as usize)?;
        let row = |(cells, line): (&[Data], u32)| {
            let cells = std::iter::repeat_n(String::new(), left as usize).chain(cells.iter().map(text)).collect();
            Row { line, cells, ragged: false }
        };
        let rows = range.rows().zip(top + 1..).map(row).collect();
        sheets.push((Sheet::new(Some(entry.name), rows), entry.visible == SheetVisible::Visible));
    }
    Ok(sheets)
}

fn text(cell: &Data) -> String {
    match cell {
        // The exponent keeps a true number from being read with the separators of typed ones.
        Data::Float(value) if value.fract() != 0.0 => format!("{value}e0"),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "(a date)".into(),
        _ => tidy(&cell.to_string()),
    }
}
