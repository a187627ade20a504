use loftsman_nurbs::{Vec3, format_point};

/// Why a hull was not measured or cut.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The faces enclose nothing.
    #[error("the surfaces have no length, breadth or depth; give a hull with x along it, y across and z up")]
    Flat,
    /// A condition is out of range.
    #[error("{0}")]
    Condition(String),
    /// The waterline does not cut the hull.
    #[error(
        "a waterline at z = {draft} m misses the hull, which reaches from z = {low:.3} to {high:.3} m; give a draft between"
    )]
    #[non_exhaustive]
    Dry {
        /// The draft that was asked for.
        draft: f64,
        /// The hull's lowest z.
        low: f64,
        /// The hull's highest z.
        high: f64,
    },
    /// The top edge is under water.
    #[error("the deck edge is {depth:.3} m under water at {}, so the hull would flood; give a smaller draft or trim", format_point(*.at))]
    #[non_exhaustive]
    Flooded {
        /// The deepest point of the top edge.
        at: Vec3,
        /// How far under water it is.
        depth: f64,
    },
    /// An edge below the waterline has no neighbour.
    #[error(
        "the hull leaks below the waterline: {length:.3} m of edge are open{}, for one at {} on the face {face:?}; \
         close the hole, or heal the hull with `loftsman build`",
        .width.map_or(String::new(), |width| format!(" by up to {:.1} mm", width * 1e3)),
        format_point(*.at)
    )]
    #[non_exhaustive]
    Leak {
        /// A point of the leak.
        at: Vec3,
        /// The name of the face there.
        face: String,
        /// The length of all open edges under water.
        length: f64,
        /// The widest gap, if every open edge has another close by.
        width: Option<f64>,
    },
    /// The faces have no outline that a half hull could have.
    #[error("{0}; give one hull with x along it, z up and its centreplane at a constant y")]
    NoOutline(String),
}

impl From<loftsman_heal::Error> for Error {
    fn from(error: loftsman_heal::Error) -> Self {
        match error {
            loftsman_heal::Error::NoOutline(problem) => Self::NoOutline(problem),
            loftsman_heal::Error::Asymmetric(at) => {
                Self::NoOutline(format!("the two sides differ near {}", format_point(at)))
            }
            _ => Self::Flat,
        }
    }
}
