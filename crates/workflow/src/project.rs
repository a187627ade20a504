//! Project files, and ships given by their form parameters.

use crate::{BuildMethod, BuildOptions, Content, Error, Input, write_atomically};
use loftsman_design::{Project, ProjectSettings, Ship};
use loftsman_surfacing::Boundary;
use std::path::{Path, PathBuf};

/// Saves a project; an existing file is replaced only when all went well.
pub fn save_project(path: &Path, project: &Project) -> Result<(), Error> {
    write_atomically(path, |out| project.write(out))
}

/// The project among the files, if there is one.
pub(crate) fn read(paths: &[PathBuf], files: &[Vec<u8>]) -> Result<Option<Input>, Error> {
    for (path, bytes) in paths.iter().zip(files) {
        let text = String::from_utf8_lossy(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes));
        let (kind, project) = if Project::recognises(&text) {
            ("a project", Project::from_text(&text))
        } else if Ship::recognises(&text) {
            ("form parameters", Ship::from_toml(&text).and_then(Project::from_ship))
        } else {
            continue;
        };
        if paths.len() > 1 {
            return Err(Error::refused(path.display(), "this file holds a whole hull; give it without other files"));
        }
        let project = project.map_err(|error| Error::refused(path.display(), error))?;
        let (net, edits) = (project.net(), project.labels().len());
        let [low, high] = net.bounds().unwrap_or_default();
        let (curves, points) = (net.curves.len(), net.positions().count());
        let reading = vec![
            format!("Read as {kind}, in metres: {curves} curves, {points} points, {edits} edits"),
            format!("  length {:.3} m, beam {:.3} m, depth {:.3} m", high.x - low.x, 2.0 * high.y, high.z - low.z),
        ];
        return Ok(Some(Input { reading, ..Input::new("", Content::Project(project)) }));
    }
    Ok(None)
}

pub(crate) fn options(saved: &ProjectSettings) -> BuildOptions {
    let method = if saved.iterative { BuildMethod::Iterative } else { BuildMethod::Patches };
    let mut options = BuildOptions { method, ..BuildOptions::default() };
    let settings = &mut options.settings;
    (settings.tolerance, settings.refine) = (saved.tolerance, saved.refine);
    settings.edge_tolerance = saved.edge_tolerance.unwrap_or(settings.edge_tolerance);
    settings.boundaries = saved.boundaries.iter().map(|(name, x)| Boundary::new(name, *x)).collect();
    options
}
