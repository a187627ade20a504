//! What speaks for a unit, in a file that declares none.

use crate::cells::{Row, Sheet};
use crate::words::Label;
use crate::{Options, Unit};
use loftsman_lines::{Kind, Net};

/// Numbers printed with three decimals are this near their true values.
const ROUNDING: f64 = 6e-4;

/// Which systems of units the texts of a file mention in passing, as in `LOA 30 ft`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mentions {
    metric: bool,
    imperial: bool,
}

impl Mentions {
    pub fn read(&mut self, sheet: &Sheet) {
        /// Titles, notes and headers come within this many cells of text.
        const MOST: usize = 200;
        let texts = sheet.rows.iter().flat_map(Row::filled).filter(|cell| sheet.separators.number(cell).is_none());
        for unit in texts.take(MOST).filter_map(|text| Label::with(text, sheet.separators).any_unit()) {
            *(if is_imperial(unit) { &mut self.imperial } else { &mut self.metric }) = true;
        }
    }
}

fn is_imperial(unit: Unit) -> bool {
    matches!(unit, Unit::Foot | Unit::Inch)
}

/// A reason to prefer some units.
pub struct Clue {
    pub units: &'static [Unit],
    /// It leaves no room for the other units.
    pub is_decisive: bool,
    pub reason: &'static str,
}

/// The best clue in a file that gave this `net` when it was read in the `guessed` unit.
pub fn find(net: &Net, guessed: Unit, mentions: Mentions, options: &Options) -> Option<Clue> {
    const METRIC: &[Unit] = &[Unit::Metre, Unit::Centimetre, Unit::Millimetre];
    const IMPERIAL: &[Unit] = &[Unit::Foot, Unit::Inch];
    /// So many different offsets do not fall on a scale by chance.
    const MANY: usize = 12;
    let given = |axis: usize, unit: Unit| {
        let points = net.of_kind(Kind::Station).flat_map(|curve| &curve.points).filter(|p| !p.inferred);
        let mut values: Vec<f64> = points.map(|p| p.position[axis] / unit.metres()).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let (breadths, places) = (given(1, guessed), given(0, Unit::Metre));
    // Offsets that were read off a rule keep its divisions when they are written as decimals.
    let is_ruled = |parts: f64| breadths.len() >= MANY && are_on_scale(&breadths, 1.0 / parts);
    let is_plain = is_ruled(4.0) || is_ruled(100.0) || mentions.metric;
    let is_converted = !is_imperial(guessed) && places.len() > 3 && are_whole_inches(&places);
    let lengths = [options.lpp, options.station_spacing, options.waterline_spacing, options.buttock_spacing];
    let lengths: Vec<f64> = lengths.into_iter().flatten().collect();
    let clues: [(bool, &[Unit], bool, &str); 6] = [
        (is_ruled(16.0) && !is_plain, &[Unit::Inch], true, "its offsets are whole sixteenths"),
        (is_ruled(192.0) && !is_plain, &[Unit::Foot], true, "its offsets are feet with whole inches or sixteenths"),
        (mentions.imperial && !mentions.metric, IMPERIAL, false, "its notes speak of feet or inches"),
        (mentions.metric && !mentions.imperial, METRIC, false, "its notes are metric"),
        (are_whole_inches(&lengths), IMPERIAL, false, "the lengths that were given are whole inches"),
        (is_converted, METRIC, false, "its stations were converted from inches"),
    ];
    clues.into_iter().find(|clue| clue.0).map(|(_, units, is_decisive, reason)| Clue { units, is_decisive, reason })
}

fn are_on_scale(values: &[f64], step: f64) -> bool {
    let is_off = |value: &&f64| (**value - step * (**value / step).round()).abs() > ROUNDING;
    values.iter().filter(is_off).count() <= values.len() / 20
}

/// Whether lengths in metres are whole inches, and not whole centimetres as well.
fn are_whole_inches(lengths: &[f64]) -> bool {
    are_on_scale(lengths, Unit::Inch.metres()) && !are_on_scale(lengths, Unit::Centimetre.metres())
}
