//! The half hull as one spline on the chart, with everything that it is fitted to.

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
use crate::chart::{Chart, SIDES};
use crate::fit::{Bound, Problem, Sample, System, wanted_lines};
use crate::net::Lines;
use crate::spline::{KnotLine, LocalSpline, Rect};
use loftsman_lines::Kind;
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// The spans along and across the ship that the spline starts with.
const BASE_SPANS: [usize; 2] = [16, 4];

/// The least slope of a side away from the profile, and the share of the length over which it holds.
const THINNEST_WEDGE: f64 = 0.01;
const WEDGE_LENGTH: f64 = 1e-3;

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

    /// The least y at a place: a thin wedge out from the profile, so that where no curve holds a fin,
    /// it cannot lose its thickness and lie on its mirror image.
    fn least_breadth(&self, at: Vec2) -> f64 {
        let here = self.spline.point(at);
        let from_side = |side: usize| {
            let mut on_side = at;
            on_side[SIDES[side].0] = SIDES[side].1;
            (self.spline.point(on_side) - here).norm()
        };
        THINNEST_WEDGE
            * (0..4)
                .filter(|&side| self.on_profile(side))
                .map(from_side)
                .fold(WEDGE_LENGTH * self.lines.length, f64::min)
    }

    /// Fits once and measures every sample again.
    pub fn step(&mut self, stage: Stage) -> Result<(), Error> {
        let shaped = stage != Stage::Following { first: true };
        let planes = [0, 1, 2, 3].map(|side| self.planes_of(side));
        let mut bounds: Vec<[Bound; 3]> = vec![[Bound::Free; 3]; self.spline.functions.len()];
        for (function, bounds) in self.spline.functions.iter().zip(&mut bounds) {
            bounds[1] = Bound::AtLeast(if shaped { self.least_breadth(function.centre()) } else { 0.0 });
            for (&(axis, value), planes) in SIDES.iter().zip(&planes) {
                if function.lies_on(axis, value) {
                    planes.iter().for_each(|&(coordinate, level)| bounds[coordinate] = Bound::At(level));
                }
            }
        }
        if stage.is_close() {
            self.bound_by_flats(&self.spline.points, &mut bounds);
        }
        if matches!(stage, Stage::Settling { step } if step > 0) {
            self.pin_flats(&mut bounds);
        }
        let corners = &self.chart.corners;
        let smooth =
            (0..4).filter(|&corner| corners.smooth[corner]).map(|corner| self.samples[corners.nodes[corner]].at);
        let singular: Vec<Rect> = smooth.map(|at| [[at.x; 2], [at.y; 2]]).collect();
        let narrow = if shaped { self.narrow_panels() } else { Vec::new() };
        let (samples, slopes) = ([&self.samples[..], &self.rim_samples()].concat(), self.slopes(stage, &narrow));
        let problem = Problem {
            samples: &samples,
            slopes: &slopes,
            bounds: &bounds,
            singular: &singular,
            narrow: &narrow,
            ..stage.problem(&self.lines)
        };
        self.system.get_or_insert_with(|| System::new(&self.spline)).step(&mut self.spline, &problem)?;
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

    /// Fits once more, but only around `places`.
    pub fn mend(&mut self, places: &[Vec2]) -> Result<(), Error> {
        self.system = Some(System::around(&self.spline, places));
        let outcome = self.step(Stage::Mending);
        self.system = None;
        outcome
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

    /// Adds knot lines.
    pub fn insert(&mut self, lines: &[KnotLine]) {
        if !lines.is_empty() {
            self.adopt(self.spline.refined(lines));
        }
    }
}
