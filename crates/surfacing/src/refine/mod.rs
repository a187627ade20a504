//! Step 6: solves the patches together against the given points.
//!
//! The patches of a panel are merged into one spline, so their seams are C2. Panels meet only along
//! knuckles, where each is trimmed by the other, so they are solved side by side.

mod faces;
mod mend;

pub(crate) use faces::faces;

use crate::fit::{Sample, System};
use crate::skin::{Skin, Stage, measure_knuckle_wedges};

use crate::{Error, Guide, Hull, Layout, Monitor, Patches, trim};
use rayon::prelude::*;

/// How many times what it is allowed a point must be off to get knots in the first round. Working down
/// keeps one bad place from drawing knots all around it.
const FIRST_EXCESS: f64 = 1.5;

/// Control points slide in that round, which saves up to a tenth of them, unless there are more than this. A step would take over a tenth of a second.
const MOST_SLIDING: usize = 3000;

/// A larger spline goes without the third round, which would add a tenth to the time for few inflections less.
const MOST_FOR_A_THIRD_ROUND: usize = 2500;

/// Closes the seams of `patches`, aligns their tangents and brings them within the tolerance.
pub fn refine(guide: Guide, layout: &Layout, patches: &Patches, monitor: &Monitor) -> Result<Hull, Error> {
    Ok(faces(&solved(guide, layout, patches, monitor)?, layout, &[], monitor)?.0)
}

/// The guide with each panel's spline merged from the `patches`, and within the tolerance.
pub(crate) fn solved(mut guide: Guide, layout: &Layout, patches: &Patches, monitor: &Monitor) -> Result<Guide, Error> {
    monitor.step("joint refinement", 0.4)?;
    let from_patches =
        |(index, skin): (usize, &Skin)| skin.samples_of(|spot| patches.point(&guide, layout, index, spot));
    let starts: Vec<Vec<Sample>> = guide.skins.par_iter().enumerate().map(from_patches).collect();
    measure_knuckle_wedges(&mut guide.skins);
    guide.skins.par_iter_mut().zip(starts).try_for_each(|(skin, start)| {
        skin.step_to(Stage::Merging, &start, &System::new(&skin.spline))?;
        add_knots(skin, monitor)?;
        settle(skin, monitor)
    })?;
    monitor.step("joint refinement", 0.85)?;
    seal(&mut guide.skins, monitor)?;
    Ok(guide)
}

fn add_knots(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    skin.find_flats();
    skin.find_square_corners();
    skin.insert(&[skin.wanted_lines(FIRST_EXCESS), skin.midbody_end_lines()].concat());
    skin.step(Stage::Refining { slack: 1.0, slides: skin.spline.points.len() <= MOST_SLIDING })?;
    monitor.check()?;
    let stage = Stage::Refining { slack: 1.0, slides: false };
    skin.insert(&skin.wanted_lines(1.0));
    skin.step(stage)?;
    monitor.check()?;

    // Only now is the fit close enough to judge the samples' weights, the centreline and the ripples by it.

    skin.samples.iter_mut().for_each(Sample::reweigh);
    skin.release_centreline(stage);
    skin.find_square_corners();
    let ripples = skin.straighten_ripples(&skin.system(), 1.0);
    if skin.spline.points.len() <= MOST_FOR_A_THIRD_ROUND
        && (skin.insert(&skin.wanted_lines(1.0)) || !ripples.is_empty())
    {
        skin.step(stage)?;
    }
    Ok(())
}

/// Closes the vertices and the ties, and mends the given points that this has drawn the surface away from.
pub(crate) fn seal(skins: &mut [Skin], monitor: &Monitor) -> Result<(), Error> {
    /// The weight that keeps a vertex all but closed meanwhile.
    const HELD: f64 = 1e4;
    let misses =
        |skin: &Skin| skin.samples_in_scope().filter(|sample| sample.given && sample.misses_tolerance(1.0)).count();
    let before: Vec<usize> = skins.iter().map(misses).collect();
    trim::seal(skins)?;
    skins.par_iter_mut().zip(before).filter(|(skin, before)| misses(skin) > *before).try_for_each(|(skin, _)| {
        for vertex in skin.borders.iter().map(|border| border.samples[0]) {
            let sample = &mut skin.samples[vertex];
            sample.weight = if sample.weight > 0.0 { sample.weight.max(HELD) } else { 0.0 };
        }
        mend::mend(skin, monitor)?;
        trim::close(skin)
    })
}

/// Adds the last knots, holds the flats and the tangents firmly, and mends what still misses a limit.
pub(crate) fn settle(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    skin.straighten_ripples(&skin.system(), 1.0);
    skin.insert(&skin.wanted_lines(1.0));
    skin.press_flats();
    skin.find_square_corners();
    skin.step(Stage::Settling)?;
    skin.release_centreline(Stage::Settling);
    mend::mend(skin, monitor)
}
