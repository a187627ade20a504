//! Signs that a file was read the wrong way round or in the wrong unit.

use crate::{Format, Options, Report, Setting, Unit};
use loftsman_lines::internal::{crossings, least_by, positions, quantile, range, short};
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind, Kind, Net};

/// No ship or model is outside these lengths, in metres.
const LENGTHS: [f64; 2] = [0.2, 600.0];

/// Nor outside these ratios of length to beam.
const SLENDERNESS: [f64; 2] = [1.0, 50.0];

/// The usual ranges of length to beam, beam to depth and length to depth.
const PROPORTIONS: [[f64; 2]; 3] = [[2.0, 14.0], [0.7, 6.0], [3.0, 30.0]];

/// How far the proportions lie outside those of ordinary hulls, as a sum of logarithms.
pub fn disproportion(report: &Report) -> f64 {
    let ratios = [report.length / report.beam, report.beam / report.depth, report.length / report.depth];
    let excess = |(ratio, [low, high]): (f64, [f64; 2])| (ratio / ratio.clamp(low, high)).ln().abs();
    ratios.into_iter().zip(PROPORTIONS).map(excess).sum()
}

/// Whether a hull of this length could have been written in `unit`. Models are not given in feet.
pub fn is_size(length: f64, unit: Unit) -> bool {
    /// The longest ship that was ever built, and the shortest boat and model, in metres.
    const LONGEST: f64 = 490.0;
    const SHORTEST: [f64; 2] = [1.8, LENGTHS[0]];
    (SHORTEST[usize::from(unit != Unit::Foot)]..=LONGEST).contains(&length)
}

/// How unlike a ship a reading is: 0 for a fair hull of ordinary proportions that uses all that was given.
pub fn oddness(report: &Report) -> f64 {
    let cost = |diagnostic: &Diagnostic| match diagnostic.kind {
        DiagnosticKind::Implausible => 0.5,
        DiagnosticKind::UnusedOption | DiagnosticKind::Assumed => 0.3,
        _ => 0.05,
    };
    disproportion(report) + report.diagnostics().iter().map(cost).sum::<f64>()
}

pub fn check(net: &Net, options: &Options, report: &mut Report) {
    let (length, beam) = (report.length, report.beam);
    if net.of_kind(Kind::Station).count() < 2 || beam <= 0.0 {
        return;
    }
    if !(LENGTHS[0]..=LENGTHS[1]).contains(&length) {
        report.warn(
            Diagnostic::new(DiagnosticKind::Implausible, format!("the hull is {} m long", short(length)))
                .with_cure(Setting::Units.cure().when("if that is wrong")),
        );
    } else if !(SLENDERNESS[0]..=SLENDERNESS[1]).contains(&(length / beam)) {
        report.warn(
            Diagnostic::new(
                DiagnosticKind::Implausible,
                format!("the hull is {} m long and {} m wide", short(length), short(beam)),
            )
            .with_cure(Cure::advice("check the units and the spacing of the stations")),
        );
    }
    let taper = |station: &loftsman_lines::NetCurve| {
        let (line, [low, high]) = (positions(&station.points), range(station.positions().map(|p| p.z)));
        let [lower, upper] =
            [0.15, 0.85].map(|share| range(crossings(&line, 2, low + share * (high - low)).map(|p| p.y))[1]);
        Some(upper / lower).filter(|ratio| ratio.is_finite())
    };
    if options.z_direction.is_none() && quantile(net.of_kind(Kind::Station).filter_map(taper).chain([1.0]), 0.6) < 0.97
    {
        let message = "most stations are wider below than above, as if the hull were upside down";
        let cure = Setting::ZDirection.cure().to("down").when("if its heights count from the top");
        report.warn(Diagnostic::new(DiagnosticKind::Implausible, message).with_cure(cure));
    }
    let Some([low, high]) = net.bounds().filter(|_| options.x_direction.is_none() && report.format != Format::Net)
    else {
        return;
    };
    let breadth_near = |x: f64| {
        least_by(net.of_kind(Kind::Deck).flat_map(|deck| deck.positions()), |p| (p.x - x).abs()).map_or(0.0, |p| p.y)
    };
    if breadth_near(high.x) > 0.1 * beam && breadth_near(low.x) < 0.02 * beam {
        report.warn(
            Diagnostic::new(
                DiagnosticKind::Implausible,
                "the blunt end is at the greater x, where the bow is expected",
            )
            .with_cure(Setting::XDirection.cure().to("aft").when("if x grows aft in this file")),
        );
    }
}
