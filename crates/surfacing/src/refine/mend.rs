//! The last word: small steps, with knots, at the few places that still miss a limit.

use super::budget::affordable;
use crate::Error;
use crate::fit::{Sample, wanted_lines};
use crate::skin::{Skin, press_flats};
use crate::spline::{KnotLine, LocalSpline, Rect, Sites, holds};
use loftsman_nurbs::Vec2;

const PASSES: usize = 7;

/// The most of them that are for given points alone. Those that stay off are in dispute or on a blemish.
const PASSES_FOR_POINTS: usize = 2;

/// The sine by which the round centreline may be off square: 0.04° to its mirror image.
pub(super) const SQUARE_ENOUGH: f64 = 3.5e-4;

/// A given point is mended from this share of the tolerance on.
const CLOSE_ENOUGH: f64 = 0.97;

/// The most weight that it gets. More would dent the surface for a bad point.
const HEAVIEST: f64 = 100.0;

/// The shortest spans that are halved along the centreline and at a flat's border, in tolerances.
const SHORTEST_SPAN: f64 = 5.0;
const SHORTEST_AT_FLAT: f64 = 40.0;

/// Mends the flats, the round centreline and the given points outside the `caps`, as far as `faces`
/// can take knots within `budget` control points.
pub(super) fn mend(skin: &mut Skin, faces: &[Rect], caps: &[Rect], budget: usize) -> Result<(), Error> {
    let tolerance = skin.lines.tolerance;
    let uncapped = |sample: &Sample| !caps.iter().any(|cap| holds(cap, sample.at));
    let (mut passes_for_points, mut centreline_only) = (0, false);
    for pass in 0..PASSES {
        let kinks = skin.centreline_kinks(caps, SQUARE_ENOUGH, Sites::Many);
        let samples = if centreline_only { &mut [] } else { &mut skin.samples[..] };
        let mut unflat = press_flats(samples, &skin.spline, tolerance);
        unflat.retain(uncapped);
        let mut distant = pull_distant(samples, tolerance);
        distant.retain(uncapped);

        // Closer sites alone put most kinks right, so the first pass spends no knots on them.
        let halved = kinks
            .iter()
            .filter(|&&(at, axis)| pass > 0 && skin.spline.span_length(axis, at) > SHORTEST_SPAN * tolerance);
        let mut lines: Vec<KnotLine> = halved.map(|&(at, axis)| skin.spline.halving_line(axis, at)).collect();
        lines.extend(unflat.iter().filter_map(|sample| along_border(&skin.spline, sample, tolerance)));
        lines.extend(wanted_lines(&skin.spline, &distant, 0.0, usize::MAX));
        let lines = affordable(&skin.spline, faces, skin.through_midbody(lines), budget);
        if kinks.is_empty() && unflat.is_empty() {
            passes_for_points += 1;
            if distant.is_empty() || passes_for_points > PASSES_FOR_POINTS {
                break;
            }
        }
        let places: Vec<Vec2> = unflat.iter().chain(&distant).map(|sample| sample.at).collect();
        let kinks: Vec<Vec2> = kinks.into_iter().map(|(at, _)| at).collect();
        // What folds the surface is a point on a blemish, as a rule; the centreline can do without it.
        if !skin.mend(&lines, &places, &kinks)? {
            centreline_only = !centreline_only && !places.is_empty();
            if !centreline_only {
                break;
            }
        }
    }
    Ok(())
}

/// Pulls harder on the given points that miss the tolerance, and returns them.
pub(super) fn pull_distant(samples: &mut [Sample], tolerance: f64) -> Vec<Sample> {
    let is_distant =
        |sample: &&mut Sample| sample.given && sample.distance > sample.allowed.max(CLOSE_ENOUGH * tolerance);
    let reweighed = |sample: &mut Sample| {
        sample.pull_harder(HEAVIEST);
        *sample
    };
    samples.iter_mut().filter(is_distant).map(reweighed).collect()
}

/// A knot between a point on a flat and the bilge beside it.
fn along_border(spline: &LocalSpline, sample: &Sample, tolerance: f64) -> Option<KnotLine> {
    let (element, height) = (&spline.elements[spline.locate(sample.at)], sample.flat?);
    let [by_u, by_v] = element.unit_local(element.unit(sample.at)).d.map(|tangent| tangent[height].abs());
    let axis = usize::from(by_v > by_u);
    (spline.span_length(axis, sample.at) > SHORTEST_AT_FLAT * tolerance).then(|| spline.halving_line(axis, sample.at))
}
