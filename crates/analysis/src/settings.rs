use loftsman_nurbs::Vec3;

/// What a seam may show and still pass.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The gap in metres; by default 0.001 mm, CATIA's join distance.
    pub gap: f64,
    /// The angle between the normals in degrees; by default 0.5.
    pub angle: f64,
    /// The jump in curvature in 1/m; by default any.
    pub curvature: Option<f64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { gap: 1e-6, angle: 0.5, curvature: None }
    }
}

/// How [`check`](crate::check) finds seams and tells knuckles from faults.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The limits. A knuckle that fades out ends where its angle has fallen within them.
    pub limits: Limits,
    /// How far apart two edges may be and still be a seam; by default 10 mm.
    pub search: f64,
    /// The angle in degrees above which a seam is taken for a knuckle; by default 15.
    pub knuckle_angle: f64,
    /// Polylines along which the faces have a corner on purpose, however slight.
    pub knuckles: Vec<Vec<Vec3>>,
    /// Whether `knuckles` lists them all, so that any other kink off the centreline is a fault.
    pub knuckles_complete: bool,
    /// The x that parts afterbody from forebody; by default the middle of the faces.
    pub midship: Option<f64>,
    /// Whether x grows aft, so that the forebody lies below `midship`.
    pub bow_at_low_x: bool,
    /// Whether a half hull's edges on y = 0 are measured against their mirror image.
    pub centreline: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            search: loftsman_brep::Topology::USUAL_SEARCH,
            knuckle_angle: 15.0,
            knuckles: Vec::new(),
            knuckles_complete: false,
            midship: None,
            bow_at_low_x: false,
            centreline: true,
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let values = [
            ("gap limit", self.limits.gap),
            ("angle limit", self.limits.angle),
            ("curvature limit", self.limits.curvature.unwrap_or(0.0)),
            ("search distance", self.search),
            ("knuckle angle", self.knuckle_angle),
        ];
        match values.into_iter().find(|&(_, value)| !(value >= 0.0 && value.is_finite())) {
            Some((what, value)) => Err(Error::Setting { what, value }),
            None => Ok(()),
        }
    }
}

/// Why faces could not be checked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The list of faces is empty.
    #[error("there are no faces to check")]
    NoFaces,
    /// A setting is negative or not finite.
    #[error("the {what} is {value}; give a number of zero or more")]
    Setting {
        /// Which setting.
        what: &'static str,
        /// What was given.
        value: f64,
    },
}
