//! Seams, deviation and area of NURBS faces, whole or trimmed.
//!
//! [`check`] finds neighbouring edges from the geometry alone, T-junctions included, and measures
//! the gap, the angle between the normals and the jump in curvature along each seam. [`Locator`]
//! finds the closest point on a set of faces, and [`Topology`] tells how they join.
//!
//! Every figure is measured on the surfaces themselves, and is the same on any number of threads.
//! Maxima come from several samples in each knot span of both faces and a search around the highest
//! peaks; they are not proven bounds. Where a surface is crumpled inside one knot span, a
//! closest point may be only a near one. Lengths are metres, angles degrees and curvatures 1/m.
//!
//! ```
//! use loftsman_analysis::{Settings, check};
//! use loftsman_nurbs::{Face, Surface, Vec3};
//!
//! let plate = |x: f64, z: f64| {
//!     let corners = [[x, 1.0], [x + 1.0, 1.0], [x, 2.0], [x + 1.0, 2.0]].map(|[x, y]| Vec3::new(x, y, z));
//!     Surface::interpolate(&[0.0, 1.0], &[0.0, 1.0], &corners, None).map(|surface| Face::new("plate", surface))
//! };
//! let settings = Settings::default();
//! let report = check(&[plate(0.0, 0.0)?, plate(1.0, 0.002)?], &settings)?;
//! assert!((report.seams[0].gap.max - 0.002).abs() < 1e-12);
//! assert!(!report.within(&settings.limits));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod border;
mod box_tree;
mod check;
mod deviation;
mod edge;
mod gauge;
mod knuckles;
mod locator;
mod outline;
mod pairing;
mod report;
mod settings;
mod topology;

pub use area::area;
pub use border::{Border, EdgeUse};
pub use box_tree::bounds;
pub use check::check;
pub use deviation::Deviation;
pub use locator::{Foot, Locator};
pub use outline::cell_lines;
pub use report::{Extent, FreeEdge, Report, Sample, Seam, SeamKind, Summary};
pub use settings::{Error, Limits, Settings};
pub use topology::{Link, Station, Topology};

/// The value `share` of the way from `start` to `end`, exact at both.
fn lerp(start: f64, end: f64, share: f64) -> f64 {
    start * (1.0 - share) + end * share
}

/// `breaks` with each interval cut into `parts`.
fn subdivide(breaks: &[f64], parts: usize) -> Vec<f64> {
    let cut = |span: &[f64]| {
        let (start, width) = (span[0], span[1] - span[0]);
        (0..parts).map(move |k| start + width * k as f64 / parts as f64)
    };
    breaks.windows(2).flat_map(cut).chain(breaks.last().copied()).collect()
}

/// The share of the way from `start` to `end` at which the segment is nearest to `point`, and the
/// distance there.
fn nearest_on_segment(
    start: loftsman_nurbs::Vec3,
    end: loftsman_nurbs::Vec3,
    point: loftsman_nurbs::Vec3,
) -> (f64, f64) {
    let (chord, offset) = (end - start, point - start);
    let share = (offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (share, (offset - chord * share).norm())
}
