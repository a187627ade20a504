//! Rows of cells as CSV or as a workbook.

use crate::numbers::short;
use rust_xlsxwriter::{Format, FormatAlign, Workbook, XlsxError};
use std::io::{self, Write};

/// No text here comes from a user, so none can be a formula.
#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Heading(String),
    Text(String),
    /// A value and the most decimals to keep.
    Number(f64, usize),
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Self::Heading(text) | Self::Text(text) => text.clone(),
            Self::Number(value, decimals) => short(*value, *decimals),
        }
    }
}

pub(crate) fn write_csv(rows: &[Vec<Cell>], out: impl Write) -> io::Result<()> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut writer = csv::Writer::from_writer(out);
    for row in rows {
        writer.write_record(row.iter().map(Cell::text).chain(std::iter::repeat(String::new())).take(width))?;
    }
    writer.flush()
}

/// Writes one sheet whose first column, and whose first `header_rows`, stay in view.
pub(crate) fn write_xlsx(rows: &[Vec<Cell>], title: &str, header_rows: u32, mut out: impl Write) -> io::Result<()> {
    out.write_all(&workbook(rows, title, header_rows).map_err(io::Error::other)?)
}

fn workbook(rows: &[Vec<Cell>], title: &str, header_rows: u32) -> Result<Vec<u8>, XlsxError> {
    let (bold, right) = (Format::new().set_bold(), Format::new().set_align(FormatAlign::Right));
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name(title)?.set_freeze_panes(header_rows, 1)?;
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Heading(text) => sheet.write_string_with_format(row, column, text, &bold)?,
                Cell::Text(text) => sheet.write_string_with_format(row, column, text, &right)?,
                Cell::Number(value, _) => sheet.write_number(row, column, cell.text().parse().unwrap_or(*value))?,
            };
        }
    }
    sheet.autofit();
    book.save_to_buffer()
}
