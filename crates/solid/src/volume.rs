//! Volume by the divergence theorem.

use crate::{Error, outline};
use loftsman_nurbs::Face;

/// The five-point Gauss rule on -1 to 1, which is exact on a span of a bicubic patch.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.0, 0.568_888_888_888_888_9),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.906_179_845_938_664, 0.236_926_885_056_189_1),
];

fn nodes(steps: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    steps.windows(2).flat_map(|step| {
        let (middle, half) = (step[0].midpoint(step[1]), (step[1] - step[0]) / 2.0);
        GAUSS.map(|(node, weight)| (middle + half * node, half * weight))
    })
}

/// The volume between a face and the centreplane, negative where the face looks toward it. Green's
/// theorem turns the integral over the face into one around its loops.
pub(crate) fn volume_behind(face: &Face) -> Result<f64, Error> {
    let surface = &face.surface;
    // Rational and high-degree spans are no polynomials that the rule could take whole.
    let simple = surface.weights().is_none() && surface.u().degree().max(surface.v().degree()) <= 3;
    let parts = if simple { 1 } else { 3 };
    let lines = surface.row(surface.v().at(0.0)).steps(parts, 1);
    let mut volume = 0.0;
    for trim in outline::loops(face)?.iter().flat_map(|ring| &ring.curves) {
        for (t, weight) in nodes(&outline::steps(surface, trim, parts)) {
            let [at, rate, _] = trim.derivatives(t);
            if rate.y != 0.0 {
                let reach: Vec<f64> = lines.iter().copied().take_while(|&u| u < at.x).chain([at.x]).collect();
                let strip = nodes(&reach).map(|(u, width)| {
                    let jet = surface.jet(u, at.y);
                    jet.point.y * jet.du.cross(&jet.dv).y * width
                });
                volume += strip.sum::<f64>() * rate.y * weight;
            }
        }
    }
    Ok(volume)
}
