use loftsman_lines::{Diagnostic, DiagnosticKind};

/// Why a net was not surfaced.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The net does not describe a hull.
    #[error("{place}{problem}; {cure}")]
    #[non_exhaustive]
    Net {
        /// The line and the curve, if one is at fault.
        place: Place,
        /// What is wrong.
        problem: String,
        /// What to do about it.
        cure: String,
    },
    /// A setting is out of range.
    #[error("{0}")]
    Setting(String),
    /// The arithmetic broke down, which only degenerate lines should cause.
    #[error("the surface could not be fitted ({0}); look for curves that cross themselves or each other")]
    Fit(String),
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

/// A place in the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The curve's name.
    pub curve: Option<String>,
    /// The line of the file.
    pub line: Option<u32>,
}

impl Error {
    pub(crate) fn net(place: Place, problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::Net { place, problem: problem.into(), cure: cure.into() }
    }
}

impl Place {
    pub(crate) fn point(curve: &loftsman_lines::NetCurve, index: usize) -> Self {
        Self { curve: Some(curve.name.clone()), line: curve.points.get(index).and_then(|point| point.line) }
    }

    /// A warning about this place.
    pub(crate) fn warning(&self, kind: DiagnosticKind, problem: &str) -> Diagnostic {
        let warning = Diagnostic::new(kind, format!("{self}{problem}")).on_line(self.line);
        match &self.curve {
            Some(curve) => warning.on_curve(curve),
            None => warning,
        }
    }

    pub(crate) fn trace(trace: &crate::net::Trace) -> Self {
        Self { curve: Some(trace.name.clone()), line: trace.line }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.line, &self.curve) {
            (Some(line), Some(curve)) => write!(f, "line {line}, curve {curve:?}: "),
            (None, Some(curve)) => write!(f, "curve {curve:?}: "),
            (Some(line), None) => write!(f, "line {line}: "),
            (None, None) => Ok(()),
        }
    }
}

impl From<loftsman_nurbs::Error> for Error {
    fn from(error: loftsman_nurbs::Error) -> Self {
        Self::Fit(error.to_string())
    }
}
