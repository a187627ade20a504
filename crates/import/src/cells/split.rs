//! Text to cells, whatever the delimiter.

use super::{Row, Sheet, aligned, tidy};
use crate::{Problem, limits};

/// This many lines decide the delimiter.
const SAMPLE_LINES: usize = 2_000;

/// The cells of `text`, and what separates them.
pub fn split(text: &str) -> Result<(Sheet, &'static str), Problem> {
    limits::ROWS.check(text.lines().count())?;
    let (rows, name) = match delimiter(text) {
        Some((delimiter, name)) => match delimited(text, delimiter)? {
            rows if delimiter == b'\t' && are_tabs_padding(&rows) => (aligned::rows(text)?, "tabs and spaces"),
            rows => (rows, name),
        },
        None => (aligned::rows(text)?, "spaces"),
    };
    Ok((Sheet::new(None, rows), name))
}

fn delimiter(text: &str) -> Option<(u8, &'static str)> {
    const CANDIDATES: [(u8, &str); 4] = [(b';', "semicolons"), (b'|', "bars"), (b'\t', "tabs"), (b',', "commas")];
    if let Some(&declared) = text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.as_bytes().first())
        && let Some(found) = CANDIDATES.into_iter().find(|(byte, _)| *byte == declared)
    {
        return Some(found);
    }
    let is_data = |line: &&str| line.bytes().filter(u8::is_ascii_digit).count() >= 2 && !line.starts_with('#');
    let mut lines: Vec<String> = text.lines().filter(is_data).take(SAMPLE_LINES).map(unquoted).collect();
    if lines.is_empty() {
        lines.extend(text.lines().next().map(unquoted));
    }
    let splits = |line: &str, byte: u8| match byte {
        b',' => line.contains(',') && !has_decimal_commas_between_spaces(line),
        b'\t' => line.trim_end_matches(' ').contains('\t') && !line.contains(",\t"),
        // A semicolon may also part the values within one cell of a comma-separated table.
        b';' => line.contains(';') && line.matches(',').count() <= 2 * line.matches(';').count() + 2,
        _ => line.contains(char::from(byte)),
    };
    CANDIDATES.into_iter().find(|&(byte, _)| 2 * lines.iter().filter(|line| splits(line, byte)).count() > lines.len())
}

/// Whether the rows hold equally many values, but not in the same columns.
fn are_tabs_padding(rows: &[Row]) -> bool {
    let has_values =
        |row: &&Row| row.tokens().filter(|token| token.starts_with(|c: char| c.is_ascii_digit())).count() > 2;
    let rows: Vec<&Row> = rows.iter().filter(has_values).skip(1).take(SAMPLE_LINES).collect();
    let is_even = |count: fn(&Row) -> usize| rows.iter().all(|row| count(row) == count(rows[0]));
    is_even(|row| row.tokens().count()) && !is_even(|row| row.cells.len())
}

/// The line without the quoted cells, whose content says nothing about the delimiter.
fn unquoted(line: &str) -> String {
    let (mut kept, mut quoted) = (String::new(), false);
    for c in line.chars() {
        match c {
            '"' if quoted => quoted = false,
            '"' if !kept.ends_with(char::is_alphanumeric) => quoted = true,
            _ if quoted => {}
            _ => kept.push(c),
        }
    }
    kept
}

/// Whether the line is like `1,5 2,25`, and not like `1,5`, `1, 5` or `st 1,5,2`.
pub fn has_decimal_commas_between_spaces(line: &str) -> bool {
    let tokens = || line.split_whitespace().flat_map(|token| token.split('/'));
    let is_decimal = |token: &str| {
        token.split_once(',').is_none_or(|(whole, part)| {
            whole.ends_with(|c: char| c.is_ascii_digit())
                && part.starts_with(|c: char| c.is_ascii_digit())
                && !part.contains([',', '.'])
        })
    };
    line.split_whitespace().count() > 1 && tokens().all(is_decimal)
}

fn delimited(text: &str, delimiter: u8) -> Result<Vec<Row>, Problem> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let (mut rows, mut count) = (Vec::<Row>::new(), 0);
    let (mut record, mut counted_to, mut line) = (csv::StringRecord::new(), 0, 1);
    let syntax = |error: csv::Error| Problem::whole(error.to_string(), "save the file again as CSV");
    while reader.read_record(&mut record).map_err(syntax)? {
        // The reader passes over empty lines, but they part curves and tables.
        let start = record.position().map_or(0, |at| at.byte() as usize);
        let blanks = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        line += text.as_bytes()[counted_to..start + blanks].iter().filter(|&&byte| byte == b'\n').count() as u32;
        counted_to = start + blanks;
        if blanks > 0 {
            rows.push(Row { line: line - 1, ..Row::default() });
        }
        let used = (0..record.len()).rfind(|&i| !record[i].trim().is_empty()).map_or(0, |last| last + 1);
        count += used;
        limits::COLUMNS.check(used)?;
        limits::CELLS.check(count)?;
        let cell = |text: &str| match text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if text.starts_with(' ') => tidy(inner),
            _ => tidy(text),
        };
        rows.push(Row { line, cells: record.iter().take(used).map(cell).collect(), ragged: false });
    }
    Ok(rows)
}
