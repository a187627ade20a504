//! Reads the columns of the tables in one band of a sheet.

use super::block::Block;
use super::grid::{Grid, Token};
use super::heading::{Family, Stack, family};
use super::rows::Part;
use crate::words::{Label, Word};
use crate::{Problem, limits};

/// The rows of one table, or of several side by side.
pub struct Band {
    pub header: Vec<usize>,
    /// Every row below the header that is not blank.
    pub body: Vec<usize>,
    /// The column of the station labels.
    pub key: usize,
}

/// The tables that stand side by side in `band`.
pub fn read(grid: &Grid, band: &Band) -> Result<Vec<Block>, Problem> {
    let has_data = |column: usize| band.body.iter().any(|&row| grid.at(row, column).is_value());
    let Some(&last) = band.header.last() else { return Ok(Vec::new()) };
    // A header that starts with a waterline has no cell above the stations.
    let corner = grid.at(last, band.key);
    let is_short =
        band.key == 0 && (corner.is_value() || family(&corner.label).is_some() && !corner.label.numbers.is_empty());
    let shift = usize::from(
        is_short
            && (0..grid.width)
                .rfind(|&column| has_data(column))
                .is_some_and(|column| grid.at(last, column).text.is_empty()),
    );
    let cell = |row: usize, column: usize| grid.at(row, if row == last { column.wrapping_sub(shift) } else { column });

    if shift == 0
        && corner.is_text()
        && family(&corner.label).is_some()
        && !corner.label.numbers.is_empty()
        && (corner.label.rest.is_empty() || corner.label.words.is_empty())
    {
        return Ok(Vec::new());
    }
    let mut parts: Vec<Part> = Vec::new();
    // For each header row, the last cell to the left with words in it.
    let mut spans: Vec<Option<&Token>> = vec![None; band.header.len()];
    let mut titles: Vec<&Token> = Vec::new();
    for column in 0..grid.width {
        let above: Vec<&Token> = band.header.iter().map(|&row| cell(row, column)).collect();
        let lowest = above.iter().rposition(|token| !token.text.is_empty());
        let is_empty = column < band.key || (column > band.key && !has_data(column));
        let own = || {
            above
                .iter()
                .rev()
                .copied()
                .filter(|token| token.is_text() || token.is_value() || token.text.eq_ignore_ascii_case("x"))
        };
        if is_empty {
            let title = own().filter(|token| {
                token.is_text()
                    && token.label.numbers.is_empty()
                    && (family(&token.label).is_none()
                        || token.label.words.len() > 1
                        || token.text.ends_with(['s', 'S']))
            });
            titles = title.chain(titles).take(16).collect();
        } else {
            let nearest = own().next();
            let spanning: Vec<&Token> = (0..lowest.unwrap_or(0))
                .rev()
                .filter(|&i| above[i].text.is_empty())
                .filter_map(|i| spans[i])
                .chain(titles.iter().copied())
                .collect();
            let is_of_line = nearest.is_some_and(|token| token.label.subject() == [Word::Position])
                && parts.last().is_some_and(|part| !part.lines.is_empty())
                && spanning.first().into_iter().copied().chain(own().skip(1).take(1)).any(|token| {
                    family(&token.label).is_some_and(|family| !matches!(family, Family::Waterline | Family::Buttock))
                });
            let repeats_key = || {
                column > band.key + 1
                    && !nearest.is_some_and(Token::is_value)
                    && band.body.iter().all(|&row| grid.at(row, column).text == grid.at(row, band.key).text)
            };
            let heads = own()
                .take(2)
                .find(|token| token.label.unit.is_none() || !token.label.words.is_empty())
                .is_some_and(Token::heads_stations);
            let is_key = column == band.key || (heads && !is_of_line) || repeats_key();
            if is_key && parts.last().is_none_or(|part| !part.lines.is_empty()) {
                parts.push(Part::default());
            }
            let Some(part) = parts.last_mut() else { continue };
            if is_key {
                // A title in the same column says nothing of the stations.
                let is_title = |token: &Token| {
                    !token.label.rest.is_empty() && !token.heads_stations()
                        || token.label.rest.len() > 2
                        || token.label.has_any(&[Word::HalfBreadth, Word::Spacing, Word::Lpp])
                };
                part.keys.push((column, merged(own().take_while(|token| !is_title(token)).take(2))));
            } else {
                let row_label = |row: usize| {
                    part.keys
                        .iter()
                        .rev()
                        .map(|(key, _)| cell(row, *key))
                        .find(|token| token.is_text())
                        .map(|token| &token.label)
                };
                let own = band
                    .header
                    .iter()
                    .rev()
                    .map(|&row| (cell(row, column), row_label(row)))
                    .filter(|(token, _)| token.is_text() || token.is_value());
                part.lines.push((column, Stack { own: own.collect(), spanning }.heading()));
            }
        }
        for (span, token) in spans.iter_mut().zip(above).filter(|(_, token)| !token.text.is_empty()) {
            let is_corner = token.heads_stations()
                && column <= band.key + 1
                && family(&token.label).is_none()
                && !token.label.has(Word::HalfBreadth)
                && token.label.rest.len() < 2;
            *span = (token.is_text() && !is_corner).then_some(token);
        }
    }
    let mut blocks: Vec<Block> = parts.into_iter().map(|part| part.block(grid, band)).filter(Block::is_table).collect();
    if let Some(block) = blocks.first_mut() {
        let holds_offsets =
            |column: &usize| band.body.iter().filter(|&&row| grid.at(row, *column).is_value()).count() > 2;
        let kind = if grid.is_turned { "row" } else { "column" };
        block.strays.extend(
            (0..band.key)
                .filter(holds_offsets)
                .map(|column| grid.place(band.body[0], column))
                .map(|place| (format!("the {kind} at {place}, before the stations"), place)),
        );
    }
    blocks.iter().try_for_each(|block| limits::STATIONS.check(block.keys.len()))?;
    Ok(blocks)
}

fn merged<'a>(tokens: impl Iterator<Item = &'a Token<'a>>) -> Label {
    tokens.fold(Label::default(), |mut all, token| {
        all.words.extend(&token.label.words);
        // In "Station \ WL (m)" the unit is that of the waterlines.
        let is_shared = token.label.words.last().is_some_and(|word| *word == Word::Waterline)
            || token.label.words.ends_with(&[Word::Waterline, Word::Height]);
        all.unit = all.unit.or(token.label.unit.filter(|_| !is_shared));
        all
    })
}
