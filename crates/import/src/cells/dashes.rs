//! Imperial lengths whose parts are joined by dashes.

use super::number::Quantity;
use crate::Unit;
use std::collections::BTreeSet;

/// What the parts of `2-7-3` or `31-3` count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dashes {
    #[default]
    FeetInchesEighths,
    FeetInchesSixteenths,
    InchesEighths,
}

impl Dashes {
    /// The last parts tell, by the values that they reach. A few large ones are only slips of the pen.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        /// Among this many varied inches of a foot, some would be above 8.
        const MANY: usize = 20;
        // For two parts and for three: how many cells there are, and how many end above 8.
        let (mut all, mut high, mut last_parts) = ([0; 2], [0; 2], BTreeSet::new());
        for cell in cells.filter(|cell| cell.len() < 12 && cell.contains('-')) {
            let parts: Option<Vec<u16>> =
                cell.trim_end_matches(['+', '-']).split('-').map(|part| part.parse().ok()).collect();
            if let Some(parts @ ([_, last] | [_, _, last])) = parts.as_deref() {
                all[parts.len() - 2] += 1;
                high[parts.len() - 2] += usize::from(*last > 8);
                last_parts.insert(*last);
            }
        }
        if high[1] > 2 && 5 * high[1] > all[1] {
            Self::FeetInchesSixteenths
        } else if all[0] >= MANY && high[0] == 0 && all[1] == 0 && last_parts.len() > 5 {
            Self::InchesEighths
        } else {
            Self::FeetInchesEighths
        }
    }

    /// `2-7-3`, `2-7-3+` or `2-7`. A trailing sign adds or takes half of the smallest part.
    pub fn quantity(self, text: &str) -> Option<Quantity> {
        let text = text.strip_prefix('\'').unwrap_or(text);
        let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let nudge = f64::from(u8::from(text.ends_with('+'))) - f64::from(u8::from(text.ends_with('-')));
        let text = text.strip_suffix(['+', '-']).unwrap_or(text).trim();
        let mark = ['-', '.', ' '].into_iter().find(|&mark| text.contains(mark))?;
        let parts: Vec<u16> = text.split(mark).map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
        let (feet, inches, part) = match parts[..] {
            [inches, eighths] if mark == '-' && self == Self::InchesEighths => (0, inches, eighths),
            [feet, inches] if mark == '-' => (feet, inches, 0),
            [feet, inches, part] => (feet, inches, part),
            _ => return None,
        };
        let in_inch = if self == Self::FeetInchesSixteenths { 16 } else { 8 };
        let inches_in_all = f64::from(inches) + (f64::from(part) + nudge / 2.0) / f64::from(in_inch);
        let (value, unit) = match self {
            Self::InchesEighths => (12.0 * f64::from(feet) + inches_in_all, Unit::Inch),
            _ => (f64::from(feet) + inches_in_all / 12.0, Unit::Foot),
        };
        // Some tables do not carry: they write 0-36-0 for three feet, or 2-11-8.
        (feet < 1000 && (inches <= 12 || feet == 0) && part <= in_inch)
            .then_some(Quantity { value: sign * value, unit: Some(unit) })
    }

    /// What the user must know, unless the parts are the usual ones.
    pub fn warning(self) -> Option<&'static str> {
        match self {
            Self::FeetInchesEighths => None,
            Self::FeetInchesSixteenths => {
                Some("numbers like 2-7-3 are read as feet, inches and sixteenths, since many end above 8")
            }
            Self::InchesEighths => Some("numbers like 31-3 are read as inches and eighths, since none ends above 8"),
        }
    }
}
