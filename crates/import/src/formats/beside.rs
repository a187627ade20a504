//! Lists of points, or sections, that stand side by side on a sheet.

use super::columns::LATEST;
use crate::cells::{Row, Sheet};
use crate::words::{Label, Word};

/// The same lists one below the other, if a header row repeats `x y z`, or repeats `y z` under the stations' positions.
pub fn stacked(sheet: &Sheet) -> Option<Sheet> {
    let rows = point_lists(sheet).or_else(|| sections(sheet))?;
    Some(Sheet { rows, ..sheet.clone() })
}

/// The first row that names these `axes` several times over, and for each time the column of each axis.
fn header<const N: usize>(sheet: &Sheet, axes: [char; N]) -> Option<(usize, Vec<[usize; N]>)> {
    let lists = |row: &Row| {
        let names = |column: usize, axis: char| {
            let mut letters = row.cell(column).chars();
            letters.next().is_some_and(|first| first.eq_ignore_ascii_case(&axis))
                && !letters.next().is_some_and(char::is_alphabetic)
        };
        let list = |start: usize| {
            let columns = axes.map(|axis| (start..start + N).find(|&column| names(column, axis)));
            columns.iter().all(Option::is_some).then(|| (start, columns.map(Option::unwrap_or_default)))
        };
        let mut lists: Vec<(usize, [usize; N])> = (0..row.cells.len()).filter_map(list).collect();
        lists.dedup_by(|next, kept| next.0 < kept.0 + N);
        lists.into_iter().map(|(_, columns)| columns).collect::<Vec<_>>()
    };
    sheet.rows.iter().take(LATEST).map(lists).enumerate().find(|(_, lists)| lists.len() > 1)
}

fn part(row: &Row, columns: &[usize]) -> Row {
    Row { line: row.line, cells: columns.iter().map(|&column| row.cell(column).to_owned()).collect(), ragged: false }
}

/// The filled rows of one list. Empty ones are passed over, since the lists differ in length.
fn body<'a>(sheet: &'a Sheet, header: usize, columns: &'a [usize]) -> impl Iterator<Item = Row> + 'a {
    sheet.rows[header + 1..].iter().map(move |row| part(row, columns)).filter(|row| !row.is_blank())
}

fn point_lists(sheet: &Sheet) -> Option<Vec<Row>> {
    let (header, lists) = header(sheet, ['x', 'y', 'z'])?;
    // A sheer and a chine that are given at the same stations are an offset table.
    let names_line = |cell: &&str| Label::parse(cell).has_any(&[Word::Deck, Word::Chine]);
    let has_one_x = |row: &Row| lists.iter().all(|list| row.cell(list[0]) == row.cell(lists[0][0]));
    if sheet.rows[..header].iter().flat_map(Row::filled).filter(names_line).count() > 1
        && sheet.rows[header + 1..].iter().all(has_one_x)
    {
        return None;
    }
    let mut rows: Vec<Row> = sheet.rows[..=header].iter().map(|row| part(row, &lists[0])).collect();
    for list in &lists {
        rows.extend(body(sheet, header, list).chain([Row::default()]));
    }
    Some(rows)
}

fn sections(sheet: &Sheet) -> Option<Vec<Row>> {
    let (header, lists) = header(sheet, ['y', 'z'])?;
    // Beside a column of positions, each pair of columns is a line along the hull.
    if (0..lists[0][0]).any(|column| Label::parse(sheet.rows[header].cell(column)).has(Word::Position)) {
        return None;
    }
    let mut rows = Vec::new();
    for list in &lists {
        let titles: Vec<Row> = sheet.rows[header.saturating_sub(2)..header].iter().map(|row| part(row, list)).collect();
        let title = Label::parse(&titles.iter().flat_map(Row::filled).collect::<Vec<_>>().join(" "));
        if title.numbers.is_empty() || title.has_any(&[Word::Deck, Word::Chine, Word::Waterline, Word::Buttock]) {
            return None;
        }
        rows.extend(titles.into_iter().chain([part(&sheet.rows[header], list)]).chain(body(sheet, header, list)));
    }
    Some(rows)
}
