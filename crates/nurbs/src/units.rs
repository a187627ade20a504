//! Units of length, and lengths as people type and read them.

use serde::{Deserialize, Serialize};

use crate::Vec3;

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Unit {
    /// Metres.
    #[serde(rename = "m")]
    Metre,
    /// Centimetres.
    #[serde(rename = "cm")]
    Centimetre,
    /// Millimetres, which CAD systems expect.
    #[default]
    #[serde(rename = "mm")]
    Millimetre,
    /// Feet.
    #[serde(rename = "ft")]
    Foot,
    /// Inches.
    #[serde(rename = "in")]
    Inch,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Unit] = &[Self::Metre, Self::Centimetre, Self::Millimetre, Self::Foot, Self::Inch];

    /// Its length in metres.
    pub fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
            Self::Foot => 0.3048,
            Self::Inch => 0.0254,
        }
    }

    /// Its symbol, then its name, then other spellings.
    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Metre => &[
                "m",
                "metres",
                "metre",
                "meters",
                "meter",
                "metros",
                "mètres",
                "metri",
                "メートル",
                "米",
                "公尺",
                "미터",
                "м",
            ],
            Self::Centimetre => &[
                "cm",
                "centimetres",
                "centimetre",
                "centimeters",
                "centimeter",
                "centímetros",
                "centimètres",
                "centimetri",
                "zentimeter",
                "厘米",
                "公分",
                "센티미터",
                "см",
            ],
            Self::Millimetre => &[
                "mm",
                "millimetres",
                "millimetre",
                "millimeters",
                "millimeter",
                "millimètres",
                "milímetros",
                "milimetros",
                "millimetri",
                "millimetern",
                "ミリ",
                "ミリメートル",
                "毫米",
                "公厘",
                "밀리미터",
                "мм",
            ],
            Self::Foot => &["ft", "feet", "foot", "'", "英尺", "피트"],
            Self::Inch => &["in", "inches", "inch", "ins", "\"", "英寸", "인치"],
        }
    }

    /// `m`, `cm`, `mm`, `ft` or `in`.
    pub fn symbol(self) -> &'static str {
        self.spellings()[0]
    }

    /// Its name in the plural, such as `metres`.
    pub fn name(self) -> &'static str {
        self.spellings()[1]
    }

    /// The unit that a lower-case word stands for.
    pub fn from_word(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|unit| unit.spellings().contains(&word))
    }
}

impl std::str::FromStr for Unit {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Self::from_word(&text.trim().to_lowercase())
            .ok_or_else(|| format!("{text:?} is no unit; write m, cm, mm, ft or in"))
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.symbol())
    }
}

/// A typed length such as `7.3`, `700mm`, `2 ft` or `1/8in`, in metres. A bare number is metres.
pub fn parse_length(text: &str) -> Option<f64> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1);
    let unit = if unit.is_empty() { Unit::Metre } else { unit.parse().ok()? };
    let metres = match number.split_once('/') {
        Some((above, below)) => {
            unit.metres() * above.trim().parse::<f64>().ok()? / f64::from(below.parse::<u32>().ok()?)
        }
        None => number.parse::<f64>().ok()? * unit.metres(),
    };
    Some(metres).filter(|metres| metres.is_finite())
}

/// A length to about three digits, in millimetres below one metre.
pub fn format_length(metres: f64) -> String {
    let (value, unit) = if metres.abs() < 1.0 { (metres * 1e3, "mm") } else { (metres, "m") };
    let decimals = (2.0 - value.abs().log10().floor()).clamp(if unit == "m" { 3.0 } else { 0.0 }, 6.0) as usize;
    let digits = format!("{value:.decimals$}");
    let short = if decimals == 0 { &digits } else { digits.trim_end_matches('0').trim_end_matches('.') };
    format!("{} {unit}", if short == "-0" { "0" } else { short })
}

/// A place, to the millimetre.
pub fn format_point(point: Vec3) -> String {
    let [x, y, z] = [point.x, point.y, point.z].map(|metres| (metres * 1e3).round() / 1e3 + 0.0);
    format!("x {x:.3}, y {y:.3}, z {z:.3}")
}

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
            assert!(parse_length(text).is_none(), "{text}");
        }
    }

    #[test]
    fn lengths_print_short() {
        let printed = [0.0, 1e-6, 0.0046, 0.25, 230.0, 10.8004, -1e-12].map(format_length);
        assert_eq!(printed, ["0 mm", "0.001 mm", "4.6 mm", "250 mm", "230 m", "10.8 m", "0 mm"]);
    }
}
