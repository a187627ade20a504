//! Where the waterlines and buttocks of a table lie.

use super::heading::{Family, Heading};
use crate::scale::AS_POSITIONS;
use crate::{Options, Question, Report, Setting, Unit};
use loftsman_lines::internal::{list, range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};

/// Labels above this are positions, even if a spacing is given.
const HIGHEST_NUMBER: f64 = 60.0;

/// The highest waterline lies between these multiples of the half-beam on any hull.
const PROPORTIONS: [f64; 2] = [0.05, 12.0];

/// The number in each heading, with a hyphen read as a minus only if some labels go without.
pub fn numbers(headings: &[&Heading]) -> Vec<Option<f64>> {
    let are_hyphenated = headings
        .iter()
        .filter(|heading| !heading.is_design)
        .filter_map(|heading| heading.number)
        .all(|numeral| numeral.hyphenated || numeral.quantity.value == 0.0);
    let value = |heading: &&Heading| {
        heading.number.map(|numeral| {
            if are_hyphenated && numeral.hyphenated { -numeral.quantity.value } else { numeral.quantity.value }
        })
    };
    headings.iter().map(value).collect()
}

/// Whether the labels count the lines, and do not give their positions.
pub fn are_running(headings: &[&Heading], spacing: Option<f64>) -> bool {
    let plain = || {
        headings
            .iter()
            .zip(numbers(headings))
            .filter(|(heading, _)| !heading.is_design)
            .filter_map(|(heading, value)| Some((heading, value?)))
    };
    let mut values: Vec<f64> = plain().map(|(_, value)| value).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let [low, high] = range(values.iter().copied());
    if values.is_empty() || plain().any(|(heading, _)| heading.is_position) || high.max(-low) > HIGHEST_NUMBER {
        return false;
    }
    let are_whole = plain()
        .all(|(heading, value)| value.fract() == 0.0 && !heading.number.is_some_and(|numeral| numeral.has_decimals));
    let follow = values.windows(2).filter(|pair| pair[1] - pair[0] == 1.0).count();
    spacing.is_some() || (are_whole && low <= 2.0 && 4 * follow >= 3 * (values.len() - 1))
}

/// The number that stands for the whole draft, if the labels are like `50%` or `0.5T`.
pub fn marked_draft(headings: &[&Heading]) -> Option<f64> {
    let numbered = || headings.iter().filter(|heading| heading.number.is_some_and(|n| n.quantity.value != 0.0));
    let is_marked = |marks: &[&str]| {
        numbered().all(|heading| {
            let mark = heading.text.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
            !heading.is_position && marks.contains(&mark.trim_start_matches([' ', '*', '×']))
        })
    };
    numbered().next()?;
    [(&["%", "% T", "%T"][..], 100.0), (&["T", "d"], 1.0)].into_iter().find(|kind| is_marked(kind.0)).map(|kind| kind.1)
}

/// The metres in one unit of the waterlines' labels, if those are shares of the draft.
fn draft_factor(headings: &[&Heading], options: &Options, report: &mut Report) -> Result<Option<f64>, Question> {
    let labels: Vec<f64> = numbers(headings).into_iter().flatten().collect();
    // Beside fractions of the beam, labels that pass through 1 may be fractions too.
    let could_be = options.beam.is_some()
        && labels.contains(&1.0)
        && labels.iter().all(|&label| label <= 2.0)
        && !headings.iter().any(|heading| heading.is_position)
        && !are_running(headings, options.waterline_spacing);
    let marked = marked_draft(headings);
    match (marked.or(could_be.then_some(1.0)), options.design_waterline) {
        (None, _) => Ok(None),
        (Some(whole), Some(draft)) => {
            report.note(format!("the labels of the waterlines are shares of the draft of {} m", short(draft)));
            Ok(Some(draft / whole))
        }
        (Some(_), None) if marked.is_some() => {
            let cause = "the labels of the waterlines are shares of the draft".into();
            Err(Question { alternative: Some(Setting::Waterlines), ..Question::new(Setting::DesignWaterline, cause) })
        }
        (Some(_), None) => {
            let message = "the labels of the waterlines are read as heights, but could be fractions of the draft";
            let cure = Setting::DesignWaterline.cure().when("if they are");
            report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
            Ok(None)
        }
    }
}

/// The level of each heading in metres; `None` for one that has no number.
pub fn levels(
    headings: &[&Heading],
    family: Family,
    unit: Unit,
    half_beam: f64,
    options: &Options,
    report: &mut Report,
) -> Result<Vec<Option<f64>>, Question> {
    let (setting, spacing, what, lacking) = match family {
        Family::Waterline => (Setting::WaterlineSpacing, options.waterline_spacing, "waterlines", "heights"),
        _ => (Setting::ButtockSpacing, options.buttock_spacing, "buttocks", "distances from the centreline"),
    };
    let numbers = numbers(headings);
    let largest = numbers.iter().flatten().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let of_draft = if family == Family::Waterline { draft_factor(headings, options, report)? } else { None };
    let is_running = of_draft.is_none() && are_running(headings, spacing);
    let has_own_units = headings
        .iter()
        .filter_map(|heading| heading.number)
        .all(|numeral| numeral.quantity.unit.is_some() || numeral.quantity.value == 0.0);
    let names = || list(headings.iter().map(|heading| heading.text.clone()));
    let mut factor = of_draft.unwrap_or(unit.metres());
    if is_running {
        factor = spacing.ok_or_else(|| {
            let cause = format!("the {what} are only numbered ({}) and have no {lacking}{AS_POSITIONS}", names());
            let alternative = (family == Family::Waterline).then_some(Setting::Waterlines);
            Question { alternative, ..Question::new(setting, cause) }
        })?;
        report.note(format!("numbered {what}, {} m apart", short(factor)));
    } else if of_draft.is_none() && !has_own_units && half_beam > 0.0 {
        let most = if family == Family::Buttock {
            1.5
        } else if unit == Unit::Foot {
            5.0
        } else {
            PROPORTIONS[1]
        };
        let fits = |unit: &Unit| (PROPORTIONS[0] * half_beam..=most * half_beam).contains(&(largest * unit.metres()));
        let others: &[Unit] = if matches!(unit, Unit::Foot | Unit::Inch) {
            &[Unit::Inch, Unit::Foot]
        } else {
            &[Unit::Millimetre, Unit::Metre, Unit::Centimetre]
        };
        if let Some(other) = others.iter().copied().find(fits).filter(|_| !fits(&unit)) {
            let cure = (family == Family::Waterline).then(|| Setting::Waterlines.cure().when("if that is wrong"));
            let mut warning = Diagnostic::new(
                DiagnosticKind::Assumed,
                format!(
                    "the labels of the {what} are read in {}, since in {} they would not fit the hull's breadth",
                    other.name(),
                    unit.name()
                ),
            );
            warning.cure = cure;
            report.warn(warning);
            factor = other.metres();
        } else if !headings.iter().any(|heading| heading.is_position) && largest <= HIGHEST_NUMBER {
            report.note(format!(
                "the numbers in the labels of the {what} are their {lacking} (give {} if they only count them)",
                setting.flag()
            ));
        }
    }
    let level = |(heading, number): (&&Heading, Option<f64>)| {
        let own = heading.number?.quantity.unit.map(Unit::metres);
        Some(
            number?
                * own.unwrap_or(if heading.is_design && is_running && number?.fract() != 0.0 {
                    unit.metres()
                } else {
                    factor
                }),
        )
    };
    let mut levels: Vec<Option<f64>> = headings.iter().zip(numbers).map(level).collect();
    let is_datum = headings.iter().any(|heading| heading.from_design);
    for (i, heading) in headings.iter().enumerate() {
        if heading.from_design && family == Family::Waterline {
            levels[i] = levels[i].map(|level| level + options.design_waterline.unwrap_or(0.0));
        } else if heading.is_design && levels[i].is_none() {
            levels[i] =
                options.design_waterline.or(is_datum.then_some(0.0)).or_else(|| gap_in_series(&levels, i, spacing));
        }
    }
    Ok(levels)
}

/// The one place that is left for the line at `index`: the 0 between levels below and above it, or the
/// gap in a series with this `spacing`.
fn gap_in_series(levels: &[Option<f64>], index: usize, spacing: Option<f64>) -> Option<f64> {
    let (before, after) = ((*levels.get(index.checked_sub(1)?)?)?, (*levels.get(index + 1)?)?);
    if before * after < 0.0 {
        return Some(0.0);
    }
    (((after - before).abs() / spacing? - 2.0).abs() < 1e-3).then_some((before + after) / 2.0)
}
