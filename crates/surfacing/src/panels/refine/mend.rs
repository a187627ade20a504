//! Small steps, with knots, at the few places that still miss a limit after the last round.

use crate::panels::fit::{Sample, wanted_lines};
use crate::panels::skin::{Skin, Stage};
use crate::panels::spline::Spot;
use crate::panels::{Error, Monitor};

/// Each pass halves the spans at its places once.
const PASSES: usize = 4;

/// The sine by which a round centreline may be off square: 0.05° to its mirror image.
pub(super) const SQUARE: f64 = 4.36e-4;

/// In the first pass, a kink gets knots only beyond this many times that.
const KINKED: f64 = 4.0;

/// A spline with this many control points takes knots only for kinks of twice that. The last
/// hundredths of a degree would double its faces' control points.
const MOST_POLISHED: usize = 2600;

/// A limit is mended from this share of it on, which leaves room for closing the vertices.
const MARGIN: f64 = 0.85;

/// The most weight that a given point gets. More would dent the surface for a bad point.
const HEAVIEST: f64 = 100.0;

/// Mends the flats, the round centreline and the points that miss the tolerance.
pub(super) fn mend(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    for pass in 0..PASSES {
        monitor.check()?;
        let kinks = skin.centreline_kinks(MARGIN * SQUARE);
        let unflat = skin.press_flats();
        let mut distant: Vec<Sample> = Vec::new();
        for sample in &mut skin.samples {
            if (sample.given || sample.on_border) && sample.misses_tolerance(MARGIN) {
                sample.pull_harder(HEAVIEST);
                distant.push(*sample);
            }
        }
        let spots: Vec<Spot> =
            unflat.iter().chain(&distant).map(|sample| sample.spot).chain(kinks.iter().copied()).collect();
        if spots.is_empty() {
            break;
        }
        // A firmer hold alone puts a slight kink right.
        let slight = if skin.spline.points.len() < MOST_POLISHED { KINKED / (pass + 1) as f64 } else { 2.0 * KINKED };
        let worst = skin.centreline_kinks(slight * SQUARE);
        let mut lines = [skin.kink_lines(&worst), wanted_lines(&skin.spline, &distant, 0.0, usize::MAX)].concat();
        lines.extend(unflat.iter().filter_map(|sample| skin.line_along_flat(sample)));
        skin.step_around(Stage::Mending { pass }, &lines, &spots)?;
    }
    Ok(())
}
