//! Sparse Cholesky factorisation, on one thread so that results never depend on the thread count.

mod halves;

pub(crate) use halves::{Half, solve_halves};

use crate::Error;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

/// The lower triangle of a symmetric matrix, by columns.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
}

impl Pattern {
    pub fn from_columns<C: IntoIterator<Item = u32>>(columns: impl IntoIterator<Item = C>) -> Self {
        let mut pattern = Self { starts: vec![0], rows: Vec::new() };
        for column in columns {
            pattern.rows.extend(column);
            pattern.starts.push(pattern.rows.len() as u32);
        }
        pattern
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a column's entries lie in `rows` and in a list of values.
    pub fn column(&self, column: usize) -> std::ops::Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    /// The columns in an order that keeps the factor sparse.
    pub fn elimination_order(&self) -> Result<Vec<u32>, Error> {
        let (mut order, mut places) = (vec![0; self.size()], vec![0; self.size()]);
        let mut scratch = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(self.size(), self.rows.len()));
        amd::order_maybe_unsorted(
            &mut order,
            &mut places,
            self.view(),
            Default::default(),
            MemStack::new(&mut scratch),
        )
        .map_err(|error| Error::Fit(error.to_string()))?;
        Ok(order)
    }

    /// The lower triangle with its rows and columns in another `order`, and the new place of each entry.
    /// A diagonal stays first in its column.
    pub fn reordered(&self, order: &[u32]) -> (Self, Vec<u32>) {
        let mut rank = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| rank[old as usize] = new);
        let rank = &rank;
        let entries = || {
            (0..self.size()).flat_map(move |column| {
                let ranks = move |&row: &u32| [rank[row as usize], rank[column]];
                self.rows[self.column(column)].iter().map(ranks).map(|[a, b]: [u32; 2]| (a.max(b), a.min(b) as usize))
            })
        };
        let mut starts = vec![0; self.starts.len()];
        entries().for_each(|(_, column)| starts[column + 1] += 1);
        (1..starts.len()).for_each(|column| starts[column] += starts[column - 1]);
        let (mut ends, mut rows, mut places) =
            (starts.clone(), vec![0; self.rows.len()], Vec::with_capacity(self.rows.len()));
        entries().for_each(|(row, column)| {
            let is_below = row as usize != column;
            ends[column] += u32::from(is_below);
            let place = if is_below { ends[column] } else { starts[column] };
            rows[place as usize] = row;
            places.push(place);
        });
        (Self { starts, rows }, places)
    }

    fn view(&self) -> SymbolicSparseColMatRef<'_, u32> {
        SymbolicSparseColMatRef::new_unsorted_checked(self.size(), self.size(), &self.starts, None, &self.rows)
    }
}

/// The elimination order for one pattern, reused for every matrix that has it.
pub(crate) struct Solver {
    pattern: Pattern,
    symbolic: SymbolicCholesky<u32>,
}

fn singular() -> Error {
    Error::Fit("its equations have no single solution".into())
}

/// A factorised matrix.
pub(crate) struct Factor<'a> {
    symbolic: &'a SymbolicCholesky<u32>,
    values: Vec<f64>,
}

impl Solver {
    /// The solver for a matrix that has a dense block for each entry of `blocks`, with the blocks' first
    /// rows and then the size in `starts`. A block may be empty. Ordering the blocks is as good as ordering their entries.
    pub fn of_blocks(blocks: &Pattern, starts: &[usize]) -> Result<Self, Error> {
        let is_used = |block: usize| starts[block] < starts[block + 1];
        let used_rows = |block: usize| {
            let rows = if is_used(block) { &blocks.rows[blocks.column(block)] } else { &[] };
            rows.iter().copied().filter(|&row| is_used(row as usize))
        };
        let blocks = &Pattern::from_columns((0..blocks.size()).map(used_rows));
        let order = blocks.elimination_order()?;
        let spread = |&block: &u32| starts[block as usize] as u32..starts[block as usize + 1] as u32;
        let (mut pattern, mut rows) = (Pattern { starts: vec![0], rows: Vec::new() }, Vec::new());
        for block in 0..blocks.size() {
            rows.clear();
            rows.extend(blocks.rows[blocks.column(block)].iter().flat_map(spread));
            for first in 0..starts[block + 1] - starts[block] {
                pattern.rows.extend_from_slice(&rows[first..]);
                pattern.starts.push(pattern.rows.len() as u32);
            }
        }
        let order: Vec<u32> = order.iter().flat_map(spread).collect();
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&unknown, place)| places[unknown as usize] = place);
        Self::ordered(pattern, SymmetricOrdering::Custom(PermRef::new_checked(&order, &places, order.len())))
    }

    fn ordered(pattern: Pattern, ordering: SymmetricOrdering<'_, u32>) -> Result<Self, Error> {
        let symbolic = factorize_symbolic_cholesky(pattern.view(), Side::Lower, ordering, Default::default())
            .map_err(|error| Error::Fit(error.to_string()))?;
        Ok(Self { pattern, symbolic })
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    pub fn factorise(&self, matrix: &[f64]) -> Result<Factor<'_>, Error> {
        let mut values = vec![0.0; self.symbolic.len_val()];
        let mut scratch =
            MemBuffer::new(self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
        let matrix = SparseColMatRef::new(self.pattern.view(), matrix);
        self.symbolic
            .factorize_numeric_llt(
                &mut values,
                matrix,
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            )
            .map_err(|_| singular())?;
        Ok(Factor { symbolic: &self.symbolic, values })
    }
}

impl Factor<'_> {
    /// Replaces right-hand sides, stored one after the other, by their solutions.
    pub fn solve(&self, sides: &mut [f64]) {
        let size = self.symbolic.nrows();
        let count = sides.len() / size;
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(count, Par::Seq));
        let sides = MatMut::from_column_major_slice_mut(sides, size, count);
        LltRef::new(self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            sides,
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }
}

#[test]
fn the_solver_finds_the_parabola_whose_second_difference_is_constant() {
    const SIZE: usize = 9;
    let blocks = Pattern::from_columns((0..SIZE as u32).map(|column| column..(column + 2).min(SIZE as u32)));
    let solver = Solver::of_blocks(&blocks, &(0..=SIZE).collect::<Vec<_>>()).unwrap();
    let matrix: Vec<f64> = [2.0, -1.0].into_iter().cycle().take(2 * SIZE - 1).collect();
    let mut sides = [1.0; SIZE];
    solver.factorise(&matrix).unwrap().solve(&mut sides);
    for (i, value) in sides.into_iter().enumerate() {
        assert!((value - ((i + 1) * (SIZE - i)) as f64 / 2.0).abs() < 1e-12);
    }
    assert!(solver.factorise(&[-1.0; 2 * SIZE - 1]).is_err());
}
