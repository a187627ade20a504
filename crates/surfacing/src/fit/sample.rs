//! What the surface is asked to do.

use crate::spline::{Local, LocalSpline, Rect};
use loftsman_nurbs::{Vec2, Vec3};

/// A point that the surface should pass through.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub target: Vec3,
    pub at: Vec2,
    /// The element in which it was last found, where the next search starts.
    pub element: usize,
    /// Where `at` may go. A range without width holds the sample to a line of the chart.
    pub bounds: Rect,
    pub weight: f64,
    /// The distance that is good enough, in metres.
    pub allowed: f64,
    pub distance: f64,
    /// Whether the user gave this very point.
    pub given: bool,
    /// The coordinate that is constant on the flat that it lies on.
    pub flat: Option<usize>,
    /// A further weight on that coordinate alone.
    pub pressing: f64,
    /// The shortest span that this sample may ask for, in metres.
    pub grain: f64,
}

impl Sample {
    pub fn new(target: Vec3, at: Vec2, weight: f64, allowed: f64) -> Self {
        Self {
            target,
            at,
            element: 0,
            bounds: [[0.0, 1.0]; 2],
            weight,
            allowed,
            distance: 0.0,
            given: false,
            flat: None,
            pressing: 0.0,
            grain: 10.0 * allowed,
        }
    }

    /// Holds the sample to the line on which parameter `axis` is `value`.
    pub fn held(mut self, axis: usize, value: f64) -> Self {
        self.at[axis] = value;
        self.bounds[axis] = [value; 2];
        self
    }

    /// Holds the sample at its parameters.
    pub fn fixed(self) -> Self {
        self.held(0, self.at.x).held(1, self.at.y)
    }

    pub fn slides(&self, axis: usize) -> bool {
        self.bounds[axis][0] < self.bounds[axis][1]
    }

    /// Whether it is held to an inner line that has no corner there yet. Knots along that line would
    /// not bring it closer, and would crowd into a fold.
    pub fn awaits_crease(&self, spline: &LocalSpline) -> bool {
        let is_inner = |axis: usize| !self.slides(axis) && !spline.domain()[axis].contains(&self.at[axis]);
        let knots =
            |axis: usize| spline.strongest(self.at).knots[axis].into_iter().filter(move |&k| k == self.at[axis]);
        (0..2).any(|axis| is_inner(axis) && knots(axis).count() < 3)
    }

    /// Moves to the nearest point of the surface.
    pub fn project(&mut self, spline: &LocalSpline) {
        let foot = spline.descend(self.target, self.at, &self.bounds, self.element);
        (self.at, self.element, self.distance) = (foot.at, foot.element, (self.target - foot.point).norm());
    }

    /// Pulls harder on a given point that stays too far off, and lets go of a point between given
    /// ones that no fair surface agrees with.
    pub fn reweigh(&mut self) {
        /// Beyond this weight, one bad point would draw the knots to itself.
        const HEAVIEST: f64 = 30.0;
        if self.given && self.distance > 1.2 * self.allowed {
            self.pull_harder(HEAVIEST);
        } else if self.distance > self.allowed && !self.given && self.flat.is_none() && self.slides(0) && self.slides(1)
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
        self.element = spline.locate_near(self.at, self.element);
        let offset = self.target - spline.elements[self.element].local(self.at).point;
        let nearest = spline.descend(self.target, self.at, &self.bounds, self.element).point;
        self.distance =
            (self.target - nearest).norm().max((SHARES[0] * offset.x).hypot(SHARES[1] * offset.yz().norm()));
    }

    /// How the residual counts: fully off the surface or line, and by `drag` along it. The entries
    /// are xx, yy, zz, xy, xz and yz.
    #[inline(always)]
    pub(super) fn metric(&self, local: &Local, drag: f64) -> [f64; 6] {
        let unit = |axis: usize| local.d[axis].try_normalize(0.0).unwrap_or_default();
        let (direction, along, across) = match (self.slides(0), self.slides(1)) {
            (true, true) => (local.normal(), 1.0, drag),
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
    pub at: Vec2,
    /// The step in (u, v) that gives the tangent, at unit length.
    pub step: Vec2,
    pub normal: Vec3,
    /// In square metres for each square radian.
    pub weight: f64,
}

impl Slope {
    /// Asks that the tangent nearest to `direction` be square to `normal`.
    pub fn toward(local: &Local, at: Vec2, direction: Vec3, normal: Vec3, weight: f64) -> Option<Self> {
        let [du, dv] = local.d;
        let (a, b, f) = (direction.dot(&du), direction.dot(&dv), du.dot(&dv));
        let step = Vec2::new(dv.norm_squared() * a - f * b, du.norm_squared() * b - f * a);
        let step = step / (du * step.x + dv * step.y).norm();
        (step.x.is_finite() && step.y.is_finite()).then_some(Self { at, step, normal, weight })
    }
}

/// Asks for a curvature, toward the normal, along one of the parameter lines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bend {
    pub at: Vec2,
    pub axis: usize,
    pub curvature: f64,
    /// In square metres for each square of 1/m.
    pub weight: f64,
}
