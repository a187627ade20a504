//! Reading STEP and STL beside OpenCASCADE. Each side starts from the file on disk.

use crate::bench::{Bench, fastest, name};
use crate::table::{Target, race};
use anyhow::{Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

pub fn compare(bench: &Bench, step_files: &[PathBuf], stl_files: &[PathBuf]) -> Result<()> {
    let or_own = |files: &[PathBuf], label: &str| -> Result<Vec<PathBuf>> {
        Ok(if files.is_empty() { vec![bench.build_hull(label, &["--closed", "--full"])?] } else { files.to_vec() })
    };
    or_own(step_files, "solid.step")?.iter().try_for_each(|file| step(bench, file))?;
    or_own(stl_files, "solid.stl")?.iter().try_for_each(|file| stl(bench, file))
}

fn step(bench: &Bench, file: &Path) -> Result<()> {
    let (ours, faces) = fastest(|| -> Result<usize> { Ok(loftsman_step::read(&fs::read(file)?)?.faces.len()) });
    let (faces, [theirs, their_faces]) = (faces?, bench.peer(&[&"step", &file], ["seconds", "faces"])?);
    ensure!(faces as f64 == their_faces, "{} has {faces} faces or {their_faces}", file.display());
    race(&format!("Read STEP {}, {faces} faces", name(file)), ours, "OpenCASCADE", theirs, Target::AtLeast(5.0));
    Ok(())
}

/// OpenCASCADE does not unpack gzip, so both sides read the unpacked file.
fn stl(bench: &Bench, file: &Path) -> Result<()> {
    let plain = bench.scratch("plain.stl");
    fs::write(&plain, loftsman_facets::unpack(&fs::read(file)?)?)?;
    let (ours, count) = fastest(|| -> Result<usize> { Ok(loftsman_facets::read(&fs::read(&plain)?)?.triangles.len()) });
    let [theirs] = bench.peer(&[&"stl", &plain], ["seconds"])?;
    race(&format!("Read STL {}, {} triangles", name(file), count?), ours, "OpenCASCADE", theirs, Target::None);
    Ok(())
}
