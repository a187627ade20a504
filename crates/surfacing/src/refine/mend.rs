//! Small steps, with knots, at the few places that still miss a limit after the last round.

use crate::fit::{Sample, System, wanted_lines};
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

/// Each pass presses a bulge this many times as hard as the one before, up to the second value in all.
/// It has to keep up with the given points that are pressed beside it.
const PRESSING: (f64, f64) = (3.0, 243.0);

/// Mends the flats, the round centreline, the ripples and the points that miss the tolerance.
pub(super) fn mend(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    let (mut best, mut system): (Option<(f64, Skin)>, _) = (None, skin.system());
    for pass in 0..=PASSES {
        monitor.check()?;
        let centreline = skin.in_scope(skin.centreline_sites(3.0));
        let (kinks, bulges) = rayon::join(
            || skin.kinks_among(&centreline, MARGIN * SQUARE),
            || skin.bulges(&centreline, PRESSING.0.powi(pass as i32).min(PRESSING.1)),
        );
        let miss = if pass < PATIENCE {
            f64::INFINITY
        } else {
            worst_miss(skin, &system, &kinks) + f64::from(!bulges.is_empty())
        };
        let is_best = pass >= PATIENCE && best.as_ref().is_none_or(|(least, _)| miss <= *least);
        let before = is_best.then(|| skin.clone());
        let further = if pass < PASSES { mend_once(skin, pass, &system, kinks, bulges)? } else { None };
        best = before.map(|before| (miss, before)).or(best);
        let Some(further) = further else { break };
        system = further;
    }
    // Pulling ever harder at a corner can crumple it.
    if let Some((_, best)) = best {
        *skin = best;
    }
    skin.level_flats();
    Ok(())
}

/// The most that a limit is missed by, as a multiple of it. A fold where `system` has moved the
/// surface is worse than any other miss.
fn worst_miss(skin: &Skin, system: &System, kinks: &[Spot]) -> f64 {
    let kinks = kinks.iter().map(|&spot| skin.spline.local(spot).normal().y.abs() / SQUARE);
    let distances = skin.samples_in_scope().filter(|sample| sample.given).map(|sample| sample.excess() * Sample::AIM);
    let fold = skin.fault_among(system.elements(&skin.spline)).map(|_| f64::MAX);
    kinks.chain(distances).chain(fold).chain([skin.unflatness()]).fold(1.0, f64::max)
}

/// Returns what it has moved, if there was anything to mend. `last` is what the pass before has moved.
fn mend_once(
    skin: &mut Skin,
    pass: usize,
    last: &System,
    kinks: Vec<Spot>,
    bulges: Vec<Sample>,
) -> Result<Option<System>, Error> {
    let (stage, unflat) = (Stage::Mending { pass }, skin.press_flats());
    let mut distant: Vec<Sample> = Vec::new();
    for sample in &mut skin.samples {
        if (sample.given || sample.on_border)
            && sample.misses_tolerance(MARGIN)
            && skin.scope.as_ref().is_none_or(|scope| scope.holds(sample.target))
        {
            sample.pull_harder(HEAVIEST);
            // Spans finer than the points are a last resort, since they trace any blemish.
            sample.shortest_span /= if pass == PATIENCE { 2.0 } else { 1.0 };
            distant.push(*sample);
        }
    }
    let ripples = if pass < 2 * PATIENCE { skin.straighten_ripples(last, stage.firmness() / 3.0) } else { Vec::new() };
    // A firmer hold alone puts a slight kink right.
    let worst = skin.kinks_among(&kinks, KINKED / (pass + 1) as f64 * SQUARE);
    let missed = unflat.iter().chain(&distant).chain(&bulges).map(|sample| sample.spot);
    let spots: Vec<Spot> = missed.chain(kinks).chain(ripples).collect();
    if spots.is_empty() {
        return Ok(None);
    }
    skin.samples.extend(&bulges);
    if pass < HALVINGS {
        let mut lines =
            [skin.kink_lines(&worst), wanted_lines(&skin.spline, distant.iter(), 0.0, (usize::MAX, GRADING))].concat();
        lines.extend(unflat.iter().filter_map(|sample| skin.line_along_flat(sample)));
        if pass > PATIENCE {
            // A bulge that stays is the work of a control point far beyond the trim, which knots bring closer.
            lines.extend(wanted_lines(&skin.spline, bulges.iter(), -1.0, (usize::MAX, GRADING)));
        }
        skin.insert(&lines);
    }
    let system = skin.system_around(&spots);
    skin.step_within(stage, &system)?;
    Ok(Some(system))
}
