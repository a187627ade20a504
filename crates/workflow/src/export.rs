//! Writing a model's surfaces in the formats that the file names ask for.

use crate::atomic::Batch;
use crate::length::SCALES;
use crate::{Error, Format, Model, Unit, check_outputs};
use loftsman_iges::{Document, NamedCurve};
use loftsman_lines::Spline;
use loftsman_nurbs::{Face, Vec3};
use serde::Serialize;
use std::path::Path;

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

impl Default for ExportOptions {
    fn default() -> Self {
        let (full, curves, closed, brep, ascii) = Default::default();
        let (cut_at, units, sag, angle, max_edge) = Default::default();
        Self { full, curves, closed, cut_at, brep, ascii, scale: 1.0, units, sag, angle, max_edge }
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
}

/// Writes each of `paths` in the format of its extension: all of them, or none.
pub fn export(model: &Model, paths: &[impl AsRef<Path>], options: &ExportOptions) -> Result<Exported, Error> {
    let formats = paths.iter().map(|path| Format::from_path(path.as_ref())).collect::<Result<Vec<_>, _>>()?;
    check_outputs(paths, &model.sources)?;
    if !SCALES.contains(&options.scale) {
        return Err(model.refuse("the scale must lie between 1:10000 and 10000:1"));
    }
    let warnings = idle_options(model, &formats, options);
    let done = Exported { within_tolerance: true, warnings, ..Exported::default() };
    if formats.iter().any(|&format| format != Format::Iges)
        || options.closed
        || options.brep
        || options.cut_at.is_some()
    {
        return Err(model.refuse("only loose IGES faces can be written"));
    }
    let document = shape(model, options);
    let mut batch = Batch::default();
    for path in paths.iter().map(AsRef::as_ref) {
        let mut writing = loftsman_iges::WriteOptions::default();
        writing.unit = options.units.unwrap_or_default();
        writing.file_name = path.file_name().unwrap_or_default().to_string_lossy().into();
        batch.add(path, |out| loftsman_iges::write(out, &document, &writing))?;
    }
    batch.commit()?;
    Ok(done)
}

fn idle_options(model: &Model, formats: &[Format], options: &ExportOptions) -> Vec<String> {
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
    checks.into_iter().filter(|(idle, _)| *idle).map(|(_, warning)| warning.into()).collect()
}

/// The scaled, mirrored and closed geometry.
fn shape(model: &Model, options: &ExportOptions) -> Document {
    let scaled = |point: Vec3| point * options.scale;
    let mirror = |point: Vec3| Vec3::new(point.x, 0.0 - point.y, point.z);
    let mut document = Document::new(model.name(), model.faces().iter().map(|face| face.mapped(scaled)).collect());
    document.knuckles = model.knuckles().iter().map(|line| line.iter().copied().map(scaled).collect()).collect();
    if let Some(net) = model.net().filter(|_| options.curves) {
        let splines = net.curves.iter().filter_map(|curve| Some((&curve.name, Spline::through(curve)?)));
        document.curves = splines.map(|(name, spline)| NamedCurve::new(name, spline.curve().mapped(scaled))).collect();
    }
    let add_mirror = options.full && !loftsman_hydro::has_both_sides(&document.faces);
    if add_mirror {
        let other_side = document.knuckles.iter().map(|line| line.iter().copied().map(mirror).collect());
        document.knuckles.extend(other_side.collect::<Vec<_>>());
    }
    if !options.closed && options.cut_at.is_none() {
        if add_mirror {
            let named = |face: &Face| {
                let mut mirrored = face.mirrored();
                mirrored.name += " mirrored";
                mirrored
            };
            document.faces.extend(document.faces.iter().map(named).collect::<Vec<_>>());
        }
    }
    document
}
