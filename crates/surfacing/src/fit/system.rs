//! One fitting step: the normal equations, their solution and the move.

use super::assembly::Assembly;
use super::bound::{Bound, limited};
use super::by_element::Conditions;
use super::dissection::Dissection;
use super::folds::Start;
use super::unknowns::moves;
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

/// A control point counts as acting at a place from this share on.
const ACTING: f64 = 0.01;

/// Those of an element are neighbours if the ones that act have this share at its middle. With much
/// less, a few places set most of the hull moving.
const NEIGHBOURING: f64 = 0.1;

/// Beyond this many control points, they slide only along the girth, which takes a third of the time.
/// Below 1000, the chart has not yet found a bulb's shape, and that takes 7% more of them.
const FREELY_SLIDING: usize = 1500;

/// The control points that a step moves.
pub(crate) struct System {
    pub free: Vec<bool>,
    /// For each element, whether one of them acts on it.
    pub moving: Vec<bool>,
}

impl System {
    pub fn new(spline: &LocalSpline) -> Self {
        Self { free: vec![true; spline.points.len()], moving: vec![true; spline.elements.len()] }
    }

    /// The control points that act at `places`, and their neighbours.
    pub fn around(spline: &LocalSpline, places: &[Spot]) -> Vec<bool> {
        let mut free = vec![false; spline.points.len()];

        for &spot in places {
            let element = spline.element(spot);
            element.shares(element.unit(spot.at)).for_each(|(control, share)| free[control] |= share > ACTING);
        }
        let acting = free.clone();
        for element in spline.surface_elements().filter(|element| element.has_any(&acting)) {
            let shares = || element.shares(Vec2::repeat(0.5));
            if shares().filter(|share| acting[share.0]).map(|share| share.1).sum::<f64>() > NEIGHBOURING {
                shares().for_each(|(control, share)| free[control] |= share > ACTING);
            }
        }
        free
    }

    /// The system in which only the `free` control points move.
    pub fn of(spline: &LocalSpline, free: Vec<bool>) -> Self {
        Self { moving: spline.elements.iter().map(|element| element.has_any(&free)).collect(), free }
    }

    /// The elements that move, ties included.
    pub fn elements<'a>(&'a self, spline: &'a LocalSpline) -> impl Iterator<Item = &'a Element> {
        spline.elements.iter().zip(&self.moving).filter(|(_, moving)| **moving).map(|(element, _)| element)
    }

    /// Moves the control points to the least of the problem as it is linearised at the present shape.
    pub fn step(&self, spline: &mut LocalSpline, problem: &Problem) -> Result<(), Error> {
        let (start, dissection) =
            rayon::join(|| Start::new(spline, self, problem), || Dissection::new(spline, &self.free));
        let within_bounds = (spline.points.iter().zip(problem.bounds).zip(&self.free))
            .map(|((&point, bounds), &free)| if free { limited(point, bounds) } else { point });
        spline.move_to(within_bounds.collect());
        let sliding = self.sliding(spline, problem);
        let conditions = Conditions::new(spline, problem, &start.pinches, &sliding);
        let assembly = |half: usize| {
            let (axis, value) = dissection.line;
            let is_own = |element: &&Element| usize::from(element.rect[axis][0] >= value) == half;
            let elements: Vec<&Element> = self.elements(spline).filter(is_own).collect();
            Assembly::new(spline, &elements, [&dissection.halves[half], &dissection.shared], &conditions, problem)
        };
        let (first, second) = rayon::join(|| assembly(0), || assembly(1));
        let halves = [first?, second?];
        let mut pull = vec![Vec3::zeros(); spline.points.len()];
        for half in &halves {
            half.controls.iter().zip(&half.pull).for_each(|(&control, force)| pull[control as usize] += force);
        }
        let along_girth = problem.slides && problem.stiffness > 0.0 && spline.points.len() > FREELY_SLIDING;
        let solve = |points: &[Vec3], pull: &[Vec3], chosen: &[bool], sticks: bool| {
            let ways = |control: usize, ways: &mut Vec<Vec3>| {
                let holds = |axis: usize| {
                    problem.bounds[control][axis].holds(points[control][axis], pull[control][axis], sticks)
                };
                if chosen[control] && along_girth && !(0..3).any(holds) {
                    let local = spline.local(spline.centre(control));
                    ways.extend([local.normal(), local.d[1].normalize()]);
                } else if chosen[control] && sliding[control] {
                    ways.extend((0..3).filter(|&axis| !holds(axis)).map(|axis| Vec3::ith(axis, 1.0)));
                } else if chosen[control] {
                    let normal = spline.local(spline.centre(control)).normal();
                    ways.extend(
                        Vec3::from_fn(|axis, _| if holds(axis) { 0.0 } else { normal[axis] })
                            .try_normalize(LEAST_SHARE),
                    );
                }
            };
            moves((&halves, dissection.shared.len()), ways, pull, problem.damping)
        };
        let mut points = spline.points.clone();
        let first = solve(&points, &pull, &self.free, problem.settling)?;
        let mut stopped = advance(&mut points, &first, problem);

        // The neighbours of a control point that a plane has stopped moved as if it had gone on.
        for _ in 0..problem.corrections {
            if !stopped.contains(&true) {
                break;
            }
            let (first, second) = rayon::join(|| halves[0].neighbours(&stopped), || halves[1].neighbours(&stopped));
            let near: Vec<bool> = first.into_iter().zip(second).map(|(a, b)| a || b).collect();
            let made: Vec<Vec3> = points.iter().zip(&spline.points).map(|(to, from)| to - from).collect();
            let (first, second) = rayon::join(|| halves[0].relief(&made, &near), || halves[1].relief(&made, &near));
            let left: Vec<Vec3> =
                (0..pull.len()).map(|control| pull[control] - first[control] - second[control]).collect();
            let further = solve(&points, &left, &near, true)?;
            stopped = advance(&mut points, &further, problem);
        }
        if !points.iter().flatten().all(|coordinate| coordinate.is_finite()) {
            return Err(Error::Fit("a control point ran away".into()));
        }
        start.move_without_folding(spline, points);
        Ok(())
    }

    /// Which control points may move along the surface too. Unless all do, those at ties do, and
    /// those that act nowhere on the hull.
    fn sliding(&self, spline: &LocalSpline, problem: &Problem) -> Vec<bool> {
        let mut sliding = vec![true; spline.points.len()];
        // The ties' elements come last.
        for element in
            self.elements(spline).filter(|element| !problem.slides && problem.zones[element.index] != Zone::Outside)
        {
            element.mark(&mut sliding, element.tie.is_some());
        }
        for ((slides, bounds), free) in sliding.iter_mut().zip(problem.bounds).zip(&self.free) {
            *slides = *free && (*slides || bounds.contains(&Bound::Kept));
        }
        sliding
    }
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
