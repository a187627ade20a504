/// Why a file could not be read. Lines count from 1 at the top of the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are not STEP in its clear-text form.
    #[error("this is not a STEP file that starts with ISO-10303-21; export it again as plain STEP")]
    NotStep,
    /// The text does not follow the grammar.
    #[error("line {line}: {problem}; the file is damaged, so copy or export it again")]
    Syntax {
        /// Where.
        line: usize,
        /// What is wrong there.
        problem: String,
    },
    /// An entity's data makes no sense.
    #[error("line {line}: entity #{id} ({kind}) {problem}; mend or delete it in the system that wrote the file")]
    Entity {
        /// Where it starts.
        line: usize,
        /// Its number.
        id: u64,
        /// The name of its type.
        kind: String,
        /// What is wrong with it.
        problem: String,
    },
    /// The file is past one of the [limits](crate::limits).
    #[error("the file has more than {limit} {what}; export the hull alone")]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The most that is read.
        limit: usize,
    },
}
