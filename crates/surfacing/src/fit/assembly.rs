//! Sums the elements' normal equations into those of the whole spline.

use super::Problem;
use super::by_element::ByElement;
use super::equations::{Block, times};
use super::local::LocalSystem;
use crate::lanes::vectorised;
use crate::sparse::Pattern;
use crate::spline::{Element, LocalSpline};
use loftsman_nurbs::Vec3;
use rayon::prelude::*;

/// Elements are summed in this many fixed groups, so the rounding is the same on any number of threads.
const GROUPS: usize = 2;

/// Where each pair of functions that share an element has its block.
pub(super) struct Assembly {
    pub blocks: Pattern,
    /// The elements that take part.
    pub elements: Vec<usize>,
    /// For each element, the places of its upper triangle, row by row.
    places: Vec<u32>,
    /// Where each element's places start.
    starts: Vec<usize>,
}

/// The entries of the first `rows` rows of the upper triangle of an element's matrix.
fn entries_before(element: &Element, rows: usize) -> usize {
    rows * (2 * element.pieces.len() + 1 - rows) / 2
}

impl Assembly {
    pub fn new(spline: &LocalSpline, free: &[bool]) -> Self {
        let (mut elements, mut starts) = (Vec::new(), vec![0]);
        let mut homes: Vec<Vec<(u32, u32)>> = vec![Vec::new(); spline.points.len()];
        for (index, element) in spline.elements.iter().enumerate() {
            let moves = element.has_any(free);
            starts.push(starts[index] + entries_before(element, if moves { element.pieces.len() } else { 0 }));
            if moves {
                elements.push(index);
                for (row, piece) in element.pieces.iter().enumerate() {
                    let homes = &mut homes[piece.function as usize];
                    homes.reserve(if homes.is_empty() { 24 } else { 0 });
                    homes.push((index as u32, row as u32));
                }
            }
        }
        let mut blocks = Pattern { starts: vec![0], rows: Vec::new() };
        let mut places = vec![0; starts[starts.len() - 1]];
        let (mut seen, mut place_of, mut rows) =
            (vec![usize::MAX; homes.len()], vec![0; homes.len()], vec![0; homes.len() + 1]);
        for (function, homes) in homes.iter().enumerate() {
            let mut count = 0;
            for &(element, row) in homes {
                for piece in &spline.elements[element as usize].pieces[row as usize..] {
                    // Counting instead of branching: which rows are new cannot be foreseen.
                    rows[count] = piece.function;
                    count += usize::from(std::mem::replace(&mut seen[piece.function as usize], function) != function);
                }
            }
            rows[..count].sort_unstable();
            for &row in &rows[..count] {
                place_of[row as usize] = blocks.rows.len() as u32;
                blocks.rows.push(row);
            }
            blocks.starts.push(blocks.rows.len() as u32);
            for &(index, row) in homes {
                let element = &spline.elements[index as usize];
                let places = &mut places[starts[index as usize] + entries_before(element, row as usize)..];
                for (place, piece) in places.iter_mut().zip(&element.pieces[row as usize..]) {
                    *place = place_of[piece.function as usize];
                }
            }
        }
        Self { blocks, elements, places, starts }
    }

    /// The matrix, and the force on each control point.
    pub fn sum(&self, spline: &LocalSpline, problem: &Problem) -> (Vec<Block>, Vec<Vec3>) {
        let samples = ByElement::new(spline, problem.samples, |sample| spline.locate_near(sample.spot, sample.element));
        let slopes = ByElement::new(spline, problem.slopes, |slope| spline.locate(slope.spot));
        let sum_group = |group: usize| {
            let mut blocks = vec![[0.0; 6]; self.blocks.rows.len()];
            let mut pull = vec![Vec3::zeros(); spline.points.len()];
            let mut local = LocalSystem::default();
            for &index in self.elements.iter().skip(group).step_by(GROUPS) {
                let element = &spline.elements[index];
                vectorised(
                    #[inline(always)]
                    || {
                        local.fill(element, index, &spline.points, samples.of(index), slopes.of(index), problem);
                        let mut places = self.places[self.starts[index]..].iter();
                        for (a, piece) in element.pieces.iter().enumerate() {
                            pull[piece.function as usize] += local.equations.pull(a);
                            for (b, &place) in (a..element.pieces.len()).zip(&mut places) {
                                local.equations.add_block(a, b, &mut blocks[place as usize]);
                            }
                        }
                    },
                );
            }
            (blocks, pull)
        };
        let mut sums: Vec<_> = (0..GROUPS).into_par_iter().map(sum_group).collect();
        let (mut blocks, mut pull) = sums.swap_remove(0);
        for (more_blocks, more_pull) in &sums {
            blocks.as_flattened_mut().iter_mut().zip(more_blocks.as_flattened()).for_each(|(sum, more)| *sum += more);
            pull.iter_mut().zip(more_pull).for_each(|(sum, force)| *sum += force);
        }
        (blocks, pull)
    }

    /// What is left of `pull` on the `wanted` control points once all have made their `moves`.
    pub fn pull_after(&self, blocks: &[Block], mut pull: Vec<Vec3>, moves: &[Vec3], wanted: &[bool]) -> Vec<Vec3> {
        for column in 0..moves.len() {
            for entry in self.blocks.column(column) {
                let row = self.blocks.rows[entry] as usize;
                if wanted[row] {
                    pull[row] -= times(&blocks[entry], moves[column]);
                }
                if wanted[column] && row != column {
                    pull[column] -= times(&blocks[entry], moves[row]);
                }
            }
        }
        pull
    }
}
