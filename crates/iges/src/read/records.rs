//! Bytes to the lines of each section.

use crate::Error;

/// The data columns of one line.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub data: &'a [u8],
    /// Its place in the file.
    pub number: usize,
    /// The number that the line gives itself within its section, or 0.
    pub counter: usize,
}

#[derive(Default)]
pub(super) struct Records<'a> {
    pub global: Vec<Line<'a>>,
    pub directory: Vec<Line<'a>>,
    pub parameters: Vec<Line<'a>>,
    /// Whether the counters of the parameter lines rise, so that pointers can be looked up by them.
    pub is_counted: bool,
    pub terminated: bool,
    pub last_line: usize,
}

/// The lines that are not blank, with their numbers. Records without line ends are cut at 80.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let unbroken = !text.trim_ascii_end().contains(&end);
    let lines = text.split(move |&byte| byte == end);
    let lines = lines.flat_map(move |line| {
        line.chunks(if unbroken { 80 } else { usize::MAX }).chain(line.is_empty().then_some(line))
    });
    // 0x1A is the end-of-file mark of DOS.
    let filled = |line: &[u8]| line.iter().any(|byte| !byte.is_ascii_whitespace() && !matches!(byte, 0 | 0x1A));
    (1..).zip(lines).filter(move |(_, line)| filled(line))
}

/// The section letter and the columns before it. It is found from the right, because some writers
/// are a column short and some count characters where they should count bytes.
fn section(line: &[u8]) -> Option<(u8, &[u8])> {
    let line = line.trim_ascii_end();
    let at = line.iter().rposition(|byte| !byte.is_ascii_digit() && *byte != b' ')?;
    let letter = line[at].to_ascii_uppercase();
    (b"SGDPT".contains(&letter) && (2..=9).contains(&(line.len() - at))).then_some((letter, &line[..at]))
}

pub(super) fn starts_as_iges(text: &[u8]) -> bool {
    let mut sections = lines(text).map(|(_, line)| section(line));
    match sections.next() {
        Some(Some((b'S' | b'G', data))) if data.len() >= 64 => true,
        Some(Some((b'S', _))) => matches!(sections.next(), Some(Some((b'S' | b'G', _)))),
        _ => false,
    }
}

impl<'a> Records<'a> {
    pub fn split(text: &'a [u8]) -> Result<Self, Error> {
        if !starts_as_iges(text) {
            return Err(Error::NotIges);
        }
        let mut records = Self::default();
        for (number, line) in lines(text) {
            records.last_line = number;
            let damaged = |problem: &str| Error::Record { line: number, problem: problem.into() };
            let own = |data: &'a [u8]| {
                let digits = std::str::from_utf8(&line[data.len() + 1..]).unwrap_or_default();
                Line { data, number, counter: digits.trim().parse().unwrap_or(0) }
            };
            match section(line) {
                Some((b'S', _)) if records.global.is_empty() => {}
                Some((b'G', data)) if records.directory.is_empty() => records.global.push(own(data)),
                Some((b'D', data)) if records.parameters.is_empty() => records.directory.push(own(data)),
                Some((b'P', data)) => {
                    records.parameters.push(Line { data: &data[..data.len().saturating_sub(8)], ..own(data) })
                }
                Some((b'T', _)) => records.terminated = true,
                Some(_) => return Err(damaged("the sections are out of order")),
                None if records.terminated => break,
                None => return Err(damaged("the line is cut off, or has no section letter in column 73")),
            }
        }
        if records.global.is_empty() || (records.parameters.is_empty() && !records.terminated) {
            return Err(Error::Record { line: records.last_line, problem: "the file ends before its data".into() });
        }
        records.is_counted = records.parameters.is_sorted_by(|a, b| a.counter < b.counter);
        Ok(records)
    }

    /// The index of the parameter line that a pointer names. Some writers skip a number between entities.
    pub fn parameter_line(&self, pointer: usize) -> usize {
        let by_counter = self.parameters.binary_search_by_key(&pointer, |line| line.counter).ok();
        by_counter.filter(|_| self.is_counted).unwrap_or(pointer.wrapping_sub(1))
    }
}
