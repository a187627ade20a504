//! An entity's values, with errors that name the entity.

use super::file::File;
use super::syntax::{Record, Value, unescape};
use crate::Error;
use crate::limits::MAX_NESTING;
use loftsman_exchange::Placement;
use loftsman_nurbs::Vec3;

/// A larger coordinate is damage, and products of such numbers would overflow.
const LARGEST: f64 = 1e30;

pub(super) type Outcome<T> = loftsman_exchange::Outcome<T, Error>;

impl From<Error> for loftsman_exchange::Failure<Error> {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

pub(super) struct Entity<'a> {
    pub file: &'a File,
    pub id: u64,
    pub offset: usize,
    pub records: Vec<Record<'a>>,
    /// Through how many entities this one was reached.
    pub depth: usize,
}

/// One value of an entity.
#[derive(Clone, Copy)]
pub(super) struct Field<'e, 'a> {
    owner: &'e Entity<'a>,
    pub value: &'e Value<'a>,
}

impl<'a> Entity<'a> {
    /// The type of a simple entity, or the first type of a complex one.
    pub fn kind(&self) -> &'a str {
        self.records[0].0
    }

    pub fn is(&self, kind: &str) -> bool {
        self.records.iter().any(|record| record.0 == kind)
    }

    pub fn line(&self) -> usize {
        self.file.line(self.offset)
    }

    pub fn error(&self, problem: impl Into<String>) -> Error {
        Error::Entity { line: self.line(), id: self.id, kind: self.kind().into(), problem: problem.into() }
    }

    /// A value of a simple entity. Nearly all have their name at 0.
    pub fn at(&self, index: usize) -> Field<'_, 'a> {
        Field { owner: self, value: self.records[0].1.get(index).unwrap_or(&Value::Unset) }
    }

    /// A value that the type `kind` declares. A complex entity lists it under that type, and a simple
    /// one after the values that `kind` has `inherited`.
    pub fn declared(&self, kind: &str, inherited: usize, index: usize) -> Field<'_, 'a> {
        if self.records.len() == 1 {
            return self.at(inherited + index);
        }
        let value = self.records.iter().find(|record| record.0 == kind).and_then(|record| record.1.get(index));
        Field { owner: self, value: value.unwrap_or(&Value::Unset) }
    }

    /// The name of a representation item. Many writers put `NONE` for none.
    pub fn name(&self) -> Option<String> {
        Some(self.declared("REPRESENTATION_ITEM", 0, 0).text()).filter(|name| !matches!(name.trim(), "" | "NONE"))
    }

    /// The frame of an axis placement, in two dimensions or three.
    pub fn frame(&self) -> Result<Placement, Error> {
        let direction = |index: usize| self.at(index).optional().map(Field::direction).transpose();
        let (axis, along) = match self.kind() {
            "AXIS2_PLACEMENT_3D" => (direction(2)?, direction(3)?),
            "AXIS2_PLACEMENT_2D" => (None, direction(2)?),
            "AXIS1_PLACEMENT" => (direction(2)?, None),
            _ => return Err(self.error("is used where an axis placement belongs")),
        };
        Ok(Placement::frame(self.at(1).point()?, axis.unwrap_or(Vec3::z()), along))
    }

    /// The coordinates of a point or a direction; z is 0 in a parameter plane.
    pub fn coordinates(&self) -> Result<Vec3, Error> {
        let mut point = Vec3::zeros();
        for (coordinate, field) in point.iter_mut().zip(self.at(1).list()?) {
            *coordinate = field.number()?;
        }
        Ok(point)
    }
}

impl<'e, 'a> Field<'e, 'a> {
    fn lacks(self, what: &str) -> Error {
        self.owner.error(format!("lacks {what}, or has something else in its place"))
    }

    pub fn optional(self) -> Option<Self> {
        (*self.value != Value::Unset).then_some(self)
    }

    pub fn number(self) -> Result<f64, Error> {
        match self.value {
            Value::Number(number) if number.abs() < LARGEST => Ok(*number),
            Value::Number(number) => Err(self.owner.error(format!("has the number {number:e}, which is out of range"))),
            Value::Typed((_, values)) if values.len() == 1 => Self { value: &values[0], ..self }.number(),
            _ => Err(self.lacks("a number")),
        }
    }

    /// A whole number from 1 to `most`.
    pub fn count(self, most: usize) -> Result<usize, Error> {
        let number = self.number()?;
        let is_sound = number.fract() == 0.0 && (1.0..=most as f64).contains(&number);
        let problem = || self.owner.error(format!("has {number} where a whole number from 1 to {most} belongs"));
        is_sound.then_some(number as usize).ok_or_else(problem)
    }

    pub fn flag(self) -> Result<bool, Error> {
        match self.word() {
            "T" => Ok(true),
            "F" => Ok(false),
            _ => Err(self.lacks(".T. or .F.")),
        }
    }

    /// An enumeration's value, or nothing.
    pub fn word(self) -> &'a str {
        if let Value::Word(word) = self.value { word } else { "" }
    }

    /// A string, or nothing.
    pub fn text(self) -> String {
        if let Value::Text(text) = self.value { unescape(text) } else { String::new() }
    }

    pub fn list(self) -> Result<impl ExactSizeIterator<Item = Self>, Error> {
        let Value::List(values) = self.value else { return Err(self.lacks("a list")) };
        Ok(values.iter().map(move |value| Self { value, ..self }))
    }

    pub fn id(self) -> Result<u64, Error> {
        if let Value::Reference(id) = self.value { Ok(*id) } else { Err(self.lacks("a reference to an entity")) }
    }

    pub fn entity(self) -> Result<Entity<'a>, Error> {
        let (id, owner) = (self.id()?, self.owner);
        if owner.depth >= MAX_NESTING {
            return Err(
                owner.error(format!("lies within more than {MAX_NESTING} others, or its references run in a cycle"))
            );
        }
        let missing = || Err(owner.error(format!("refers to #{id}, which the file lacks")));
        owner.file.entity(id, owner.depth + 1).unwrap_or_else(missing)
    }

    /// The entity referred to, which must be of one of the `kinds`.
    pub fn entity_of(self, kinds: &[&str]) -> Result<Entity<'a>, Error> {
        let entity = self.entity()?;
        if kinds.iter().any(|kind| entity.is(kind)) {
            return Ok(entity);
        }
        Err(self.owner.error(format!("refers to #{} of type {}, where {} belongs", entity.id, entity.kind(), kinds[0])))
    }

    pub fn point(self) -> Result<Vec3, Error> {
        self.entity_of(&["CARTESIAN_POINT"])?.coordinates()
    }

    /// A unit vector.
    pub fn direction(self) -> Result<Vec3, Error> {
        let entity = self.entity_of(&["DIRECTION"])?;
        entity.coordinates()?.try_normalize(0.0).ok_or_else(|| entity.error("has no length"))
    }

    pub fn frame(self) -> Result<Placement, Error> {
        self.entity()?.frame()
    }
}
