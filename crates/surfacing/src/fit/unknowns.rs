//! The directions in which each control point may move, and the scalar equations for them.

use super::equations::{Block, times};
use crate::Error;
use crate::sparse::{Pattern, Solver};
use loftsman_nurbs::Vec3;

/// Resistance of each control point to moving, beside its own stiffness. It only has to keep the
/// matrix definite, since locally refined functions can be linearly dependent.
const DAMPING: f64 = 1e-12;

/// None for a control point that is fixed, one if it moves along the normal only, and three if it slides too.
pub(super) struct Unknowns {
    /// Each control point's first unknown, and then their number.
    starts: Vec<usize>,
    solver: Solver,
}

impl Unknowns {
    pub fn new(blocks: &Pattern, counts: impl Iterator<Item = usize>) -> Result<Self, Error> {
        let mut starts = vec![0];
        counts.for_each(|count| starts.push(starts[starts.len() - 1] + count));
        Ok(Self { solver: Solver::of_blocks(blocks, &starts)?, starts })
    }

    pub fn of(&self, function: usize) -> std::ops::Range<usize> {
        self.starts[function]..self.starts[function + 1]
    }

    /// The move of each control point under `pull`. `directions` has one entry for each unknown: a
    /// unit vector, or zero to hold it.
    pub fn moves(
        &self,
        pattern: &Pattern,
        blocks: &[Block],
        pull: &[Vec3],
        directions: &[Vec3],
        damping: f64,
    ) -> Result<Vec<Vec3>, Error> {
        let mut matrix = Vec::with_capacity(self.solver.pattern().rows.len());
        let mut amounts = Vec::with_capacity(directions.len());
        for (function, pull) in pull.iter().enumerate() {
            let entries = pattern.column(function);
            for unknown in self.of(function) {
                let (direction, diagonal) = (directions[unknown], matrix.len());
                for entry in entries.clone() {
                    let force = times(&blocks[entry], direction);
                    let rows = self.of(pattern.rows[entry] as usize);
                    matrix.extend(directions[rows.start.max(unknown)..rows.end].iter().map(|other| other.dot(&force)));
                }
                let own = &blocks[entries.start];
                let is_held = direction == Vec3::zeros();
                matrix[diagonal] += if is_held { 1.0 } else { DAMPING * (own[0] + own[1] + own[2]) + damping };
                amounts.push(pull.dot(&direction));
            }
        }
        self.solver.factorise(&matrix)?.solve(&mut amounts);
        Ok((0..pull.len()).map(|function| self.of(function).map(|i| directions[i] * amounts[i]).sum()).collect())
    }
}
