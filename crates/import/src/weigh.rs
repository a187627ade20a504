//! Files that can be read in several ways.

use crate::read::{beam_warning, read_either_way, read_one_way};
use crate::{Error, Import, Options, Problem, Question, Setting, StationsRun, Unit, clues, plausible, read_all};
use loftsman_lines::internal::{list, range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};

/// A reading wins if it is less odd than the other by this much. One unused option costs as much.
const CLEAR: f64 = 0.3;

/// A reading that is less odd than this is an ordinary hull, and one that is more than twice as odd is none.
const ORDINARY: f64 = 0.5;

/// One way to read a file that can be read in several.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The choice and the size of the hull that it gives, in one line.
    pub description: String,
    /// The options that select this reading.
    pub options: Options,
    /// The result.
    pub import: Import,
}

/// The competing readings of files at which [`read_all`] stops with a [`Question`] that has choices,
/// the most ship-like first. There are none if the files are clear, or if every choice leads to another question.
pub fn readings(files: &[(&str, &[u8])], options: &Options) -> Vec<Reading> {
    let Err(Error { problem: Problem::Missing(questions), .. }) = read_all(files, options) else { return Vec::new() };
    let Some(question) = questions.iter().find(|question| !question.choices.is_empty()) else { return Vec::new() };
    let reading = |choice: &String| {
        let mut options = options.clone();
        options.set(question.setting, choice).ok()?;
        let import = read_all(files, &options).ok()?;
        let description = format!("{} {choice}: {}", question.setting.label(), size(&import));
        Some(Reading { description, options, import })
    };
    let mut found: Vec<Reading> = question.choices.iter().filter_map(reading).collect();
    found.sort_by(|a, b| plausible::oddness(&a.import.report).total_cmp(&plausible::oddness(&b.import.report)));
    found
}

fn size(import: &Import) -> String {
    let [length, beam, depth] = [import.report.length, import.report.beam, import.report.depth].map(short);
    format!("{length} m long, {beam} m wide and {depth} m deep")
}

fn asking(files: &[(&str, &[u8])], question: Question) -> Error {
    Error { file: list(files.iter().map(|file| file.0)), problem: Problem::Missing(vec![question]) }
}

/// Settles the unit of a file that names none. The `first` reading took it from the size of the sections.
/// It stands if it gives a ship and nothing speaks against it; otherwise every unit is tried.
pub(crate) fn units(files: &[(&str, &[u8])], options: &Options, first: Result<Import, Error>) -> Result<Import, Error> {
    let guessed = match &first {
        Ok(import) if let Some(unit) = import.report.guessed_unit => Some((unit, import)),
        Err(Error { problem: Problem::Missing(asked), .. }) if asked.iter().all(|q| q.setting == Setting::Units) => {
            None
        }
        _ => return first,
    };
    let read = |unit: Unit| read_either_way(files, &Options { units: Some(unit), ..options.clone() }).ok();
    let clue = match guessed {
        Some((unit, import)) => clues::find(&import.net, unit, import.report.mentions, options),
        None => {
            read(Unit::Inch).and_then(|import| clues::find(&import.net, Unit::Inch, import.report.mentions, options))
        }
    };
    let against = |unit: Unit| match &clue {
        Some(clue) if !clue.units.contains(&unit) => {
            if clue.is_decisive {
                2.0 * ORDINARY
            } else {
                CLEAR
            }
        }
        _ => 0.0,
    };
    let misfit = |unit: Unit, import: &Import| {
        let is_size = plausible::is_size(import.report.length, unit);
        plausible::disproportion(&import.report) + against(unit) + if is_size { 0.0 } else { 2.0 * ORDINARY }
    };
    let doubt = guessed.map_or(f64::INFINITY, |(unit, import)| misfit(unit, import));
    let reading = |&unit: &Unit| {
        let import = read(unit)?;
        (misfit(unit, &import) < ORDINARY.min(doubt - CLEAR / 2.0)).then_some((unit, import))
    };
    let mut better: Vec<(Unit, Import)> =
        Unit::ALL.iter().filter(|_| doubt > CLEAR / 2.0).filter_map(reading).collect();
    let oddness = |(unit, import): &(Unit, Import)| plausible::oddness(&import.report) + against(*unit);
    let least = range(better.iter().map(oddness))[0];
    better.retain(|reading| oddness(reading) < least + CLEAR);
    // A guess that could be a hull stays among the choices, unless a clue and its proportions both speak against it.
    let bearable = |unit: Unit| if against(unit) > 0.0 { 1.5 * CLEAR } else { 2.0 * ORDINARY };
    let rival = guessed.filter(|(unit, _)| doubt < bearable(*unit) && !better.is_empty());
    better.extend(rival.map(|(unit, import)| (unit, import.clone())));
    if better.len() > 1 {
        let sizes = better.iter().map(|(unit, import)| format!("in {} it is {}", unit.name(), size(import)));
        let cause = format!("it names no unit: {}", sizes.collect::<Vec<_>>().join("; "));
        let choices = better.iter().map(|(unit, _)| unit.to_string()).collect();
        return Err(asking(files, Question { choices, ..Question::new(Setting::Units, cause) }));
    }
    let (mut winner, message, cure) = if let Some((unit, mut winner)) = better.pop() {
        winner.report.units = format!("{} (assumed)", unit.name());
        let message = match clue.filter(|clue| clue.units.contains(&unit)) {
            Some(clue) => format!("it is read in {}, since {}", unit.name(), clue.reason),
            None => {
                // Shares of the beam would explain the odd proportions as well as another unit does.
                if let Some(widest) = winner.report.widest_fraction {
                    winner.report.warn(beam_warning(widest));
                }
                format!("only in {} does it have a ship's proportions", unit.name())
            }
        };
        (winner, message, Setting::Units.cure().when("if that is wrong"))
    } else {
        // Nothing in the bare numbers of a ship tells metres from feet or inches.
        let is_open = matches!(guessed, Some((Unit::Metre, _))) && against(Unit::Foot) == 0.0;
        let could_be =
            |unit: Unit| read(unit).filter(|other| misfit(unit, other) < ORDINARY).map(|other| (unit, other));
        let other = [Unit::Foot, Unit::Inch].into_iter().filter(|_| is_open).find_map(could_be);
        let (Some((unit, other)), Ok(first)) = (other, &first) else { return first };
        let message = format!("it is read in metres, but in {} it would be {}", unit.name(), size(&other));
        (first.clone(), message, Setting::Units.cure().when("to say which"))
    };
    let warning = Diagnostic::new(DiagnosticKind::Assumed, format!("the file names no unit; {message}"));
    winner.report.warn(warning.with_cure(cure));
    Ok(winner)
}

/// The way that a table's stations seem to run, where its labels do not settle that.
#[derive(Clone, Copy)]
pub(crate) struct Leaning {
    pub way: StationsRun,
    /// How strongly, on the scale of [`plausible::oddness`].
    pub margin: f64,
}

/// Reads a table the other way round too, and takes the clear winner or asks.
pub(crate) fn both_ways(
    files: &[(&str, &[u8])],
    options: &Options,
    first: Result<Import, Error>,
    Leaning { way, margin }: Leaning,
) -> Result<Import, Error> {
    let other_way = if way == StationsRun::Down { StationsRun::Across } else { StationsRun::Down };
    let (second, _) = read_one_way(files, &Options { stations_run: Some(other_way), ..options.clone() });
    let oddness = |import: &Import| plausible::oddness(&import.report);
    match (first, second) {
        (Ok(first), Ok(second)) => {
            let lead = oddness(&second) + margin - oddness(&first);
            if lead.abs() < CLEAR {
                let cause = format!(
                    "its stations could run {way}, for a hull {}, or {other_way}, for one {}",
                    size(&first),
                    size(&second)
                );
                let choices = vec![way.to_string(), other_way.to_string()];
                return Err(asking(files, Question { choices, ..Question::new(Setting::StationsRun, cause) }));
            }
            let (mut winner, loser) = if lead > 0.0 { (first, second) } else { (second, first) };
            winner.report.note(format!("read the other way round, it would be less like a hull: {}", size(&loser)));
            Ok(winner)
        }
        (Ok(first), Err(second))
            if oddness(&first) > 2.0 * ORDINARY + margin && matches!(second.problem, Problem::Missing(_)) =>
        {
            Err(second)
        }
        (Err(_), Ok(second)) if oddness(&second) + margin < ORDINARY => Ok(second),
        (first, _) => first,
    }
}
