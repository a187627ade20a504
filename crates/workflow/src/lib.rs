//! From files to hulls and back: the steps that the command line and the window share.
//!
//! [`open`] recognises a file by its content, [`build`] surfaces it, [`summarise`] measures the
//! result and [`export`] writes it. A tolerance that was missed is never an error: it is a
//! [`Diagnostic`] in the [`Summary`]. Files are replaced only once every output of a call has been
//! written in full, and a model's own input is never replaced. Nothing here prints.
//!
//! ```
//! use loftsman_workflow::{ExportOptions, Input, build, export, summarise};
//!
//! let net = loftsman_design::samples::find("wigley").expect("a sample").net();
//! let input = Input::from_net("wigley", net);
//! let model = build(&input, &input.options())?;
//! println!("{}", summarise(&model));
//!
//! let folder = tempfile::tempdir()?;
//! export(&model, &[folder.path().join("wigley.igs")], &ExportOptions::default())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod build;
mod compare;
mod curves;
mod documents;
mod edits;
mod error;
mod export;
mod folder;
mod format;
mod length;
mod model;
mod open;
mod project;
mod summary;
mod warnings;

pub use atomic::{check_outputs, write_atomically};
pub use build::{BuildMethod, BuildOptions, Rebuilder, build};
pub use compare::{Comparison, OtherHull, compare};
pub use documents::{HYDROSTATICS_EXTENSIONS, LINES_EXTENSIONS, export_hydrostatics, export_lines, hydrostatics};
pub use error::Error;
pub use export::{ExportOptions, Exported, export};
pub use folder::{FolderOptions, SUMMARY_TABLE, Variant, build_folder};
pub use format::{Format, check_extensions};
pub use length::{parse_length, parse_lengths, parse_scale};
pub use loftsman_iges::Unit;
pub use loftsman_import::Options as ReadOptions;
pub use loftsman_lines::{Cure, Diagnostic, DiagnosticKind, FilePlace};
pub use loftsman_nurbs::{format_length, format_point};
pub use model::{Model, check};
pub use open::{Content, Input, open, open_text};
pub use project::save_project;
pub use summary::{Distance, PatchSummary, Summary, summarise};
pub use warnings::as_diagnostics;
