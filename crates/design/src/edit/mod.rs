//! Local change of one curve of a net by control points and weights, after Kim and Kim (1995).
//!
//! An [`Edit`] fits a NURBS *parent* to the curve and holds a *changed* copy. Applying it moves the
//! curve's points by the difference of the two, so nothing moves outside the support of a changed
//! control point; or, when fairing, onto the changed curve itself. The curves that cross it follow.
//!
//! ```
//! use loftsman_design::{Edit, samples};
//! use loftsman_nurbs::Vec3;
//!
//! let net = samples::find("wigley").unwrap().net();
//! let mut edit = Edit::new(&net, Edit::find(&net, "ST50")?, Some(8))?;
//! edit.set_point(3, edit.changed().points()[3] + Vec3::new(0.0, 0.1, 0.0))?;
//! edit.set_weight(3, 2.0)?;
//! assert_ne!(edit.apply(&net)?, net);
//! # Ok::<(), loftsman_design::Error>(())
//! ```

mod fairing;
pub(crate) mod follow;
mod runs;

use crate::Error;
use crate::batten::{Batten, usual_axis};
use crate::error::{short, within};
use crate::fit::{Fit, TangentMethod};
use loftsman_lines::{Net, NetCurve};
use loftsman_nurbs::{Curve, Vec3};
use runs::Runs;
use std::ops::RangeInclusive;

/// The default fit has the fewest control points that come within this share of the curve's length.
const CLOSE_ENOUGH: f64 = 1e-3;
/// More control points than this are awkward to drag, so the default stops here.
const MOST_BY_DEFAULT: usize = 16;
/// Nor does it take more control points for each point than this, or it would follow every bump.
const MOST_PER_POINT: f64 = 0.4;
/// The range of weights; beyond it a curve is all but a corner or a chord.
pub const WEIGHTS: [f64; 2] = [0.01, 100.0];

/// A change to one curve of a net.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub(crate) index: usize,
    pub(crate) name: String,
    pub(crate) parent: Curve,
    pub(crate) changed: Curve,
    /// Whether the points move onto the changed curve, which irons out what the fit leaves out.
    pub fair: bool,
}

impl Edit {
    /// The index of the curve called `name`, in any letter case.
    pub fn find(net: &Net, name: &str) -> Result<usize, Error> {
        let named = |same: fn(&str, &str) -> bool| net.curves.iter().position(|curve| same(&curve.name, name));
        named(|a, b| a == b).or_else(|| named(str::eq_ignore_ascii_case)).ok_or_else(|| {
            let names: Vec<&str> = net.curves.iter().take(200).map(|curve| curve.name.as_str()).collect();
            Error::Lines(format!("there is no curve {name:?}; the curves are {}", names.join(", ")))
        })
    }

    /// The numbers of control points with which `curve` can be fitted.
    pub fn counts(curve: &NetCurve) -> Result<RangeInclusive<usize>, Error> {
        Ok(Runs::new(curve)?.counts())
    }

    /// Fits the net's curve `index` with `count` control points, or with few that fit well. They
    /// run from the keel up, or from aft forward. Nothing is changed yet.
    pub fn new(net: &Net, index: usize, count: Option<usize>) -> Result<Self, Error> {
        let curve = net.curves.get(index).ok_or_else(|| Error::Lines(format!("there is no curve number {index}")))?;
        let runs = Runs::new(curve)?;
        let fit = |count: usize| runs.fit(count, [None; 2], TangentMethod::Constrained);
        let (fewest, most) = runs.counts().into_inner();
        let mut tried = count.unwrap_or(fewest.max(6).min(most));
        let mut best = fit(tried)?;
        let wanted = CLOSE_ENOUGH * Batten::new(curve).map_or(0.0, |batten| batten.length());
        let sparing = MOST_BY_DEFAULT.min((MOST_PER_POINT * curve.points.len() as f64) as usize);
        while count.is_none() && best.max_distance > wanted && tried < most.min(sparing) {
            tried += 1;
            best = fit(tried)?;
        }
        Ok(Self { index, name: curve.name.clone(), parent: best.curve.clone(), changed: best.curve, fair: false })
    }

    /// The index of the edited curve in the net.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The fit to the curve as it was.
    pub fn parent(&self) -> &Curve {
        &self.parent
    }

    /// The fit with its control points and weights changed.
    pub fn changed(&self) -> &Curve {
        &self.changed
    }

    /// Whether applying it would change nothing.
    pub fn is_empty(&self) -> bool {
        !self.fair && self.parent == self.changed
    }

    /// The axes (x, y, z) along which a control point cannot move: out of the curve's plane, and
    /// off the centreline for an end that lies on it.
    pub fn locked(&self, point: usize) -> [bool; 3] {
        let points = self.parent.points();
        let size = (points[0] - points[points.len() / 2]).norm();
        let mut locked = [0, 1, 2].map(|axis| points.iter().all(|p| (p[axis] - points[0][axis]).abs() <= 1e-9 * size));
        // A straight line lies in two planes, and only the first is surely its own.
        if locked.iter().filter(|&&is| is).count() > 1 {
            locked = [locked[0], false, !locked[0]];
        }
        locked[1] |= (point == 0 || point + 1 == points.len()) && points[point].y.abs() <= 1e-6 * size;
        locked
    }

    /// Moves a control point, as far as it is not [locked](Self::locked).
    pub fn set_point(&mut self, point: usize, to: Vec3) -> Result<(), Error> {
        let mut points = self.control(point)?;
        let locked = self.locked(point);
        points[point] = Vec3::from_fn(|axis, _| if locked[axis] { points[point][axis] } else { to[axis] });
        self.changed = Curve::new(self.changed.knots().clone(), points, self.changed.weights().map(Vec::from))?;
        Ok(())
    }

    /// A control point's weight.
    pub fn weight(&self, point: usize) -> f64 {
        self.changed.weights().and_then(|weights| weights.get(point).copied()).unwrap_or(1.0)
    }

    /// Sets a control point's weight; more than 1 draws the curve toward it.
    pub fn set_weight(&mut self, point: usize, weight: f64) -> Result<(), Error> {
        let points = self.control(point)?;
        within("a weight", weight, WEIGHTS, "")?;
        let weights: Vec<f64> = (0..points.len()).map(|i| if i == point { weight } else { self.weight(i) }).collect();
        let weights = weights.iter().any(|&weight| weight != 1.0).then_some(weights);
        self.changed = Curve::new(self.changed.knots().clone(), points, weights)?;
        Ok(())
    }

    fn control(&self, point: usize) -> Result<Vec<Vec3>, Error> {
        let points = self.changed.points();
        let cure = || format!("the curve has control points 0 to {}", points.len() - 1);
        if point < points.len() { Ok(points.to_vec()) } else { Err(Error::value("the control point", point, cure())) }
    }

    /// Fits the curve afresh to end `angles` in degrees, and makes this a fairing edit. On a station
    /// 0° is level and 90° upright; on other plane curves 0° runs fore and aft.
    pub fn fit_end_angles(&mut self, net: &Net, angles: [Option<f64>; 2], method: TangentMethod) -> Result<Fit, Error> {
        let curve = self.curve_in(net)?;
        let Some((axis, _)) = Batten::new(curve).and_then(|batten| batten.plane) else {
            return Err(Error::Lines(format!("curve {:?} is not plane, so it has no end angles", self.name)));
        };
        angles.iter().flatten().try_for_each(|&angle| within("an end angle", angle, [-180.0, 180.0], "°"))?;
        let runs = Runs::new(curve)?;
        let tangents = [0, 1].map(|end| {
            let (sine, cosine) = angles[end]?.to_radians().sin_cos();
            // Right angles must be exact, or a flat of side would lean.
            let [sine, cosine] = [sine, cosine].map(|value| if value.abs() < 1e-15 { 0.0 } else { value });
            let along = Vec3::ith(usize::from(axis == 0), cosine) + Vec3::ith(if axis == 2 { 1 } else { 2 }, sine);
            Some(if along.dot(&runs.end_chords()[end]) < 0.0 { -along } else { along })
        });
        let fit = runs.fit(self.parent.points().len(), tangents, method)?;
        (self.changed, self.fair) = (fit.curve.clone(), true);
        Ok(fit)
    }

    /// The angles of the changed curve's ends, as [`fit_end_angles`](Self::fit_end_angles) takes them.
    pub fn end_angles(&self, net: &Net) -> Option<[f64; 2]> {
        let axis = usual_axis(self.curve_in(net).ok()?.kind)?;
        Some(self.changed.domain().map(|t| {
            let along = self.changed.derivatives(t)[1];
            along[if axis == 2 { 1 } else { 2 }].atan2(along[usize::from(axis == 0)]).to_degrees()
        }))
    }

    fn curve_in<'a>(&self, net: &'a Net) -> Result<&'a NetCurve, Error> {
        let found = net.curves.get(self.index).filter(|curve| curve.name == self.name);
        found.ok_or_else(|| {
            Error::Lines(format!("the edit is for curve {:?}, but that is not curve number {}", self.name, self.index))
        })
    }

    /// The net with the change made and the crossing curves moved to meet it.
    ///
    /// They stay in their planes, and the neighbouring curves of the edited kind stay where they
    /// are. One whose plane no longer cuts the changed curve becomes a diagonal.
    pub fn apply(&self, net: &Net) -> Result<Net, Error> {
        let curve = self.curve_in(net)?;
        let (Some(batten), Some([low, high]), false) = (Batten::new(curve), net.bounds(), self.is_empty()) else {
            return Ok(net.clone());
        };
        let length = high.x - low.x;
        let length = if length > 0.0 { length } else { batten.length() };
        let place = |_, point: Vec3| {
            let t = self.parent.closest(point);
            let mut shift = self.changed.point(t) - if self.fair { point } else { self.parent.point(t) };
            batten.plane.into_iter().for_each(|(axis, _)| shift[axis] = 0.0);
            if shift.norm() > 1e-12 * length { point + shift } else { point }
        };
        let midpoints =
            |known: &[f64]| known.windows(2).filter(|_| self.fair).map(|pair| pair[0].midpoint(pair[1])).collect();
        let [old, new] = follow::refined(curve, &batten, place, midpoints, length);
        let fault = |problem: String| Err(Error::Lines(format!("the edit takes curve {:?} {problem}", self.name)));
        for (old, new) in old.positions().zip(new.positions()) {
            if new.y < old.y.min(0.0) - follow::ACCURACY * length {
                let [x, z] = [new.x, new.z].map(short);
                return fault(format!("across the centreplane at x = {x}, z = {z}; move it less far"));
            }
            if (new - old).norm() > 0.25 * length {
                return fault("more than a quarter of the hull's length away; lengths are in metres".into());
            }
        }
        Ok(follow::follow(net, self.index, &old, new, length))
    }
}
