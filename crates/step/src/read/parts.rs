//! The parts of a file: which faces each has, and where it places other parts.
//!
//! A part's shape may be spread over several representations that plain relationships tie together.
//! A relationship with a transformation, or a mapped item, places one part in another.

use super::entity::{Entity, Field};
use super::file::File;
use super::units::Units;
use super::{colours, splines};
use crate::Error;
use loftsman_exchange::Placement;
use loftsman_nurbs::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A face as a part holds it.
#[derive(Clone)]
pub(super) struct Member {
    pub id: u64,
    pub units: Units,
    pub is_flipped: bool,
    /// The name of its solid, shell or product.
    pub owner: String,
    pub colour: Option<[u8; 3]>,
}

#[derive(Default)]
pub(super) struct Part {
    pub members: Vec<Member>,
    /// Other parts by their indices, with placements in metres.
    pub children: Vec<(usize, Placement)>,
    /// The product definition that has this shape, and the product's name.
    pub product: Option<(u64, String)>,
}

pub(super) struct Parts {
    pub list: Vec<Part>,
    /// The items that are not read, counted by type.
    pub skipped: BTreeMap<String, usize>,
    /// The part and the units of each representation.
    homes: FxHashMap<u64, (usize, Units)>,
    colours: FxHashMap<u64, [u8; 3]>,
    /// Each part with each item that it has already.
    seen: FxHashSet<(usize, u64)>,
}

fn is_representation(kind: &str) -> bool {
    kind.ends_with("SHAPE_REPRESENTATION") && kind != "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
}

fn related(relationship: &Entity) -> Result<[u64; 2], Error> {
    let [first, second] = [2, 3].map(|index| relationship.declared("REPRESENTATION_RELATIONSHIP", 0, index).id());
    Ok([first?, second?])
}

/// The definition that a product definition shape belongs to, if it is of one of these `kinds`.
fn definition<'a>(shape: Field<'_, 'a>, kinds: &[&str]) -> Option<Entity<'a>> {
    shape.entity().ok()?.at(2).entity_of(kinds).ok()
}

/// From the frame of an axis placement or a transformation operator to its representation, in metres.
fn frame(item: &Entity, units: Units) -> Result<Placement, Error> {
    let mut frame = if item.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
        // The operator inherits a second name and a description, which not all writers give.
        let first = item.records[0].1.len().saturating_sub(5);
        let axis = |index: usize| item.at(first + index).optional().map(Field::direction).transpose();
        let frame = Placement::frame(item.at(first + 2).point()?, axis(4)?.unwrap_or(Vec3::z()), axis(0)?);
        let scale = item.at(first + 3).optional().map_or(Ok(1.0), Field::number)?;
        let mirror = axis(1)?.map_or(1.0, |across| across.dot(&frame.axis(1)).signum());
        frame.stretched(Vec3::new(1.0, mirror, 1.0) * scale)
    } else {
        item.frame()?
    };
    frame.shift *= units.metres;
    Ok(frame)
}

impl Parts {
    pub fn read(file: &File) -> Result<Self, Error> {
        let representations = file.all("SHAPE_REPRESENTATION", is_representation)?;
        let (placing, plain): (Vec<_>, Vec<_>) = file
            .all_of("SHAPE_REPRESENTATION_RELATIONSHIP")?
            .into_iter()
            .partition(|relationship| relationship.is("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"));
        let (list, skipped, homes, seen) = Default::default();
        let mut parts = Self { list, skipped, homes, colours: colours::read(file)?, seen };
        parts.group(&representations, &plain)?;
        parts.name(file)?;
        for representation in &representations {
            let (part, units) = parts.homes[&representation.id];
            let owner = parts.list[part].product.as_ref().map(|product| product.1.clone()).unwrap_or_default();
            let member = Member { id: 0, units, is_flipped: false, owner, colour: None };
            for item in representation.declared("REPRESENTATION", 0, 1).list()? {
                parts.add(&item.entity()?, part, member.clone())?;
            }
        }
        let mut components = FxHashMap::default();
        for usage in file.all_of("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")? {
            if let Some(occurrence) = definition(usage.at(1), &["NEXT_ASSEMBLY_USAGE_OCCURRENCE"]) {
                components.insert(usage.at(0).id()?, occurrence.at(4).id()?);
            }
        }
        for relationship in &placing {
            parts.place(relationship, components.get(&relationship.id).copied())?;
        }
        Ok(parts)
    }

    /// Makes one part of each set of representations that the `plain` relationships connect.
    fn group(&mut self, representations: &[Entity], plain: &[Entity]) -> Result<(), Error> {
        let mut neighbours: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
        for relationship in plain {
            let [first, second] = related(relationship)?;
            neighbours.entry(first).or_default().push(second);
            neighbours.entry(second).or_default().push(first);
        }
        let mut unplaced: FxHashMap<u64, &Entity> = representations.iter().map(|entity| (entity.id, entity)).collect();
        for first in representations {
            let (mut pending, known) = (vec![first.id], self.homes.len());
            while let Some(id) = pending.pop() {
                if let Some(representation) = unplaced.remove(&id) {
                    self.homes.insert(id, (self.list.len(), Units::of(representation)?));
                    pending.extend(neighbours.remove(&id).unwrap_or_default());
                }
            }
            self.list.extend((self.homes.len() > known).then(Part::default));
        }
        Ok(())
    }

    fn name(&mut self, file: &File) -> Result<(), Error> {
        let kinds = ["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"];
        for link in file.all_of("SHAPE_DEFINITION_REPRESENTATION")? {
            let home = link.at(1).id().ok().and_then(|id| self.homes.get(&id));
            if let (Some(&(part, _)), Some(definition)) = (home, definition(link.at(0), &kinds)) {
                let product = definition.at(2).entity().and_then(|version| version.at(2).entity());
                let names = product.map(|product| [1, 0].map(|index| product.at(index).text())).unwrap_or_default();
                let name = names.into_iter().find(|name| !name.trim().is_empty()).unwrap_or_default();
                self.list[part].product = Some((definition.id, name));
            }
        }
        Ok(())
    }

    /// `component` is the product definition of the part that is placed, if the file says.
    fn place(&mut self, relationship: &Entity, component: Option<u64>) -> Result<(), Error> {
        let [Some(&first), Some(&second)] = related(relationship)?.map(|id| self.homes.get(&id)) else { return Ok(()) };
        let operator = relationship.declared("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4, 0).entity()?;
        let first_to_second = if operator.is("ITEM_DEFINED_TRANSFORMATION") {
            let from = frame(&operator.at(2).entity()?, first.1)?;
            frame(&operator.at(3).entity()?, second.1)?.after(&from.inverse())
        } else {
            Some(frame(&operator, second.1)?)
        };
        let placement = first_to_second.ok_or_else(|| operator.error(Placement::UNSOUND))?;
        // The component should come first, but some writers put the assembly there.
        let is_swapped = component.is_some() && self.list[second.0].product.as_ref().map(|own| own.0) == component;
        let (parent, child) =
            if is_swapped { (first.0, (second.0, placement.inverse())) } else { (second.0, (first.0, placement)) };
        self.list[parent].children.push(child);
        Ok(())
    }

    /// Adds an item with all its faces to a part. `member` holds what its owners pass down.
    fn add(&mut self, item: &Entity, part: usize, mut member: Member) -> Result<(), Error> {
        if !self.seen.insert((part, item.id)) {
            return Ok(());
        }
        member.colour = self.colours.get(&item.id).copied().or(member.colour);
        let inner: Vec<Field> = match item.kind() {
            "MANIFOLD_SOLID_BREP" | "FACETED_BREP" | "BREP_WITH_VOIDS" => {
                let voids = item.declared("BREP_WITH_VOIDS", 2, 0).list().into_iter().flatten();
                [item.declared("MANIFOLD_SOLID_BREP", 1, 0)].into_iter().chain(voids).collect()
            }
            "SHELL_BASED_SURFACE_MODEL"
            | "FACE_BASED_SURFACE_MODEL"
            | "GEOMETRIC_SET"
            | "GEOMETRIC_CURVE_SET"
            | "CLOSED_SHELL"
            | "OPEN_SHELL"
            | "CONNECTED_FACE_SET" => item.at(1).list()?.collect(),
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                member.is_flipped ^= !item.at(3).flag()?;
                vec![item.at(2)]
            }
            "MAPPED_ITEM" => return self.add_mapped(item, part, member.units),
            _ => {
                self.add_leaf(item, part, member);
                return Ok(());
            }
        };
        member.owner = item.name().unwrap_or(member.owner);
        inner.into_iter().try_for_each(|field| self.add(&field.entity()?, part, member.clone()))
    }

    fn add_leaf(&mut self, item: &Entity, part: usize, member: Member) {
        let faces = ["ADVANCED_FACE", "FACE_SURFACE", "FACE", "CURVE_BOUNDED_SURFACE", "RECTANGULAR_TRIMMED_SURFACE"];
        if faces.contains(&item.kind()) || splines::form(item, "SURFACE").is_some() {
            self.list[part].members.push(Member { id: item.id, ..member });
        } else if !item.kind().contains("PLACEMENT") && !item.kind().contains("TRANSFORMATION") {
            *self.skipped.entry(item.kind().into()).or_default() += 1;
        }
    }

    fn add_mapped(&mut self, item: &Entity, part: usize, units: Units) -> Result<(), Error> {
        let map = item.at(1).entity_of(&["REPRESENTATION_MAP"])?;
        let Some(&(child, child_units)) = self.homes.get(&map.at(1).id()?) else { return Ok(()) };
        let from = frame(&map.at(0).entity()?, child_units)?;
        let placement = frame(&item.at(2).entity()?, units)?.after(&from.inverse());
        self.list[part].children.push((child, placement.ok_or_else(|| item.error(Placement::UNSOUND))?));
        Ok(())
    }
}
