//! Breadths that are not half-breadths as they stand: shares of the beam, or both sides together.

use super::block::Block;
use super::heading::{Family, Measure};
use crate::cells::number::Quantity;
use crate::{Report, Unit};
use loftsman_lines::internal::{range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};

/// Halves the breadths that their titles call full.
pub fn halve_whole(blocks: &mut [Block], report: &mut Report) {
    for (heading, entries) in blocks.iter_mut().flat_map(|block| {
        let keys = &block.keys;
        block.columns.iter_mut().map(move |(heading, entries)| (heading, entries.iter_mut().zip(keys)))
    }) {
        if heading.is_whole && heading.measure == Some(Measure::HalfBreadth) {
            let cells = entries.filter(|(_, key)| !key.role.is_contour()).flat_map(|(entry, _)| &mut entry.values);
            cells.flatten().for_each(|breadth| breadth.value /= 2.0);
            let message = "a title says that the breadths are those of both sides together, so they are halved";
            report.warn(Diagnostic::new(DiagnosticKind::Assumed, message));
        }
    }
}

/// The largest half-breadth as it was typed.
fn widest(blocks: &[Block]) -> f64 {
    range(blocks.iter().flat_map(Block::breadths).map(|quantity| quantity.value.abs()))[1]
}

/// Half-breadths that could be fractions of the half-beam.
#[derive(Clone, Copy)]
pub struct Fractions {
    /// The largest of them.
    pub widest: f64,
    /// The number that would stand for the whole half-beam.
    whole: f64,
    /// They stop at that number, or a waterline does. Otherwise only the hull's proportions can tell.
    pub are_likely: bool,
}

fn as_fractions(blocks: &[Block]) -> Option<Fractions> {
    /// The widest station may fall this share short of the full beam.
    const SHORTFALL: f64 = 0.03;
    /// Above the waterline that has the full beam, the sides may flare out by this share of it, or at most by that.
    const FLARE: [f64; 2] = [0.3, 0.5];
    let peaks = |block: &Block| {
        let columns = (0..block.columns.len()).filter(|&i| block.columns[i].0.family == Some(Family::Waterline));
        columns.map(|i| range(block.values(i).map(|quantity| quantity.value))[1]).collect::<Vec<_>>()
    };
    let (widest, peaks): (f64, Vec<f64>) = (widest(blocks), blocks.iter().flat_map(peaks).collect());
    let fit = |whole: f64| {
        let reaches = |flare: f64| (1.0 - SHORTFALL..=1.0 + flare).contains(&(widest / whole));
        let are_likely = reaches(if peaks.contains(&whole) { FLARE[0] } else { 0.0 });
        // A little over 0.5 is as well a share of the half-beam as of the beam.
        (are_likely || (whole >= 1.0 && reaches(FLARE[1]))).then_some(Fractions { widest, whole, are_likely })
    };
    [0.5, 1.0, 100.0, 1000.0].into_iter().find_map(fit)
}

/// The half-breadths as fractions of the half-beam, if all are bare numbers that could be such.
pub fn fractions(blocks: &[Block]) -> Option<Fractions> {
    as_fractions(blocks).filter(|_| blocks.iter().flat_map(Block::breadths).all(|quantity| quantity.unit.is_none()))
}

/// Scales the half-breadths, and the places of the buttocks, to a hull of this `beam`.
pub fn scale_to_beam(blocks: &mut [Block], beam: f64, unit: Unit, report: &mut Report) {
    let full = as_fractions(blocks).map_or_else(|| widest(blocks), |fractions| fractions.whole);
    if full <= 0.0 {
        return;
    }
    let scale =
        |quantity: &mut Quantity| *quantity = Quantity::bare(quantity.value * beam / 2.0 / full / unit.metres());
    for (heading, entries) in blocks.iter_mut().flat_map(|block| {
        let is_station: Vec<bool> = block.keys.iter().map(|key| !key.role.is_contour()).collect();
        block.columns.iter_mut().map(move |(heading, entries)| (heading, entries.iter_mut().zip(is_station.clone())))
    }) {
        if heading.measure == Some(Measure::HalfBreadth) {
            let cells =
                entries.filter(|(_, is_station)| *is_station).filter_map(|(entry, _)| entry.values.as_mut().ok());
            cells.flatten().for_each(scale);
        } else if let (Some(Family::Buttock), Some(numeral)) = (heading.family, heading.number.as_mut())
            && numeral.quantity.unit.is_none()
            && numeral.quantity.value < full
            && (numeral.has_decimals || full > 1.0)
        {
            scale(&mut numeral.quantity);
            heading.is_position = true;
        }
    }
    report.note(format!("the half-breadths are scaled so that {} is half the beam of {} m", short(full), short(beam)));
}
