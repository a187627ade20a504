//! One fitting step: the normal equations, their solution and the move.

use super::Problem;
use super::assembly::Assembly;
use super::bound::{Bound, limited};
use super::folds::{is_folded, pinch};
use super::unknowns::Unknowns;
use crate::Error;
use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::{Vec2, Vec3};
use std::sync::OnceLock;

/// A linearised step holds for no more than this many of the surface's tight radii.
const LONGEST_MOVE: f64 = 4.0;

/// Beyond this many control points, most move along the normal only. That makes a step several times
/// faster, and costs a little closeness.
const MOST_SLIDING: usize = 2000;

/// A control point stays put if its limits leave less than this share of its normal.
const LEAST_SHARE: f64 = 0.5;

/// A plane has stopped a control point if it held back more than this share of a tight radius.
const STOPPED: f64 = 1e-6;

/// The most further solves in one step for the neighbours of such points.
const CORRECTIONS: usize = 2;

/// What every step on one set of knots shares.
pub(crate) struct System {
    /// Which control points may move.
    free: Vec<bool>,
    assembly: Assembly,
    /// Made while the first step's equations are being summed.
    unknowns: OnceLock<Result<Unknowns, Error>>,
}

impl System {
    pub fn new(spline: &LocalSpline) -> Self {
        Self::of(spline, vec![true; spline.functions.len()])
    }

    /// The system in which only the control points that act at `places` move, and their neighbours.
    pub fn around(spline: &LocalSpline, places: &[Vec2]) -> Self {
        let acting = spline.acting_at(places.iter().copied());
        let is_near = |element: &&Element| element.has_any(&acting);
        let near = spline.elements.iter().filter(is_near).map(|element| element.parameters(Vec2::repeat(0.5)));
        Self::of(spline, spline.acting_at(near))
    }

    fn of(spline: &LocalSpline, free: Vec<bool>) -> Self {
        Self { assembly: Assembly::new(spline, &free), free, unknowns: OnceLock::new() }
    }

    /// Moves the control points to the least of the problem as it is linearised at the present shape.
    pub fn step(&self, spline: &mut LocalSpline, problem: &Problem) -> Result<(), Error> {
        let within_bounds: Vec<Vec3> = (spline.points.iter().zip(problem.bounds).zip(&self.free))
            .map(|((&point, bounds), &free)| if free { limited(point, bounds) } else { point })
            .collect();
        spline.move_to(within_bounds);
        let pattern = &self.assembly.blocks;
        let (unknowns, (blocks, pull)) = rayon::join(
            || self.unknowns.get_or_init(|| Unknowns::new(pattern, self.freedoms(spline, problem))),
            || self.assembly.sum(spline, problem),
        );
        let unknowns = unknowns.as_ref().map_err(Error::clone)?;
        let mut points = spline.points.clone();
        let moves = |points: &[Vec3], unknowns: &Unknowns, pull: &[Vec3], sticks: bool| {
            let free = |function: usize| {
                let holds = |axis: usize| {
                    problem.bounds[function][axis].holds(points[function][axis], pull[function][axis], sticks)
                };
                Vec3::from_fn(|axis, _| if holds(axis) { 0.0 } else { 1.0 })
            };
            unknowns.moves(pattern, &blocks, pull, &directions(spline, unknowns, free))
        };
        let first = moves(&points, unknowns, &pull, problem.settling)?;
        let mut stopped = advance(&mut points, &first, problem);

        // The neighbours of a control point that a plane has stopped moved as if it had gone on.
        for _ in 0..CORRECTIONS {
            if !stopped.contains(&true) {
                break;
            }
            let near = pattern.with_neighbours(&stopped);
            let counts = (0..near.len()).map(|function| if near[function] { unknowns.of(function).len() } else { 0 });
            let made: Vec<Vec3> = points.iter().zip(&spline.points).map(|(to, from)| to - from).collect();
            let left = self.assembly.pull_after(&blocks, pull.clone(), &made, &near);
            let further = moves(&points, &Unknowns::new(pattern, counts)?, &left, true)?;
            stopped = advance(&mut points, &further, problem);
        }
        if !points.iter().flatten().all(|coordinate| coordinate.is_finite()) {
            return Err(Error::Fit("a control point ran away".into()));
        }
        spline.move_to(points);
        Ok(())
    }

    /// How many of the elements that can move are folded.
    pub fn folds(&self, spline: &LocalSpline) -> usize {
        self.assembly.elements.iter().filter(|&&index| is_folded(&spline.elements[index])).count()
    }

    /// In how many directions each control point may move. On a large spline that has its shape, only
    /// those at edges, creases, slopes and pinched elements have all three.
    fn freedoms(&self, spline: &LocalSpline, problem: &Problem) -> impl Iterator<Item = usize> {
        let mut sliding = vec![true; spline.functions.len()];
        if spline.functions.len() > MOST_SLIDING && problem.stiffness > 0.0 {
            let moving = self.assembly.elements.iter().map(|&index| &spline.elements[index]);
            let pinched =
                moving.filter(|element| pinch(element) > 0.0).map(|element| element.parameters(Vec2::repeat(0.5)));
            sliding = spline.acting_at(pinched.chain(problem.slopes.iter().map(|slope| slope.at)));
            let by_line = |knots: &[f64; 5]| knots.windows(3).any(|run| run[0] == run[2]);
            for (slides, function) in sliding.iter_mut().zip(&spline.functions) {
                *slides |= function.knots.iter().any(by_line);
            }
        }
        sliding.into_iter().zip(&self.free).map(|(slides, &free)| usize::from(free) * if slides { 3 } else { 1 })
    }
}

/// The direction of each unknown, within the axes that are `free`; zero if there is none.
fn directions(spline: &LocalSpline, unknowns: &Unknowns, free: impl Fn(usize) -> Vec3) -> Vec<Vec3> {
    let mut directions = Vec::new();
    for (index, function) in spline.functions.iter().enumerate() {
        match unknowns.of(index).len() {
            0 => {}
            1 => {
                let normal = spline.local(function.centre()).normal();
                directions.push(normal.component_mul(&free(index)).try_normalize(LEAST_SHARE).unwrap_or_default());
            }
            _ => directions.extend(free(index).iter().enumerate().map(|(axis, &free)| Vec3::ith(axis, free))),
        }
    }
    directions
}

/// Makes the `moves` as far as the limits let them go, and returns which of them a plane has stopped.
fn advance(points: &mut [Vec3], moves: &[Vec3], problem: &Problem) -> Vec<bool> {
    let longest = if problem.stiffness > 0.0 { LONGEST_MOVE * problem.radius } else { f64::INFINITY };
    let advance = |((point, step), bounds): ((&mut Vec3, &Vec3), &[Bound; 3])| {
        let wanted = *point + step.cap_magnitude(longest);
        if *step != Vec3::zeros() {
            *point = limited(wanted, bounds);
        }
        let is_stopped = |axis: usize| (wanted[axis] - point[axis]).abs() > STOPPED * problem.radius;
        (0..3).any(|axis| matches!(bounds[axis], Bound::Within { .. }) && is_stopped(axis))
    };
    points.iter_mut().zip(moves).zip(problem.bounds).map(advance).collect()
}
