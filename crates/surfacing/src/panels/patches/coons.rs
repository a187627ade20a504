//! Patches whose inner points come from Hermite-Coons blends (thesis §3.3, 4.3).

use super::nub::{Patch, matched_points, through_grid};
use crate::panels::Error;
use crate::panels::edges::end_derivative;
use loftsman_nurbs::{Coons, CoonsSide, Curve, Surface, Vec3};

/// The strips, between lines of constant u, that are blended one by one. On a quarter of a bulb
/// they are 22½° wide, where the blend of a circle is off by 0.006% of its radius.
const STRIPS: usize = 4;

/// The points that describe the short sides of one strip.
const ACROSS_STRIP: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// Fits a patch to the edges of `shape`, a smooth map of the unit square, and to three cuts of
/// constant u through it. On a bulb these are its radial planes. Between them the points come from
/// Hermite-Coons blends.
pub fn coons_patch(shape: impl Fn(f64, f64) -> Vec3, tolerance: f64) -> Result<Patch, Error> {
    let grid = matched_points(&shape, tolerance)?;
    let (u, v) = (&grid[0].parameters, &grid[1].parameters);
    let side =
        |parameters: &[f64], edge: &dyn Fn(f64) -> Vec3, across: &dyn Fn(f64) -> Vec3| -> Result<CoonsSide, Error> {
            let through = |curve: &dyn Fn(f64) -> Vec3| {
                Curve::interpolate(parameters, &parameters.iter().map(|&t| curve(t)).collect::<Vec<_>>(), [None, None])
            };
            Ok(CoonsSide::new(crate::panels::edges::spline_through(edge, parameters)?, through(across)?))
        };
    let mut points = vec![Vec3::zeros(); u.len() * v.len()];
    for strip in 0..STRIPS {
        let local = |a: f64, b: f64| shape((strip as f64 + a) / STRIPS as f64, b);
        let row =
            |end: usize| side(&ACROSS_STRIP, &|a| local(a, end as f64), &|a| end_derivative(|b| local(a, b), end));
        let column = |end: usize| side(v, &|b| local(end as f64, b), &|b| end_derivative(|a| local(a, b), end));
        let blend = Coons::new([row(0)?, row(1)?], [column(0)?, column(1)?]);
        let inside = (0..u.len()).filter(|&i| ((u[i] * STRIPS as f64) as usize).min(STRIPS - 1) == strip);
        for i in inside {
            let column = blend.grid(&[u[i] * STRIPS as f64 - strip as f64], v);
            for (j, blended) in column.into_iter().enumerate() {
                points[j * u.len() + i] = if j == 0 || j + 1 == v.len() { shape(u[i], v[j]) } else { blended };
            }
        }
    }
    through_grid(&shape, &grid, &points)
}

/// A [`coons_patch`] of a shape whose edge v = 0 is one point. The patch has a single normal there.
///
/// ```
/// use loftsman_nurbs::Vec3;
///
/// let nose = |u: f64, v: f64| Vec3::new(v.cos(), v.sin() * u.sin(), v.sin() * u.cos());
/// let patch = loftsman_surfacing::triangular_patch(nose, 1e-5)?;
/// assert!(patch.surface.normal(0.0, 0.0).cross(&patch.surface.normal(1.0, 0.0)).norm() < 1e-5);
/// # Ok::<(), loftsman_surfacing::Error>(())
/// ```
pub fn triangular_patch(shape: impl Fn(f64, f64) -> Vec3, tolerance: f64) -> Result<Patch, Error> {
    let pole = shape(0.0, 0.0);
    let Patch { surface, edge_error } = coons_patch(shape, tolerance)?;
    let width = surface.u().count();
    let mut points = surface.points().to_vec();
    points[..width].fill(pole);
    // The tangents at the pole point to the second row; they must lie in one plane.
    let normal = (points[width] - pole).cross(&(points[2 * width - 1] - pole)).try_normalize(0.0).unwrap_or_default();
    points[width..2 * width].iter_mut().for_each(|point| *point -= normal * normal.dot(&(*point - pole)));
    Ok(Patch { surface: Surface::new(surface.u().clone(), surface.v().clone(), points, None)?, edge_error })
}
