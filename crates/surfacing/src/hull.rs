use crate::trim::Outlines;
use crate::{Boundary, Guide, Layout};
use loftsman_lines::Diagnostic;
use loftsman_nurbs::{Face, Surface, TrimLoop, Vec3};

/// A surfaced half hull, y ≥ 0, in the net's frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hull {
    /// Non-rational bicubic faces, C2 inside, named, coloured and facing the water. They are trimmed
    /// at the rim and the knuckles, and neighbours may meet in T-junctions.
    pub faces: Vec<Face>,
    /// What made each face, in the order of `faces`.
    pub methods: Vec<Method>,
    /// Polylines along which the hull has a corner on purpose; on y = 0, against its mirror image.
    pub knuckles: Vec<Vec<Vec3>>,
    /// The transverse boundaries between compartments, from aft to forward.
    pub boundaries: Vec<Boundary>,
    /// The distance to the given points that the fit aimed for, in metres.
    pub tolerance: f64,
    /// What was mended in the input or could not be held; the user should see each one.
    pub notes: Vec<String>,
    /// The same as typed values, one for each note.
    pub diagnostics: Vec<Diagnostic>,
}

/// A finished surface on its way to becoming a face.
pub(crate) struct Part {
    pub name: &'static str,
    pub method: Method,
    pub surface: Surface,
    pub trims: Vec<TrimLoop>,
}

/// Colours that stay apart for colour-blind eyes (Okabe and Ito), one for each compartment.
const COLOURS: [[u8; 3]; 7] =
    [[0, 114, 178], [230, 159, 0], [0, 158, 115], [86, 180, 233], [204, 121, 167], [240, 228, 66], [213, 94, 0]];

impl Hull {
    /// Names, colours and turns the parts. Parts of one name are numbered and shaded differently.
    pub(crate) fn assemble(
        parts: Vec<Part>,
        guide: &Guide,
        layout: &Layout,
        outlines: &Outlines,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let mut names: Vec<&str> = Vec::new();
        let mut faces = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            if !names.contains(&part.name) {
                names.push(part.name);
            }
            let namesakes = |parts: &[Part]| parts.iter().filter(|other| other.name == part.name).count();
            let number = namesakes(&parts[..=index]);
            let name = if namesakes(&parts) > 1 { format!("{} {number}", part.name) } else { part.name.into() };
            let mut face = Face::new(name, part.surface.clone());
            face.trims = part.trims.clone();
            let hue = names.iter().position(|&name| name == part.name).unwrap_or(0) % COLOURS.len();
            let paleness = 0.16 * ((number - 1) % 4) as f64;
            face.colour = Some(COLOURS[hue].map(|channel| channel + (f64::from(255 - channel) * paleness) as u8));
            faces.push(face);
        }
        let diagnostics = [guide.lines.diagnostics.clone(), warnings].concat();
        Self {
            faces,
            methods: parts.iter().map(|part| part.method).collect(),
            knuckles: outlines.knuckle_lines(&guide.skins),
            boundaries: layout.boundaries.clone(),
            tolerance: guide.lines.tolerance,
            notes: diagnostics.iter().map(Diagnostic::to_string).collect(),
            diagnostics,
        }
    }
}

/// What made a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Resampled on stations.
    Stations,
    /// Resampled on waterlines.
    Waterlines,
    /// Resampled along the girth, where neither stations nor waterlines cut the hull cleanly.
    Girths,
    /// Bounded by radial planes and filled by a Hermite-Coons patch.
    Radial,
    /// A Hermite-Coons patch with one collapsed edge.
    Triangle,
    /// Cut from the spline into which the joint refinement merged its panel's patches.
    Joint,
}

impl Method {
    /// A few words for reports.
    pub fn name(self) -> &'static str {
        match self {
            Method::Stations => "stations",
            Method::Waterlines => "waterlines",
            Method::Girths => "girths",
            Method::Radial => "radial Hermite-Coons",
            Method::Triangle => "triangular Hermite-Coons",
            Method::Joint => "joint refinement",
        }
    }
}
