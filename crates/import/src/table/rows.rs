//! Reads the rows of one table: which station each is, and its cells.

use super::band::Band;
use super::block::{Block, Entry, Key, Role};
use super::grid::{Grid, Token};
use super::guess::placed;
use super::heading::{Family, Heading};
use crate::cells::number::Quantity;
use crate::words::{Label, Word};
use loftsman_lines::internal::{range, short};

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
        let greatest = band.body.iter().copied().find(|&row| gives_greatest_breadths(grid.at(row, named)));
        let greatest = greatest.filter(|&row| self.peaks_at_one(grid, band, row));
        block.scales = greatest.map(|row| grid.place(row, named));
        for &row in band.body.iter().filter(|&&row| Some(row) != greatest) {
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
        for ((column, _), (heading, entries)) in self.lines.iter().zip(&mut block.columns) {
            let factor = greatest.and_then(|row| grid.at(row, *column).values.as_ref()?.first().copied());
            let Some(factor) = factor.filter(|_| heading.family.is_some()) else { continue };
            for share in entries.iter_mut().flat_map(|entry| entry.values.iter_mut().flatten()) {
                *share = Quantity { value: share.value * factor.value, ..factor };
            }
        }
        let guesses: Vec<Option<Key>> = (0..block.keys.len()).map(|row| placed(&block, row)).collect();
        for (key, _) in block.keys.iter().zip(&guesses).filter(|(_, guess)| guess.is_none()) {
            let what = format!("the {kind} at {} ({:?}), which has no station number or position", key.place, key.text);
            block.strays.push((what, key.place));
        }
        for (_, entries) in &mut block.columns {
            let mut kept = guesses.iter();
            entries.retain(|_| kept.next().is_some_and(Option::is_some));
        }
        block.keys = guesses.into_iter().flatten().collect();
        block
    }

    /// Whether the waterlines are fractions of their own greatest half-breadths, which stand in row `greatest`.
    fn peaks_at_one(&self, grid: &Grid, band: &Band, greatest: usize) -> bool {
        let peak = |column: usize| {
            let cells = band.body.iter().filter(|&&row| row != greatest).map(|&row| grid.at(row, column));
            range(cells.flat_map(|token| token.values.iter().flatten()).map(|share| share.value))[1]
        };
        let mut waterlines = self.lines.iter().filter(|(_, heading)| heading.family == Some(Family::Waterline));
        waterlines.all(|(column, _)| (peak(*column) - 1.0).abs() < 0.01)
    }
}

/// Whether a label is like `Max. half beam`, under which a standard series lists the scale of each waterline.
pub fn gives_greatest_breadths(token: &Token) -> bool {
    token.label.has(Word::HalfBreadth) && token.label.rest.iter().any(|word| word.starts_with("max"))
}
