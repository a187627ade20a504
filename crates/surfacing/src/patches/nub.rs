//! The bicubic non-uniform B-spline patch with boundary tangents and twists (thesis §3.2).

use crate::Error;
use crate::edges::{Redistribution, end_derivative, redistribute};
use loftsman_nurbs::{GridEdges, Surface, Vec3};

/// A bicubic surface over the unit square.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// The surface.
    pub surface: Surface,
    /// How far its edges lie from those of the shape it was fitted to, at the check points.
    pub edge_error: f64,
}

/// The points along u and along v that a shape's opposite edges, and the lines between them, need.
pub(super) fn matched_points(shape: &impl Fn(f64, f64) -> Vec3, tolerance: f64) -> Result<[Redistribution; 2], Error> {
    /// The edges of a trimmed patch lie outside the hull, and say little about what is between them.
    const LINES: usize = 7;
    let matched = |axis: usize| {
        let line = |at: f64| move |t: f64| if axis == 0 { shape(t, at) } else { shape(at, t) };
        let lines: Vec<_> = (0..LINES).map(|i| line(i as f64 / (LINES - 1) as f64)).collect();
        redistribute(&lines.iter().map(|line| line as &dyn Fn(f64) -> Vec3).collect::<Vec<_>>(), tolerance)
    };
    Ok([matched(0)?, matched(1)?])
}

/// The patch through `points`, with the tangents and twists that `shape` has around its border.
pub(super) fn through_grid(
    shape: &impl Fn(f64, f64) -> Vec3,
    [u, v]: &[Redistribution; 2],
    points: &[Vec3],
) -> Result<Patch, Error> {
    let du = |end: usize, v: f64| end_derivative(|u| shape(u, v), end);
    let edges = GridEdges::new(
        [0, 1].map(|end| v.parameters.iter().map(|&v| du(end, v)).collect()),
        [0, 1].map(|end| u.parameters.iter().map(|&u| end_derivative(|v| shape(u, v), end)).collect()),
        [0, 1].map(|v_end| [0, 1].map(|u_end| end_derivative(|v| du(u_end, v), v_end))),
    );
    Ok(Patch {
        surface: Surface::interpolate(&u.parameters, &v.parameters, points, Some(edges))?,
        edge_error: u.error.max(v.error),
    })
}

/// Resamples `shape`, a smooth map of the unit square, on a grid fine enough for `tolerance`, and
/// fits the patch through it.
///
/// ```
/// use loftsman_nurbs::Vec3;
///
/// let bilge = |u: f64, v: f64| Vec3::new(10.0 * u, 2.0 * v.sin(), -2.0 * v.cos());
/// let patch = loftsman_surfacing::nub_patch(bilge, 1e-4)?;
/// assert!((patch.surface.point(0.3, 0.6).yz().norm() - 2.0).abs() < 1e-4);
/// # Ok::<(), loftsman_surfacing::Error>(())
/// ```
pub fn nub_patch(shape: impl Fn(f64, f64) -> Vec3, tolerance: f64) -> Result<Patch, Error> {
    let grid = matched_points(&shape, tolerance)?;
    let points: Vec<Vec3> = grid[1]
        .parameters
        .iter()
        .flat_map(|&v| grid[0].parameters.iter().map(move |&u| (u, v)))
        .map(|(u, v)| shape(u, v))
        .collect();
    through_grid(&shape, &grid, &points)
}
