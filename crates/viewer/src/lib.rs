//! The Loftsman window and offscreen renderer.
//!
//! Shading is computed at every pixel from the NURBS surfaces themselves, so a stripe or a
//! curvature colour shows the surface and never the mesh. The mesh gives only outlines and depth,
//! and is refined for close-ups until its error is under a pixel.
//!
//! Pictures need a graphics adapter, which may be a software one such as Mesa's; without one the
//! functions return [`Error::NoAdapter`]. They are not the same bit for bit on different adapters.
//!
//! ```
//! use loftsman_viewer::{Mode, Shot, View, render};
//! use loftsman_workflow::{BuildOptions, Input, build};
//!
//! let net = loftsman_design::samples::find("wigley").ok_or("no such sample")?.net();
//! let model = build(&Input::from_net("wigley", net), &BuildOptions::default())?;
//! let mut shot = Shot::default();
//! (shot.view, shot.mode, shot.size) = (View::Bow, Mode::Zebra, [320, 200]);
//! let mut png = Vec::new();
//! render(&model, &shot)?.write_png(&mut png)?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotate;
mod camera;
mod canvas;
mod editor;
mod error;
mod gpu;
mod hooks;
mod job;
mod names;
mod offscreen;
mod plan;
mod probe;
mod report;
mod scale;
mod scene;
mod screen;
mod shot;
mod theme;
mod window;

pub use error::Error;
pub use names::{Mode, Overlay, View};
pub use offscreen::{Picture, Renderer, render};
pub use report::write_report;
pub use shot::Shot;
pub use window::view;
