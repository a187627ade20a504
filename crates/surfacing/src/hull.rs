use crate::Boundary;
use loftsman_nurbs::{Face, Vec3};

/// A surfaced half hull, y ≥ 0, in the net's frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hull {
    /// Untrimmed, non-rational bicubic patches, C2 inside, named, coloured and facing the water.
    /// Neighbours may meet in T-junctions, and a triangular patch has one collapsed edge.
    pub faces: Vec<Face>,
    /// How each face was laid out, in the order of `faces`.
    pub methods: Vec<Method>,
    /// Polylines along which the hull has a corner on purpose.
    pub knuckles: Vec<Vec<Vec3>>,
    /// The transverse boundaries between compartments, from aft to forward.
    pub boundaries: Vec<Boundary>,
    /// The distance to the given points that the fit aimed for, in metres.
    pub tolerance: f64,
    /// What was mended in the input or could not be held; the user should see each one.
    pub notes: Vec<String>,
}

/// How a patch's points were laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Resampled on stations.
    Stations,
    /// Resampled on waterlines.
    Waterlines,
    /// Bounded by radial planes and filled by a Hermite-Coons patch.
    Radial,
    /// A Hermite-Coons patch with one collapsed edge.
    Triangle,
}

impl Method {
    /// A few words for reports.
    pub fn name(self) -> &'static str {
        match self {
            Method::Stations => "stations",
            Method::Waterlines => "waterlines",
            Method::Radial => "radial Hermite-Coons",
            Method::Triangle => "triangular Hermite-Coons",
        }
    }
}
