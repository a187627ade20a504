/// Why a curve or surface could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The degree is zero or above [`MAX_DEGREE`](crate::MAX_DEGREE).
    #[error("degree {0} is outside 1 to {max}", max = crate::MAX_DEGREE)]
    Degree(usize),
    /// A list has the wrong length.
    #[error("expected {expected} {what}, found {actual}")]
    Count {
        /// What was counted.
        what: &'static str,
        /// How many are needed.
        expected: usize,
        /// How many were given.
        actual: usize,
    },
    /// Knots or parameters decrease, repeat too often or span nothing.
    #[error("the value at index {0} is out of order or repeated too often")]
    Order(usize),
    /// The first or last knot is not repeated degree + 1 times.
    #[error("the knots are not clamped")]
    Unclamped,
    /// A number is infinite or NaN.
    #[error("the value at index {0} is not finite")]
    NotFinite(usize),
    /// A weight is zero, negative or not finite.
    #[error("the weight at index {0} is not a positive number")]
    Weight(usize),
    /// A parameter range is empty or lies outside the domain.
    #[error("the range {0} to {1} holds no part of the domain")]
    Range(f64, f64),
}

pub(crate) fn expect_count(what: &'static str, expected: usize, actual: usize) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::Count { what, expected, actual }) }
}
