//! The bump that best explains the battens' misses, by Gaussian process regression on inducing
//! points: Rasmussen and Williams (2006), chapters 2, 5 and 8.

use super::battens::{Batten, Crossing};
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::least_by;
use nalgebra::{DMatrix, DVector};

/// The height of bump that is expected, divided by the radius. At a quarter of this, half of a 40 mm
/// bump stays with a radius of 4 m; much more eats into tight features such as a boss.
const USUAL_HEIGHT: f64 = 0.02;
/// The bump is expected in the middle: its height falls as (1 - r²) to this power toward the rim.
const TAPER: i32 = 6;
/// The lengths over which a bump may vary, divided by the radius: from one swelling to a zigzag.
const SCALES: [f64; 3] = [1.0, 0.25, 0.08];
/// A slip in one offset is carried by the points this many steps of its batten away. More finds fewer slips.
const SLIP_REACH: f64 = 2.0;
/// The most points that carry the bump, and the least distance between them divided by the radius.
const MOST_CENTRES: usize = 80;
const CENTRE_SPACING: f64 = 1.0 / 30.0;
/// A batten shares its roughness with those this far along its line, divided by the radius.
const NEIGHBOURHOOD: f64 = 0.4;
/// A diagonal's line takes in the diagonals this far to either side, divided by the radius.
const DIAGONAL_WIDTH: f64 = 0.15;
/// Neighbouring battens share four of their five points, so it takes this many to count as one.
const OVERLAP: f64 = 4.0;
/// The curves that may have the bump. Usually all do, but a slip in lifting one view is in no other.
const CARRIERS: [fn(Kind) -> bool; 5] = [
    |_| true,
    |kind| kind != Kind::Buttock,
    |kind| kind == Kind::Station,
    |kind| kind == Kind::Waterline,
    |kind| kind == Kind::Buttock,
];
/// The added cost of a bump that only some curves have: odds of about 20 to 1 against it.
const DISAGREEMENT: f64 = 6.0;
/// The usual gap between curves that cross, in multiples of the points' rounding.
const USUAL_GAP: f64 = 7.0;
/// The bump and the roughness are found in turn, this many times.
const ROUNDS: usize = 5;

/// The heights that a bump can have: sums of Matérn functions, tapered to nothing at the rim.
struct Basis<'a> {
    middle: Vec3,
    radius: f64,
    centres: &'a [Vec3],
    scale: f64,
    /// It stands for a slip, whose misses are too large to be taken for the roughness of its lines.
    is_slip: bool,
    carries: fn(Kind) -> bool,
}

impl Basis<'_> {
    fn at(&self, point: Vec3, kind: Kind) -> DVector<f64> {
        let taper = (1.0 - (point - self.middle).norm_squared() / self.radius.powi(2)).max(0.0).powi(TAPER);
        let taper = if (self.carries)(kind) { taper } else { 0.0 };
        let value =
            |centre: &Vec3| if taper > 0.0 { taper * matern((point - centre).norm() / self.scale) } else { 0.0 };
        DVector::from_iterator(self.centres.len(), self.centres.iter().map(value))
    }
}

/// Matérn's covariance of order 5/2, whose fields have continuous curvature.
fn matern(distance: f64) -> f64 {
    let scaled = 5f64.sqrt() * distance;
    (1.0 + scaled + scaled * scaled / 3.0) * (-scaled).exp()
}

/// The height of the bump at each of `points`, which lie within `radius` of `middle`, nearest first,
/// each with its curve's kind. `rounding` is the error that any given point may have.
pub(super) fn bump(
    battens: &[Batten],
    crossings: &[Crossing],
    points: &[(Vec3, Kind)],
    middle: Vec3,
    radius: f64,
    rounding: f64,
) -> Vec<f64> {
    let positions: Vec<Vec3> = points.iter().map(|point| point.0).collect();
    let (centres, neighbours) = (spread(&positions, CENTRE_SPACING * radius), neighbours(battens, radius));
    let slip = slip(battens, &positions, middle, radius);
    let mut choices: Vec<Vec<bool>> = Vec::new();
    let mut best = (f64::INFINITY, vec![0.0; points.len()]);
    for carries in CARRIERS {
        let carried: Vec<bool> = points.iter().map(|point| carries(point.1)).collect();
        if choices.contains(&carried) || !carried.contains(&true) {
            continue;
        }
        let penalty = if choices.is_empty() { 0.0 } else { DISAGREEMENT };
        choices.push(carried);
        let bumps = SCALES.map(|scale| (&centres, scale * radius, false));
        // A slip that is taken out of some curves only would part them from the others.
        let slip = slip.iter().filter(|_| choices.len() == 1).map(|slip| (&slip.0, slip.1, true));
        for (centres, scale, is_slip) in bumps.into_iter().chain(slip) {
            let basis = Basis { middle, radius, centres, scale, is_slip, carries };
            let Some((cost, amounts)) = fit(battens, &neighbours, &basis, rounding) else { continue };
            let height = |point: Vec3, kind: Kind| basis.at(point, kind).dot(&amounts);
            // The gaps that would be left count as errors of Cauchy's distribution.
            let gaps = crossings
                .iter()
                .map(|Crossing { position, kinds: [a, b], gap }| gap - height(*position, *a) + height(*position, *b));
            let cost =
                cost + penalty + gaps.map(|gap| 2.0 * (gap / (USUAL_GAP * rounding)).powi(2).ln_1p()).sum::<f64>();
            if cost < best.0 {
                best = (cost, points.iter().map(|&(point, kind)| height(point, kind)).collect());
            }
        }
    }
    best.1
}

/// The centres and the scale of a bump so narrow that it may fall between the others' centres. It lies
/// where a short batten near the middle misses most.
fn slip(battens: &[Batten], points: &[Vec3], middle: Vec3, radius: f64) -> Option<(Vec<Vec3>, f64)> {
    let is_near = |batten: &&Batten| batten.step().max((batten.points[2] - middle).norm()) < radius / 2.0;
    let along = battens.iter().filter(|batten| batten.curve.is_some()).filter(is_near);
    let worst = least_by(along, |batten| -batten.miss.abs() / batten.gain())?;
    let distance = |point: &Vec3| (point - worst.points[2]).norm();
    let mut near: Vec<Vec3> = points.iter().copied().filter(|p| distance(p) <= SLIP_REACH * worst.step()).collect();
    near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    Some((spread(&near, worst.step() / 100.0), worst.step() / 2.0))
}

/// Evenly spread `points`: the first, and then always the one furthest from those taken.
fn spread(points: &[Vec3], spacing: f64) -> Vec<Vec3> {
    let (mut taken, mut distances) = (Vec::new(), vec![f64::INFINITY; points.len()]);
    while taken.len() < MOST_CENTRES
        && let Some(next) = (0..points.len()).rev().max_by(|&a, &b| distances[a].total_cmp(&distances[b]))
        && distances[next] > spacing
    {
        taken.push(points[next]);
        distances
            .iter_mut()
            .zip(points)
            .for_each(|(distance, point)| *distance = distance.min((point - points[next]).norm()));
    }
    taken
}

/// For each batten, those near it on its line, with weights that sum to 1.
fn neighbours(battens: &[Batten], radius: f64) -> Vec<Vec<(usize, f64)>> {
    let of = |own: &Batten| {
        // A long batten has no neighbours on its line unless it looks as far as its own ends.
        let reach = NEIGHBOURHOOD.max(2.0 * own.step() / radius);
        let weighted =
            battens.iter().enumerate().filter(|(_, other)| other.curve == own.curve).filter_map(|(index, other)| {
                let step = (other.points[2] - own.points[2]) / radius;
                let aside = if own.curve.is_none() { step.yz().norm() / DIAGONAL_WIDTH } else { 0.0 };
                let squared = (step.norm() / reach).powi(2) + aside * aside;
                (squared < 12.0).then(|| (index, (-squared).exp()))
            });
        let mut weights: Vec<(usize, f64)> = weighted.collect();
        let sum: f64 = weights.iter().map(|weight| weight.1).sum();
        weights.iter_mut().for_each(|weight| weight.1 /= sum);
        weights
    };
    battens.iter().map(of).collect()
}

/// The amount of each function of `basis` in the bump, with the cost of that explanation: twice
/// its negative log likelihood. What the bump leaves of a line's misses is that line's own roughness,
/// and a rough line counts for less in the next round.
fn fit(
    battens: &[Batten],
    neighbours: &[Vec<(usize, f64)>],
    basis: &Basis<'_>,
    rounding: f64,
) -> Option<(f64, DVector<f64>)> {
    let (count, height) = (basis.centres.len(), USUAL_HEIGHT * basis.radius);
    let covariance = |i: usize, j: usize| {
        matern((basis.centres[i] - basis.centres[j]).norm() / basis.scale) + 1e-8 * f64::from(i == j)
    };
    let factor = DMatrix::from_fn(count, count, covariance).cholesky()?.unpack();
    let mut effects = DMatrix::zeros(count, battens.len());
    for (mut column, batten) in effects.column_iter_mut().zip(battens) {
        batten
            .points
            .iter()
            .zip(batten.weights)
            .for_each(|(&point, weight)| column += basis.at(point, batten.kind) * weight);
    }
    // In these unknowns the expected bump has independent parts of variance 1.
    let effects = factor.solve_lower_triangular(&effects)? * height;
    let misses = DVector::from_iterator(battens.len(), battens.iter().map(|batten| batten.miss));
    let floors: Vec<f64> = battens.iter().map(|batten| (batten.gain() * rounding).powi(2)).collect();
    // Diagonals stand in for curves that run fore and aft, so they count for less the more of those there are.
    let share = |test: fn(&&Batten) -> bool| battens.iter().filter(test).count() as f64;
    let repeats = 1.0 + share(|batten| batten.kind != Kind::Station) / share(|batten| batten.curve.is_none()).max(1.0);

    let (mut unexplained, mut best) = (misses.map(|miss| if basis.is_slip { 0.0 } else { miss * miss }), None);
    for _ in 0..ROUNDS {
        let roughness = |other: usize| (unexplained[other] - floors[other]).max(0.0) / battens[other].leverage.powi(2);
        let variances = DVector::from_fn(battens.len(), |own, _| {
            let shared: f64 = neighbours[own].iter().map(|&(other, weight)| weight * roughness(other)).sum();
            let overlap = OVERLAP * if battens[own].curve.is_none() { repeats } else { 1.0 };
            overlap * (floors[own] + shared * battens[own].leverage.powi(2))
        });
        let weighted = DMatrix::from_fn(count, battens.len(), |row, column| effects[(row, column)] / variances[column]);
        let system = (&weighted * effects.transpose() + DMatrix::identity(count, count)).cholesky()?;
        let unknowns = system.solve(&(&weighted * &misses));
        let left = (&misses - effects.tr_mul(&unknowns)).map(|miss| miss * miss);
        let uncertainty = system.l().solve_lower_triangular(&effects)?;
        unexplained = DVector::from_fn(battens.len(), |own, _| left[own] + uncertainty.column(own).norm_squared());
        let cost = left.component_div(&variances).sum()
            + variances.map(f64::ln).sum()
            + unknowns.norm_squared()
            + system.ln_determinant();
        best = Some((cost, unknowns));
    }
    let (cost, unknowns) = best?;
    Some((cost, factor.tr_solve_lower_triangular(&unknowns)? * height))
}
