//! The fairness term: the total variation of curvature.
//!
//! Counting a change of curvature by its size, not its square, lets a flat run into a bilge without
//! ripples and treats a small boss as gently as a large bow. The derivatives are taken along the
//! surface as it stands, so an uneven chart does not show in the shape.

use super::equations::{Quad, Rows};
use super::squeeze::Squeeze;
use crate::lanes::Lanes;
use crate::spline::Element;
use loftsman_nurbs::{Vec2, Vec3, gauss};

/// The derivatives that the term is built from, as orders in u and v.
const ORDERS: [(usize, usize); 9] = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)];

/// The two-point Gauss rule on 0 to 1, and its product on an element.
const GAUSS: [f64; 2] = [gauss::TWO[0].0, gauss::TWO[1].0];
pub(super) const GAUSS_POINTS: [Vec2; 4] = [
    Vec2::new(GAUSS[0], GAUSS[0]),
    Vec2::new(GAUSS[1], GAUSS[0]),
    Vec2::new(GAUSS[0], GAUSS[1]),
    Vec2::new(GAUSS[1], GAUSS[1]),
];

/// The four third derivatives at each of four Gauss points, and then the three second derivatives,
/// which only settle what the third leave open, and the curvatures of station, buttock and waterline.
pub(super) const FORMS: usize = 22;

/// A derivative along the surface, as a combination of [`ORDERS`].
type Term = nalgebra::SVector<f64, 9>;

/// The tightest bend keeps one over this of the weight. With much less, a corner of the profile crumples.
const MOST_EASING: f64 = 50.0;

/// No element is stiffer than this many samples, or a corner of the rim could never be drawn out.
const STIFFEST: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fairness {
    /// Third derivatives in each element's own parameters, and a share of the `second`. It does not depend on
    /// the present shape, so it is safe while that is still rough.
    Plain {
        weight: f64,
        second: f64,
    },
    Variation(Variation),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variation {
    /// In square metres: what a unit of variation costs beside a squared residual.
    pub weight: f64,
    /// The length at which curvature itself counts as much as its change. A bend of that radius has half
    /// the weight, and a tighter one less in proportion, so that it is the share of its curvature that counts.
    pub scale: f64,
    pub squeeze: Squeeze,
    /// Changes of curvature below this, in 1/m², count by their square.
    pub floor: f64,
    /// The share of the chart's own unevenness that counts as unfair.
    pub evening: f64,
    /// The least weight of third derivatives taken over one element. Without it, where there are about
    /// as many spans as curves, the surface would swing far out between them to gain a little on them.
    pub least: f64,
    /// That weight falls to this share for each derivative across the ship.
    pub across: f64,

    /// In metres: what a radian of turning costs on each plane cut. A cut that is convex throughout
    /// turns by the same total whatever its shape, so this counts only inflections.
    pub turning: f64,
    /// The curvatures, in 1/m, below which turning counts by its square, and above which it is let go.
    pub gentle: [f64; 2],
}

impl Fairness {
    /// Fills in the `rows` of the element's `quads`, and returns the weight of x beside y and z. That
    /// matches the squeeze, or the term would push along the surface.
    #[inline(always)]
    pub(super) fn rows(&self, element: &Element, quads: &[Quad], waviness: Vec3, rows: &mut Rows<FORMS>) -> f64 {
        rows.clear();
        rows.resize(quads.len(), [Lanes::ZERO; FORMS]);
        match self {
            Fairness::Plain { weight, second } => {
                for (quad, row) in quads.iter().zip(rows) {
                    for (point, unit) in GAUSS_POINTS.into_iter().enumerate() {
                        let [along, across] = quad.factors(unit);
                        (0..4).for_each(|k| row[4 * point + k] = along[3 - k] * across[k] * weight.sqrt());
                        (0..3).for_each(|k| row[16 + k] += along[2 - k] * across[k] * (weight.sqrt() * second));
                    }
                }
                1.0
            }
            Fairness::Variation(variation) => {
                let squeeze = variation.squeeze.at(element.unit_local(Vec2::repeat(0.5)).point.x);
                variation.fill(element, quads, squeeze, waviness, rows);
                squeeze * squeeze
            }
        }
    }
}

/// The derivatives along the surface at one Gauss point, weighted by the area that it stands for.
struct Terms {
    third: [Term; 4],
    second: [Term; 3],
    area: f64,
    /// The element's length along u.
    length: f64,
    /// The sum of the squares of the third derivatives' parts along the normal.
    variation: f64,
    /// The same for the second derivatives.
    bending: f64,
    /// The second derivative along each plane cut, and its part along the normal.
    cuts: [(Term, f64); 3],
}

#[inline(always)]
fn combination(term: &Term, derivatives: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for (k, &derivative) in derivatives.iter().enumerate() {
        sum += derivative * term[k];
    }
    sum
}

impl Variation {
    #[inline(always)]
    fn fill(&self, element: &Element, quads: &[Quad], squeeze: f64, waviness: Vec3, rows: &mut Rows<FORMS>) {
        let (mut variation, mut bending, mut area, mut length) = (0.0, 0.0, 0.0, 0.0);
        let mut curvatures = [0.0; 3];
        for (point, unit) in GAUSS_POINTS.into_iter().enumerate() {
            let Some(terms) = self.terms(&element.derivatives(unit), squeeze) else { continue };
            variation += terms.variation;
            bending += terms.bending;
            area += terms.area;
            (0..3).for_each(|k| curvatures[k] += terms.cuts[k].1 / 4.0);

            length += terms.length / 4.0;
            for (quad, row) in quads.iter().zip(rows.iter_mut()) {
                let [along, across] = quad.factors(unit);
                let mut derivatives = [Lanes::ZERO; 9];
                for (derivative, (i, j)) in derivatives.iter_mut().zip(ORDERS) {
                    *derivative = along[i] * across[j];
                }
                for k in 0..4 {
                    row[4 * point + k] = combination(&terms.third[k], &derivatives);
                }
                for k in 0..3 {
                    row[16 + k] += combination(&terms.second[k], &derivatives[..5]) * 0.5;
                    row[19 + k] += combination(&terms.cuts[k].0, &derivatives[..5]) * 0.25;
                }
            }
        }
        let tightness = 1.0 + (bending / area.max(f64::MIN_POSITIVE)).sqrt() * self.scale;
        let weight = self.weight * tightness.min(MOST_EASING).recip()
            / (self.floor.powi(2) + variation / area.max(f64::MIN_POSITIVE)).sqrt();
        let mut stiffest = f64::MIN_POSITIVE;
        for row in rows.iter() {
            stiffest = stiffest.max(row[..19].iter().fold(Lanes::ZERO, |sum, &value| sum + value * value).most());
        }
        let mut factors = [weight.min(STIFFEST / stiffest).sqrt(); FORMS];
        let mut least = length.powi(3) * (self.least / area).sqrt();
        for across in 0..4 {
            (0..4).for_each(|point| factors[4 * point + across] = factors[4 * point + across].max(least));
            least *= area / (length * length) * self.across.sqrt();
        }
        for ((factor, curvature), share) in factors[19..].iter_mut().zip(curvatures).zip(&waviness) {
            let [floor, ceiling] = self.gentle;
            *factor = (self.turning * share * area / curvature.hypot(floor) / (1.0 + curvature.abs() / ceiling)).sqrt();
        }
        for row in rows {
            row.iter_mut().zip(&factors).for_each(|(value, &factor)| *value = *value * factor);
        }
    }

    /// From all of the surface's derivatives at the point.
    #[inline(always)]
    fn terms(&self, all: &[[Vec3; 4]; 4], squeeze: f64) -> Option<Terms> {
        /// Keeps the frame finite where the chart's lines run parallel.
        const MOST_SKEW: f64 = 0.995;
        /// The square of the sine below which a plane grazes the surface.
        const GRAZING: f64 = 0.2;

        let mut s = [Vec3::zeros(); 9];
        for (squeezed, (i, j)) in s.iter_mut().zip(ORDERS) {
            *squeezed = Vec3::new(all[i][j].x * squeeze, all[i][j].y, all[i][j].z);
        }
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
        let mut third = [
            Term::from([0., 0., 0., 0., 0., p * p * p, 0., 0., 0.]),
            Term::from([0., 0., 0., 0., 0., p * p * q, p * p * r, 0., 0.]),
            Term::from([0., 0., 0., 0., 0., p * q * q, 2.0 * p * q * r, p * r * r, 0.]),
            Term::from([0., 0., 0., 0., 0., q * q * q, 3.0 * q * q * r, 3.0 * q * r * r, r * r * r]),
        ];
        // The surface's own derivatives, in the frame and along the normal.
        let frame = [s[0] * p, s[0] * q + s[1] * r, s[0].cross(&s[1]).try_normalize(0.0).unwrap_or_default()];
        let mut parts = [Term::zeros(); 3];
        for (part, direction) in parts.iter_mut().zip(&frame) {
            (0..9).for_each(|k| part[k] = s[k].dot(direction));
        }
        let (mut christoffel, mut hessian) = ([[0.0; 2]; 3], second);
        for k in 0..3 {
            christoffel[k] = [second[k].dot(&parts[0]), second[k].dot(&parts[1])];
            hessian[k] -= first[0] * christoffel[k][0] + first[1] * christoffel[k][1];
        }
        // Indices count how many of the directions are b: in the derivative, in a pair and in the one left.
        for (k, pair, times) in [(0, 0, 3.0), (1, 0, 1.0), (1, 1, 2.0), (2, 2, 1.0), (2, 1, 2.0), (3, 2, 3.0)] {
            let [a, b] = christoffel[pair];
            third[k] -= hessian[k - pair] * (a * times) + hessian[k - pair + 1] * (b * times);
        }
        let (weight, kept, mut variation) = ((area / 4.0).sqrt(), 1.0 - self.evening, 0.0);
        for (term, count) in third.iter_mut().zip([1.0f64, 3.0, 3.0, 1.0]) {
            let uneven = first[0] * term.dot(&parts[0]) + first[1] * term.dot(&parts[1]);
            *term = (*term - uneven * kept) * (count.sqrt() * weight);
            variation += term.dot(&parts[2]).powi(2);
        }
        let bend = weight / self.scale;
        let second = [hessian[0] * bend, hessian[1] * (bend * std::f64::consts::SQRT_2), hessian[2] * bend];
        let mut cuts = [(Term::zeros(), 0.0); 3];
        for (axis, cut) in cuts.iter_mut().enumerate() {
            // Shorter than one where the plane grazes the surface, and its cut says little.
            let (a, b) = (frame[1][axis], -frame[0][axis]);
            let term = (hessian[0] * (a * a) + hessian[1] * (2.0 * a * b) + hessian[2] * (b * b))
                / (a * a + b * b).max(GRAZING);
            *cut = (term, term.dot(&parts[2]));
        }
        let bending = second.iter().map(|term| (term.dot(&parts[2]) * self.scale).powi(2)).sum();
        Some(Terms { bending, cuts, third, second, area: area / 4.0, length: e.sqrt(), variation })
    }
}

#[test]
fn the_variation_of_curvature_is_that_of_a_shallow_cubic_and_none_on_a_plane() {
    let squeeze = Squeeze::new([0.0, 1.0], 1.0);
    let term = Variation {
        weight: 1.0,
        scale: 1.0,
        squeeze,
        floor: 1.0,
        evening: 0.0,
        least: 0.0,
        across: 1.0,

        turning: 0.0,
        gentle: [1.0; 2],
    };
    let density = |spline: crate::spline::LocalSpline| {
        let terms = term.terms(&spline.elements[0].derivatives(Vec2::new(0.3, 0.6)), 1.0).unwrap();
        (terms.variation / terms.area).sqrt()
    };
    assert!(density(crate::spline::graph(|u, v| 0.7 * u[0] - 0.2 * v[0])) < 1e-12);
    // The third derivatives are 6ε along u, and 2ε for each of three mixed ones.
    let shallow = density(crate::spline::graph(|u, v| 1e-5 * (u[2] + u[0] * v[1])));
    assert!((shallow / (1e-5 * 48f64.sqrt()) - 1.0).abs() < 1e-6);
}
