//! One reader a format. Each returns `None` for a file that is not of its format.

pub mod beside;
pub mod blocks;
pub mod britfair;
pub mod columns;
pub mod dxf;
pub mod foreign;
pub mod freeship;
pub mod ghs;
pub mod iges;
pub mod net;
pub mod pdstrip;
pub mod pias;
pub mod points;

use crate::Problem;
use crate::cells::number::Separators;
use crate::cells::split::has_decimal_commas_between_spaces;
use loftsman_lines::NetPoint;

/// A point from this line of the file.
fn point_at(line: u32, [x, y, z]: [f64; 3]) -> NetPoint {
    let mut point = loftsman_lines::internal::point(x, y, z);
    point.line = Some(line);
    point
}

fn at_line(line: u32, problem: impl Into<String>, cure: &str) -> Problem {
    Problem::at(format!("line {line}"), problem, cure)
}

/// The start of a text, for a message.
fn excerpt(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

/// A whole number of things, if `value` is one.
fn as_count(value: f64) -> Option<usize> {
    (value >= 0.0 && value.fract() == 0.0).then_some(value as usize)
}

/// The words of a text in Fortran's free format, where lists may wrap.
struct Tokens<'a> {
    words: Box<dyn Iterator<Item = (u32, &'a str)> + 'a>,
    line: u32,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str, lines_to_skip: usize) -> Self {
        let lines = || text.lines().skip(lines_to_skip);
        let has_decimal_commas = lines().all(|line| !line.contains('.'))
            && lines().any(|line| line.contains(',') && has_decimal_commas_between_spaces(line));
        let marks = [' ', '\t', ';', if has_decimal_commas { ';' } else { ',' }];
        let words = move |(text, line): (&'a str, u32)| {
            text.split(marks).filter(|word| !word.is_empty()).map(move |word| (line, word))
        };
        Self { words: Box::new(text.lines().zip(1..).skip(lines_to_skip).flat_map(words)), line: 1 }
    }

    fn word(&mut self) -> Option<&'a str> {
        let word;
        (self.line, word) = self.words.next()?;
        Some(word)
    }

    fn number(&mut self, what: &str) -> Result<f64, Problem> {
        let word = self.word().ok_or_else(|| {
            at_line(self.line, format!("the file ends before {what}"), "it is cut off, or a count above is too large")
        })?;
        let wrong = || {
            at_line(
                self.line,
                format!("{} stands where {what} should be", excerpt(word)),
                "correct it, or the count above it",
            )
        };
        Separators::default().number(word).ok_or_else(wrong)
    }

    fn count(&mut self, what: &str) -> Result<usize, Problem> {
        let value = self.number(what)?;
        as_count(value)
            .ok_or_else(|| at_line(self.line, format!("{what} is {value}"), "correct it, or the count above it"))
    }
}
