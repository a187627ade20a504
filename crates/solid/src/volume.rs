//! Volume by the divergence theorem.

use crate::outline;
use loftsman_nurbs::{Curve, Face, gauss};
use rayon::prelude::*;

/// The volume between a face and the centreplane, negative where the face looks toward it. Green's
/// theorem turns the integral over the face into one around its loops.
pub(crate) fn volume_behind(face: &Face) -> f64 {
    let surface = &face.surface;
    // Five Gauss points are exact on a bicubic span. Rational and higher spans are cut into parts.
    let simple = surface.weights().is_none() && surface.u().degree().max(surface.v().degree()) <= 3;
    let parts = if simple { 1 } else { 3 };
    let lines = surface.row(surface.v().at(0.0)).steps(parts, 1);
    let along = |trim: &Curve| {
        let term = |(t, weight): (f64, f64)| {
            let [at, rate, _] = trim.derivatives(t);
            if rate.y == 0.0 {
                return 0.0;
            }
            let reach: Vec<f64> = lines.iter().copied().take_while(|&u| u < at.x).chain([at.x]).collect();
            let strip = gauss::over(gauss::FIVE, &reach).map(|(u, width)| {
                let jet = surface.jet(u, at.y);
                jet.point.y * jet.du.cross(&jet.dv).y * width
            });
            strip.sum::<f64>() * rate.y * weight
        };
        let nodes: Vec<(f64, f64)> = gauss::over(gauss::FIVE, &outline::steps(surface, trim, parts)).collect();
        nodes.into_par_iter().with_min_len(64).map(term).collect::<Vec<f64>>().iter().sum::<f64>()
    };
    outline::loops(face).iter().flat_map(|ring| &ring.curves).map(along).sum()
}
