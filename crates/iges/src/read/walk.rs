//! Which entities stand on their own, and what each adds to the document.
//!
//! Writers set the flag for dependent entities carelessly, so it is not trusted alone. Owners are
//! read before what they may own, and whatever is then still unread stands on its own.

use super::boundary::EdgeLists;
use super::curves::copious;
use super::file::{Entry, File};
use super::parameters::Parameters;
use super::reader::{Outcome, Reader, chained};
use super::{Reading, Skipped};
use crate::document::KNUCKLE_PROPERTY;
use crate::{Error, NamedCurve};
use loftsman_exchange::{Failure, Placement, control_points, unusable};
use loftsman_nurbs::{Face, Vec3};
use std::collections::{BTreeMap, BTreeSet};

/// Reasons for leaving entities out are given for this many; the rest are only counted.
const MAX_REASONS: usize = 20;
/// The first rank that holds no faces.
const CURVES: u8 = 6;

/// The turn at which an entity is read, if it is read at all.
fn rank(entry: &Entry) -> Option<u8> {
    Some(match (entry.place.kind, entry.form) {
        (408, _) => 0,
        (402, 1 | 7 | 14 | 15) if entry.transform != 0 => 1,
        (186, _) => 2,
        (514, _) => 3,
        (140 | 143 | 144 | 510, _) => 4,
        (108, 1) | (114 | 118 | 120 | 122 | 128 | 196 | 198, _) => 5,
        (102 | 142, _) => CURVES,
        (100 | 104 | 110 | 112 | 126, _) | (106, 1..=3 | 11..=13 | 63) | (116, _) | (406, 27) => CURVES + 1,
        _ => return None,
    })
}

/// What an owner passes down.
#[derive(Clone)]
struct Context {
    placement: Placement,
    name: String,
    colour: Option<[u8; 3]>,
    flipped: bool,
    hidden: bool,
    /// The entity that stands on its own, by which the document is put in the file's order.
    root: usize,
}

#[derive(Default)]
struct Harvest {
    faces: Vec<(usize, Face)>,
    /// Those that the file shows, and those that it hides. So are the points.
    curves: [Vec<(usize, NamedCurve)>; 2],
    points: [Vec<Vec3>; 2],
    /// Faces within owners, which a subfigure may place again and again.
    members: BTreeMap<usize, Outcome<Face>>,
    lists: EdgeLists,
    skipped: BTreeMap<u32, usize>,
    hidden: usize,
    reading: Reading,
}

/// The members of a subfigure or of a group.
fn members(entry: &Entry, parameters: &mut Parameters) -> Result<Vec<usize>, Error> {
    parameters.skip(if entry.place.kind == 308 { 2 } else { 0 });
    parameters.pointers()
}

fn is_group(entry: &Entry) -> bool {
    entry.place.kind == 402 && matches!(entry.form, 1 | 7 | 14 | 15)
}

impl Harvest {
    fn skip(&mut self, entry: &Entry) {
        // These hold attributes and structure, not shape.
        if !matches!(entry.place.kind, 0 | 123 | 124 | 304 | 314 | 322 | 402 | 406 | 422 | 502 | 504) {
            *self.skipped.entry(entry.place.kind).or_default() += 1;
        }
    }

    fn collect(&mut self, reader: &mut Reader, pointer: usize, context: &Context) -> Result<(), Error> {
        let entry = reader.entry(pointer)?;
        if rank(entry).is_none() && !is_group(entry) && entry.place.kind != 308 {
            reader.mark_used(pointer);
            self.skip(entry);
            return Ok(());
        }
        match reader.visit(pointer, &[], |reader, entry, parameters| self.add(reader, entry, parameters, context)) {
            Ok(()) => {}
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Unusable(reason)) => {
                self.skip(entry);
                if self.reading.warnings.len() < MAX_REASONS {
                    let (line, kind) = (entry.place.line, entry.place.kind);
                    self.reading
                        .warnings
                        .push(format!("line {line}: entity D{pointer} (type {kind}) is left out: {reason}"));
                }
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        reader: &mut Reader,
        entry: &Entry,
        parameters: &mut Parameters,
        context: &Context,
    ) -> Outcome<()> {
        let place = |point: Vec3| context.placement.apply(point);
        let hidden = usize::from(entry.hidden || context.hidden);
        match (entry.place.kind, entry.form) {
            (186 | 308 | 402 | 408 | 514, _) => return self.add_members(reader, entry, parameters, context),
            (116, _) => self.points[hidden].push(place(reader.placement(entry)?.apply(parameters.point()?))),
            (106, 1..=3) => {
                let (own, points) = (reader.placement(entry)?, copious(parameters)?);
                reader.count_points(points.len())?;
                self.points[hidden].extend(points.into_iter().map(|point| place(own.apply(point))));
            }
            (406, _) => {
                parameters.skip(1);
                if parameters.text() == KNUCKLE_PROPERTY {
                    let count = parameters.count(2)?;
                    let typed = parameters.reals(2 * count)?;
                    let points = typed.as_chunks().0.iter().map(|&[_, x, _, y, _, z]| place(Vec3::new(x, y, z)));
                    self.reading.document.knuckles.push(points.collect());
                }
            }
            _ if rank(entry) >= Some(CURVES) => {
                let pieces = reader.track_of(entry, parameters)?.mapped(place).into_curves();
                if pieces.is_empty() {
                    return unusable("it has no pieces");
                }
                let name = reader.name(parameters)?.unwrap_or_else(|| entry.label.clone());
                self.curves[hidden].push((context.root, NamedCurve::composite(name, entry.level, pieces)));
            }
            _ => {
                let mut face = context.placement.face(&self.face(reader, entry, parameters, context.root)?);
                if face.name.is_empty() {
                    let owner = if entry.label.is_empty() { &context.name } else { &entry.label };
                    face.name = format!("{owner} D{}", entry.place.pointer).trim_start().into();
                }
                face.colour = face.colour.or(context.colour);
                self.hidden += hidden;
                self.faces.push((context.root, if context.flipped { face.flipped() } else { face }));
            }
        }
        Ok(())
    }

    fn face(&mut self, reader: &mut Reader, entry: &Entry, parameters: &mut Parameters, root: usize) -> Outcome<Face> {
        if let Some(known) = self.members.get(&entry.place.pointer) {
            let face = known.clone()?;
            reader.count_points(control_points(&face))?;
            return Ok(face);
        }
        let face = reader.face(entry, parameters, &mut self.lists);
        if root != entry.place.pointer {
            self.members.insert(entry.place.pointer, face.clone());
        }
        face
    }

    fn add_members(
        &mut self,
        reader: &mut Reader,
        entry: &Entry,
        parameters: &mut Parameters,
        outer: &Context,
    ) -> Outcome<()> {
        let mut context = Context {
            placement: chained(&outer.placement, &reader.placement(entry)?, entry.place)?,
            name: reader.name(parameters)?.unwrap_or_else(|| outer.name.clone()),
            colour: reader.colour(entry)?.or(outer.colour),
            // A subfigure's definition is often hidden while its instances are shown.
            hidden: outer.hidden || (entry.hidden && entry.place.kind != 308),
            ..*outer
        };
        // Each member is followed by whether it faces the way its owner does.
        let mut oriented = Vec::new();
        match entry.place.kind {
            408 => {
                oriented.extend([parameters.integer()?, 1]);
                let (shift, scale) = (parameters.point()?, parameters.real_or(1.0)?);
                context.placement =
                    chained(&context.placement, &Placement { shift, ..Placement::scaling(scale) }, entry.place)?;
            }
            186 | 514 => {
                oriented.extend(parameters.integers(if entry.place.kind == 186 { 2 } else { 0 })?);
                let count = parameters.count(2)?;
                oriented.extend(parameters.integers(2 * count)?);
            }
            _ => oriented.extend(members(entry, parameters)?.into_iter().flat_map(|member| [member, 1])),
        }
        for &[member, agrees] in oriented.as_chunks().0 {
            context.flipped = outer.flipped == (agrees != 0);
            self.collect(reader, member, &context)?;
        }
        Ok(())
    }
}

pub(super) fn read_all(file: &File) -> Result<Reading, Error> {
    let (mut reader, mut harvest) = (Reader::new(file), Harvest::default());
    let placement = Placement::scaling(file.global.metres);
    let top =
        |root: usize| Context { placement, name: String::new(), colour: None, flipped: false, hidden: false, root };
    // A subfigure's members appear only where it is placed. A group's appear even if flagged as parts.
    let (mut owned, mut grouped) = (BTreeSet::new(), BTreeSet::new());
    for entry in file.entries.iter().filter(|entry| matches!(entry.place.kind, 102 | 308) || is_group(entry)) {
        let members = members(entry, &mut reader.parameters(entry)?)?;
        (if is_group(entry) { &mut grouped } else { &mut owned }).extend(members);
    }
    let mut roots: Vec<(u8, &Entry)> = file.entries.iter().filter_map(|entry| Some((rank(entry)?, entry))).collect();
    roots.sort_by_key(|root| root.0);
    for (rank, entry) in roots {
        let root = entry.place.pointer;
        let is_shape = !matches!(entry.purpose, 1 | 2 | 5);
        let free =
            rank < CURVES || entry.place.kind == 406 || (is_shape && (!entry.dependent || grouped.contains(&root)));
        if free && !reader.is_used(entry) && !owned.contains(&root) {
            harvest.collect(&mut reader, root, &top(root))?;
        }
    }
    let unread: Vec<&Entry> = file.entries.iter().filter(|entry| !reader.is_used(entry)).collect();
    for entry in unread {
        if !entry.dependent || entry.place.kind == 308 {
            harvest.skip(entry);
        }
        // Owners that own each other are never reached from outside, but must still be refused.
        if matches!(entry.place.kind, 102 | 408) && !reader.is_used(entry) {
            Harvest::default().collect(&mut reader, entry.place.pointer, &top(0))?;
        }
    }
    Ok(finish(harvest, file))
}

fn finish(harvest: Harvest, file: &File) -> Reading {
    fn in_order<T>(mut items: Vec<(usize, T)>) -> Vec<T> {
        items.sort_by_key(|item| item.0);
        items.into_iter().map(|item| item.1).collect()
    }
    let Harvest { faces, mut curves, mut points, skipped, hidden, mut reading, .. } = harvest;
    // Hidden curves are construction lines or old versions, unless they are all that there is.
    let kept = usize::from(curves[0].is_empty() && points[0].is_empty());
    let (curves, left_out) = (std::mem::take(&mut curves[kept]), curves[1].len());
    reading.document.points = std::mem::take(&mut points[kept]);
    reading.hidden = left_out + points[1].len();
    if let Some(named) = file.global.other_unit {
        let flagged = file.global.unit;
        reading.warnings.push(format!(
            "the file's unit flag says {flagged}, but its unit's name says {named}; IGES prescribes that the flag counts"
        ));
    }
    let cautions = [
        (!file.global.unit_stated, "the file states no unit, so it is read in inches, as IGES prescribes".into()),
        (!file.terminated, "the file lacks its last line (section T), but all its entities are complete".into()),
        (hidden > 0, format!("the file hides {hidden} of its faces; they are read like the others")),
    ];
    reading.warnings.extend(cautions.into_iter().filter_map(|(applies, text)| applies.then_some(text)));
    (reading.document.faces, reading.document.curves) = (in_order(faces), in_order(curves));
    reading.document.name = file.global.product.clone();
    Reading {
        unit: file.global.unit.into(),
        metres_per_unit: file.global.metres,
        system: file.global.system.clone(),
        skipped: skipped.into_iter().map(|(kind, count)| Skipped { kind, count }).collect(),
        ..reading
    }
}
