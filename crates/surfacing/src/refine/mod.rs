//! Step 6: solves the patches together against the given points.
//!
//! The patches of a panel are merged into one spline, so their seams are C2. Panels meet only along
//! knuckles, where each is trimmed by the other, so they are solved side by side.

mod faces;
mod mend;

pub(crate) use faces::faces;

use crate::fit::{Sample, System};
use crate::skin::{Skin, Stage, measure_knuckle_wedges};
use crate::{Error, Guide, Hull, Layout, Monitor, Patches};
use rayon::prelude::*;

/// How many times what it is allowed a point may be off in each round before it gets knots. Working
/// down keeps one bad place from drawing knots all around it.
const ROUNDS: [f64; 3] = [1.5, 1.0, 1.0];

/// The rounds before the fit is close enough to judge the samples' weights and the centreline by it.
const ROUGH_ROUNDS: usize = 2;

/// The rounds in which control points slide. With none, a hull takes up to a tenth more of them; a second gains nothing.
const SLIDING_ROUNDS: usize = 1;

/// A spline with more control points than this no longer slides. A step would take over a tenth of a second.
const MOST_SLIDING: usize = 3000;

/// Closes the seams of `patches`, aligns their tangents and brings them within the tolerance.
pub fn refine(guide: Guide, layout: &Layout, patches: &Patches, monitor: &Monitor) -> Result<Hull, Error> {
    Ok(faces(solved(guide, layout, patches, monitor)?, layout, &[], monitor)?.0)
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
    Ok(guide)
}

fn add_knots(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    skin.find_flats();
    skin.find_square_corners();
    for (round, excess) in ROUNDS.into_iter().enumerate() {
        monitor.check()?;
        if round >= ROUGH_ROUNDS {
            skin.samples.iter_mut().for_each(Sample::reweigh);
            skin.release_centreline(Stage::Refining { slack: 1.0, slides: true });
            skin.find_square_corners();
            skin.straighten_ripples(&skin.system(), 1.0);
        }
        let ends = if round == 0 { skin.midbody_end_lines() } else { Vec::new() };
        if !skin.insert(&[skin.wanted_lines(excess), ends].concat()) && round >= ROUGH_ROUNDS {
            break;
        }
        let slides = round < SLIDING_ROUNDS && skin.spline.points.len() <= MOST_SLIDING;
        skin.step(Stage::Refining { slack: 1.0, slides })?;
    }
    Ok(())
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
