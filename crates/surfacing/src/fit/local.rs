//! One element's share of the normal equations.

use super::equations::{Equations, Rows};
use super::folds::pinch;
use super::sample::{Bend, Sample, Slope, stretched};
use super::{Problem, fairness, strain};
use crate::spline::{Element, Rect};
use loftsman_nurbs::{Vec2, Vec3};

/// The weight, beside a given point's, with which an element on the point of folding is opened.
/// More pushes the surface out of shape beside a kink of the rim, where no curve holds it.
const OPENING: f64 = 0.005;

/// The weight that keeps a narrow panel's steps even from edge to edge.
const NARROW: f64 = 0.3;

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
    pub fn fill<'a>(
        &mut self,
        element: &Element,
        points: &[Vec3],
        samples: impl Iterator<Item = &'a Sample>,
        slopes: impl Iterator<Item = &'a Slope>,
        bends: impl Iterator<Item = &'a Bend>,
        problem: &Problem,
    ) {
        self.equations.start(element, points);
        let touches = |place: &Rect| {
            (0..2).all(|axis| place[axis][0] <= element.rect[axis][1] && element.rect[axis][0] <= place[axis][1])
        };
        let pinch = if problem.singular.iter().any(touches) || problem.stiffness == 0.0 { 0.0 } else { pinch(element) };
        if pinch > 0.0 {
            self.add_opening(element, OPENING * pinch * pinch);
        }
        let middle = element.parameters(Vec2::repeat(0.5));
        if problem.narrow.iter().any(|band| (0..2).all(|axis| (band[axis][0]..band[axis][1]).contains(&middle[axis]))) {
            self.add_evenness(element);
        }
        for sample in samples {
            // Far from the surface, the foot of a sample moves as the surface does.
            self.add_sample(element, sample, problem.drag.max(sample.distance / (sample.distance + problem.radius)));
        }
        for slope in slopes {
            self.add_slope(element, slope);
        }
        for bend in bends {
            self.add_bend(element, bend);
        }
        let quads = &self.equations.quads;
        let weight_of_x = problem.fairness.rows(element, quads, &mut self.fairness);
        let normal = strain::rows(element, quads, problem.stiffness, problem.radius, &mut self.strain);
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

    /// Asks for even steps along v, within the surface.
    fn add_evenness(&mut self, element: &Element) {
        let normal = element.unit_local(Vec2::repeat(0.5)).normal();
        for unit in CORNERS {
            self.equations.begin_derivative(unit, 0, 2);
            self.equations.add_residual(stretched(normal, 0.0, NARROW), -element.derivatives(unit)[0][2]);
        }
    }

    #[inline(always)]
    fn add_sample(&mut self, element: &Element, sample: &Sample, drag: f64) {
        let unit = element.unit(sample.at);
        let local = element.unit_local(unit);
        self.equations.begin_derivative(unit, 0, 0);
        self.equations.add_residual(sample.metric(&local, drag), sample.target - local.point);
    }

    #[inline(always)]
    fn add_slope(&mut self, element: &Element, slope: &Slope) {
        let (unit, step) = (element.unit(slope.at), slope.step.component_div(&element.size()));
        let sharpest = self.equations.begin_tangent(unit, step);
        let [du, dv] = element.unit_local(unit).d;
        // Only turning the tangent may count: were shortening it rewarded, it would shrink into a fold.
        let tangent = du * step.x + dv * step.y;
        let sine = slope.normal.dot(&tangent);
        let turning = if sine.abs() < FAR_OFF { (slope.normal - tangent * sine).normalize() } else { slope.normal };
        let weight = slope.weight.min(STIFFEST_SLOPE / sharpest) / (1.0 + (sine / SOFTENING).powi(2));
        self.equations.add_residual(stretched(turning, weight, 0.0), turning * -sine);
    }

    fn add_bend(&mut self, element: &Element, bend: &Bend) {
        let (unit, [i, j]) = (element.unit(bend.at), [1 - bend.axis, bend.axis]);
        let all = element.derivatives(unit);
        let (normal, speed) = (element.unit_local(unit).normal(), all[i][j].norm_squared());
        self.equations.begin_derivative(unit, 2 * i, 2 * j);
        let weight = (bend.weight / (speed * speed)).min(STIFFEST_SLOPE);
        let residual = normal * (bend.curvature * speed) - all[2 * i][2 * j];
        self.equations.add_residual(stretched(normal, weight, 0.0), residual);
    }
}
