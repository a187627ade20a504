//! Recognising files by their content.

mod models;

use crate::{BuildOptions, Error, ReadOptions, project};
use loftsman_brep::TriangleMesh;
use loftsman_design::Project;
use loftsman_lines::{Diagnostic, DiagnosticKind, Net};
use loftsman_nurbs::{Face, Vec3};
use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

/// What was read from one or more files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The files.
    pub paths: Vec<PathBuf>,
    /// The hull's name: the first file's, without its extension.
    pub name: String,
    /// What they hold.
    pub content: Content,
    /// How they were read, line by line. Always show it: a silent misread is the worst fault.
    pub reading: Vec<String>,
    /// What looks wrong in them.
    pub warnings: Vec<String>,
    /// The warnings as values, in the same order.
    pub diagnostics: Vec<Diagnostic>,
    /// How they were read, as data, if the files hold lines.
    pub report: Option<loftsman_import::Report>,
    /// The knuckle lines that a file of surfaces declares.
    pub(crate) knuckles: Vec<Vec<Vec3>>,
    /// Whether x grows aft in a file of surfaces or a mesh, which keep their frame.
    pub(crate) bow_at_low_x: bool,
}

/// What files hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for each open hull")]
pub enum Content {
    /// A ship's lines.
    Net(Net),
    /// Lines with their edits and settings, or a ship made from form parameters.
    Project(Project),
    /// Finished surfaces.
    Faces(Vec<Face>),
    /// Triangles, as from an STL or OBJ file.
    Mesh(TriangleMesh),
}

impl Input {
    /// Content that came from no file.
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        let (paths, reading, warnings, diagnostics, knuckles) = Default::default();
        Self {
            paths,
            name: name.into(),
            content,
            reading,
            warnings,
            diagnostics,
            report: None,
            knuckles,
            bow_at_low_x: false,
        }
    }

    /// Lines that came from no file.
    pub fn from_net(name: impl Into<String>, net: Net) -> Self {
        Self::new(name, Content::Net(net))
    }

    /// The lines, unless the files hold surfaces or a mesh.
    pub fn net(&self) -> Option<&Net> {
        match &self.content {
            Content::Net(net) => Some(net),
            Content::Project(project) => Some(project.net()),
            Content::Faces(_) | Content::Mesh(_) => None,
        }
    }

    /// The settings that a project has saved, or else the defaults.
    pub fn options(&self) -> BuildOptions {
        match &self.content {
            Content::Project(project) => project::options(&project.settings),
            _ => BuildOptions::default(),
        }
    }

    /// Adds a warning, both as a value and as a sentence.
    pub fn warn(&mut self, diagnostic: Diagnostic) {
        self.warnings.push(diagnostic.to_string());
        self.diagnostics.push(diagnostic);
    }

    /// What messages call it.
    pub(crate) fn label(&self) -> String {
        label(&self.paths, &self.name)
    }
}

pub(crate) fn label(paths: &[PathBuf], name: &str) -> String {
    let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    if names.is_empty() { name.into() } else { names.join(", ") }
}

/// Reads files as one hull, whatever their names: lines in any known layout, IGES or STEP
/// surfaces, STL or OBJ meshes, a project or a ship's form parameters. Any of them may be gzipped.
pub fn open(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Input, Error> {
    let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().into()).collect();
    let first = paths.first().ok_or_else(|| Error::refused("no file", "name at least one"))?;
    let is_packed = first.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let name = first.with_extension("");
    let name = if is_packed { &name } else { first }.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let files = paths.iter().map(|path| read(path)).collect::<Result<Vec<_>, _>>()?;
    let complete = match project::read(&paths, &files)? {
        None => models::read(&paths, &files, options)?,
        project => project,
    };
    let mut input = match complete {
        Some(input) => with_unused_options(input, options),
        None => lines(&paths, &files, options)?,
    };
    (input.paths, input.name) = (paths, name);
    Ok(input)
}

/// Reads lines from text that is in no file, such as a table pasted from a spreadsheet.
pub fn open_text(name: &str, text: &str, options: &ReadOptions) -> Result<Input, Error> {
    let input = lines(&[name.into()], &[text.into()], options)?;
    Ok(Input { name: name.into(), ..input })
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let most = loftsman_import::MAX_FILE_BYTES.max(loftsman_iges::MAX_FILE_BYTES as u64);
    let refuse = |problem: &str| Err(Error::refused(path.display(), problem));
    let too_large = format!("the file is larger than the limit of {} MB; check that it is the right one", most >> 20);
    let found = std::fs::metadata(path).map_err(Error::file("read", path))?;
    if found.is_dir() {
        return refuse("this is a folder; name a file in it, or surface all of them with `build FOLDER --out-dir OUT`");
    }
    if found.len() > most {
        return refuse(&too_large);
    }
    // A pipe or a device has no length to ask for.
    let mut bytes = Vec::with_capacity(found.len() as usize);
    let file = std::fs::File::open(path).map_err(Error::file("read", path))?;
    file.take(most + 1).read_to_end(&mut bytes).map_err(Error::file("read", path))?;
    match bytes.len() as u64 {
        length if length > most => refuse(&too_large),
        _ if bytes.trim_ascii().is_empty() => refuse("the file is empty; give a ship's lines, its surfaces or a mesh"),
        _ => match loftsman_facets::unpack(&bytes).map_err(|error| Error::refused(path.display(), error))? {
            Cow::Owned(unpacked) => Ok(unpacked),
            Cow::Borrowed(_) => Ok(bytes),
        },
    }
}

fn lines(paths: &[PathBuf], files: &[Vec<u8>], options: &ReadOptions) -> Result<Input, Error> {
    let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    let named: Vec<(&str, &[u8])> = names.iter().zip(files).map(|(name, bytes)| (&name[..], &bytes[..])).collect();
    let import = loftsman_import::read_all(&named, options).map_err(|source| Error::Read { source: source.into() })?;
    let mut input = Input::from_net("", import.net);
    input.reading = import.report.to_string().lines().map(String::from).collect();
    import.report.diagnostics().into_iter().for_each(|diagnostic| input.warn(diagnostic));
    input.report = Some(import.report);
    Ok(input)
}

/// Warns of options that only lines can use.
fn with_unused_options(mut input: Input, options: &ReadOptions) -> Input {
    // Hydrostatics and drawings have their own use for the length.
    let mut usual = ReadOptions::default();
    usual.lpp = options.lpp;
    usual.units = options.units.filter(|_| input.net().is_none());
    usual.x_direction = options.x_direction.filter(|_| input.net().is_none());
    if *options != usual {
        let message = "the reading options were not used: the file gives its own units and positions";
        input.warn(Diagnostic::new(DiagnosticKind::UnusedOption, message));
    }
    input
}
