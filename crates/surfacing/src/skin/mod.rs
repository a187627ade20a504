//! One panel as a spline on its chart, with everything that it is fitted to.

mod bulges;
mod centreline;
mod corners;
mod exchange;
mod flats;
mod midbody;
mod ripples;
mod samples;
mod scope;
mod sheets;
mod soundness;
mod stage;
mod wedges;

pub(crate) use exchange::exchange_samples;
pub(crate) use scope::Scope;
pub(crate) use stage::Stage;
pub(crate) use wedges::{faint_knuckles, measure_knuckle_wedges};

use crate::Error;
use crate::chart::Chart;
use crate::fit::{Bound, Problem, Sample, Straight, System, Zone, wanted_lines, waviness};
use crate::net::{Edge, Lines};
use crate::region::{Loop, Mask, Region, is_on};
use crate::scaffold::{Attached, HalfEdge, Scaffold};
use crate::spline::{Element, Fillet, KnotLine, LocalSpline, Seam, Spot};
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

#[derive(Clone)]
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
    /// For each sheet, a test of whether a place on it is part of the hull.
    pub masks: Vec<Mask>,
    /// The places at which a ripple was taken out.
    straights: Vec<Straight>,
    /// While an edit is followed, the only part that may move.
    pub scope: Option<Scope>,
}

impl Skin {
    /// The chart of one panel as a flat spline, with the curves' nodes placed on it.
    fn new(
        lines: &Arc<Lines>,
        scaffold: &Scaffold,
        panel: usize,
        mut chart: Chart,
        attached: &[Vec<Attached>],
    ) -> Result<Self, Error> {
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
        let fillets = sheets::fillets(lines, &chart, &scaffold.panels[panel]);
        let spline = sheets::spline(lines, &regions, &borders, &tip_lines, fillets)?;
        let (lines, square_corners, straights) = (lines.clone(), Vec::new(), Vec::new());
        let mut skin = Self {
            lines,
            spline,
            samples,
            attached,
            borders,
            loops,
            tip_lines,
            square_corners,
            masks,
            straights,
            scope: None,
        };
        skin.renew_masks()?;
        Ok(skin)
    }

    /// A skin for each panel of the net.
    pub fn all(lines: &Arc<Lines>) -> Result<Vec<Self>, Error> {
        let scaffold = Scaffold::new(lines)?;
        let charts = || {
            scaffold.panels.par_iter().map(|panel| Chart::new(lines, &scaffold, panel)).collect::<Result<Vec<_>, _>>()
        };
        let (charts, attached) = rayon::join(charts, || scaffold.attached());
        charts?
            .into_par_iter()
            .enumerate()
            .map(|(panel, chart)| Self::new(lines, &scaffold, panel, chart, &attached))
            .collect()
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

    /// Brings the masks up to date with the borders' samples.
    fn renew_masks(&mut self) -> Result<(), Error> {
        let curves = border_curves(&self.borders, &self.samples)?;
        let regions = self.sheet_regions(&curves);
        let mut merged = vec![Region { loops: Vec::new() }; self.spline.sheets.rects.len()];
        regions.into_iter().for_each(|region| merged[self.sheet_of(&region)].loops.extend(region.loops));
        self.masks = merged.iter().map(Mask::new).collect();
        Ok(())
    }

    /// Whether a place is part of the hull.
    pub fn holds(&self, spot: Spot) -> bool {
        self.masks[spot.sheet].holds(spot.at)
    }

    /// Where each element that is `moving` lies with respect to the borders.
    fn zones(&self, moving: &[bool]) -> Vec<Zone> {
        let spline = &self.spline;
        let zone = |element: &Element| match !moving[element.index]
            || element.tie.is_some()
            || self.holds(element.spot(Vec2::repeat(0.5)))
        {
            true => Zone::Inside,
            false => Zone::Outside,
        };
        let mut zones: Vec<Zone> = spline.elements.iter().map(zone).collect();
        for element in self.samples.iter().map(|sample| spline.locate(sample.spot)) {
            zones[element] = zones[element].max(Zone::Border);
        }
        let steps = self.borders.iter().flat_map(|border| border.samples.array_windows());
        for [from, to] in steps.map(|pair| pair.map(|sample| self.samples[sample].spot)) {
            let mut share = 0.0;
            while share < 1.0 {
                let element = spline.element(spline.stepped(from, (to.at - from.at) * share));
                zones[element.index] = Zone::Border;
                share += (0.3 / (to.at - from.at).component_div(&element.size()).amax()).max(1e-3);
            }
        }
        for (element, zone) in spline.surface_elements().zip(&mut zones).filter(|(_, zone)| **zone != Zone::Outside) {
            let reaches = |fillet: &Fillet| {
                let [start, end] = element.rect[1 - fillet.axis];
                start < fillet.extent[1] && fillet.extent[0] < end
            };
            if spline.sheets.fillets_at(element.rect).any(reaches) {
                *zone = Zone::Fillet;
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
        self.step_within(stage, &self.system())
    }

    /// The same, but only what `system` lets move.
    pub fn step_within(&mut self, stage: Stage, system: &System) -> Result<(), Error> {
        let mut slopes = self.corner_slopes();
        if stage.is_close() {
            slopes.extend(self.measure_plane_wedges());
        }
        let on_centreline = || {
            let sites = if stage.follows_chart() { Vec::new() } else { self.centreline_sites(1.0) };
            slopes.extend(self.centreline_slopes(stage, &sites));
            (self.bounds(stage, system, &sites), self.zones(&system.moving))
        };
        let elsewhere = || {
            let slopes = if stage.follows_chart() { Vec::new() } else { self.midbody_slopes(stage, system) };
            let waviness = || {
                if stage.follows_chart() {
                    Vec::new()
                } else {
                    waviness(&self.spline, &system.moving, STRAIGHT / self.lines.length)
                }
            };
            (slopes, waviness())
        };
        let ((bounds, zones), (midbody, waviness)) = rayon::join(on_centreline, elsewhere);
        slopes.extend(midbody);
        let problem = Problem {
            zones: &zones,
            waviness: &waviness,
            samples: &self.samples,
            slopes: &slopes,
            straights: &self.straights,
            bounds: &bounds,
            ..stage.problem(&self.lines)
        };
        system.step(&mut self.spline, &problem)?;
        self.measure(system, if stage.follows_chart() { Sample::measure_in_place } else { Sample::project });
        if !stage.follows_chart() {
            self.free_stuck_samples();
            self.renew_masks()?;
        }
        Ok(())
    }

    /// Measures the samples again under which the surface has moved.
    fn measure(&mut self, system: &System, measure: fn(&mut Sample, &LocalSpline)) {
        let spline = &self.spline;
        self.samples.par_iter_mut().with_min_len(512).for_each(|sample| {
            sample.spot = spline.located(sample.spot);
            if system.moving[spline.locate(sample.spot)] {
                measure(sample, spline);
            }
        });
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
            slopes.extend(self.centreline_slopes(stage, &self.centreline_sites(1.0)));
        }
        let (zones, bounds) =
            (vec![Zone::Inside; self.spline.elements.len()], vec![[Bound::Free; 3]; self.spline.points.len()]);
        system.step(
            &mut self.spline,
            &Problem { samples, slopes: &slopes, zones: &zones, bounds: &bounds, ..stage.problem(&self.lines) },
        )?;
        self.measure(system, Sample::project);
        self.renew_masks()
    }

    /// The most that a sample is off, in multiples of what it is allowed.
    pub fn worst(&self) -> f64 {
        self.samples_in_scope().map(Sample::excess).fold(0.0, f64::max)
    }

    pub fn samples_in_scope(&self) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(|sample| self.is_in_scope(sample.target))
    }

    /// Knot lines for the places where a sample is off by more than `excess` times what it is allowed.
    pub fn wanted_lines(&self, excess: f64) -> Vec<KnotLine> {
        wanted_lines(&self.spline, self.samples_in_scope(), excess, (MOST_PLACES, GRADING))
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
            self.spline.refine(&[]);
        }
    }

    /// Adds knot lines without changing the shape, and says whether there were any.
    pub fn insert(&mut self, lines: &[KnotLine]) -> bool {
        if !lines.is_empty() {
            self.follow_ties();
            self.spline.refine(&self.through_midbody(lines.to_vec()));
            let spline = &self.spline;
            self.samples.par_iter_mut().with_min_len(1024).for_each(|sample| sample.spot = spline.located(sample.spot));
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
