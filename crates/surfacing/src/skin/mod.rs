//! The half hull as one spline on the chart, with everything that it is fitted to.

mod creases;
mod flats;
mod samples;
mod slopes;

pub(crate) use slopes::{mirror_slope, sites_along};

use crate::Error;
use crate::chart::{Chart, SIDES};
use crate::fit::{Bound, Fairness, Problem, Sample, System, wanted_lines};
use crate::net::Lines;
use crate::spline::{KnotLine, LocalSpline};
use crate::tune;
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;
use rayon::prelude::*;

/// The spans along and across the ship that the spline starts with.
const BASE_SPANS: [usize; 2] = [16, 4];

pub(crate) struct Skin {
    pub lines: Lines,
    pub chart: Chart,
    pub spline: LocalSpline,
    /// The rim's nodes come first, in their order.
    pub samples: Vec<Sample>,
    pub creases: Vec<KnotLine>,
    system: System,
}

/// How one step weighs its parts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// How many tolerances the surface may still be off; the fairness grows with it.
    pub slack: f64,
    /// Whether the samples keep their places on the chart, as they must while the fit is rough.
    pub follows_chart: bool,
    /// Whether control points that have reached a limit stay there.
    pub settling: bool,
}

impl Skin {
    /// A flat sheet with the rim, the stations and the knuckles placed on it.
    pub fn new(lines: Lines) -> Result<Self, Error> {
        let chart = Chart::new(&lines)?;
        let mut spline =
            LocalSpline::new(BASE_SPANS.map(|spans| (0..=spans).map(|i| i as f64 / spans as f64).collect()));
        let creases = creases::rough(&chart, BASE_SPANS[0]);
        spline.insert(&creases);
        for (function, point) in spline.functions.iter().zip(&mut spline.points) {
            *point = Vec3::new(lines.span[0], 0.0, 0.0)
                + Vec3::new(function.centre().x, 0.0, 0.1 * function.centre().y) * lines.length;
        }
        let (samples, system) = (samples::charted(&lines, &chart), System::new(&spline)?);
        Ok(Self { lines, chart, spline, samples, creases, system })
    }

    /// Whether a side of the chart lies in the centreplane.
    pub fn on_profile(&self, side: usize) -> bool {
        self.lines.rim.kinds[self.chart.corners.nodes[side]] == Kind::Profile
    }

    /// The weights that do not depend on the spline, for a problem without conditions.
    pub fn problem(&self, stage: Stage) -> Problem<'static> {
        let (length, tolerance) = (self.lines.length, self.lines.tolerance);
        let fairness = Fairness {
            weight: tune("lam", 1e-5)
                * tolerance
                * if stage.follows_chart { tune("lama", 1.0) } else { stage.slack.powf(tune("fe", 0.7)) }
                * length,
            scale: tune("scale", 0.1) * length,
            squeeze: tune("fsq", 0.3),
            floor: tune("floor", 100.0) / (length * length),
            evening: if stage.follows_chart { 1.0 } else { tune("tau", 0.1) },
        };
        let (drag, stiffness) =
            if stage.follows_chart { (tune("draga", 0.3), 0.0) } else { (tune("drag", 0.003), tune("stiff", 1e-3)) };
        Problem {
            samples: &[],
            slopes: &[],
            bounds: &[],
            fairness,
            drag,
            stiffness,
            radius: tune("rad", 0.005) * length,
            settling: stage.settling,
        }
    }

    /// Fits once and measures every sample again.
    pub fn step(&mut self, stage: Stage) -> Result<(), Error> {
        let mut bounds: Vec<[Bound; 3]> = vec![[Bound::Free; 3]; self.spline.functions.len()];
        for (function, bounds) in self.spline.functions.iter().zip(&mut bounds) {
            let on_profile = SIDES
                .iter()
                .enumerate()
                .any(|(side, &(axis, value))| self.on_profile(side) && function.lies_on(axis, value));
            bounds[1] = if on_profile { Bound::At(0.0) } else { Bound::AtLeast(0.0) };
        }
        if !stage.follows_chart {
            self.bound_flats(&mut bounds);
        }
        let slopes = self.slopes(stage);
        let problem = Problem { samples: &self.samples, slopes: &slopes, bounds: &bounds, ..self.problem(stage) };
        self.system.step(&mut self.spline, &problem)?;
        let spline = &self.spline;
        self.samples.par_iter_mut().with_min_len(256).for_each(|sample| match stage.follows_chart {
            true => sample.measure_in_place(spline),
            false => sample.project(spline),
        });
        if tune("v", 0.0) > 0.0 {
            let w = self
                .samples
                .iter()
                .max_by(|a, b| (a.distance / a.allowed).total_cmp(&(b.distance / b.allowed)))
                .unwrap();
            eprintln!(
                "{stage:.1?} fn {} n {} slopes {} over {} worst {:.1} at {:.2?} {:.4?} t {:?}",
                spline.functions.len(),
                self.samples.len(),
                slopes.len(),
                self.samples.iter().filter(|s| s.distance > s.allowed).count(),
                w.distance / w.allowed,
                w.target,
                w.at,
                std::time::UNIX_EPOCH.elapsed().unwrap().subsec_millis()
            );
        }
        Ok(())
    }

    /// The most that a sample is off, in multiples of what it is allowed.
    pub fn worst(&self) -> f64 {
        self.samples.iter().map(|sample| sample.distance / sample.allowed).fold(0.0, f64::max)
    }

    /// Adds knots where a sample is off by more than `excess` times what it is allowed, until there
    /// are about `budget` control points. Returns whether there was any such place.
    pub fn add_knots(&mut self, excess: f64, budget: usize) -> Result<bool, Error> {
        let room = budget.saturating_sub(self.spline.functions.len());
        let lines = wanted_lines(&self.spline, &self.samples, excess, room / 2);
        self.insert(&lines)?;
        Ok(!lines.is_empty())
    }

    fn insert(&mut self, lines: &[KnotLine]) -> Result<(), Error> {
        if !lines.is_empty() {
            self.spline.insert(lines);
            self.system = System::new(&self.spline)?;
        }
        Ok(())
    }
}
