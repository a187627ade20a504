//! One fitting step: the normal equations, their solution and the move.

use super::assembly::Assembly;
use super::bound::{Bound, limited};
use super::folds::Start;
use super::unknowns::Unknowns;
use super::{Problem, Zone};
use crate::Error;
use crate::spline::{Element, LocalSpline, Spot};
use loftsman_nurbs::{Vec2, Vec3};

/// A linearised step holds for no more than this many of the surface's tight radii.
const LONGEST_MOVE: f64 = 4.0;

/// A control point stays put if its limits leave less than this share of its normal.
const LEAST_SHARE: f64 = 0.5;

/// A plane has stopped a control point if it held back more than this share of a tight radius.
const STOPPED: f64 = 1e-6;

/// The most further solves in one step for the neighbours of such points.
const CORRECTIONS: usize = 2;

/// The control points that a step moves, and where their equations stand.
pub(crate) struct System {
    /// Which control points may move.
    free: Vec<bool>,
    assembly: Assembly,
}

impl System {
    pub fn new(spline: &LocalSpline) -> Self {
        Self::of(spline, vec![true; spline.points.len()])
    }

    /// The system in which only the control points that act at `places` move, and their neighbours.
    pub fn around(spline: &LocalSpline, places: &[Spot]) -> Self {
        let acting = spline.acting_at(places.iter().copied());
        let is_near = |element: &&Element| element.has_any(&acting);
        let near = spline.surface_elements().filter(is_near).map(|element| element.spot(Vec2::repeat(0.5)));
        Self::of(spline, spline.acting_at(near))
    }

    /// The system in which only the `free` control points move.
    pub fn of(spline: &LocalSpline, free: Vec<bool>) -> Self {
        Self { assembly: Assembly::new(spline, &free), free }
    }

    /// Moves the control points to the least of the problem as it is linearised at the present shape.
    pub fn step(&self, spline: &mut LocalSpline, problem: &Problem) -> Result<(), Error> {
        let within_bounds: Vec<Vec3> = (spline.points.iter().zip(problem.bounds).zip(&self.free))
            .map(|((&point, bounds), &free)| if free { limited(point, bounds) } else { point })
            .collect();
        let start = problem.avoids_folds.then(|| Start::new(spline, &self.assembly.elements, problem.zones));
        spline.move_to(within_bounds);
        let pattern = &self.assembly.blocks;
        let (unknowns, (blocks, pull)) = rayon::join(
            || Unknowns::new(pattern, self.freedoms(spline, problem)),
            || self.assembly.sum(spline, problem),
        );
        let unknowns = &unknowns?;
        let mut points = spline.points.clone();
        let moves = |points: &[Vec3], unknowns: &Unknowns, pull: &[Vec3], sticks: bool| {
            let free = |function: usize| {
                let holds = |axis: usize| {
                    problem.bounds[function][axis].holds(points[function][axis], pull[function][axis], sticks)
                };
                Vec3::from_fn(|axis, _| if holds(axis) { 0.0 } else { 1.0 })
            };
            unknowns.moves(pattern, &blocks, pull, &directions(spline, unknowns, free), problem.damping)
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
        match start {
            Some(start) => start.move_without_folding(spline, points),
            None => spline.move_to(points),
        }
        Ok(())
    }

    /// In how many directions each control point may move. Unless all slide, only those at ties do, and
    /// those that act nowhere on the hull.
    fn freedoms(&self, spline: &LocalSpline, problem: &Problem) -> impl Iterator<Item = usize> {
        let mut sliding = vec![true; spline.points.len()];
        // The ties' elements come last.
        for (element, _) in
            spline.elements.iter().zip(problem.zones).filter(|(_, zone)| !problem.slides && **zone != Zone::Outside)
        {
            element.pieces.iter().for_each(|piece| sliding[piece.function as usize] = element.tie.is_some());
        }
        sliding.iter_mut().zip(problem.bounds).for_each(|(slides, bounds)| *slides |= bounds.contains(&Bound::Kept));
        sliding.into_iter().zip(&self.free).map(|(slides, &free)| usize::from(free) * if slides { 3 } else { 1 })
    }
}

/// The direction of each unknown, within the axes that are `free`; zero if there is none.
fn directions(spline: &LocalSpline, unknowns: &Unknowns, free: impl Fn(usize) -> Vec3) -> Vec<Vec3> {
    let mut directions = Vec::new();
    for index in 0..spline.points.len() {
        match unknowns.of(index).len() {
            0 => {}
            1 => {
                let normal = spline.local(spline.centre(index)).normal();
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
