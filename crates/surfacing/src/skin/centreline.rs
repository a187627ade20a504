//! Holds a round centreline square to the centreplane, so that the hull meets its mirror image smoothly.

use super::{Skin, Stage};
use crate::fit::{Bound, Sample, Slope};
use crate::spline::{KnotLine, Spot};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec3, format_point};

/// The angle at a round centreline, in radians, that costs as much as one tolerance. The second value
/// holds while the surface slides through the centreplane, which turns a tight nose's normal there. A
/// fifth of either wrinkles the hull beside the centreline.
const MIRROR_ANGLE: [f64; 2] = [1.5e-3, 3e-3];

/// The sites in each span that the centreline passes through: enough to hold all of it.
const SITES_PER_SPAN: f64 = 5.0;

/// A centreline that is still off by this sine after a round, or by the second once it has been
/// held firmly, is not round: it is a slight vee.
const STUBBORN: [f64; 2] = [0.05, 0.005];

/// Nor is one whose radius is less than this many tolerances: 24 cm on a 200 m ship.
const TIGHTEST: f64 = 60.0;

/// The shortest span that is halved along the centreline, in tolerances.
const SHORTEST_SPAN: f64 = 10.0;

impl Skin {
    /// The steps along the profile on which the hull is round, as pairs of samples.
    fn round_steps(&self) -> impl Iterator<Item = [&Sample; 2]> {
        let steps = self.borders.iter().flat_map(|border| border.samples.array_windows());
        steps.map(|pair| pair.map(|sample| &self.samples[sample])).filter(|pair| pair[0].round && pair[1].round)
    }

    /// Places on the round centreline, `density` times as many as it takes to hold it.
    pub fn centreline_sites(&self, density: f64) -> Vec<Spot> {
        let (mut sites, mut due) = (Vec::new(), 0.0);
        let steps: Vec<[&Sample; 2]> = self.round_steps().collect();
        for (index, &[from, to]) in steps.iter().enumerate() {
            let (along, mut share) = (to.spot.at - from.spot.at, 0.0);
            loop {
                let spot = self.spline.stepped(from.spot, along * share);
                let spans = along.component_div(&self.spline.element(spot).size()).abs().sum();
                let rate = (spans * SITES_PER_SPAN * density).max(f64::MIN_POSITIVE);
                if due <= 0.0 {
                    sites.push(self.onto_centreplane(spot));
                    due = 1.0;
                }
                if share + due / rate > 1.0 || rate.is_nan() {
                    due -= (1.0 - share) * rate;
                    break;
                }
                (share, due) = (share + due / rate, 0.0);
            }
            if steps.get(index + 1).is_none_or(|next| !std::ptr::eq(next[0], to)) {
                sites.push(self.onto_centreplane(to.spot));
                due = 0.0;
            }
        }
        sites
    }

    fn onto_centreplane(&self, mut spot: Spot) -> Spot {
        for _ in 0..2 {
            let here = self.spline.local(spot);
            let step = here.step_toward(Vec3::y() * -here.point.y, [false; 2]);
            spot = if step.sum().is_finite() { self.spline.stepped(spot, step) } else { spot };
        }
        spot
    }

    /// The conditions on the tangents.
    pub(super) fn centreline_slopes(&self, stage: Stage, sites: &[Spot]) -> Vec<Slope> {
        let weight = (self.lines.tolerance * stage.firmness() / MIRROR_ANGLE[usize::from(stage.slides())]).powi(2);
        let slope = |spot: Spot| {
            let here = self.spline.local(spot);
            let normal = here.normal().component_mul(&Vec3::new(1.0, 0.0, 1.0)).try_normalize(0.0)?;
            Slope::toward(&here, spot, Vec3::y(), normal, weight)
        };
        sites.iter().copied().filter_map(slope).collect()
    }

    /// Keeps y as it is along the round centreline. Else the surface would slide through the centreplane,
    /// and on a tight nose that turns the normal more than the slopes put it right. Only a given point
    /// that misses the tolerance comes first.
    pub(super) fn keep_centreline(&self, acting: &[bool], bounds: &mut [[Bound; 3]]) {
        let distant =
            self.samples.iter().filter(|sample| sample.given && sample.flat.is_none() && sample.misses_tolerance(1.0));
        let needed = self.spline.acting_at(distant.map(|sample| sample.spot));
        for control in (0..bounds.len()).filter(|&control| acting[control] && !needed[control]) {
            bounds[control][1] = Bound::Kept;
        }
    }

    /// Lets the centreline be sharp wherever the surface was not made round by the last `stage`: the curves around say
    /// that it is an edge there, or as good as one.
    pub fn release_centreline(&mut self, stage: Stage) {
        let stubborn = STUBBORN[usize::from(stage == Stage::Settling)];
        for kink in self.centreline_kinks(stubborn) {
            let point = self.spline.point(kink);
            let on_borders = self.samples.iter_mut().take_while(|sample| sample.on_border);
            least_by(on_borders, |sample| (sample.target - point).norm_squared())
                .into_iter()
                .for_each(|sample| sample.round = false);
        }
        for sample in self.samples.iter_mut().filter(|sample| sample.round) {
            let here = self.spline.local(sample.spot);
            let step = here.step_toward(Vec3::y() * self.lines.fine, [false; 2]);
            let turn = (self.spline.local(sample.spot.moved_to(sample.spot.at + step)).normal() - here.normal()).norm();
            sample.round = turn * TIGHTEST < 1.0;
        }
    }

    /// Lines that halve the longer span at each of the `kinks`.
    pub fn kink_lines(&self, kinks: &[Spot]) -> Vec<KnotLine> {
        let halving = |&spot: &Spot| {
            let spans = [0, 1].map(|axis| self.spline.span_length(axis, spot));
            let normal = |axis: usize, end: f64| {
                let element = self.spline.element(spot);
                let mut unit = element.unit(spot.at);
                unit[axis] = end;
                element.unit_local(unit).normal()
            };
            let turns = [0, 1].map(|axis| (normal(axis, 1.0) - normal(axis, 0.0)).norm());
            let shortest = SHORTEST_SPAN * self.lines.fine;
            let need = |axis: usize| if spans[axis] > shortest { turns[axis] * spans[axis] } else { -1.0 };
            let needs = [need(0), need(1)];
            (0..2)
                .filter(move |&axis| needs[axis] >= 0.0 && needs[axis] >= needs[1 - axis] / 3.0)
                .map(move |axis| self.spline.halving_line(axis, spot))
        };
        kinks.iter().flat_map(halving).collect()
    }

    /// Names the place at which the round centreline is furthest from square, if that is beyond the sine `limit`.
    pub fn kink_warning(&self, limit: f64) -> Option<Diagnostic> {
        let worst = least_by(self.centreline_kinks(limit).into_iter().map(|spot| self.spline.local(spot)), |here| {
            -here.normal().y.abs()
        })?;
        let (angle, place) = (2.0 * worst.normal().y.abs().asin().to_degrees(), format_point(worst.point));
        let problem = format!("the round centreline meets its mirror image at {angle:.2}° at {place}");
        Some(Diagnostic::new(DiagnosticKind::Crease, problem).at(worst.point))
    }

    /// The places on the round centreline at which the hull leaves it more than the sine `limit` from square.
    pub fn centreline_kinks(&self, limit: f64) -> Vec<Spot> {
        self.kinks_among(&self.centreline_sites(3.0), limit)
    }

    /// The same among some `sites` on it.
    pub fn kinks_among(&self, sites: &[Spot], limit: f64) -> Vec<Spot> {
        sites.iter().copied().filter(|&spot| self.spline.local(spot).normal().y.abs() > limit).collect()
    }
}
