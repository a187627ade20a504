//! Keeps the flats flat. Their samples pull hard toward the plane, and no control point may pass it. In
//! the last steps, those that have come close are put on it, and given points at a border are pressed.

use super::{Skin, Stage};
use crate::fit::{Bound, Sample, System};
use crate::net::{Flat, Lines};

use crate::spline::{KnotLine, LocalSpline, Spot, within};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};
use loftsman_nurbs::format_point;
use loftsman_nurbs::polyline::least_by;

/// How much more a sample on a flat weighs.
pub(super) const FLAT_WEIGHT: f64 = 20.0;

/// A control point is put on the plane from this many tolerances inside it, or from one outside.
const SNAP: f64 = 0.25;

/// The hull lies along a plane where the cosine between their normals is more than this.
pub(super) const ALONG_PLANE: f64 = 0.98;

/// The step on the chart between the samples that hold a flat between the curves, as a share of the
/// hull's length, and their weight.
const STEP: f64 = 0.006;
const BETWEEN_CURVES: f64 = 0.5;

/// How far from its plane a flat may be, in metres, unless a ninth of the tolerance is less.
const PLANAR: f64 = 1e-4;

/// A given point is pressed until it is within this share of that, which leaves room for levelling a bulge.
const PRESSED: f64 = 0.7;

/// The most that one step multiplies a sample's weight by. At a third of this, a keel flat that thins
/// out does not settle.
const MOST_PRESSING: f64 = 20.0;

/// A control point that is further inside a plane than this share of the length cannot reach it in a step.
const NEAR: f64 = 0.005;

/// The shortest span that is halved at a flat's border, in tolerances.
pub(super) const SHORTEST_SPAN: f64 = 100.0;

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
    pub(super) fn planar(&self) -> f64 {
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
