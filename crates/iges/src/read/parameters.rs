//! The free-format parameters of the global section and of each entity.

use super::records::Line;
use crate::Error;
use crate::limits::MAX_CONTROL_POINTS;
use crate::text::unescape;
use loftsman_nurbs::Vec3;
use std::ops::Range;

/// No real model has a larger number, and products of a few such stay finite.
const LARGEST_NUMBER: f64 = 1e40;
/// A name is not sought in a longer list of properties than this.
const MAX_PROPERTIES: usize = 1000;
/// Other numbers may chance to read as such a list, but not this many times.
const MAX_LISTS: usize = 4;

/// Where an entity stands, for messages. The global section has pointer 0.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub line: usize,
    pub pointer: usize,
    pub kind: u32,
}

impl Place {
    pub fn error(self, problem: impl Into<String>) -> Error {
        let Place { line, pointer, kind } = self;
        match pointer {
            0 => Error::Record { line, problem: format!("the global section {}", problem.into()) },
            _ => Error::Entity { line, pointer, kind, problem: problem.into() },
        }
    }

    pub fn invalid(self, cause: loftsman_nurbs::Error) -> Error {
        self.error(format!("is not valid geometry: {cause}"))
    }
}

/// A cursor over one record. Empty fields read as their default.
pub(super) struct Parameters {
    pub place: Place,
    data: Vec<u8>,
    fields: Vec<Range<usize>>,
    next: usize,
}

pub(super) fn join(lines: &[Line], width: usize) -> Vec<u8> {
    let mut data = Vec::with_capacity(lines.len() * width);
    for line in lines {
        data.extend_from_slice(line.data);
        data.resize(data.len() + width.saturating_sub(line.data.len()), b' ');
    }
    data
}

/// The contents of the string that starts at `start`, if one does. A count that does not end at a
/// delimiter is wrong, and the string then runs to the first delimiter.
fn string_at(data: &[u8], start: usize, delimiters: [u8; 2]) -> Option<Range<usize>> {
    let digits = data[start..].iter().position(|byte| !byte.is_ascii_digit()).filter(|&digits| digits > 0)?;
    if !data[start + digits].eq_ignore_ascii_case(&b'H') {
        return None;
    }
    let first = start + digits + 1;
    let count = str::from_utf8(&data[start..first - 1]).ok().and_then(|count| count.parse::<usize>().ok());
    let ends_well = |&end: &usize| {
        data.get(end..).and_then(|rest| rest.trim_ascii_start().first()).is_some_and(|byte| delimiters.contains(byte))
    };
    let counted = count.and_then(|count| first.checked_add(count)).filter(ends_well);
    let delimited = || data[first..].iter().position(|byte| delimiters.contains(byte)).map(|length| first + length);
    Some(first..counted.or_else(delimited)?)
}

impl Parameters {
    pub fn new(data: Vec<u8>, delimiters: [u8; 2], place: Place) -> Result<Self, Error> {
        let (mut fields, mut at) = (Vec::new(), 0);
        loop {
            at = data.len() - data[at..].trim_ascii_start().len();
            let string = string_at(&data, at, delimiters);
            let from = string.as_ref().map_or(at, |string| string.end);
            let Some(length) = data[from..].iter().position(|byte| delimiters.contains(byte)) else {
                return Err(place.error("is cut off before its closing delimiter"));
            };
            if fields.len() > 5 * MAX_CONTROL_POINTS {
                return Err(Error::Limit { what: "control points", limit: MAX_CONTROL_POINTS });
            }
            fields.push(string.unwrap_or(at..from + length));
            at = from + length + 1;
            if data[at - 1] == delimiters[1] {
                return Ok(Self { place, data, fields, next: 0 });
            }
        }
    }

    pub fn remaining(&self) -> usize {
        self.fields.len().saturating_sub(self.next)
    }

    pub fn skip(&mut self, count: usize) {
        self.next = self.next.saturating_add(count).min(self.fields.len());
    }

    /// The next field; past the end of the record, an empty one.
    fn take(&mut self) -> &[u8] {
        let field = self.fields.get(self.next).cloned().unwrap_or_default();
        self.next += 1;
        &self.data[field]
    }

    pub fn text(&mut self) -> String {
        unescape(self.take())
    }

    pub fn real_or(&mut self, default: f64) -> Result<f64, Error> {
        let (place, index) = (self.place, self.next);
        let field = self.take().trim_ascii();
        if field.is_empty() {
            return Ok(default);
        }
        let plain = str::from_utf8(field).ok();
        let fortran = || plain?.replace(' ', "").replace(['D', 'd'], "E").parse().ok();
        let value = plain.and_then(|text| text.parse::<f64>().ok()).or_else(fortran);
        value.filter(|value| value.abs() < LARGEST_NUMBER).ok_or_else(|| {
            let shown = unescape(&field[..field.len().min(24)]);
            place.error(format!("has {shown:?} as parameter {index}, which is no usable number"))
        })
    }

    pub fn real(&mut self) -> Result<f64, Error> {
        self.real_or(0.0)
    }

    /// A flag, an index or a pointer.
    pub fn integer(&mut self) -> Result<usize, Error> {
        let (index, value) = (self.next, self.real()?);
        if value < 0.0 || value.fract() != 0.0 || value > f64::from(u32::MAX) {
            return Err(self.place.error(format!("has {value} as parameter {index}, where a whole number belongs")));
        }
        Ok(value as usize)
    }

    /// Refuses a record that is too short for what it announces, before anything is allocated.
    pub fn expect(&self, fields: usize) -> Result<(), Error> {
        match self.remaining() {
            left if left < fields => Err(self.place.error(format!("needs {fields} more parameters but has {left}"))),
            _ => Ok(()),
        }
    }

    /// The length of a list whose items take at least `size` fields each.
    pub fn count(&mut self, size: usize) -> Result<usize, Error> {
        let count = self.integer()?;
        self.expect(count.saturating_mul(size))?;
        Ok(count)
    }

    pub fn integers(&mut self, count: usize) -> Result<Vec<usize>, Error> {
        self.expect(count)?;
        (0..count).map(|_| self.integer()).collect()
    }

    /// A count, and that many pointers.
    pub fn pointers(&mut self) -> Result<Vec<usize>, Error> {
        let count = self.integer()?;
        self.integers(count)
    }

    pub fn reals(&mut self, count: usize) -> Result<Vec<f64>, Error> {
        self.expect(count)?;
        (0..count).map(|_| self.real()).collect()
    }

    pub fn point(&mut self) -> Result<Vec3, Error> {
        Ok(Vec3::new(self.real()?, self.real()?, self.real()?))
    }

    pub fn points(&mut self, count: usize) -> Result<Vec<Vec3>, Error> {
        self.expect(count.saturating_mul(3))?;
        (0..count).map(|_| self.point()).collect()
    }

    /// Numbers that may be the list of properties that closes a record. The list is sought from the
    /// end, because writers disagree on how many parameters come before it.
    pub fn closing_lists(&self) -> Vec<Vec<usize>> {
        let whole = |field: &Range<usize>| str::from_utf8(&self.data[field.clone()]).ok()?.trim().parse().ok();
        let tail: Vec<usize> = self.fields.iter().skip(2).rev().take(MAX_PROPERTIES + 1).map_while(whole).collect();
        let counts = (1..tail.len()).filter(|&count| tail[count] == count);
        counts.take(MAX_LISTS).map(|count| tail[..count].to_vec()).collect()
    }

    pub fn bytes(&self) -> usize {
        self.data.len()
    }
}
