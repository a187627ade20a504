//! How well the curves agree where they cross.

use crate::{Error, Place};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, NetCurve, Spline};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::format_point;
use loftsman_nurbs::polyline::{angle, distance, least_by, nearest};
use rayon::prelude::*;

/// Curves contradict each other when they miss by this many reaches more than their spacing explains.
const CONTRADICTION: f64 = 2.0;

/// A single miss beyond this share of the hull's length is reported.
const DISPUTE: f64 = 3e-5;

/// Steps to which offsets are commonly rounded, in metres, coarsest first.
const ROUNDINGS: [f64; 10] = [0.05, 0.0254, 0.02, 0.0127, 0.01, 0.00635, 0.005, 0.003175, 0.001_587_5, 0.001];

/// The share of crossings that the noise covers; the rest are local faults, to be reported.
const COVERED: f64 = 0.95;

/// Where a curve passes a station's plane.
struct Crossing {
    place: Place,
    point: Vec3,
    station: usize,
    miss: f64,
    /// How much of the miss the spacing of the two curves' points can explain.
    slack: f64,
}

pub(super) struct Agreement {
    /// How far the given points scatter about any fair surface.
    pub noise: f64,
    /// The step to which they were rounded, or zero.
    pub rounding: f64,
    /// Where curves miss each other by far more than that, and by how much.
    pub disputes: Vec<(Vec3, f64)>,
}

/// Measures the crossings, and refuses curves that contradict each other.
pub(super) fn agreement(
    curves: &[NetCurve],
    length: f64,
    reach: f64,
    notes: &mut Vec<Diagnostic>,
) -> Result<Agreement, Error> {
    let sag = 1e-6 * length;
    let stations: Vec<(&NetCurve, Vec<Vec3>)> = curves
        .iter()
        .filter(|curve| curve.kind == Kind::Station)
        .filter_map(|curve| Some((curve, Spline::through(curve)?.polyline(sag))))
        .collect();
    refuse_rival_stations(&stations, reach)?;
    let lengthwise =
        curves.par_iter().filter(|curve| !matches!(curve.kind, Kind::Station | Kind::Transom | Kind::Profile));
    let crossings: Vec<Crossing> = lengthwise.flat_map_iter(|curve| crossings(curve, &stations, reach)).collect();
    let described = |c: &Crossing| {
        format!(
            "it misses station {:?} by {:.1} mm at {}",
            stations[c.station].0.name,
            c.miss * 1e3,
            format_point(c.point)
        )
    };
    if let Some(worst) = least_by(&crossings, |c| c.slack - c.miss).filter(|c| c.miss - c.slack > CONTRADICTION * reach)
    {
        return Err(Error::net(
            worst.place.clone(),
            described(worst),
            "correct one of the two curves there, or remove it",
        ));
    }
    let mut misses: Vec<f64> = crossings.iter().map(|c| (c.miss - c.slack - sag).max(0.0)).collect();
    misses.sort_by(f64::total_cmp);
    let typical = misses.get((misses.len() as f64 * COVERED) as usize).copied().unwrap_or(0.0);
    if typical > 1e-5 * length {
        let problem = format!("crossing curves miss each other by about {:.1} mm", typical * 1e3);
        notes.push(Diagnostic::new(DiagnosticKind::Conflict, format!("{problem}; the surface passes between them")));
    }
    let rounding = rounding(curves, length);
    let noise = 0.6 * typical.max(rounding);
    let disputed: Vec<&Crossing> =
        crossings.iter().filter(|c| c.miss - c.slack > (5.0 * noise).max(DISPUTE * length)).collect();
    if let Some(worst) = least_by(&disputed, |c| -c.miss) {
        let more = if disputed.len() > 1 {
            format!(" (the worst of {} such crossings)", disputed.len())
        } else {
            String::new()
        };
        let problem = format!("{}{more}; the surface passes between them", described(worst));
        notes.push(worst.place.warning(DiagnosticKind::Conflict, &problem).at(worst.point));
    }
    Ok(Agreement { noise, rounding, disputes: disputed.iter().map(|c| (c.point, c.miss)).collect() })
}

/// The step to which the stations' half-breadths were rounded, or zero.
fn rounding(curves: &[NetCurve], length: f64) -> f64 {
    const ENOUGH_VALUES: usize = 12;
    let points = curves.iter().filter(|curve| curve.kind == Kind::Station).flat_map(|curve| &curve.points);
    // Points that a reader inferred have no line, and were never rounded.
    let from_file = points.clone().any(|point| point.line.is_some());
    let mut breadths: Vec<f64> =
        points.filter(|point| point.line.is_some() == from_file).map(|point| point.position.y).collect();
    breadths.sort_by(f64::total_cmp);
    breadths.dedup();
    let on_step = |step: f64| breadths.iter().filter(|&y| (y / step - (y / step).round()).abs() < 0.02).count();
    // On a boat, half-breadths in coarse steps were chosen so, not rounded.
    ROUNDINGS
        .into_iter()
        .filter(|&step| step <= (1e-3 * length).max(0.01))
        .find(|&step| on_step(step) >= ENOUGH_VALUES.max(breadths.len() * 9 / 10))
        .unwrap_or(0.0)
}

/// How far the true curve may lie from its spline, `share` of the way along one chord.
fn slack(curve: &NetCurve, segment: usize, share: f64) -> f64 {
    let chord = |i: usize| curve.points[i + 1].position - curve.points[i].position;
    let turn = |i: usize| if i == 0 || i + 1 >= curve.points.len() { 0.0 } else { angle(chord(i - 1), chord(i)) };
    let bend = if curve.points.len() > 3 { turn(segment) + turn(segment + 1) } else { 1.0 };
    chord(segment).norm() * bend * share * (1.0 - share)
}

fn crossings(curve: &NetCurve, stations: &[(&NetCurve, Vec<Vec3>)], reach: f64) -> Vec<Crossing> {
    let x = |station: usize| stations[station].1[0].x;
    let whole = |station: usize| stations[station].1.iter().all(|p| (p.x - x(station)).abs() < reach / 4.0);
    let mut found = Vec::new();
    for (segment, pair) in curve.points.windows(2).enumerate() {
        let (start, along) = (pair[0].position, pair[1].position - pair[0].position);
        let first = stations.partition_point(|(_, points)| points[0].x < start.x.min(start.x + along.x));
        for plane in (first..stations.len())
            .take_while(|&i| x(i) <= start.x.max(start.x + along.x))
            .filter(|&i| along.x != 0.0 && whole(i))
        {
            let share = (x(plane) - start.x) / along.x;
            let point = start + along * share;
            let pieces = (plane.saturating_sub(4)..stations.len().min(plane + 5))
                .filter(|&i| (x(i) - x(plane)).abs() < reach / 4.0);
            let Some((station, near)) = least_by(
                pieces.filter_map(|i| Some((i, nearest(stations[i].1.iter().copied(), point)?))),
                |(_, near)| near.distance,
            ) else {
                continue;
            };
            let Some(on_chord) = nearest(stations[station].0.positions(), point) else { continue };
            let [low, high] = stations[station]
                .0
                .positions()
                .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], p| [low.min(p.z), high.max(p.z)]);
            // Above or below a station there may be a piece that was not given.
            if (low - reach..=high + reach).contains(&point.z) {
                let slack =
                    slack(curve, segment, share) + slack(stations[station].0, on_chord.segment, on_chord.fraction);
                // A curve that grazes the plane misses by less than it seems to.
                let miss = (point - near.point).cross(&along.normalize()).norm();
                found.push(Crossing {
                    place: Place::point(curve, segment + usize::from(share > 0.5)),
                    point,
                    station,
                    miss,
                    slack,
                });
            }
        }
    }
    found
}

/// Two stations in one plane may be pieces of it, but may not both cover the same heights.
fn refuse_rival_stations(stations: &[(&NetCurve, Vec<Vec3>)], reach: f64) -> Result<(), Error> {
    for pair in stations.windows(2) {
        let [(first, a), (second, b)] = pair else { continue };
        let heights = |points: &[Vec3]| [points[0].z, points[points.len() - 1].z];
        let overlap = heights(a)[1].min(heights(b)[1]) - heights(a)[0].max(heights(b)[0]);
        let apart = b.iter().map(|&p| distance(a.iter().copied(), p));
        // Pieces side by side, such as those of a trimaran's hulls, share heights too, but no end.
        let shares_an_end = [0, a.len() - 1].iter().any(|&end| distance(b.iter().copied(), a[end]) < reach);
        let ends_alike = shares_an_end
            && (heights(a)[1] - heights(b)[1]).abs() < reach
            && (heights(a)[0] - heights(b)[0]).abs() < reach;
        if (a[0].x - b[0].x).abs() < 1e-3 * reach
            && ends_alike
            && overlap > 4.0 * reach
            && apart.fold(0.0, f64::max) > CONTRADICTION * reach
        {
            let problem = format!(
                "it lies in the same plane as station {:?}, x = {:.3}, but has another shape",
                first.name, a[0].x
            );
            return Err(Error::net(Place::point(second, 0), problem, "remove one of the two, or correct its x"));
        }
    }
    Ok(())
}
