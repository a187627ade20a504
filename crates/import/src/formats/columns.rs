//! Which columns of a list hold x, y and z.

use super::{excerpt, point_at};
use crate::cells::{Row, Sheet, cell_name};
use crate::words::{Label, Word};
use crate::{Report, Unit};
use loftsman_lines::NetPoint;
use loftsman_lines::internal::extent;

/// The header comes within this many rows.
pub const LATEST: usize = 200;

/// Whether a word after a point says that it is a corner.
pub fn marks_knuckle(word: &str) -> bool {
    ["k", "knuckle", "chine", "corner"].iter().any(|mark| mark.eq_ignore_ascii_case(word.trim_matches(['<', '>'])))
}

/// Whether the sheet is plainly a list of points: a row names the three coordinates once each, or
/// nearly all rows are three numbers and most start like the one before. No offset table does either.
pub fn is_point_list(sheet: &Sheet) -> bool {
    let count = |row: &Row, name: &str| row.filled().filter(|cell| cell.eq_ignore_ascii_case(name)).count();
    let rows: Vec<Vec<f64>> = sheet.rows.iter().take(LATEST).filter_map(|row| numbers(row, sheet)).collect();
    let repeats =
        rows.windows(2).filter(|pair| pair.iter().all(|row| row.len() == 3) && pair[0][0] == pair[1][0]).count();
    5 * repeats > 3 * rows.len()
        || sheet.rows.iter().take(LATEST).any(|row| ["x", "y", "z"].iter().all(|name| count(row, name) == 1))
}

/// Where the coordinates are in a row.
pub struct Columns {
    /// Counted in cells if there is a header, else in numbers.
    axes: [usize; 3],
    pub units: [Option<Unit>; 3],
    /// The row of the header.
    pub header: Option<usize>,
    /// The number of numbers in a row without a header.
    pub count: usize,
    pub name: Option<usize>,
    knuckle: Option<usize>,
    pub is_numbered: bool,
    /// The heights are headed only as waterlines, so they may be running numbers.
    pub z_is_waterline: bool,
}

impl Columns {
    /// The point in this row, in `unit`.
    pub fn point(&self, row: &Row, sheet: &Sheet, unit: Option<Unit>) -> Option<NetPoint> {
        let mut position = [0.0; 3];
        if self.header.is_some() {
            for (axis, coordinate) in position.iter_mut().enumerate() {
                let cell = row.cell(self.axes[axis]);
                let quantity = sheet.separators.quantity(cell).or_else(|| {
                    Some(Label::parse(cell).numbers.first().filter(|_| axis == 0 && self.is_numbered)?.quantity)
                })?;
                let own = quantity.unit.or(self.units[axis]).filter(|&own| Some(own) != unit);
                *coordinate =
                    own.map_or(quantity.value, |own| quantity.metres(own) / unit.unwrap_or(Unit::Metre).metres());
            }
        } else {
            let numbers = numbers(row, sheet).filter(|numbers| numbers.len() == self.count)?;
            position = self.axes.map(|axis| numbers[axis]);
        }
        let mut point = point_at(row.line, position);
        let is_set =
            |column: usize| ["1", "true", "yes", "x", "k"].contains(&row.cell(column).to_ascii_lowercase().as_str());
        point.knuckle = self.knuckle.is_some_and(is_set)
            || (row.tokens().count() > 3 && row.tokens().last().is_some_and(marks_knuckle));
        Some(point)
    }
}

/// The numbers of a row, if they stand together, with at most a word before and after them.
fn numbers(row: &Row, sheet: &Sheet) -> Option<Vec<f64>> {
    let number = |token: &str| sheet.separators.number(token.trim_matches(['(', ')', '[', ']', '{', '}', ',', ';']));
    let values: Vec<Option<f64>> = row.tokens().map(number).collect();
    let (first, last) = (values.iter().position(Option::is_some)?, values.iter().rposition(Option::is_some)?);
    let is_comment = row.cell(0).starts_with(['#', '!', '%']);
    values[first..=last]
        .iter()
        .copied()
        .collect::<Option<_>>()
        .filter(|_| first < 2 && values.len() - last < 3 && !is_comment)
}

pub fn named_columns(sheet: &Sheet, report: &mut Report) -> Option<Columns> {
    sheet.rows.iter().take(LATEST).enumerate().find_map(|(index, row)| {
        let cells: Vec<&str> = row
            .cells
            .iter()
            .map(String::as_str)
            .skip_while(|cell| {
                ["#", "%", "!"].contains(cell)
                    && sheet.name.is_none()
                    && row.cells.len() > sheet.rows.get(index + 1).map_or(0, |next| next.cells.len())
            })
            .collect();
        let labels: Vec<Label> = cells.iter().map(|cell| Label::parse(cell)).collect();
        let find = |words: &[Word], but: &[usize]| {
            (0..labels.len()).find(|i| {
                !but.contains(i)
                    && labels[*i].numbers.is_empty()
                    && labels[*i].subject().iter().any(|word| words.contains(word))
            })
        };
        let y = find(&[Word::HalfBreadth], &[])?;
        let z = find(&[Word::Height], &[y]).or_else(|| find(&[Word::Waterline, Word::Draft], &[y]))?;
        let position = find(&[Word::Position], &[y, z]);
        let x = position.or_else(|| find(&[Word::Station, Word::Frame], &[y, z]))?;
        let axes = [x, y, z];
        let values = || {
            sheet.rows[index + 1..]
                .iter()
                .filter_map(|row| Some(Label::parse(row.cell(x)).numbers.first()?.quantity.value))
        };
        let mut distinct: Vec<f64> = if position.is_none() { values().collect() } else { Vec::new() };
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let is_numbered = position.is_none()
            && labels[x].unit.is_none()
            && (labels[x].has(Word::Frame) || crate::scale::look_numbered(&distinct));
        let name = (0..labels.len()).find(|i| !axes.contains(i) && labels[*i].has(Word::Curve));
        let z_is_waterline = labels[z].words == [Word::Waterline] && labels[z].unit.is_none();
        let knuckle = find(&[Word::Chine], &axes);
        let unused = (0..cells.len())
            .filter(|i| !axes.contains(i) && ![name, knuckle].contains(&Some(*i)) && !cells[*i].is_empty());
        let columns = Columns {
            axes,
            units: axes.map(|i| labels[i].unit),
            header: Some(index),
            count: 0,
            name,
            knuckle,
            is_numbered,
            z_is_waterline,
        };
        sheet.rows[index + 1..].iter().take(LATEST).find(|row| columns.point(row, sheet, None).is_some())?;
        for i in unused {
            let what = format!("column {}", excerpt(cells[i]));
            // Whole numbers, halves and quarters only count the points or the stations.
            let has_length =
                |row: &&Row| sheet.separators.number(row.cell(i)).is_some_and(|value| (4.0 * value).fract() != 0.0);
            match sheet.rows[index + 1..].iter().find(has_length).map(|row| cell_name(row.line, i)) {
                Some(cell) => report.leave_out(format!("{what}, with numbers such as {cell}"), Some(&cell)),
                None => report.unused.push(what),
            }
        }
        Some(columns)
    })
}

pub fn bare_columns(sheet: &Sheet, report: &mut Report) -> Option<Columns> {
    let rows: Vec<Vec<f64>> = sheet.rows.iter().filter_map(|row| numbers(row, sheet)).collect();
    let count =
        [3, 4, 5].into_iter().find(|&count| 2 * rows.iter().filter(|row| row.len() == count).count() > rows.len())?;
    let rows: Vec<&Vec<f64>> = rows.iter().filter(|row| row.len() == count).collect();
    let column = |i: usize| rows.iter().map(move |row| row[i]);
    let is_flag = |i: usize| column(i).all(|value| [0.0, 1.0, 2.0, 3.0, 9.0].contains(&value));
    let is_index = |i: usize| {
        column(i).all(|value| (2.0 * value).fract() == 0.0)
            && column(i).zip(column(i).skip(1)).all(|(a, b)| b <= a + 1.0 || b == a + 2.0)
    };
    let first = match count {
        3 => 0,
        4 if is_flag(3) => 0,
        _ if (0..count - 3).all(is_index) => count - 3,
        _ => return None,
    };
    // The hull is longest along x, and its stations repeat that coordinate.
    let repeats = |i: usize| column(i).zip(column(i).skip(1)).filter(|(a, b)| a == b).count();
    let is_length = |i: usize, others: [usize; 2]| {
        others.iter().all(|&other| extent(column(i)) > 1.5 * extent(column(other)) && repeats(i) >= repeats(other))
    };
    let [a, b, c] = [first, first + 1, first + 2];
    let axes = if is_length(c, [a, b]) {
        [c, a, b]
    } else if is_length(b, [a, c]) {
        [b, a, c]
    } else {
        [a, b, c]
    };
    if axes != [0, 1, 2] || count > 3 {
        report.note(format!(
            "x, y and z are the numbers in places {}, {} and {} of each row",
            axes[0] + 1,
            axes[1] + 1,
            axes[2] + 1
        ));
    }
    Some(Columns {
        axes,
        units: [None; 3],
        header: None,
        count,
        name: None,
        knuckle: None,
        is_numbered: false,
        z_is_waterline: false,
    })
}
