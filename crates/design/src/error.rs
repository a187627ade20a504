/// Why a curve, a ship, an edit or a project was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range.
    #[error("{name} is {found}; {cure}")]
    #[non_exhaustive]
    Value {
        /// The value's name, as a file or the command line spells it.
        name: String,
        /// What was given.
        found: String,
        /// What would do.
        cure: String,
    },
    /// Form parameters break one of Kim and Kang's admissibility conditions.
    #[error("{curve}the {condition} condition fails: {problem}")]
    #[non_exhaustive]
    Inadmissible {
        /// The basic curve's name and a colon, or nothing.
        curve: String,
        /// Which condition.
        condition: Condition,
        /// The value at fault and its range.
        problem: String,
    },
    /// The lines do not allow what was asked.
    #[error("{0}")]
    Lines(String),
    /// A ship or project file is malformed.
    #[error("{0}")]
    File(String),
    /// A project file is from a later release.
    #[error(
        "the project is in format version {found}, and this Loftsman reads up to version {supported}; \
         update Loftsman to open it"
    )]
    #[non_exhaustive]
    NewerVersion {
        /// The file's version.
        found: i64,
        /// The newest that this release reads.
        supported: i64,
    },
}

/// Kim and Kang's conditions on form parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Condition {
    /// The curve must run forward and must not fall.
    #[error("direction")]
    Direction,
    /// End angles lie between 0° and 90°.
    #[error("slope")]
    Slope,
    /// A level or upright end must bend into the box between the ends.
    #[error("curvature")]
    Curvature,
    /// The area lies between those under the lower and the upper end.
    #[error("area")]
    Area,
    /// The area's moment lies between those under the lower and the upper end.
    #[error("moment")]
    Moment,
    /// End angles and curvatures must allow a curve without an inflection.
    #[error("inflection")]
    Inflection,
}

impl Error {
    pub(crate) fn value(name: impl Into<String>, found: impl ToString, cure: impl Into<String>) -> Self {
        Self::Value { name: name.into(), found: found.to_string(), cure: cure.into() }
    }
}

impl From<loftsman_nurbs::Error> for Error {
    fn from(error: loftsman_nurbs::Error) -> Self {
        Self::Lines(format!("no spline fits these points: {error}"))
    }
}

/// Refuses a `value` outside `low` to `high`, or one that is not a number.
pub(crate) fn within(name: &str, value: f64, [low, high]: [f64; 2], unit: &str) -> Result<(), Error> {
    let slack = 1e-9 * (high - low).abs();
    if (low - slack..=high + slack).contains(&value) {
        return Ok(());
    }
    Err(Error::value(name, value, format!("give a value from {} to {}{unit}", short(low), short(high))))
}

/// A number to four significant digits, for messages.
pub(crate) fn short(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
