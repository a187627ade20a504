//! Small steps, with knots, at the few places that still miss a limit after the last round.

use crate::fit::{Sample, wanted_lines};
use crate::skin::{Skin, Stage};
use crate::spline::Spot;
use crate::{Error, Monitor};

/// The most passes, and how many of them halve the spans at their places.
const PASSES: usize = 12;
const HALVINGS: usize = 7;

/// The passes before spans may become shorter than the rounds allow, and before a pass may do harm.
const PATIENCE: usize = 2;

/// A span this many times as long as its neighbour is halved with it. A point that is still off needs
/// short spans all around it.
const GRADING: f64 = 3.0;

/// The sine by which a round centreline may be off square: 0.05° to its mirror image.
pub(super) const SQUARE: f64 = 4.36e-4;

/// In the first pass, a kink gets knots only beyond this many times that.
const KINKED: f64 = 4.0;

/// A limit is mended from this share of it on, which leaves room for closing the vertices.
const MARGIN: f64 = 0.85;

/// The most weight that a given point gets. At the border of a flat it takes a tenth of this.
const HEAVIEST: f64 = 1e4;

/// Mends the flats, the round centreline and the points that miss the tolerance.
pub(super) fn mend(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    let mut best = None;
    for pass in 0..PASSES {
        monitor.check()?;
        if pass >= PATIENCE {
            let miss = worst_miss(skin);
            if best.as_ref().is_none_or(|&(least, _, _)| miss <= least) {
                best = Some((miss, skin.spline.clone(), skin.samples.clone()));
            }
        }
        if !mend_once(skin, pass)? {
            break;
        }
    }
    // Pulling ever harder at a corner can crumple it.
    if let Some((_, spline, samples)) = best.filter(|&(least, _, _)| least < worst_miss(skin)) {
        (skin.spline, skin.samples) = (spline, samples);
    }
    Ok(())
}

/// The most that a limit is missed by, as a multiple of it. A bulge beyond a flat adds one, and
/// a fold is worse than any other miss.
fn worst_miss(skin: &Skin) -> f64 {
    let kinks = skin.centreline_kinks(SQUARE).into_iter().map(|spot| skin.spline.local(spot).normal().y.abs() / SQUARE);
    let distances = skin.samples.iter().filter(|sample| sample.given).map(|sample| sample.excess() * Sample::AIM);
    let fold = skin.fold_warning().map(|_| f64::MAX);
    kinks.chain(distances).chain(fold).chain([skin.unflatness()]).fold(1.0, f64::max)
        + f64::from(!skin.bulges().is_empty())
}

/// Says whether there was anything to mend.
fn mend_once(skin: &mut Skin, pass: usize) -> Result<bool, Error> {
    let (kinks, unflat) = (skin.centreline_kinks(MARGIN * SQUARE), skin.press_flats());
    let mut distant: Vec<Sample> = Vec::new();
    for sample in &mut skin.samples {
        if (sample.given || sample.on_border) && sample.misses_tolerance(MARGIN) {
            sample.pull_harder(HEAVIEST);
            // Spans finer than the points are a last resort, since they trace any blemish.
            sample.shortest_span /= if pass == PATIENCE { 2.0 } else { 1.0 };
            distant.push(*sample);
        }
    }
    let missed = unflat.iter().chain(&distant).map(|sample| sample.spot);
    let bulges = skin.bulges();
    skin.samples.extend(&bulges);
    let spots: Vec<Spot> = missed.chain(kinks).chain(bulges.iter().map(|sample| sample.spot)).collect();
    if spots.is_empty() {
        return Ok(false);
    }
    // A firmer hold alone puts a slight kink right.
    let worst = skin.centreline_kinks(KINKED / (pass + 1) as f64 * SQUARE);
    let mut lines =
        [skin.kink_lines(&worst), wanted_lines(&skin.spline, &distant, 0.0, (usize::MAX, GRADING))].concat();
    lines.extend(unflat.iter().filter_map(|sample| skin.line_along_flat(sample)));
    skin.step_around(Stage::Mending { pass }, if pass < HALVINGS { &lines } else { &[] }, &spots)?;
    Ok(true)
}
