//! One fitting step: the normal equations, their solution and the move.

use super::by_element::ByElement;
use super::fairness::Fairness;
use super::folds::pinch;
use super::local::{Block, LocalSystem, add};
use super::sample::{Bend, Sample, Slope};
use super::unknowns::Unknowns;
use crate::Error;
use crate::sparse::Pattern;
use crate::spline::{LocalSpline, Rect};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;
use std::sync::OnceLock;

/// A linearised step holds for no more than this many of the surface's tight radii.
const LONGEST_MOVE: f64 = 4.0;

/// Beyond this many control points, most move along the normal only. That makes a step several times
/// faster, and costs a little closeness.
const MOST_SLIDING: usize = 2000;

/// A control point stays put if its limits leave less than this share of its normal.
const LEAST_SHARE: f64 = 0.5;

/// Elements are summed in this many fixed groups, so the rounding is the same on any number of threads.
const GROUPS: usize = 2;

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
    blocks: Pattern,
    /// Made while the first step's equations are being summed.
    unknowns: OnceLock<Result<Unknowns, Error>>,
}

impl System {
    pub fn new(spline: &LocalSpline) -> Self {
        let mut homes: Vec<Vec<(u32, u32)>> = spline.functions.iter().map(|_| Vec::with_capacity(24)).collect();
        for (index, element) in spline.elements.iter().enumerate() {
            for (place, piece) in element.pieces.iter().enumerate() {
                homes[piece.function as usize].push((index as u32, place as u32));
            }
        }
        let mut seen = vec![usize::MAX; homes.len()];
        let column = |(function, homes): (usize, &Vec<(u32, u32)>)| {
            let later =
                homes.iter().flat_map(|&(element, place)| &spline.elements[element as usize].pieces[place as usize..]);
            let mut rows = Vec::with_capacity(48);
            rows.extend(
                later
                    .map(|piece| piece.function)
                    .filter(|&row| std::mem::replace(&mut seen[row as usize], function) != function),
            );
            rows.sort_unstable();
            rows
        };
        Self { blocks: Pattern::from_columns(homes.iter().enumerate().map(column)), unknowns: OnceLock::new() }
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
            || self.unknowns.get_or_init(|| Unknowns::new(&self.blocks, sliding(spline, problem))),
            || self.assemble(spline, problem),
        );
        let unknowns = unknowns.as_ref().map_err(Error::clone)?;
        let moves = unknowns.moves(&self.blocks, &blocks, &pull, &directions(spline, problem, unknowns, &pull))?;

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

    /// The matrix, and the force on each control point.
    fn assemble(&self, spline: &LocalSpline, problem: &Problem) -> (Vec<Block>, Vec<Vec3>) {
        let samples = ByElement::new(spline, problem.samples, |sample| spline.locate_near(sample.at, sample.element));
        let slopes = ByElement::new(spline, problem.slopes, |slope| spline.locate(slope.at));
        let bends = ByElement::new(spline, problem.bends, |bend| spline.locate(bend.at));
        let sum_group = |group: usize| {
            let (mut blocks, mut pull) =
                (vec![[0.0; 6]; self.blocks.rows.len()], vec![Vec3::zeros(); spline.points.len()]);
            let mut local = LocalSystem::default();
            for (index, element) in spline.elements.iter().enumerate().skip(group).step_by(GROUPS) {
                local.fill(element, &spline.points, samples.of(index), slopes.of(index), problem);
                bends.of(index).for_each(|bend| local.add_bend(element, bend));
                let mut entries = local.blocks.iter();
                for (place, piece) in element.pieces.iter().enumerate() {
                    pull[piece.function as usize] += local.pull[place];
                    let mut entry = self.blocks.column(piece.function as usize).start;
                    for (other, block) in element.pieces[place..].iter().zip(&mut entries) {
                        while self.blocks.rows[entry] != other.function {
                            entry += 1;
                        }
                        add(&mut blocks[entry], block, 1.0);
                    }
                }
            }
            (blocks, pull)
        };
        let mut sums: Vec<_> = (0..GROUPS).into_par_iter().map(sum_group).collect();
        let (mut blocks, mut pull) = sums.swap_remove(0);
        for (more_blocks, more_pull) in &sums {
            blocks.iter_mut().zip(more_blocks).for_each(|(sum, block)| add(sum, block, 1.0));
            pull.iter_mut().zip(more_pull).for_each(|(sum, force)| *sum += force);
        }
        (blocks, pull)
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
