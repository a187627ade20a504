//! Flags that several commands share, and the parsers of their values.

mod export;
mod input;
mod other_hull;
mod surfacing;

pub use export::ExportFlags;
pub use input::InputFlags;
pub use loftsman_workflow::parse_length as length;
pub use surfacing::SurfacingFlags;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// A length above zero.
pub fn positive_length(text: &str) -> Result<f64, String> {
    length(text).and_then(|metres| if metres > 0.0 { Ok(metres) } else { Err("the length must be above zero".into()) })
}

/// A length that may be zero, as a limit may.
pub fn limit_length(text: &str) -> Result<f64, String> {
    length(text)
        .and_then(|metres| if metres >= 0.0 { Ok(metres) } else { Err("the length must not be negative".into()) })
}

/// A finite number.
pub fn number(text: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| format!("{text:?} is no number"))
}

/// An angle from 0 to 180 degrees, with or without `deg` or `°`.
pub fn angle(text: &str) -> Result<f64, String> {
    let degrees = number(text.trim_end_matches("deg").trim_end_matches('°')).ok();
    degrees.filter(|degrees| (0.0..=180.0).contains(degrees)).ok_or_else(|| "write 0 to 180 degrees, like 0.5".into())
}

/// One of `all`, by its `name`; help and completions list them.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value)))
        .try_map(move |text| all.iter().copied().find(|&value| name(value) == text).ok_or("unknown value"))
}

/// Lengths given as `2,4,6` or `2:10:0.5`.
#[derive(Clone, Debug)]
pub struct Lengths(pub Vec<f64>);

/// A list or range of lengths.
pub fn lengths(text: &str) -> Result<Lengths, String> {
    loftsman_workflow::parse_lengths(text).map(Lengths)
}

/// Exactly `N` values, separated by commas.
pub fn several<const N: usize>(text: &str, parse: fn(&str) -> Result<f64, String>) -> Result<[f64; N], String> {
    let values = text.split(',').map(parse).collect::<Result<Vec<f64>, _>>()?;
    values.try_into().map_err(|_| format!("write {N} values, separated by commas"))
}
