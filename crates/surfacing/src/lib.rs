//! From a ship's curve net to fair, watertight NURBS patches.
//!
//! [`build`] runs six steps, each of which is public too: [`Lines::prepare`], [`Guide::fit`],
//! [`Layout::divide`], [`redistribute`], [`Patches::fit`] and [`refine`].
//!
//! A [`Surfacing`] keeps the fit, and follows an edit of the lines without moving the rest of the hull.
//!
//! The hull is divided along its knuckles into panels. Each is laid flat, fitted as one spline, and
//! trimmed at the rim and at its neighbours. After the refinement, faces meet within 0.001 mm, and the
//! profile lies that close to y = 0; where they do not, or a face folds, [`Hull::diagnostics`] says
//! so. The result does not depend on the number of threads or on the order and direction of the
//! curves. The tolerance is an aim, not a promise: measure the result.
//!
//! ```
//! use loftsman_lines::{Kind, Net, NetCurve};
//! use loftsman_nurbs::Vec3;
//!
//! // A Wigley hull: s runs from stern to bow and t from keel to deck.
//! let hull = |s: f64, t: f64| Vec3::new(100.0 * s, 20.0 * s * (1.0 - s) * t * (2.0 - t), 6.0 * t);
//! let steps = || (0..=10).map(|i| f64::from(i) / 10.0);
//! let mut profile = NetCurve::smooth("profile", Kind::Profile, [hull(0., 1.), hull(0., 0.), hull(1., 0.), hull(1., 1.)]);
//! profile.points.iter_mut().for_each(|point| point.knuckle = true);
//! let mut curves = vec![profile, NetCurve::smooth("deck", Kind::Deck, steps().map(|s| hull(s, 1.0)))];
//! for s in steps().skip(1).take(9) {
//!     curves.push(NetCurve::smooth(format!("ST{s}"), Kind::Station, steps().map(|t| hull(s, t))));
//! }
//! let built = loftsman_surfacing::build(&Net::new(curves), &Default::default())?;
//! assert!(built.faces.iter().any(|face| face.name.starts_with("midbody")));
//! # Ok::<(), loftsman_surfacing::Error>(())
//! ```

mod chart;
mod edges;
mod error;
mod fit;
mod guide;
mod hull;
mod lanes;
mod layout;
mod net;
mod patches;
mod refine;
mod region;
mod revise;
mod scaffold;
mod settings;
mod skin;
mod sparse;
mod spline;
mod trim;

pub use edges::{Redistribution, redistribute};
pub use error::{Error, Place};
pub use guide::Guide;
pub use hull::{Hull, Method};
pub use layout::Layout;
pub use net::Lines;
pub use patches::{Patch, Patches, coons_patch, nub_patch, triangular_patch};
pub use refine::refine;
pub use revise::{Draft, Surfacing};
pub use settings::{Boundary, Monitor, Settings};

use loftsman_lines::Net;

/// Surfaces the half hull that `net` describes.
pub fn build(net: &Net, settings: &Settings) -> Result<Hull, Error> {
    Surfacing::new(net, settings).map(Surfacing::into_hull)
}
