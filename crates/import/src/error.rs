//! Why a file was not read.

use crate::Setting;
use std::fmt;

/// A file that was not read, and why.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}: {problem}")]
#[non_exhaustive]
pub struct Error {
    /// The name that the caller gave the file.
    pub file: String,
    /// What is wrong.
    pub problem: Problem,
}

impl Error {
    /// The error of a reader outside this crate.
    #[doc(hidden)]
    pub fn new(file: String, problem: Problem) -> Self {
        Self { file, problem }
    }
}

/// What is wrong with a file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The file leaves something unsaid that [`Options`](crate::Options) must supply.
    #[error("the file does not say enough:{}", .0.iter().map(|question| format!("\n  {question}")).collect::<String>())]
    Missing(Vec<Question>),
    /// Something in the file is wrong.
    #[error("{}{problem}; {cure}", .place.as_ref().map_or(String::new(), |place| format!("{place}: ")))]
    #[non_exhaustive]
    Content {
        /// The line or cell, if one is at fault.
        place: Option<String>,
        /// What is wrong.
        problem: String,
        /// What to do about it.
        cure: String,
    },
    /// A row of a net CSV is wrong.
    #[error(transparent)]
    Net(#[from] loftsman_lines::CsvError),
    /// The IGES reader refused the file.
    #[error("{0}")]
    Iges(String),
    /// The file is larger than any real one.
    #[error("more than {most} {what}, which is the limit; check that this is the right file, or thin it out")]
    #[non_exhaustive]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The limit.
        most: u64,
    },
    /// An option is out of range.
    #[error("{0}")]
    Option(String),
    /// The file is of no known kind.
    #[error(
        "no ship's lines were found in it; give a curve net (curve,kind,x,y,z), an offset table with station and \
         waterline headers, x y z points, section blocks, or a GHS, PDStrip, FREE!ship, DXF or IGES file"
    )]
    Unrecognised,
}

impl Problem {
    pub(crate) fn at(place: impl Into<String>, problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::Content { place: Some(place.into()), problem: problem.into(), cure: cure.into() }
    }

    pub(crate) fn whole(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::Content { place: None, problem: problem.into(), cure: cure.into() }
    }
}

/// An option that the user should give.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Question {
    /// The option.
    pub setting: Setting,
    /// Another option that would do instead.
    pub alternative: Option<Setting>,
    /// What in the file calls for it.
    pub cause: String,
    /// The possible answers, if they can be listed.
    pub choices: Vec<String>,
    /// Whether the file cannot be read at all without it.
    pub required: bool,
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {} {}", self.cause, if self.required { "give" } else { "you may give" }, self.setting.flag())?;
        if let Some(other) = self.alternative {
            write!(f, " or {}", other.flag())?;
        }
        if self.choices.is_empty() { Ok(()) } else { write!(f, " ({})", self.choices.join(", ")) }
    }
}
