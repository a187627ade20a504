//! Resistance to stretching the chart along the surface. It grows as an element narrows, so a step
//! cannot squeeze one flat and fold the surface.

use super::equations::{Quad, Rows};
use super::fairness::GAUSS_POINTS;
use crate::lanes::Lanes;
use crate::spline::Element;
use loftsman_nurbs::Vec3;

/// Two derivatives at each of four Gauss points.
pub(super) const FORMS: usize = 8;

/// Fills in the `rows` of the element's `quads` and returns the element's normal, along which
/// the resistance does not act. Elements count as at most `longest` across.
#[inline(always)]
pub(super) fn rows(element: &Element, quads: &[Quad], weight: f64, longest: f64, rows: &mut Rows<FORMS>) -> Vec3 {
    rows.clear();
    rows.resize(if weight > 0.0 { quads.len() } else { 0 }, [Lanes::ZERO; FORMS]);
    let mut normal = Vec3::zeros();
    for (point, unit) in GAUSS_POINTS.into_iter().enumerate().filter(|_| weight > 0.0) {
        let [du, dv] = element.unit_local(unit).d;
        let (e, f, g) = (du.norm_squared(), du.dot(&dv), dv.norm_squared());
        let extent = e.max(g).sqrt().min(longest);
        let area = (e * g - f * f).max(0.0).sqrt().max(1e-4 * e.max(g));
        if area == 0.0 {
            continue;
        }
        normal += du.cross(&dv);
        // An orthonormal frame, starting from the longer tangent.
        let length = e.max(g).sqrt();
        let scale = extent * weight.sqrt();
        for (quad, row) in quads.iter().zip(rows.iter_mut()) {
            let [along, across] = quad.factors(unit);
            let (by_u, by_v) = (along[1] * across[0], along[0] * across[1]);
            let (long, short) = if e >= g { (by_u, by_v) } else { (by_v, by_u) };
            row[2 * point] = long * (scale / length);
            row[2 * point + 1] = (short * length - long * (f / length)) * (scale / area);
        }
    }
    normal.try_normalize(0.0).unwrap_or_default()
}
