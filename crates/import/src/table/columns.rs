//! Tidies the blocks before they are merged: copies go, and each column gets its measure.

use super::block::{Block, Entry};
use super::heading::{Family, Measure};
use crate::{Options, Report, Unit};

/// The unit in a block's own header.
pub fn own_unit(block: &Block) -> Option<Unit> {
    block.columns.iter().find_map(|(heading, _)| heading.unit)
}

/// The factor from the numbers of `a` to those of `b`, if `b` is `a` over again.
fn copy_factor(a: &Block, b: &Block) -> Option<f64> {
    /// Two tables are one if nine cells in ten agree to this share of the largest value.
    const ROUNDING: f64 = 0.01;
    let is_alike = |(a, b): (&(super::heading::Heading, _), &(super::heading::Heading, _))| a.0.family == b.0.family;
    if a.keys.len() != b.keys.len()
        || a.columns.len() != b.columns.len()
        || !a.columns.iter().zip(&b.columns).all(is_alike)
    {
        return None;
    }
    let first = |entry: &Entry| entry.first().unwrap_or(0.0);
    let pairs =
        || a.columns.iter().zip(&b.columns).flat_map(|(a, b)| a.1.iter().zip(&b.1)).map(|(a, b)| (first(a), first(b)));
    let factor = loftsman_lines::internal::quantile(pairs().filter(|(a, _)| *a != 0.0).map(|(a, b)| b / a), 0.5);
    let slack = ROUNDING * loftsman_lines::internal::quantile(pairs().map(|(_, b)| b.abs()), 0.9);
    let is_change_of_unit =
        Unit::ALL.iter().any(|a| Unit::ALL.iter().any(|b| (factor * b.metres() / a.metres() - 1.0).abs() < ROUNDING));
    let places =
        |block: &Block| block.keys.iter().map(|key| key.x.or(key.number).map_or(0.0, |x| x.value)).collect::<Vec<_>>();
    let (own, other) = (places(a), places(b));
    let reach = ROUNDING * loftsman_lines::internal::extent(other.iter().copied());
    let has_same_stations = [1.0, factor, Unit::Foot.metres(), 1.0 / Unit::Foot.metres()]
        .iter()
        .any(|factor| own.iter().zip(&other).all(|(a, b)| (a * factor - b).abs() <= reach));
    (is_change_of_unit
        && has_same_stations
        && 10 * pairs().filter(|(a, b)| (a * factor - b).abs() <= slack).count() >= 9 * pairs().count())
    .then_some(factor)
}

/// Keeps one of each table that is given twice: the one in the unit asked for, or in a known one.
pub fn drop_copies(blocks: Vec<Block>, options: &Options, report: &mut Report) -> Vec<Block> {
    let mut kept: Vec<Block> = Vec::new();
    for mut block in blocks {
        let Some((first, factor)) =
            kept.iter_mut().find_map(|first| copy_factor(first, &block).map(|factor| (first, factor)))
        else {
            kept.push(block);
            continue;
        };
        let rank = |block: &Block| match own_unit(block) {
            unit if unit.is_some() && unit == options.units => 0,
            Some(Unit::Metre | Unit::Centimetre | Unit::Millimetre) => 1,
            Some(_) => 2,
            None => 3,
        };
        let is_metric_copy = (factor / Unit::Foot.metres() - 1.0).abs() < 0.01 && rank(first) == 3;
        if rank(&block) < rank(first) || is_metric_copy {
            std::mem::swap(first, &mut block);
        }
        report.unused.push(format!("the table at {}, which repeats the one at {}", block.corner(), first.corner()));
    }
    kept
}

/// Decides for each column whether it holds half-breadths or heights.
pub fn settle_measures(blocks: &mut [Block]) {
    let has_breadths = blocks
        .iter()
        .flat_map(|block| &block.columns)
        .any(|(heading, _)| heading.family == Some(Family::Waterline) || heading.measure == Some(Measure::HalfBreadth));
    // The lines of the earlier tables, each with what it measures there.
    let mut earlier: Vec<(String, Measure)> = Vec::new();
    for block in blocks {
        split_pairs(block);
        // Columns under bare numbers that all sag amidships are the heights of buttocks, whatever else the file holds.
        let is_bare = |heading: &super::heading::Heading| {
            !heading.is_named && heading.measure.is_none() && heading.family.is_some()
        };
        if (0..block.columns.len()).all(|column| is_bare(&block.columns[column].0) && sags(block, column)) {
            block.columns.iter_mut().for_each(|(heading, _)| heading.assume_measure(Some(Measure::Height)));
        }
        // Titles that call waterlines heights and buttocks half-breadths speak of the labels, or have slipped.
        let contradicts = |family: Family| {
            block.columns.iter().any(|(heading, _)| {
                heading.is_named
                    && heading.family == Some(family)
                    && heading.measure.is_some()
                    && heading.measure != fixed_measure(family)
            })
        };
        if contradicts(Family::Waterline) && contradicts(Family::Buttock) {
            block.columns.iter_mut().for_each(|(heading, _)| heading.measure = None);
        }
        let mut before: Option<(Family, Measure)> = None;
        let families: Vec<Option<Family>> = block.columns.iter().map(|(heading, _)| heading.family).collect();
        let mut seen: Vec<(String, Measure)> = Vec::new();
        let shapes: Vec<Option<Measure>> = (0..families.len()).map(|column| by_shape(block, column)).collect();
        for (index, (heading, _)) in block.columns.iter_mut().enumerate() {
            // "Height" over bare numbers speaks of those numbers, if there are no other waterlines.
            if heading.family == Some(Family::Buttock) && !heading.is_named && !has_breadths {
                (heading.family, heading.is_position) = (Some(Family::Waterline), true);
            }
            let Some(family) = heading.family else { continue };
            let next = families[index..].iter().flatten().find_map(|family| {
                fixed_measure(*family).filter(|_| matches!(family, Family::Waterline | Family::Buttock))
            });
            let twin = |seen: &[(String, Measure)]| {
                let (_, measure) = seen.iter().rev().find(|(text, _)| *text == heading.text)?;
                Some(if *measure == Measure::Height { Measure::HalfBreadth } else { Measure::Height })
            };
            let usual = (family == Family::Keel).then_some(Measure::Height);
            heading.measure = fixed_measure(family)
                .or(heading.measure)
                .or(twin(&seen))
                .or(shapes[index])
                .or(usual)
                .or(before.map(|(_, measure)| measure))
                .or(next)
                .or(twin(&earlier));
            if let Some(measure) = heading.measure {
                seen.push((heading.text.clone(), measure));
                before = Some((family, measure))
                    .filter(|_| matches!(family, Family::Waterline | Family::Buttock))
                    .or(before);
            }
        }
        earlier.append(&mut seen);
    }
}

fn sags(block: &Block, column: usize) -> bool {
    let values: Vec<f64> = block.values(column).map(|quantity| quantity.value).collect();
    let [first, ref inner @ .., last] = values[..] else { return false };
    inner.iter().any(|&value| value < first.min(last)) && inner.iter().all(|&value| value <= first.max(last))
}

/// Half-breadths swell amidships, where heights sag.
fn by_shape(block: &Block, column: usize) -> Option<Measure> {
    let values: Vec<f64> = block.values(column).map(|quantity| quantity.value).collect();
    let (middle, ends) = (*values.get(values.len() / 2)?, (values.first()? + values.last()?) / 2.0);
    ((middle - ends).abs() > 0.05 * middle.abs().max(ends.abs())).then_some(if middle > ends {
        Measure::HalfBreadth
    } else {
        Measure::Height
    })
}

fn fixed_measure(family: Family) -> Option<Measure> {
    match family {
        Family::Waterline | Family::FlatOfBottom => Some(Measure::HalfBreadth),
        Family::Buttock | Family::FlatOfSide => Some(Measure::Height),
        _ => None,
    }
}

/// Makes two columns of one whose cells are like `5.7/5.3` under `half-breadth/height`.
fn split_pairs(block: &mut Block) {
    for (heading, entries) in std::mem::take(&mut block.columns) {
        let counts = || entries.iter().filter_map(|entry| entry.values.as_ref().ok()).map(Vec::len);
        let is_paired = counts().all(|count| count == 0 || count == 2)
            && heading.family.is_some_and(|family| fixed_measure(family).is_none());
        let Some(pair) = heading.pair.filter(|_| is_paired) else {
            block.columns.push((heading, entries));
            continue;
        };
        for (part, measure) in pair.into_iter().enumerate() {
            let half = |entry: &Entry| Entry {
                place: entry.place,
                values: entry.values.clone().map(|values| values.into_iter().skip(part).take(1).collect()),
            };
            block.columns.push((
                super::heading::Heading { measure: Some(measure), ..heading.clone() },
                entries.iter().map(half).collect(),
            ));
        }
    }
}
