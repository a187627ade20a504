//! Root finding inside a bracket.

/// Where `f` is zero between `low` and `high`, by the Illinois method; the end at which it is
/// nearer to zero if it does not change sign.
pub(crate) fn root(mut f: impl FnMut(f64) -> f64, low: f64, high: f64) -> f64 {
    const STEPS: usize = 60;
    let ((mut a, mut at_a), (mut b, mut at_b)) = ((low, f(low)), (high, f(high)));
    if at_a * at_b >= 0.0 {
        return if at_a.abs() <= at_b.abs() { a } else { b };
    }
    let settled = 1e-11 * (at_a.abs() + at_b.abs());
    for _ in 0..STEPS {
        let next = (a * at_b - b * at_a) / (at_b - at_a);
        let value = f(next);
        if value * at_b < 0.0 {
            (a, at_a) = (b, at_b);
        } else {
            at_a /= 2.0;
        }
        (b, at_b) = (next, value);
        if value.abs() <= settled {
            break;
        }
    }
    b
}
