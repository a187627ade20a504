//! Volume by the divergence theorem.

use crate::outline;
use loftsman_nurbs::{Face, gauss};

/// The volume between a face and the centreplane, negative where the face looks toward it. Green's
/// theorem turns the integral over the face into one around its loops.
pub(crate) fn volume_behind(face: &Face) -> f64 {
    let surface = &face.surface;
    // Five Gauss points are exact on a bicubic span. Rational and higher spans are cut into parts.
    let simple = surface.weights().is_none() && surface.u().degree().max(surface.v().degree()) <= 3;
    let parts = if simple { 1 } else { 3 };
    let lines = surface.row(surface.v().at(0.0)).steps(parts, 1);
    let mut volume = 0.0;
    for trim in outline::loops(face).iter().flat_map(|ring| &ring.curves) {
        for (t, weight) in gauss::over(gauss::FIVE, &outline::steps(surface, trim, parts)) {
            let [at, rate, _] = trim.derivatives(t);
            if rate.y != 0.0 {
                let reach: Vec<f64> = lines.iter().copied().take_while(|&u| u < at.x).chain([at.x]).collect();
                let strip = gauss::over(gauss::FIVE, &reach).map(|(u, width)| {
                    let jet = surface.jet(u, at.y);
                    jet.point.y * jet.du.cross(&jet.dv).y * width
                });
                volume += strip.sum::<f64>() * rate.y * weight;
            }
        }
    }
    volume
}
