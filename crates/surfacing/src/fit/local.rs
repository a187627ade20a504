//! One element's share of the normal equations.

use super::fairness::{self, dot};
use super::folds::pinch;
use super::sample::{Bend, Sample, Slope, stretched};
use super::{Problem, strain};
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

/// A symmetric 3 × 3 block as xx, yy, zz, xy, xz, yz.
pub(super) type Block = [f64; 6];
pub(super) const ENTRY: [[usize; 3]; 3] = [[0, 3, 4], [3, 1, 5], [4, 5, 2]];

#[inline(always)]
pub(super) fn add(sum: &mut Block, block: &Block, factor: f64) {
    for i in 0..6 {
        sum[i] += factor * block[i];
    }
}

#[derive(Default)]
pub(super) struct LocalSystem {
    /// The upper triangle, row by row.
    pub blocks: Vec<Block>,
    pub pull: Vec<Vec3>,
    bends: Vec<fairness::Row>,
    strains: Vec<strain::Row>,
    shares: Vec<f64>,
}

impl LocalSystem {
    pub fn fill<'a>(
        &mut self,
        element: &Element,
        points: &[Vec3],
        samples: impl Iterator<Item = &'a Sample>,
        slopes: impl Iterator<Item = &'a Slope>,
        problem: &Problem,
    ) {
        // Wider vectors do the same sums in the same order, so the result is the same with and without.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                self.start(element, points, problem);
                let touches = |place: &Rect| {
                    (0..2)
                        .all(|axis| place[axis][0] <= element.rect[axis][1] && element.rect[axis][0] <= place[axis][1])
                };
                let pinch =
                    if problem.singular.iter().any(touches) || problem.stiffness == 0.0 { 0.0 } else { pinch(element) };
                if pinch > 0.0 {
                    self.add_opening(element, OPENING * pinch * pinch);
                }
                let middle = element.parameters(Vec2::repeat(0.5));
                if problem
                    .narrow
                    .iter()
                    .any(|band| (0..2).all(|axis| (band[axis][0]..band[axis][1]).contains(&middle[axis])))
                {
                    self.add_evenness(element);
                }
                for sample in samples {
                    // Far from the surface, the foot of a sample moves as the surface does.
                    self.add_sample(
                        element,
                        sample,
                        problem.drag.max(sample.distance / (sample.distance + problem.radius)),
                    );
                }
                for slope in slopes {
                    self.add_slope(element, slope);
                }
            },
        );
    }

    #[inline(always)]
    fn start(&mut self, element: &Element, points: &[Vec3], problem: &Problem) {
        problem.fairness.rows(element, &mut self.bends);
        let sideways = stretched(strain::rows(element, problem.stiffness, problem.radius, &mut self.strains), 0.0, 1.0);
        let count = element.pieces.len();
        self.blocks.clear();
        self.pull.clear();
        self.pull.resize(count, Vec3::zeros());
        let scales = Vec3::new(problem.fairness.weight_of_x(), 1.0, 1.0);
        for a in 0..count {
            let point = points[element.pieces[a].function as usize];
            for b in a..count {
                let stiffness = dot(&self.bends[a], &self.bends[b]);
                let mut block = [stiffness * scales.x, stiffness, stiffness, 0.0, 0.0, 0.0];
                add(&mut block, &sideways, dot(&self.strains[a], &self.strains[b]));
                self.blocks.push(block);
                // Each row of the matrix sums to zero, so differences give the force without cancellation.
                let force = (point - points[element.pieces[b].function as usize]).component_mul(&scales) * stiffness;
                self.pull[a] += force;
                self.pull[b] -= force;
            }
        }
    }

    /// Draws the tangents at a pinched element's corners, within the surface, toward those at its middle.
    fn add_opening(&mut self, element: &Element, weight: f64) {
        let middle = element.derivatives(Vec2::repeat(0.5));
        let normal = middle[1][0].cross(&middle[0][1]).try_normalize(0.0).unwrap_or_default();
        for (unit, (i, j)) in CORNERS.into_iter().flat_map(|unit| [(unit, (1, 0)), (unit, (0, 1))]) {
            self.set_shares(element, unit, i, j);
            self.add_residual(&stretched(normal, 0.0, weight), middle[i][j] - element.derivatives(unit)[i][j]);
        }
    }

    /// Asks for even steps along v, within the surface.
    fn add_evenness(&mut self, element: &Element) {
        let normal = element.local(element.parameters(Vec2::repeat(0.5))).normal();
        for unit in CORNERS {
            self.set_shares(element, unit, 0, 2);
            self.add_residual(&stretched(normal, 0.0, NARROW), -element.derivatives(unit)[0][2]);
        }
    }

    /// Each piece's share in the derivative of orders `i` and `j`.
    fn set_shares(&mut self, element: &Element, unit: Vec2, i: usize, j: usize) {
        self.shares.clear();
        self.shares.extend(element.pieces.iter().map(|piece| piece.factor(0, unit.x)[i] * piece.factor(1, unit.y)[j]));
    }

    #[inline(always)]
    fn add_sample(&mut self, element: &Element, sample: &Sample, drag: f64) {
        let (unit, local) = (element.unit(sample.at), element.local(sample.at));
        self.shares.clear();
        self.shares.extend(element.pieces.iter().map(|piece| piece.value(unit)));
        self.add_residual(&sample.metric(&local, drag), sample.target - local.point);
    }

    #[inline(always)]
    fn add_slope(&mut self, element: &Element, slope: &Slope) {
        let (unit, step) = (element.unit(slope.at), slope.step.component_div(&element.size()));
        self.shares.clear();
        self.shares.extend(element.pieces.iter().map(|piece| {
            let (along, across) = (piece.factor(0, unit.x), piece.factor(1, unit.y));
            step.x * along[1] * across[0] + step.y * along[0] * across[1]
        }));
        let [du, dv] = element.local(slope.at).d;
        // Only turning the tangent may count: were shortening it rewarded, it would shrink into a fold.
        let tangent = du * slope.step.x + dv * slope.step.y;
        let sine = slope.normal.dot(&tangent);
        let turning = if sine.abs() < FAR_OFF { (slope.normal - tangent * sine).normalize() } else { slope.normal };
        let sharpest = self.shares.iter().fold(0.0, |most: f64, share| most.max(share * share));
        let weight = slope.weight.min(STIFFEST_SLOPE / sharpest) / (1.0 + (sine / SOFTENING).powi(2));
        self.add_residual(&stretched(turning, weight, 0.0), turning * -sine);
    }

    pub fn add_bend(&mut self, element: &Element, bend: &Bend) {
        let (unit, [i, j]) = (element.unit(bend.at), [1 - bend.axis, bend.axis]);
        let all = element.derivatives(unit);
        let (normal, speed) = (element.local(bend.at).normal(), all[i][j].norm_squared());
        self.set_shares(element, unit, 2 * i, 2 * j);
        let weight = (bend.weight / (speed * speed)).min(STIFFEST_SLOPE);
        self.add_residual(&stretched(normal, weight, 0.0), normal * (bend.curvature * speed) - all[2 * i][2 * j]);
    }

    /// Adds the square, in `metric`, of a residual that depends on the control points by `shares`.
    #[inline(always)]
    fn add_residual(&mut self, metric: &Block, residual: Vec3) {
        let force = Vec3::from_fn(|row, _| (0..3).map(|column| metric[ENTRY[row][column]] * residual[column]).sum());
        let mut rest = &mut self.blocks[..];
        for (a, &share) in self.shares.iter().enumerate() {
            self.pull[a] += force * share;
            let mut scaled = [0.0; 6];
            add(&mut scaled, metric, share);
            let (row, later) = rest.split_at_mut(self.shares.len() - a);
            for (block, &other) in row.iter_mut().zip(&self.shares[a..]) {
                add(block, &scaled, other);
            }
            rest = later;
        }
    }
}
