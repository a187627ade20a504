//! Warnings as values.

use loftsman_nurbs::Vec3;
use serde::{Serialize, Serializer};
use std::fmt;

/// Something that the user should know about a result: what happened, where, and what to do about it.
///
/// The message names no flag and no dialog. The [`Cure`] is data, so that each front end can word it.
///
/// ```
/// use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};
///
/// let warning = Diagnostic::new(DiagnosticKind::Implausible, "the hull is 7000 m long")
///     .with_cure(Cure::set("units").to("mm").when("if that is wrong"));
/// assert_eq!(warning.to_string(), "the hull is 7000 m long; if that is wrong, give --units mm");
/// let in_a_window = warning.worded(|_setting, value| format!("set Units to {}", value.unwrap_or("another")));
/// assert_eq!(in_a_window, "the hull is 7000 m long; if that is wrong, set Units to mm");
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The sort of trouble.
    pub kind: DiagnosticKind,
    /// What happened, as a sentence without a capital or a full stop.
    pub message: String,
    /// Where it is on the hull, in metres.
    #[serde(rename = "position_m", serialize_with = "coordinates")]
    pub position: Option<Vec3>,
    /// Where it is in the input.
    pub place: Option<FilePlace>,
    /// What the user can do about it.
    pub cure: Option<Cure>,
}

/// The sort of trouble that a [`Diagnostic`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The input leaves something open, such as a unit or an axis, and one reading was chosen.
    Assumed,
    /// The result is unlike a ship, so the input or an option may be wrong.
    Implausible,
    /// A value looks mistyped.
    SuspectValue,
    /// Two parts of the input, or the input and an option, contradict each other.
    Conflict,
    /// A value, curve, face or other part of the input was left out.
    Dropped,
    /// An option had no effect.
    UnusedOption,
    /// A part of the hull that the input lacks was estimated.
    Inferred,
    /// A gap, an overlap or another fault of the input was repaired.
    Mended,
    /// A result is farther from its target than the tolerance allows.
    MissedTolerance,
    /// A surface turns back on itself.
    Fold,
    /// Faces that should meet leave a gap.
    OpenSeam,
    /// Faces meet at an angle where no knuckle is meant.
    Crease,
    /// Any other trouble.
    Other,
}

/// A place in an input file. Each part is given only where it is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FilePlace {
    /// The file's name.
    pub file: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The line or row, counted from 1.
    pub line: Option<u32>,
    /// The cell, such as `C7`.
    pub cell: Option<String>,
    /// The name of the curve or face.
    pub curve: Option<String>,
}

/// What the user can do about a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "action", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cure {
    /// Give or change a setting.
    #[non_exhaustive]
    Set {
        /// The setting's name, which is its command-line flag without the dashes, such as `z-direction`.
        setting: String,
        /// The value to give it, as the user would type it, if one is known.
        value: Option<String>,
        /// The clause that says when or why, such as `if that is wrong`.
        condition: Option<String>,
    },
    /// Do something that reads the same in every front end, such as correcting the file.
    #[non_exhaustive]
    Advice {
        /// What to do, in the imperative.
        text: String,
    },
}

impl Cure {
    /// The cure of giving `setting`, which is a command-line flag with or without its dashes.
    pub fn set(setting: &str) -> Self {
        Self::Set { setting: setting.trim_start_matches('-').into(), value: None, condition: None }
    }

    /// A cure that needs no setting.
    pub fn advice(text: impl Into<String>) -> Self {
        Self::Advice { text: text.into() }
    }

    /// Names the value that the setting should take.
    pub fn to(mut self, wanted: impl fmt::Display) -> Self {
        if let Self::Set { value, .. } = &mut self {
            *value = Some(wanted.to_string());
        }
        self
    }

    /// Says when or why the setting should be given.
    pub fn when(mut self, clause: impl Into<String>) -> Self {
        if let Self::Set { condition, .. } = &mut self {
            *condition = Some(clause.into());
        }
        self
    }

    /// The cure in words. `instruct` says how to give a setting, from its name and its value.
    pub fn worded(&self, instruct: impl FnOnce(&str, Option<&str>) -> String) -> String {
        match self {
            Self::Advice { text } => text.clone(),
            Self::Set { setting, value, condition } => {
                let instruction = instruct(setting, value.as_deref());
                condition.as_ref().map_or(instruction.clone(), |condition| format!("{condition}, {instruction}"))
            }
        }
    }
}

impl Diagnostic {
    /// A diagnostic without a place or a cure.
    pub fn new(kind: DiagnosticKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), position: None, place: None, cure: None }
    }

    /// Sets the place on the hull.
    pub fn at(self, position: Vec3) -> Self {
        Self { position: Some(position), ..self }
    }

    /// Sets the cure.
    pub fn with_cure(self, cure: Cure) -> Self {
        Self { cure: Some(cure), ..self }
    }

    /// Sets the file.
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.place.get_or_insert_default().file = Some(file.into());
        self
    }

    /// Sets the sheet.
    pub fn on_sheet(mut self, sheet: impl Into<String>) -> Self {
        self.place.get_or_insert_default().sheet = Some(sheet.into());
        self
    }

    /// Sets the line or row, if there is one.
    pub fn on_line(mut self, line: impl Into<Option<u32>>) -> Self {
        if let Some(line) = line.into() {
            self.place.get_or_insert_default().line = Some(line);
        }
        self
    }

    /// Sets the cell.
    pub fn in_cell(mut self, cell: impl Into<String>) -> Self {
        self.place.get_or_insert_default().cell = Some(cell.into());
        self
    }

    /// Sets the curve or face.
    pub fn on_curve(mut self, name: impl Into<String>) -> Self {
        self.place.get_or_insert_default().curve = Some(name.into());
        self
    }

    /// The message and its cure. `instruct` says how to give a setting, from its name and its value.
    pub fn worded(&self, instruct: impl FnOnce(&str, Option<&str>) -> String) -> String {
        match &self.cure {
            Some(cure) => format!("{}; {}", self.message, cure.worded(instruct)),
            None => self.message.clone(),
        }
    }
}

/// The message and its cure, in the command line's terms.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting, value| match value {
            Some(value) => format!("give --{setting} {value}"),
            None => format!("give --{setting}"),
        }))
    }
}

fn coordinates<S: Serializer>(position: &Option<Vec3>, serializer: S) -> Result<S::Ok, S::Error> {
    position.map(<[f64; 3]>::from).serialize(serializer)
}
