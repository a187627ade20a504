//! Geometry to entities.

mod brep;
mod fields;
mod sections;

pub use brep::write_brep;

use crate::document::KNUCKLE_PROPERTY;
use crate::{Document, Unit};
use fields::Fields;
use loftsman_nurbs::{Curve, Face, Side, Surface, Vec3};
use loftsman_solid::trim_in_space;
use sections::{Attributes, Role, Sections};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::SystemTime;

const FACE_LEVEL: u32 = 1;
const POINT_LEVEL: u32 = 3;
/// In metres: a tenth of the resolution that the file declares.
const BOUNDARY_ACCURACY: f64 = 1e-7;

/// How a file is written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The unit of the file's coordinates.
    pub unit: Unit,
    /// The file's own name, for its header.
    pub file_name: String,
    /// The date in the header; now, if there is none.
    pub time: Option<SystemTime>,
}

/// Writes a document with its faces loose: a 128 inside a 144 for each.
pub fn write(out: impl Write, document: &Document, options: &WriteOptions) -> io::Result<()> {
    let mut writer = Writer::new(document, options)?;
    for face in &document.faces {
        writer.loose_face(face);
    }
    writer.finish(out, document)
}

struct Writer<'a> {
    options: &'a WriteOptions,
    /// File units in a metre.
    scale: f64,
    /// The largest coordinate so far, in metres.
    reach: f64,
    colours: BTreeMap<[u8; 3], usize>,
    sections: Sections,
}

impl<'a> Writer<'a> {
    /// Starts the file with the knuckle lines, so that the first face or shell can own them.
    fn new(document: &Document, options: &'a WriteOptions) -> io::Result<Self> {
        if !document.points.iter().chain(document.knuckles.iter().flatten()).flatten().all(|value| value.is_finite()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "a point or a knuckle line is not finite"));
        }
        let (scale, mut sections) = (1.0 / options.unit.metres(), Sections::default());
        for line in &document.knuckles {
            let count = 3 * line.len();
            let mut fields = Fields::default().integers([2 * count + 2]).text(KNUCKLE_PROPERTY).integers([count]);
            for value in line.iter().flatten() {
                // Each value follows its type; 2 is a real number.
                fields = fields.integers([2]).reals([value * scale]);
            }
            let property =
                sections.add(406, Attributes { role: Role::Data, form: 27, ..Attributes::default() }, fields);
            sections.unowned.push(property);
        }
        Ok(Self { options, scale, reach: 0.0, colours: BTreeMap::new(), sections })
    }

    fn positions(&mut self, points: &[Vec3]) -> Fields {
        self.reach = points.iter().map(Vec3::amax).fold(self.reach, f64::max);
        Fields::default().points(points, self.scale)
    }

    fn face_attributes<'f>(&mut self, face: &'f Face, role: Role, form: u32) -> Attributes<'f> {
        let colour = face.colour.map_or(0, |rgb| {
            let percentages = Fields::default().reals(rgb.map(|value| f64::from(value) * 100.0 / 255.0));
            let definition = Attributes { role: Role::Definition, ..Attributes::default() };
            *self.colours.entry(rgb).or_insert_with(|| self.sections.add(314, definition, percentages))
        });
        Attributes { role, form, level: FACE_LEVEL, colour, name: &face.name }
    }

    fn loose_face(&mut self, face: &Face) {
        let attributes = self.face_attributes(face, Role::Root, 0);
        let surface = self.surface(&face.surface, attributes.colour);
        let mut fields =
            Fields::default().integers([surface, face.trims.len().min(1), face.trims.len().saturating_sub(1)]);
        for trim in &face.trims {
            let flat = self.chain(&trim.curves, Attributes { role: Role::ParameterCurve, ..Attributes::default() });
            // Some receivers want a boundary in space too; where there is none, the trim alone is valid IGES.
            let images: Result<Vec<Curve>, _> =
                trim.curves.iter().map(|curve| trim_in_space(&face.surface, curve, BOUNDARY_ACCURACY)).collect();
            let spatial = images.map_or(0, |images| self.chain(&images, Attributes::default()));
            let boundary = Fields::default().integers([0, surface, flat, spatial, 1]);
            fields = fields.integers([self.sections.add(142, Attributes::default(), boundary)]);
        }
        self.sections.add(144, attributes, fields.integers(face.trims.is_empty().then_some(0)));
    }

    fn surface(&mut self, surface: &Surface, colour: usize) -> usize {
        let (u, v) = (surface.u(), surface.v());
        let closed = |a: Side, b: Side| usize::from(surface.edge(a) == surface.edge(b));
        let fields = Fields::default()
            .integers([u.count() - 1, v.count() - 1, u.degree(), v.degree()])
            .integers([closed(Side::West, Side::East), closed(Side::South, Side::North)])
            .integers([usize::from(surface.weights().is_none()), 0, 0])
            .reals(u.as_slice().iter().chain(v.as_slice()).copied())
            .weights(surface.weights(), surface.points().len())
            .then(self.positions(surface.points()))
            .reals(u.domain().into_iter().chain(v.domain()));
        self.sections.add(128, Attributes { level: FACE_LEVEL, colour, ..Attributes::default() }, fields)
    }

    fn curve(&mut self, curve: &Curve, attributes: Attributes) -> usize {
        let (knots, points) = (curve.knots(), curve.points());
        let flat = matches!(attributes.role, Role::ParameterCurve);
        let flags = [flat, points.first() == points.last(), curve.weights().is_none(), false];
        let fields = Fields::default()
            .integers([knots.count() - 1, knots.degree()])
            .integers(flags.map(usize::from))
            .reals(knots.as_slice().iter().copied())
            .weights(curve.weights(), points.len())
            .then(if flat { Fields::default().points(points, 1.0) } else { self.positions(points) })
            .reals(curve.domain())
            .reals([0.0, 0.0, f64::from(u8::from(flat))]);
        self.sections.add(126, attributes, fields)
    }

    /// One curve, or a composite of several.
    fn chain(&mut self, pieces: &[Curve], attributes: Attributes) -> usize {
        if let [only] = pieces {
            return self.curve(only, attributes);
        }
        let role = if matches!(attributes.role, Role::Root) { Role::Child } else { attributes.role };
        let members = pieces.iter().map(|piece| self.curve(piece, Attributes { role, name: "", ..attributes }));
        let fields = Fields::default().integers([pieces.len()]).integers(members);
        self.sections.add(102, attributes, fields)
    }

    /// Adds the free curves and points, and writes the file.
    fn finish(mut self, out: impl Write, document: &Document) -> io::Result<()> {
        let root = Attributes { role: Role::Root, ..Attributes::default() };
        for curve in document.curves.iter().filter(|curve| !curve.pieces.is_empty()) {
            self.chain(&curve.pieces, Attributes { level: curve.level, name: &curve.name, ..root });
        }
        for &point in &document.points {
            let fields = self.positions(&[point]).integers([0]);
            self.sections.add(116, Attributes { level: POINT_LEVEL, ..root }, fields);
        }
        self.sections.finish(out, &document.name, self.reach, self.options)
    }
}
