//! Sparse Cholesky factorisation, on one thread so that results never depend on the thread count.

use crate::Error;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

/// The lower triangle of a symmetric matrix, by columns with sorted rows.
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

    fn view(&self) -> SymbolicSparseColMatRef<'_, u32> {
        SymbolicSparseColMatRef::new_checked(self.size(), self.size(), &self.starts, None, &self.rows)
    }
}

/// The elimination order for one pattern, reused for every matrix that has it.
pub(crate) struct Solver {
    pattern: Pattern,
    symbolic: SymbolicCholesky<u32>,
}

/// A factorised matrix.
pub(crate) struct Factor<'a> {
    symbolic: &'a SymbolicCholesky<u32>,
    values: Vec<f64>,
}

impl Solver {
    pub fn new(pattern: Pattern) -> Result<Self, Error> {
        Self::ordered(pattern, SymmetricOrdering::Amd)
    }

    /// The solver for a matrix that has a 3 × 3 block for each entry of `blocks`. Ordering the
    /// blocks is as good as ordering their entries, and nine times less work.
    pub fn of_triples(blocks: &Pattern) -> Result<Self, Error> {
        let (mut order, mut places) = (vec![0; blocks.size()], vec![0; blocks.size()]);
        let mut scratch = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(blocks.size(), blocks.rows.len()));
        amd::order_maybe_unsorted(
            &mut order,
            &mut places,
            blocks.view(),
            Default::default(),
            MemStack::new(&mut scratch),
        )
        .map_err(|error| Error::Fit(error.to_string()))?;
        let tripled =
            |indices: &[u32]| -> Vec<u32> { indices.iter().flat_map(|&i| [3 * i, 3 * i + 1, 3 * i + 2]).collect() };
        let rows = tripled(&blocks.rows);
        let column = |column: usize| {
            rows[3 * blocks.column(column / 3).start + column % 3..3 * blocks.column(column / 3).end].iter().copied()
        };
        let (order, places) = (tripled(&order), tripled(&places));
        Self::ordered(
            Pattern::from_columns((0..order.len()).map(column)),
            SymmetricOrdering::Custom(PermRef::new_checked(&order, &places, order.len())),
        )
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
            .map_err(|_| Error::Fit("its equations have no single solution".into()))?;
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
