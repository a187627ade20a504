//! Writing a model's surfaces in the formats that the file names ask for.

use crate::atomic::Batch;
use crate::length::SCALES;
use crate::warnings::{as_diagnostics, sentences};
use crate::{Error, Format, Model, Unit, check_outputs, format_length};
use loftsman_iges::Document;
use loftsman_lines::Diagnostic;
use loftsman_lines::DiagnosticKind::{Mended, MissedTolerance, OpenSeam, UnusedOption};
use loftsman_nurbs::{Face, Vec3};
use loftsman_solid::{CloseOptions, Shell, Solid};
use loftsman_tessellate::Mesh;
use serde::Serialize;
use std::io::{self, Write};
use std::path::Path;

/// The default sag is this fraction of the written hull's length, so that a towing-tank model is
/// meshed as finely as its ship; it is never more than [`COARSEST_DEFAULT_SAG`].
const DEFAULT_SAG_FRACTION: f64 = 2e-5;
const COARSEST_DEFAULT_SAG: f64 = 1e-3;

/// What to write. The default is the half hull as it is, in the input's frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Adds the mirror side.
    pub full: bool,
    /// Adds the net's curves to IGES and STEP.
    pub curves: bool,
    /// Adds deck and transom, and the centreplane of a half hull.
    pub closed: bool,
    /// Closes the hull at this height instead of at the deck; metres, before scaling.
    pub cut_at: Option<f64>,
    /// Leaves the hull open where it is cut, as seakeeping codes want it.
    pub no_lid: bool,
    /// The x and z that become the origin of the written files; metres, before scaling.
    pub origin: [f64; 2],
    /// Writes IGES with topology, and not as loose faces.
    pub brep: bool,
    /// Writes STL as text, which can name its regions.
    pub ascii: bool,
    /// The factor on every length.
    pub scale: f64,
    /// The unit of the files' numbers. `None` is millimetres for IGES and STEP, metres for meshes.
    pub units: Option<Unit>,
    /// How far triangles may lie from the surface; metres, after scaling. `None` suits the size.
    pub sag: Option<f64>,
    /// How far the normal may turn along a triangle's edge, in degrees.
    pub angle: Option<f64>,
    /// The longest edge of a triangle; metres, after scaling.
    pub max_edge: Option<f64>,
}

impl ExportOptions {
    fn is_solid(&self) -> bool {
        !self.no_lid && (self.closed || self.cut_at.is_some())
    }
}

impl Default for ExportOptions {
    fn default() -> Self {
        let (full, curves, closed, no_lid, origin, brep, ascii) = Default::default();
        let (cut_at, units, sag, angle, max_edge) = Default::default();
        Self { full, curves, closed, cut_at, no_lid, origin, brep, ascii, scale: 1.0, units, sag, angle, max_edge }
    }
}

/// What was written, at the written scale.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exported {
    /// The enclosed volume of a closed hull.
    pub volume_m3: Option<f64>,
    /// The number of triangles in each mesh file.
    pub triangles: Option<usize>,
    /// The largest distance that was measured between them and the surfaces.
    pub sag_mm: Option<f64>,
    /// Whether the mesh holds its sag, and is watertight if the hull is closed.
    #[serde(skip)]
    pub within_tolerance: bool,
    /// Missed tolerances, and options that had no effect.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The warnings as values, in the same order.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes each of `paths` in the format of its extension: all of them, or none.
pub fn export(model: &Model, paths: &[impl AsRef<Path>], options: &ExportOptions) -> Result<Exported, Error> {
    let formats = paths.iter().map(|path| Format::from_path(path.as_ref())).collect::<Result<Vec<_>, _>>()?;
    check_outputs(paths, &model.sources)?;
    if !SCALES.contains(&options.scale) {
        return Err(model.refuse("the scale must lie between 1:10000 and 10000:1"));
    }
    let diagnostics = unused_options(model, &formats, options);
    let mut done = Exported { within_tolerance: true, diagnostics, ..Exported::default() };
    if options.no_lid && (options.closed || options.cut_at.is_none()) {
        return Err(model.refuse("--no-lid leaves a cut hull open; give it with --cut-at and without --closed"));
    }
    let (mut document, solid) = shape(model, options)?;
    // A mesh's users take the side of the water from the order of each triangle's corners.
    if solid.is_none() && model.net().is_none() && formats.iter().any(|format| format.is_mesh()) {
        let turned = loftsman_solid::turn_outward(&mut document.faces);
        let message = format!("{turned} of {} faces looked into the hull, and were turned over", document.faces.len());
        done.diagnostics.extend((turned > 0).then(|| Diagnostic::new(Mended, message)));
    }
    done.volume_m3 = solid.as_ref().map(Solid::volume);

    let topology = |format: &Format| *format == Format::Step || (*format == Format::Iges && options.brep);
    let sewn = (solid.is_none() && formats.iter().any(topology)).then(|| Shell::sew(document.faces.clone()));
    let sewn = sewn.transpose().map_err(|error| model.refuse(error))?;
    let shell = solid.as_ref().map(Solid::shell).or(sewn.as_ref());
    done.diagnostics.extend(as_diagnostics(solid.iter().flat_map(Solid::notes)));
    done.diagnostics.extend(sewn.iter().filter_map(Shell::warning).map(|text| Diagnostic::new(OpenSeam, text)));
    let mesh = formats.iter().any(|format| format.is_mesh()).then(|| mesh(&document.faces, options, &mut done));
    let mesh = mesh.transpose().map_err(|error| model.refuse(error))?;
    let regions = solid.iter().flat_map(Solid::regions).map(|region| region.name().to_owned()).collect();

    let writer = Writer { document: &document, shell, mesh: mesh.as_ref(), regions, options };
    let mut batch = Batch::default();
    for (path, &format) in paths.iter().map(AsRef::as_ref).zip(&formats) {
        batch.add(path, |out| writer.write(out, format, &path.file_name().unwrap_or_default().to_string_lossy()))?;
    }
    batch.commit()?;
    done.warnings = sentences(&done.diagnostics);
    Ok(done)
}

fn unused_options(model: &Model, formats: &[Format], options: &ExportOptions) -> Vec<Diagnostic> {
    let has = |format: Format| formats.contains(&format);
    let meshes = formats.iter().filter(|format| format.is_mesh()).count();
    let shapes_mesh = options.sag.or(options.angle).or(options.max_edge).is_some();
    let checks = [
        (options.curves && model.net().is_none(), "no curves were written: the input holds surfaces, not lines"),
        (options.curves && meshes == formats.len(), "no curves were written: only IGES and STEP hold them"),
        (options.brep && !has(Format::Iges), "--brep has no effect: no output is IGES"),
        (options.ascii && !has(Format::Stl), "--ascii has no effect: no output is STL"),
        (shapes_mesh && meshes == 0, "--sag, --angle and --max-edge have no effect: no output is a mesh"),
        (
            options.units.is_some_and(|unit| unit != Unit::Metre) && (has(Format::Gltf) || has(Format::Glb)),
            "glTF was written in metres, as its standard requires",
        ),
    ];
    checks
        .into_iter()
        .filter(|(is_unused, _)| *is_unused)
        .map(|(_, warning)| Diagnostic::new(UnusedOption, warning))
        .collect()
}

/// The scaled, mirrored and closed geometry.
fn shape(model: &Model, options: &ExportOptions) -> Result<(Document, Option<Solid>), Error> {
    let scaled = |point: Vec3| (point - Vec3::new(options.origin[0], 0.0, options.origin[1])) * options.scale;
    let mirror = |point: Vec3| Vec3::new(point.x, 0.0 - point.y, point.z);
    let mut document = Document::new(model.name(), model.surfaces()?.iter().map(|face| face.mapped(scaled)).collect());
    document.knuckles = model.knuckles().iter().map(|line| line.iter().copied().map(scaled).collect()).collect();
    if let Some(net) = model.net().filter(|_| options.curves) {
        let moved = net.mapped(|point| point - Vec3::new(options.origin[0], 0.0, options.origin[1]));
        document.curves =
            moved.curves.iter().filter_map(|curve| crate::curves::for_cad(curve, options.scale)).collect();
    }
    let add_mirror = options.full && !loftsman_brep::has_both_sides(&document.faces);
    if add_mirror {
        let other_side = document.knuckles.iter().map(|line| line.iter().copied().map(mirror).collect());
        document.knuckles.extend(other_side.collect::<Vec<_>>());
    }
    let cut_at = options.cut_at.map(|height| (height - options.origin[1]) * options.scale);
    if !options.is_solid() {
        if let Some(height) = cut_at {
            document.faces = loftsman_solid::cut_open(&document.faces, height).map_err(|error| model.refuse(error))?;
        }
        if add_mirror {
            let named = |face: &Face| {
                let mut mirrored = face.mirrored();
                mirrored.name += " mirrored";
                mirrored
            };
            document.faces.extend(document.faces.iter().map(named).collect::<Vec<_>>());
        }
        return Ok((document, None));
    }
    let mut closing = CloseOptions::default();
    (closing.full, closing.cut_at) = (options.full, cut_at);
    let solid = loftsman_solid::close(&document.faces, &closing).map_err(|error| model.refuse(error))?;
    document.faces = solid.faces().to_vec();
    Ok((document, Some(solid)))
}

fn mesh(faces: &[Face], options: &ExportOptions, done: &mut Exported) -> Result<Mesh, loftsman_tessellate::Error> {
    let size = loftsman_brep::tight_bounds(faces).size().max();
    let mut settings = loftsman_tessellate::Settings::default();
    settings.sag = options.sag.unwrap_or((DEFAULT_SAG_FRACTION * size).min(COARSEST_DEFAULT_SAG));
    settings.angle = options.angle.unwrap_or(settings.angle);
    settings.max_edge = options.max_edge;
    let mesh = loftsman_tessellate::tessellate(faces, &settings)?;
    (done.triangles, done.sag_mm) = (Some(mesh.triangles.len()), Some(mesh.sag * 1e3));
    let mut miss = |warning: String| {
        done.within_tolerance = false;
        done.diagnostics.push(Diagnostic::new(MissedTolerance, warning));
    };
    if mesh.missed > 0 {
        let (wanted, worst) = (format_length(settings.sag), format_length(mesh.sag));
        miss(format!("{} triangles miss the sag of {wanted}; the worst is {worst} from the surface", mesh.missed));
    }
    if mesh.moved > settings.sag {
        let (wanted, moved) = (format_length(settings.sag), format_length(mesh.moved));
        miss(format!("closing the gaps between faces moved points by up to {moved}, more than the sag of {wanted}"));
    }
    let open_edges = if options.is_solid() { mesh.open_edges() } else { 0 };
    if open_edges > 0 {
        miss(format!("the mesh is not watertight: {open_edges} edges do not have exactly two triangles"));
    }
    Ok(mesh)
}

/// The geometry in every form that the outputs need.
struct Writer<'a> {
    document: &'a Document,
    shell: Option<&'a Shell>,
    mesh: Option<&'a Mesh>,
    regions: Vec<String>,
    options: &'a ExportOptions,
}

impl Writer<'_> {
    fn write(&self, out: &mut dyn Write, format: Format, file_name: &str) -> io::Result<()> {
        let unit = self.options.units.unwrap_or_default();
        match (format, self.shell, self.mesh) {
            (Format::Iges, shell, _) => {
                let mut options = loftsman_iges::WriteOptions::default();
                (options.unit, options.file_name) = (unit, file_name.into());
                match shell.filter(|_| self.options.brep) {
                    Some(shell) => loftsman_iges::write_brep(out, self.document, shell, &options),
                    None => loftsman_iges::write(out, self.document, &options),
                }
            }
            (Format::Step, Some(shell), _) => {
                let mut options = loftsman_step::WriteOptions::default();
                (options.unit, options.file_name) = (unit, file_name.into());
                (options.name, options.curves) = (self.document.name.clone(), self.document.curves.clone());
                loftsman_step::write(out, shell, &options)
            }
            (_, _, Some(mesh)) => self.write_mesh(out, format, mesh),
            _ => unreachable!("export makes the shell and the mesh that its formats need"),
        }
    }

    fn write_mesh(&self, out: &mut dyn Write, format: Format, mesh: &Mesh) -> io::Result<()> {
        let mut options = loftsman_tessellate::WriteOptions::default();
        (options.name, options.regions) = (self.document.name.clone(), self.regions.clone());
        if let (Format::Stl | Format::Obj, Some(unit)) = (format, self.options.units) {
            options.scale = 1.0 / unit.metres();
        }
        match format {
            Format::Stl if self.options.ascii => loftsman_tessellate::write_ascii_stl(mesh, &options, out),
            Format::Stl => loftsman_tessellate::write_stl(mesh, &options, out),
            Format::Obj => loftsman_tessellate::write_obj(mesh, &options, out),
            Format::Gltf => loftsman_tessellate::write_gltf(mesh, &options, out),
            _ => loftsman_tessellate::write_glb(mesh, &options, out),
        }
    }
}
