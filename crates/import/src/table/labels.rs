//! Station labels that make sense only as a series, such as `2A 1A 0 1F 2F`, `A B C` or `I II III`.

use super::grid::Token;
use super::heading::{Family, family};
use crate::cells::number::Quantity;
use crate::words::{Label, Numeral, Word};

/// The row and the column of a cell.
type Address = (usize, usize);

/// Gives each label of such a series the meaning of a numbered station.
pub fn number_stations(tokens: &mut [Vec<Token>]) {
    let width = tokens.iter().map(Vec::len).max().unwrap_or(0);
    let rows = (0..tokens.len()).map(|row| filled(tokens, (row, 0), (0, 1)));
    let columns = (0..width).map(|column| filled(tokens, (0, column), (1, 0)));
    let mut numbers: Vec<(Address, f64)> = rows.chain(columns).flat_map(|line| about_midships(&line)).collect();
    let corners = (0..tokens.len()).flat_map(|row| filled(tokens, (row, 0), (0, 1)));
    let corners = corners.filter(|(_, token)| token.heads_stations() && !token.label.has(Word::Position));
    for ((row, column), _) in corners.take(crate::limits::TABLES.1) {
        let [down, across] = [(1, 0), (0, 1)].map(|step| filled(tokens, (row + step.0, column + step.1), step));
        numbers.extend([(&down, &across), (&across, &down)].into_iter().flat_map(|(own, other)| headed(own, other)));
    }
    // Where two series claim a label, the first is the more particular.
    for ((row, column), value) in numbers.into_iter().rev() {
        let numeral = Numeral { quantity: Quantity::bare(value), has_decimals: false, hyphenated: false };
        tokens[row][column].values = None;
        tokens[row][column].label = Label { words: vec![Word::Station], numbers: vec![numeral], ..Label::default() };
    }
}

type Line<'a> = [(Address, &'a Token<'a>)];

/// The cells that are not empty, from `start` on to the edge of the sheet.
fn filled<'a>(tokens: &'a [Vec<Token<'a>>], start: Address, step: Address) -> Vec<(Address, &'a Token<'a>)> {
    let count = if step.0 == 0 { tokens.get(start.0).map_or(0, Vec::len) } else { tokens.len() };
    let cells = (0..count).map(|i| (start.0 + i * step.0, start.1 + i * step.1));
    let cells = cells.filter_map(|(row, column)| Some(((row, column), tokens.get(row)?.get(column)?)));
    cells.filter(|(_, token)| !token.text.is_empty()).collect()
}

/// The letters and the number of a label such as `C3`.
fn coded<'a>(token: &'a Token) -> Option<(&'a str, f64)> {
    let is_plain = token.label.words.iter().all(|word| matches!(word, Word::Station | Word::Frame));
    let ([letters], [numeral], true) = (&token.label.rest[..], &token.label.numbers[..], is_plain) else { return None };
    numeral.quantity.unit.is_none().then_some((letters, numeral.quantity.value.abs()))
}

/// Stations that count aft and forward from midships. Without both, `5A` is a station between 5 and 6.
fn about_midships(line: &Line) -> Vec<(Address, f64)> {
    let signed = |&(address, token): &(Address, &Token)| match coded(token)? {
        ("a" | "aft", number) => Some((address, -number)),
        ("f" | "fwd" | "fore" | "forward", number) => Some((address, number)),
        _ => None,
    };
    let found: Vec<(Address, f64)> = line.iter().filter_map(signed).collect();
    let aft = found.iter().filter(|(_, number)| *number < 0.0).count();
    if aft.min(found.len() - aft) > 1 { found } else { Vec::new() }
}

/// The series that starts a line headed `Station`, if the `other` line from that corner names the hull's lines.
fn headed(line: &Line, other: &Line) -> Vec<(Address, f64)> {
    let is_waterline = |token: &Token| family(&token.label) == Some(Family::Waterline);
    let names_line = |token: &Token| {
        is_waterline(token) || token.label.has_any(&[Word::HalfBreadth, Word::Height, Word::Deck, Word::Buttock])
    };
    if !other.first_chunk::<2>().is_some_and(|first| first.iter().any(|(_, token)| names_line(token))) {
        return Vec::new();
    }
    let run = line.iter().take_while(|(_, token)| !(names_line(token) || token.is_text() && token.heads_stations()));
    let labels: Vec<_> = run.filter(|(_, token)| !token.is_station()).collect();
    let series = |number: &dyn Fn(&Token) -> Option<f64>| {
        let found: Vec<(Address, f64)> = labels.iter().map_while(|(at, token)| Some((*at, number(token)?))).collect();
        let is_ordered = found.is_sorted_by(|a, b| a.1 < b.1) || found.is_sorted_by(|a, b| a.1 > b.1);
        Some(found).filter(|found| is_ordered && found.len() > 2)
    };
    let prefix = labels.first().and_then(|(_, token)| Some(coded(token)?.0));
    let with_prefix = |token: &Token| coded(token).filter(|code| Some(code.0) == prefix).map(|code| code.1);
    // Letters beside numbers are further stations, whose places the letters do not tell.
    let lettered = || {
        let mut found =
            series(&letter).filter(|_| !line.iter().take(labels.len()).any(|(_, token)| token.is_value()))?;
        // The alphabet of a drawing may skip I and O.
        let (last, is_rising) = (found.len() - 1, found[0].1 < found[1].1);
        found.iter_mut().enumerate().for_each(|(i, label)| label.1 = if is_rising { i } else { last - i } as f64);
        Some(found)
    };
    series(&with_prefix).or_else(|| series(&roman)).or_else(lettered).unwrap_or_default()
}

fn letter(token: &Token) -> Option<f64> {
    let [letter] = token.text.as_bytes() else { return None };
    letter.is_ascii_alphabetic().then(|| f64::from(letter.to_ascii_lowercase()))
}

fn roman(token: &Token) -> Option<f64> {
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    let units = token.text.trim_start_matches('X');
    Some((10 * (token.text.len() - units.len()) + UNITS.iter().position(|name| *name == units)?) as f64)
}
