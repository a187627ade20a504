//! Keeps the flats flat. Their samples pull hard toward the plane, and no control point may pass it. In
//! the last steps, those that have come close are put on it, and given points at a border are pressed.

use super::{Skin, Stage};
use crate::fit::{Bound, Sample, System};
use crate::net::{Flat, Lines};

use crate::lanes::vectorised;
use crate::spline::{KnotLine, Local, LocalSpline, Spot, within};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec2, format_point};

/// How much more a sample on a flat weighs.
const FLAT_WEIGHT: f64 = 20.0;

/// A control point is put on the plane from this many tolerances inside it, or from one outside.
const SNAP: f64 = 0.25;

/// The hull lies along a plane where the cosine between their normals is more than this.
const ALONG_PLANE: f64 = 0.98;

/// The step on the chart between the samples that hold a flat between the curves, as a share of the
/// hull's length, and their weight.
const STEP: f64 = 0.006;
const BETWEEN_CURVES: f64 = 0.5;

/// How far from its plane a flat may be, in metres, unless a ninth of the tolerance is less.
const PLANAR: f64 = 1e-4;

/// A given point is pressed until it is within this share of that, which leaves room for levelling a bulge.
const PRESSED: f64 = 0.7;

/// The most that one step multiplies a sample's weight by. More moves the error into the bilge at once.
const MOST_PRESSING: f64 = 15.0;

/// A control point that is further inside a plane than this share of the length cannot reach it in a step.
const NEAR: f64 = 0.005;

/// The shortest span that is halved at a flat's border, in tolerances.
const SHORTEST_SPAN: f64 = 100.0;

/// The surface bulges where it passes the plane by this share of that. Anything less can be levelled
/// without weighing anything else, while levelling more would turn a round keel.
const BULGE: f64 = 0.25;

/// It is levelled down to this share.
const LEVEL: f64 = 0.001;

/// Bulges are looked for at these sites of an element.
const SITES: [f64; 5] = [0.03, 0.17, 0.5, 0.83, 0.97];

impl Flat {
    pub(super) fn sample(&self, mut sample: Sample) -> Sample {
        sample.target[self.axis] = self.level;
        Sample { weight: sample.weight * FLAT_WEIGHT, flat: Some(self.axis), ..sample }
    }
}

/// How far `spline` is from the plane at a given point on a flat; zero for any other sample.
fn off_plane(sample: &Sample, spline: &LocalSpline) -> f64 {
    sample
        .flat
        .filter(|_| sample.given)
        .map_or(0.0, |axis| (spline.point(sample.spot)[axis] - sample.target[axis]).abs())
}

impl Skin {
    /// How far from its plane a flat may be. It grows with a looser tolerance, which pressing would defeat.
    fn planar(&self) -> f64 {
        let Lines { tolerance, fine, noise, .. } = *self.lines;
        (PLANAR * tolerance / fine).min(tolerance / 9.0).max(noise)
    }

    /// How far the given points of the flats are from their planes, in multiples of what they may be.
    pub fn unflatness(&self) -> f64 {
        self.samples_in_scope().map(|sample| off_plane(sample, &self.spline)).fold(0.0, f64::max)
            / self.planar().max(PLANAR)
    }

    /// Pulls harder on the given points of the flats that are not yet in their planes, and returns them.
    pub fn press_flats(&mut self) -> Vec<Sample> {
        let flat_enough = PRESSED * self.planar();
        let press = |sample: &mut Sample| {
            let excess = Some(off_plane(sample, &self.spline) / flat_enough).filter(|&excess| excess > 1.0)?;
            // The bilge pulls back, so the distance falls only with the cube root of the weight.
            let factor = (1.5 * excess).powi(3).min(MOST_PRESSING);
            sample.pressing = (sample.weight + sample.pressing) * factor - sample.weight;
            Some(*sample)
        };
        let is_in_scope = |sample: &&mut Sample| self.scope.as_ref().is_none_or(|scope| scope.holds(sample.target));
        self.samples.iter_mut().filter(is_in_scope).filter_map(press).collect()
    }

    /// A sample, of this `firmness`, for each place at which the surface passes a flat's plane. That happens only beside an
    /// edge, where the control points beyond the trim have no bound.
    pub fn bulges(&self, centreline: &[Spot], firmness: f64) -> Vec<Sample> {
        let (planar, mut bulges) = (self.planar(), Vec::new());

        for flat in &self.lines.flats {
            for spot in self.sites_at(flat, centreline, BULGE * planar) {
                let mut target = self.spline.point(spot);
                let distance = flat.height(target) + planar / 5.0;
                target[flat.axis] -= flat.outward * distance;
                let sample = Sample::new(target, spot, FLAT_WEIGHT.powi(2) * firmness, f64::INFINITY);
                bulges.push(Sample { shortest_span: SHORTEST_SPAN * self.lines.fine / 2.0, ..sample });
            }
        }
        bulges
    }

    /// The places at which the surface lies along a flat's plane, and more than `height` beyond it.
    fn sites_at(&self, flat: &Flat, centreline: &[Spot], height: f64) -> Vec<Spot> {
        let beyond: Vec<bool> = self.spline.points.iter().map(|&point| flat.height(point) > height.max(0.0)).collect();
        let is_bulge = |here: &Local| {
            (height..self.lines.fine).contains(&flat.height(here.point))
                && here.normal()[flat.axis].abs() > ALONG_PLANE
                && flat.bounds_hull_at(here.point.x)
                && self.is_in_scope(here.point)
        };
        let (mut sites, mut passes) = (Vec::new(), vec![false; self.spline.elements.len()]);
        for element in self.spline.surface_elements().filter(|element| element.has_any(&beyond)) {
            passes[element.index] = true;
            let units = SITES.into_iter().flat_map(|v| SITES.map(|u| Vec2::new(u, v)));
            let grid = vectorised(
                #[inline(always)]
                || element.grid(SITES),
            );
            let found = grid.as_flattened().iter().zip(units).filter(|(here, _)| is_bulge(here));
            sites.extend(found.map(|(_, unit)| element.spot(unit)).filter(|&spot| self.holds(spot)));
        }
        let on_borders = self.samples.iter().take_while(|sample| sample.on_border).map(|sample| sample.spot);
        let on_edges = on_borders.chain(centreline.iter().copied());
        sites.extend(on_edges.filter(|&spot| passes[self.spline.locate(spot)] && is_bulge(&self.spline.local(spot))));
        sites
    }

    /// Takes the last microns off the bulges, by the least moves of the control points at each in turn.
    pub fn level_flats(&mut self) {
        /// The most rounds. Each site is put a little inside, so few are left after the first.
        const ROUNDS: usize = 8;
        let (lines, planar, free) = (self.lines.clone(), self.planar(), self.unlocked());
        let centreline = &self.centreline_sites(3.0);
        for flat in &lines.flats {
            for _ in 0..ROUNDS {
                let (sites, mut points) = (self.sites_at(flat, centreline, LEVEL * planar), self.spline.points.clone());
                for spot in sites {
                    let element = self.spline.element(spot);
                    let shares = || element.shares(element.unit(spot.at));
                    let height: f64 = shares().map(|(control, share)| share * flat.height(points[control])).sum();
                    let moving =
                        || shares().filter(|&(control, _)| free[control] && (0.0..2.0 * planar).contains(&height));
                    let squares: f64 = moving().map(|(_, share)| share * share).sum();
                    let amount = (1.2 * height + 10.0 * LEVEL * planar) / squares.max(0.05);
                    moving().for_each(|(control, share)| points[control][flat.axis] -= flat.outward * amount * share);
                }
                if !self.spline.move_to(points).contains(&true) {
                    break;
                }
            }
        }
    }

    /// A knot line between a point on a flat and the bilge beside it.
    pub fn line_along_flat(&self, sample: &Sample) -> Option<KnotLine> {
        let (element, height) = (self.spline.element(sample.spot), sample.flat?);
        let [by_u, by_v] = element.unit_local(element.unit(sample.spot.at)).d.map(|tangent| tangent[height].abs());
        let axis = usize::from(by_v > by_u);
        (self.spline.span_length(axis, sample.spot) > SHORTEST_SPAN * self.lines.fine)
            .then(|| self.spline.halving_line(axis, sample.spot))
    }

    /// Names the given point at which a flat is furthest from planar, if it is not planar.
    pub fn unflat_warning(&self) -> Option<Diagnostic> {
        let measured = self.samples.iter().map(|sample| (sample, off_plane(sample, &self.spline)));
        let (sample, off) = least_by(measured, |(_, off)| -off).filter(|&(_, off)| off > self.planar().max(PLANAR))?;
        let (name, place) = (if sample.flat == Some(1) { "side" } else { "bottom" }, format_point(sample.target));
        let problem = format!("the flat of {name} is {:.2} mm off its plane at {place}", off * 1e3);
        let cure = Cure::advice("if it ends in a corner there, mark that as a knuckle");
        Some(Diagnostic::new(DiagnosticKind::Other, problem).at(sample.target).with_cure(cure))
    }

    /// Keeps the flat of a sample only where the hull lies along that plane, and adds samples on the
    /// flats between the curves. A knuckle at a flat's border is in the plane, but its other side is not.
    pub fn find_flats(&mut self) {
        let (lines, spline, masks) = (&self.lines, &self.spline, &self.masks);
        let is_in_scope = |point| self.scope.as_ref().is_none_or(|scope| scope.holds(point));
        for sample in &mut self.samples {
            if sample.flat.is_some_and(|axis| spline.local(sample.spot).normal()[axis].abs() < ALONG_PLANE) {
                (sample.flat, sample.weight) = (None, sample.weight / FLAT_WEIGHT);
            }
        }
        for (sheet, rect) in spline.sheets.rects.iter().enumerate().filter(|_| !lines.flats.is_empty()) {
            let [columns, rows] =
                [0, 1].map(|axis| ((rect[axis][1] - rect[axis][0]) / (STEP * lines.length)).ceil() as usize);
            for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
                let at = within(rect, (column as f64 + 0.5) / columns as f64, (row as f64 + 0.5) / rows as f64);
                let spot = spline.located(Spot::new(sheet, at));
                let here = spline.local(spot);
                let covers = |flat: &&Flat| {
                    flat.covers(here.point, 20.0 * lines.tolerance) && here.normal()[flat.axis].abs() > ALONG_PLANE
                };
                if let Some(flat) =
                    lines.flats.iter().find(covers).filter(|_| masks[sheet].holds(spot.at) && is_in_scope(here.point))
                {
                    self.samples.push(flat.sample(Sample::new(here.point, spot, BETWEEN_CURVES, f64::INFINITY)));
                }
            }
        }
    }

    /// Keeps control points, and so the surface, from passing the flats' planes. A free spline would
    /// swing out beyond the plane before it turns into the bilge.
    pub(super) fn bounds(&self, stage: Stage, system: &System, centreline: &[Spot]) -> Vec<[Bound; 3]> {
        let (spline, tolerance, masks) = (&self.spline, self.lines.tolerance, &self.masks);
        let acts_on_round = spline.acting_at(centreline.iter().copied());
        let mut bounds = vec![[Bound::Free; 3]; spline.points.len()];
        for flat in self.lines.flats.iter().filter(|_| stage.is_close()) {
            let on_flat = || self.samples.iter().filter(|sample| sample.flat == Some(flat.axis));
            let mut has_flat = vec![false; masks.len()];
            on_flat().for_each(|sample| has_flat[sample.spot.sheet] = true);
            let acts_on_flat = spline.acting_at(on_flat().map(|sample| sample.spot));

            let is_near = |&(control, point): &(usize, &loftsman_nurbs::Vec3)| {
                system.free[control] && flat.height(*point) > -NEAR * self.lines.length
            };
            for (control, point) in spline.points.iter().enumerate().filter(is_near) {
                let centre = spline.centre(control);
                let is_inside = has_flat[centre.sheet] && masks[centre.sheet].holds(centre.at);
                // Beyond the trim, a vee keel or a flaring side has to go on through the plane, but a round keel does not.
                let is_level = flat.reaches(point.x) && flat.height(*point).abs() < tolerance;
                let is_mirrored = acts_on_round[control] && !stage.slides() && flat.height(*point) < tolerance;
                let is_beside = has_flat[centre.sheet] && (is_level || is_mirrored);
                let is_close = acts_on_flat[control] && (-SNAP * tolerance..tolerance).contains(&flat.height(*point));
                if is_close && stage.pins_flats() {
                    bounds[control][flat.axis] = Bound::At(flat.level);
                } else if (is_inside || is_beside) && flat.bounds_hull_at(point.x) {
                    bounds[control][flat.axis] = Bound::Within { level: flat.level, outward: flat.outward };
                }
            }
        }
        if matches!(stage, Stage::Mending { .. } | Stage::Settling) {
            self.keep_centreline(&acts_on_round, &mut bounds);
        }
        bounds
    }
}
