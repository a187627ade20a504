//! Lengths and scales as people type them.

/// A typed length such as `2mm`, `10.8` or `1/8in`, in metres. A bare number is metres.
///
/// # Errors
/// A sentence that says what to type instead.
pub fn parse_length(text: &str) -> Result<f64, String> {
    loftsman_nurbs::parse_length(text)
        .ok_or_else(|| format!("{text:?} is no length; write it like 2mm, 10.8 (metres), 35ft or 1/8in"))
}

pub use loftsman_import::parse_lengths;

/// A typed scale such as `1:31.6`, `1/50` or `0.02`, as the factor on every length.
///
/// # Errors
/// A sentence that says what to type instead.
pub fn parse_scale(text: &str) -> Result<f64, String> {
    let (model, ship) = text.split_once([':', '/']).unwrap_or((text, "1"));
    let side = |number: &str| number.trim().parse::<f64>().ok().filter(|&value| value > 0.0);
    let factor = side(model).zip(side(ship)).map(|(model, ship)| model / ship);
    factor
        .filter(|factor| SCALES.contains(factor))
        .ok_or_else(|| format!("{text:?} is no scale; write it like 1:31.6, between 1:10000 and 10000:1"))
}

/// Beyond these factors a hull is smaller than CAD's tolerances or larger than its model space.
pub(crate) const SCALES: std::ops::RangeInclusive<f64> = 1e-4..=1e4;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_are_factors() {
        assert_eq!(["1:50", "1/50", "0.02"].map(|text| parse_scale(text).unwrap()), [0.02; 3]);
        for text in ["1:0", "0", "-1:-2", "1:1e9", "a:b", "inf:inf"] {
            assert!(parse_scale(text).is_err(), "{text}");
        }
    }
}
