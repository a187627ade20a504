//! Text files and workbooks as sheets of cells.

mod aligned;
mod dashes;
pub mod decode;
pub mod number;
pub mod split;
pub mod workbook;

use loftsman_lines::Diagnostic;
use number::Separators;

/// One row of a sheet.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Its line in the file, counted from 1.
    pub line: u32,
    pub cells: Vec<String>,
    /// It is shorter than its neighbours, and nothing shows which of its cells are missing.
    pub ragged: bool,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }

    /// Its cells, split further at spaces, for lists that mix delimiters.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.filled().flat_map(|cell| cell.split([' ', '\t'])).filter(|token| !token.is_empty())
    }
}

/// A text file, or one sheet of a workbook.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// Its name, in a workbook.
    pub name: Option<String>,
    pub rows: Vec<Row>,
    pub separators: Separators,
    /// What the user must know if lines are read from this sheet.
    pub warnings: Vec<Diagnostic>,
    /// The cells that hold a formula but not its value.
    pub unsaved_formulas: Vec<String>,
}

impl Sheet {
    fn new(name: Option<String>, rows: Vec<Row>) -> Self {
        let separators = Separators::of(rows.iter().flat_map(Row::filled));
        Self { name, rows, separators, warnings: Vec::new(), unsaved_formulas: Vec::new() }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }
}

/// A cell's name as a spreadsheet shows it, such as `C7`.
pub fn cell_name(line: u32, column: usize) -> String {
    let (mut letters, mut rest) = (String::new(), column + 1);
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{letters}{line}")
}

/// A cell without its padding, and with typographic digits, dashes and quotes made plain.
fn tidy(cell: &str) -> String {
    let plain = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{2500}' => Some('-'),
        '\u{2018}' | '\u{2019}' | '\u{2032}' => Some('\''),
        '\u{201c}' | '\u{201d}' | '\u{2033}' => Some('"'),
        '\u{3000}' => Some(' '),
        '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{ad}' | '\u{1a}' | '\0' => None,
        _ => Some(c),
    };
    let cell = cell.trim();
    // Spreadsheets keep a number as text when it is written like this.
    let cell = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell);
    let mut text = String::with_capacity(cell.len());
    for c in cell.chars().filter_map(plain) {
        let joined = text.chars().next_back().and_then(|letter| accented(letter, c));
        text.truncate(text.len() - joined.map_or(0, |(letter, _)| letter.len_utf8()));
        text.push(joined.map_or(c, |(_, accented)| accented));
    }
    text.trim().to_owned()
}

/// The letter and what it becomes, if `mark` is an accent that was saved apart from it, as macOS may do.
fn accented(letter: char, mark: char) -> Option<(char, char)> {
    let (plain, marked) = match mark {
        '\u{300}' => ("aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
        '\u{301}' => ("aeiouAEIOU", "áéíóúÁÉÍÓÚ"),
        '\u{302}' => ("aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
        '\u{303}' => ("anoANO", "ãñõÃÑÕ"),
        '\u{306}' => ("иИ", "йЙ"),
        '\u{308}' => ("aeiouAEIOUе", "äëïöüÄËÏÖÜё"),
        '\u{327}' => ("cC", "çÇ"),
        _ => return None,
    };
    plain.chars().zip(marked.chars()).find(|pair| pair.0 == letter)
}
