//! One fitting step: the normal equations, their solution and the move.

use super::fairness::Fairness;
use super::local::{Block, ENTRY, LocalSystem, add};
use super::sample::{Sample, Slope};
use crate::Error;
use crate::sparse::{Pattern, Solver};
use crate::spline::{LocalSpline, Rect};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Resistance of each control point to moving, beside its own stiffness. It only has to keep the
/// matrix definite, since locally refined functions can be linearly dependent.
const DAMPING: f64 = 1e-9;

/// A linearised step holds for no more than this many of the surface's tight radii.
const LONGEST_MOVE: f64 = 4.0;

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
    solver: OnceLock<Result<Solver, Error>>,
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
        Self { blocks: Pattern::from_columns(homes.iter().enumerate().map(column)), solver: OnceLock::new() }
    }

    /// Moves the control points to the least of the problem as it is linearised at the present shape.
    pub fn step(&self, spline: &mut LocalSpline, problem: &Problem) -> Result<(), Error> {
        let within_bounds: Vec<Vec3> =
            spline.points.iter().zip(problem.bounds).map(|(&point, bounds)| limited(point, bounds)).collect();
        if within_bounds != spline.points {
            spline.points = within_bounds;
            spline.refresh();
        }
        let (solver, (blocks, pull)) = rayon::join(
            || self.solver.get_or_init(|| Solver::of_triples(&self.blocks)),
            || self.assemble(spline, problem),
        );
        let held = |function: usize, axis: usize| {
            let (at, pull) = (spline.points[function][axis], pull[function][axis]);
            match problem.bounds[function][axis] {
                Bound::Free => false,
                Bound::At(_) => true,
                Bound::AtLeast(limit) => at <= limit && (problem.settling || pull < 0.0),
            }
        };
        let held: Vec<[bool; 3]> = (0..pull.len()).map(|function| [0, 1, 2].map(|axis| held(function, axis))).collect();
        let mut moves: Vec<f64> = pull
            .iter()
            .flatten()
            .zip(held.as_flattened())
            .map(|(&pull, &held)| if held { 0.0 } else { pull })
            .collect();
        solver.as_ref().map_err(Error::clone)?.factorise(&self.scalar_matrix(&blocks, &held))?.solve(&mut moves);

        let moved = spline.points.iter().zip(problem.bounds).zip(moves.chunks(3));
        let longest = if problem.stiffness > 0.0 { LONGEST_MOVE * problem.radius } else { f64::INFINITY };
        let wanted: Vec<Vec3> = moved
            .map(|((point, bounds), step)| {
                limited(point + Vec3::from_column_slice(step).cap_magnitude(longest), bounds)
            })
            .collect();
        if !wanted.iter().flatten().all(|coordinate| coordinate.is_finite()) {
            return Err(Error::Fit("a control point ran away".into()));
        }
        spline.points = wanted;
        spline.refresh();
        Ok(())
    }

    /// The values for [`Solver::of_triples`], with the held coordinates cut loose from the rest.
    fn scalar_matrix(&self, blocks: &[Block], held: &[[bool; 3]]) -> Vec<f64> {
        let mut matrix = Vec::with_capacity(9 * blocks.len());
        for (function, axis) in (0..held.len()).flat_map(|function| (0..3).map(move |axis| (function, axis))) {
            let (entries, first) = (self.blocks.column(function), matrix.len());
            let own = &blocks[entries.start];
            for entry in entries.clone() {
                let (row, start) = (self.blocks.rows[entry] as usize, if entry == entries.start { axis } else { 0 });
                for across in start..3 {
                    matrix.push(if held[row][across] || held[function][axis] {
                        0.0
                    } else {
                        blocks[entry][ENTRY[across][axis]]
                    });
                }
            }
            matrix[first] += if held[function][axis] { 1.0 } else { DAMPING * (own[0] + own[1] + own[2]) + 1e-14 };
        }
        matrix
    }

    /// The matrix, and the force on each control point.
    fn assemble(&self, spline: &LocalSpline, problem: &Problem) -> (Vec<Block>, Vec<Vec3>) {
        let samples = by_element(spline, problem.samples, |sample| sample.at);
        let slopes = by_element(spline, problem.slopes, |slope| slope.at);
        let sum_group = |group: usize| {
            let (mut blocks, mut pull) =
                (vec![[0.0; 6]; self.blocks.rows.len()], vec![Vec3::zeros(); spline.points.len()]);
            let mut local = LocalSystem::default();
            for (index, element) in spline.elements.iter().enumerate().skip(group).step_by(GROUPS) {
                local.fill(element, &spline.points, of_element(&samples, index), of_element(&slopes, index), problem);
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

/// The items with their elements' indices, sorted by those.
fn by_element<'a, T>(
    spline: &LocalSpline,
    items: &'a [T],
    at: impl Fn(&T) -> loftsman_nurbs::Vec2,
) -> Vec<(usize, &'a T)> {
    let mut sorted: Vec<(usize, &T)> = items.iter().map(|item| (spline.locate(at(item)), item)).collect();
    sorted.sort_by_key(|item| item.0);
    sorted
}

fn of_element<'a, T>(sorted: &'a [(usize, &'a T)], element: usize) -> impl Iterator<Item = &'a T> {
    sorted[sorted.partition_point(|item| item.0 < element)..]
        .iter()
        .take_while(move |item| item.0 == element)
        .map(|item| item.1)
}

fn limited(point: Vec3, bounds: &[Bound; 3]) -> Vec3 {
    Vec3::from_fn(|axis, _| match bounds[axis] {
        Bound::Free => point[axis],
        Bound::At(value) => value,
        Bound::AtLeast(limit) => point[axis].max(limit),
    })
}
