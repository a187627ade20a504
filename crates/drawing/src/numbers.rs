//! Round numbers.

/// The smallest of `mantissas` times a power of ten that is at least `least`.
pub(crate) fn round_up(least: f64, mantissas: &[f64]) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let candidates = mantissas.iter().map(|mantissa| mantissa * power);
    candidates.into_iter().find(|&value| value >= least * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}

/// A spacing that people would choose, at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    round_up(least, &[1.0, 2.0, 2.5, 5.0])
}

/// The multiples of `step` from `low` to `high`.
pub(crate) fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low / step - 1e-9).ceil() as i64, (high / step + 1e-9).floor() as i64);
    (first..=last).map(move |index| index as f64 * step)
}

/// `value` to at most `decimals`, without trailing zeros.
pub(crate) fn short(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match if decimals == 0 { &text } else { text.trim_end_matches('0').trim_end_matches('.') } {
        "-0" => "0".into(),
        text => text.into(),
    }
}
