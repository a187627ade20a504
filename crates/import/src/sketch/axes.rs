//! A file's axes to the net's: x forward, y outboard, z up.

use super::Sketch;
use crate::scale::{Spread, look_numbered};
use crate::{Options, Problem, Report, Unit, XDirection, ZDirection};
use loftsman_lines::internal::{extent, quantile, range, short};
use loftsman_lines::{Diagnostic, DiagnosticKind, Net, NetCurve};
use loftsman_nurbs::Vec3;

/// A curve is flat along an axis if it extends less than this share of its size there.
const FLAT: f64 = 2e-3;

pub fn is_flat(curve: &NetCurve, axis: usize) -> bool {
    let extents = [0, 1, 2].map(|axis| extent(curve.positions().map(|p| p[axis])));
    extents[axis]
        <= FLAT * range(extents)[1].min(if axis == 0 { f64::MAX } else { extents[0] / 10.0 + extents[1] + extents[2] })
}

/// Turns a drawing so that its stations lie across x.
pub fn turn(net: Net, report: &mut Report) -> Net {
    let Some([low, high]) = net.bounds() else { return net };
    let size = high - low;
    let longest = size.imax();
    let curves = || net.curves.iter().filter(|curve| curve.points.len() > 2);
    let all_across =
        |axis: usize| size[axis] > 0.0 && curves().count() > 1 && curves().all(|curve| is_flat(curve, axis));
    // A body plan may carry station numbers in its elevation, which makes that axis the shortest.
    let is_body_plan = longest != 2 && all_across(2) && size.x.max(size.y) < 3.0 * size.x.min(size.y);
    let is_symmetric = |axis: usize| (low[axis] + high[axis]).abs() < 0.01 * size[axis];
    let has_gunwales_along_z = || {
        let span = |curve: &NetCurve| curve.points[0].position - curve.points[curve.points.len() - 1].position;
        curves().filter(|curve| is_flat(curve, 0)).all(|curve| span(curve).y.abs() < 0.01 * size.y)
    };
    let order = match longest {
        _ if is_body_plan => [2, 0, 1],
        _ if all_across(0) => [0, 1, 2],
        0 if is_symmetric(2) && !is_symmetric(1) && has_gunwales_along_z() => [0, 2, 1],
        0 => [0, 1, 2],
        1 => [1, 0, 2],
        _ => [2, 0, 1],
    };
    if order != [0, 1, 2] {
        let [x, y, z] = order.map(|axis| ["X", "Y", "Z"][axis]);
        report.note(format!("the drawing's {x} is the length, its {y} the breadth and its {z} the height"));
    }
    net.mapped(|p| Vec3::new(p[order[0]], p[order[1]], p[order[2]]))
}

/// Exchanges y and z if the stations keep their breadth and lose their height toward an end, as no hull does.
pub fn stand_up(net: Net, report: &mut Report) -> Net {
    let stations = || net.curves.iter().filter(|curve| curve.points.len() > 2 && is_flat(curve, 0));
    let reach = |axis: usize| range(stations().map(|curve| range(curve.positions().map(|p| p[axis]))[1]));
    let ([narrowest, widest], [lowest, highest]) = (reach(1), reach(2));
    let is_lying =
        narrowest > 0.7 * widest && lowest < 0.4 * highest && highest > 0.4 * extent(net.positions().map(|p| p.z));
    if !is_lying || stations().count() < 4 {
        return net;
    }
    report.warn(Diagnostic::new(DiagnosticKind::Assumed, "the file's second coordinate is read as the height and its third as the half-breadth, since that one dwindles toward the end"));
    net.mapped(|p| Vec3::new(p.x, p.z, p.y))
}

/// Spreads numbered stations, and makes x grow forward and z up.
pub fn place(mut net: Net, sketch: &Sketch, options: &Options, report: &mut Report) -> Result<Net, Problem> {
    let unit = sketch.unit.unwrap_or(Unit::Metre).metres();
    let number = |x: f64| (x / unit * 1e6).round() / 1e6;
    let mut numbers: Vec<f64> =
        net.curves.iter().filter(|curve| is_flat(curve, 0)).map(|curve| number(curve.points[0].position.x)).collect();
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    let is_asked = options.lpp.or(options.station_spacing).is_some();
    let is_too_short = extent(net.positions().map(|p| p.x)) < extent(net.positions().map(|p| p.y.abs()));
    if numbers.len() > 1 && (sketch.is_numbered || (look_numbered(&numbers) && (is_asked || is_too_short))) {
        let spread =
            Spread::of(&numbers, [None; 2], options, report).map_err(|question| Problem::Missing(vec![question]))?;
        net = net.mapped(|p| Vec3::new(spread.x(p.x / unit), p.y, p.z));
    } else if is_asked {
        report.warn(crate::scale::spacing_unused());
    }
    if sketch.x_grows_aft && options.x_direction != Some(XDirection::Forward) {
        report.note("x grows aft in this format; it is turned about the file's origin".into());
        net = net.mapped(|p| Vec3::new(-p.x, p.y, p.z));
    } else if options.x_direction == Some(XDirection::Aft) {
        let [low, high] = range(net.positions().map(|p| p.x));
        report.note("x grows aft in the file; the hull is turned end for end in its place".into());
        net = net.mapped(|p| Vec3::new(low + high - p.x, p.y, p.z));
    }
    if options.z_direction == Some(ZDirection::Down) {
        let lowest = range(net.positions().map(|p| p.z))[1];
        report.note("heights grow downward in the file; they now count up from the lowest point".into());
        net = net.mapped(|p| Vec3::new(p.x, p.y, lowest - p.z));
    }
    Ok(net)
}

/// Puts the centreplane on y = 0 and the curves on its positive side.
pub fn halve(mut net: Net, is_drawing: bool, report: &mut Report) -> Net {
    if let Some(centre) = centreplane(&net, is_drawing) {
        report.warn(Diagnostic::new(DiagnosticKind::Assumed, format!("the centreplane is taken to be at y = {} m, where the stations are centred; a twin hull is read as one of its hulls", short(centre))));
        net = net.mapped(|p| Vec3::new(p.x, p.y - centre, p.z));
    }
    let [port, starboard] = range(net.positions().map(|p| p.y));
    let slack = 0.02 * starboard.max(-port);
    if port >= -slack {
        return net.mapped(|p| Vec3::new(p.x, p.y.max(0.0), p.z));
    }
    let sides = |curve: &NetCurve| range(curve.positions().map(|p| p.y));
    let is_negative = |curve: &NetCurve| sides(curve)[1] < -0.05 * sides(curve)[0];
    // A body plan has some stations on either side, and a whole hull has every one on both.
    let place =
        |curve: &NetCurve| is_flat(curve, 0).then(|| (curve.points[0].position.x / (0.01 * slack)).round() as i64);
    let positive: std::collections::HashSet<_> =
        net.curves.iter().filter(|curve| sides(curve)[1] > slack && !is_negative(curve)).map(place).collect();
    net.curves.retain(|curve| !is_negative(curve) || sides(curve)[0] > -slack || !positive.contains(&place(curve)));
    let is_lopsided = |curve: &NetCurve| {
        !is_negative(curve) && sides(curve)[0] < -slack && (sides(curve)[0] + sides(curve)[1]).abs() > 2.0 * slack
    };
    if net.curves.iter().any(is_lopsided) {
        report.warn(Diagnostic::new(
            DiagnosticKind::Conflict,
            "the two sides of the hull differ; the side with y > 0 is used",
        ));
    }
    for curve in net.curves.iter_mut().filter(|curve| is_negative(curve)) {
        curve.points.iter_mut().for_each(|p| p.position.y = -p.position.y);
    }
    report.note("points at negative y are the mirror side".into());
    net
}

/// The y of the centreplane, if it is plainly not 0.
fn centreplane(net: &Net, is_drawing: bool) -> Option<f64> {
    let stations: Vec<&NetCurve> =
        net.curves.iter().filter(|curve| curve.points.len() > 2 && is_flat(curve, 0)).collect();
    let breadth = extent(stations.iter().flat_map(|curve| curve.positions()).map(|p| p.y));
    let centre = |curve: &&NetCurve| {
        let (first, last) = (curve.points[0].position, curve.points[curve.points.len() - 1].position);
        let [low, high] = range(curve.positions().map(|p| p.z));
        if first.z.min(last.z) > (low + high) / 2.0 {
            Some((first.y + last.y) / 2.0)
        } else {
            Some(if first.z < last.z { first.y } else { last.y }).filter(|keel| is_drawing && keel.abs() > breadth)
        }
    };
    let centres: Vec<f64> = stations.iter().filter_map(centre).collect();
    let middle = quantile(centres.iter().copied(), 0.5);
    let agreeing = centres.iter().filter(|centre| (*centre - middle).abs() < 0.01 * breadth).count();
    (4 * agreeing > 3 * stations.len() && middle.abs() > 0.05 * breadth).then_some(middle)
}
