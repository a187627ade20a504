//! One NURBS surface through a grid of points, by the iteration of the 1997 paper.
//!
//! Each point gets the parameters at which its basis function peaks. The control points start at
//! the points and then move by what the surface still misses. Nothing is inverted, so points may
//! repeat. Convergence is not guaranteed, nor is fairness between the points: see [`Fit::warning`].
//!
//! ```
//! use loftsman_design::iterative::{Options, interpolate};
//! use loftsman_nurbs::Vec3;
//!
//! let dome = |i: u32| (f64::from(i % 6), f64::from(i / 6));
//! let points: Vec<Vec3> = (0..30).map(dome).map(|(x, y)| Vec3::new(x, y, (x * y).sqrt())).collect();
//! let fit = interpolate(&points, 6, &Options::default())?;
//! assert!(fit.converged && fit.residual <= 0.001);
//! # Ok::<(), loftsman_design::Error>(())
//! ```

mod grid;
mod parameters;

use crate::Error;
use crate::error::{short, within};
use loftsman_lines::Net;
use loftsman_nurbs::{Surface, Vec3};
pub use parameters::Parameters;

/// A dip across the centreplane is reported from this many tolerances on.
const NOTABLE_DIP: f64 = 2.0;

/// How to interpolate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Where on the surface each point lies.
    pub parameters: Parameters,
    /// The distance at which the iteration stops; 1 mm, as in the paper.
    pub tolerance: f64,
    /// The iteration gives up after this many steps.
    pub most_iterations: usize,
    /// One weight for each point, which makes the surface rational.
    pub weights: Option<Vec<f64>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { parameters: Parameters::Peaks, tolerance: 1e-3, most_iterations: 1000, weights: None }
    }
}

/// The surface that the iteration reached.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// A bicubic with one control point for each point.
    pub surface: Surface,
    /// The largest distance from a point to its place on the surface.
    pub residual: f64,
    /// The point that is missed by that much.
    pub worst: Vec3,
    /// How many times the control points moved.
    pub iterations: usize,
    /// Whether the residual is within the tolerance.
    pub converged: bool,
    /// For a hull, a point at which the surface swings notably across the centreplane.
    dip: Option<Vec3>,
}

impl Fit {
    /// What the user must be told: that it did not converge, or that a hull crosses its centreplane.
    pub fn warning(&self) -> Option<String> {
        let place = |p: Vec3| format!("x = {:.2}, z = {:.2}", p.x, p.z);
        let missed = (!self.converged).then(|| {
            let (steps, millimetres, place) = (self.iterations, short(1e3 * self.residual), place(self.worst));
            format!(
                "the iteration did not converge: after {steps} steps it misses a point by {millimetres} mm at {place}"
            )
        });
        let dip = self.dip.map(|dip| {
            let (millimetres, place) = (short(-1e3 * dip.y), place(dip));
            format!(
                "the single surface swings {millimetres} mm across the centreplane at {place}, which patches would not"
            )
        });
        missed.into_iter().chain(dip).reduce(|a, b| format!("{a}; {b}"))
    }
}

/// The surface through `points`, which come in rows of `columns`; u runs along a row.
pub fn interpolate(points: &[Vec3], columns: usize, options: &Options) -> Result<Fit, Error> {
    let rows = points.len() / columns.max(1);
    if columns < 4 || rows < 4 || rows * columns != points.len() {
        let found = format!("{} points in rows of {columns}", points.len());
        return Err(Error::value("the grid", found, "give at least 4 full rows of at least 4 points"));
    }
    within("the tolerance", options.tolerance, [1e-12, 1e3], " m")?;
    let (u, v) = (options.parameters.along(points, columns, false)?, options.parameters.along(points, columns, true)?);
    let surface = |control: Vec<Vec3>| Surface::new(u.knots.clone(), v.knots.clone(), control, options.weights.clone());
    let start = surface(points.to_vec())?;
    let blends: Vec<_> = (0..points.len())
        .map(|index| {
            let mut at = [u.values[index % columns], v.values[index / columns]];
            if options.parameters == Parameters::Peaks && options.weights.is_some() {
                at = parameters::rational_peak(&start, index, at);
            }
            parameters::blend(&start, at)
        })
        .collect();

    let (mut control, mut iterations) = (points.to_vec(), 0);
    loop {
        let reached = |blend: &[(usize, f64); 16]| blend.iter().map(|&(i, share)| control[i] * share).sum::<Vec3>();
        let misses: Vec<Vec3> = points.iter().zip(&blends).map(|(point, blend)| point - reached(blend)).collect();
        let (residual, worst) = misses
            .iter()
            .zip(points)
            .map(|(miss, point)| (miss.norm(), *point))
            .fold((0.0, points[0]), |a, b| if b.0 > a.0 { b } else { a });
        let converged = residual <= options.tolerance;
        if converged || iterations == options.most_iterations {
            return Ok(Fit { surface: surface(control)?, residual, worst, iterations, converged, dip: None });
        }
        control.iter_mut().zip(misses).for_each(|(point, miss)| *point += miss);
        iterations += 1;
    }
}

/// One surface through a hull's stations, closed by its profile and transom and facing the water.
///
/// Each station gives a column of points from keel to deck. Where a station is in two pieces, or
/// misses the keel or the deck, the column runs along the profile, so neighbouring columns repeat
/// points there. Other curves are not used, and a knuckle is rounded off.
pub fn surface_net(net: &Net, options: &Options) -> Result<Fit, Error> {
    let (points, columns) = grid::from_net(net)?;
    let mut fit = interpolate(&points, columns, options)?;
    let steps = |count: usize| (0..=3 * count).map(move |i| i as f64 / (3 * count) as f64);
    let samples = steps(columns).flat_map(|u| steps(points.len() / columns).map(move |v| (u, v)));
    let deepest = samples.map(|(u, v)| fit.surface.point(u, v)).min_by(|a, b| a.y.total_cmp(&b.y));
    fit.dip = deepest.filter(|point| point.y < -NOTABLE_DIP * options.tolerance);
    fit.surface = fit.surface.transposed();
    Ok(fit)
}
