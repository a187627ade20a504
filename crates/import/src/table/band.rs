//! Reads the columns and the rows of the tables in one band of a sheet.

use super::block::{Block, Entry, Key, Role};
use super::grid::{Grid, Token};
use super::heading::{Family, Heading, Stack, family};
use crate::cells::number::Quantity;
use crate::words::{Label, Word};
use crate::{Problem, limits};
use loftsman_lines::internal::short;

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
        && corner.label.rest.is_empty()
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
                        || token.label.has(Word::HalfBreadth)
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

/// The columns of one table.
#[derive(Default)]
struct Part {
    keys: Vec<(usize, Label)>,
    lines: Vec<(usize, Heading)>,
}

impl Part {
    fn block(self, grid: &Grid, band: &Band) -> Block {
        let is_position = |label: &Label| label.subject().contains(&Word::Position) || label.unit.is_some();
        let x = self.keys.iter().find(|(_, label)| is_position(label));
        let numbers = || self.keys.iter().filter(|(_, label)| !is_position(label));
        let number = numbers().find(|(_, label)| label.has(Word::Station)).or(numbers().next());
        let mut block = Block { is_turned: grid.is_turned, ..Block::default() };
        block.key_label.words = x.or(number).map_or(Vec::new(), |(_, label)| label.words.clone());
        block.columns = self.lines.iter().map(|(_, heading)| (heading.clone(), Vec::new())).collect();
        let named = number.or(x).map_or(self.keys[0].0, |(column, _)| *column);
        // Among feet and inches, 4-6 is a length and not a range of stations.
        let is_bare = |row: &&usize| {
            grid.at(**row, named).station_number().is_some_and(|numeral| numeral.quantity.unit.is_none())
        };
        let may_list = 2 * band.body.iter().filter(is_bare).count() > band.body.len();
        let kind = if grid.is_turned { "column" } else { "row" };
        for &row in &band.body {
            let first = self.keys[0].0;
            let cells =
                || (first.saturating_sub(1)..=self.keys[self.keys.len() - 1].0).map(|column| grid.at(row, column));
            let says = |word: Word| cells().any(|token| token.label.subject().contains(&word));
            let read = |(column, label): &(usize, Label)| {
                let (token, numeral) = (grid.at(row, *column), grid.at(row, *column).station_number()?);
                Some((
                    Quantity { unit: numeral.quantity.unit.or(label.unit), ..numeral.quantity },
                    numeral.hyphenated,
                    token,
                ))
            };
            let (mut label, mut position) = (number.and_then(read), x.and_then(read).map(|(quantity, ..)| quantity));
            if let Some((quantity, _, token)) = label.as_mut().filter(|_| position.is_none()) {
                // A label such as "st 2 (14.6 m)" or "x = 14.6" carries its own position.
                let own = token.label.numbers.get(1).map(|numeral| numeral.quantity);
                position = own
                    .or(Some(*quantity).filter(|quantity| quantity.unit.is_some() || token.label.has(Word::Position)));
            }
            let roles = [
                (Word::Transom, Role::Transom),
                (Word::Stem, Role::Stem),
                (Word::Stern, Role::Stern),
                (Word::AftPerpendicular, Role::AftPerpendicular),
                (Word::ForePerpendicular, Role::ForePerpendicular),
                (Word::Midship, Role::Midship),
            ];
            let list = grid.at(row, named).station_list().filter(|_| may_list);
            let is_placed = label.is_some() || position.is_some() || list.is_some();
            let role = roles
                .into_iter()
                .find(|&(word, role)| says(word) && !(is_placed && matches!(role, Role::Stem | Role::Stern)))
                .map(|(_, role)| role);
            let text = match grid.at(row, named).values.as_deref() {
                Some([quantity]) if quantity.unit.is_none() => short(quantity.value),
                Some([]) => cells()
                    .find(|token| token.is_text())
                    .map(|token| token.text.into())
                    .or(position.map(|x| short(x.value)))
                    .unwrap_or_default(),
                _ => grid.at(row, named).text.to_owned(),
            };
            let place = grid.place(row, x.filter(|_| position.is_none()).map_or(first, |(column, _)| *column));
            let is_guessed = !is_placed && role.is_none();
            if is_guessed && !self.lines.iter().any(|(column, _)| grid.at(row, *column).is_value()) {
                continue;
            }
            let mut number = label.map(|(quantity, ..)| quantity);
            let is_hyphen =
                |row: &usize| grid.at(*row, named).station_number().is_none_or(|numeral| numeral.hyphenated);
            if let Some(number) = number
                .as_mut()
                .filter(|_| label.is_some_and(|(_, hyphenated, _)| hyphenated) && band.body.iter().all(is_hyphen))
            {
                number.value = -number.value;
            }
            let key = Key { text, place, role: role.unwrap_or(Role::Station), number, x: position, is_guessed };
            let listed = |(index, &value): (usize, &f64)| {
                let own = x.and_then(|(column, label)| {
                    let places = grid
                        .at(row, *column)
                        .station_list()
                        .filter(|places| Some(places.len()) == list.as_ref().map(Vec::len))?;
                    Some(Quantity { value: places[index], unit: label.unit })
                });
                let number = Some(Quantity::bare(value)).filter(|_| x.is_none_or(|(column, _)| *column != named));
                Key { text: short(value), number, x: own, ..key.clone() }
            };
            for key in list.as_ref().map_or(vec![key.clone()], |list| list.iter().enumerate().map(listed).collect()) {
                for ((column, _), (_, entries)) in self.lines.iter().zip(&mut block.columns) {
                    let token = grid.at(row, *column);
                    entries.push(Entry {
                        place: grid.place(row, *column),
                        values: token.values.clone().ok_or_else(|| token.text.to_owned()),
                    });
                    if token.is_value() && grid.is_ragged(row, *column) && !key.role.is_contour() && !is_guessed {
                        block.ragged_line.get_or_insert(grid.place(row, *column).line);
                    }
                }
                block.keys.push(key);
            }
        }
        let guesses: Vec<Option<Key>> = (0..block.keys.len()).map(|row| placed(&block, row)).collect();
        for (key, _) in block.keys.iter().zip(&guesses).filter(|(_, guess)| guess.is_none()) {
            block
                .strays
                .push((format!("the {kind} at {} ({:?}), which is no station", key.place, key.text), key.place));
        }
        for (_, entries) in &mut block.columns {
            let mut kept = guesses.iter();
            entries.retain(|_| kept.next().is_some_and(Option::is_some));
        }
        block.keys = guesses.into_iter().flatten().collect();
        block
    }
}

/// The key of a row. One that is blank or an error such as `#REF!` takes its place in an even
/// series of stations, if its offsets are like those beside it.
fn placed(block: &Block, row: usize) -> Option<Key> {
    let key = &block.keys[row];
    if !key.is_guessed {
        return Some(key.clone());
    }
    let other = |offset: isize| block.keys.get(row.checked_add_signed(offset)?).filter(|key| key.role == Role::Station);
    // The nearest rows, on both sides or on one, whose labels must lie on a straight line.
    let around = [[-1, 1, 2], [1, -1, -2], [1, 2, 3], [-1, -2, -3]]
        .into_iter()
        .find(|rows| rows.iter().all(|&offset| other(offset).is_some()))?;
    let guess = |label: fn(&Key) -> Option<Quantity>| {
        let [a, b, c] = around.map(|offset| other(offset).and_then(label));
        let (a, b, c) = (a?, b?, c?);
        let step = (b.value - a.value) / (around[1] - around[0]) as f64;
        let is_even = (b.value + step * (around[2] - around[1]) as f64 - c.value).abs() < 1e-3 * step.abs();
        is_even.then(|| Quantity { value: a.value - step * around[0] as f64, ..a })
    };
    let (number, x) = (guess(|key| key.number), guess(|key| key.x));
    let is_sum = block.row_sum(row)
        > 2.0
            * block.row_sum(row.checked_add_signed(around[1])?).max(block.row_sum(row.checked_add_signed(around[0])?));
    let text = short(number.or(x).filter(|_| !is_sum && (key.text.is_empty() || key.text.starts_with('#')))?.value);
    Some(Key { text, number, x, ..key.clone() })
}
