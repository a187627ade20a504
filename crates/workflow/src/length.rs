//! Lengths and scales as people type them.

/// A typed length such as `2mm`, `10.8` or `1/8in`, in metres. A bare number is metres.
///
/// # Errors
/// A sentence that says what to type instead.
pub fn parse_length(text: &str) -> Result<f64, String> {
    loftsman_nurbs::parse_length(text)
        .ok_or_else(|| format!("{text:?} is no length; write it like 2mm, 10.8 (metres), 35ft or 1/8in"))
}

/// Lengths typed as a list, `2,4.5,6`, whose items may be ranges such as `2:10:0.5` (first, last
/// and step) or `2:10` (in ten steps).
///
/// # Errors
/// A sentence that says what to type instead.
pub fn parse_lengths(text: &str) -> Result<Vec<f64>, String> {
    const MOST: f64 = 1000.0;
    let mut lengths = Vec::new();
    for item in text.split(',') {
        let parts = item.replace("..", ":").split(':').map(parse_length).collect::<Result<Vec<f64>, _>>()?;
        let (first, last, step) = match parts[..] {
            [only] => (only, only, 1.0),
            [first, last] if first < last => (first, last, (last - first) / 10.0),
            [first, last, step] if first <= last && step > 0.0 && (step <= last - first || first == last) => {
                (first, last, step)
            }
            _ => return Err(format!("{item:?} is no range; write first:last:step in rising order, like 2:10:0.5")),
        };
        let steps = ((last - first) / step + 1e-9).floor();
        if steps + lengths.len() as f64 > MOST {
            return Err(format!("that is more than {MOST} values; take a longer step"));
        }
        // Rounding to a nanometre makes 0.1 + 0.2 print as 0.3.
        lengths.extend((0..=steps as u32).map(|index| ((first + step * f64::from(index)) * 1e9).round() / 1e9));
    }
    Ok(lengths)
}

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
    fn lengths_take_units_and_fractions() {
        for (text, metres) in [("2mm", 0.002), ("10.8", 10.8), ("1/8in", 0.003175), ("1e-4", 1e-4), ("-2 ft", -0.6096)]
        {
            assert!((parse_length(text).unwrap() - metres).abs() < 1e-15, "{text}");
        }
        for text in ["", "mm", "2 furlongs", "NaN", "inf", "1/0in", "1/2.5mm", "1e999"] {
            assert!(parse_length(text).is_err(), "{text}");
        }
    }

    #[test]
    fn lists_hold_ranges() {
        assert_eq!(parse_lengths("-1,0.1:0.3:100mm,5").unwrap(), [-1.0, 0.1, 0.2, 0.3, 5.0]);
        assert_eq!(parse_lengths("0..10").unwrap().len(), 11);
        for text in ["", "1,,2", "3:1:1", "1:2:0", "2:0.5:10", "1:2:10", "0:1:1e-9", "1:2:3:4"] {
            assert!(parse_lengths(text).is_err(), "{text}");
        }
    }

    #[test]
    fn scales_are_factors() {
        assert_eq!(["1:50", "1/50", "0.02"].map(|text| parse_scale(text).unwrap()), [0.02; 3]);
        for text in ["1:0", "0", "-1:-2", "1:1e9", "a:b", "inf:inf"] {
            assert!(parse_scale(text).is_err(), "{text}");
        }
    }
}
