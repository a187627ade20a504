//! Reads triangle meshes: STL in both forms and Wavefront OBJ, plain or gzipped.
//!
//! Neither format has a unit, so the coordinates are the file's own numbers. Corners at the same
//! place become one point, and the triangles keep the winding that the file gave them.
//!
//! ```
//! let file = "v 0 0 0\nv 2 0 0\nv 2 0 1\nv 0 0 1\nf 1 2 3 4\n";
//! let mesh = loftsman_facets::read(file.as_bytes())?;
//! assert_eq!((mesh.points.len(), mesh.triangles.len()), (4, 2));
//! # Ok::<(), loftsman_facets::Error>(())
//! ```

mod obj;
mod stl;
mod weld;

use loftsman_exchange::{decode, text};
use loftsman_nurbs::Vec3;
use std::borrow::Cow;
use std::io::Read;
use weld::Welder;

/// The size of a file, after unpacking.
pub const MAX_FILE_BYTES: usize = 512 << 20;
/// Triangles in a file, after its polygons have been divided.
pub const MAX_TRIANGLES: usize = 10_000_000;
/// This many bytes from the start tell what a file is.
const SAMPLE: usize = 1 << 16;

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are neither STL nor OBJ.
    #[error("this is neither an STL nor an OBJ mesh; export it again as one of those")]
    NotAMesh,
    /// Something in the file makes no sense.
    #[error("{place}: {problem}; the file is damaged, so copy or export it again")]
    Damaged {
        /// A line or a triangle, counted from 1.
        place: String,
        /// What is wrong there.
        problem: String,
    },
    /// The file has points or lines at most.
    #[error("the mesh has no triangles; export the hull's surface as faces")]
    Empty,
    /// The file is past [`MAX_FILE_BYTES`] or [`MAX_TRIANGLES`].
    #[error("the file has more than {limit} {what}; export the hull alone, or a coarser mesh")]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The most that is read.
        limit: usize,
    },
}

impl Error {
    const TOO_MANY_TRIANGLES: Self = Self::Limit { what: "triangles", limit: MAX_TRIANGLES };

    fn damaged(place: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Damaged { place: place.into(), problem: problem.into() }
    }
}

/// A file's triangles, and how they were read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The distinct corners, in the file's unit.
    pub points: Vec<Vec3>,
    /// Each triangle's three points.
    pub triangles: Vec<[u32; 3]>,
    /// Each triangle's index into `names`.
    pub groups: Vec<u32>,
    /// The names of the solids of a text STL, or of the groups of an OBJ. A name may be empty.
    pub names: Vec<String>,
    /// `binary STL`, `text STL` or `OBJ`.
    pub format: &'static str,
    /// How many triangles were left out because two of their corners are the same point.
    pub collapsed: usize,
}

/// Whether `bytes` start as a mesh does.
pub fn is_mesh(bytes: &[u8]) -> bool {
    stl::is_binary(bytes) || {
        let sample = decode(&bytes[..bytes.len().min(SAMPLE)]);
        stl::is_text(&text(&sample)) || obj::is_obj(&text(&sample))
    }
}

/// The content of a gzip file. Any other file is returned as it is.
pub fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    if !bytes.starts_with(&[0x1F, 0x8B, 8]) {
        return Ok(Cow::Borrowed(bytes));
    }
    let mut content = Vec::new();
    let mut decoder = flate2::read::MultiGzDecoder::new(bytes).take(MAX_FILE_BYTES as u64 + 1);
    match decoder.read_to_end(&mut content) {
        Ok(..=MAX_FILE_BYTES) => Ok(Cow::Owned(content)),
        Ok(_) => Err(Error::Limit { what: "bytes when unpacked", limit: MAX_FILE_BYTES }),
        Err(cause) => {
            Err(Error::damaged(format!("after {} bytes", content.len()), format!("unpacking fails ({cause})")))
        }
    }
}

/// Reads a whole file.
pub fn read(bytes: &[u8]) -> Result<Reading, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::Limit { what: "bytes", limit: MAX_FILE_BYTES });
    }
    let (bytes, mut welder) = (unpack(bytes)?, Welder::default());
    if stl::is_binary(&bytes) {
        stl::read_binary(&bytes, &mut welder)?;
        return welder.finish("binary STL");
    }
    let decoded = decode(&bytes);
    let text = text(&decoded);
    let sample = &text[..text.floor_char_boundary(SAMPLE)];
    if stl::is_text(sample) {
        stl::read_text(&text, &mut welder)?;
        welder.finish("text STL")
    } else if obj::is_obj(sample) {
        obj::read(&text, &mut welder)?;
        welder.finish("OBJ")
    } else {
        Err(Error::NotAMesh)
    }
}

/// The lines of a text, whichever system ended them.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim)
}
