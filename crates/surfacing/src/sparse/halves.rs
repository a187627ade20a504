//! Solves a system as two halves that share a few unknowns, each on a thread of its own. The
//! halves and the order of all sums are the same on any number of threads.

use super::{Pattern, singular};
use crate::Error;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::solvers::Solve;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::simplicial;
use faer::sparse::linalg::cholesky::supernodal::{self, SupernodalLltRef, SymbolicSupernodalCholesky};
use faer::{Col, ColRef, Conj, Mat, MatMut, Par, Side};

/// The equations that one half adds to the whole, in their order of elimination. The shared unknowns come last.
pub(crate) struct Half {
    /// Each column starts with its diagonal.
    pub pattern: Pattern,
    pub values: Vec<f64>,
    /// The right-hand side, and then the solution.
    pub side: Vec<f64>,
}

/// Replaces the right-hand sides by the solution of the sum of the halves, whose last `shared` unknowns are the same.
pub(crate) fn solve_halves([first, second]: &mut [Half; 2], shared: usize) -> Result<(), Error> {
    let (a, b) = rayon::join(|| Condensed::new(first, shared), || Condensed::new(second, shared));
    let (a, b) = (a?, b?);
    let mut matrix = &a.schur + &b.schur;
    (0..shared).for_each(|i| matrix[(i, i)] -= a.stiffening[i] + b.stiffening[i]);
    let force = &a.schur * first.shared(shared) + &b.schur * second.shared(shared);
    let solution = matrix.llt(Side::Lower).map_err(|_| singular())?.solve(force);
    rayon::join(|| a.follow(first, &solution), || b.follow(second, &solution));
    Ok(())
}

impl Half {
    fn shared(&self, count: usize) -> ColRef<'_, f64> {
        ColRef::from_slice(&self.side[self.side.len() - count..])
    }

    /// An upper triangle with the same factor. A column that repeats the rows of the one before adds nothing to that.
    fn skeleton(&self) -> Pattern {
        let rows = |column: usize| &self.pattern.rows[self.pattern.column(column)];
        let is_new = |&column: &usize| column == 0 || rows(column - 1)[1..] != *rows(column);
        let columns: Vec<usize> = (0..self.pattern.size()).filter(is_new).collect();
        let mut starts = vec![0; self.pattern.size() + 1];
        columns.iter().flat_map(|&column| rows(column)).for_each(|&row| starts[row as usize] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut entries = vec![0; starts[starts.len() - 1] as usize];
        for &column in columns.iter().rev() {
            for &row in rows(column) {
                starts[row as usize] -= 1;
                entries[starts[row as usize] as usize] = column as u32;
            }
        }
        Pattern { starts, rows: entries }
    }
}

/// A half's Cholesky factor, and its equations for the shared unknowns alone.
struct Condensed {
    symbolic: SymbolicSupernodalCholesky<u32>,
    factor: Vec<f64>,
    schur: Mat<f64>,
    /// What was added to the shared unknowns' diagonal, since one half alone may hardly hold them.
    stiffening: Vec<f64>,
}

impl Condensed {
    /// Also solves the half by itself.
    fn new(half: &mut Half, shared: usize) -> Result<Self, Error> {
        let (size, own) = (half.side.len(), half.side.len() - shared);
        let stiffen = |column: usize| {
            let diagonal = &mut half.values[half.pattern.starts[column] as usize];
            let added = *diagonal + 1.0;
            *diagonal += added;
            added
        };
        let stiffening = (own..size).map(stiffen).collect();

        let (skeleton, mut tree, mut counts) = (half.skeleton(), vec![0; size], vec![0; size]);
        let mut scratch = MemBuffer::new(supernodal::factorize_supernodal_symbolic_cholesky_scratch::<u32>(size));
        let stack = MemStack::new(&mut scratch);
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, skeleton.view(), stack);
        let symbolic = supernodal::factorize_supernodal_symbolic_cholesky(
            skeleton.view(),
            tree,
            &counts,
            stack,
            Default::default(),
        )
        .map_err(|error| Error::Fit(error.to_string()))?;
        let mut factor = vec![0.0; symbolic.len_val()];

        let room =
            supernodal::factorize_supernodal_numeric_llt_scratch::<u32, f64>(&symbolic, Par::Seq, Default::default());
        supernodal::factorize_supernodal_numeric_llt(
            &mut factor,
            SparseColMatRef::new(half.pattern.view(), &half.values),
            Default::default(),
            &symbolic,
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(room)),
            Default::default(),
        )
        .map_err(|_| singular())?;

        let (mut corner, whole) = (Mat::zeros(shared, shared), SupernodalLltRef::new(&symbolic, &factor));
        for node in (0..symbolic.n_supernodes()).map(|node| whole.supernode(node)) {
            let (start, end) = (node.start(), node.start() + node.val().ncols());
            for column in start.max(own)..end {
                let rows = (column..end).chain(node.pattern().iter().map(|&row| row as usize));
                for (entry, row) in (column - start..).zip(rows) {
                    corner[(row - own, column - own)] = node.val()[(entry, column - start)];
                }
            }
        }
        let condensed = Self { schur: &corner * corner.transpose(), symbolic, factor, stiffening };
        condensed.solve(&mut half.side);
        Ok(condensed)
    }

    fn solve(&self, side: &mut [f64]) {
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let side = MatMut::from_column_major_slice_mut(side, self.symbolic.nrows(), 1);
        let factor = SupernodalLltRef::new(&self.symbolic, &self.factor);
        factor.solve_in_place_with_conj(Conj::No, side, Par::Seq, MemStack::new(&mut scratch));
    }

    /// Adds what it takes to bring the half's own solution to the `shared` one.
    fn follow(&self, half: &mut Half, shared: &Col<f64>) {
        if shared.nrows() > 0 {
            let force = &self.schur * (shared - half.shared(shared.nrows()));
            let mut more = vec![0.0; half.side.len() - shared.nrows()];
            more.extend(force.iter());
            self.solve(&mut more);
            half.side.iter_mut().zip(more).for_each(|(value, more)| *value += more);
        }
    }
}

#[test]
fn two_halves_of_a_loaded_string_sag_as_one_parabola() {
    // Each half has four unknowns of its own, counted from its end, and half of the middle one.
    let half = || Half {
        pattern: Pattern::from_columns((0..5).map(|column| column..(column + 2).min(5))),
        values: vec![2.0, -1.0, 2.0, -1.0, 2.0, -1.0, 2.0, -1.0, 1.0],
        side: vec![1.0, 1.0, 1.0, 1.0, 0.5],
    };
    let mut halves = [half(), half()];
    solve_halves(&mut halves, 1).unwrap();
    for (i, value) in halves.iter().flat_map(|half| half.side.iter().enumerate()) {
        assert!((value - ((i + 1) * (9 - i)) as f64 / 2.0).abs() < 1e-12);
    }
}
