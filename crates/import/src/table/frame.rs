//! Puts the merged table into the net's frame.

use super::heading::{Family, Measure};
use super::offsets::{Cell, Offsets};
use super::stations::Positions;
use crate::{Options, Report, Setting, ZDirection};
use loftsman_lines::internal::{least_by, quantile, range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::Vec3;

/// A row with the x of the stem or the stern at each waterline.
pub struct Contour {
    pub name: String,
    pub is_stem: bool,
    /// The x of the station from which it is measured outward, if it is listed under one.
    pub station: Option<f64>,
    /// The cell of its name.
    pub cell: String,
    /// The number in each cell, in metres, and the height of its waterline.
    pub points: Vec<(f64, f64)>,
}

/// Gives a transom row without a position one: where the lines, carried on, have its offsets.
pub fn place_transom(offsets: &mut Offsets, options: &Options, report: &mut Report) {
    let Some(transom) = offsets.stations.iter().position(|station| station.x.is_infinite()) else { return };
    let mut order: Vec<usize> = (0..offsets.stations.len()).filter(|&i| i != transom).collect();
    order.sort_by(|&a, &b| offsets.stations[a].x.total_cmp(&offsets.stations[b].x));
    let (first, second) = (order.first().copied().unwrap_or(transom), order.get(1).copied().unwrap_or(transom));
    let shares = offsets
        .lines
        .iter()
        .filter(|line| line.family != Family::Deck || line.measure == Measure::HalfBreadth)
        .filter_map(|line| {
            let [end, first, second] = [transom, first, second].map(|i| line.cells[i].single());
            Some((end? - first?) / (first? - second?)).filter(|share| share.is_finite())
        });
    let bay = offsets.stations[second].x - offsets.stations[first].x;
    // Lines that curve in toward the transom reach it sooner than straight ones would.
    let estimate = Some(offsets.stations[first].x - quantile(shares, 0.25).clamp(0.1, 1.5) * bay)
        .filter(|x| x.is_finite())
        .unwrap_or(0.0);
    offsets.stations[transom].x = options.transom_x.unwrap_or(estimate);
    if options.transom_x.is_none() {
        report.warn(
            Diagnostic::new(
                DiagnosticKind::Inferred,
                format!("the transom has no position; the run of the lines puts it at x = {} m", short(estimate)),
            )
            .with_cure(Setting::TransomX.cure().when("if that is wrong")),
        );
    }
}

pub fn sort(offsets: &mut Offsets) {
    let mut order: Vec<usize> = (0..offsets.stations.len()).collect();
    order.sort_by(|&a, &b| offsets.stations[a].x.total_cmp(&offsets.stations[b].x));
    offsets.stations = order.iter().map(|&i| offsets.stations[i].clone()).collect();
    for line in &mut offsets.lines {
        line.cells = order.iter().map(|&i| std::mem::take(&mut line.cells[i])).collect();
        // Half-breadths of the port side are the same hull.
        if line.measure == Measure::HalfBreadth && line.cells.iter().all(|cell| cell.widest() == 0.0) {
            line.cells.iter_mut().flat_map(|cell| &mut cell.values).for_each(|y| *y = y.abs());
        }
    }
    offsets.lines.sort_by(|a, b| a.level.total_cmp(&b.level));
}

/// Warns if the lowest of the numbered waterlines is put above the baseline, but looks like the baseline itself.
pub fn check_lowest_waterline(offsets: &Offsets, report: &mut Report) {
    let waterlines: Vec<_> = offsets.of(Family::Waterline).collect();
    let [lowest, next, ..] = waterlines[..] else { return };
    // A section that starts on the baseline and is not hollow is half as wide at half the height, or wider.
    let ratios = lowest
        .cells
        .iter()
        .zip(&next.cells)
        .filter(|(_, above)| above.widest() > 0.0)
        .map(|(a, b)| a.widest() / b.widest());
    let spacing = next.level - lowest.level;
    if (lowest.level / spacing - 1.0).abs() < 1e-6
        && quantile(ratios.filter(|&ratio| ratio > 0.0).chain([1.0]), 0.25) < 0.3
    {
        let message =
            format!("{:?} is put at z = {} m, but is as narrow as a baseline", lowest.name, short(lowest.level));
        let heights = format!("0:{}:{}", short(spacing * (waterlines.len() - 1) as f64), short(spacing));
        let cure = Setting::Waterlines.cure().to(heights).when("if it is the baseline");
        report.warn(Diagnostic::new(DiagnosticKind::Assumed, message).with_cure(cure));
    }
}

/// Finds from where each contour is measured: the one origin that ends the waterlines where the
/// half-breadths say they end.
pub fn place_contours(offsets: &mut Offsets, contours: Vec<Contour>, positions: &Positions, report: &mut Report) {
    let [aft, fore] = positions.perpendiculars;
    let zero_is_no_hull =
        offsets.of(Family::Waterline).flat_map(|line| &line.cells).any(|cell| cell.single() == Some(0.0));
    for Contour { name, is_stem, station, cell, mut points } in contours {
        // A contour of nothing but zeros stands for one that is not there.
        if points.iter().all(|point| point.0 == 0.0) {
            continue;
        }
        let zeros = points.iter().filter(|point| point.0 == 0.0).count();
        points.retain(|point| point.0 != 0.0 || !zero_is_no_hull || zeros == 1);
        // A waterline without any breadth, such as the baseline of a V bottom, cannot tell where it ends.
        let is_empty = |z: f64| {
            offsets
                .of(Family::Waterline)
                .any(|line| line.level == z && line.cells.iter().all(|cell| cell.widest() == 0.0))
        };
        let on_keel: Vec<(f64, f64)> = points.extract_if(.., |point| is_empty(point.1)).collect();
        let (origin, from) = match station {
            Some(x) => (x, "its station"),
            None if is_stem => (fore, "the fore perpendicular"),
            None => (aft, "the aft perpendicular"),
        };
        let own = positions.mirror.map_or((0.0, 1.0), |sum| (sum, -1.0));
        let mut readings = [(own, None), ((origin, 1.0), Some("forward")), ((origin, -1.0), Some("aft"))];
        readings.rotate_left(usize::from(station.is_some()));
        let placed = |(origin, sign): (f64, f64)| {
            let all = points.iter().map(move |&(value, z)| Vec3::new(origin + sign * value, 0.0, z));
            all.filter(|&p| ends_waterline(offsets, p)).collect::<Vec<_>>()
        };
        let best = least_by(readings.map(|(reading, way)| (placed(reading), reading, way)), |(fitting, ..)| {
            -(fitting.len() as f64)
        });
        let Some((fitting, (origin, sign), way)) = best.filter(|(fitting, ..)| 3 * fitting.len() >= 2 * points.len())
        else {
            report.leave_out(
                format!("{name:?} at {cell}, whose values do not fit the ends of the waterlines"),
                Some(&cell),
            );
            continue;
        };
        if let Some(way) = way {
            report.note(format!("{name:?} is measured {way} from {from}"));
        }
        if fitting.len() < points.len() {
            let count = points.len() - fitting.len();
            report.leave_out(
                format!("{count} values of {name:?} at {cell}, which do not fit the end of their waterline"),
                Some(&cell),
            );
        }
        let ends = on_keel.into_iter().filter(|point| point.0 != 0.0 && !fitting.is_empty());
        offsets.contour.extend(ends.map(|(value, z)| Vec3::new(origin + sign * value, 0.0, z)));
        offsets.contour.extend(fitting);
    }
}

/// Whether the waterline at the height of `p` can end at `p`.
fn ends_waterline(offsets: &Offsets, p: Vec3) -> bool {
    let Some(line) = least_by(offsets.of(Family::Waterline), |line| (line.level - p.z).abs()) else { return false };
    let stations = &offsets.stations;
    let length = stations[stations.len() - 1].x - stations[0].x;
    let has_hull = |i: usize| line.cells.get(i).is_some_and(|cell| cell.widest() > 0.0);
    let ends_in_bay = |x: f64| {
        let bay = stations.partition_point(|station| station.x < x);
        let is_near = x > stations[0].x - 0.15 * length && x < stations[stations.len() - 1].x + 0.15 * length;
        // The last offset of a waterline may be missing from the table.
        is_near
            && ((has_hull(bay) != has_hull(bay.wrapping_sub(1)))
                || (!has_hull(bay) && (has_hull(bay + 1) || has_hull(bay.wrapping_sub(2)))))
    };
    [-1e-4, 1e-4].into_iter().any(|slack| ends_in_bay(p.x + slack * length))
}

/// Makes the heights count upward.
pub fn stand_upright(offsets: &mut Offsets, options: &Options, report: &mut Report) {
    let heights = |families: &[Family]| {
        let lines =
            offsets.lines.iter().filter(|line| line.measure == Measure::Height && families.contains(&line.family));
        let values: Vec<f64> = lines.flat_map(|line| &line.cells).filter_map(Cell::single).collect();
        (!values.is_empty()).then(|| quantile(values, 0.5))
    };
    let deck_is_lowest = heights(&[Family::Deck])
        .zip(heights(&[Family::Keel, Family::Rabbet, Family::Chine, Family::Buttock]))
        .is_some_and(|(deck, bottom)| deck < bottom);
    if !options.z_direction.map_or(deck_is_lowest, |direction| direction == ZDirection::Down) {
        return;
    }
    let values = offsets
        .lines
        .iter()
        .filter(|line| line.measure == Measure::Height)
        .flat_map(|line| &line.cells)
        .flat_map(|cell| cell.values.iter().copied());
    let lowest = range(values.chain(offsets.of(Family::Waterline).map(|line| line.level)))[1];
    for line in &mut offsets.lines {
        if line.family == Family::Waterline {
            line.level = lowest - line.level;
        }
        for cell in line.cells.iter_mut().filter(|_| line.measure == Measure::Height) {
            cell.values.iter_mut().for_each(|z| *z = lowest - *z);
            cell.scale = -cell.scale;
        }
    }
    offsets.contour.iter_mut().for_each(|p| p.z = lowest - p.z);
    offsets.lines.sort_by(|a, b| a.level.total_cmp(&b.level));
    offsets.height_origin = lowest;
    let why = if options.z_direction.is_none() { " (the deck has the smallest)" } else { "" };
    report.note(format!("heights are measured downward{why}; they now count up from the lowest point"));
}
