//! Adds knots to the hull's spline in rounds, as far as the budget goes.

use super::split::{Division, economical};
use crate::fit::Sample;
use crate::skin::{Skin, Stage};
use crate::spline::Rect;
use crate::{Error, Layout};

struct Round {
    /// How many tolerances a point may be off before it gets knots. Working down keeps one bad place
    /// from drawing knots all around it.
    slack: f64,
    /// Whether the fit is close enough by now to judge the samples' weights and the centreline by it.
    /// Such a round is left out if it has no knots to add.
    judges: bool,
    /// Whether the flats' borders may ask for knots from here on, if the budget is ample.
    tightens_flats: bool,
    /// With room for fewer places than this, the round is not worth its time.
    fewest_places: usize,
}

const ROUNDS: [Round; 4] = [
    Round { slack: 1.5, judges: false, tightens_flats: false, fewest_places: 0 },
    Round { slack: 1.0, judges: false, tightens_flats: false, fewest_places: 0 },
    Round { slack: 1.0, judges: true, tightens_flats: true, fewest_places: 0 },
    Round { slack: 1.0, judges: true, tightens_flats: false, fewest_places: 10 },
];

/// About the least that new knots for one failing place add to the faces.
const CONTROL_POINTS_PER_PLACE: usize = 6;

/// Returns the faces, which have at most `budget` control points unless the guide had more.
/// `progress` hears the share of the rounds that is done.
pub(super) fn add_knots(
    skin: &mut Skin,
    layout: &Layout,
    caps: &[Rect],
    budget: usize,
    progress: impl Fn(f64) -> Result<(), Error>,
) -> Result<Division, Error> {
    let mut division = economical(&skin.spline, layout);
    for (index, round) in ROUNDS.iter().enumerate() {
        progress(index as f64 / ROUNDS.len() as f64)?;
        let mut kinked = Vec::new();
        if round.judges {
            skin.samples.iter_mut().for_each(Sample::reweigh);
            skin.release_centreline(caps);
            kinked = skin.centreline_knots(caps);
        }
        if round.tightens_flats && 3 * division.control_points < 2 * budget {
            skin.tighten_flats();
        }
        let places = budget.saturating_sub(division.control_points) / CONTROL_POINTS_PER_PLACE;
        if places < round.fewest_places {
            break;
        }
        let affordable = [places, places / 3, places / 9].into_iter().find_map(|places| {
            let finer = skin.with_more_knots(round.slack, places, &kinked[..kinked.len().min(places)])?;
            Some((economical(&finer, layout), finer)).filter(|(division, _)| division.control_points <= budget)
        });
        match affordable {
            Some((finer_division, finer)) => {
                division = finer_division;
                skin.adopt(finer);
            }
            None if round.judges => break,
            None => {}
        }
        skin.step(Stage::Refining { slack: 1.0 })?;
    }
    Ok(division)
}
