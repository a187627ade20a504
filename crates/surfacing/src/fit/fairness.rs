//! The fairness term: the total variation of curvature.
//!
//! Counting a change of curvature by its size, not its square, lets a flat run into a bilge without
//! ripples and treats a small boss as gently as a large bow. The derivatives are taken along the
//! surface as it stands, so an uneven chart does not show in the shape.

use crate::spline::Element;
use loftsman_nurbs::{Vec2, Vec3};

/// The derivatives that the term is built from, as orders in u and v.
const ORDERS: [(usize, usize); 9] = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)];

/// Four third derivatives and three second ones.
const TERMS: usize = 7;

/// Two-point Gauss rule on 0 to 1.
pub(super) const GAUSS: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];

/// The values that one function gives all terms at all Gauss points.
pub(super) type Row = [f64; 4 * TERMS];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fairness {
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
}

impl Fairness {
    /// For each of the element's pieces, a row whose products with the others give the term's matrix.
    pub(super) fn rows(&self, element: &Element, rows: &mut Vec<Row>) {
        rows.clear();
        rows.resize(element.pieces.len(), [0.0; 4 * TERMS]);
        let mut variation = 0.0;
        let mut area = 0.0;
        for point in 0..4 {
            let unit = Vec2::new(GAUSS[point % 2], GAUSS[point / 2]);
            let all = element.derivatives(unit);
            let surface = ORDERS.map(|(i, j)| all[i][j]);
            let Some((operator, patch)) = self.operator(&surface) else { continue };
            let normal = surface[0].cross(&surface[1]).try_normalize(0.0).unwrap_or_default();
            let heights = surface.map(|d| d.dot(&normal));
            variation += operator[..4].iter().map(|term| dot(term, &heights).powi(2)).sum::<f64>();
            area += patch;
            for (piece, row) in element.pieces.iter().zip(rows.iter_mut()) {
                let (along, across) = (piece.factor(0, unit.x), piece.factor(1, unit.y));
                let derivatives = ORDERS.map(|(i, j)| along[i] * across[j]);
                row[point * TERMS..]
                    .iter_mut()
                    .zip(&operator)
                    .for_each(|(value, term)| *value = dot(term, &derivatives));
            }
        }
        let weight = self.weight / self.floor
            * (1.0 + variation / area.max(f64::MIN_POSITIVE) / self.floor.powi(2)).powf(-crate::tune("l1", 0.5));
        let stiffest = rows.iter().map(|row| dot(row, row)).fold(f64::MIN_POSITIVE, f64::max);
        let factor = weight.min(crate::tune("cap", 100.0) / stiffest).sqrt();
        rows.iter_mut().flatten().for_each(|value| *value *= factor);
    }

    /// The terms as combinations of [`ORDERS`], weighted by the area that one Gauss point stands
    /// for, and that area.
    fn operator(&self, surface: &[Vec3; 9]) -> Option<([[f64; 9]; TERMS], f64)> {
        /// Keeps the frame finite where the chart's lines run parallel.
        const MOST_SKEW: f64 = 0.995;
        let s = surface.map(|d| Vec3::new(d.x * self.squeeze, d.y, d.z));
        let (e, g) = (s[0].norm_squared(), s[1].norm_squared());
        let f = s[0].dot(&s[1]).clamp(-MOST_SKEW * (e * g).sqrt(), MOST_SKEW * (e * g).sqrt());
        let area = (e * g - f * f).sqrt();
        // An orthonormal frame: a = p ∂u and b = q ∂u + r ∂v.
        let (p, q, r) = (1.0 / e.sqrt(), -f / (e.sqrt() * area), e.sqrt() / area);
        if !(p * r).is_finite() {
            return None;
        }
        type Term = nalgebra::SVector<f64, 9>;
        let term = |first: usize, values: &[f64]| {
            Term::from_fn(|i, _| if i >= first { values.get(i - first).copied().unwrap_or(0.0) } else { 0.0 })
        };
        let first = [term(0, &[p]), term(0, &[q, r])];
        let second = [term(2, &[p * p]), term(2, &[p * q, p * r]), term(2, &[q * q, 2.0 * q * r, r * r])];
        let third = [
            term(5, &[p * p * p]),
            term(5, &[p * p * q, p * p * r]),
            term(5, &[p * q * q, 2.0 * p * q * r, p * r * r]),
            term(5, &[q * q * q, 3.0 * q * q * r, 3.0 * q * r * r, r * r * r]),
        ];
        let applied = |term: &Term| -> Vec3 { term.iter().zip(&s).map(|(&share, d)| d * share).sum() };
        let frame = first.each_ref().map(applied);
        let christoffel = second.each_ref().map(|term| frame.map(|axis| applied(term).dot(&axis)));
        let hessian: [Term; 3] =
            std::array::from_fn(|k| second[k] - first[0] * christoffel[k][0] - first[1] * christoffel[k][1]);
        // Indices count how many of the directions are b.
        let turning = |pair: usize, single: usize| {
            hessian[single] * christoffel[pair][0] + hessian[single + 1] * christoffel[pair][1]
        };
        let (root3, bend) = (3f64.sqrt(), 1.0 / self.scale);
        let terms = [
            third[0] - turning(0, 0) * 3.0,
            (third[1] - turning(0, 1) - turning(1, 0) * 2.0) * root3,
            (third[2] - turning(2, 0) - turning(1, 1) * 2.0) * root3,
            third[3] - turning(2, 1) * 3.0,
            hessian[0] * bend,
            hessian[1] * (bend * std::f64::consts::SQRT_2),
            hessian[2] * bend,
        ];
        let kept = 1.0 - self.evening;
        let evened = |term: Term| {
            let unevenness = applied(&term) * kept;
            term - first[0] * unevenness.dot(&frame[0]) - first[1] * unevenness.dot(&frame[1])
        };
        Some((terms.map(|term| (evened(term) * (area / 4.0).sqrt()).into()), area / 4.0))
    }
}

/// A dot product in four lanes, which the compiler can keep in vector registers.
#[inline]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    let mut lanes = [0.0; 4];
    for i in 0..N {
        lanes[i % 4] += a[i] * b[i];
    }
    (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
}
