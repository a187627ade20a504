//! Hulls of our own, generated on demand.
//!
//! ```
//! let net = loftsman_design::samples::find("wigley").unwrap().net();
//! assert_eq!(net.bounds().unwrap()[1].y, 5.0);
//! ```

mod bumpy;
mod hard_chine;
mod strakes;
mod wigley;

use crate::form::Ship;
pub use bumpy::bumpy_table;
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
    Ship(&'static str),
}

/// Every sample.
pub const ALL: &[Sample] = &[
    Sample {
        name: "product-carrier",
        description: "A 168 m product carrier with bulb, boss, transom, and flats of side and bottom",
        source: Source::Ship(include_str!("ships/product-carrier.toml")),
    },
    Sample {
        name: "bulk-carrier",
        description: "A 180 m bulk carrier with a raked stem, sheer, boss and transom",
        source: Source::Ship(include_str!("ships/bulk-carrier.toml")),
    },
    Sample {
        name: "container-ship",
        description: "A 225 m container ship with bulb, flare, boss and a wide transom",
        source: Source::Ship(include_str!("ships/container-ship.toml")),
    },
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
    Sample {
        name: "tug",
        description: "A 28 m harbour tug with two chines, sheer and a transom",
        source: Source::Formula(strakes::tug),
    },
    Sample {
        name: "catamaran",
        description: "An 18 m catamaran whose chined demihulls are fuller outside",
        source: Source::Formula(strakes::catamaran),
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
            Source::Ship(text) => Ship::from_toml(text).and_then(|ship| ship.net()).expect("the samples are tested"),
        }
    }

    /// Its ship file, if it is made from form parameters.
    pub fn ship_file(&self) -> Option<&'static str> {
        match self.source {
            Source::Ship(text) => Some(text),
            Source::Formula(_) => None,
        }
    }

    /// Its form parameters, if it is made from them.
    pub fn ship(&self) -> Option<Ship> {
        Ship::from_toml(self.ship_file()?).ok()
    }
}
