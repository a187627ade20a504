//! Lines that are named only by numbers: the edges of planks, or waterlines beside as many buttocks.

use super::block::{Block, Entry};
use super::heading::{Family, Heading, Measure};
use crate::{Options, Report, Setting};
use loftsman_lines::internal::{list, range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};

type Column = (Heading, Vec<Entry>);

fn is_unnamed(heading: &Heading, measure: Measure) -> bool {
    let is_plain = matches!(heading.family, None | Some(Family::Waterline | Family::Buttock));
    is_plain && !heading.is_named && heading.measure == Some(measure)
}

fn number(column: &Column) -> Option<f64> {
    column.0.number.map(|numeral| numeral.quantity.value)
}

/// The numbered columns of half-breadths and the unnamed ones of heights, if there are as many of each.
fn candidates(blocks: &[Block]) -> Option<[Vec<&Column>; 2]> {
    let [breadths, heights] = [Measure::HalfBreadth, Measure::Height].map(|measure| {
        let columns = blocks.iter().flat_map(|block| &block.columns);
        columns.filter(|(heading, _)| is_unnamed(heading, measure)).collect::<Vec<_>>()
    });
    let headings: Vec<&Heading> = breadths.iter().map(|(heading, _)| heading).collect();
    (breadths.len() == heights.len() && super::levels::are_running(&headings, None)).then_some([breadths, heights])
}

fn names(columns: &[&Column]) -> String {
    list(columns.iter().filter_map(|column| number(column)).map(short))
}

/// Reads the lines as plank edges if each has both its offsets even where the hull is too narrow for buttocks.
pub fn recognise(blocks: &mut [Block], options: &Options, report: &mut Report) {
    /// The outermost buttock of a table lies farther out than this share of the half-beam.
    const NARROW: f64 = 0.25;
    let are_planes = options.waterline_spacing.or(options.buttock_spacing).is_some() || options.waterlines.is_some();
    let Some([breadths, heights]) = candidates(blocks).filter(|_| !are_planes) else { return };
    let offset = |column: &Column, row: usize| column.1.get(row).and_then(Entry::first).unwrap_or(0.0);
    let rows = 0..breadths[0].1.len();
    let is_pair = |(y, z): (&&Column, &&Column)| {
        number(y) == number(z)
            && y.1.len() == z.1.len()
            && y.1.iter().zip(&z.1).all(|(y, z)| y.first().is_some() == z.first().is_some())
    };
    let breadth = |row: usize| {
        let columns = blocks.iter().flat_map(|block| &block.columns);
        range(columns.filter(|column| column.0.measure == Some(Measure::HalfBreadth)).map(|y| offset(y, row)))[1]
    };
    let widest = range(rows.clone().map(breadth))[1];
    let rules_out_buttocks =
        |row: usize| breadth(row) < NARROW * widest && heights.iter().all(|z| offset(z, row) != 0.0);
    if !(breadths.iter().zip(&heights).all(is_pair) && rows.into_iter().any(rules_out_buttocks)) {
        return;
    }
    let message = format!("the lines {} have half-breadths and heights, and are read as plank edges", names(&breadths));
    let cure = Setting::WaterlineSpacing.cure().when("if they are waterlines and buttocks");
    report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
    for (heading, _) in blocks.iter_mut().flat_map(|block| &mut block.columns) {
        if heading.measure.is_some_and(|measure| is_unnamed(heading, measure)) {
            (heading.family, heading.is_named, heading.number) = (Some(Family::Longitudinal), true, None);
        }
    }
}

/// What to say before a spacing is asked for, if the lines could as well be plank edges.
pub fn advice(blocks: &[Block]) -> Option<String> {
    let [breadths, _] = candidates(blocks)?;
    Some(format!(
        "if the lines {} are the edges of planks or chines, name them like \"Plank 1\" or \"Chine 1\" in the file; otherwise ",
        names(&breadths)
    ))
}
