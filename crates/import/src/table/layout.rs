//! Finds the tables on a sheet: their station rows and the header rows above those.

use super::band::{self, Band};
use super::block::Block;
use super::grid::{Grid, Token};
use super::heading::{Family, family};
use super::rows::gives_greatest_breadths;
use crate::scale::is_series;
use crate::words::Word;
use crate::{Problem, limits};
use loftsman_lines::internal::range;

/// The most rows of one header, titles included.
const HEADER_ROWS: usize = 8;

/// The tables of a grid whose stations run down.
pub fn blocks(grid: &Grid) -> Result<Vec<Block>, Problem> {
    let rows: Vec<usize> = (0..grid.height).filter(|&row| !grid.is_blank(row)).collect();
    let keys: Vec<Option<usize>> = rows.iter().map(|&row| key_column(grid, row)).collect();
    let (mut blocks, mut done, mut last_header) = (Vec::new(), 0, Vec::new());
    let mut tried = 0;
    while let Some((mut start, key)) = (done..rows.len()).find_map(|i| Some((i, starts_body(&keys[i..])?))) {
        while start > done && is_leading_station(grid, &rows[done..start], key) {
            start -= 1;
        }
        let end = start + body_length(grid, &rows[start..], key);
        let mut header: Vec<usize> = rows[done.max(start.saturating_sub(HEADER_ROWS))..start]
            .iter()
            .copied()
            .filter(|&row| !is_particular(grid, row))
            .collect();
        let mut body = rows[start..end].to_vec();
        while let [.., labels, last] = header[..]
            && is_spoilt_station(grid, labels, last, key)
        {
            body.insert(0, last);
            header.pop();
        }
        if header.iter().all(|&row| grid.from(row, 0).filter(|token| !token.text.is_empty()).count() < 2) {
            if !last_header.is_empty() {
                // A subtitle parts two tables under one header.
                header = last_header.iter().copied().chain(header).collect();
            } else if is_header_of_numbers(grid, &body, key) {
                header.push(body.remove(0));
            }
        }
        let found = band::read(grid, &Band { header: header.clone(), body, key })?;
        if !found.is_empty() {
            last_header = header[header.len().saturating_sub(HEADER_ROWS)..].to_vec();
        }
        blocks.extend(found);
        limits::TABLES.check(blocks.len())?;
        tried += 1;
        done = if tried < limits::TABLES.1 { end } else { rows.len() };
    }
    Ok(blocks)
}

/// The first column that could name a station, if offsets follow it.
fn key_column(grid: &Grid, row: usize) -> Option<usize> {
    let key = grid.from(row, 0).position(|token| token.is_station())?;
    let names_line = |column: usize| grid.at(row, column).is_text() && family(&grid.at(row, column).label).is_some();
    let values = grid.from(row, key + 1).filter(|token| !token.is_text() && !token.text.is_empty()).count();
    (values > (key + 1..grid.width).filter(|&column| names_line(column)).count()).then_some(key)
}

/// The key column, if the first of these rows is a station and another follows soon.
fn starts_body(keys: &[Option<usize>]) -> Option<usize> {
    let key = keys[0]?;
    let following = || keys.iter().skip(1).take(4).flatten();
    let further_left = following().filter(|&&other| other < key).count();
    (following().any(|&other| other == key) && further_left == 0 && keys.iter().skip(1).take(2).any(Option::is_some))
        .then_some(key)
}

/// Whether the last of `above` is a station that has no offsets, or has a position but no label.
fn is_leading_station(grid: &Grid, above: &[usize], key: usize) -> bool {
    let Some((&row, higher)) = above.split_last() else { return false };
    let is_empty =
        grid.at(row, key).is_station() && grid.from(row, key + 1).all(|token| !token.is_text() && !token.is_value());
    let has_position = |column: usize| {
        grid.at(row, column).is_value()
            && higher.iter().rev().take(HEADER_ROWS).any(|&row| grid.at(row, column).heads_stations())
    };
    (is_empty && higher.iter().any(|&row| grid.from(row, key + 1).any(|token| !token.text.is_empty())))
        || (key..key + 3).any(has_position)
        || (is_contour(grid, row, key)
            && grid.from(row, key + 1).all(|token| !token.is_text())
            && grid.from(row, key + 1).any(|token| token.is_value()))
}

fn is_dash(token: &Token) -> bool {
    !token.is_text() && !token.text.is_empty() && !token.text.eq_ignore_ascii_case("x")
}

fn is_contour(grid: &Grid, row: usize, key: usize) -> bool {
    grid.from(row, 0).take(key + 2).any(|token| token.label.has_any(&[Word::Stem, Word::Stern]))
}

/// Whether a label such as `1Z` or `VL` only happens to read like the start of another table.
fn is_slip(token: &Token) -> bool {
    token.is_text() && (2..=3).contains(&token.text.chars().count()) && !token.text.to_lowercase().contains("wl")
}

fn body_length(grid: &Grid, rows: &[usize], key: usize) -> usize {
    let mut seen = std::collections::HashSet::new();
    let mut length = 1;
    for (i, &row) in rows.iter().enumerate() {
        let cell = grid.at(row, key);
        let values = grid.from(row, key + 1).filter(|token| token.is_value()).count();
        let labels = grid.from(row, key + 1).filter(|token| token.is_text() && family(&token.label).is_some()).count();

        let is_apart = i > 0 && (row > rows[i - 1] + 1 || length < i);
        let says_axis = |token: &&Token| {
            token.is_text()
                && (token.heads_stations()
                    || token.label.has_any(&[Word::HalfBreadth, Word::Height, Word::Waterline, Word::Buttock]))
        };
        let is_new = if cell.is_station() {
            i > 0 && grid.at(rows[i - 1], key).text != cell.text && seen.contains(cell.text)
        } else if (is_contour(grid, row, key) && labels == 0 && (values > 0 || is_dash(grid.at(row, key + 1))))
            || (values > 0 && !is_apart && (is_slip(cell) || gives_greatest_breadths(cell)))
        {
            false
        } else {
            labels > values
                || (values == 0 && grid.from(row, key + 1).filter(|token| token.is_text()).count() > 1)
                || grid.from(row, 0).take(key + 2).any(|token| says_axis(&token))
                || (is_apart && cell.text.is_empty() && values > 1 && !grid.at(row, key + 1).is_station())
                || (is_apart
                    && cell.text.is_empty()
                    && rows.get(i + 1).is_some_and(|&next| seen.contains(grid.at(next, key).text)))
        };
        if is_new && i > 0 {
            break;
        }
        seen.extend(cell.is_station().then_some(cell.text));
        if values > 0 || cell.is_station() {
            length = i + 1;
        }
    }
    length
}

/// Whether a row of numbers under a row of `labels` holds offsets, and not the positions of those lines.
fn is_spoilt_station(grid: &Grid, labels: usize, row: usize, key: usize) -> bool {
    let number = |row: usize, column: usize| grid.at(row, column).label.numbers.first().copied();
    let is_waterline = |column: &usize| {
        grid.at(labels, *column).is_value() || family(&grid.at(labels, *column).label) == Some(Family::Waterline)
    };
    let pairs: Vec<_> = (key + 1..grid.width)
        .filter(is_waterline)
        .filter_map(|column| {
            Some((number(labels, column)?, number(row, column).filter(|_| grid.at(row, column).is_value())))
        })
        .collect();
    let values: Vec<f64> = pairs.iter().filter_map(|pair| Some(pair.1?.quantity.value)).collect();
    let counts_up = pairs.iter().all(|(label, _)| {
        (4.0 * label.quantity.value).fract() == 0.0
            && label.quantity.value.abs() < 60.0
            && label.quantity.unit.is_none()
    });
    // Labels with decimals are heights already, unless the row below is in proportion to them.
    let ratios = pairs
        .iter()
        .filter(|(label, _)| label.quantity.value != 0.0)
        .filter_map(|(label, below)| Some((*below)?.quantity.value / label.quantity.value));
    let [least, most] = range(ratios);
    let counts_up =
        counts_up && (pairs.iter().all(|(label, _)| !label.has_decimals) || most - least < 0.01 * most.abs());
    let is_full = values.len() == pairs.len() && values.windows(2).all(|pair| pair[0] != pair[1]);
    let corner = grid.at(row, key);
    // A sheer or a chine has no position of its own, so the numbers under such names are offsets.
    let is_named_line = |column: &usize| {
        let named = family(&grid.at(labels, *column).label);
        matches!(named, Some(Family::Deck | Family::Chine | Family::Keel | Family::Rabbet))
            && grid.at(row, *column).is_value()
    };
    let holds_offsets = (key + 1..grid.width).filter(is_named_line).count() > 1
        || !(values.is_empty() || (counts_up && is_full && corner.text.is_empty()));
    holds_offsets && corner.label.words.is_empty() && corner.label.unit.is_none()
}

/// Whether a row is like `Lpp, 120, m`.
fn is_particular(grid: &Grid, row: usize) -> bool {
    let values = grid.from(row, 0).filter(|token| token.is_value()).count();
    let labels = grid.from(row, 0).filter(|token| family(&token.label).is_some()).count();
    let names_particular = grid.from(row, 0).any(|token| token.label.has_any(&[Word::Lpp, Word::Spacing]));
    let is_sum = grid.from(row, 0).find(|token| token.is_text()).is_some_and(|token| token.label.has(Word::Sum));
    values > 0 && ((values == 1 && labels < 2) || is_sum || (names_particular && !grid.is_turned))
}

/// Whether the first row of a table without a header is an even row of waterlines, with a 0 in its corner.
fn is_header_of_numbers(grid: &Grid, body: &[usize], key: usize) -> bool {
    let numbers: Vec<f64> =
        grid.from(body[0], key).filter_map(|token| Some(token.label.numbers.first()?.quantity.value)).collect();
    let stations: Vec<f64> =
        body[1..].iter().filter_map(|&row| Some(grid.at(row, key).station_number()?.quantity.value)).collect();

    let runs_evenly = |values: &[f64]| is_series(values) || is_series(&values.iter().map(|v| -v).collect::<Vec<_>>());
    numbers.len() > 4
        && numbers[0] == 0.0
        && runs_evenly(&numbers[1..])
        && runs_evenly(&stations)
        && stations.iter().any(|&station| station <= 0.0)
}
