//! What titles and notes say of units and spacings.

use super::grid::Token;
use super::heading::declared_unit;
use crate::cells::Sheet;
use crate::cells::number::Quantity;
use crate::words::{Label, Word};
use crate::{Options, Report, Setting, Unit};
use loftsman_lines::internal::short;

/// A bare number for these is in metres up to this size, whatever the table's unit.
const LONGEST_IN_METRES: f64 = 60.0;

#[derive(Default)]
pub struct Particulars {
    pub unit: Option<Unit>,
    lengths: Vec<(Setting, Quantity)>,
}

impl Particulars {
    pub fn gather(&mut self, sheet: &Sheet, tokens: &[Vec<Token>]) {
        self.unit = self.unit.or(sheet.name.as_deref().and_then(|name| declared_unit(&Label::parse(name))));
        for row in tokens {
            let filled: Vec<&Token> = row.iter().filter(|token| !token.text.is_empty()).collect();
            if filled.iter().filter(|token| token.is_value()).count() > 4 || !filled.iter().any(|token| token.is_text())
            {
                continue;
            }
            let is_header = filled.iter().filter(|token| super::heading::family(&token.label).is_some()).count() > 2;
            let text = filled.iter().map(|token| token.text).collect::<Vec<_>>().join(" ");
            if !is_header
                && !filled.iter().any(|token| token.is_value())
                && !filled.iter().skip(1).any(|token| token.is_station())
            {
                self.unit = self.unit.or_else(|| filled.iter().find_map(|token| declared_unit(&token.label)));
            }
            // Each statement ends with its number and unit.
            let mut statement = String::new();
            let words: Vec<&str> = text.split_whitespace().take(200).collect();
            for (i, word) in words.iter().enumerate().filter(|_| !is_header) {
                statement = format!("{statement} {word}");
                let goes_on = words.get(i + 1).is_some_and(|next| {
                    let next = Label::parse(next);
                    next.rest.is_empty()
                        && (next.words.is_empty() || next.words == [Word::Spacing] && words[i + 1].starts_with('a'))
                });
                let label = Label::with(&statement, sheet.separators);
                if !label.numbers.is_empty() && !goes_on {
                    self.lengths.extend(stated(&label));
                    statement.clear();
                }
            }
        }
    }

    pub fn absorb(&mut self, mut other: Self) {
        self.unit = self.unit.or(other.unit);
        self.lengths.append(&mut other.lengths);
    }

    /// `options`, with what they leave open filled in from the file.
    pub fn fill(&self, options: &Options, unit: Unit, needed: &[Setting], report: &mut Report) -> Options {
        let mut filled = options.clone();
        for &(setting, quantity) in self.lengths.iter().filter(|(setting, _)| needed.contains(setting)) {
            let is_given = options.lpp.or(options.station_spacing).is_some();
            let slot = match setting {
                Setting::Lpp if !is_given => &mut filled.lpp,
                Setting::StationSpacing if !is_given => &mut filled.station_spacing,
                Setting::WaterlineSpacing => &mut filled.waterline_spacing,
                Setting::ButtockSpacing => &mut filled.buttock_spacing,
                Setting::DesignWaterline => &mut filled.design_waterline,
                _ => continue,
            };
            let largest = if setting == Setting::Lpp { 10.0 * LONGEST_IN_METRES } else { LONGEST_IN_METRES / 2.0 };
            let metres =
                quantity.metres(if unit == Unit::Millimetre && quantity.value < largest { Unit::Metre } else { unit });
            if slot.is_none() && metres > 0.0 {
                *slot = Some(metres);
                report.note(format!("{}: {} m, from the file's notes", setting.label().to_lowercase(), short(metres)));
            }
        }
        filled
    }
}

fn stated(label: &Label) -> Option<(Setting, Quantity)> {
    let spaced = label.has(Word::Spacing);
    let rules = [
        (spaced && label.has(Word::Waterline), Setting::WaterlineSpacing),
        (spaced && label.has(Word::Buttock), Setting::ButtockSpacing),
        (spaced && label.has(Word::Station), Setting::StationSpacing),
        (!spaced && label.has(Word::Lpp), Setting::Lpp),
        (!spaced && label.words.last() == Some(&Word::Draft), Setting::DesignWaterline),
    ];
    let ([numeral], [(_, setting)]) =
        (&label.numbers[..], &rules.into_iter().filter(|rule| rule.0).collect::<Vec<_>>()[..])
    else {
        return None;
    };
    Some((*setting, Quantity { unit: numeral.quantity.unit.or(label.unit), ..numeral.quantity }))
}
