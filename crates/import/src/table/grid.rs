//! A sheet's cells, understood one by one, and seen with the stations running down.

use crate::cells::number::Quantity;
use crate::cells::{Sheet, cell_name};
use crate::words::{Label, Numeral, Word};

/// What stands between the first and the last of a range of stations.
const RANGE_MARKS: [&str; 14] =
    ["-", "~", "〜", "÷", "...", "..", "…", " to ", " thru ", " through ", " a ", " à ", " bis ", " t/m "];

/// One cell.
#[derive(Default)]
pub struct Token<'a> {
    pub text: &'a str,
    /// Its lengths, which are none for a blank or a dash, or `None` if it is other text.
    pub values: Option<Vec<Quantity>>,
    pub label: Label,
}

impl Token<'_> {
    pub fn is_value(&self) -> bool {
        self.values.as_ref().is_some_and(|values| !values.is_empty())
    }

    /// Whether it has words. A lone `x` is both a word and a mark for no hull.
    pub fn is_text(&self) -> bool {
        self.values.is_none()
    }

    /// Its number, if it could be the number or the position of a station.
    pub fn station_number(&self) -> Option<Numeral> {
        let is_plain = self.label.rest.len() <= 1
            && self.label.rest.iter().all(|word| ["s", "no", "nr", "n", "f"].contains(&word.as_str()));
        let fits = |word: &Word| {
            matches!(
                word,
                Word::Station
                    | Word::Frame
                    | Word::Position
                    | Word::AftPerpendicular
                    | Word::ForePerpendicular
                    | Word::Transom
                    | Word::Midship
            )
        };
        let is_station = self.label.words.iter().all(fits)
            && (is_plain || self.label.has_any(&[Word::Station, Word::Frame]) && self.label.rest.len() <= 1);
        self.label
            .numbers
            .first()
            .copied()
            .filter(|_| is_station && self.label.numbers.len() <= if self.is_text() { 2 } else { 1 })
    }

    /// The stations that share one row, if it is like `4,5,6`, `4 & 5`, `4-6` or `4 to 6`.
    pub fn station_list(&self) -> Option<Vec<f64>> {
        /// A longer range is a length of parallel midbody, which needs only its ends and its middle.
        const MOST: f64 = 12.0;
        let is_prefix = |c: char| !c.is_ascii_digit() && self.label.has_any(&[Word::Station, Word::Frame]);
        let text = Some(self.text.trim_start_matches(is_prefix)).filter(|text| text.len() < 40)?;
        let numbers = |parts: &mut dyn Iterator<Item = &str>| {
            let number = |part: &str| {
                part.trim().parse::<f64>().ok().filter(|value| (4.0 * value).fract() == 0.0 && *value < 500.0)
            };
            parts.map(number).collect::<Option<Vec<f64>>>()
        };
        let range = RANGE_MARKS.iter().find_map(|mark| text.split_once(mark));
        if let Some((first, last)) = range {
            let [first, last] = numbers(&mut [first, last].into_iter())?[..] else { return None };
            let steps = Some((last - first).abs().ceil()).filter(|&steps| steps <= MOST).unwrap_or(2.0);
            return (first != last)
                .then(|| (0..=steps as u32).map(|i| first + (last - first) * f64::from(i) / steps).collect());
        }
        let list = numbers(&mut text.split_once([',', '&', ';']).map(|_| text.split([',', '&', ';']))?)?;
        let is_even = list.windows(2).all(|pair| pair[1] - pair[0] == list[1] - list[0] && pair[0] != pair[1]);
        // Two numbers with a comma between them are one decimal.
        (is_even && (list.len() > 2 || text.contains(['&', ' ']))).then_some(list)
    }

    pub fn is_station(&self) -> bool {
        let names = [Word::AftPerpendicular, Word::ForePerpendicular, Word::Transom, Word::Midship];
        self.station_number().is_some()
            || self.station_list().is_some()
            || (self.label.subject().first().is_some_and(|word| names.contains(word)) && self.label.rest.len() < 2)
    }

    /// Whether it could head the column of station numbers or positions.
    pub fn heads_stations(&self) -> bool {
        self.label.subject().iter().any(|word| matches!(word, Word::Station | Word::Frame | Word::Position))
            && !self.label.has(Word::Spacing)
            && self.label.numbers.is_empty()
    }
}

/// Where a cell is in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub line: u32,
    pub column: usize,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&cell_name(self.line, self.column))
    }
}

pub fn tokens(sheet: &Sheet) -> Vec<Vec<Token<'_>>> {
    let token = |text: &'_ String| {
        let values = sheet.separators.quantities(text);
        let label = match values.as_deref() {
            Some(&[quantity]) => {
                let numeral = Numeral { quantity, has_decimals: text.contains(['.', ',']), hyphenated: false };
                Label { numbers: vec![numeral], ..Label::default() }
            }
            _ => Label::with(text, sheet.separators),
        };
        (values, label)
    };
    let row = |cells: &'_ [String]| cells.iter().map(token).collect::<Vec<_>>();
    sheet
        .rows
        .iter()
        .map(|r| {
            r.cells.iter().zip(row(&r.cells)).map(|(text, (values, label))| Token { text, values, label }).collect()
        })
        .collect()
}

/// A sheet as it is, or with its rows and columns exchanged, or with its last column first.
pub struct Grid<'a> {
    pub sheet: &'a Sheet,
    tokens: &'a [Vec<Token<'a>>],
    pub is_turned: bool,
    /// The column that is shown first.
    first: usize,
    pub height: usize,
    pub width: usize,
    blank: Token<'a>,
}

impl<'a> Grid<'a> {
    pub fn new(sheet: &'a Sheet, tokens: &'a [Vec<Token<'a>>], is_turned: bool) -> Self {
        let (height, width) = if is_turned { (sheet.width(), tokens.len()) } else { (tokens.len(), sheet.width()) };
        Self {
            sheet,
            tokens,
            is_turned,
            first: 0,
            height,
            width,
            blank: Token { values: Some(Vec::new()), ..Token::default() },
        }
    }

    /// The same with a column of stations that stands last moved to the front.
    pub fn with_stations_first(mut self) -> Option<Self> {
        let heads = |column: &usize| (0..self.height).any(|row| self.at(row, *column).heads_stations());
        let is_filled =
            |column: &usize| (0..self.height).filter(|&row| self.at(row, *column).is_station()).nth(1).is_some();
        self.first =
            (1..self.width).rfind(is_filled).filter(|column| heads(column) || self.at(0, *column).text.is_empty())?;
        Some(self)
    }

    fn original(&self, row: usize, column: usize) -> (usize, usize) {
        let column = if column == 0 { self.first } else { column - usize::from(column <= self.first) };
        if self.is_turned { (column, row) } else { (row, column) }
    }

    pub fn at(&self, row: usize, column: usize) -> &Token<'a> {
        let (row, column) = self.original(row, column);
        self.tokens.get(row).and_then(|cells| cells.get(column)).unwrap_or(&self.blank)
    }

    /// The cells of `row` from `column` on.
    pub fn from(&self, row: usize, column: usize) -> impl Iterator<Item = &Token<'a>> {
        (column..self.width).map(move |column| self.at(row, column))
    }

    pub fn is_blank(&self, row: usize) -> bool {
        self.from(row, 0).all(|token| token.text.is_empty())
    }

    pub fn place(&self, row: usize, column: usize) -> Place {
        let (row, column) = self.original(row, column);
        Place { line: self.sheet.rows[row].line, column }
    }

    pub fn is_ragged(&self, row: usize, column: usize) -> bool {
        self.sheet.rows[self.original(row, column).0].ragged
    }
}
