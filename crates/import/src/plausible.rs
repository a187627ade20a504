//! Signs that a file was read the wrong way round or in the wrong unit.

use crate::geometry::{crossings, least_by, positions, quantile, range};
use crate::report::short;
use crate::{Format, Options, Report};
use loftsman_lines::{Kind, Net};

/// No ship or model is outside these lengths, in metres.
const LENGTHS: [f64; 2] = [0.2, 600.0];

/// Nor outside these ratios of length to beam.
const SLENDERNESS: [f64; 2] = [1.0, 50.0];

pub fn check(net: &Net, options: &Options, report: &mut Report) {
    let (length, beam) = (report.length, report.beam);
    if net.of_kind(Kind::Station).count() < 2 || beam <= 0.0 {
        return;
    }
    if !(LENGTHS[0]..=LENGTHS[1]).contains(&length) {
        report.warn(format!("the hull is {} m long; if that is wrong, give --units", short(length)));
    } else if !(SLENDERNESS[0]..=SLENDERNESS[1]).contains(&(length / beam)) {
        report.warn(format!(
            "the hull is {} m long and {} m wide; check the units and the spacing of the stations",
            short(length),
            short(beam)
        ));
    }
    let taper = |station: &loftsman_lines::NetCurve| {
        let (line, [low, high]) = (positions(&station.points), range(station.positions().map(|p| p.z)));
        let [lower, upper] =
            [0.15, 0.85].map(|share| range(crossings(&line, 2, low + share * (high - low)).map(|p| p.y))[1]);
        Some(upper / lower).filter(|ratio| ratio.is_finite())
    };
    if options.z_direction.is_none() && quantile(net.of_kind(Kind::Station).filter_map(taper).chain([1.0]), 0.6) < 0.97
    {
        report.warn("most stations are wider below than above, as if the hull were upside down; if its heights count from the top, give --z-direction down".into());
    }
    let Some([low, high]) = net.bounds().filter(|_| options.x_direction.is_none() && report.format != Format::Net)
    else {
        return;
    };
    let breadth_near = |x: f64| {
        least_by(net.of_kind(Kind::Deck).flat_map(|deck| deck.positions()), |p| (p.x - x).abs()).map_or(0.0, |p| p.y)
    };
    if breadth_near(high.x) > 0.1 * beam && breadth_near(low.x) < 0.02 * beam {
        report.warn("the blunt end is at the greater x, where the bow is expected; if x grows aft in this file, give --x-direction aft".into());
    }
}
