//! Files that can be read in several ways.

use crate::read::read_one_way;
use crate::{Error, Import, Options, Problem, Question, Setting, StationsRun, plausible, read_all};
use loftsman_lines::internal::{list, short};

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
                let question = Question { choices, ..Question::new(Setting::StationsRun, cause) };
                return Err(Error {
                    file: list(files.iter().map(|file| file.0)),
                    problem: Problem::Missing(vec![question]),
                });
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
