//! The place of a row whose label is blank, an error such as `#REF!`, or not understood.

use super::block::{Block, Key, Role};
use super::heading::Family;
use crate::cells::number::Quantity;
use crate::words::{Label, Word};
use loftsman_lines::internal::{range, short};

/// The key of a row. One without a place of its own takes the place that the stations around it leave
/// open, if its offsets are like theirs.
pub fn placed(block: &Block, row: usize) -> Option<Key> {
    let key = &block.keys[row];
    // "Stem" may head the offsets of the last station as well as the x of a contour.
    let may_be_end = matches!(key.role, Role::Stem | Role::Stern) && !key.text.contains(' ');
    let guessed = (key.is_guessed || may_be_end).then(|| guess(&Around { block, row })).flatten();
    guessed.or_else(|| (!key.is_guessed).then(|| key.clone()))
}

fn guess(around: &Around) -> Option<Key> {
    let (block, key) = (around.block, &around.block.keys[around.row]);
    let (label, nearest) = (Label::parse(&key.text), around.nearest());
    let fullest = range(nearest.iter().take(2).map(|&i| block.row_sum(around.row.wrapping_add_signed(i))))[1];
    // A single number is a note beside the table.
    block.columns.iter().filter_map(|(_, entries)| entries[around.row].first()).nth(1)?;
    if label.has(Word::Sum) || block.row_sum(around.row) > 2.0 * fullest {
        return None;
    }
    let is_lost = key.text.is_empty() || ["#", "Err:", "?"].iter().any(|mark| key.text.starts_with(mark));
    let is_between = nearest.iter().any(|&i| i < 0) && nearest.iter().any(|&i| i > 0);
    let has_waterlines = block.columns.iter().any(|(heading, _)| heading.family == Some(Family::Waterline));
    // Beyond the last station, an unknown word may as well head a row of other figures.
    let is_in_series = if key.role.is_contour() { !has_waterlines } else { is_lost || is_between };
    let [number, x] = [|key: &Key| key.number, |key: &Key| key.x]
        .map(|label: fn(&Key) -> _| around.in_series(label).filter(|_| is_in_series));
    let number = number.or_else(|| around.half_way(&label)).or_else(|| around.perpendicular().filter(|_| !is_between));
    let text = short(number.or(x)?.value);
    Some(Key { text, number, x, role: Role::Station, is_guessed: true, place: key.place })
}

/// A row among the others of its table.
struct Around<'a> {
    block: &'a Block,
    row: usize,
}

impl Around<'_> {
    fn station(&self, offset: isize) -> Option<&Key> {
        let key = self.block.keys.get(self.row.checked_add_signed(offset)?)?;
        (!key.is_guessed && key.number.or(key.x).is_some()).then_some(key)
    }

    fn number(&self, offset: isize) -> Option<f64> {
        self.station(offset)?.number.filter(|number| number.unit.is_none()).map(|number| number.value)
    }

    /// How far away the three nearest stations are, on both sides or on one.
    fn nearest(&self) -> Vec<isize> {
        [-1, 1, -2, 2, -3, 3, -4, 4].into_iter().filter(|&i| self.station(i).is_some()).take(3).collect()
    }

    /// The label that the row has if those of the nearest stations lie on a straight line.
    fn in_series(&self, label: fn(&Key) -> Option<Quantity>) -> Option<Quantity> {
        let offsets: [isize; 3] = self.nearest().try_into().ok()?;
        let [a, b, c] = offsets.map(|offset| self.station(offset).and_then(label));
        let (a, b, c) = (a?, b?, c?);
        let step = (b.value - a.value) / (offsets[1] - offsets[0]) as f64;
        let is_even = (b.value + step * (offsets[2] - offsets[1]) as f64 - c.value).abs() < 1e-3 * step.abs();
        is_even.then(|| Quantity { value: a.value - step * offsets[0] as f64, ..a })
    }

    /// `9A` lies half-way from station 9 to the next.
    fn half_way(&self, label: &Label) -> Option<Quantity> {
        let ([numeral], sides) = (&label.numbers[..], [self.number(-1)?, self.number(1)?]) else { return None };
        sides.contains(&numeral.quantity.value).then(|| Quantity::bare((sides[0] + sides[1]) / 2.0))
    }

    /// A word in any language stands for the perpendicular at which the numbers stop short.
    fn perpendicular(&self) -> Option<Quantity> {
        let (last, before) = [-1, 1].into_iter().find_map(|side| self.number(side).zip(self.number(2 * side)))?;
        let step = last - before;
        let is_next = |end: &f64| (end - last) * step > 0.0 && (end - last).abs() <= step.abs().min(1.0);
        [0.0, 10.0, 20.0].into_iter().find(is_next).map(Quantity::bare)
    }
}
