//! Entities to geometry.

mod analytic;
mod boundary;
mod conics;
mod curves;
mod faces;
mod file;
mod parameters;
mod reader;
mod records;
mod surfaces;
mod track;
mod walk;

use crate::limits::MAX_FILE_BYTES;
use crate::{Document, Error};
use file::File;
use loftsman_exchange::decode;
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
    /// How many hidden (blanked) curves and points were left out. If a file hides them all, none is.
    pub hidden: usize,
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
        let what = match self.kind {
            100..=106 | 110 | 112 | 126 | 141 | 142 => "curve",
            108 | 190 => "plane without bounds",
            116 | 132 => "point",
            114 | 118..=122 | 128 | 192..=198 => "surface",
            130 => "offset curve",
            140 => "offset surface",
            143 | 144 | 510 => "face",
            150..=184 => "constructive solid",
            202..=230 => "annotation",
            308 => "subfigure that is never placed",
            404 => "drawing",
            410 => "view",
            412 | 414 => "array of subfigures",
            416 => "reference to another file",
            _ => "not supported",
        };
        write!(out, "{} x type {} ({what})", self.count, self.kind)
    }
}

/// Whether `bytes` start as an IGES file does.
pub fn is_iges(bytes: &[u8]) -> bool {
    records::starts_as_iges(&decode(&bytes[..bytes.len().min(4096)]))
}

/// Reads a whole file.
pub fn read(bytes: &[u8]) -> Result<Reading, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::Limit { what: "bytes", limit: MAX_FILE_BYTES });
    }
    let text = decode(bytes);
    walk::read_all(&File::parse(&text)?)
}
