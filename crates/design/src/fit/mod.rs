//! Cubic NURBS curves fitted to points, after Kim and Kim (1995) and Kim, Lee and Kim (1998).
//!
//! A fit passes through the first and the last point and stays in any plane that holds all the
//! points. It is a local optimum: no distance is guaranteed, so each fit reports its own.
//!
//! ```
//! use loftsman_design::fit::{self, TangentMethod};
//! use loftsman_nurbs::Vec3;
//!
//! let bilge: Vec<Vec3> = (0..=15).map(|i| f64::from(i) * 6f64.to_radians())
//!     .map(|angle| Vec3::new(0., 2. * angle.sin(), 2. - 2. * angle.cos())).collect();
//! let level_and_upright = [Some(Vec3::y()), Some(Vec3::z())];
//! let fit = fit::with_end_tangents(&bilge, 7, level_and_upright, TangentMethod::default())?;
//! assert!(fit.max_distance < 1e-3 && fit.curve.derivatives(0.)[1].z == 0.);
//! # Ok::<(), loftsman_design::Error>(())
//! ```

mod genetic;
mod least_squares;

use crate::Error;
use loftsman_nurbs::{Curve, KnotVector, Vec3, chord_parameters};

const DEGREE: usize = 3;
/// The most control points of a fit; the solver is dense, and nobody drags more than this.
pub const MOST_CONTROL_POINTS: usize = 60;

/// A fitted curve on 0 to 1, and how near it is to the points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The curve.
    pub curve: Curve,
    /// The largest distance from a point to the curve.
    pub max_distance: f64,
    /// The root mean square of those distances.
    pub rms_distance: f64,
}

impl Fit {
    /// Measures `curve` against `points`.
    pub fn new(curve: Curve, points: &[Vec3]) -> Self {
        let distances: Vec<f64> = points.iter().map(|&p| (curve.point(curve.closest(p)) - p).norm()).collect();
        let mean_square = distances.iter().map(|d| d * d).sum::<f64>() / distances.len().max(1) as f64;
        Self { curve, max_distance: distances.into_iter().fold(0.0, f64::max), rms_distance: mean_square.sqrt() }
    }
}

/// How a fit is made to meet its end tangents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TangentMethod {
    /// Least squares with the second and the last but one control point held on the tangents. It
    /// is both closer and quicker than the search.
    #[default]
    Constrained,
    /// The paper's genetic search around the free fit. The same seed gives the same curve.
    Genetic {
        /// Starts the random numbers.
        seed: u64,
    },
}

/// Hartley and Judd's knots for a cubic with `count` control points through `points`.
///
/// Each knot span is as long as the sum of the square roots of the chords that it acts on.
pub fn hartley_judd_knots(points: &[Vec3], count: usize) -> Result<KnotVector, Error> {
    let most = points.len().clamp(DEGREE + 1, MOST_CONTROL_POINTS);
    if !(DEGREE + 1..=most).contains(&count) {
        return Err(Error::value("the number of control points", count, format!("give 4 to {most} for these points")));
    }
    let roots: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm().sqrt()).collect();
    let spans = count - DEGREE;
    let mut breaks = vec![0.0];
    for window in roots.windows((roots.len() + 1).saturating_sub(spans).max(1)) {
        breaks.push(breaks[breaks.len() - 1] + window.iter().sum::<f64>());
    }
    let total = breaks[breaks.len() - 1];
    if !(total > 0.0 && total.is_finite()) {
        return Err(Error::Lines("a curve needs two different, finite points to be fitted".into()));
    }
    Ok(KnotVector::from_breaks(DEGREE, &breaks.iter().map(|at| at / total).collect::<Vec<_>>())?)
}

/// The least-squares cubic with `count` control points, on [`hartley_judd_knots`].
///
/// The points start at chord-length parameters, as in the paper, and then slide to their nearest
/// points on the curve. With as many control points as points, the curve interpolates.
pub fn least_squares(points: &[Vec3], count: usize) -> Result<Fit, Error> {
    with_end_tangents(points, count, [None, None], TangentMethod::Constrained)
}

/// The fit that leaves its first point and reaches its last along the given `tangents`.
pub fn with_end_tangents(
    points: &[Vec3],
    count: usize,
    tangents: [Option<Vec3>; 2],
    method: TangentMethod,
) -> Result<Fit, Error> {
    let knots = hartley_judd_knots(points, count)?;
    if let Some(bad) = tangents.iter().flatten().find(|tangent| !tangent.norm().is_normal()) {
        return Err(Error::value("an end tangent", format!("{:?}", bad.as_slice()), "give a direction"));
    }
    let tangents = tangents.map(|tangent| tangent.map(|along| along.normalize()));
    let chords = chord_parameters(points);
    let mut parameters: Vec<f64> = chords.iter().map(|at| at / chords[chords.len() - 1]).collect();
    let curve = match method {
        TangentMethod::Constrained => least_squares::solve(points, &mut parameters, &knots, tangents)?,
        TangentMethod::Genetic { seed } => {
            let free = least_squares::solve(points, &mut parameters, &knots, [None, None])?;
            genetic::search(points, &parameters, &free, tangents, seed)?
        }
    };
    Ok(Fit::new(curve, points))
}
