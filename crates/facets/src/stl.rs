//! STL, binary and text. The normals in a file are often wrong or missing, so only the winding counts.

use crate::weld::Welder;
use crate::{Error, MAX_TRIANGLES, lines};
use loftsman_nurbs::Vec3;
use std::io::{self, Read, Seek, SeekFrom};

const HEADER: usize = 80;
/// The header and the count of triangles.
const START: usize = HEADER + 4;
const TRIANGLE: usize = 50;

fn count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(bytes.get(HEADER..START)?.try_into().ok()?) as usize)
}

/// The header is free text, which often starts with `solid` as the text form does. So the size decides,
/// or in a file that is cut off or padded, a first normal that is a unit vector or zero.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let (Some(count @ 1..), Some(first)) = (count(bytes), bytes.get(START..START + TRIANGLE)) else { return false };
    let normal = Vec3::from_iterator(first.as_chunks().0.iter().map(|&value| f64::from(f32::from_le_bytes(value))));
    let has_normal = normal == Vec3::zeros() || (normal.norm() - 1.0).abs() < 1e-3;
    bytes.len() as u64 == START as u64 + TRIANGLE as u64 * count as u64
        || (has_normal && bytes[..START + TRIANGLE].contains(&0))
}

/// A file whose header reads as zeros, because stl_io takes any that starts with `solid` for text.
struct BlankHeader<'a>(io::Cursor<&'a [u8]>);

impl Read for BlankHeader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let blank = HEADER.saturating_sub(self.0.position() as usize);
        let length = self.0.read(buffer)?;
        buffer[..blank.min(length)].fill(0);
        Ok(length)
    }
}

impl Seek for BlankHeader<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

pub(crate) fn read_binary(bytes: &[u8], welder: &mut Welder) -> Result<(), Error> {
    let (count, present) = (count(bytes).unwrap_or(0), (bytes.len() - START) / TRIANGLE);
    if count.min(present) > MAX_TRIANGLES {
        return Err(Error::TOO_MANY_TRIANGLES);
    }
    // Zeros after the last triangle are padding, but more triangles would be lost in silence.
    if present < count || bytes[START + TRIANGLE * count..START + TRIANGLE * present].iter().any(|&byte| byte != 0) {
        return Err(Error::damaged("byte 81", format!("the header announces {count} triangles, but {present} follow")));
    }
    let unreadable = |cause: io::Error| Error::damaged("the triangles", cause.to_string());
    welder.start_group("");
    let mut file = BlankHeader(io::Cursor::new(bytes));
    for (triangle, number) in stl_io::create_stl_reader(&mut file).map_err(unreadable)?.zip(1..) {
        let corners = triangle.map_err(unreadable)?.vertices.map(|corner| Vec3::from(corner.0.map(f64::from)));
        welder.add(corners, || format!("triangle {number}"))?;
    }
    Ok(())
}

/// A line's first word in lower case if it is one of STL's, and the rest of the line.
fn keyword(line: &str) -> (Option<&'static str>, &str) {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let known = ["vertex", "facet", "outer", "endloop", "endfacet", "solid", "endsolid", "color"];
    (known.into_iter().find(|known| known.eq_ignore_ascii_case(word)), rest.trim_start())
}

pub(crate) fn is_text(sample: &str) -> bool {
    let mut words = lines(sample).filter(|line| !line.is_empty()).map(|line| keyword(line).0);
    words.next() == Some(Some("solid")) && words.next().flatten().is_some()
}

/// stl_io cannot serve here: it stops after the first solid, where CFD meshes have one for each region,
/// and it rounds to single precision.
pub(crate) fn read_text(text: &str, welder: &mut Welder) -> Result<(), Error> {
    let (mut corners, mut is_in_solid, mut last) = (Vec::new(), false, 0);
    // 0x1A is the end-of-file mark of DOS.
    for (line, number) in lines(text.trim_end_matches(['\0', '\x1A'])).zip(1..).filter(|(line, _)| !line.is_empty()) {
        last = number;
        let place = || format!("line {number}");
        let miscounted = |count: usize| Error::damaged(place(), format!("a facet has {count} corners instead of 3"));
        match keyword(line) {
            (Some("vertex"), rest) => {
                corners.push(point(rest).ok_or_else(|| Error::damaged(place(), "a vertex needs three numbers"))?);
            }
            (Some("endloop"), _) => {
                welder.add(corners[..].try_into().map_err(|_| miscounted(corners.len()))?, place)?;
                corners.clear();
            }
            (Some(_), _) if !corners.is_empty() => return Err(Error::damaged(place(), "endloop is missing")),
            (Some("solid"), name) => {
                welder.start_group(name);
                is_in_solid = true;
            }
            (Some("endsolid"), _) => is_in_solid = false,
            (Some(_), _) => {}
            (None, _) => return Err(Error::damaged(place(), "the line starts with no word that STL has")),
        }
    }
    if is_in_solid { Err(Error::damaged(format!("line {last}"), "the file ends before endsolid")) } else { Ok(()) }
}

/// Some programs write the decimal comma of their user's language.
fn point(text: &str) -> Option<Vec3> {
    let mut numbers = text.split_whitespace().map(|word| word.parse().or_else(|_| word.replace(',', ".").parse()).ok());
    let point = Vec3::new(numbers.next()??, numbers.next()??, numbers.next()??);
    numbers.next().is_none().then_some(point)
}
