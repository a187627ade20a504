//! What the surface is asked to do.

use crate::spline::{Local, LocalSpline, Spot};
use loftsman_nurbs::{Vec2, Vec3};

/// A point that the surface should pass through.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub target: Vec3,
    pub spot: Spot,

    /// Which of its parameters may not change.
    pub held: [bool; 2],
    pub weight: f64,
    /// The distance that is good enough, in metres.
    pub allowed: f64,
    pub distance: f64,
    /// On an edge, the distance off the surface for each unit by which that moves the edge.
    pub wedge: f64,
    /// Whether the user gave this very point.
    pub given: bool,
    pub on_border: bool,
    /// Whether it is on the profile, where the hull meets its mirror image smoothly.
    pub round: bool,
    /// The coordinate that is constant on the flat that it lies on.
    pub flat: Option<usize>,
    /// A further weight on that coordinate alone.
    pub pressing: f64,
    /// The shortest span that this sample may ask for, in metres.
    pub shortest_span: f64,
}

impl Sample {
    /// What is allowed is this share of the tolerance, which leaves room for the last steps and keeps
    /// the surface close between the curves too.
    pub const AIM: f64 = 0.6;

    /// Whether it is off by more than this `share` of its tolerance.
    pub fn misses_tolerance(&self, share: f64) -> bool {
        self.excess() * Self::AIM > share
    }

    /// How far off it is, in multiples of what it is allowed.
    pub fn excess(&self) -> f64 {
        self.distance / (self.wedge * self.allowed)
    }

    pub fn new(target: Vec3, spot: Spot, weight: f64, allowed: f64) -> Self {
        Self {
            target,
            spot,

            held: [false; 2],
            weight,
            allowed,
            distance: 0.0,
            wedge: 1.0,
            given: false,
            on_border: false,
            round: false,
            flat: None,
            pressing: 0.0,
            shortest_span: 10.0 * allowed,
        }
    }

    /// Holds the sample at its parameters.
    pub fn fixed(self) -> Self {
        Self { held: [true; 2], ..self }
    }

    pub fn slides(&self, axis: usize) -> bool {
        !self.held[axis]
    }

    /// Moves to the nearest point of the surface.
    pub fn project(&mut self, spline: &LocalSpline) {
        let (spot, point) = spline.descend(self.target, self.spot, self.held);
        (self.spot, self.distance) = (spot, (self.target - point).norm());
    }

    /// Pulls harder on a given point that stays too far off, and lets go of a point between given
    /// ones that no fair surface agrees with.
    pub fn reweigh(&mut self) {
        /// Beyond this weight, one bad point would draw the knots to itself.
        const HEAVIEST: f64 = 30.0;
        if self.given && self.excess() > 1.2 {
            self.pull_harder(HEAVIEST);
        } else if self.distance > self.allowed
            && !self.given
            && self.flat.is_none()
            && !self.on_border
            && self.slides(0)
            && self.slides(1)
        {
            (self.weight, self.allowed) = (0.2 * self.weight, 2.0 * self.allowed);
        }
    }

    /// Triples the weight, as far as `heaviest`.
    pub fn pull_harder(&mut self, heaviest: f64) {
        self.weight = self.weight.max((3.0 * self.weight).min(heaviest));
    }

    /// Measures without moving: the distance to the surface, or a share of that to the sample's own place.
    pub fn measure_in_place(&mut self, spline: &LocalSpline) {
        /// Along and across the ship. The chart is only roughly right along the surface.
        const SHARES: [f64; 2] = [0.12, 0.3];
        self.spot = spline.located(self.spot);
        let offset = self.target - spline.point(self.spot);
        let (_, nearest) = spline.descend(self.target, self.spot, self.held);
        self.distance =
            (self.target - nearest).norm().max((SHARES[0] * offset.x).hypot(SHARES[1] * offset.yz().norm()));
    }

    /// How the residual counts: fully off the surface or line, and by `drag` along it. The entries
    /// are xx, yy, zz, xy, xz and yz.
    #[inline(always)]
    pub(super) fn metric(&self, local: &Local, drag: f64) -> [f64; 6] {
        let unit = |axis: usize| local.d[axis].try_normalize(0.0).unwrap_or_default();
        let (direction, along, across) = match (self.slides(0), self.slides(1)) {
            (true, true) => (local.normal(), self.wedge.powi(-2), drag),
            (true, false) => (unit(0), drag, 1.0),
            (false, true) => (unit(1), drag, 1.0),
            (false, false) => (Vec3::zeros(), 1.0, 1.0),
        };
        let mut metric = stretched(direction, self.weight * along, self.weight * across);
        if let Some(axis) = self.flat {
            metric[axis] += self.pressing;
        }
        metric
    }
}

/// The symmetric matrix that scales a unit `direction` by `along` and all else by `across`.
#[inline(always)]
pub(super) fn stretched(direction: Vec3, along: f64, across: f64) -> [f64; 6] {
    let (d, extra) = (direction, along - across);
    [
        across + extra * d.x * d.x,
        across + extra * d.y * d.y,
        across + extra * d.z * d.z,
        extra * d.x * d.y,
        extra * d.x * d.z,
        extra * d.y * d.z,
    ]
}

/// Asks that a tangent be square to a normal, which is linear in the control points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub spot: Spot,
    /// The step in (u, v) that gives the tangent, at unit length.
    pub step: Vec2,
    pub normal: Vec3,
    /// In square metres for each square radian.
    pub weight: f64,
}

impl Slope {
    /// Asks that the tangent nearest to `direction` be square to `normal`.
    pub fn toward(local: &Local, spot: Spot, direction: Vec3, normal: Vec3, weight: f64) -> Option<Self> {
        let [du, dv] = local.d;
        let (a, b, f) = (direction.dot(&du), direction.dot(&dv), du.dot(&dv));
        let step = Vec2::new(dv.norm_squared() * a - f * b, du.norm_squared() * b - f * a);
        let step = step / (du * step.x + dv * step.y).norm();
        (step.x.is_finite() && step.y.is_finite()).then_some(Self { spot, step, normal, weight })
    }
}

/// Asks that the surface be straight in one direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Straight {
    pub spot: Spot,
    /// The direction is that of the cut by a plane in which this coordinate is constant.
    pub axis: usize,
    /// In square metres for each square radian by which the cut turns across the element there.
    pub weight: f64,
}
