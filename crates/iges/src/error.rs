/// Why a file could not be read. Lines count from 1 at the top of the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are not IGES in its fixed 80-column form.
    #[error("this is not an IGES file of 80-column text; export it again as uncompressed ASCII IGES")]
    NotIges,
    /// A line or a section is damaged or missing.
    #[error("line {line}: {problem}; the file is damaged, so copy or export it again")]
    Record {
        /// Where.
        line: usize,
        /// What is wrong there.
        problem: String,
    },
    /// An entity's data makes no sense.
    #[error(
        "line {line}: entity D{pointer} (type {kind}) {problem}; mend or delete it in the system that wrote the file"
    )]
    Entity {
        /// Where its parameters start.
        line: usize,
        /// Its number in the directory section.
        pointer: usize,
        /// Its type number.
        kind: u32,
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
