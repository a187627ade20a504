//! Everything that a menu, a key or a button can ask for. The panels and dialogs return these
//! values and never act themselves.

use super::document::{Files, Source};
use crate::{Mode, Overlay, View};
use loftsman_nurbs::Vec3;
use loftsman_workflow::Diagnostic;
use std::path::PathBuf;

#[derive(Clone)]
pub(super) enum Command {
    /// Closes the hull and shows the form parameters of a new ship.
    New,
    /// Asks the system for the clipboard, which comes back as a paste.
    AskClipboard,
    /// Pastes into the offset table, or starts a hull from the text.
    Paste(String),
    Close,
    AskOpen,
    Open(Source),
    /// Reads the open files again, perhaps with other options.
    Read(Files),
    AskReading(Files),
    /// Saves the project, under a new name if asked to; then perhaps does something else.
    Save {
        rename: bool,
        then: Option<Box<Command>>,
    },
    /// Shows a dialog of options, which leads to [`Command::AskFile`].
    AskOptions(Output),
    AskFile(Output),
    Undo,
    Redo,
    Rebuild,
    Shade(Mode),
    Toggle(Overlay),
    Look(View),
    Fit,
    ToggleProjection,
    ToggleFourViews,
    ToggleSqueeze,
    ToggleTable,
    FlyTo(Vec3),
    /// Shows a warning's place on the hull, and its cell in the offset table.
    Locate(Box<Diagnostic>),
    AskOther,
    CompareWithParent,
    StopComparing,
    /// Opens the abandoned work with this index.
    Recover(usize),
    DiscardAbandoned(usize),
    Show(Tab),
    Help,
    About,
    Quit,
}

/// What the file dialog is for.
pub(super) enum Purpose {
    Open,
    /// The hull to compare with.
    Other,
    Save(Option<Box<Command>>),
    Write(Output),
    /// The folder of variants to surface.
    Variants,
}

impl Command {
    pub fn open(paths: Vec<PathBuf>) -> Self {
        Self::Open(Source::Files(Files { paths, ..Files::default() }))
    }
}

/// What a dialog's form wants after one frame.
pub(super) enum Reply {
    Stay,
    Close,
    Do(Command),
    Files(Vec<PathBuf>),
    BrowseVariants,
}

/// A page of the side panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tab {
    Display,
    Seams,
    Input,
    Surface,
    Edit,
    Compare,
    Hydro,
}

impl Tab {
    pub const ALL: [(Self, &str); 7] = [
        (Self::Display, "Display"),
        (Self::Seams, "Seams"),
        (Self::Input, "Input"),
        (Self::Surface, "Surface"),
        (Self::Edit, "Edit"),
        (Self::Compare, "Compare"),
        (Self::Hydro, "Hydro"),
    ];
}

/// A kind of file that the window writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Output {
    Surfaces,
    Lines,
    Hydrostatics,
    Net,
    Report,
    Picture,
    Folder,
}

impl Output {
    pub fn title(self) -> &'static str {
        match self {
            Self::Surfaces => "Export",
            Self::Lines => "Lines plan and offsets",
            Self::Hydrostatics => "Save the hydrostatics",
            Self::Net => "Export the net",
            Self::Report => "Seam report",
            Self::Picture => "Save picture",
            Self::Folder => "Build a folder",
        }
    }
}
