//! The half hull as one spline on the chart, with everything that it is fitted to.

mod bounds;
mod creases;
mod flats;
mod midbody;
mod rim;
mod samples;
mod slopes;
mod stage;

pub(crate) use flats::{press_flats, unflat_note};
pub(crate) use slopes::mirror_slopes;
pub(crate) use stage::Stage;

use crate::Error;
use crate::chart::Chart;
use crate::fit::{Bound, Problem, Sample, System, wanted_lines};
use crate::net::Lines;
use crate::spline::{KnotLine, LocalSpline, Rect};
use loftsman_lines::Kind;
use loftsman_nurbs::{Vec2, Vec3};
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
    /// Knuckles that have no crease yet.
    uncut: Vec<creases::Held>,
    /// Made when a step needs it.
    system: Option<System>,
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
                + Vec3::new(function.centre().x, 0.05, 0.1 * function.centre().y) * lines.length;
        }
        let samples = samples::charted(&lines, &chart);
        Ok(Self { lines, chart, spline, samples, creases, uncut: Vec::new(), system: None })
    }

    /// Whether a side of the chart lies in the centreplane.
    pub fn on_profile(&self, side: usize) -> bool {
        self.lines.rim.kinds[self.chart.corners.nodes[side]] == Kind::Profile
    }

    /// The coordinates that are constant along a side of the chart, with their values: y on the
    /// profile, z on a level deck, x on an upright transom.
    pub fn planes_of(&self, side: usize) -> Vec<(usize, f64)> {
        let points: Vec<Vec3> = self.chart.corners.side(side).map(|node| self.lines.rim.position(node)).collect();
        let constant =
            |&axis: &usize| points.iter().all(|point| (point[axis] - points[0][axis]).abs() < 1e-9 * self.lines.length);
        (0..3).filter(constant).map(|axis| (axis, points[0][axis])).collect()
    }

    /// Fits once and measures every sample again.
    pub fn step(&mut self, stage: Stage) -> Result<(), Error> {
        let system = self.system.take().unwrap_or_else(|| System::new(&self.spline));
        self.step_within(stage, &self.bounds(stage), &system)?;
        self.system = Some(system);
        Ok(())
    }

    fn step_within(&mut self, stage: Stage, bounds: &[[Bound; 3]], system: &System) -> Result<(), Error> {
        let corners = &self.chart.corners;
        let smooth =
            (0..4).filter(|&corner| corners.smooth[corner]).map(|corner| self.samples[corners.nodes[corner]].at);
        let singular: Vec<Rect> = smooth.map(|at| [[at.x; 2], [at.y; 2]]).collect();
        let narrow = if stage.is_shaped() { self.narrow_panels() } else { Vec::new() };
        let (samples, slopes) = ([&self.samples[..], &self.rim_samples()].concat(), self.slopes(stage, &narrow));
        let problem = Problem {
            samples: &samples,
            slopes: &slopes,
            bounds,
            singular: &singular,
            narrow: &narrow,
            ..stage.problem(&self.lines)
        };
        system.step(&mut self.spline, &problem)?;
        let spline = &self.spline;
        self.samples.par_iter_mut().with_min_len(256).for_each(|sample| match stage.follows_chart() {
            true => sample.measure_in_place(spline),
            false => sample.project(spline),
        });
        if !stage.follows_chart() {
            self.free_stuck_samples();
        }
        Ok(())
    }

    /// Adds knot `lines` and fits once more, but only around `places` and `kinks` of the centreline.
    /// If that would fold the surface, it changes nothing and returns false.
    pub fn mend(&mut self, lines: &[KnotLine], places: &[Vec2], kinks: &[Vec2]) -> Result<bool, Error> {
        let finer = if lines.is_empty() { self.spline.clone() } else { self.spline.refined(lines) };
        let before = (std::mem::replace(&mut self.spline, finer), self.samples.clone());
        self.system = None;
        let mut bounds = self.bounds(Stage::Mending);
        self.hold_edges(kinks, &mut bounds);
        let system = System::around(&self.spline, &[places, kinks].concat());
        let folded = system.folds(&self.spline);
        self.step_within(Stage::Mending, &bounds, &system)?;
        let is_sound = system.folds(&self.spline) <= folded;
        if !is_sound {
            (self.spline, self.samples) = before;
        }
        Ok(is_sound)
    }

    /// The most that a sample is off, in multiples of what it is allowed.
    pub fn worst(&self) -> f64 {
        let reachable = self.samples.iter().filter(|sample| !sample.awaits_crease(&self.spline));
        reachable.map(|sample| sample.distance / sample.allowed).fold(0.0, f64::max)
    }

    /// The spline with new knots in at most `places` of the places where a sample is off by more than
    /// `excess` times what it is allowed, worst first, and with the `further` ones; `None` if there are none.
    pub fn with_more_knots(&self, excess: f64, places: usize, further: &[KnotLine]) -> Option<LocalSpline> {
        let lines =
            self.through_midbody([&wanted_lines(&self.spline, &self.samples, excess, places), further].concat());
        (!lines.is_empty()).then(|| self.spline.refined(&lines))
    }

    /// Goes on with a finer spline of the same shape.
    pub fn adopt(&mut self, finer: LocalSpline) {
        self.system = None;
        self.spline = finer;
    }

    /// Runs each knot right across its face. The faces hold those control points anyway, and the
    /// fit is closer and fairer with them free.
    pub fn fill_faces<'a>(&mut self, faces: impl Iterator<Item = &'a Rect>) {
        let across = |(rect, axis): (&'a Rect, usize)| {
            self.spline
                .inner_knots(rect, axis)
                .into_iter()
                .map(move |knot| KnotLine::simple(axis, knot, rect[1 - axis]))
        };
        let lines: Vec<KnotLine> = faces.flat_map(|rect| [(rect, 0), (rect, 1)]).flat_map(across).collect();
        self.insert(&lines);
    }

    fn insert(&mut self, lines: &[KnotLine]) {
        if !lines.is_empty() {
            self.adopt(self.spline.refined(lines));
        }
    }
}
