//! What only the tables of a file together, or the options, can tell about their rows and columns.

use super::block::{Block, Key, Role};
use super::heading::{Family, Heading, Measure, gist};
use super::levels;
use crate::cells::number::Quantity;
use crate::words::{Label, Numeral, Word};
use crate::{Options, Question, Report, Setting, Unit};
use loftsman_lines::internal::{least_by, range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use std::collections::{HashMap, HashSet};

fn headings(blocks: &mut [Block]) -> impl Iterator<Item = &mut Heading> {
    blocks.iter_mut().flat_map(|block| &mut block.columns).map(|(heading, _)| heading)
}

/// Gives a meaning to headers in unknown words. A name with both heights and half-breadths is a
/// line of the hull, and one word with a series of numbers names a set of planes.
pub fn name_unknown(blocks: &mut [Block], report: &mut Report) {
    // "Lap 2" is the edge of a plank, though in Portuguese LAP is the design waterline.
    let is_unknown = |heading: &&mut Heading| {
        let is_lap = heading.is_design && heading.number.is_some();
        (is_lap || matches!(heading.family, None | Some(Family::Diagonal))) && !heading.text.is_empty()
    };
    let name = |heading: &Heading| format!("{:?}", gist(&Label::parse(&heading.text)));
    let mut measures: HashMap<String, Vec<Option<Measure>>> = HashMap::new();
    for heading in headings(blocks).filter(is_unknown) {
        measures.entry(name(heading)).or_default().push(heading.measure);
    }
    let has_named_lines = headings(blocks).any(|heading| heading.family == Some(Family::Deck));
    for heading in headings(blocks).filter(is_unknown) {
        let found = &measures[&name(heading)];
        let has_both = found.contains(&Some(Measure::Height)) && found.contains(&Some(Measure::HalfBreadth));
        // Beside a sheer, a name that stands twice is such a line even if no title says which is which.
        let is_pair = found.len() == 2 && found.contains(&None) && has_named_lines && heading.family.is_none();
        if has_both || (is_pair && !Label::parse(&heading.text).has(Word::Sum)) {
            (heading.family, heading.is_design) = (Some(Family::Longitudinal), false);
        }
    }
    for block in blocks {
        for word in block.series() {
            let mut members =
                headings(std::slice::from_mut(block)).filter(|heading| heading.series_word() == Some(&word)).peekable();
            let Some(first) = members.peek() else { continue };
            let (family, name) = if first.measure == Some(Measure::Height) {
                (Family::Buttock, "buttocks")
            } else {
                (Family::Waterline, "waterlines")
            };
            let message = format!("the lines named like {:?} are read as {name}", first.text);
            report.warn(Diagnostic::new(DiagnosticKind::Assumed, message));
            for heading in members {
                heading.number = heading.series.take().map(|(_, numeral)| numeral);
                heading.is_position = heading.number.is_some_and(|numeral| numeral.quantity.unit.is_some());
                heading.family = Some(family);
            }
        }
    }
}

fn label(key: &Key) -> Option<f64> {
    key.x.or(key.number).map(|quantity| quantity.value)
}

/// Makes contours of a table of end profiles: its cells are distances from one or two stations of the main table.
pub fn mark_end_profiles(blocks: &mut [Block]) {
    let is_ends = |block: &Block| block.part() == Some(Word::Ends) && block.keys.len() <= 2;
    let stations: HashSet<String> = blocks
        .iter()
        .filter(|block| !is_ends(block))
        .flat_map(|block| &block.keys)
        .map(|key| key.text.clone())
        .collect();
    for block in blocks.iter_mut().filter(|block| is_ends(block)) {
        if block.keys.iter().all(|key| stations.contains(&key.text)) {
            block.keys.iter_mut().for_each(|key| key.role = Role::End);
        }
    }
}

/// The rows of a table at its narrower and its fuller end.
fn end_rows(block: &Block) -> [usize; 2] {
    let mut ends = [0, block.keys.len() - 1];
    ends.sort_by(|&a, &b| block.row_sum(a).total_cmp(&block.row_sum(b)));
    ends
}

/// Takes two untitled tables for an afterbody and a forebody if both end in the same full station.
fn name_bodies(blocks: &mut [Block]) {
    /// The station amidships is at least this share as full as the fullest, and the ends are less so.
    const FULL: f64 = 0.9;
    let half = |block: &Block| {
        let [end, middle] = end_rows(block).map(|row| block.row_sum(row));
        let full = FULL * range((0..block.keys.len()).map(|row| block.row_sum(row)))[1];
        (block.part().is_none() && end < full && middle >= full).then_some((end, middle))
    };
    if let [first, second] = blocks
        && let (Some(a), Some(b)) = (half(first), half(second))
        && (a.1 - b.1).abs() <= 1e-3 * a.1
    {
        // The blunter end is the stern.
        let bodies = if a.0 >= b.0 { [first, second] } else { [second, first] };
        for (block, part) in bodies.into_iter().zip([Word::Afterbody, Word::Forebody]) {
            block.columns.iter_mut().for_each(|(heading, _)| heading.part = Some(part));
        }
    }
}

/// Sets an afterbody and a forebody end to end, if each counts its stations on its own.
pub fn join_bodies(blocks: &mut [Block], report: &mut Report) {
    name_bodies(blocks);
    // The labels of each body's stations at its narrow end and amidships.
    let [aft, fore] = [Word::Afterbody, Word::Forebody].map(|part| {
        let block = blocks.iter().find(|block| block.part() == Some(part))?;
        let [end, middle] = end_rows(block).map(|row| label(&block.keys[row]));
        Some([end?, middle?])
    });
    let (Some(aft), Some(fore)) = (aft, fore) else { return };
    let ([aft_low, aft_high], [fore_low, fore_high]) = (range(aft), range(fore));
    if aft_high.min(fore_high) - aft_low.max(fore_low) <= (aft_high - aft_low) / 2.0 {
        return;
    }
    for block in blocks.iter_mut() {
        let (middle, outward) = match block.part() {
            Some(Word::Afterbody) => (aft[1], -1.0),
            Some(Word::Forebody) => (fore[1], 1.0),
            _ => continue,
        };
        for key in &mut block.keys {
            let moved =
                |old: Quantity| Quantity { value: aft_high - aft_low + outward * (old.value - middle).abs(), ..old };
            (key.x, key.number) = (key.x.map(moved), key.number.filter(|_| key.x.is_none()).map(moved));
            key.text = label(key).map_or(key.text.clone(), short);
        }
    }
    let message = "the afterbody and the forebody each count their own stations; they are joined at their fullest ones";
    report.warn(Diagnostic::new(DiagnosticKind::Assumed, message));
}

/// Whether the waterline with the lowest number is fuller than the one with the highest.
fn narrows_with_number(block: &Block) -> bool {
    let columns = || block.columns.iter().enumerate().filter(|(_, (line, _))| line.family == Some(Family::Waterline));
    let [first, last] = [1.0, -1.0].map(|sense| {
        let numbered = columns().filter_map(|(i, (line, _))| Some((i, line.number?.quantity.value.abs())));
        least_by(numbered, |line| sense * line.1).map(|(i, _)| block.values(i).map(|y| y.value).sum::<f64>())
    });
    first > last
}

/// Gives the waterlines the heights in the options, in the order of their numbers. Where some have
/// none, or letters and numbers are mixed, the order of the columns counts.
pub fn set_waterlines(blocks: &mut [Block], options: &Options) -> Result<(), Question> {
    let Some(mut heights) = options.waterlines.clone() else { return Ok(()) };
    // Falling heights may only follow the columns, unless the hull shows that the numbers count down from the top.
    let is_from_top = heights.is_sorted_by(|a, b| a > b) && blocks.iter().any(narrows_with_number);
    heights.sort_by(|a, b| if is_from_top { b.total_cmp(a) } else { a.total_cmp(b) });
    let waterlines: Vec<&mut Heading> =
        headings(blocks).filter(|heading| heading.family == Some(Family::Waterline)).collect();
    let numbers = levels::numbers(&waterlines.iter().map(|heading| &**heading).collect::<Vec<_>>());
    let sense = if numbers.iter().flatten().next() > numbers.iter().flatten().last() { -1.0 } else { 1.0 };
    let mut first_column: HashMap<&str, f64> = HashMap::new();
    let columns = waterlines.iter().zip(0..);
    let columns = columns.map(|(line, i)| Some(*first_column.entry(&line.text).or_insert(sense * f64::from(i))));
    let orders = [numbers, columns.collect()].map(|ranks| {
        let mut distinct: Vec<f64> = ranks.iter().flatten().copied().collect();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        (ranks, distinct)
    });
    let Some((ranks, distinct)) = orders.iter().find(|(_, distinct)| distinct.len() == heights.len()) else {
        let cause = format!("it has {} waterlines, but {} heights were given", orders[1].1.len(), heights.len());
        return Err(Question::new(Setting::Waterlines, cause));
    };
    for (heading, rank) in waterlines.into_iter().zip(ranks).filter_map(|(line, rank)| Some((line, (*rank)?))) {
        let value = heights[distinct.partition_point(|&other| other < rank)];
        let quantity = Quantity { value, unit: Some(Unit::Metre) };
        heading.number = Some(Numeral { quantity, has_decimals: true, hyphenated: false });
        (heading.is_position, heading.from_design) = (true, false);
    }
    Ok(())
}
