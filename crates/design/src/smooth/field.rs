//! One smooth displacement that agrees with many uncertain estimates of it: Gaussian process
//! regression, as in Rasmussen and Williams (2006), chapters 2 and 5.

use loftsman_nurbs::Vec3;
use nalgebra::{DMatrix, DVector};

/// The solver is dense, so more estimates than this are thinned.
const MOST_ESTIMATES: usize = 500;
/// The variance that one curve may have by itself, against 1 for the displacement that all share.
/// It lets a point that is wrong on one curve alone move without denting the others.
const OWN_VARIANCE: f64 = 0.05;
/// The errors along one batten go together; this fraction of their variance does not.
const INDEPENDENT: f64 = 0.1;
/// The size of the bump is sought from the largest estimate downward, in this many steps of a third.
const SIZES: i32 = 6;

/// How far one batten says that the hull should move at one point.
pub(super) struct Estimate {
    pub position: Vec3,
    /// The unit vector along which the movement is measured.
    pub direction: Vec3,
    pub movement: f64,
    /// The standard deviation of `movement`.
    pub uncertainty: f64,
    /// The index of the point's curve.
    pub curve: usize,
    /// Whether the batten crosses that curve instead of running along it.
    pub is_across: bool,
}

pub(super) struct Field {
    estimates: Vec<Estimate>,
    weights: DVector<f64>,
    /// The distance over which the displacement varies.
    scale: f64,
}

impl Field {
    /// Fits the field. The size of the bump is the one that makes the estimates most likely, so
    /// estimates that lie within their own uncertainty move nothing.
    pub fn fit(estimates: Vec<Estimate>, scale: f64) -> Self {
        let stride = estimates.len().div_ceil(MOST_ESTIMATES).max(1);
        let estimates: Vec<Estimate> = estimates.into_iter().step_by(stride).collect();
        let count = estimates.len();
        let pairs = |value: &dyn Fn(&Estimate, &Estimate) -> f64| {
            DMatrix::from_fn(count, count, |i, j| value(&estimates[i], &estimates[j]))
        };
        let signal = pairs(&|a, b| covariance(a, b.position, b.curve, scale) * a.direction.dot(&b.direction));
        let mut noise = pairs(&|a, b| {
            let same_batten = f64::from(a.curve == b.curve && a.is_across == b.is_across);
            let together = matern((a.position - b.position).norm() / scale) * a.direction.dot(&b.direction);
            same_batten * together * a.uncertainty * b.uncertainty
        });
        noise.set_diagonal(&(noise.diagonal() * (1.0 + INDEPENDENT)));

        let movements = DVector::from_iterator(count, estimates.iter().map(|estimate| estimate.movement));
        let largest = movements.iter().fold(0.0, |most: f64, movement| most.max(movement.abs()));
        let fits = (0..SIZES).filter_map(|step| {
            let variance = (largest / 3f64.powi(step)).powi(2);
            let factors = (&signal * variance + &noise).cholesky()?;
            let solution = factors.solve(&movements);
            Some((movements.dot(&solution) + factors.ln_determinant(), solution * variance))
        });
        let best = fits.min_by(|a, b| a.0.total_cmp(&b.0));
        Self { weights: best.map_or_else(|| DVector::zeros(count), |best| best.1), estimates, scale }
    }

    /// The displacement of the curve with this index at `position`.
    pub fn at(&self, position: Vec3, curve: usize) -> Vec3 {
        let terms = self.estimates.iter().zip(&self.weights);
        terms
            .map(|(estimate, weight)| estimate.direction * (weight * covariance(estimate, position, curve, self.scale)))
            .sum()
    }
}

fn covariance(estimate: &Estimate, position: Vec3, curve: usize, scale: f64) -> f64 {
    matern((estimate.position - position).norm() / scale) * (1.0 + OWN_VARIANCE * f64::from(estimate.curve == curve))
}

/// Matérn's covariance of order 5/2, whose fields have continuous curvature.
fn matern(distance: f64) -> f64 {
    let scaled = 5f64.sqrt() * distance;
    (1.0 + scaled + scaled * scaled / 3.0) * (-scaled).exp()
}
