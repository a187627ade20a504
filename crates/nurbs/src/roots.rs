//! Root finding inside a bracket.

/// More steps than any bracket of `f64` needs. A smooth function takes about eight.
const MOST_STEPS: usize = 100;

/// A zero of `f` between `ends`, to within `accuracy` in the argument, or `None` if `f` has the
/// same sign at both ends. An accuracy of 0 goes on until rounding stops the progress.
///
/// The method is false position, with Anderson and Björck's damping of an end that does not move.
pub fn root(mut f: impl FnMut(f64) -> f64, ends: [f64; 2], accuracy: f64) -> Option<f64> {
    let [mut a, mut b] = ends;
    let (mut fa, mut fb) = (f(a), f(b));
    if fa == 0.0 || fb == 0.0 {
        return Some(if fa == 0.0 { a } else { b });
    }
    if (fa < 0.0) == (fb < 0.0) || fa.is_nan() || fb.is_nan() {
        return None;
    }
    let accuracy = accuracy.max(2.0 * f64::EPSILON * a.abs().max(b.abs()));
    for _ in 0..MOST_STEPS {
        let c = (a * fb - b * fa) / (fb - fa);
        let fc = f(c);
        if fc == 0.0 || (b - a).abs() < accuracy || ((c - b).abs() < accuracy && fc.abs() < 0.5 * fb.abs()) {
            return Some(c);
        }
        if (fc < 0.0) == (fb < 0.0) {
            fa *= if fc.abs() < fb.abs() { (1.0 - fc / fb).max(0.1) } else { 0.5 };
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (c, fc);
    }
    Some(b)
}

/// As [`root`], but where `f` does not change sign, the end at which it is nearer to zero.
pub fn root_or_nearer_end(mut f: impl FnMut(f64) -> f64, ends: [f64; 2], accuracy: f64) -> f64 {
    root(&mut f, ends, accuracy).unwrap_or_else(|| if f(ends[0]).abs() <= f(ends[1]).abs() { ends[0] } else { ends[1] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bracketed_root_is_found_to_rounding_in_few_steps() {
        let mut calls = 0;
        let counted = |x: f64| {
            calls += 1;
            x * x - 2.0
        };
        assert!((root(counted, [3.0, 0.0], 0.0).unwrap() - 2f64.sqrt()).abs() < 1e-15);
        assert!(calls < 20, "{calls}");
    }

    #[test]
    fn without_a_change_of_sign_there_is_no_root() {
        assert_eq!(root(f64::exp, [0.0, 1.0], 1e-9), None);
        assert_eq!(root_or_nearer_end(f64::exp, [1.0, 0.0], 1e-9), 0.0);
    }
}
