//! One fitting step: the normal equations, their solution and the move.

use super::assembly::Assembly;
use super::fairness::Fairness;
use super::folds::pinch;
use super::sample::{Bend, Sample, Slope};
use super::unknowns::Unknowns;
use crate::Error;
use crate::spline::{LocalSpline, Rect};
use loftsman_nurbs::Vec3;
use std::sync::OnceLock;

/// A linearised step holds for no more than this many of the surface's tight radii.
const LONGEST_MOVE: f64 = 4.0;

/// Beyond this many control points, most move along the normal only. That makes a step several times
/// faster, and costs a little closeness.
const MOST_SLIDING: usize = 2000;

/// A control point stays put if its limits leave less than this share of its normal.
const LEAST_SHARE: f64 = 0.5;

/// A limit on one coordinate of one control point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bound {
    Free,
    At(f64),
    AtLeast(f64),
}

pub(crate) struct Problem<'a> {
    pub samples: &'a [Sample],
    pub slopes: &'a [Slope],
    pub bends: &'a [Bend],
    pub bounds: &'a [[Bound; 3]],
    /// Where the surface's area is meant to dwindle: at poles and at smooth corners of the chart.
    pub singular: &'a [Rect],
    /// Panels that are so narrow in v that they would fold over their own edges.
    pub narrow: &'a [Rect],
    pub fairness: Fairness,
    /// The weight of a sample's residual along the surface, beside that across it.
    pub drag: f64,
    /// The resistance to stretching along the surface. With any, the step is kept short too.
    pub stiffness: f64,
    /// A typical radius of the surface's tight parts.
    pub radius: f64,
    /// Whether a control point that has reached a limit stays there even when pulled back.
    pub settling: bool,
}

/// What every step on one set of knots shares.
pub(crate) struct System {
    assembly: Assembly,
    /// Made while the first step's equations are being summed.
    unknowns: OnceLock<Result<Unknowns, Error>>,
}

impl System {
    pub fn new(spline: &LocalSpline) -> Self {
        Self { assembly: Assembly::new(spline), unknowns: OnceLock::new() }
    }

    /// Moves the control points to the least of the problem as it is linearised at the present shape.
    pub fn step(&self, spline: &mut LocalSpline, problem: &Problem) -> Result<(), Error> {
        let within_bounds: Vec<Vec3> =
            spline.points.iter().zip(problem.bounds).map(|(&point, bounds)| limited(point, bounds)).collect();
        if within_bounds != spline.points {
            spline.points = within_bounds;
            spline.refresh();
        }
        let (unknowns, (blocks, pull)) = rayon::join(
            || self.unknowns.get_or_init(|| Unknowns::new(&self.assembly.blocks, sliding(spline, problem))),
            || self.assembly.sum(spline, problem),
        );
        let unknowns = unknowns.as_ref().map_err(Error::clone)?;
        let moves =
            unknowns.moves(&self.assembly.blocks, &blocks, &pull, &directions(spline, problem, unknowns, &pull))?;

        let moved = spline.points.iter().zip(problem.bounds).zip(moves);
        let longest = if problem.stiffness > 0.0 { LONGEST_MOVE * problem.radius } else { f64::INFINITY };
        let wanted: Vec<Vec3> =
            moved.map(|((point, bounds), step)| limited(point + step.cap_magnitude(longest), bounds)).collect();
        if !wanted.iter().flatten().all(|coordinate| coordinate.is_finite()) {
            return Err(Error::Fit("a control point ran away".into()));
        }
        spline.points = wanted;
        spline.refresh();
        Ok(())
    }
}

/// Which control points may move in all three directions. On a large spline that has its shape, only
/// those at edges, creases, slopes and pinched elements do.
fn sliding(spline: &LocalSpline, problem: &Problem) -> Vec<bool> {
    if spline.functions.len() <= MOST_SLIDING || problem.stiffness == 0.0 {
        return vec![true; spline.functions.len()];
    }
    let by_line = |knots: &[f64; 5]| knots.windows(3).any(|run| run[0] == run[2]);
    let mut sliding: Vec<bool> = spline.functions.iter().map(|function| function.knots.iter().any(by_line)).collect();
    let sloped = problem.slopes.iter().map(|slope| &spline.elements[spline.locate(slope.at)]);
    for element in spline.elements.iter().filter(|element| pinch(element) > 0.0).chain(sloped) {
        element.pieces.iter().for_each(|piece| sliding[piece.function as usize] = true);
    }
    sliding
}

/// The direction of each unknown, or zero where a limit holds it.
fn directions(spline: &LocalSpline, problem: &Problem, unknowns: &Unknowns, pull: &[Vec3]) -> Vec<Vec3> {
    let mut directions = Vec::with_capacity(3 * pull.len());
    for (function, bounds) in problem.bounds.iter().enumerate() {
        let is_held = |axis: usize| match bounds[axis] {
            Bound::Free => false,
            Bound::At(_) => true,
            Bound::AtLeast(limit) => {
                spline.points[function][axis] <= limit && (problem.settling || pull[function][axis] < 0.0)
            }
        };
        let free = Vec3::from_fn(|axis, _| if is_held(axis) { 0.0 } else { 1.0 });
        if unknowns.of(function).len() == 3 {
            directions.extend([0, 1, 2].map(|axis| Vec3::ith(axis, free[axis])));
        } else {
            let normal = spline.local(spline.functions[function].centre()).normal();
            directions.push(normal.component_mul(&free).try_normalize(LEAST_SHARE).unwrap_or_default());
        }
    }
    directions
}

fn limited(point: Vec3, bounds: &[Bound; 3]) -> Vec3 {
    Vec3::from_fn(|axis, _| match bounds[axis] {
        Bound::Free => point[axis],
        Bound::At(value) => value,
        Bound::AtLeast(limit) => point[axis].max(limit),
    })
}
