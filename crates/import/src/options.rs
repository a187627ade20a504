//! What a file may leave unsaid.

use crate::lengths::parse_lengths;
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};
use loftsman_nurbs::{Unit, parse_length};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// What the file does not say. Lengths are metres, whatever the file's unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The unit of the file's bare numbers.
    pub units: Option<Unit>,
    /// Spreads numbered stations from the aft to the fore perpendicular.
    pub lpp: Option<f64>,
    /// The distance from one station number to the next.
    pub station_spacing: Option<f64>,
    /// The distance from one waterline number to the next.
    pub waterline_spacing: Option<f64>,
    /// The distance from one buttock number to the next.
    pub buttock_spacing: Option<f64>,
    /// The height of a waterline that is only called the design waterline.
    pub design_waterline: Option<f64>,
    /// The x of the transom, where the file gives none, in the frame of the resulting net.
    pub transom_x: Option<f64>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// Which way the file's x or station numbers grow.
    pub x_direction: Option<XDirection>,
    /// Which way the file's heights grow.
    pub z_direction: Option<ZDirection>,
    /// Whether the stations of a table run down it or across it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stations_run: Option<StationsRun>,
    /// The breadth of both sides, for a table whose half-breadths are fractions of the half-beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beam: Option<f64>,
    /// The height of each waterline of a table, in the order of their numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waterlines: Option<Vec<f64>>,
    /// Whether to leave out the values that look mistyped.
    pub drop_suspects: bool,
}

/// Which way a file's x grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum XDirection {
    /// Toward the bow.
    Forward,
    /// Toward the stern.
    Aft,
}

/// Which way a file's heights grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ZDirection {
    /// Toward the deck.
    Up,
    /// Toward the keel.
    Down,
}

/// Which way the stations of a table run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StationsRun {
    /// Each row is a station.
    Down,
    /// Each column is a station.
    Across,
}

macro_rules! two_words {
    ($type:ty, $first:ident = $first_word:literal, $second:ident = $second_word:literal) => {
        impl FromStr for $type {
            type Err = String;
            fn from_str(text: &str) -> Result<Self, String> {
                match text.trim().to_ascii_lowercase().as_str() {
                    $first_word => Ok(Self::$first),
                    $second_word => Ok(Self::$second),
                    _ => Err(format!("{text:?} is no direction; write {} or {}", $first_word, $second_word)),
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(if *self == Self::$first { $first_word } else { $second_word })
            }
        }
    };
}

two_words!(XDirection, Forward = "forward", Aft = "aft");
two_words!(ZDirection, Up = "up", Down = "down");
two_words!(StationsRun, Down = "down", Across = "across");

/// One of the [`Options`] that takes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`Options::units`].
    Units,
    /// [`Options::lpp`].
    Lpp,
    /// [`Options::station_spacing`].
    StationSpacing,
    /// [`Options::waterline_spacing`].
    WaterlineSpacing,
    /// [`Options::buttock_spacing`].
    ButtockSpacing,
    /// [`Options::design_waterline`].
    DesignWaterline,
    /// [`Options::transom_x`].
    TransomX,
    /// [`Options::sheet`].
    Sheet,
    /// [`Options::x_direction`].
    XDirection,
    /// [`Options::z_direction`].
    ZDirection,
    /// [`Options::stations_run`].
    StationsRun,
    /// [`Options::beam`].
    Beam,
    /// [`Options::waterlines`].
    Waterlines,
}

impl Setting {
    /// Every setting.
    pub const ALL: &[Setting] = &[
        Self::Units,
        Self::Lpp,
        Self::StationSpacing,
        Self::WaterlineSpacing,
        Self::ButtockSpacing,
        Self::DesignWaterline,
        Self::TransomX,
        Self::Sheet,
        Self::XDirection,
        Self::ZDirection,
        Self::StationsRun,
        Self::Beam,
        Self::Waterlines,
    ];

    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Units => ["--units", "Units", "Unit of the file's numbers: m, cm, mm, ft or in"],
            Self::Lpp => [
                "--lpp",
                "Length between perpendiculars",
                "Spreads numbered stations from the aft to the fore perpendicular",
            ],
            Self::StationSpacing => {
                ["--station-spacing", "Station spacing", "Distance from one station number to the next"]
            }
            Self::WaterlineSpacing => {
                ["--waterline-spacing", "Waterline spacing", "Distance from one waterline number to the next"]
            }
            Self::ButtockSpacing => {
                ["--buttock-spacing", "Buttock spacing", "Distance from one buttock number to the next"]
            }
            Self::DesignWaterline => {
                ["--design-waterline", "Design waterline", "Height of the design waterline, where the table gives none"]
            }
            Self::TransomX => ["--transom-x", "Transom position", "x of the transom, where the file gives none"],
            Self::Sheet => ["--sheet", "Sheet", "Sheet of a workbook, by name or number"],
            Self::XDirection => {
                ["--x-direction", "x grows", "Which way the file's x or station numbers grow: forward or aft"]
            }
            Self::ZDirection => ["--z-direction", "Heights grow", "Which way the file's heights grow: up or down"],
            Self::StationsRun => {
                ["--stations-run", "Stations run", "Which way the stations of a table run: down or across"]
            }
            Self::Beam => ["--beam", "Beam", "Beam of a table whose half-breadths are fractions of the half-beam"],
            Self::Waterlines => {
                ["--waterlines", "Waterline heights", "Height of each numbered waterline, such as 0,0.5,1:6:1"]
            }
        }
    }

    /// Its command-line flag, such as `--lpp`.
    pub fn flag(self) -> &'static str {
        self.words()[0]
    }

    /// The setting that a [`Cure`] names, such as `z-direction`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|setting| setting.flag().strip_prefix("--") == Some(name))
    }

    pub(crate) fn cure(self) -> Cure {
        Cure::set(self.flag())
    }

    /// The warning that this setting had no effect.
    pub(crate) fn unused(self, reason: &str) -> Diagnostic {
        let message = format!("the {} is not used: {reason}", self.label().to_lowercase());
        Diagnostic::new(DiagnosticKind::UnusedOption, message)
    }

    /// Its name in a dialog.
    pub fn label(self) -> &'static str {
        self.words()[1]
    }

    /// Its possible values, if they are a few words.
    pub fn choices(self) -> &'static [&'static str] {
        match self {
            Self::Units => &["m", "cm", "mm", "ft", "in"],
            Self::XDirection => &["forward", "aft"],
            Self::ZDirection => &["up", "down"],
            Self::StationsRun => &["down", "across"],
            _ => &[],
        }
    }

    /// One line on what it does.
    pub fn help(self) -> &'static str {
        self.words()[2]
    }
}

impl Options {
    /// Sets one option from what a user typed, such as `7.3`, `700mm` or `aft`.
    ///
    /// # Errors
    /// A sentence that says what to type instead.
    pub fn set(&mut self, setting: Setting, text: &str) -> Result<(), String> {
        let length =
            || parse_length(text).ok_or_else(|| format!("{text:?} is no length; write it like 7.3, 700mm or 2ft"));
        let mut changed = self.clone();
        match setting {
            Setting::Units => changed.units = Some(text.parse()?),
            Setting::Lpp => changed.lpp = Some(length()?),
            Setting::StationSpacing => changed.station_spacing = Some(length()?),
            Setting::WaterlineSpacing => changed.waterline_spacing = Some(length()?),
            Setting::ButtockSpacing => changed.buttock_spacing = Some(length()?),
            Setting::DesignWaterline => changed.design_waterline = Some(length()?),
            Setting::TransomX => changed.transom_x = Some(length()?),
            Setting::Sheet => changed.sheet = Some(text.to_owned()),
            Setting::XDirection => changed.x_direction = Some(text.parse()?),
            Setting::ZDirection => changed.z_direction = Some(text.parse()?),
            Setting::StationsRun => changed.stations_run = Some(text.parse()?),
            Setting::Beam => changed.beam = Some(length()?),
            Setting::Waterlines => changed.waterlines = Some(parse_lengths(text)?),
        }
        changed.validate()?;
        *self = changed;
        Ok(())
    }

    /// One option as a user would type it, if it is given.
    pub fn get(&self, setting: Setting) -> Option<String> {
        fn text(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        match setting {
            Setting::Units => text(self.units),
            Setting::Lpp => text(self.lpp),
            Setting::StationSpacing => text(self.station_spacing),
            Setting::WaterlineSpacing => text(self.waterline_spacing),
            Setting::ButtockSpacing => text(self.buttock_spacing),
            Setting::DesignWaterline => text(self.design_waterline),
            Setting::TransomX => text(self.transom_x),
            Setting::Sheet => self.sheet.clone(),
            Setting::XDirection => text(self.x_direction),
            Setting::ZDirection => text(self.z_direction),
            Setting::StationsRun => text(self.stations_run),
            Setting::Beam => text(self.beam),
            Setting::Waterlines => {
                Some(self.waterlines.as_ref()?.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }

    pub(crate) fn validate(&self) -> Result<(), String> {
        let distances = [
            (Setting::Lpp, self.lpp),
            (Setting::StationSpacing, self.station_spacing),
            (Setting::WaterlineSpacing, self.waterline_spacing),
            (Setting::ButtockSpacing, self.buttock_spacing),
            (Setting::Beam, self.beam),
        ];
        if let Some((setting, _)) =
            distances.iter().find(|(_, value)| value.is_some_and(|v| !(v > 0.0 && v.is_finite())))
        {
            return Err(format!("{} must be a length above zero", setting.flag()));
        }
        let places = [(Setting::DesignWaterline, self.design_waterline), (Setting::TransomX, self.transom_x)];
        let heights = self.waterlines.iter().flatten().map(|&z| (Setting::Waterlines, Some(z)));
        match places.into_iter().chain(heights).find(|(_, value)| value.is_some_and(|v| !v.is_finite())) {
            Some((setting, _)) => Err(format!("{} must be a finite length", setting.flag())),
            None => Ok(()),
        }
    }
}
