//! Step 2: a smooth stand-in for each panel of the hull, from which any curve can be cut.

use crate::skin::{Skin, Stage, faint_knuckles};
use crate::spline::Spot;
use crate::{Error, Lines, Monitor};
use loftsman_nurbs::polyline::{least_by, lerp};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;
use std::sync::Arc;

/// The first fit follows the chart to this share of the hull's length. It must be close enough for
/// each point to find its true foot afterwards; any closer only copies the chart's facets.
const CHART_FIT: f64 = 7e-4;

/// The most rounds of the first fit; each halves the spans that need it.
const CHART_ROUNDS: usize = 7;

/// They end early once the control points grow by less than the first factor, and the fit is within the
/// second times its aim. What is left then lies at corners, which the next rounds reach as well.
const STALLED: (f64, f64) = (1.1, 3.0);

/// How many tolerances the guide may be off after each of its further rounds.
const SLACKS: [f64; 4] = [16.0, 7.0, 3.3, 1.5];

/// A point asks for knots only beyond this many times that. What the guide spends, the faces lack later.
const LEEWAY: f64 = 1.15;

/// A smooth surface for each panel, within a few tolerances of the net.
pub struct Guide {
    pub(crate) lines: Arc<Lines>,
    pub(crate) skins: Vec<Skin>,
}

impl Guide {
    /// Fits the guide to `lines`.
    pub fn fit(lines: Lines, monitor: &Monitor) -> Result<Self, Error> {
        let guide = Self::fit_once(lines, monitor)?;
        // Coarse stations can show a knuckle as sharper than it turns out, and only a surface tells.
        let mut lines = Lines::clone(&guide.lines);
        let tied = faint_knuckles(&guide.skins).into_iter().filter(|&edge| lines.features.tie(edge)).count();
        if tied > 0 { Self::fit_once(lines, monitor) } else { Ok(guide) }
    }

    fn fit_once(lines: Lines, monitor: &Monitor) -> Result<Self, Error> {
        let lines = Arc::new(lines);
        monitor.step("guide", 0.05)?;
        let mut skins = Skin::all(&lines)?;
        monitor.step("guide", 0.15)?;
        skins.par_iter_mut().try_for_each(|skin| fit_panel(skin, monitor))?;
        Ok(Self { lines, skins })
    }

    /// The skin of the largest panel.
    pub(crate) fn main(&self) -> &Skin {
        least_by(&self.skins, |skin| -skin.region().map_or(0.0, |region| region.area())).unwrap_or(&self.skins[0])
    }

    /// A point of the largest panel, which on a hull without knuckles is all of it. u runs forward and
    /// v from the keel to the deck, each from 0 to 1.
    pub fn point(&self, u: f64, v: f64) -> Vec3 {
        /// The very ends of the panel are single points, which a line across it would miss.
        const INSIDE: f64 = 1e-9;
        let skin = self.main();
        let Ok(region) = skin.region() else { return Vec3::zeros() };
        let [aft, fore] = region.rect()[0];
        let u = lerp(aft, fore, u.clamp(INSIDE, 1.0 - INSIDE));
        let [deck, keel] = loftsman_nurbs::range(region.crossings(0, u));
        let at = Vec2::new(u, lerp(keel, deck, v.clamp(INSIDE, 1.0 - INSIDE)));
        skin.spline.point(Spot::new(skin.masks.iter().position(|mask| mask.holds(at)).unwrap_or(0), at))
    }
}

fn fit_panel(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    let close = CHART_FIT * skin.lines.length / skin.lines.tolerance;
    skin.step(Stage::Lifting)?;
    for _ in 0..CHART_ROUNDS {
        monitor.check()?;
        let before = skin.spline.points.len() as f64;
        if !skin.insert(&skin.wanted_lines((skin.worst() / 6.0).max(close))) {
            break;
        }
        skin.step(Stage::Following)?;
        if (skin.spline.points.len() as f64) < STALLED.0 * before && skin.worst() < STALLED.1 * close {
            break;
        }
    }
    skin.release_samples()?;
    for (round, slack) in SLACKS.into_iter().enumerate() {
        monitor.check()?;
        let wanted = round.checked_sub(1).map_or(Vec::new(), |last| skin.wanted_lines(LEEWAY * SLACKS[last]));
        skin.insert(&[wanted, skin.midbody_end_lines()].concat());
        skin.step(Stage::Refining { slack, slides: true })?;
        if round + 2 == SLACKS.len() {
            skin.drop_strays();
        }
    }
    Ok(())
}
