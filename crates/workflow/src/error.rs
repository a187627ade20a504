use std::path::{Path, PathBuf};

/// Why a step failed. The message names the file, the place and the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Lines were not understood; `source` says whether an option would help.
    #[error("{source}")]
    #[non_exhaustive]
    Read {
        /// The file, and what is wrong with it.
        source: Box<loftsman_import::Error>,
    },
    /// The system refused to read or write a file.
    #[error("{}: cannot {action} it: {source}{}", .path.display(), cure(.source))]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// `read` or `write`.
        action: &'static str,
        /// The system's reason.
        source: std::io::Error,
    },
    /// A net was not surfaced.
    #[error("{name}: {source}")]
    #[non_exhaustive]
    Surfacing {
        /// The input's files, or its name.
        name: String,
        /// What is wrong.
        source: Box<loftsman_surfacing::Error>,
    },
    /// A file or a hull does not suit what was asked of it.
    #[error("{name}: {problem}")]
    #[non_exhaustive]
    Refused {
        /// The file, or the hull's name.
        name: String,
        /// What is wrong and what to do about it.
        problem: String,
    },
}

impl Error {
    /// Whether the caller stopped the work through its monitor.
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Surfacing { source, .. } if **source == loftsman_surfacing::Error::Cancelled)
    }

    pub(crate) fn refused(name: impl std::fmt::Display, problem: impl std::fmt::Display) -> Self {
        Self::Refused { name: name.to_string(), problem: problem.to_string() }
    }

    pub(crate) fn file(action: &'static str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |source| Self::File { path: path.into(), action, source }
    }
}

fn cure(error: &std::io::Error) -> &'static str {
    use std::io::ErrorKind::{NotFound, PermissionDenied, StorageFull};
    match error.kind() {
        NotFound => "; check the name and the folder",
        PermissionDenied => "; check its permissions, and close it in other programs",
        StorageFull => "; free some space",
        _ => "",
    }
}
