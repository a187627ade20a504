//! What a column of offsets measures, from the cells above it.

use super::grid::Token;
use crate::Unit;
use crate::cells::number::Quantity;
use crate::words::{Label, Numeral, Word};
use loftsman_lines::internal::short;

/// A kind of line in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Waterline,
    Buttock,
    Diagonal,
    Deck,
    /// The deck on the centreline, which is no part of the shell.
    Camber,
    Chine,
    /// The edge of a keel or of a flat bottom panel.
    Rabbet,
    Keel,
    /// Any other line with heights and half-breadths, such as the edge of a plank.
    Longitudinal,
    FlatOfBottom,
    FlatOfSide,
}

/// Which coordinate a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    HalfBreadth,
    Height,
}

/// The header of one column.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub text: String,
    pub family: Option<Family>,
    /// Its family is spelled out, not just assumed for a bare number.
    pub is_named: bool,
    pub measure: Option<Measure>,
    /// Its cells hold a half-breadth and a height, in this order.
    pub pair: Option<[Measure; 2]>,
    /// The number or the position of a waterline or buttock.
    pub number: Option<Numeral>,
    /// The number is said to be a position.
    pub is_position: bool,
    /// It is the design waterline.
    pub is_design: bool,
    /// Its level, or the heights in its cells, count from the design waterline.
    pub from_design: bool,
    /// The unit of its cells.
    pub unit: Option<Unit>,
    /// Its cells are the breadths of both sides together.
    pub is_whole: bool,
    /// Its heights count downward.
    pub is_downward: bool,
    /// Its word and its number, if it is one word that is not known and one number.
    pub series: Option<(String, Numeral)>,
    /// The part of the hull that the nearest title names.
    pub part: Option<Word>,
}

impl Heading {
    pub fn series_word(&self) -> Option<&String> {
        self.series.as_ref().filter(|_| self.family.is_none()).map(|(word, _)| word)
    }

    /// Takes the measure from outside its header. Heights under a bare number are those of a buttock.
    pub fn assume_measure(&mut self, measure: Option<Measure>) {
        self.measure = measure;
        if measure == Some(Measure::Height) && self.family == Some(Family::Waterline) && !self.is_named {
            self.family = Some(Family::Buttock);
        }
    }
}

/// The measure that a label names, unless it names both.
pub fn only_measure(label: &Label) -> Option<Measure> {
    Some(measures(label)).filter(|found| found.len() == 1).map(|found| found[0])
}

/// What is left of a line's label without the measure and the unit, so that its two columns agree in it.
pub fn gist(label: &Label) -> Label {
    let words = label
        .subject()
        .iter()
        .copied()
        .filter(|word| !matches!(word, Word::HalfBreadth | Word::WholeBreadth | Word::Height));
    Label { words: words.collect(), unit: None, ..label.clone() }
}

/// The part of the hull that a label names.
pub fn part(label: &Label) -> Option<Word> {
    [Word::Ends, Word::Afterbody, Word::Forebody].into_iter().find(|&part| label.has(part))
}

/// The family that a label names.
pub fn family(label: &Label) -> Option<Family> {
    let has = |word: Word| label.subject().contains(&word);
    let is_numbered = !label.numbers.is_empty();
    let initial = |letter: &str| is_numbered && label.words.is_empty() && label.rest.concat() == letter;
    let is_axis = |word: Word| is_numbered && label.words == [word] && label.rest.is_empty();
    let rules = [
        (has(Word::Diagonal) || initial("d"), Family::Diagonal),
        (
            has(Word::Buttock)
                || (has(Word::BaselineOrButtock) && is_numbered)
                || initial("b")
                || initial("pa")
                || initial("б")
                || is_axis(Word::HalfBreadth),
            Family::Buttock,
        ),
        (
            has(Word::Waterline)
                || has(Word::DesignWaterline)
                || initial("w")
                || initial("la")
                || initial("lda")
                || initial("le")
                || initial("fl")
                || initial("t")
                || is_axis(Word::Height)
                || is_axis(Word::Draft),
            Family::Waterline,
        ),
        (has(Word::FlatOfBottom), Family::FlatOfBottom),
        (has(Word::FlatOfSide), Family::FlatOfSide),
        (has(Word::Chine), Family::Chine),
        (has(Word::Camber) || (has(Word::Deck) && has(Word::Centre)), Family::Camber),
        (has(Word::Deck), Family::Deck),
        (has(Word::Keel) || has(Word::Centre), Family::Keel),
        (has(Word::Rabbet), Family::Rabbet),
        (has(Word::Baseline) || has(Word::BaselineOrButtock), Family::Waterline),
        (
            is_numbered && label.subject().is_empty() && label.has_any(&[Word::Baseline, Word::DesignWaterline]),
            Family::Waterline,
        ),
        (is_numbered && label.subject().is_empty() && label.has(Word::Centre), Family::Buttock),
        (is_numbered && matches!(label.words[..], [Word::Above | Word::Below]), Family::Waterline),
    ];
    rules.into_iter().find(|rule| rule.0 && !label.has_any(&[Word::Spacing, Word::Sum])).map(|rule| rule.1)
}

fn measures(label: &Label) -> Vec<Measure> {
    let measure = |word: &Word| match word {
        Word::HalfBreadth | Word::WholeBreadth => Some(Measure::HalfBreadth),
        Word::Height => Some(Measure::Height),
        _ => None,
    };
    let mut found: Vec<Measure> = label.subject().iter().filter_map(measure).collect();
    found.dedup();
    found
}

/// The unit that a title or a note declares for the offsets.
pub fn declared_unit(label: &Label) -> Option<Unit> {
    let is_particular =
        !label.numbers.is_empty() && label.has_any(&[Word::Lpp, Word::Spacing, Word::Draft, Word::Position]);
    let is_of_axis = label.has_any(&[
        Word::Waterline,
        Word::Buttock,
        Word::Station,
        Word::Position,
        Word::Lpp,
        Word::Spacing,
        Word::Draft,
    ]) && label.rest.len() < 2
        && !label.has(Word::HalfBreadth)
        && !(label.has(Word::Height) && label.has(Word::Buttock));
    if label.has(Word::FeetInchesEighths) {
        Some(Unit::Foot)
    } else {
        label.unit.filter(|_| !is_particular && !is_of_axis)
    }
}

/// The cells that bear on a column, each list from the nearest to the farthest.
pub struct Stack<'a> {
    /// The cells straight above it, each with the label at the start of its row.
    pub own: Vec<(&'a Token<'a>, Option<&'a Label>)>,
    /// Merged cells and titles that span it.
    pub spanning: Vec<&'a Token<'a>>,
}

impl Stack<'_> {
    pub fn heading(&self) -> Heading {
        let own = || self.own.iter().map(|(token, _)| &token.label);
        let all = || own().chain(self.spanning.iter().map(|token| &token.label));
        let mut heading = Heading::default();
        let name = |token: &Token| match token.values.as_deref() {
            Some([Quantity { value, unit: None }]) if !token.text.ends_with('%') => short(*value),
            _ => token.text.split_whitespace().collect::<Vec<_>>().join(" "),
        };
        // A cell that spans this column may lie straight above it, so only the nearest that speaks counts.
        let speaker = self.own.iter().position(|(token, _)| family(&token.label).is_some());
        let first_number = self.own.iter().position(|(token, _)| token.is_value());
        let spoken = &self.own[..speaker.or(first_number).map_or(self.own.len().min(1), |last| last + 1)];
        heading.text = spoken.iter().rev().map(|(token, _)| name(token)).collect::<Vec<_>>().join(" ");
        let is_axis = |label: &&Label| !label.numbers.is_empty() && label.words.len() == 1 && label.rest.is_empty();
        let named_measures = all().filter(|label| !is_axis(label)).map(measures).find(|found| !found.is_empty());
        heading.measure = all().filter(|label| !is_axis(label)).find_map(only_measure);
        heading.part = all().find_map(part);
        heading.is_whole = all().any(|label| label.has(Word::WholeBreadth));
        heading.pair = named_measures.and_then(|found| found.try_into().ok());
        heading.unit =
            all().filter(|label| label.numbers.is_empty() || family(label).is_none()).find_map(declared_unit);
        heading.is_downward = all()
            .find(|label| label.has(Word::Height))
            .is_some_and(|label| label.has(Word::Below) && !label.has(Word::Above));
        heading.from_design = all().any(|label| {
            label.has(Word::Height)
                && label.has_any(&[Word::DesignWaterline, Word::Waterline])
                && label.subject().iter().all(|word| !matches!(word, Word::DesignWaterline | Word::Waterline))
        });
        if all().take(2).any(|label| {
            label.has(Word::Sum)
                || (label.subject().contains(&Word::Station)
                    && !label.has(Word::Spacing)
                    && family(label).is_none()
                    && measures(label).is_empty()
                    && label.rest.is_empty())
        }) {
            return heading;
        }
        let label = speaker.map(|index| &self.own[index].0.label);
        let is_only_measure = own().all(|label| label.numbers.is_empty() && label.rest.is_empty())
            && own().any(|label| !measures(label).is_empty());
        let is_planes = |family: &Family| matches!(family, Family::Waterline | Family::Buttock | Family::Diagonal);
        let spanning = || self.spanning.iter().filter_map(|token| family(&token.label));
        heading.family = match (label, first_number) {
            (Some(label), Some(_)) if family(label).is_some_and(|family| is_planes(&family)) => family(label),
            (Some(label), None) => family(label),
            (_, Some(_)) => spanning().find(is_planes),
            (None, None) if is_only_measure => spanning().next().filter(|family| !is_planes(family)),
            (None, None) => {
                spanning().next().filter(|family| is_planes(family) && letter_number(own().next()).is_some())
            }
        };
        if let (None, Some(title)) =
            (label, self.spanning.first().filter(|_| is_only_measure && heading.family.is_some()))
        {
            heading.text = format!("{} {}", name(title), heading.text);
        }
        // A lone `y` or `z` belongs to the name above it, even an unknown one.
        if let Some(title) = self.own.iter().skip(1).map(|(token, _)| token).chain(&self.spanning).next()
            && heading.family.is_none()
            && own().next().is_some_and(|label| gist(label) == Label::default())
        {
            heading.text = format!("{} {}", name(title), heading.text);
        }
        heading.is_named = heading.family.is_some();
        // Under a title of heights, "Vertical 500" is no waterline.
        if heading.measure == Some(Measure::Height) && label.is_some_and(|label| label.words == [Word::Height]) {
            (heading.family, heading.is_named) = (heading.family.and(Some(Family::Buttock)), false);
        }
        if heading.family.is_none() && first_number.is_some() {
            heading.family =
                Some(if heading.measure == Some(Measure::Height) { Family::Buttock } else { Family::Waterline });
        }
        if heading.family.is_some_and(|family| is_planes(&family)) {
            self.read_number(&mut heading, label);
        } else if own().next().is_some_and(|label| label.subject() == [Word::Position]) {
            heading.family = None;
        } else if let Some(label) = own().next().filter(|label| label.words.is_empty() && label.numbers.len() == 1) {
            let mut numeral = label.numbers[0];
            numeral.quantity.unit = numeral.quantity.unit.or(label.unit);
            heading.series = Some((label.rest.concat(), numeral));
        }
        heading
    }

    fn read_number(&self, heading: &mut Heading, label: Option<&Label>) {
        let says_position = |label: &Label| {
            label.has_any(&[Word::Height, Word::Draft]) && !label.has(Word::Buttock)
                || label.unit.is_some()
                    && declared_unit(label).is_none()
                    && !label.has_any(&[Word::Station, Word::Position])
        };
        let mut found: Vec<(Numeral, bool)> = Vec::new();
        for (token, row_label) in self
            .own
            .iter()
            .filter(|(token, _)| token.is_value() || label.is_some_and(|label| std::ptr::eq(label, &token.label)))
        {
            let mut around = [Some(&token.label), row_label.filter(|_| token.is_value())]
                .into_iter()
                .flatten()
                .chain(label)
                .chain(self.spanning.iter().map(|token| &token.label).filter(|label| family(label).is_some()));
            let telling = around.find(|label| {
                says_position(label)
                    && (label.numbers.is_empty()
                        || label.numbers[0].has_decimals
                        || token.text.contains('=')
                        || label.unit.is_some())
            });
            for mut numeral in token.label.numbers.iter().rev().copied() {
                numeral.quantity.unit = numeral
                    .quantity
                    .unit
                    .or(token.label.unit)
                    .or(telling.and_then(|label| label.unit.filter(|_| !label.has(Word::HalfBreadth))));
                found.push((numeral, telling.is_some() || numeral.quantity.unit.is_some()));
            }
        }
        let best = found.iter().find(|(_, is_position)| *is_position).or(found.first());
        heading.number = best
            .map(|(numeral, _)| *numeral)
            .or_else(|| letter_number(label.or(self.own.first().map(|(token, _)| &token.label))));
        heading.is_position = found.len() > 1 || best.is_some_and(|(_, is_position)| *is_position);
        let Some(label) = label else { return };
        heading.is_design = label.subject().contains(&Word::DesignWaterline);
        // "WL 6A" and "WL 6B" lie above and below the design waterline.
        let side = |word: Word, letter: &str| {
            label.has(word)
                || (heading.family == Some(Family::Waterline) && !label.numbers.is_empty() && label.rest == [letter])
        };
        let (is_above, is_below) = (side(Word::Above, "a"), side(Word::Below, "b"));
        if heading.family == Some(Family::Waterline) {
            let names_base = label.has_any(&[Word::Baseline, Word::BaselineOrButtock, Word::Keel]);
            heading.is_design &= heading.number.is_none() || !(is_above || is_below);
            heading.from_design =
                !heading.is_design && (label.has(Word::DesignWaterline) || ((is_above || is_below) && !names_base));
        }
        if let Some(numeral) = heading.number.as_mut().filter(|_| is_below) {
            numeral.quantity.value = -numeral.quantity.value.abs();
        }
        if heading.number.is_none()
            && label.subject().iter().any(|word| matches!(word, Word::Baseline | Word::BaselineOrButtock))
        {
            heading.number = Some(Numeral { quantity: Quantity::bare(0.0), has_decimals: false, hyphenated: false });
        }
    }
}

/// The running number in a label such as `Butt II` or `WL C`.
fn letter_number(label: Option<&Label>) -> Option<Numeral> {
    const ROMAN: [&str; 8] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"];
    const LETTERS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let [word] = &label?.rest[..] else { return None };
    let index = [ROMAN, LETTERS].iter().find_map(|names| names.iter().position(|name| name == word))?;
    Some(Numeral { quantity: Quantity::bare(index as f64 + 1.0), has_decimals: false, hyphenated: false })
}
