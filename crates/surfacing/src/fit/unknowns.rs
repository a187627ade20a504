//! The directions in which each control point may move, and the scalar equations for them.

use super::assembly::Assembly;
use super::equations::times;
use crate::Error;
use crate::sparse::{Half, Pattern, solve_halves};
use loftsman_nurbs::Vec3;

/// Resistance of each control point to moving, beside its own stiffness. It only has to keep the
/// matrix definite, since locally refined functions can be linearly dependent.
const DAMPING: f64 = 1e-12;

/// The unit vectors along which the control points of one half may move, by rank.
struct Unknowns {
    /// Each control point's first unknown, and then their number.
    starts: Vec<usize>,
    directions: Vec<Vec3>,
}

impl Unknowns {
    fn new(controls: &[u32], ways: impl Fn(usize, &mut Vec<Vec3>)) -> Self {
        let mut unknowns = Self { starts: vec![0], directions: Vec::new() };
        for &control in controls {
            ways(control as usize, &mut unknowns.directions);
            unknowns.starts.push(unknowns.directions.len());
        }
        unknowns
    }

    fn of(&self, rank: usize) -> std::ops::Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    /// The control points from the rank `shared` on have half of their `pull` and `damping` here.
    fn equations(&self, assembly: &Assembly, shared: usize, pull: &[Vec3], damping: f64) -> Half {
        let Assembly { controls, pattern, blocks, .. } = assembly;
        let room = pattern.rows.len() * self.directions.len().div_ceil(controls.len().max(1)).pow(2);
        let (mut starts, mut rows, mut values) = (vec![0], Vec::with_capacity(room), Vec::with_capacity(room));
        let mut side = Vec::with_capacity(self.directions.len());
        for (rank, &control) in controls.iter().enumerate() {
            let (entries, share) = (pattern.column(rank), if rank < shared { 1.0 } else { 0.5 });
            for unknown in self.of(rank) {
                let (direction, diagonal) = (self.directions[unknown], values.len());
                for (&row, block) in pattern.rows[entries.clone()].iter().zip(&blocks[entries.clone()]) {
                    let (force, others) = (times(block, direction), self.of(row as usize));
                    for other in others.start.max(unknown)..others.end {
                        rows.push(other as u32);
                        values.push(self.directions[other].dot(&force));
                    }
                }
                let own = &blocks[entries.start];
                values[diagonal] += DAMPING * (own[0] + own[1] + own[2]) + share * damping;
                side.push(share * pull[control as usize].dot(&direction));
                starts.push(rows.len() as u32);
            }
        }
        Half { pattern: Pattern { starts, rows }, values, side }
    }
}

/// The move of each control point under `pull`, along the `ways` that are added for it. The last
/// `shared` control points of the two halves are the same.
pub(super) fn moves(
    (halves, shared): (&[Assembly; 2], usize),
    ways: impl Fn(usize, &mut Vec<Vec3>) + Sync,
    pull: &[Vec3],
    damping: f64,
) -> Result<Vec<Vec3>, Error> {
    let of_half = |half: &Assembly| {
        let unknowns = Unknowns::new(&half.controls, &ways);
        (unknowns.equations(half, half.controls.len() - shared, pull, damping), unknowns)
    };
    let ((first, of_first), (second, of_second)) = rayon::join(|| of_half(&halves[0]), || of_half(&halves[1]));
    let mut equations = [first, second];
    solve_halves(&mut equations, of_first.directions.len() - of_first.starts[halves[0].controls.len() - shared])?;
    let mut moves = vec![Vec3::zeros(); pull.len()];
    for ((half, unknowns), equations) in halves.iter().zip([of_first, of_second]).zip(equations) {
        for (rank, &control) in half.controls.iter().enumerate() {
            moves[control as usize] = unknowns.of(rank).map(|i| unknowns.directions[i] * equations.side[i]).sum();
        }
    }
    Ok(moves)
}
