//! Reads the rows of one table: which station each is, and its cells.

use super::band::Band;
use super::block::{Block, Entry, Key, Role};
use super::grid::Grid;
use super::heading::Heading;
use crate::cells::number::Quantity;
use crate::words::{Label, Word};
use loftsman_lines::internal::short;

/// The columns of one table.
#[derive(Default)]
pub struct Part {
    pub keys: Vec<(usize, Label)>,
    pub lines: Vec<(usize, Heading)>,
}

impl Part {
    pub fn block(self, grid: &Grid, band: &Band) -> Block {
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
    let nearest = [-1, 1, -2, 2, -3, 3, -4, 4].into_iter().filter(|&i| other(i).is_some_and(|key| !key.is_guessed));
    let around: [isize; 3] = nearest.take(3).collect::<Vec<_>>().try_into().ok()?;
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
    // A single number is a note beside the table.
    block.columns.iter().filter_map(|(_, entries)| entries[row].first()).nth(1)?;
    let is_lost = key.text.is_empty() || ["#", "Err:", "?"].iter().any(|mark| key.text.starts_with(mark));
    let text = short(number.or(x).filter(|_| !is_sum && is_lost)?.value);
    Some(Key { text, number, x, ..key.clone() })
}
