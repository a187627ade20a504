//! Opening finished models: surfaces from IGES and STEP, and meshes.

use crate::{Content, Error, Input, ReadOptions};
use loftsman_brep::{Slicer, TriangleMesh, tight_bounds};
use loftsman_heal::bow_at_low_x;
use loftsman_import::{Problem, Report, XDirection};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::{Bounds, Face, Vec3};
use std::path::{Path, PathBuf};

/// The model in `files`, or `None` if they all hold lines.
pub(crate) fn read(paths: &[PathBuf], files: &[Vec<u8>], options: &ReadOptions) -> Result<Option<Input>, Error> {
    let mut input = Input::new("", Content::Faces(Vec::new()));
    let (mut faces, mut meshes, mut other) = (Vec::new(), Vec::new(), None);
    for (path, bytes) in paths.iter().zip(files) {
        if let Some(surfaces) = Surfaces::read(path, bytes)? {
            faces.extend(surfaces.add_to(&mut input, path, options));
        } else if loftsman_facets::is_mesh(bytes) {
            meshes.push((path, loftsman_facets::read(bytes).map_err(|error| Error::refused(path.display(), error))?));
        } else {
            other = Some(path);
        }
    }
    if faces.is_empty() && meshes.is_empty() {
        return Ok(None);
    }
    if let Some(path) = other.or(meshes.first().map(|mesh| mesh.0).filter(|_| !faces.is_empty())) {
        let kind = if faces.is_empty() { "mesh" } else { "surfaces" };
        let problem =
            format!("this file holds no {kind}, but another input does; give either lines, surfaces or meshes");
        return Err(Error::refused(path.display(), problem));
    }
    let size;
    (size, input.content) = if faces.is_empty() {
        let mesh = joined(meshes, &mut input, options)?;
        (mesh.bounds().size(), Content::Mesh(mesh))
    } else {
        (tight_bounds(&faces).size(), Content::Faces(faces))
    };
    input.reading.push(format!("  length {:.3} m, width {:.3} m, depth {:.3} m", size.x, size.y, size.z));
    find_bow(&mut input, options.x_direction);
    Ok(Some(input))
}

/// Tells the bow from the shape, unless the direction of x is given.
fn find_bow(input: &mut Input, given: Option<XDirection>) {
    let from_shape = || match &input.content {
        Content::Mesh(mesh) => bow_at_low_x(&Slicer::of_mesh(mesh.clone())),
        Content::Faces(faces) => bow_at_low_x(&Slicer::new(faces)),
        _ => None,
    };
    let found = given.map(|direction| direction == XDirection::Aft).or_else(from_shape);
    input.bow_at_low_x = found.unwrap_or(false);
    let end = if input.bow_at_low_x { "low" } else { "high" };
    input.reading.push(match (given, found) {
        (Some(_), _) => format!("  the bow is at {end} x, as given"),
        (_, Some(_)) => format!("  the bow is at {end} x, judged by the shape; --x-direction overrules that"),
        _ => "  the ends are alike, so the bow was taken to be at high x; --x-direction overrules that".into(),
    });
}

/// What an IGES or a STEP file gave, in metres.
#[derive(Default)]
struct Surfaces {
    format: &'static str,
    system: String,
    unit: String,
    metres_per_unit: f64,
    faces: Vec<Face>,
    knuckles: Vec<Vec<Vec3>>,
    /// What was not used, as lines of the reading.
    left_out: Vec<String>,
    warnings: Vec<String>,
}

impl Surfaces {
    /// An IGES file without faces holds lines, and gives `None` like a file of any other format.
    fn read(path: &Path, bytes: &[u8]) -> Result<Option<Self>, Error> {
        if loftsman_iges::is_iges(bytes) {
            let reading = loftsman_iges::read(bytes).map_err(|error| Error::refused(path.display(), error))?;
            return Ok(Some(Self::from_iges(reading)).filter(|surfaces| !surfaces.faces.is_empty()));
        } else if !loftsman_step::is_step(bytes) {
            return Ok(None);
        }
        let reading = loftsman_step::read(bytes).map_err(|error| Error::refused(path.display(), error))?;
        let loftsman_step::Reading { faces, unit, metres_per_unit, system, skipped, warnings, .. } = reading;
        let skipped: Vec<String> = skipped.iter().map(|(kind, count)| format!("{count} x {kind}")).collect();
        if faces.is_empty() {
            let found: String = skipped.iter().chain(warnings.first()).map(|text| format!(" ({text})")).collect();
            let cure = "export the hull as surfaces or a solid, its lines as IGES or DXF, or its mesh as STL";
            return Err(Error::refused(path.display(), format!("the STEP file has no faces to read{found}; {cure}")));
        }
        let left_out = skipped.iter().map(|text| format!("skipped: {text}")).collect();
        Ok(Some(Self { format: "STEP", system, unit, metres_per_unit, faces, left_out, warnings, ..Self::default() }))
    }

    fn from_iges(reading: loftsman_iges::Reading) -> Self {
        let loftsman_iges::Reading { document, unit, metres_per_unit, system, skipped, warnings, .. } = reading;
        let (curves, points) = (document.curves.len(), document.points.len());
        let unused = (curves + points > 0).then(|| format!("unused: {curves} curves, {points} points"));
        let left_out = unused.into_iter().chain(skipped.iter().map(|skipped| format!("skipped: {skipped}"))).collect();
        let (faces, knuckles) = (document.faces, document.knuckles);
        Self { format: "IGES", system, unit, metres_per_unit, faces, knuckles, left_out, warnings }
    }

    /// Tells `input` how the file was read, and returns the faces in the unit that `options` ask for.
    fn add_to(mut self, input: &mut Input, path: &Path, options: &ReadOptions) -> Vec<Face> {
        let file = path.display().to_string();
        let mut warn = |kind, text: &str| input.warn(Diagnostic::new(kind, format!("{file}: {text}")).in_file(&file));
        self.warnings.iter().for_each(|text| warn(DiagnosticKind::Other, text));
        if let Some(given) = options.units.filter(|given| given.symbol() != self.unit) {
            warn(
                DiagnosticKind::Conflict,
                &format!("the file says {}, but is read in {} as asked", self.unit, given.symbol()),
            );
            let factor = given.metres() / self.metres_per_unit;
            self.faces.iter_mut().for_each(|face| *face = face.mapped(|point| point * factor));
            self.knuckles.iter_mut().flatten().for_each(|point| *point *= factor);
            self.unit = given.symbol().into();
        }
        let Self { format, unit, faces, .. } = self;
        let trimmed = faces.iter().filter(|face| !face.trims.is_empty()).count();
        let system = if self.system.is_empty() { String::new() } else { format!(" from {}", self.system) };
        let counts = format!("faces {}, of them trimmed {trimmed}", faces.len());
        input.reading.push(format!("Read as {format} surfaces{system}, in {unit}: {counts}"));
        input.reading.extend(self.left_out.iter().map(|line| format!("  {line}")));
        input.knuckles.extend(self.knuckles);
        faces
    }
}

/// The meshes of all files as one, in metres. They name no unit, so it is chosen as for a list of points.
fn joined(
    meshes: Vec<(&PathBuf, loftsman_facets::Reading)>,
    input: &mut Input,
    options: &ReadOptions,
) -> Result<TriangleMesh, Error> {
    let mut size: [f64; 3] = Bounds::around(meshes.iter().flat_map(|mesh| &mesh.1.points).copied()).size().into();
    size.sort_by(f64::total_cmp);
    let mut report = Report::default();
    let unit = loftsman_import::choose_unit(None, size[1], options, &mut report).map_err(|question| {
        let file = meshes[0].0.display().to_string();
        Error::Read { source: loftsman_import::Error::new(file, Problem::Missing(vec![question])).into() }
    })?;
    report.diagnostics().into_iter().for_each(|diagnostic| input.warn(diagnostic));
    let (mut points, mut triangles, mut groups, mut first_group) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (_, mesh) in meshes {
        input.reading.push(format!(
            "Read as {} mesh, in {}: triangles {}",
            mesh.format,
            report.units,
            mesh.triangles.len()
        ));
        if mesh.collapsed > 0 {
            input.reading.push(format!("  unused: {} triangles without area", mesh.collapsed));
        }
        let first_point = points.len() as u32;
        points.extend(mesh.points.iter().map(|point| point * unit.metres()));
        triangles.extend(mesh.triangles.iter().map(|triangle| triangle.map(|corner| first_point + corner)));
        groups.extend(mesh.groups.iter().map(|group| first_group + group));
        first_group += mesh.names.len() as u32;
    }
    Ok(TriangleMesh::new(points, triangles, groups))
}
