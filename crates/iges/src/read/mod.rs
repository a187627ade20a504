//! Entities to geometry.
#![allow(dead_code)]

mod file;
mod parameters;
mod records;

use crate::limits::MAX_FILE_BYTES;
use crate::{Document, Error};
use file::File;
use loftsman_nurbs::{Face, Surface, Vec3};
use std::fmt;

/// A file's contents, and how they were read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The geometry, in metres.
    pub document: Document,
    /// The file's unit, such as `mm`.
    pub unit: String,
    /// Metres in one unit of the file's coordinates, its model scale included.
    pub metres_per_unit: f64,
    /// The system that wrote the file.
    pub system: String,
    /// Entities that were left out, by type.
    pub skipped: Vec<Skipped>,
    /// What was assumed or mended; the user should see each one.
    pub warnings: Vec<String>,
}

/// Entities of one type that were left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// The type number.
    pub kind: u32,
    /// How many.
    pub count: usize,
}

impl fmt::Display for Skipped {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} x type {}", self.count, self.kind)
    }
}

/// Whether `bytes` start as an IGES file does.
pub fn is_iges(bytes: &[u8]) -> bool {
    records::starts_as_iges(&records::decode(&bytes[..bytes.len().min(4096)]))
}

/// Reads a whole file.
pub fn read(bytes: &[u8]) -> Result<Reading, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::Limit { what: "bytes", limit: MAX_FILE_BYTES });
    }
    let text = records::decode(bytes);
    let file = File::parse(&text)?;
    let metres = file.global.metres;
    let mut reading = Reading {
        unit: file.global.unit.into(),
        metres_per_unit: metres,
        system: file.global.system.clone(),
        ..Reading::default()
    };
    reading.document.name = file.global.product.clone();
    for entry in file.entries.iter().filter(|entry| !entry.dependent) {
        let mut p = file.parameters(entry)?;
        match entry.place.kind {
            128 | 144 => {
                let mut face = Face::new("", {
                    let mut p = file.parameters(if entry.place.kind == 144 {
                        file.entry(p.integer()?, entry.place)?
                    } else {
                        entry
                    })?;
                    let n = p.integers(9)?;
                    let knots = [p.reals(n[0] + n[2] + 2)?, p.reals(n[1] + n[3] + 2)?];
                    let weights = p.reals((n[0] + 1) * (n[1] + 1))?;
                    let points: Vec<Vec3> = p.points(weights.len())?.iter().map(|p| p * metres).collect();
                    let ranges = [[p.real()?, p.real()?], [p.real()?, p.real()?]];
                    Surface::from_unclamped([n[2], n[3]], knots, &points, Some(weights), ranges)
                        .map_err(|e| entry.place.invalid(e))?
                });
                p.skip(3);
                if let Some(name) = p.properties().first().and_then(|&name| file.find(name)) {
                    let mut p = file.parameters(name)?;
                    p.skip(1);
                    face.name = p.text();
                }
                if let Some(colour) = file.find((-entry.colour).max(0) as usize) {
                    face.colour = Some(file.parameters(colour)?.point()?.map(|c| (c * 2.55).round() as u8).into());
                }
                reading.document.faces.push(face);
            }
            406 if entry.form == 27 => {
                p.skip(2);
                let count = p.count(2)?;
                let values = p.reals(2 * count)?;
                reading
                    .document
                    .knuckles
                    .push(values.chunks_exact(6).map(|v| Vec3::new(v[1], v[3], v[5]) * metres).collect());
            }
            314 => {}
            kind => reading.skipped.push(Skipped { kind, count: 1 }),
        }
    }
    Ok(reading)
}
