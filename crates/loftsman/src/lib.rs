//! Turns a ship's lines into fair, watertight NURBS surfaces, measures them and writes them for CAD.
//!
//! This crate is the one dependency that a Rust program needs. Leave out its default feature,
//! `viewer`, if the program makes no pictures: it then builds without any graphics library.
//!
//! # From a file to IGES
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # loftsman::samples::find("wigley").unwrap().net().write_csv(std::fs::File::create("ship.csv")?)?;
//! use loftsman::{CheckOptions, ExportOptions, ReadOptions};
//!
//! let input = loftsman::open(&["ship.csv"], &ReadOptions::default())?;
//! let model = loftsman::build(&input, &input.options())?;
//! let wanted = CheckOptions::default();
//! let seams = loftsman::check(&model, &wanted)?;
//! assert!(seams.within(&wanted.limits));
//! loftsman::export(&model, &["ship.igs"], &ExportOptions::default())?;
//! # assert!(std::fs::metadata("ship.igs")?.len() > 1000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The rest of this page takes those four steps in turn. Lengths are always metres. The x axis runs
//! forward, y outboard and z up, and a hull is its half with y ≥ 0.
//!
//! # Opening
//!
//! [`open`] recognises a file by its content: a curve net, an offset table, a drawing, a project or
//! finished surfaces. [`ReadOptions`] supplies what a file does not state, such as its unit. Show
//! [`Input::reading`] to the user, because it says how the file was understood.
//!
//! Lines need not come from a file. A [`Net`] is a list of curves, each a list of points:
//!
//! ```
//! use loftsman::{Input, Kind};
//!
//! let net = loftsman::samples::find("wigley").unwrap().net();
//! assert!(net.of_kind(Kind::Station).count() > 10);
//! let wider = net.mapped(|point| loftsman::Vec3::new(point.x, 1.2 * point.y, point.z));
//! let input = Input::from_net("wide wigley", wider);
//! # assert_eq!(input.net().unwrap().bounds().unwrap()[1].y, 6.0);
//! ```
//!
//! # Building
//!
//! [`build`] surfaces the lines and returns a [`Model`], whose [`faces`](Model::faces) are NURBS
//! surfaces. Start from [`Input::options`], which holds the settings that a project has saved.
//!
//! A missed tolerance is not an error. [`summarise`] measures the model, and gives each warning as a
//! [`Diagnostic`] with its kind, its place on the hull and its place in the file.
//!
//! ```
//! # let input = loftsman::Input::from_net("wigley", loftsman::samples::find("wigley").unwrap().net());
//! let mut options = input.options();
//! options.settings.tolerance = Some(0.005);
//! let model = loftsman::build(&input, &options)?;
//!
//! let summary = loftsman::summarise(&model);
//! assert!(summary.within_tolerance);
//! for warning in input.diagnostics.iter().chain(&summary.diagnostics) {
//!     eprintln!("{:?} at {:?}: {}", warning.kind, warning.position, warning.message);
//! }
//! # Ok::<(), loftsman::Error>(())
//! ```
//!
//! # Measuring
//!
//! [`check`] finds every seam, in our surfaces or anyone else's, and measures its gap (C0), its
//! angle (G1) and its jump in curvature (G2). [`hydrostatics`] floats the hull:
//!
//! ```
//! # let input = loftsman::Input::from_net("wigley", loftsman::samples::find("wigley").unwrap().net());
//! # let model = loftsman::build(&input, &input.options())?;
//! let afloat = loftsman::hydrostatics(&model, &[loftsman::Condition::level(6.25)])?;
//! let exact = 4.0 / 9.0 * 100.0 * 10.0 * 6.25;
//! assert!((afloat[0].volume_m3 / exact - 1.0).abs() < 1e-3);
//! # Ok::<(), loftsman::Error>(())
//! ```
//!
//! # Exporting
//!
//! [`export`] takes each file's [`Format`] from its extension. [`ExportOptions`] can add the other
//! side, close the hull into a solid and scale it. No file is replaced until all have been written.
//!
//! ```
//! # let input = loftsman::Input::from_net("wigley", loftsman::samples::find("wigley").unwrap().net());
//! # let model = loftsman::build(&input, &input.options())?;
//! # let folder = tempfile::tempdir()?;
//! let mut towing_model = loftsman::ExportOptions::default();
//! (towing_model.full, towing_model.cut_at, towing_model.scale) = (true, Some(6.25), 0.1);
//! let written = loftsman::export(&model, &[folder.path().join("model.step")], &towing_model)?;
//! assert!(written.volume_m3.is_some_and(|volume| (volume - 2.778).abs() < 0.003));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Going further
//!
//! Each step has a crate of its own, with more options than this one shows:
//!
//! | To | Use |
//! |---|---|
//! | Build a whole folder, or draw a lines plan | `loftsman-workflow` |
//! | Generate lines from form parameters, or edit them | `loftsman-design` |
//! | Evaluate and change curves and surfaces | `loftsman-nurbs` |
//! | Render pictures, or open the window | `loftsman-viewer` |

pub use loftsman_analysis::{Report as SeamReport, Settings as CheckOptions};
pub use loftsman_design::samples;
pub use loftsman_hydro::{Condition, Hydrostatics};
pub use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
pub use loftsman_nurbs::{Face, Vec3};
#[cfg(feature = "viewer")]
pub use loftsman_viewer::{Mode, Shot, View, render};
pub use loftsman_workflow::{
    BuildMethod, BuildOptions, Comparison, Cure, Diagnostic, DiagnosticKind, Error, ExportOptions, Exported, FilePlace,
    Format, Input, Model, ReadOptions, Summary, Unit, build, check, compare, export, hydrostatics, open, summarise,
};
