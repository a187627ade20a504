use loftsman_nurbs::Vec3;

/// The finest sag beside the model's size. Below it, rounding would pass for curvature.
const FINEST: f64 = 1e-10;

/// How closely the mesh follows the faces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How far a triangle may lie from the surface, in metres; by default 1 mm.
    pub sag: f64,
    /// How far the normal may turn along an edge, in degrees; by default 15. More than 60 counts as 60.
    pub angle: f64,
    /// The longest edge, in metres; by default any.
    pub max_edge: Option<f64>,
    /// The widest gap between faces that is closed, in metres; by default 10 mm, held between 0.005%
    /// and 0.1% of the model's size.
    pub weld: Option<f64>,
    /// A place to mesh more finely.
    pub focus: Option<Focus>,
    /// A mesh with more triangles than about this many is refused; by default 50 million.
    pub max_triangles: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { sag: 0.001, angle: 15.0, max_edge: None, weld: None, focus: None, max_triangles: 50_000_000 }
    }
}

impl Settings {
    pub(crate) fn validate(&self, size: f64) -> Result<(), Error> {
        let lengths = [
            ("sag", Some(self.sag), FINEST * size),
            ("angle", Some(self.angle), 0.0),
            ("longest edge", self.max_edge, 0.0),
            ("weld distance", self.weld.filter(|&weld| weld != 0.0), 0.0),
            ("sag in the focus", self.focus.map(|focus| focus.sag), FINEST * size),
            ("radius of the focus", self.focus.map(|focus| focus.radius), 0.0),
        ];
        for (what, value, least) in lengths {
            if let Some(value) = value.filter(|&value| !(value > least && value.is_finite())) {
                return Err(Error::Setting { what, value, least });
            }
        }
        Ok(())
    }

    pub(crate) fn afford(&self, triangles: f64) -> Result<(), Error> {
        if triangles <= self.max_triangles as f64 {
            return Ok(());
        }
        Err(Error::TooFine { triangles, limit: self.max_triangles })
    }
}

/// A ball in which a finer sag holds. Outside, the sag grows with the square of the distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Focus {
    /// The centre of the ball.
    pub centre: Vec3,
    /// Its radius.
    pub radius: f64,
    /// The sag inside it.
    pub sag: f64,
}

impl Focus {
    /// A ball and the sag inside it.
    pub fn new(centre: Vec3, radius: f64, sag: f64) -> Self {
        Self { centre, radius, sag }
    }
}

/// Why faces could not be meshed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is too small or not finite.
    #[error("the {what} is {value:?}; give a number above {least:.1e}")]
    Setting {
        /// Which setting.
        what: &'static str,
        /// What was given.
        value: f64,
        /// What it must exceed.
        least: f64,
    },
    /// The mesh would pass [`Settings::max_triangles`].
    #[error(
        "the mesh would have {triangles:.0} triangles or more, and the limit is {limit}; allow a larger sag, angle or edge"
    )]
    TooFine {
        /// An estimate of the count.
        triangles: f64,
        /// The limit.
        limit: usize,
    },
    /// A face's trims could not be filled with triangles.
    #[error("the trims of face {index} ({name:?}) lie too far outside its surface to be meshed")]
    Trims {
        /// The face's place in the list, counted from one.
        index: usize,
        /// Its name.
        name: String,
    },
}
