//! Hulls of our own, generated on demand.
//!
//! ```
//! let net = loftsman_design::samples::find("wigley").unwrap().net();
//! assert_eq!(net.bounds().unwrap()[1].y, 5.0);
//! ```

mod hard_chine;
mod wigley;

use loftsman_lines::Net;
pub use wigley::wigley_half_breadth;

/// A hull that comes with Loftsman.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sample {
    /// Its name on the command line.
    pub name: &'static str,
    /// One line on what it is.
    pub description: &'static str,
    source: Source,
}

#[derive(Debug)]
enum Source {
    Formula(fn() -> Net),
}

/// Every sample.
pub const ALL: &[Sample] = &[
    Sample {
        name: "hard-chine",
        description: "A 12 m planing boat with a chine, sheer and a transom",
        source: Source::Formula(hard_chine::net),
    },
    Sample {
        name: "wigley",
        description: "The 100 m Wigley hull, whose shape and volume are known exactly",
        source: Source::Formula(wigley::net),
    },
];

/// The sample called `name`.
pub fn find(name: &str) -> Option<&'static Sample> {
    ALL.iter().find(|sample| sample.name == name)
}

impl Sample {
    /// Generates its lines.
    pub fn net(&self) -> Net {
        match self.source {
            Source::Formula(net) => net(),
        }
    }
}
