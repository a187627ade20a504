//! The file as an index of its entities. Each is parsed only when it is used.

use super::entity::Entity;
use super::syntax::{Cursor, Value, unescape};
use crate::Error;
use crate::limits::{MAX_ENTITIES, MAX_REREADING};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) const START: &str = "ISO-10303-21";

pub(super) struct File {
    /// The text without its line ends, which the standard allows even inside a number.
    text: String,
    /// Where each line ends in `text`.
    line_ends: Vec<u32>,
    /// Each entity's number, and the text between its equals sign and its semicolon.
    entities: Vec<(u64, Range<usize>)>,
    places: FxHashMap<u64, usize>,
    bytes_read: AtomicUsize,
    /// The system that wrote the file.
    pub system: String,
}

/// The offset of the first semicolon that is in no string and no comment.
fn statement_end(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    loop {
        at += bytes[at..].iter().position(|byte| matches!(byte, b';' | b'\'' | b'/'))? + 1;
        match bytes[at - 1] {
            b';' => return Some(at - 1),
            b'\'' => at += text[at..].find('\'')? + 1,
            _ if bytes.get(at) == Some(&b'*') => at += text[at + 1..].find("*/")? + 3,
            _ => {}
        }
    }
}

/// The originating system in the header's FILE_NAME, or else its translator.
fn system(statement: &str) -> Option<String> {
    let records = Cursor(statement).records().ok()?;
    [5, 4].into_iter().find_map(|index| match records[0].1.get(index)? {
        Value::Text(text) if !text.trim().is_empty() => Some(unescape(text.trim())),
        _ => None,
    })
}

impl File {
    pub fn parse(source: &str) -> Result<Self, Error> {
        let (mut text, mut line_ends) = (String::with_capacity(source.len()), Vec::new());
        for line in source.split(if source.contains('\n') { '\n' } else { '\r' }) {
            text.push_str(line.trim_end_matches('\r'));
            line_ends.push(text.len() as u32);
        }
        let (entities, places, bytes_read, system) = Default::default();
        let mut file = Self { text, line_ends, entities, places, bytes_read, system };
        file.index()?;
        Ok(file)
    }

    fn index(&mut self) -> Result<(), Error> {
        let mut at = 0;
        loop {
            let mut rest = Cursor(&self.text[at..]);
            rest.peek();
            let start = self.text.len() - rest.0.len();
            let Some(length) = statement_end(rest.0) else {
                return Err(self.damaged(start, format!("the file ends before END-{START}")));
            };
            let (statement, end) = (&rest.0[..length], start + length);
            let mut cursor = Cursor(statement);
            if cursor.accept(b'#') {
                let Some(id) = cursor.id().ok().filter(|_| cursor.accept(b'=')) else {
                    return Err(
                        self.damaged(start, "an entity does not start with its number and an equals sign".into())
                    );
                };
                cursor.peek();
                if self.places.insert(id, self.entities.len()).is_some() {
                    return Err(self.damaged(start, format!("entity #{id} is defined a second time")));
                }
                self.entities.push((id, end - cursor.0.len()..end));
                if self.entities.len() > MAX_ENTITIES {
                    return Err(Error::Limit { what: "entities", limit: MAX_ENTITIES });
                }
            } else {
                match cursor.keyword() {
                    "END-ISO-10303-21" => return Ok(()),
                    "FILE_NAME" => self.system = system(statement).unwrap_or_default(),
                    _ => {}
                }
            }
            at = end + 1;
        }
    }

    /// The line of the original file that holds this offset of the text.
    pub fn line(&self, offset: usize) -> usize {
        let last = self.line_ends.partition_point(|&end| (end as usize) < self.text.len());
        self.line_ends.partition_point(|&end| end as usize <= offset).min(last) + 1
    }

    fn damaged(&self, offset: usize, problem: String) -> Error {
        Error::Syntax { line: self.line(offset), problem }
    }

    /// The entity with this number, reached through `depth` others.
    pub fn entity(&self, id: u64, depth: usize) -> Option<Result<Entity<'_>, Error>> {
        self.places.get(&id).map(|&place| self.entity_at(place, depth))
    }

    fn entity_at(&self, place: usize, depth: usize) -> Result<Entity<'_>, Error> {
        let (id, range) = self.entities[place].clone();
        if self.bytes_read.fetch_add(range.len(), Ordering::Relaxed) / MAX_REREADING > self.text.len().max(1 << 20) {
            return Err(Error::Limit { what: "times its size in entities, counting each use", limit: MAX_REREADING });
        }
        let mut cursor = Cursor(&self.text[range.clone()]);
        let records = cursor.records().map_err(|expected| {
            self.damaged(range.end - cursor.0.len(), format!("{expected} is missing in entity #{id}"))
        })?;
        Ok(Entity { file: self, id, offset: range.start, records, depth })
    }

    /// In the file's order, the entities with a type whose name has `word` in it and is `wanted`.
    pub fn all(&self, word: &str, wanted: impl Fn(&str) -> bool) -> Result<Vec<Entity<'_>>, Error> {
        let mut found = Vec::new();
        for (place, (_, range)) in self.entities.iter().enumerate() {
            let text = &self.text[range.clone()];
            // Most entities are points.
            let is_candidate = match text.as_bytes() {
                [b'(', ..] => text.contains(word),
                _ => !text.starts_with("CARTESIAN_POINT") && wanted(Cursor(text).keyword()),
            };
            if is_candidate {
                let entity = self.entity_at(place, 0)?;
                found.extend(entity.records.iter().any(|record| wanted(record.0)).then_some(entity));
            }
        }
        Ok(found)
    }

    /// The entities of one type.
    pub fn all_of(&self, kind: &str) -> Result<Vec<Entity<'_>>, Error> {
        self.all(kind, |name| name == kind)
    }
}
