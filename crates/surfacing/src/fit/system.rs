//! The normal equations of one fitting step.

use super::fairness::{Fairness, Row, dot};
use super::sample::{Sample, Slope, stretched};
use super::strain;
use crate::Error;
use crate::sparse::{Pattern, Solver};
use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;

/// A symmetric 3 × 3 block as xx, yy, zz, xy, xz, yz.
type Block = [f64; 6];
const ENTRY: [[usize; 3]; 3] = [[0, 3, 4], [3, 1, 5], [4, 5, 2]];

/// Resistance of each control point to moving, beside its own stiffness. It only has to keep the
/// matrix definite, since locally refined functions can be linearly dependent.
const DAMPING: f64 = 1e-9;

/// A limit on one coordinate of one control point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bound {
    Free,
    At(f64),
    AtLeast(f64),
    AtMost(f64),
}

pub(crate) struct Problem<'a> {
    pub samples: &'a [Sample],
    pub slopes: &'a [Slope],
    pub bounds: &'a [[Bound; 3]],
    pub fairness: Fairness,
    /// The weight of a sample's residual along the surface, beside that across it.
    pub drag: f64,
    /// The weight of [`strain`].
    pub stiffness: f64,
    /// A typical radius of the surface's tight parts.
    pub radius: f64,
    /// Whether a control point that has reached a limit stays there even when pulled back.
    pub settling: bool,
}

/// What every step on one set of knots shares.
pub(crate) struct System {
    blocks: Pattern,
    solver: Solver,
}

fn times(block: &Block, v: Vec3) -> Vec3 {
    Vec3::from_fn(|row, _| (0..3).map(|column| block[ENTRY[row][column]] * v[column]).sum())
}

impl System {
    pub fn new(spline: &LocalSpline) -> Result<Self, Error> {
        let mut homes: Vec<Vec<(u32, u32)>> = vec![Vec::new(); spline.functions.len()];
        for (index, element) in spline.elements.iter().enumerate() {
            element
                .pieces
                .iter()
                .enumerate()
                .for_each(|(place, piece)| homes[piece.function as usize].push((index as u32, place as u32)));
        }
        let mut seen = vec![u32::MAX; homes.len()];
        let column = |(function, homes): (usize, &Vec<(u32, u32)>)| {
            let later =
                homes.iter().flat_map(|&(element, place)| &spline.elements[element as usize].pieces[place as usize..]);
            let mut rows: Vec<u32> = later
                .map(|piece| piece.function)
                .filter(|&row| std::mem::replace(&mut seen[row as usize], function as u32) != function as u32)
                .collect();
            rows.sort_unstable();
            rows
        };
        let blocks = Pattern::from_columns(homes.iter().enumerate().map(column));
        let scalar_column = |column: usize| {
            blocks.rows[blocks.column(column / 3)].iter().flat_map(|&row| 3 * row..3 * row + 3).skip(column % 3)
        };
        let solver = Solver::new(Pattern::from_columns((0..3 * blocks.size()).map(scalar_column)))?;
        Ok(Self { blocks, solver })
    }

    /// Moves the control points to the least of the problem as it is linearised at the present shape.
    pub fn step(&self, spline: &mut LocalSpline, problem: &Problem) -> Result<(), Error> {
        for (point, bounds) in spline.points.iter_mut().zip(problem.bounds) {
            *point = limited(*point, bounds);
        }
        spline.refresh();
        let (blocks, pull) = self.assemble(spline, problem);
        let held = |function: usize, axis: usize| match problem.bounds[function][axis] {
            Bound::Free => false,
            Bound::At(_) => true,
            Bound::AtLeast(limit) => {
                spline.points[function][axis] <= limit && (problem.settling || pull[function][axis] < 0.0)
            }
            Bound::AtMost(limit) => {
                spline.points[function][axis] >= limit && (problem.settling || pull[function][axis] > 0.0)
            }
        };
        let held: Vec<bool> = (0..3 * pull.len()).map(|i| held(i / 3, i % 3)).collect();
        let mut matrix = Vec::with_capacity(self.solver.pattern().rows.len());
        for column in 0..held.len() {
            let entries = self.blocks.column(column / 3);
            let own = &blocks[entries.start];
            let first = matrix.len();
            for entry in entries {
                let rows = (0..3)
                    .map(|axis| (3 * self.blocks.rows[entry] as usize + axis, axis))
                    .filter(|&(row, _)| row >= column);
                matrix.extend(rows.map(|(row, axis)| {
                    if held[row] || held[column] { 0.0 } else { blocks[entry][ENTRY[axis][column % 3]] }
                }));
            }
            matrix[first] += if held[column] { 1.0 } else { DAMPING * (own[0] + own[1] + own[2]) + 1e-14 };
        }
        let mut moves: Vec<f64> =
            pull.iter().flatten().zip(&held).map(|(&pull, &held)| if held { 0.0 } else { pull }).collect();
        self.solver.factorise(&matrix)?.solve(&mut moves);
        let moved = spline.points.iter().zip(problem.bounds).zip(moves.chunks(3));
        let wanted =
            moved.map(|((point, bounds), step)| limited(point + Vec3::from_column_slice(step), bounds)).collect();
        if problem.stiffness > 0.0 && crate::tune("guard", 1.0) > 0.0 {
            super::folds::move_without_folding(spline, wanted);
        } else {
            spline.points = wanted;
            spline.refresh();
        }
        Ok(())
    }

    /// The matrix, and the force on each control point.
    fn assemble(&self, spline: &LocalSpline, problem: &Problem) -> (Vec<Block>, Vec<Vec3>) {
        /// Elements are summed in this many fixed groups, so the rounding is the same on any number of threads.
        const GROUPS: usize = 4;
        let mut members: Vec<(Vec<&Sample>, Vec<&Slope>)> = vec![Default::default(); spline.elements.len()];
        problem.samples.iter().for_each(|sample| members[spline.locate(sample.at)].0.push(sample));
        problem.slopes.iter().for_each(|slope| members[spline.locate(slope.at)].1.push(slope));
        let sum_group = |group: usize| {
            let (mut blocks, mut pull) =
                (vec![[0.0; 6]; self.blocks.rows.len()], vec![Vec3::zeros(); spline.points.len()]);
            let mut local = LocalSystem::default();
            for (element, (samples, slopes)) in spline.elements.iter().zip(&members).skip(group).step_by(GROUPS) {
                local.start(element, &spline.points, problem);
                samples.iter().for_each(|sample| {
                    local.add_sample(
                        element,
                        sample,
                        problem.drag.max(sample.distance / (sample.distance + problem.radius)),
                    )
                });
                slopes.iter().for_each(|slope| local.add_slope(element, slope));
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

fn limited(point: Vec3, bounds: &[Bound; 3]) -> Vec3 {
    Vec3::from_fn(|axis, _| match bounds[axis] {
        Bound::Free => point[axis],
        Bound::At(value) => value,
        Bound::AtLeast(limit) => point[axis].max(limit),
        Bound::AtMost(limit) => point[axis].min(limit),
    })
}

#[inline]
fn add(sum: &mut Block, block: &Block, factor: f64) {
    sum.iter_mut().zip(block).for_each(|(sum, value)| *sum += factor * value);
}

/// One element's share of the equations; `blocks` holds the upper triangle row by row.
#[derive(Default)]
struct LocalSystem {
    blocks: Vec<Block>,
    pull: Vec<Vec3>,
    rows: Vec<Row>,
    strains: Vec<strain::Row>,
    shares: Vec<f64>,
}

impl LocalSystem {
    fn start(&mut self, element: &Element, points: &[Vec3], problem: &Problem) {
        problem.fairness.rows(element, &mut self.rows);
        let sideways = stretched(strain::rows(element, problem.stiffness, problem.radius, &mut self.strains), 0.0, 1.0);
        self.blocks.clear();
        self.pull.clear();
        self.pull.resize(self.rows.len(), Vec3::zeros());
        let point = |place: usize| points[element.pieces[place].function as usize];
        for (a, row) in self.rows.iter().enumerate() {
            for (b, other) in self.rows.iter().enumerate().skip(a) {
                let stiffness = dot(row, other);
                let mut block = [stiffness, stiffness, stiffness, 0.0, 0.0, 0.0];
                add(&mut block, &sideways, dot(&self.strains[a], &self.strains[b]));
                self.blocks.push(block);
                // Each row of the matrix sums to zero, so differences give the force without cancellation.
                let force = (point(a) - point(b)) * stiffness;
                self.pull[a] += force;
                self.pull[b] -= force;
            }
        }
    }

    fn add_sample(&mut self, element: &Element, sample: &Sample, drag: f64) {
        let (unit, local) = (element.unit(sample.at), element.local(sample.at));
        self.shares.clear();
        self.shares.extend(element.pieces.iter().map(|piece| piece.value(unit)));
        self.add(&sample.metric(&local, drag), sample.target - local.point);
    }

    fn add_slope(&mut self, element: &Element, slope: &Slope) {
        let (unit, step, [du, dv]) =
            (element.unit(slope.at), slope.step.component_div(&element.size()), element.local(slope.at).d);
        self.shares.clear();
        self.shares.extend(element.pieces.iter().map(|piece| {
            let (along, across) = (piece.factor(0, unit.x), piece.factor(1, unit.y));
            step.x * along[1] * across[0] + step.y * along[0] * across[1]
        }));
        self.add(&stretched(slope.normal, slope.weight, 0.0), -(du * slope.step.x + dv * slope.step.y));
    }

    fn add(&mut self, metric: &Block, residual: Vec3) {
        let force = times(metric, residual);
        let mut rest = &mut self.blocks[..];
        for (a, &share) in self.shares.iter().enumerate() {
            self.pull[a] += force * share;
            let scaled = metric.map(|value| value * share);
            let (row, later) = rest.split_at_mut(self.shares.len() - a);
            row.iter_mut().zip(&self.shares[a..]).for_each(|(block, &other)| add(block, &scaled, other));
            rest = later;
        }
    }
}
