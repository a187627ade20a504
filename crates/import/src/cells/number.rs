//! Numbers as people type them.

use super::dashes::Dashes;
use crate::limits::LARGEST_NUMBER;
use crate::{Unit, words};

/// Spaces that can only stand between thousands.
const NARROW_SPACES: [char; 3] = ['\u{a0}', '\u{202f}', '\u{2009}'];

const VULGAR_FRACTIONS: [(char, f64); 7] =
    [('½', 0.5), ('¼', 0.25), ('¾', 0.75), ('⅛', 0.125), ('⅜', 0.375), ('⅝', 0.625), ('⅞', 0.875)];

/// A cell with more values than this is text.
const MOST_VALUES: usize = 12;

/// A number, with the unit that was typed with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    pub value: f64,
    pub unit: Option<Unit>,
}

impl Quantity {
    pub fn bare(value: f64) -> Self {
        Self { value, unit: None }
    }

    /// In metres, if a bare number is in `unit`.
    pub fn metres(self, unit: Unit) -> f64 {
        self.value * self.unit.unwrap_or(unit).metres()
    }
}

/// What `1,234`, `1.234` and `1 234` mean in one sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Separators {
    /// The mark between thousands; the other mark is the decimal one.
    thousands: Option<char>,
    space_groups: bool,
    decimal_commas: bool,
    pub dashes: Dashes,
}

impl Separators {
    /// A mark is taken to part thousands only if no number of the sheet speaks against it.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let dashes = Dashes::of(cells.clone());
        // For the comma and the point: how often each could part thousands, and how often not.
        let (mut grouped, mut decimal) = ([0; 2], [0; 2]);
        let (mut hundreds, mut ungrouped_thousands, mut millimetres) = (false, false, false);
        // Cells with several values were text to the spreadsheet, which left their digits ungrouped.
        let parts =
            cells.flat_map(|cell| cell.split('/').filter(|part| part.len() == cell.len() || part.contains([',', '.'])));
        for text in parts.map(|text| text.trim_start_matches(['-', '+'])) {
            if !text.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b',' | b'.' | b' ')) {
                millimetres = millimetres
                    || ((text.contains(['m', 'M']) || !text.is_ascii())
                        && !text.starts_with(|c: char| c.is_ascii_digit())
                        && words::Label::parse(text).unit == Some(Unit::Millimetre));
                continue;
            }
            match text.rfind([',', '.']) {
                None if text.contains(' ') => {}
                None => *(if text.len() > 3 { &mut ungrouped_thousands } else { &mut hundreds }) |= text.len() >= 3,
                Some(at) => {
                    let mark = char::from(text.as_bytes()[at]);
                    let counts = if is_grouped(text, mark) { &mut grouped } else { &mut decimal };
                    counts[usize::from(mark == '.')] += 1;
                    grouped[usize::from(mark != '.')] +=
                        usize::from(text.contains(if mark == '.' { ',' } else { '.' }));
                }
            }
        }
        let only_grouped = |mark: usize| grouped[mark] > 0 && decimal[mark] == 0;
        let thousands = if only_grouped(0) && (decimal[1] > 0 || millimetres || (hundreds && !ungrouped_thousands)) {
            Some(',')
        } else if only_grouped(1) && (decimal[0] > 0 || (millimetres && hundreds && !ungrouped_thousands)) {
            Some('.')
        } else {
            None
        };
        Self {
            thousands,
            dashes,
            space_groups: !ungrouped_thousands,
            decimal_commas: thousands != Some(',') && grouped[0] + decimal[0] > 0,
        }
    }

    /// What the user should know about how the marks were read.
    pub fn note(self) -> Option<&'static str> {
        match self.thousands {
            Some(',') => Some("commas in numbers part thousands"),
            Some(_) => Some("points in numbers part thousands"),
            None => self.decimal_commas.then_some("commas in numbers are decimal marks"),
        }
    }

    /// A plain number.
    pub fn number(self, text: &str) -> Option<f64> {
        let text = text.strip_prefix('\'').unwrap_or(text);
        if !text.trim_start_matches(['-', '+', '.', ',']).starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let value = match text.parse::<f64>() {
            Ok(value) if self.thousands != Some('.') => Some(value),
            _ => self.without_marks(text).parse().ok(),
        };
        value.filter(|value| value.abs() < LARGEST_NUMBER)
    }

    fn without_marks(self, text: &str) -> String {
        let mut text = text.replace(NARROW_SPACES, "").replace(['D', 'd'], "e");
        let whole = |text: &str, mark: char| {
            let is_decimal_mark = |c: char| c != mark && matches!(c, '.' | ',');
            is_grouped(text.trim_start_matches(['-', '+']).split(is_decimal_mark).next().unwrap_or_default(), mark)
        };
        for mark in [self.thousands, Some('\''), self.space_groups.then_some(' ')].into_iter().flatten() {
            if whole(&text, mark) {
                text = text.replace(mark, "");
            }
        }
        text.replace(',', ".")
    }

    /// A number that may be a fraction or end in one: `1/2`, `9 1/2`, `9-1/2`, `9½`.
    pub fn fraction(self, text: &str) -> Option<f64> {
        if let Some(value) = self.number(text) {
            return Some(value);
        }
        let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let (whole, part) = match VULGAR_FRACTIONS.iter().find(|(symbol, _)| text.ends_with(*symbol)) {
            Some(&(symbol, part)) => (text.trim_end_matches(symbol).trim(), part),
            None => {
                let (whole, part) = text.rsplit_once([' ', '-', '+']).unwrap_or(("", text));
                let (above, below) = part.split_once('/')?;
                let (above, below) = (above.parse::<u8>().ok()?, below.parse::<u8>().ok()?);
                (
                    whole.trim(),
                    (above < below && (below.is_power_of_two() || below == 3))
                        .then_some(f64::from(above) / f64::from(below))?,
                )
            }
        };
        let whole = if whole.is_empty() { 0 } else { whole.parse::<u16>().ok()? };
        Some(sign * (f64::from(whole) + part))
    }

    /// A length: `2.5`, `2.5 m`, `3 1/2"`, `2'-7 3/8"` or feet-inches-eighths.
    pub fn quantity(self, text: &str) -> Option<Quantity> {
        if let Some(value) = self.number(text) {
            return Some(Quantity::bare(value));
        }
        let feet = |value: f64| Quantity { value, unit: Some(Unit::Foot) };
        if let Some(quantity) = self.feet_and_inches(text).map(feet).or_else(|| self.dashes.quantity(text)) {
            return Some(quantity);
        }
        let (number, unit) = text.split_at(text.trim_end_matches(|c: char| !c.is_numeric()).len());
        match unit.trim().trim_end_matches('.') {
            "%" => self.number(number).map(Quantity::bare),
            "" if text.contains('/') && !text.trim_start_matches('-').contains([' ', '-']) => None,
            "" => self.fraction(number).map(Quantity::bare),
            unit => Some(Quantity {
                unit: Some(Unit::from_word(&unit.to_lowercase().replace("''", "\""))?),
                value: self.fraction(number)?,
            }),
        }
    }

    fn feet_and_inches(self, text: &str) -> Option<f64> {
        let (feet, inches) = text.split_once('\'').or_else(|| text.split_once("ft"))?;
        let inches = inches.trim_start_matches(['-', ' ']).trim_end_matches(['"', '\'']).trim_end_matches("in").trim();
        let (whole, inches) =
            (feet.trim().parse::<i16>().ok()?, self.fraction(inches).filter(|inches| (0.0..12.0).contains(inches))?);
        Some((f64::from(whole).abs() + inches / 12.0) * if feet.starts_with('-') { -1.0 } else { 1.0 })
    }

    /// The one or more lengths in a cell, none for a blank or a dash, or `None` if it is other text.
    pub fn quantities(self, cell: &str) -> Option<Vec<Quantity>> {
        let cell = cell.trim_end_matches(['*', '†']).trim();
        let cell = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(cell);
        if is_absent(cell) {
            return Some(Vec::new());
        }
        if let Some(quantity) = self.quantity(cell) {
            return Some(vec![quantity]);
        }
        let parts = |marks: &[char]| -> Option<Vec<Quantity>> {
            let parts = cell.split(marks).map(|part| part.trim().trim_end_matches(',')).filter(|part| !is_absent(part));
            parts.enumerate().map(|(index, part)| self.quantity(part).filter(|_| index < MOST_VALUES)).collect()
        };
        parts(&['/', ';', '\n', '|', '&', '、']).or_else(|| parts(&[' ', '\n', '(', ')'])).or_else(|| parts(&[',']))
    }
}

/// Whether a cell says that there is no value.
pub fn is_absent(cell: &str) -> bool {
    const WORDS: [&str; 12] = ["x", "xx", "xxx", "×", "n/a", "n.a.", "na", "#n/a", "nan", "null", "none", "nil"];
    cell.chars().all(|c| "-_./\\*~…=' ".contains(c)) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether `text` is like `12,345,678`.
fn is_grouped(text: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && digits(group))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, others: &[&str]) -> Option<Vec<f64>> {
        let separators = Separators::of(others.iter().copied().chain([cell]));
        Some(separators.quantities(cell)?.iter().map(|q| (q.metres(Unit::Metre) * 1e6).round() / 1e6).collect())
    }

    #[test]
    fn imperial_spellings_agree() {
        for cell in ["2-7-3", "2-07-3", "2.7.3", "2 7 3", "2'-7 3/8\"", "2' 7⅜\"", "31 3/8 in", "31.375\""] {
            assert_eq!(read(cell, &[]), Some(vec![0.796925]), "{cell}");
        }
        assert_eq!(read("0-0-0+", &[]), Some(vec![0.001588]));
        assert_eq!(read("1-0", &[]), Some(vec![0.3048]));
        assert_eq!([read("0-36-0", &[]), read("2-11-8", &[])], [Some(vec![0.9144]), Some(vec![0.9144])]);
        assert_eq!(read("2-13-3", &[]), None);
    }

    #[test]
    fn the_other_cells_decide_what_a_mark_means() {
        assert_eq!(read("1,234", &["0,5"]), Some(vec![1.234]));
        assert_eq!(read("1,234", &["740"]), Some(vec![1234.0]));
        assert_eq!(read("1.234", &["740"]), Some(vec![1.234]));
        assert_eq!(read("1.234", &["740", "Offsets (mm)"]), Some(vec![1234.0]));
        assert_eq!(read("1.234,5", &[]), Some(vec![1234.5]));
        assert_eq!(read("12 345", &["740"]), Some(vec![12345.0]));
        assert_eq!(read("120 345", &["7400"]), Some(vec![120.0, 345.0]));
    }

    #[test]
    fn a_cell_holds_several_values_or_none() {
        assert_eq!(read("-2312/189/4559", &[]), Some(vec![-2312.0, 189.0, 4559.0]));
        assert_eq!(read("1/2", &[]), Some(vec![1.0, 2.0]));
        assert_eq!(read("X", &[]), Some(vec![]));
        assert_eq!(read("12O5", &[]), None);
    }
}
