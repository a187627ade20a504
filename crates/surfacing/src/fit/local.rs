//! One element's share of the normal equations.

use super::by_element::Conditions;
use super::equations::{Equations, Rows};
use super::sample::{Sample, Slope, Straight, stretched};
use super::{Problem, Zone, fairness, strain};
use crate::lanes::Lanes;
use crate::spline::{Element, Local};
use loftsman_nurbs::{Vec2, Vec3, gauss};

/// The weight, beside a given point's, with which an element on the point of folding is opened.
/// More pushes the surface out of shape beside a kink of the rim, where no curve holds it.
const OPENING: f64 = 0.005;

/// The least weight along the surface of a sample on a border. With a tenth of it, a deck edge can slide off its sheet.
const BORDER_DRAG: f64 = 0.03;

/// The weight of the gap along a tied knuckle. Against a pull of a few centimetres it leaves 10 nm.
const TIED: f64 = 3e6;

/// No slope holds a control point harder than this many given points would.
const STIFFEST_SLOPE: f64 = 1e9;

/// A slope that is off by more than this sine pulls less, so that the surface turns over a wide
/// area instead of growing a lip.
const SOFTENING: f64 = 0.01;

/// Beyond this sine, turning the tangent is too far from linear to ask for.
const FAR_OFF: f64 = 0.5;

const CORNERS: [Vec2; 4] = [Vec2::new(0., 0.), Vec2::new(1., 0.), Vec2::new(0., 1.), Vec2::new(1., 1.)];

#[derive(Default)]
pub(super) struct LocalSystem {
    pub equations: Equations,
    fairness: Rows<{ fairness::FORMS }>,
    strain: Rows<{ strain::FORMS }>,
}

impl LocalSystem {
    #[inline(always)]
    pub fn fill(&mut self, element: &Element, conditions: &Conditions, problem: &Problem) {
        let index = element.index;
        let (zone, waviness) = (problem.zones[index], problem.waviness.get(index).copied().unwrap_or_default());
        if let Some((axis, value)) = element.tie {
            return self.add_tie(element, axis, value);
        }
        let stiffness =
            if zone == Zone::Outside || !element.has_any(conditions.sliding) { 0.0 } else { problem.stiffness };
        let pinch = if stiffness == 0.0 || !problem.slides { 0.0 } else { conditions.pinches[index] };
        if pinch > 0.0 {
            self.add_opening(element, OPENING * pinch * pinch);
        }
        for sample in conditions.samples.of(index) {
            // Far from the surface, the foot of a sample moves as the surface does.
            let drag = if sample.on_border { problem.drag.max(BORDER_DRAG) } else { problem.drag };
            self.add_sample(element, sample, drag.max(sample.distance / (sample.distance + problem.radius)));
        }
        for slope in conditions.slopes.of(index) {
            self.add_slope(element, slope);
        }
        for straight in conditions.straights.of(index) {
            self.add_straight(element, straight);
        }
        let quads = &self.equations.quads;
        let weight_of_x = problem.fairness[zone as usize].rows(element, quads, waviness, &mut self.fairness);
        let normal = strain::rows(element, quads, stiffness, problem.radius, &mut self.strain);
        let scales = Vec3::new(weight_of_x, 1.0, 1.0);
        self.equations.finish((&self.fairness, scales), (&self.strain, stretched(normal, 0.0, 1.0)));
    }

    /// Draws the tangents at a pinched element's corners, within the surface, toward those at its middle.
    fn add_opening(&mut self, element: &Element, weight: f64) {
        let middle = element.unit_local(Vec2::repeat(0.5));
        for (unit, axis) in CORNERS.into_iter().flat_map(|unit| [(unit, 0), (unit, 1)]) {
            self.equations.begin_derivative(unit, 1 - axis, axis);
            let residual = middle.d[axis] - element.unit_local(unit).d[axis];
            self.equations.add_residual(stretched(middle.normal(), 0.0, weight), residual);
        }
    }

    #[inline(always)]
    fn add_sample(&mut self, element: &Element, sample: &Sample, drag: f64) {
        let unit = element.unit(sample.spot.at);
        let local = element.unit_local(unit);
        self.equations.begin_derivative(unit, 0, 0);
        self.equations.add_residual(sample.metric(&local, drag), sample.target - local.point);
    }

    #[inline(always)]
    fn add_slope(&mut self, element: &Element, slope: &Slope) {
        let (unit, step) = (element.unit(slope.spot.at), slope.step.component_div(&element.size()));
        let sharpest = self.equations.begin_tangent(unit, step);
        let [du, dv] = element.unit_local(unit).d;
        // Only turning the tangent may count: were shortening it rewarded, it would shrink into a fold.
        let tangent = du * step.x + dv * step.y;
        let sine = slope.normal.dot(&tangent);
        let turning = if sine.abs() < FAR_OFF { (slope.normal - tangent * sine).normalize() } else { slope.normal };
        let weight = slope.weight.min(STIFFEST_SLOPE / sharpest) / (1.0 + (sine / SOFTENING).powi(2));
        self.equations.add_residual(stretched(turning, weight, 0.0), turning * -sine);
    }

    fn add_straight(&mut self, element: &Element, straight: &Straight) {
        let unit = element.unit(straight.spot.at);
        let all = element.derivatives(unit);
        let local = Local { point: all[0][0], d: [all[1][0], all[0][1]] };
        let normal = local.normal();
        let way = local.step_toward(normal.cross(&Vec3::ith(straight.axis, 1.0)), [false; 2]);
        // This step crosses the element, so the second derivative along it is the turn times the length.
        let (a, b) = (way.x / way.amax(), way.y / way.amax());
        let length = (local.d[0] * a + local.d[1] * b).norm();
        let second = all[2][0] * (a * a) + all[1][1] * (2.0 * a * b) + all[0][2] * (b * b);
        let drift = local.step_toward(second, [false; 2]);
        if (drift.sum() / length).is_finite() {
            self.equations.begin_curvature(unit, [-drift.x, -drift.y, a * a, 2.0 * a * b, b * b]);
            let metric = stretched(normal, straight.weight / (length * length), 0.0);
            self.equations.add_residual(metric, normal * -normal.dot(&second));
        }
    }

    /// Closes the gap between two sheets along a parameter line. That is a cubic, so four sites hold all of it.
    fn add_tie(&mut self, element: &Element, axis: usize, value: f64) {
        for (share, _) in gauss::FOUR {
            let mut unit = Vec2::repeat(share);
            unit[axis] = element.unit(Vec2::repeat(value))[axis];
            self.equations.begin_derivative(unit, 0, 0);
            self.equations.add_residual(stretched(Vec3::zeros(), TIED, TIED), -element.unit_local(unit).point);
        }
        let none = vec![[Lanes::ZERO; 0]; self.equations.quads.len()];
        self.equations.finish((&none, Vec3::zeros()), (&none, [0.0; 6]));
    }
}
