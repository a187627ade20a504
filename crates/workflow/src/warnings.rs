//! Converts between diagnostics and the sentences that stand beside them.

use loftsman_lines::{Diagnostic, DiagnosticKind};

/// Diagnostics of the general kind, for warnings that come as plain sentences.
pub fn as_diagnostics(sentences: impl IntoIterator<Item = impl Into<String>>) -> Vec<Diagnostic> {
    sentences.into_iter().map(|sentence| Diagnostic::new(DiagnosticKind::Other, sentence)).collect()
}

/// Each diagnostic with its cure, in the command line's terms.
pub(crate) fn sentences(diagnostics: &[Diagnostic]) -> Vec<String> {
    diagnostics.iter().map(Diagnostic::to_string).collect()
}
