//! Entities to faces.

mod colours;
mod curves;
mod entity;
mod faces;
mod file;
mod parts;
mod splines;
mod surfaces;
mod syntax;
mod units;

use crate::Error;
use crate::limits::{MAX_CONTROL_POINTS, MAX_FACES, MAX_FILE_BYTES, MAX_NESTING};
use file::File;
use loftsman_exchange::{Failure, Placement, control_points, decode, text};
use loftsman_nurbs::{Face, Unit};
use parts::{Member, Part, Parts};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Reasons for leaving faces out are given for this many; the rest are only counted.
const MAX_REASONS: usize = 20;
const TOO_MANY_POINTS: Error = Error::Limit { what: "control points, counting each use", limit: MAX_CONTROL_POINTS };

/// A file's contents, and how they were read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The name of the product, or of the outermost assembly.
    pub name: String,
    /// The faces, in metres, each where its assembly places it.
    pub faces: Vec<Face>,
    /// The unit of the first face, such as `mm`. Each part of an assembly may have its own.
    pub unit: String,
    /// Metres in that unit.
    pub metres_per_unit: f64,
    /// The system that wrote the file.
    pub system: String,
    /// The types of the entities that were left out, with their counts.
    pub skipped: Vec<(String, usize)>,
    /// What was assumed or left out; the user should see each one.
    pub warnings: Vec<String>,
}

/// Whether `bytes` start as a STEP file does.
pub fn is_step(bytes: &[u8]) -> bool {
    syntax::Cursor(&text(&decode(&bytes[..bytes.len().min(4096)]))).keyword() == file::START
}

/// Reads the faces of a whole file.
pub fn read(bytes: &[u8]) -> Result<Reading, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::Limit { what: "bytes", limit: MAX_FILE_BYTES });
    } else if !is_step(bytes) {
        return Err(Error::NotStep);
    }
    let file = File::parse(&text(&decode(bytes)))?;
    let Parts { list, mut skipped, .. } = Parts::read(&file)?;
    let (name, placed) = assemble(&list)?;
    let mut reading = Reading { name, system: file.system.clone(), ..Reading::default() };

    let mut seen = FxHashSet::default();
    let distinct: Vec<&Member> = placed.iter().map(|use_| use_.0).filter(|member| seen.insert(member.id)).collect();
    let points = AtomicUsize::new(0);
    let outcomes: Vec<_> = distinct.par_iter().map(|member| read_face(&file, member, &points)).collect();
    let mut faces = FxHashMap::default();
    for (member, outcome) in distinct.iter().zip(outcomes) {
        match outcome {
            Ok(face) => _ = faces.insert(member.id, face),
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Unusable(reason)) => {
                *skipped.entry("face".into()).or_default() += 1;
                reading.warnings.extend((reading.warnings.len() < MAX_REASONS).then_some(reason));
            }
        }
    }

    let placed: Vec<_> = placed.iter().filter_map(|(member, at)| Some((*member, at, faces.get(&member.id)?))).collect();
    if placed.iter().map(|use_| control_points(use_.2)).sum::<usize>() > MAX_CONTROL_POINTS {
        return Err(TOO_MANY_POINTS);
    }
    for (member, placement, face) in placed {
        let mut face = placement.stretched([member.units.metres; 3].into()).face(face);
        if face.name.is_empty() {
            face.name = format!("{} #{}", member.owner, member.id).trim_start().into();
        }
        face.colour = member.colour;
        reading.faces.push(if member.is_flipped { face.flipped() } else { face });
    }
    if distinct.iter().any(|member| !member.units.is_stated) {
        reading.warnings.push("the file states no unit, so it is read in millimetres".into());
    }
    let metres = distinct.first().map_or(1e-3, |member| member.units.metres);
    let unit = Unit::ALL.iter().find(|unit| (unit.metres() / metres - 1.0).abs() < 1e-9);
    reading.unit = unit.map_or_else(|| format!("units of {metres} m"), |unit| unit.symbol().into());
    Ok(Reading { metres_per_unit: metres, skipped: skipped.into_iter().collect(), ..reading })
}

/// `points` counts the control points of all faces so far.
fn read_face(file: &File, member: &Member, points: &AtomicUsize) -> entity::Outcome<Face> {
    if points.load(Ordering::Relaxed) > MAX_CONTROL_POINTS {
        return Err(TOO_MANY_POINTS.into());
    }
    let entity = file.entity(member.id, 0).expect("members are entities of this file")?;
    let mut face = faces::read(&entity, member.units).map_err(|failure| match failure {
        Failure::Unusable(reason) => {
            Failure::Unusable(format!("line {}: face #{} is left out: {reason}", entity.line(), entity.id))
        }
        fatal => fatal,
    })?;
    points.fetch_add(control_points(&face), Ordering::Relaxed);
    face.name = entity.name().unwrap_or_default();
    Ok(face)
}

/// A face of a part, and where that part lies.
type Placed<'a> = (&'a Member, Placement);

/// The name of the outermost product, and every use of every face.
fn assemble(parts: &[Part]) -> Result<(String, Vec<Placed<'_>>), Error> {
    let inner: FxHashSet<usize> = parts.iter().flat_map(|part| &part.children).map(|child| child.0).collect();
    let (products, loose): (Vec<usize>, Vec<usize>) =
        (0..parts.len()).filter(|part| !inner.contains(part)).partition(|&part| parts[part].product.is_some());
    let mut assembly = Assembly { parts, placed: Vec::new(), reached: FxHashSet::default(), uses: 0 };
    for &part in &products {
        assembly.place(part, Placement::scaling(1.0), 0)?;
    }
    // A shape that is no product's may only point out faces of one, as for a dimension or a layer.
    let mut known: FxHashSet<u64> = assembly.placed.iter().map(|use_| use_.0.id).collect();
    let mut placed = std::mem::take(&mut assembly.placed);
    // Parts that contain each other are never reached from outside, but must still be refused.
    for part in loose.into_iter().chain(0..parts.len()) {
        if !assembly.reached.contains(&part) {
            assembly.place(part, Placement::scaling(1.0), 0)?;
            let new: Vec<Placed> = assembly.placed.drain(..).filter(|use_| !known.contains(&use_.0.id)).collect();
            known.extend(new.iter().map(|use_| use_.0.id));
            placed.extend(new);
        }
    }
    let name = products.first().and_then(|&part| parts[part].product.clone()).unwrap_or_default().1;
    Ok((name, placed))
}

struct Assembly<'a> {
    parts: &'a [Part],
    placed: Vec<Placed<'a>>,
    reached: FxHashSet<usize>,
    uses: usize,
}

impl Assembly<'_> {
    fn place(&mut self, index: usize, placement: Placement, depth: usize) -> Result<(), Error> {
        let part = &self.parts[index];
        self.reached.insert(index);
        self.uses += 1 + part.members.len();
        if self.uses > MAX_FACES {
            return Err(Error::Limit { what: "faces and parts, counting each use", limit: MAX_FACES });
        }
        self.placed.extend(part.members.iter().map(|member| (member, placement)));
        for (child, inner) in &part.children {
            let what = "levels of assemblies, or an assembly that contains itself or is scaled out of all range";
            let both = placement.after(inner).filter(|_| depth < MAX_NESTING);
            self.place(*child, both.ok_or(Error::Limit { what, limit: MAX_NESTING })?, depth + 1)?;
        }
        Ok(())
    }
}
