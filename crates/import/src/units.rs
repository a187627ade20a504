//! Units of length and their spellings.

use serde::{Deserialize, Serialize};

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Unit {
    /// Metres.
    #[serde(rename = "m")]
    Metre,
    /// Centimetres.
    #[serde(rename = "cm")]
    Centimetre,
    /// Millimetres.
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
            Self::Metre => {
                &["m", "metres", "metre", "meters", "meter", "metros", "mètres", "metri", "米", "公尺", "미터", "м"]
            }
            Self::Centimetre => {
                &["cm", "centimetres", "centimetre", "centimeters", "centimeter", "厘米", "公分", "센티미터", "см"]
            }
            Self::Millimetre => &[
                "mm",
                "millimetres",
                "millimetre",
                "millimeters",
                "millimeter",
                "millimètres",
                "毫米",
                "公厘",
                "밀리미터",
                "мм",
            ],
            Self::Foot => &["ft", "feet", "foot", "'", "英尺", "피트"],
            Self::Inch => &["in", "inches", "inch", "ins", "\"", "英寸", "인치"],
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.spellings()[1]
    }

    /// The unit that a lower-case word stands for.
    pub(crate) fn from_word(word: &str) -> Option<Self> {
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
        f.write_str(self.spellings()[0])
    }
}

/// A typed length such as `7.3`, `700mm` or `2 ft`, in metres. A bare number is metres.
pub fn parse_length(text: &str) -> Option<f64> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1);
    let unit = if unit.is_empty() { Unit::Metre } else { unit.parse().ok()? };
    Some(number.parse::<f64>().ok()? * unit.metres()).filter(|metres| metres.is_finite())
}
