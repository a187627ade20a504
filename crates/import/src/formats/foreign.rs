//! Files that hold no lines, some of which could be mistaken for a list of points.

use crate::Problem;

/// This many characters from the start tell what a file is.
const SAMPLE: usize = 1 << 16;

/// Refuses meshes, solids, documents and binary files before they are searched for numbers.
pub fn refuse(text: &str) -> Result<(), Problem> {
    let sample = &text[..text.floor_char_boundary(SAMPLE)];
    let has_line = |text: &str, start: &str| text.lines().any(|line| line.trim_start().starts_with(start));
    let kinds = [
        (has_line(sample, "facet normal"), "an STL mesh"),
        (has_line(sample, "v ") && has_line(text, "f "), "an OBJ mesh"),
        (sample.starts_with("ISO-10303"), "a STEP file"),
        (sample.starts_with("3D Geometry File Format"), "a Rhino model"),
        (sample.starts_with("AC10"), "a DWG drawing"),
        (sample.starts_with("%PDF"), "a PDF document"),
    ];
    if let Some((_, kind)) = kinds.into_iter().find(|(is, _)| *is) {
        let cure = "export the hull as IGES surfaces or curves, its lines as DXF, or its offsets as a table";
        return Err(Problem::whole(format!("it is {kind}, which holds no lines that can be read"), cure));
    }
    let controls = sample.chars().filter(|c| c.is_control() && !c.is_whitespace() && *c != '\0').count();
    let is_prose = sample.len() < text.len() && 100 * text.bytes().filter(u8::is_ascii_digit).count() < text.len();
    if 50 * controls > sample.len() || is_prose { Err(Problem::Unrecognised) } else { Ok(()) }
}
