//! Lists of lengths as people type them.

fn parse_length(text: &str) -> Result<f64, String> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_hold_ranges() {
        assert_eq!(parse_lengths("-1,0.1:0.3:100mm,5").unwrap(), [-1.0, 0.1, 0.2, 0.3, 5.0]);
        assert_eq!(parse_lengths("0..10").unwrap().len(), 11);
        for text in ["", "1,,2", "3:1:1", "1:2:0", "2:0.5:10", "1:2:10", "0:1:1e-9", "1:2:3:4"] {
            assert!(parse_lengths(text).is_err(), "{text}");
        }
    }
}
