//! Wavefront OBJ. Its materials, normals, lines and free-form surfaces are not read.

use crate::weld::Welder;
use crate::{Error, MAX_TRIANGLES, lines};
use loftsman_nurbs::Vec3;
use tobj::{LoadError, LoadOptions};

pub(crate) fn is_obj(sample: &str) -> bool {
    let mut statements = lines(sample).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_preamble = |line: &&str| {
        let word = line.split_whitespace().next().unwrap_or_default();
        ["mtllib", "usemtl", "o", "g", "s", "vn", "vt"].contains(&word)
    };
    let mut words = statements.find(|line| !is_preamble(line)).unwrap_or_default().split_whitespace();
    words.next() == Some("v") && words.take(3).filter(|word| word.parse::<f64>().is_ok()).count() == 3
}

/// The statements that bear on the shape, in the plain form that tobj reads, each on its own line's
/// number. Comments are removed, continued lines are joined, and corners keep only their positions.
fn simplified(text: &str) -> Result<String, Error> {
    let (mut out, mut statement, mut triangles) = (String::new(), String::new(), 0);
    for line in lines(text) {
        let line = if line.starts_with(['o', 'g']) { line } else { line.split('#').next().unwrap_or_default() };
        statement.extend([line.trim_end_matches('\\'), " "]);
        if !line.ends_with('\\') {
            let mut words = statement.split_whitespace();
            match words.next() {
                Some("v") => out.extend(["v"].into_iter().chain(words.take(3)).flat_map(|word| [word, " "])),
                Some("f") => {
                    triangles += words.clone().count().saturating_sub(2);
                    let positions = words.filter_map(|corner| corner.split('/').next());
                    out.extend(["f"].into_iter().chain(positions).flat_map(|word| [word, " "]));
                }
                Some("o" | "g") => out.push_str(&statement),
                _ => {}
            }
            statement.clear();
        }
        out.push('\n');
    }
    if triangles > MAX_TRIANGLES { Err(Error::TOO_MANY_TRIANGLES) } else { Ok(out) }
}

pub(crate) fn read(text: &str, welder: &mut Welder) -> Result<(), Error> {
    let text = simplified(text)?;
    let options = LoadOptions { triangulate: true, ignore_points: true, ignore_lines: true, ..LoadOptions::default() };
    let mut rest = text.as_bytes();
    let loaded = tobj::load_obj_buf(&mut rest, &options, |_| Err(LoadError::OpenFileFailed));
    let (models, _) = loaded.map_err(|cause| {
        let line = text.as_bytes()[..text.len() - rest.len()].iter().filter(|&&byte| byte == b'\n').count();
        match cause {
            LoadError::PositionParseError => Error::damaged(format!("line {line}"), "a vertex needs three numbers"),
            LoadError::FaceParseError => {
                Error::damaged(format!("line {line}"), "a face needs the numbers of its vertices")
            }
            _ => Error::damaged(format!("up to line {line}"), "a face uses a vertex that the file lacks"),
        }
    })?;
    for model in models.iter().filter(|model| !model.mesh.indices.is_empty()) {
        welder.start_group(if model.name == "unnamed_object" { "" } else { &model.name });
        let points = model.mesh.positions.as_chunks::<3>().0;
        for (corners, number) in model.mesh.indices.as_chunks::<3>().0.iter().zip(1..) {
            let place = || format!("triangle {number} of the group {:?}", model.name);
            welder.add(corners.map(|corner| Vec3::from(points[corner as usize])), place)?;
        }
    }
    Ok(())
}
