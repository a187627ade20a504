//! Tables that lack a part of the usual layout.

use super::block::{Block, Entry, Key, Role};
use super::grid::{Grid, Place, Token};
use super::heading::{Family, Heading, Stack, family};
use crate::Options;
use crate::cells::number::Quantity;
use crate::words::{Label, Numeral, Word};

fn entry(grid: &Grid, row: usize, column: usize) -> Entry {
    let token = grid.at(row, column);
    Entry { place: grid.place(row, column), values: token.values.clone().ok_or_else(|| token.text.to_owned()) }
}

/// Stem and stern contours in a table of their own: rows of x beside a row of heights. Those that
/// are part of the `known` tables are passed over.
pub fn contours(grid: &Grid, known: &[Block]) -> Vec<Block> {
    /// More cells than this that name an end of the hull are remarks.
    const MOST_NAMES: usize = 20;
    let cells = (0..grid.height).flat_map(|row| (0..grid.width).map(move |column| (row, column)));
    let names = cells.filter(|&(row, column)| end_named(grid.at(row, column)).is_some());
    let is_known = |place: Place| {
        known.iter().flat_map(|block| &block.columns).flat_map(|(_, entries)| entries).any(|entry| entry.place == place)
    };
    let found = names.take(MOST_NAMES).filter_map(|(row, column)| contour(grid, row, column));
    found.filter(|block| !is_known(block.columns[0].1[0].place)).collect()
}

/// The end of the hull that a cell names.
fn end_named(token: &Token) -> Option<Role> {
    let is = |word: Word, sides: &[&str]| {
        token.label.has(word) || sides.iter().any(|side| side.eq_ignore_ascii_case(token.text))
    };
    let stem = is(Word::Stem, &["fwd", "fore", "forward"]).then_some(Role::Stem);
    stem.or(is(Word::Stern, &["aft"]).then_some(Role::Stern))
}

/// The contour whose name is in this cell.
fn contour(grid: &Grid, row: usize, column: usize) -> Option<Block> {
    let name = grid.at(row, column);
    let is_heights = |row: usize, column: usize| {
        let label = &grid.at(row, column).label;
        label.has_any(&[Word::Height, Word::Waterline, Word::Draft])
            && !label.has_any(&[Word::HalfBreadth, Word::Stem, Word::Stern])
    };
    let is_x = |row: usize, column: usize| grid.at(row, column).label.subject() == [Word::Position];
    // The name is a merged cell beside an x and a z, a title above them, or the label of the x itself.
    let layouts = [
        (row, row + 1, column + 1),
        (row + 1, row, column + 1),
        (row + 1, row + 2, column),
        (row + 2, row + 1, column),
    ];
    let (x, z, labels) = match layouts.into_iter().find(|&(x, z, labels)| is_x(x, labels) && is_heights(z, labels)) {
        Some(layout) => layout,
        None => (row, (row.saturating_sub(3)..row).rfind(|&above| is_heights(above, column))?, column),
    };
    let is_level = |column: &usize| {
        grid.at(z, *column).is_value() || family(&grid.at(z, *column).label) == Some(Family::Waterline)
    };
    let read = |column: usize| {
        let stack = Stack { own: vec![(grid.at(z, column), Some(&grid.at(z, labels).label))], spanning: Vec::new() };
        (stack.heading(), vec![entry(grid, x, column)])
    };
    let columns: Vec<_> = (labels + 1..grid.width)
        .take_while(is_level)
        .filter(|&column| grid.at(x, column).is_value())
        .map(read)
        .collect();
    let role = end_named(name)?;
    let keys = vec![Key {
        text: name.text.into(),
        place: grid.place(row, column),
        role,
        number: None,
        x: None,
        is_guessed: false,
    }];
    (columns.len() > 1).then(|| Block { is_turned: grid.is_turned, keys, columns, ..Block::default() })
}

/// The numbers on a sheet that lie outside all its tables, unless they are a few particulars with their names.
pub fn leftovers(grid: &Grid, blocks: &[Block]) -> Option<(usize, Place)> {
    const FEW: usize = 8;
    /// Labels and headers reach this far from the offsets.
    const MARGIN: u32 = 3;
    let corners =
        |block: &Block| Some([block.columns.first()?.1.first()?.place, block.columns.last()?.1.last()?.place]);
    let areas: Vec<[Place; 2]> = blocks.iter().filter_map(corners).collect();
    let is_outside = |place: &Place| {
        let covers = |[first, last]: &[Place; 2]| {
            (first.line.saturating_sub(MARGIN)..=last.line).contains(&place.line)
                && (first.column.saturating_sub(MARGIN as usize)..=last.column + 1).contains(&place.column)
        };
        let is_accounted_for = |block: &Block| {
            let mut labels = block.strays.iter().map(|stray| stray.1).chain(block.scales);
            labels.any(|at| if block.is_turned { at.column == place.column } else { at.line == place.line })
        };
        !areas.iter().any(covers) && !blocks.iter().any(is_accounted_for)
    };
    let cells = (0..grid.height).flat_map(|row| (0..grid.width).map(move |column| (row, column)));
    let mut outside: Vec<(usize, usize)> = cells
        .filter(|&(row, column)| grid.at(row, column).is_value() && is_outside(&grid.place(row, column)))
        .collect();
    if outside.len() <= FEW {
        outside.retain(|&(row, column)| {
            let count = |is_kind: fn(&Token) -> bool| grid.from(row, 0).filter(|token| is_kind(token)).count();
            let has_names = 2 * count(|token| token.is_text()) >= count(|token| token.is_value());
            !has_names && !grid.at(row.saturating_sub(1), column).is_text()
        });
    }
    outside.first().map(|&(row, column)| (outside.len(), grid.place(row, column)))
}

/// A matrix of half-breadths without any header, whose rows and columns are numbered from 0. A first
/// column that rises steadily is the stations.
pub fn matrix(grid: &Grid, options: &Options) -> Option<Block> {
    // A narrow matrix could be a list of points, unless the user speaks of its waterlines.
    let narrowest = if options.waterline_spacing.is_some() || options.waterlines.is_some() { 5 } else { 6 };
    // Titles and counts above it are shorter than its rows.
    let sheet = &grid.sheet.rows;
    let titles = sheet.iter().take_while(|row| row.filled().count() < grid.sheet.width()).count();
    let skipped = |is_turned: bool| if grid.is_turned == is_turned { titles } else { 0 };
    let rows: Vec<usize> = (skipped(false)..grid.height).filter(|&row| !grid.is_blank(row)).collect();
    let start = skipped(true);
    let number = |row: usize, column: usize| grid.at(row, column).label.numbers.first().map(|numeral| numeral.quantity);
    let is_full = rows.iter().all(|&row| grid.from(row, start).all(Token::is_value));
    if rows.len().min(grid.width - start) < narrowest
        || rows.len().max(grid.width) > crate::limits::STATIONS.1
        || !is_full
    {
        return None;
    }
    let has_stations =
        crate::scale::is_series(&rows.iter().filter_map(|&row| Some(number(row, start)?.value)).collect::<Vec<_>>());
    let first = start + usize::from(has_stations);
    let key = |(index, &row): (usize, &usize)| {
        let number = if has_stations { number(row, start) } else { Some(Quantity::bare(index as f64)) };
        Key {
            text: number.map_or(0.0, |number| number.value).to_string(),
            place: grid.place(row, start),
            role: Role::Station,
            number,
            x: None,
            is_guessed: false,
        }
    };
    let column = |column: usize| {
        let number =
            Numeral { quantity: Quantity::bare((column - first) as f64), has_decimals: false, hyphenated: false };
        let heading = Heading {
            text: (column - first).to_string(),
            family: Some(Family::Waterline),
            number: Some(number),
            ..Heading::default()
        };
        (heading, rows.iter().map(|&row| entry(grid, row, column)).collect())
    };
    let key_label = Label { words: has_stations.then_some(Word::Station).into_iter().collect(), ..Label::default() };
    Some(Block {
        is_turned: grid.is_turned,
        key_label,
        keys: rows.iter().enumerate().map(key).collect(),
        columns: (first..grid.width).map(column).collect(),
        ..Block::default()
    })
}
