use loftsman_nurbs::{Face, NamedCurve, Vec3};

/// The name of the generic data property (406, form 27) that holds one knuckle line.
pub(crate) const KNUCKLE_PROPERTY: &str = "LOFTSMAN_KNUCKLE";

/// What an IGES file holds, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The product's name.
    pub name: String,
    /// The surfaces, whole or trimmed.
    pub faces: Vec<Face>,
    /// Curves that are no part of a face.
    pub curves: Vec<NamedCurve>,
    /// Points that are no part of a curve.
    pub points: Vec<Vec3>,
    /// Polylines along which the faces meet in a corner on purpose. They are stored as
    /// properties, not as geometry, so CAD does not show them.
    pub knuckles: Vec<Vec<Vec3>>,
}

impl Document {
    /// A document of faces alone.
    pub fn new(name: impl Into<String>, faces: Vec<Face>) -> Self {
        Self { name: name.into(), faces, ..Self::default() }
    }
}
