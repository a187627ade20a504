//! Step 2: one smooth stand-in for the hull, from which any curve can be cut.

use crate::fit::folds;
use crate::skin::{Skin, Stage};
use crate::{Error, Lines, Monitor};
use loftsman_nurbs::{Vec2, Vec3};

/// The first fit follows the chart to this share of the hull's length. It must be close enough for
/// each point to find its true foot afterwards; any closer only copies the chart's facets.
const CHART_FIT: f64 = 7e-4;

/// The most rounds of the first fit; each halves the spans that need it.
const CHART_ROUNDS: usize = 7;

/// How many tolerances the guide may be off after each of its further rounds.
const SLACKS: [f64; 4] = [16.0, 7.0, 3.3, 1.5];

/// A point asks for knots only beyond this many times that. What the guide spends, the faces lack later.
const LEEWAY: f64 = 1.15;

/// The most places in which one round adds knots.
const PLACES: usize = 400;

/// A guide can have this many folded elements, at its smooth corners, and still give a sound hull.
const FEW_FOLDS: usize = 10;

/// A smooth surface within a few tolerances of the net, over the unit square: u runs forward and v
/// from the keel to the deck.
pub struct Guide {
    pub(crate) skin: Skin,
}

impl Guide {
    /// Fits the guide to `lines`.
    pub fn fit(lines: Lines, monitor: &Monitor) -> Result<Self, Error> {
        let mut skin = Skin::new(lines)?;
        let close = CHART_FIT * skin.lines.length / skin.lines.tolerance;
        skin.step(Stage::Following { first: true })?;
        for round in 0..CHART_ROUNDS {
            monitor.step("guide", 0.05 + 0.015 * round as f64)?;
            match skin.with_more_knots((skin.worst() / 6.0).max(close), PLACES, &[]) {
                Some(finer) => skin.adopt(finer),
                None if round > 0 => break,
                None => {}
            }
            skin.step(Stage::Following { first: false })?;
        }
        skin.take_in_other_curves();
        for (round, slack) in SLACKS.into_iter().enumerate() {
            monitor.step("guide", 0.18 + 0.04 * round as f64)?;
            if let Some(finer) =
                round.checked_sub(1).and_then(|last| skin.with_more_knots(LEEWAY * SLACKS[last], PLACES, &[]))
            {
                skin.adopt(finer);
            }
            if round == 1 {
                skin.cut_creases();
            }
            skin.free_midbody_ends();
            skin.step(Stage::Refining { slack })?;
        }
        Ok(Self { skin })
    }

    /// Whether it has so many folds that no refinement will smooth them all out.
    pub(crate) fn is_tangled(&self) -> bool {
        folds(&self.skin.spline).count() > FEW_FOLDS
    }

    /// The point at `(u, v)`, each from 0 to 1.
    pub fn point(&self, u: f64, v: f64) -> Vec3 {
        self.skin.spline.point(Vec2::new(u.clamp(0.0, 1.0), v.clamp(0.0, 1.0)))
    }
}
