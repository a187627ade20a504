//! Colour scales. Both ramps change steadily in lightness, and neither sets red against green.

use crate::Mode;

type Ramp = [[u8; 3]; 9];

/// The colours of stations, buttocks and waterlines, which are the cuts across x, y and z.
pub(crate) const FAMILY_COLOURS: [[u8; 3]; 3] = [[206, 62, 20], [0, 140, 100], [0, 104, 190]];

/// Blue through white to orange.
const DIVERGING: Ramp = [
    [12, 44, 110],
    [33, 102, 172],
    [92, 163, 208],
    [178, 214, 233],
    [246, 246, 244],
    [253, 216, 160],
    [243, 160, 66],
    [204, 96, 14],
    [122, 46, 6],
];

/// Nine stops of viridis (van der Walt and Smith, CC0).
const SEQUENTIAL: Ramp = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];

/// Maps a mode's values to colours: linear up to the knee, logarithmic from there to the limit.
/// A hull's curvature spans several decades, and a linear scale would show only the bilge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub mode: Mode,
    /// The value at the top, in metres or their inverse powers.
    pub limit: f64,
}

impl Scale {
    pub fn is_signed(&self) -> bool {
        self.mode != Mode::Distance
    }

    pub fn knee(&self) -> f64 {
        self.limit
            * match self.mode {
                Mode::Gaussian => 1e-4,
                Mode::Mean => 1e-2,
                _ => 1e3,
            }
    }

    /// The unit that the legend shows, and how many of it make the SI unit.
    pub fn unit(&self) -> (&'static str, f64) {
        match self.mode {
            Mode::Gaussian => ("1/m²", 1.0),
            Mode::Mean => ("1/m", 1.0),
            _ => ("mm", 1e3),
        }
    }

    pub fn ramp(&self) -> &'static Ramp {
        if self.is_signed() { &DIVERGING } else { &SEQUENTIAL }
    }

    /// Where `value` lies on the ramp, from 0 to 1.
    pub fn position(&self, value: f64) -> f64 {
        let share = (value / self.knee()).asinh() / (self.limit / self.knee()).asinh();
        (if self.is_signed() { 0.5 + 0.5 * share } else { share }).clamp(0.0, 1.0)
    }

    /// The values that the legend names, from the top down.
    pub fn ticks(&self) -> Vec<f64> {
        let shares: &[f64] = match self.mode {
            Mode::Gaussian => &[1.0, 0.1, 0.01, 1e-3, 0.0, -1e-3, -0.01, -0.1, -1.0],
            Mode::Mean => &[1.0, 0.3, 0.1, 0.03, 0.0, -0.03, -0.1, -0.3, -1.0],
            Mode::Deviation => &[1.0, 0.5, 0.0, -0.5, -1.0],
            _ => &[1.0, 0.8, 0.6, 0.4, 0.2, 0.0],
        };
        shares.iter().map(|share| share * self.limit).collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is no less than `value`.
pub(crate) fn round_up(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= value * (1.0 - 1e-9)).unwrap_or(10.0) * decade
}

/// Three significant digits, without trailing zeros.
pub(crate) fn figure(value: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { "–".into() };
    }
    if !(1e-4..1e7).contains(&value.abs()) {
        return format!("{value:.1e}").replace(".0e", "e");
    }
    let decimals = (2.0 - value.abs().log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').into() }
}

/// A point's coordinates to the millimetre.
pub(crate) fn position(point: loftsman_nurbs::Vec3) -> String {
    // Adding zero turns -0 into 0.
    let [x, y, z] = [point.x, point.y, point.z].map(|metres| (metres * 1e3).round() / 1e3 + 0.0);
    format!("{x:.3}, {y:.3}, {z:.3}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits() {
        let texts = [0.0, 1200.0, 12.345, -0.5, 0.001234, 2e-7, 100.0].map(figure);
        assert_eq!(texts, ["0", "1200", "12.3", "-0.5", "0.00123", "2e-7", "100"]);
        assert_eq!([0.11, 2.0, 51.0].map(round_up), [0.2, 2.0, 100.0]);
    }
}
