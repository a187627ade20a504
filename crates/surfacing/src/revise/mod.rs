//! Surfaces a net again after an edit, and moves only the surface near that.

mod change;

use crate::fit::Sample;
use crate::refine::{faces, seal, settle, solved};
use crate::skin::{Scope, Skin, Stage, exchange_samples, measure_knuckle_wedges};
use crate::trim::Division;
use crate::{Error, Guide, Hull, Layout, Lines, Monitor, Patches, Settings};
use loftsman_lines::Net;
use loftsman_nurbs::Vec3;
use rayon::prelude::*;
use std::sync::Arc;

/// The most rounds in which the surface follows an edit before it is settled.
const ROUNDS: usize = 5;

/// They end once no point is off by more than this many times what it is allowed. The settling does the rest.
const CLOSE: f64 = 1.5;

/// An edit that leaves a given point this many tolerances off was too large to follow.
const LOST: f64 = 3.0;

/// The lines as they stand at first, or after an edit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draft {
    /// The whole net.
    pub net: Net,
    /// A centre and a radius, in metres, outside which the edit must not move the hull. Without
    /// them, the hull follows a moved point for about two stations each way.
    pub within: Option<(Vec3, f64)>,
}

impl Draft {
    /// The `net`, with no limit on where the hull follows it.
    pub fn new(net: Net) -> Self {
        Self { net, within: None }
    }
}

/// A hull that remembers how it was fitted, so that it can follow edits of its lines.
///
/// Faces away from a local edit keep their names and their shapes. An edit that moves much of the net,
/// or changes its rim's corners or its knuckles, gets a new hull. The result is the same whether the
/// drafts are given at once or one by one.
#[derive(Clone)]
pub struct Surfacing {
    hull: Hull,
    /// None without the joint refinement.
    fit: Option<Fit>,
}

/// The splines, and how they were cut into faces.
#[derive(Clone)]
struct Fit {
    skins: Vec<Skin>,
    /// As they were prepared. Those of the skins keep the tolerance that the hull was first fitted to.
    lines: Arc<Lines>,
    layout: Arc<Layout>,
    divisions: Arc<[Division]>,
}

#[derive(Clone, Copy)]
enum Start<'a> {
    Net(&'a Net),
    Hull(&'a Surfacing),
}

impl Surfacing {
    /// Surfaces a net afresh, as [`build`](crate::build) does.
    pub fn new(net: &Net, settings: &Settings) -> Result<Self, Error> {
        Self::through(net, &[], settings)
    }

    /// Surfaces the `first` net, and follows it through the `drafts`. A net before the last may be one
    /// that cannot be surfaced.
    pub fn through(first: &Net, drafts: &[Draft], settings: &Settings) -> Result<Self, Error> {
        // On a thread of the pool, the many short parallel parts start without waiting for one to wake.
        rayon::scope(|_| Self::followed(Start::Net(first), drafts, settings))
    }

    /// Follows further `drafts`, with the `settings` that this was made with.
    pub fn edited(&self, drafts: &[Draft], settings: &Settings) -> Result<Self, Error> {
        rayon::scope(|_| Self::followed(Start::Hull(self), drafts, settings))
    }

    /// The faces, and what was found on the way.
    pub fn hull(&self) -> &Hull {
        &self.hull
    }

    pub(crate) fn into_hull(self) -> Hull {
        self.hull
    }

    fn afresh(lines: Lines, settings: &Settings) -> Result<Self, Error> {
        let (monitor, lines) = (&settings.monitor, Arc::new(lines));
        let guide = Guide::fit(Lines::clone(&lines), monitor)?;
        monitor.step("patches", 0.33)?;
        let layout = Layout::divide(&guide, &settings.boundaries)?;
        let patches = Patches::fit(&guide, &layout, settings.edge_tolerance)?;
        if !settings.refine {
            return Ok(Self { hull: patches.into_hull(&guide, &layout), fit: None });
        }
        let skins = solved(guide, &layout, &patches, monitor)?.skins;
        Fit { skins, lines, layout: Arc::new(layout), divisions: Arc::new([]) }.finished(monitor)
    }

    fn followed(start: Start, drafts: &[Draft], settings: &Settings) -> Result<Self, Error> {
        settings.monitor.step("net", 0.0)?;
        let last = match (drafts.last(), start) {
            (Some(draft), _) => &draft.net,
            (None, Start::Net(net)) => net,
            (None, Start::Hull(known)) => return Ok(known.clone()),
        };
        let before = |draft: usize| match (draft.checked_sub(1), start) {
            (Some(earlier), _) => Lines::prepare(&drafts[earlier].net, settings).ok(),
            (None, Start::Net(first)) => Lines::prepare(first, settings).ok(),
            (None, Start::Hull(known)) => known.fit.as_ref().map(|fit| Lines::clone(&fit.lines)),
        };
        // Nothing before the last edit that is not local has any part in the hull.
        let (mut lines, mut local) = (Lines::prepare(last, settings)?, Vec::new());
        for (index, draft) in drafts.iter().enumerate().rev().filter(|_| settings.refine) {
            settings.monitor.check()?;
            let Some(before) = before(index) else { break };
            let Some(scope) = change::scope(&before, &lines, draft) else { break };
            local.push((std::mem::replace(&mut lines, before), scope, draft.within.is_some()));
        }
        let Some(newest) = local.first().map(|step| step.0.clone()) else { return Self::afresh(lines, settings) };
        let afresh = |lines: Lines| Self::afresh(lines, settings).ok()?.fit;
        let mut fit = match start {
            Start::Hull(known) if local.len() == drafts.len() => known.fit.clone(),
            _ => afresh(lines),
        };
        while let Some((lines, scope, is_confined)) = local.pop() {
            settings.monitor.step("joint refinement", 0.8)?;
            fit = fit.and_then(|fit| fit.edited(&lines, &scope, is_confined, &settings.monitor).ok().flatten());
            fit = fit.or_else(|| (!local.is_empty()).then(|| afresh(lines))?);
        }
        fit.map_or_else(|| Self::afresh(newest, settings), |fit| fit.finished(&settings.monitor))
    }
}

impl Fit {
    fn finished(mut self, monitor: &Monitor) -> Result<Surfacing, Error> {
        let guide = Guide { lines: self.skins[0].lines.clone(), skins: self.skins };
        let (hull, divisions) = faces(&guide, &self.layout, &self.divisions, monitor)?;
        self.skins = guide.skins;
        if self.divisions.is_empty() {
            self.divisions = divisions.into();
        }
        Ok(Surfacing { hull, fit: Some(self) })
    }

    /// The fit to the edited `lines`; none if it folds or, unless it `is_confined` to its scope, cannot follow them.
    fn edited(
        mut self,
        lines: &Lines,
        scope: &Scope,
        is_confined: bool,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Error> {
        self.lines = Arc::new(lines.clone());
        let lines = Arc::new(lines.like(&self.skins[0].lines));
        exchange_samples(&mut self.skins, &lines, scope);
        measure_knuckle_wedges(&mut self.skins);
        let follow = |skin: &mut Skin| {
            let is_sound = skin.samples_in_scope().next().is_none() || {
                follow(skin, monitor)?;
                let is_lost = |sample: &Sample| sample.given && sample.misses_tolerance(LOST);
                skin.fault_among(skin.system().elements(&skin.spline)).is_none()
                    && (is_confined || !skin.samples_in_scope().any(is_lost))
            };
            Ok(is_sound)
        };
        let sound: Vec<bool> = self.skins.par_iter_mut().map(follow).collect::<Result<_, Error>>()?;
        seal(&mut self.skins, monitor)?;
        self.skins.iter_mut().for_each(|skin| skin.scope = None);
        Ok((!sound.contains(&false)).then_some(self))
    }
}

fn follow(skin: &mut Skin, monitor: &Monitor) -> Result<(), Error> {
    skin.divide_scope();
    skin.find_flats();
    for round in 0..ROUNDS {
        monitor.check()?;
        if round > 0 && (skin.worst() < CLOSE || !skin.insert(&skin.wanted_lines(1.0))) {
            break;
        }
        skin.step(Stage::Refining { slack: 1.0, slides: false })?;
    }
    settle(skin, monitor)
}

impl std::fmt::Debug for Surfacing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Surfacing").field("hull", &self.hull).finish_non_exhaustive()
    }
}
