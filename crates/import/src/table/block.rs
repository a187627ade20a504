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
    /// Its cells are the distances from an end station out to the stem or the stern.
    End,
}

impl Role {
    pub fn is_contour(self) -> bool {
        matches!(self, Self::Stem | Self::Stern | Self::End)
    }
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
    /// Its label is blank or an error, and was taken from the steps of the labels around it.
    pub is_guessed: bool,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub place: Place,
    /// Its lengths, or its text if that is no length.
    pub values: Result<Vec<Quantity>, String>,
}

impl Entry {
    /// Its first number, as typed.
    pub fn first(&self) -> Option<f64> {
        Some(self.values.as_ref().ok()?.first()?.value)
    }
}

fn is_monotonic(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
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
    pub strays: Vec<(String, Place)>,
    /// The label of a row whose numbers scale the waterlines.
    pub scales: Option<Place>,
    /// A line of text whose cells cannot be matched to columns.
    pub ragged_line: Option<u32>,
}

impl Block {
    pub fn values(&self, column: usize) -> impl Iterator<Item = Quantity> + '_ {
        let stations = self.columns[column].1.iter().zip(&self.keys).filter(|(_, key)| !key.role.is_contour());
        stations.flat_map(|(entry, _)| entry.values.iter().flatten().copied())
    }

    /// The half-breadths, as typed.
    pub fn breadths(&self) -> impl Iterator<Item = Quantity> {
        let columns = (0..self.columns.len()).filter(|&i| self.columns[i].0.measure == Some(Measure::HalfBreadth));
        columns.flat_map(|i| self.values(i)).filter(|quantity| quantity.value != 0.0)
    }

    /// The sum of the offsets in a row, which tells how full its station is.
    pub fn row_sum(&self, row: usize) -> f64 {
        self.columns.iter().filter_map(|(_, entries)| entries[row].first()).sum()
    }

    /// The part of the hull that its title names.
    pub fn part(&self) -> Option<Word> {
        self.columns.first()?.0.part
    }

    /// The unknown words that head several columns, each with the next number of a series.
    pub fn series(&self) -> Vec<String> {
        let unknown: Vec<&Heading> = self.columns.iter().map(|(heading, _)| heading).collect();
        let is_series = |run: &&[&Heading]| {
            let numbers: Vec<f64> =
                run.iter().filter_map(|heading| Some(heading.series.as_ref()?.1.quantity.value)).collect();
            // A title that says what the cells are leaves less to chance.
            numbers.len() > if run[0].measure.is_some() { 1 } else { 2 } && is_monotonic(&numbers)
        };
        let runs = unknown.chunk_by(|a, b| a.series_word() == b.series_word() && a.measure == b.measure);
        runs.filter(is_series).filter_map(|run| run[0].series_word().cloned()).collect()
    }

    pub fn has_stations(&self) -> bool {
        self.keys.iter().any(|key| !key.role.is_contour())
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
        let measured = headings().filter(|heading| heading.family.is_none() && heading.measure.is_some()).count();
        let signs = [
            self.key_label.has_any(&[Word::Station, Word::Frame, Word::Position]),
            measured > 2,
            !self.series().is_empty(),
        ];
        let has_unknown_lines = signs.into_iter().filter(|&sign| sign).count() > 1;
        let unheaded = headings().filter(|heading| heading.text.is_empty()).count();
        self.keys.len() >= 2
            && (2 * unheaded <= self.columns.len() || headings().any(|heading| heading.is_named))
            && 3 * keys.len() >= 2 * rows
            && (has_lines
                || has_unknown_lines
                || (headings().filter(is_line).count() == 1 && self.columns.len() == 1 && self.keys.len() > 2))
    }
}
