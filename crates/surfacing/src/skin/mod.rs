//! One panel as a spline on its chart, with everything that it is fitted to.

mod centreline;
mod corners;
mod flats;
mod midbody;
mod samples;
mod sheets;
mod soundness;
mod stage;
mod wedges;

pub(crate) use stage::Stage;
pub(crate) use wedges::{faint_knuckles, measure_knuckle_wedges};

use crate::Error;
use crate::chart::Chart;
use crate::fit::{Bound, Problem, Sample, System, Zone, wanted_lines, waviness};
use crate::net::{Edge, Lines};
use crate::region::{Loop, Mask, Region, is_on};
use crate::scaffold::{Attached, HalfEdge, Scaffold};
use crate::spline::{Element, KnotLine, LocalSpline, Seam, Spot};
use loftsman_nurbs::polyline::{distance, least_by};
use loftsman_nurbs::{Curve, KnotVector, Vec2, Vec3, gauss};
use rayon::prelude::*;
use std::sync::Arc;

/// The most places in which one round adds knots.
const MOST_PLACES: usize = 400;

/// A span this many times as long as its neighbour is halved with it.
const GRADING: f64 = 9.0;

/// A cut is straight where its curvature times the hull's length is below this.
const STRAIGHT: f64 = 0.3;

/// One edge of the panel.
#[derive(Clone, Debug)]
pub(crate) struct Border {
    pub half: HalfEdge,
    /// The sample of each node, in the border's own direction. The last is the next border's first.
    pub samples: Vec<usize>,
    /// On a tied knuckle, the parameter that is constant.
    pub constant: Option<usize>,
}

pub(crate) struct Skin {
    pub lines: Arc<Lines>,
    pub spline: LocalSpline,
    /// Those of the borders come first.
    pub samples: Vec<Sample>,
    /// The samples that wait until the spline has the chart's shape.
    attached: Vec<Sample>,
    pub borders: Vec<Border>,
    /// The borders of each loop.
    pub loops: Vec<Loop>,
    /// The parameter lines through the open ends of knuckles, which divide the sheets.
    pub tip_lines: Vec<(usize, f64)>,
    /// The samples at the corners that are tangent to their planes, each with that plane's normal and the way into the corner.
    square_corners: Vec<(usize, [Vec3; 2])>,
}

impl Skin {
    /// The chart of one panel as a flat spline, with the curves' nodes placed on it.
    pub fn new(
        lines: &Arc<Lines>,
        scaffold: &Scaffold,
        panel: usize,
        attached: &[Vec<Attached>],
    ) -> Result<Self, Error> {
        let mut chart = Chart::new(lines, scaffold, &scaffold.panels[panel])?;
        let tip_lines = sheets::tip_lines(lines, &mut chart);
        let (mut samples, borders, loops) = samples::of_borders(lines, scaffold, panel, &chart);
        let on_borders = samples.len();
        let [charted, mut attached] = samples::inside(lines, scaffold, panel, &chart, attached);
        samples.extend(charted);
        let curves = border_curves(&borders, &samples)?;
        let regions = Region::divide(Region::all(&curves, &loops), tip_lines.iter().copied(), &curves);
        for (index, border) in borders.iter().enumerate() {
            for &sample in &border.samples[..border.samples.len() - 1] {
                let at = samples[sample].spot.at;
                let runs =
                    regions.iter().enumerate().flat_map(|(sheet, region)| region.runs().map(move |run| (sheet, run)));
                let own = runs.filter(|(_, run)| run.curve == Some(index));
                let near = least_by(own, |(_, run)| distance(run.points.iter().map(|point| point.1), at));
                samples[sample].spot.sheet = near.map_or(0, |(sheet, _)| sheet);
            }
        }
        let masks: Vec<Mask> = regions.iter().map(Mask::new).collect();
        for Sample { spot, .. } in samples[on_borders..].iter_mut().chain(&mut attached).filter(|_| regions.len() > 1) {
            let nearest = || least_by(0..regions.len(), |&sheet| regions[sheet].distance(spot.at));
            spot.sheet = masks.iter().position(|mask| mask.holds(spot.at)).or_else(nearest).unwrap_or(0);
        }
        let spline = sheets::spline(lines, &regions, &borders, &tip_lines)?;
        Ok(Self {
            lines: lines.clone(),
            spline,
            samples,
            attached,
            borders,
            loops,
            tip_lines,
            square_corners: Vec::new(),
        })
    }

    /// A skin for each panel of the net.
    pub fn all(lines: &Arc<Lines>) -> Result<Vec<Self>, Error> {
        let scaffold = Scaffold::new(lines)?;
        let attached = scaffold.attached();
        (0..scaffold.panels.len()).into_par_iter().map(|panel| Self::new(lines, &scaffold, panel, &attached)).collect()
    }

    pub fn edge(&self, border: &Border) -> &Edge {
        &self.lines.features.edges[border.half.edge]
    }

    /// The border before one in its loop.
    fn before(&self, border: usize) -> usize {
        self.loops.iter().find(|own| own.curves.start == border).map_or_else(|| border - 1, |own| own.curves.end - 1)
    }

    /// The panel's area on the chart, as far as the borders' samples now outline it.
    pub fn region(&self) -> Result<Region, Error> {
        Ok(Region::merged(Region::all(&border_curves(&self.borders, &self.samples)?, &self.loops)))
    }

    /// The areas within `curves`, one for each border, that lie on one sheet each.
    pub fn sheet_regions(&self, curves: &[Curve]) -> Vec<Region> {
        Region::divide(Region::all(curves, &self.loops), self.tip_lines.iter().copied(), curves)
    }

    /// For each sheet, a test of whether a place on it is part of the hull.
    pub fn masks(&self) -> Result<Vec<Mask>, Error> {
        let curves = border_curves(&self.borders, &self.samples)?;
        let regions = self.sheet_regions(&curves);
        let mut merged = vec![Region { loops: Vec::new() }; self.spline.sheets.rects.len()];
        regions.into_iter().for_each(|region| merged[self.sheet_of(&region)].loops.extend(region.loops));
        Ok(merged.iter().map(Mask::new).collect())
    }

    /// Where each element lies with respect to the borders.
    fn zones(&self, masks: &[Mask]) -> Vec<Zone> {
        let (spline, middle) = (&self.spline, Vec2::repeat(0.5));
        let mut zones: Vec<Zone> = spline
            .elements
            .iter()
            .map(|element| {
                if element.tie.is_some() || masks[element.sheet].holds(element.parameters(middle)) {
                    Zone::Inside
                } else {
                    Zone::Outside
                }
            })
            .collect();
        self.samples.iter().for_each(|sample| {
            let zone = &mut zones[spline.locate_near(sample.spot, sample.element)];
            *zone = (*zone).max(Zone::Border)
        });
        let steps = self.borders.iter().flat_map(|border| border.samples.array_windows());
        for [from, to] in steps.map(|pair| pair.map(|sample| self.samples[sample].spot)) {
            let mut share = 0.0;
            while share < 1.0 {
                let element = spline.locate(spline.sheets.follow(from.moved_to(from.at.lerp(&to.at, share))));
                zones[element] = Zone::Border;
                share += (0.3 / (to.at - from.at).component_div(&spline.elements[element].size()).amax()).max(1e-3);
            }
        }
        zones
    }

    /// The sheet of a region that no tip line crosses, and whose curves are numbered as the borders are.
    pub fn sheet_of(&self, region: &Region) -> usize {
        let rect = region.rect();
        let centre = crate::spline::within(&rect, 0.5, 0.5);
        let runs = region.runs().filter(|run| run.curve.is_some());
        let longest = least_by(runs, |run| -loftsman_nurbs::polyline::length(run.points.iter().map(|point| point.1)));
        let Some((run, border)) = longest.and_then(|run| Some((run, &self.borders[run.curve?]))) else {
            let holds = |rect: &crate::spline::Rect| crate::spline::overlap(rect, &[[centre.x; 2], [centre.y; 2]]);
            return self.spline.sheets.rects.iter().position(holds).unwrap_or(0);
        };
        let count = run.points.len();
        self.spot_on(border, (run.points[(count - 1) / 2].1 + run.points[count / 2].1) / 2.0).sheet
    }

    /// The place `at`, close to a border, on the sheet that the border has there.
    pub fn spot_on(&self, border: &Border, at: Vec2) -> Spot {
        let spots = border.samples[..border.samples.len() - 1].iter().map(|&sample| self.samples[sample].spot);
        let near = least_by(spots, |spot| (spot.at - at).norm_squared()).unwrap_or_default();
        self.spline.sheets.follow(near.moved_to(at))
    }

    /// Fits once and measures every sample again.
    pub fn step(&mut self, stage: Stage) -> Result<(), Error> {
        self.step_within(stage, &System::new(&self.spline))
    }

    /// Adds knot `lines` and fits once more, but only around `spots`.
    pub fn step_around(&mut self, stage: Stage, lines: &[KnotLine], spots: &[Spot]) -> Result<(), Error> {
        self.insert(lines);
        self.step_within(stage, &System::around(&self.spline, spots))
    }

    fn step_within(&mut self, stage: Stage, system: &System) -> Result<(), Error> {
        let masks = &self.masks()?;
        let mut slopes = self.corner_slopes();
        if stage.is_close() {
            slopes.extend(self.measure_plane_wedges());
        }
        if !stage.follows_chart() {
            slopes.extend(self.centreline_slopes(stage));
            slopes.extend(self.midbody_slopes(stage));
        }
        let zones = self.zones(masks);
        let mut bounds = self.bounds(stage, masks);
        if matches!(stage, Stage::Mending { .. } | Stage::Settling) {
            self.keep_centreline(&mut bounds);
        }
        let waviness =
            if stage.follows_chart() { Vec::new() } else { waviness(&self.spline, STRAIGHT / self.lines.length) };
        let problem = Problem {
            zones: &zones,
            waviness: &waviness,

            samples: &self.samples,
            slopes: &slopes,
            bounds: &bounds,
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

    /// Enough samples in each element to fix its shape, at the points that `shape` gives. Where that
    /// has none, or has missed a detail by more than the tolerance, they keep the surface where it is.
    pub fn samples_of(&self, shape: impl Fn(Spot) -> Option<Vec3> + Sync) -> Vec<Sample> {
        let sites = |element: &Element| {
            let spots = gauss::TWO.map(|(u, _)| gauss::TWO.map(|(v, _)| element.spot(Vec2::new(u, v))));
            let sample = |spot: Spot| {
                let own = element.local(spot.at).point;
                let target = shape(spot).filter(|point| (point - own).norm() < self.lines.tolerance);
                Sample::new(target.unwrap_or(own), spot, 1.0, f64::INFINITY)
            };
            spots.map(|row| row.map(|spot| sample(spot).fixed()))
        };
        self.spline
            .elements
            .par_iter()
            .filter(|element| element.tie.is_none())
            .flat_map_iter(|element| sites(element).into_iter().flatten())
            .collect()
    }

    /// Fits the spline to these `samples` and its corners alone, moving what `system` lets move.
    pub fn step_to(&mut self, stage: Stage, samples: &[Sample], system: &System) -> Result<(), Error> {
        let mut slopes = self.corner_slopes();
        if stage == Stage::Sealing {
            slopes.extend(self.centreline_slopes(stage));
        }
        let (zones, bounds) =
            (vec![Zone::Inside; self.spline.elements.len()], vec![[Bound::Free; 3]; self.spline.points.len()]);
        system.step(
            &mut self.spline,
            &Problem { samples, slopes: &slopes, zones: &zones, bounds: &bounds, ..stage.problem(&self.lines) },
        )?;
        self.samples.par_iter_mut().with_min_len(256).for_each(|sample| sample.project(&self.spline));
        Ok(())
    }

    /// The most that a sample is off, in multiples of what it is allowed.
    pub fn worst(&self) -> f64 {
        self.samples.iter().map(Sample::excess).fold(0.0, f64::max)
    }

    /// Knot lines for the places where a sample is off by more than `excess` times what it is allowed.
    pub fn wanted_lines(&self, excess: f64) -> Vec<KnotLine> {
        wanted_lines(&self.spline, &self.samples, excess, (MOST_PLACES, GRADING))
    }

    /// Stretches each tie over its knuckle, whose ends slide along their line as the fit goes on.
    fn follow_ties(&mut self) {
        for (border, axis) in self.borders.iter().filter_map(|border| Some((border, border.constant?))) {
            let ends = [0, border.samples.len() - 1].map(|end| self.samples[border.samples[end]].spot.at);
            let [low, high] = loftsman_nurbs::range(ends.map(|at| at[1 - axis]));
            let is_own = |tie: &&mut Seam| {
                tie.axis == axis && is_on(tie.value, ends[0][axis]) && tie.extent[0] < high && low < tie.extent[1]
            };
            for tie in self.spline.sheets.ties.iter_mut().filter(is_own) {
                tie.extent = [tie.extent[0].min(low), tie.extent[1].max(high)];
            }
        }
    }

    /// Brings the elements of the ties up to date with their knuckles.
    pub fn renew_ties(&mut self) {
        if !self.spline.sheets.ties.is_empty() {
            self.follow_ties();
            self.spline = self.spline.refined(&[]);
        }
    }

    /// Adds knot lines without changing the shape, and says whether there were any.
    pub fn insert(&mut self, lines: &[KnotLine]) -> bool {
        if !lines.is_empty() {
            self.follow_ties();
            self.spline = self.spline.refined(&self.through_midbody(lines.to_vec()));
        }
        !lines.is_empty()
    }
}

/// Each border as a polyline on the chart.
fn border_curves(borders: &[Border], samples: &[Sample]) -> Result<Vec<Curve>, Error> {
    let curve = |border: &Border| {
        let step = if border.constant.is_some() { border.samples.len() - 1 } else { 1 };
        let points: Vec<_> =
            border.samples.iter().step_by(step).map(|&sample| samples[sample].spot.at.push(0.0)).collect();
        Ok(Curve::new(KnotVector::uniform(1, points.len())?, points, None)?)
    };
    borders.iter().map(curve).collect()
}
