//! One table as it was typed: station keys, column headings and cells.

use super::grid::Place;
use super::heading::{Family, Heading, Measure};
use crate::cells::number::Quantity;
use crate::words::{Label, Word};

/// What a row is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Station,
    AftPerpendicular,
    ForePerpendicular,
    Transom,
    Midship,
    /// Its cells are the x of the stem at each waterline.
    Stem,
    Stern,
}

/// The start of a row.
#[derive(Clone, Debug)]
pub struct Key {
    pub text: String,
    pub place: Place,
    pub role: Role,
    /// From the column of labels: a number or a position.
    pub number: Option<Quantity>,
    /// From a column that is said to hold positions.
    pub x: Option<Quantity>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub place: Place,
    /// Its lengths, or its text if that is no length.
    pub values: Result<Vec<Quantity>, String>,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    /// The sheet or the file, where there are several.
    pub source: Option<String>,
    pub is_turned: bool,
    pub keys: Vec<Key>,
    /// The headers of the key columns, as one label.
    pub key_label: Label,
    /// Each with one entry for each key.
    pub columns: Vec<(Heading, Vec<Entry>)>,
    /// Rows and columns with numbers that have no place in the table.
    pub strays: Vec<String>,
    /// A line of text whose cells cannot be matched to columns.
    pub ragged_line: Option<u32>,
}

impl Block {
    pub fn values(&self, column: usize) -> impl Iterator<Item = Quantity> + '_ {
        let stations = self.columns[column]
            .1
            .iter()
            .zip(&self.keys)
            .filter(|(_, key)| !matches!(key.role, Role::Stem | Role::Stern));
        stations.flat_map(|(entry, _)| entry.values.iter().flatten().copied())
    }

    pub fn has_stations(&self) -> bool {
        self.keys.iter().any(|key| !matches!(key.role, Role::Stem | Role::Stern))
    }

    /// The top left cell.
    pub fn corner(&self) -> String {
        self.name(self.keys[0].place)
    }

    pub fn name(&self, place: Place) -> String {
        self.source.as_ref().map_or_else(|| place.to_string(), |source| format!("{source}!{place}"))
    }

    /// How many of its labels say that it runs the right way round.
    pub fn evidence(&self) -> usize {
        let keys =
            self.keys.iter().filter(|key| key.role != Role::Station || !Label::parse(&key.text).words.is_empty());
        keys.count()
            + usize::from(self.key_label.has(Word::Station))
            + self.columns.iter().filter(|(heading, _)| heading.is_named).count()
    }

    pub fn is_table(&self) -> bool {
        let headings = || self.columns.iter().map(|(heading, _)| heading);
        let bare: Vec<f64> = headings()
            .filter(|heading| !heading.is_named && heading.family == Some(Family::Waterline))
            .filter_map(|heading| Some(heading.number?.quantity.value))
            .collect();
        let is_monotonic = |values: &[f64]| values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b);
        let mut keys: Vec<f64> = self.keys.iter().filter_map(|key| Some(key.x.or(key.number)?.value)).collect();
        let rows = keys.len();
        keys.sort_by(f64::total_cmp);
        keys.dedup();
        let is_line = |heading: &&Heading| {
            heading.is_named
                && (heading.number.is_some() || !matches!(heading.family, Some(Family::Waterline | Family::Buttock)))
        };
        let has_lines = headings().filter(is_line).count() >= 2
            || (bare.len() >= 2 && is_monotonic(&bare))
            || headings()
                .filter(|heading| heading.measure == Some(Measure::Height) && heading.number.is_some())
                .count()
                >= 2;
        self.keys.len() >= 2
            && 3 * keys.len() >= 2 * rows
            && (has_lines
                || (headings().filter(is_line).count() == 1 && self.columns.len() == 1 && self.keys.len() > 2))
    }
}
