/// More steps than any bracket of `f64` needs; a smooth function takes about eight.
const MOST_STEPS: usize = 100;

/// A zero of `f` between `ends`, to `accuracy`, or `None` if `f` has the same sign at both.
pub(crate) fn between(f: impl Fn(f64) -> f64, ends: [f64; 2], accuracy: f64) -> Option<f64> {
    let [mut a, mut b] = ends;
    let (mut fa, mut fb) = (f(a), f(b));
    if fa == 0.0 || fb == 0.0 {
        return Some(if fa == 0.0 { a } else { b });
    }
    if (fa < 0.0) == (fb < 0.0) || fa.is_nan() || fb.is_nan() {
        return None;
    }
    // False position, with the Anderson-Björck damping of an end that does not move.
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
