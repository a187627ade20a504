//! Resistance to stretching the chart along the surface. It grows as an element narrows, so a step
//! cannot squeeze one flat and fold the surface.

use super::fairness::gauss_points;
use crate::spline::Element;
use loftsman_nurbs::Vec3;

/// Two derivatives at each of four Gauss points.
pub(super) type Row = [f64; 8];

/// Fills in a row for each of the element's pieces and returns the element's normal, along which
/// the resistance does not act. Elements count as at most `longest` across.
#[inline(always)]
pub(super) fn rows(element: &Element, weight: f64, longest: f64, rows: &mut Vec<Row>) -> Vec3 {
    rows.clear();
    rows.resize(element.pieces.len(), [0.0; 8]);
    let (mut normal, size) = (Vec3::zeros(), element.size());
    for (point, unit) in gauss_points().enumerate().filter(|_| weight > 0.0) {
        let d = element.local(element.parameters(unit)).d;
        let (du, dv) = (d[0] * size.x, d[1] * size.y);
        let (e, f, g) = (du.norm_squared(), du.dot(&dv), dv.norm_squared());
        let extent = e.max(g).sqrt().min(longest);
        let area = (e * g - f * f).max(0.0).sqrt().max(1e-4 * e.max(g));
        if area == 0.0 {
            continue;
        }
        normal += du.cross(&dv);
        // An orthonormal frame, starting from the longer tangent.
        let (long, short) = if e >= g { (0, 1) } else { (1, 0) };
        let length = e.max(g).sqrt();
        let scale = extent * weight.sqrt();
        for (piece, row) in element.pieces.iter().zip(rows.iter_mut()) {
            let (along, across) = (piece.factor(0, unit.x), piece.factor(1, unit.y));
            let slopes = [along[1] * across[0], along[0] * across[1]];
            row[2 * point] = scale * slopes[long] / length;
            row[2 * point + 1] = scale * (slopes[short] * length - slopes[long] * f / length) / area;
        }
    }
    normal.try_normalize(0.0).unwrap_or_default()
}
