//! The fairness term: the total variation of curvature.
//!
//! Counting a change of curvature by its size, not its square, lets a flat run into a bilge without
//! ripples and treats a small boss as gently as a large bow. The derivatives are taken along the
//! surface as it stands, so an uneven chart does not show in the shape.

use crate::spline::Element;
use loftsman_nurbs::{Vec2, Vec3};

/// The derivatives that the term is built from, as orders in u and v.
const ORDERS: [(usize, usize); 9] = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)];

/// Two-point Gauss rule on 0 to 1.
const GAUSS: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];

/// What one function gives the four third derivatives at each of four Gauss points, and then the
/// three second derivatives, which only settle what the third leave open.
pub(super) type Row = [f64; 20];

/// A derivative along the surface, as a combination of [`ORDERS`].
type Term = nalgebra::SVector<f64, 9>;

/// No element is stiffer than this many samples, or a corner of the rim could never be drawn out.
const STIFFEST: f64 = 100.0;

/// The least weight falls to this share for each derivative across the ship, where points are close together.
const ACROSS: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fairness {
    /// Third derivatives in each element's own parameters, with this weight. It does not depend on
    /// the present shape, so it is safe while that is still rough.
    Plain(f64),
    Variation(Variation),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variation {
    /// In square metres: what a unit of variation costs beside a squared residual.
    pub weight: f64,
    /// The length at which curvature itself counts as much as its change.
    pub scale: f64,
    /// Lengths along the ship count this much, so that lengthwise lines are kept fairest.
    pub squeeze: f64,
    /// Changes of curvature below this, in 1/m², count by their square.
    pub floor: f64,
    /// The share of the chart's own unevenness that counts as unfair.
    pub evening: f64,
    /// The least weight of third derivatives taken over one element. Without it, where there are about
    /// as many spans as curves, the surface would swing far out between them to gain a little on them.
    pub least: f64,
}

impl Fairness {
    pub fn times(self, factor: f64) -> Self {
        match self {
            Fairness::Plain(weight) => Fairness::Plain(weight * factor),
            Fairness::Variation(variation) => {
                Fairness::Variation(Variation { weight: variation.weight * factor, ..variation })
            }
        }
    }

    /// The weight of x beside y and z. It matches the squeeze, or the term would push along the surface.
    pub(super) fn weight_of_x(&self) -> f64 {
        match self {
            Fairness::Plain(_) => 1.0,
            Fairness::Variation(variation) => variation.squeeze.powi(2),
        }
    }

    /// For each of the element's pieces, a row whose products with the others give the term's matrix.
    #[inline(always)]
    pub(super) fn rows(&self, element: &Element, rows: &mut Vec<Row>) {
        rows.clear();
        rows.resize(element.pieces.len(), [0.0; 20]);
        match self {
            Fairness::Plain(weight) => {
                for (piece, row) in element.pieces.iter().zip(rows) {
                    for (point, unit) in gauss_points().enumerate() {
                        let (along, across) = (piece.factor(0, unit.x), piece.factor(1, unit.y));
                        (0..4).for_each(|k| row[4 * point + k] = along[3 - k] * across[k] * weight.sqrt());
                        (0..3).for_each(|k| row[16 + k] += along[2 - k] * across[k] * weight.sqrt() / 20.0);
                    }
                }
            }
            Fairness::Variation(variation) => variation.fill(element, rows),
        }
    }
}

pub(super) fn gauss_points() -> impl Iterator<Item = Vec2> {
    (0..4).map(|point| Vec2::new(GAUSS[point % 2], GAUSS[point / 2]))
}

impl Variation {
    #[inline(always)]
    fn fill(&self, element: &Element, rows: &mut [Row]) {
        let (mut variation, mut area, mut length) = (0.0, 0.0, 0.0);
        for (point, unit) in gauss_points().enumerate() {
            let all = element.derivatives(unit);
            let surface: [Vec3; 9] = std::array::from_fn(|k| all[ORDERS[k].0][ORDERS[k].1]);
            let Some((third, second, patch)) = self.terms(&surface) else { continue };
            let [du, dv] = [0, 1].map(|k| Vec3::new(surface[k].x * self.squeeze, surface[k].y, surface[k].z));
            let mut normal = du.cross(&dv).try_normalize(0.0).unwrap_or_default();
            normal.x *= self.squeeze;
            let heights = Term::from_fn(|k, _| surface[k].dot(&normal));
            variation += third.iter().map(|term| term.dot(&heights).powi(2)).sum::<f64>();
            area += patch;
            length += (surface[0].x * self.squeeze).hypot(surface[0].yz().norm()) / 4.0;
            let third = nalgebra::SMatrix::<f64, 4, 9>::from_fn(|term, k| third[term][k]);
            for (piece, row) in element.pieces.iter().zip(rows.iter_mut()) {
                let (along, across) = (piece.factor(0, unit.x), piece.factor(1, unit.y));
                let derivatives = Term::from_fn(|k, _| along[ORDERS[k].0] * across[ORDERS[k].1]);
                for (k, column) in third.data.0.iter().enumerate() {
                    for term in 0..4 {
                        row[4 * point + term] += column[term] * derivatives[k];
                    }
                }
                for term in 0..3 {
                    row[16 + term] += second[term].dot(&derivatives) / 2.0;
                }
            }
        }
        let weight = self.weight / (self.floor.powi(2) + variation / area.max(f64::MIN_POSITIVE)).sqrt();
        let stiffest = rows.iter().map(|row| dot(row, row)).fold(f64::MIN_POSITIVE, f64::max);
        let mut factors = [weight.min(STIFFEST / stiffest).sqrt(); 20];
        for (term, factor) in factors[..16].iter_mut().enumerate() {
            let across = (term % 4) as i32;
            let reach = length.powi(3 - across) * (area / length).powi(across);
            *factor = factor.max(reach * (self.least * ACROSS.powi(across) / area).sqrt());
        }
        rows.iter_mut().for_each(|row| row.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor));
    }

    /// The third and the second derivatives, weighted by the area that one Gauss point stands for,
    /// and that area.
    #[inline(always)]
    fn terms(&self, surface: &[Vec3; 9]) -> Option<([Term; 4], [Term; 3], f64)> {
        /// Keeps the frame finite where the chart's lines run parallel.
        const MOST_SKEW: f64 = 0.995;
        let mut s = *surface;
        s.iter_mut().for_each(|d| d.x *= self.squeeze);
        let (e, g) = (s[0].norm_squared(), s[1].norm_squared());
        let f = s[0].dot(&s[1]).clamp(-MOST_SKEW * (e * g).sqrt(), MOST_SKEW * (e * g).sqrt());
        let area = (e * g - f * f).sqrt();
        // An orthonormal frame: a = p ∂u and b = q ∂u + r ∂v.
        let (p, q, r) = (1.0 / e.sqrt(), -f / (e.sqrt() * area), e.sqrt() / area);
        if !(p * r).is_finite() {
            return None;
        }
        let first = [Term::from([p, 0., 0., 0., 0., 0., 0., 0., 0.]), Term::from([q, r, 0., 0., 0., 0., 0., 0., 0.])];
        let second = [
            Term::from([0., 0., p * p, 0., 0., 0., 0., 0., 0.]),
            Term::from([0., 0., p * q, p * r, 0., 0., 0., 0., 0.]),
            Term::from([0., 0., q * q, 2.0 * q * r, r * r, 0., 0., 0., 0.]),
        ];
        let third = [
            Term::from([0., 0., 0., 0., 0., p * p * p, 0., 0., 0.]),
            Term::from([0., 0., 0., 0., 0., p * p * q, p * p * r, 0., 0.]),
            Term::from([0., 0., 0., 0., 0., p * q * q, 2.0 * p * q * r, p * r * r, 0.]),
            Term::from([0., 0., 0., 0., 0., q * q * q, 3.0 * q * q * r, 3.0 * q * r * r, r * r * r]),
        ];
        // The surface's own derivatives, in the frame.
        let frame = [s[0] * p, s[0] * q + s[1] * r];
        let along = [Term::from_fn(|k, _| s[k].dot(&frame[0])), Term::from_fn(|k, _| s[k].dot(&frame[1]))];
        let christoffel = |k: usize| [second[k].dot(&along[0]), second[k].dot(&along[1])];
        let christoffel = [christoffel(0), christoffel(1), christoffel(2)];
        let hessian = |k: usize| second[k] - first[0] * christoffel[k][0] - first[1] * christoffel[k][1];
        let hessian = [hessian(0), hessian(1), hessian(2)];
        // Indices count how many of the directions are b.
        let turning = |pair: usize, single: usize| {
            hessian[single] * christoffel[pair][0] + hessian[single + 1] * christoffel[pair][1]
        };
        let (weight, kept) = ((area / 4.0).sqrt(), 1.0 - self.evening);
        let evened = |term: Term, factor: f64| {
            (term - (first[0] * term.dot(&along[0]) + first[1] * term.dot(&along[1])) * kept) * (factor * weight)
        };
        let third = [
            evened(third[0] - turning(0, 0) * 3.0, 1.0),
            evened(third[1] - turning(0, 1) - turning(1, 0) * 2.0, 3f64.sqrt()),
            evened(third[2] - turning(2, 0) - turning(1, 1) * 2.0, 3f64.sqrt()),
            evened(third[3] - turning(2, 1) * 3.0, 1.0),
        ];
        let bend = weight / self.scale;
        Some((
            third,
            [hessian[0] * bend, hessian[1] * (bend * std::f64::consts::SQRT_2), hessian[2] * bend],
            area / 4.0,
        ))
    }
}

/// A dot product in four lanes, which the compiler can keep in vector registers.
#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    let mut lanes = [0.0; 4];
    for i in 0..N {
        lanes[i % 4] += a[i] * b[i];
    }
    (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
}
