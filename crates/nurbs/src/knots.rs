use crate::Error;

/// The highest degree; it is also the highest that CATIA and OpenCASCADE write.
pub const MAX_DEGREE: usize = 25;

/// A clamped, non-decreasing knot vector with its degree.
///
/// Interior knots repeat at most `degree` times, so every spline on it is continuous.
#[derive(Clone, Debug, PartialEq)]
pub struct KnotVector {
    degree: usize,
    knots: Vec<f64>,
}

/// The basis functions that are not zero at one parameter, with their first two derivatives.
#[derive(Clone, Debug)]
pub struct Basis {
    first: usize,
    count: usize,
    rows: [[f64; MAX_DEGREE + 1]; 3],
}

impl Basis {
    /// The index of the first control point that acts here.
    #[inline]
    pub fn first(&self) -> usize {
        self.first
    }

    /// The values (`order` 0) or derivatives (1, 2) for `degree + 1` control points.
    #[inline]
    pub fn row(&self, order: usize) -> &[f64] {
        &self.rows[order][..self.count]
    }
}

impl KnotVector {
    /// Checks and wraps a full knot vector.
    pub fn new(degree: usize, knots: Vec<f64>) -> Result<Self, Error> {
        check_order(degree, &knots)?;
        let last = knots.len() - 1;
        if knots[0] != knots[degree] || knots[last] != knots[last - degree] {
            return Err(Error::Unclamped);
        }
        match (1..last - degree).find(|&i| knots[i] == knots[i + degree]) {
            Some(i) => Err(Error::Order(i)),
            None => Ok(Self { degree, knots }),
        }
    }

    /// Clamps a list of breakpoints by repeating its first and last value.
    pub fn from_breaks(degree: usize, breaks: &[f64]) -> Result<Self, Error> {
        let [first, .., last] = *breaks else {
            return Err(Error::Count { what: "breakpoints", expected: 2, actual: breaks.len() });
        };
        let ends = |value| std::iter::repeat_n(value, degree.min(MAX_DEGREE));
        Self::new(degree, ends(first).chain(breaks.iter().copied()).chain(ends(last)).collect())
    }

    /// Evenly spaced knots on 0 to 1 for `count` control points.
    pub fn uniform(degree: usize, count: usize) -> Result<Self, Error> {
        if count <= degree {
            return Err(Error::Count { what: "control points", expected: degree + 1, actual: count });
        }
        let spans = count - degree;
        let breaks: Vec<f64> = (0..=spans).map(|i| i as f64 / spans as f64).collect();
        Self::from_breaks(degree, &breaks)
    }

    /// The polynomial degree.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// All knots, repeats included.
    #[inline]
    pub fn as_slice(&self) -> &[f64] {
        &self.knots
    }

    /// The number of control points that these knots carry.
    #[inline]
    pub fn count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The first and the last parameter.
    #[inline]
    pub fn domain(&self) -> [f64; 2] {
        [self.knots[0], self.knots[self.knots.len() - 1]]
    }

    /// The parameter that lies `share` (0 to 1) of the way through the domain.
    #[inline]
    pub fn at(&self, share: f64) -> f64 {
        let [start, end] = self.domain();
        start * (1.0 - share) + end * share
    }

    /// The distinct knots, ends included.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots.clone();
        breaks.dedup();
        breaks
    }

    /// The Greville abscissa of a control point: the mean of the knots it spans.
    pub fn greville(&self, index: usize) -> f64 {
        self.knots[index + 1..=index + self.degree].iter().sum::<f64>() / self.degree as f64
    }

    /// The index of the knot at which the span holding `t` starts.
    #[inline]
    pub fn span(&self, t: f64) -> usize {
        self.degree + self.knots[self.degree + 1..self.count()].partition_point(|&k| k <= t)
    }

    /// The basis at `t`, with derivatives up to `order` (at most 2); higher rows are zero.
    #[inline]
    pub fn basis(&self, t: f64, order: usize) -> Basis {
        let (first, rows) = match self.degree {
            3 => self.basis_rows(3, t, order),
            degree => self.basis_rows(degree, t, order),
        };
        Basis { first, count: self.degree + 1, rows }
    }

    /// The first control point that acts at `t`, and the basis in rows of `WIDTH`. The caller
    /// repeats this vector's `degree`, so that the loops unroll where it is a constant.
    #[inline(always)]
    pub(crate) fn basis_rows<const WIDTH: usize>(
        &self,
        degree: usize,
        t: f64,
        order: usize,
    ) -> (usize, [[f64; WIDTH]; 3]) {
        let [start, end] = self.domain();
        let t = t.clamp(start, end);
        let first = self.span(t) - degree;
        let knots = &self.knots[first..][..=2 * degree];
        let mut rows = [[0.0; WIDTH]; 3];
        let [values, slopes, bends] = &mut rows;
        values[0] = 1.0;
        // Each level raises the degree by one; a derivative is a difference of the level below.
        for level in 1..=degree {
            let mut carry = [0.0; 3];
            for i in 0..level {
                let (low, high) = (knots[degree + i + 1 - level], knots[degree + i + 1]);
                let inverse = 1.0 / (high - low);
                let share = values[i] * inverse;
                if order >= 2 {
                    let step = level as f64 * slopes[i] * inverse;
                    bends[i] = carry[2] - step;
                    carry[2] = step;
                }
                if order >= 1 {
                    let step = level as f64 * share;
                    slopes[i] = carry[1] - step;
                    carry[1] = step;
                }
                values[i] = carry[0] + (high - t) * share;
                carry[0] = (t - low) * share;
            }
            [values[level], slopes[level], bends[level]] = carry;
        }
        (first, rows)
    }

    /// The knots of the same spline run backward over the same domain.
    pub(crate) fn reversed(&self) -> Self {
        let [start, end] = self.domain();
        let mirror = |&k: &f64| match k {
            k if k == start => end,
            k if k == end => start,
            k => start + (end - k),
        };
        Self { degree: self.degree, knots: self.knots.iter().rev().map(mirror).collect() }
    }
}

/// The checks that clamped and unclamped knots share.
pub(crate) fn check_order(degree: usize, knots: &[f64]) -> Result<(), Error> {
    if !(1..=MAX_DEGREE).contains(&degree) {
        return Err(Error::Degree(degree));
    }
    if knots.len() < 2 * degree + 2 {
        return Err(Error::Count { what: "knots", expected: 2 * degree + 2, actual: knots.len() });
    }
    if let Some(i) = knots.iter().position(|k| !k.is_finite()) {
        return Err(Error::NotFinite(i));
    }
    if let Some(i) = knots.windows(2).position(|pair| pair[0] > pair[1]) {
        return Err(Error::Order(i + 1));
    }
    if knots[degree] == knots[knots.len() - 1 - degree] {
        return Err(Error::Order(degree));
    }
    Ok(())
}
