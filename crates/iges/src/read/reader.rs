//! Following pointers within the limits, and the attributes that any entity may have.

use super::file::{Entry, File};
use super::parameters::{Parameters, Place};
use crate::Error;
use crate::limits::{MAX_CONTROL_POINTS, MAX_ENTITIES, MAX_FILE_BYTES, MAX_NESTING};
use loftsman_exchange::{Failure, Placement};
use loftsman_nurbs::Vec3;
use nalgebra::Matrix3;

/// Colours 1 to 8.
const PALETTE: [[u8; 3]; 8] =
    [[0, 0, 0], [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0], [255, 0, 255], [0, 255, 255], [255, 255, 255]];

pub(super) type Outcome<T> = loftsman_exchange::Outcome<T, Error>;

impl From<Error> for Failure<Error> {
    fn from(error: Error) -> Self {
        Failure::Fatal(error)
    }
}

/// `inner` and then `outer`, for the entity at `place`.
pub(super) fn chained(outer: &Placement, inner: &Placement, place: Place) -> Result<Placement, Error> {
    outer.after(inner).ok_or_else(|| place.error(Placement::UNSOUND))
}

pub(super) struct Reader<'a> {
    pub file: &'a File<'a>,
    /// For each entity, whether it has been read, on its own or as a part of another.
    used: Vec<bool>,
    /// The entities being read, outermost first.
    path: Vec<Place>,
    visits: usize,
    bytes: usize,
    control_points: usize,
}

fn spend(total: &mut usize, amount: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    *total = total.saturating_add(amount);
    if *total > limit { Err(Error::Limit { what, limit }) } else { Ok(()) }
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self { file, used: vec![false; file.entries.len()], path: Vec::new(), visits: 0, bytes: 0, control_points: 0 }
    }

    pub fn is_used(&self, entry: &Entry) -> bool {
        self.used[entry.place.pointer / 2]
    }

    pub fn mark_used(&mut self, pointer: usize) {
        if self.file.find(pointer).is_some() {
            self.used[pointer / 2] = true;
        }
    }

    pub fn count_points(&mut self, count: usize) -> Result<(), Error> {
        spend(&mut self.control_points, count, MAX_CONTROL_POINTS, "control points")
    }

    /// The entity that the one being read points to.
    pub fn entry(&self, pointer: usize) -> Result<&'a Entry, Error> {
        let from = self.path.last().copied().unwrap_or(Place { line: 1, pointer: 0, kind: 0 });
        self.file.find(pointer).ok_or_else(|| from.error(format!("points to D{pointer}, where no entity starts")))
    }

    pub fn parameters(&mut self, entry: &Entry) -> Result<Parameters, Error> {
        let parameters = self.file.parameters(entry)?;
        spend(&mut self.bytes, parameters.bytes(), MAX_FILE_BYTES, "bytes, counting each use of an entity")?;
        Ok(parameters)
    }

    /// Runs `read` on an entity, which must be of one of the `kinds` if any are given.
    pub fn visit<T>(
        &mut self,
        pointer: usize,
        kinds: &[u32],
        read: impl FnOnce(&mut Self, &'a Entry, &mut Parameters) -> Outcome<T>,
    ) -> Outcome<T> {
        let entry = self.entry(pointer)?;
        let place = entry.place;
        if self.path.iter().any(|outer| outer.pointer == pointer) {
            return Err(place.error("contains itself: its pointers run in a cycle").into());
        }
        if let (Some(wanted), Some(from), false) = (kinds.first(), self.path.last(), kinds.contains(&place.kind)) {
            return Err(from
                .error(format!("points to D{pointer} of type {}, where type {wanted} belongs", place.kind))
                .into());
        }
        if self.path.len() >= MAX_NESTING {
            return Err(Error::Limit { what: "levels of entities within entities", limit: MAX_NESTING }.into());
        }
        let mut parameters = self.parameters(entry)?;
        spend(&mut self.visits, 1, MAX_ENTITIES, "entities, counting each use")?;
        self.mark_used(pointer);
        self.path.push(place);
        let outcome = read(self, entry, &mut parameters);
        self.path.pop();
        outcome
    }

    /// From an entity's own frame to its parent's.
    pub fn placement(&mut self, entry: &Entry) -> Outcome<Placement> {
        if entry.transform == 0 {
            return Ok(Placement::scaling(1.0));
        }
        self.visit(entry.transform, &[124], |reader, transform, parameters| {
            let values = parameters.reals(12)?;
            let linear = Matrix3::from_fn(|row, column| values[4 * row + column]);
            let own = Placement { linear, shift: Vec3::from_fn(|row, _| values[4 * row + 3]) };
            Ok(chained(&reader.placement(transform)?, &own, transform.place)?)
        })
    }

    /// A point (116) or a direction (123).
    pub fn vector(&mut self, pointer: usize) -> Outcome<Vec3> {
        self.visit(pointer, &[116, 123], |reader, entry, parameters| {
            let (placement, vector) = (reader.placement(entry)?, parameters.point()?);
            Ok(if entry.place.kind == 116 { placement.apply(vector) } else { placement.linear * vector })
        })
    }

    /// The name property, if there is one.
    pub fn name(&mut self, parameters: &Parameters) -> Outcome<Option<String>> {
        let kind = |pointer: &usize| self.file.find(*pointer).map(|entry| (entry.place.kind, entry.form));
        let lists = parameters.closing_lists().into_iter();
        let lists = lists.filter(|list| list.iter().all(|pointer| matches!(kind(pointer), Some((322 | 406 | 422, _)))));
        let Some(pointer) = lists.flatten().find(|pointer| kind(pointer) == Some((406, 15))) else {
            return Ok(None);
        };
        self.visit(pointer, &[], |_, _, property| {
            property.skip(1);
            Ok(Some(property.text()))
        })
    }

    pub fn colour(&mut self, entry: &Entry) -> Outcome<Option<[u8; 3]>> {
        let number = entry.colour.unsigned_abs() as usize;
        if entry.colour >= 0 {
            return Ok(PALETTE.get(number.wrapping_sub(1)).copied());
        }
        if self.file.find(number).is_none_or(|definition| definition.place.kind != 314) {
            return Ok(None);
        }
        self.visit(number, &[], |_, _, percentages| {
            Ok(Some(percentages.point()?.map(|percent| (percent * 2.55).round() as u8).into()))
        })
    }
}
