//! Units and station positions that a file leaves open.

use crate::{Options, Question, Report, Setting, Unit};
use loftsman_lines::internal::{range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::format_length;

/// A hull whose half-breadth or depth is at most this number is taken to be in metres.
const LARGEST_METRES: f64 = 70.0;

/// One with at least this number is taken to be in millimetres. In between it could be anything.
const SMALLEST_MILLIMETRES: f64 = 300.0;

/// The half-breadth or depth of any ship or model lies in this range, in metres.
pub const SECTIONS: std::ops::Range<f64> = 0.02..100.0;

/// The other reading of labels that look like running numbers.
pub const AS_POSITIONS: &str = " (if the numbers are lengths, the spacing is 1 in their unit)";

/// Whether sections of this size in bare numbers can only be in metres or only in millimetres.
fn is_clear(breadth: f64) -> bool {
    !(LARGEST_METRES..SMALLEST_MILLIMETRES).contains(&breadth)
}

impl Question {
    pub(crate) fn new(setting: Setting, cause: String) -> Self {
        Self { setting, alternative: None, cause, choices: Vec::new(), required: true }
    }
}

/// The unit of a file's bare numbers, whose half-breadths reach `breadth`.
pub fn unit(declared: Option<Unit>, breadth: f64, options: &Options, report: &mut Report) -> Result<Unit, Question> {
    let (unit, source) = match (options.units, declared) {
        (Some(given), Some(declared)) if given != declared => {
            report.warn(overruled(declared.name(), given));
            (given, " (from --units)")
        }
        // A title may mention a unit in passing, and a drawing may keep the unit of its template.
        (None, Some(declared))
            if breadth > 0.0 && !SECTIONS.contains(&(breadth * declared.metres())) && is_clear(breadth) =>
        {
            let unit = if breadth <= LARGEST_METRES { Unit::Metre } else { Unit::Millimetre };
            if unit != declared {
                let (size, name) = (format_length(breadth * declared.metres()), declared.name());
                let message = format!(
                    "the file says {name}, but its sections would then measure {size} across, so it is read in {}",
                    unit.name()
                );
                let cure = Setting::Units.cure().to(declared).when("if the file is right");
                report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
            }
            (unit, " (assumed)")
        }
        (_, Some(declared)) => (declared, ""),
        (Some(given), None) => (given, " (from --units)"),
        _ if breadth <= LARGEST_METRES => {
            (Unit::Metre, " (assumed, since the file names no unit; give --units if that is wrong)")
        }
        _ if breadth >= SMALLEST_MILLIMETRES => {
            report.warn(
                Diagnostic::new(
                    DiagnosticKind::Assumed,
                    format!(
                        "the file names no unit; its sections measure {} across, so it is read in millimetres",
                        short(breadth)
                    ),
                )
                .with_cure(Setting::Units.cure().when("if that is wrong")),
            );
            (Unit::Millimetre, " (assumed)")
        }
        _ => {
            let cause =
                format!("it names no unit, and sections that measure {} across could be in several", short(breadth));
            return Err(Question {
                choices: Unit::ALL.iter().map(Unit::to_string).collect(),
                ..Question::new(Setting::Units, cause)
            });
        }
    };
    if report.units.is_empty() {
        report.guessed_unit = declared.or(options.units).is_none().then_some(unit);
        report.units = format!("{}{source}", unit.name());
    }
    Ok(unit)
}

/// The warning that an option overrules the unit that a file declares.
pub fn overruled(declared: &str, given: Unit) -> Diagnostic {
    let message = format!("the file says {declared}, but is read in {} as asked", given.name());
    Diagnostic::new(DiagnosticKind::Conflict, message)
}

/// Whether values look like station numbers: whole numbers that follow each other, perhaps with
/// halves and quarters between them.
pub fn look_numbered(values: &[f64]) -> bool {
    let [low, high] = range(values.iter().copied());
    let whole = values.iter().filter(|value| value.fract() == 0.0).count() as f64;
    // The end stations may stand at odd places.
    let are_eighths = values.iter().filter(|&&value| (value * 8.0).fract() != 0.0).count() <= values.len() / 10;
    let (is_start, count) =
        if count_from_midships(low, high) { (true, high - low) } else { ((-3.0..=1.0).contains(&low), high) };
    are_eighths && is_start && count <= 120.0 && (whole >= 0.7 * count || count == 10.0 || count == 20.0 && whole > 5.0)
}

/// Whether too much of the hull lies before station 0 for that to be a perpendicular.
fn count_from_midships(low: f64, high: f64) -> bool {
    low <= -2.0 && high >= 2.0 && -low > high / 2.0
}

/// Whether values rise in whole multiples of one step, as planes do and offsets do not.
pub fn is_series(values: &[f64]) -> bool {
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let least = range(steps())[0];
    least > 0.0 && steps().all(|step| (step / least - (step / least).round()).abs() < 0.01 && step < 8.5 * least)
}

/// How station numbers become x.
#[derive(Clone, Copy)]
pub struct Spread {
    /// The number of the station at x = 0, and of the last perpendicular.
    pub perpendiculars: [f64; 2],
    pub spacing: f64,
}

impl Spread {
    /// Spreads `numbers` by the spacing or the length in `options`.
    pub fn of(
        numbers: &[f64],
        named: [Option<f64>; 2],
        options: &Options,
        report: &mut Report,
    ) -> Result<Self, Question> {
        let [low, high] = range(numbers.iter().copied());
        let aft = match named[0] {
            Some(aft) => aft,
            None if options.station_spacing.is_some() => 0.0,
            None if count_from_midships(low, high) => low.ceil(),
            None if low < 1.0 => 0.0,
            None => low,
        };
        // Stations run on past the tenth or twentieth where the hull overhangs.
        let overhangs = |round: &f64| {
            aft == 0.0 && numbers.contains(round) && high <= 1.1 * round && (*round == 20.0 || low < 0.0 || high < 11.0)
        };
        let fore = named[1].or([10.0, 20.0].into_iter().find(overhangs)).unwrap_or(if high.floor() > aft {
            high.floor()
        } else {
            high
        });
        let spacing = match (options.station_spacing, options.lpp) {
            (Some(spacing), lpp) => {
                if let Some(lpp) = lpp.filter(|lpp| (lpp - spacing * (fore - aft)).abs() > 1e-3 * lpp) {
                    report.warn(Diagnostic::new(
                        DiagnosticKind::Conflict,
                        format!(
                            "an Lpp of {} m does not fit the station spacing of {} m, which is used",
                            short(lpp),
                            short(spacing)
                        ),
                    ));
                }
                report.note(format!("numbered stations, {} m apart", short(spacing)));
                spacing
            }
            (None, Some(lpp)) if fore > aft => {
                report.note(format!("stations {} to {} span the Lpp of {} m", short(aft), short(fore), short(lpp)));
                lpp / (fore - aft)
            }
            _ => {
                let cause = format!(
                    "the stations are numbered {} to {} and have no positions{AS_POSITIONS}",
                    short(low),
                    short(high)
                );
                return Err(Question {
                    alternative: Some(Setting::Lpp),
                    ..Question::new(Setting::StationSpacing, cause)
                });
            }
        };
        Ok(Self { perpendiculars: [aft, fore], spacing })
    }

    pub fn x(self, number: f64) -> f64 {
        (number - self.perpendiculars[0]) * self.spacing
    }
}

/// The warning for an Lpp or a station spacing that the file does not need.
pub fn spacing_unused() -> Diagnostic {
    let message = "the stations have positions of their own, so the Lpp and the station spacing are not used";
    Diagnostic::new(DiagnosticKind::UnusedOption, message)
}
