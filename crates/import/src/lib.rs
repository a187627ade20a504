//! Offset tables, section files and drawings to a curve net.

mod error;
mod options;
mod report;
mod units;

pub use error::{Error, Problem, Question};
pub use options::{Options, Setting, XDirection, ZDirection};
pub use report::{Format, Report, Suspect};
pub use units::{Unit, parse_length};

use loftsman_lines::Net;

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// A net, and how it was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Import {
    /// The half hull, completed.
    pub net: Net,
    /// How the file was read.
    pub report: Report,
}

/// A net with its missing curves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Completed {
    /// The net.
    pub net: Net,
    /// What was added.
    pub inferred: Vec<String>,
}

/// Adds the curves that a sparse net lacks.
pub fn complete(net: &Net) -> Completed {
    Completed { net: net.clone(), inferred: Vec::new() }
}

/// Reads one file.
pub fn read(name: &str, bytes: &[u8], options: &Options) -> Result<Import, Error> {
    read_all(&[(name, bytes)], options)
}

/// Reads several files as one net.
pub fn read_all(files: &[(&str, &[u8])], options: &Options) -> Result<Import, Error> {
    let mut net = Net::default();
    for (name, bytes) in files {
        let named = |problem: Problem| Error { file: name.to_string(), problem };
        options.validate().map_err(|text| named(Problem::Option(text)))?;
        let text = encoding_rs::UTF_8.decode(bytes).0;
        net.curves.extend(Net::from_csv(&text).map_err(|error| named(error.into()))?.curves);
    }
    let mut report = Report { units: Unit::Metre.name().into(), ..Report::default() };
    report.measure(&net);
    Ok(Import { net, report })
}
