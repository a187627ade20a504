//! The global section and the directory.

use super::parameters::{Parameters, Place, join};
use super::records::{Line, Records};
use crate::Error;
use crate::limits::MAX_ENTITIES;
use crate::text::unescape;

/// Each unit's flag, names and length in metres. The first name is for people.
const UNITS: [(usize, &[&str], f64); 10] = [
    (1, &["in", "inch", "inches"], 0.0254),
    (2, &["mm", "millimeter", "millimetre", "millimeters", "millimetres"], 1e-3),
    (4, &["ft", "foot", "feet"], 0.3048),
    (5, &["mi", "mile", "miles"], 1609.344),
    (6, &["m", "meter", "metre", "meters", "metres"], 1.0),
    (7, &["km"], 1e3),
    (8, &["mil", "mils"], 2.54e-5),
    (9, &["um", "micron", "microns"], 1e-6),
    (10, &["cm", "centimeter", "centimetre", "centimeters", "centimetres"], 1e-2),
    (11, &["uin"], 2.54e-8),
];

pub(super) struct Global {
    delimiters: [u8; 2],
    pub product: String,
    pub system: String,
    pub unit: &'static str,
    pub unit_stated: bool,
    /// The unit that the file names, if its flag says another.
    pub other_unit: Option<&'static str>,
    /// Metres in one unit of the coordinates, with the model scale undone.
    pub metres: f64,
}

pub(super) struct Entry {
    pub place: Place,
    pub form: i64,
    pub level: u32,
    pub transform: usize,
    pub hidden: bool,
    /// Whether the entity exists only as a part of another.
    pub dependent: bool,
    /// 0 for geometry; annotation, definitions and the like have other numbers.
    pub purpose: u8,
    pub colour: i64,
    pub label: String,
    /// The index of its first parameter line.
    first_line: usize,
    line_count: usize,
}

pub(super) struct File<'a> {
    pub global: Global,
    pub entries: Vec<Entry>,
    pub terminated: bool,
    parameters: Vec<Line<'a>>,
}

impl Global {
    fn parse(lines: &[Line]) -> Result<Self, Error> {
        let data = join(lines, 72);
        let place = Place { line: lines[0].number, pointer: 0, kind: 0 };
        let (mut delimiters, mut rest) = (*b",;", data.trim_ascii_start());
        for delimiter in &mut delimiters {
            if let [b'1', b'H' | b'h', chosen, after @ ..] = rest {
                (*delimiter, rest) = (*chosen, after);
            }
            rest = rest.trim_ascii_start().get(1..).unwrap_or_default().trim_ascii_start();
        }
        // Some writers forget to close this section.
        let mut fields = Parameters::new([rest, &delimiters[1..]].concat(), delimiters, place)?;
        let product = fields.text();
        fields.skip(1);
        let system = fields.text();
        fields.skip(7);
        let (scale, flag, name) = (fields.real_or(1.0)?, fields.integer()?, fields.text().trim().to_lowercase());
        let by_flag = UNITS.iter().find(|unit| unit.0 == flag);
        let by_name = UNITS.iter().find(|unit| unit.1.contains(&name.as_str()));
        let unit_stated = flag != 0 || !name.is_empty();
        let Some((_, names, metres)) = by_flag.or(by_name).or((!unit_stated).then_some(&UNITS[0])) else {
            return Err(place.error(format!("has the unknown unit {name:?} (flag {flag})")));
        };
        if scale != 0.0 && !(1e-12..=1e12).contains(&scale) {
            return Err(place.error(format!("has the impossible model scale {scale}")));
        }
        let metres = if scale == 0.0 { *metres } else { metres / scale };
        let other_unit = by_name.map(|unit| unit.1[0]).filter(|&name| name != names[0]);
        Ok(Self { delimiters, product, system, unit: names[0], unit_stated, other_unit, metres })
    }
}

fn column<'a>(line: &Line<'a>, index: usize) -> &'a [u8] {
    let end = line.data.len().min(8 * index + 8);
    &line.data[end.min(8 * index)..end]
}

fn number(line: &Line, index: usize) -> Result<i64, Error> {
    let text = String::from_utf8_lossy(column(line, index));
    let value = if text.trim().is_empty() { Ok(0) } else { text.trim().parse() };
    let problem = || format!("directory field {} holds {text:?} instead of a number", index + 1);
    value.map_err(|_| Error::Record { line: line.number, problem: problem() })
}

impl Entry {
    fn parse(pointer: usize, [first, second]: &[Line; 2], records: &Records) -> Result<Self, Error> {
        let unsigned = |line, index| number(line, index).map(|value| value.max(0) as usize);
        let (kind, first_line, line_count) = (unsigned(first, 0)? as u32, unsigned(first, 1)?, unsigned(second, 3)?);
        let first_line = records.parameter_line(first_line);
        let start = records.parameters.get(first_line);
        if kind != 0 && (start.is_none() || (!records.terminated && first_line + line_count > records.parameters.len()))
        {
            let problem = format!("the file ends before the data of entity D{pointer} (type {kind})");
            return Err(Error::Record { line: records.last_line, problem });
        }
        let own = records.parameters.iter().skip(first_line).take(if records.is_counted { line_count } else { 0 });
        if let Some((line, _)) = own.clone().skip(1).zip(own).find(|(line, before)| line.counter > before.counter + 1) {
            let problem = format!("a line of entity D{pointer} (type {kind}) is missing before this one");
            return Err(Error::Record { line: line.number, problem });
        }
        let status = |pair: usize| column(first, 8).get(2 * pair + 1).map_or(0, |digit| digit.saturating_sub(b'0'));
        let label = unescape(column(second, 7).trim_ascii());
        Ok(Self {
            place: Place { line: start.unwrap_or(first).number, pointer, kind },
            form: number(second, 4)?,
            level: unsigned(first, 4)? as u32,
            transform: number(first, 6)?.unsigned_abs() as usize,
            hidden: status(0) == 1,
            dependent: matches!(status(1), 1 | 3),
            purpose: status(2),
            colour: number(second, 2)?,
            label: match number(second, 8) {
                Ok(subscript @ 1..) if !label.is_empty() => format!("{label} {subscript}"),
                _ => label,
            },
            first_line,
            line_count,
        })
    }
}

impl<'a> File<'a> {
    pub fn parse(text: &'a [u8]) -> Result<Self, Error> {
        let records = Records::split(text)?;
        let global = Global::parse(&records.global)?;
        let (pairs, odd) = records.directory.as_chunks();
        if let [line] = odd {
            return Err(Error::Record { line: line.number, problem: "a line of the directory is missing".into() });
        }
        // Pointers name the lines' own numbers, so a null entity stands in for each that is skipped.
        let is_counted =
            pairs.iter().all(|[first, second]| first.counter % 2 == 1 && second.counter == first.counter + 1)
                && pairs.is_sorted_by(|a, b| a[0].counter < b[0].counter);
        let index = |i: usize| if is_counted { pairs[i][0].counter / 2 } else { i };
        if pairs.len().checked_sub(1).is_some_and(|last| index(last) >= MAX_ENTITIES) {
            return Err(Error::Limit { what: "entities", limit: MAX_ENTITIES });
        }
        let mut entries = Vec::new();
        for (i, pair) in pairs.iter().enumerate() {
            let null = [Line { data: &[], ..pair[0] }; 2];
            while entries.len() <= index(i) {
                let lines = if entries.len() < index(i) { &null } else { pair };
                entries.push(Entry::parse(2 * entries.len() + 1, lines, &records)?);
            }
        }
        Ok(Self { global, entries, terminated: records.terminated, parameters: records.parameters })
    }

    pub fn find(&self, pointer: usize) -> Option<&Entry> {
        self.entries.get(pointer / 2).filter(|_| pointer % 2 == 1)
    }

    /// An entity's parameters, after its type number.
    pub fn parameters(&self, entry: &Entry) -> Result<Parameters, Error> {
        let lines = self.parameters.get(entry.first_line..).unwrap_or_default();
        let data = join(&lines[..lines.len().min(entry.line_count.max(1))], 64);
        let mut parameters = Parameters::new(data, self.global.delimiters, entry.place)?;
        if parameters.integer().ok() != Some(entry.place.kind as usize) {
            return Err(entry.place.error("does not start with its type number, so lines are missing or misplaced"));
        }
        Ok(parameters)
    }
}
