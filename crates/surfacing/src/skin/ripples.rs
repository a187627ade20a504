//! Finds the ripples in stations, waterlines and buttocks: stretches that bend against their
//! surroundings, and so slightly that the tolerance can pay for straightening them.

use super::Skin;
use crate::fit::{Straight, System};
use crate::spline::{Local, Spot};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;

/// A plane that meets the hull at less than this sine says little about its shape.
const GRAZING: f64 = 0.4;

/// Only what the tolerance has beyond this many times that of clean lines is spent on ripples. On clean
/// lines, straightening one bend only makes another beside it.
const CLEAN: f64 = 1.5;

/// A ripple is at most this share of that deep. At three times this, real bends draw knots to keep their shape.
const DEPTH: f64 = 0.3;

/// It turns by at least this, in radians: half of what a reflection line shows.
const LEAST_TURN: f64 = 2.6e-3;

/// The turn across an element there that costs as much as one tolerance.
const ANGLE: f64 = 2e-3;

/// The most steps of half an element that are taken each way along a cut.
const STEPS: usize = 20;

/// A stretch of a cut that bends one way.
#[derive(Clone, Copy, Default)]
struct Bend {
    /// In radians.
    turn: f64,
    length: f64,
}

/// A place that moves along a plane cut.
#[derive(Clone, Copy)]
struct Walker<'a> {
    skin: &'a Skin,
    axis: usize,
    /// 1 or −1, for the two ways along the cut.
    way: f64,
    spot: Spot,
    here: Local,
    tangent: Vec3,
}

fn tangent(here: &Local, axis: usize) -> Option<Vec3> {
    here.normal().cross(&Vec3::ith(axis, 1.0)).try_normalize(GRAZING)
}

/// Each step's turn and length, as far as the cut stays on the hull.
impl Iterator for Walker<'_> {
    type Item = Bend;

    fn next(&mut self) -> Option<Bend> {
        let spline = &self.skin.spline;
        let step = self.here.step_toward(self.tangent * self.way, [false; 2]);
        let step = step * (0.5 / step.component_div(&spline.element(self.spot).size()).amax());
        let spot = Some(step).filter(|step| step.sum().is_finite()).map(|step| spline.stepped(self.spot, step));
        let spot = spot.filter(|&spot| self.skin.holds(spot))?;
        let here = spline.local(spot);
        let tangent = tangent(&here, self.axis)?;
        let bend = Bend {
            turn: self.tangent.cross(&tangent)[self.axis] * self.way,
            length: (here.point - self.here.point).norm(),
        };
        (self.spot, self.here, self.tangent) = (spot, here, tangent);
        Some(bend)
    }
}

impl Skin {
    /// Asks that the cuts be straight wherever they ripple within `system`, and returns those places.
    pub fn straighten_ripples(&mut self, system: &System, firmness: f64) -> Vec<Spot> {
        let spare = self.lines.leeway - CLEAN * self.lines.fine;
        if spare <= 0.0 {
            return Vec::new();
        }
        let depth = DEPTH * spare;
        let weight = (self.lines.tolerance * firmness / ANGLE).powi(2);
        // A cubic's curvature is extreme at its knots, where the control points act most.
        let at_control = |control: usize| {
            let spot = self.spline.centre(control);
            let spot = (system.free[control] && self.holds(spot)).then(|| self.spline.located(spot));
            let here = spot.map(|spot| (spot, self.spline.local(spot)));
            (0..3).filter_map(move |axis| here.map(|here| (axis, here)))
        };
        let straight = |(axis, (spot, here)): (usize, (Spot, Local))| {
            let start = Walker { skin: self, axis, way: 1.0, spot, here, tangent: tangent(&here, axis)? };
            is_ripple(start, depth).then_some(Straight { spot, axis, weight })
        };
        let controls = (0..self.spline.points.len()).into_par_iter().with_min_len(64);
        let found: Vec<Straight> = controls.flat_map_iter(|control| at_control(control).filter_map(straight)).collect();
        self.straights.extend(&found);
        found.iter().map(|straight| straight.spot).collect()
    }
}

/// Whether the bend at a place is no deeper than `depth`, and a neighbour turns further the other way.
fn is_ripple(start: Walker, depth: f64) -> bool {
    let mut walkers = [1.0, -1.0].map(|way| Walker { way, ..start }.take(STEPS).peekable());
    let first: f64 = walkers.iter_mut().filter_map(|walker| walker.peek().map(|step| step.turn)).sum();
    if first.abs() < LEAST_TURN / 4.0 {
        return false;
    }
    let mut own = Bend::default();
    for walker in &mut walkers {
        while let Some(step) = walker.next_if(|step| step.turn * first > 0.0) {
            own = Bend { turn: own.turn + step.turn.abs(), length: own.length + step.length };
            // An arc stands this far off its chord.
            if own.turn * own.length / 8.0 > depth {
                return false;
            }
        }
        if walker.peek().is_none() {
            return false;
        }
    }
    let turns_further = |walker: std::iter::Peekable<_>| {
        let against = walker.map(|step: Bend| -step.turn * first.signum()).take_while(|&turn| turn > 0.0);
        against.scan(0.0, |sum, turn| Some(std::mem::replace(sum, *sum + turn) + turn)).any(|sum| sum > own.turn)
    };
    own.turn > LEAST_TURN && walkers.into_iter().any(turns_further)
}
