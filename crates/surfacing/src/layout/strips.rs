//! The transverse division into stern, afterbody, midbody, forebody and bow, with boss and bulb.

use super::{Cap, Part, cut, overlap};
use crate::chart::on_knot;
use crate::skin::Skin;
use crate::{Boundary, Error};
use loftsman_nurbs::Vec2;

const BOUNDARIES: [&str; 4] = ["stern", "midbody aft", "midbody forward", "bow"];
const STRIPS: [&str; 5] = ["stern", "afterbody", "midbody", "forebody", "bow"];

/// The midbody holds the stations whose girth is at least this share of the greatest.
const MIDBODY_GIRTH: f64 = 0.96;

/// The limits on where the midbody ends, as shares of the length from the nearer end.
const MIDBODY_END: [f64; 2] = [0.25, 0.42];

/// Stern and bow reach this share of the length beyond the neck of a boss or bulb, or beyond the
/// hull's end if it has neither.
const END_LENGTH: [f64; 2] = [0.04, 0.1];

pub(super) fn divide(skin: &Skin, caps: &[Cap], moved: &[Boundary]) -> Result<(Vec<Part>, Vec<Boundary>), Error> {
    let (lines, keel) = (&skin.lines, |u: f64| skin.spline.point(Vec2::new(u, 0.0)).x);
    if let Some(unknown) = moved.iter().find(|boundary| !BOUNDARIES.contains(&boundary.name.as_str())) {
        return Err(Error::Setting(format!(
            "there is no boundary {:?}; use one of {}",
            unknown.name,
            BOUNDARIES.join(", ")
        )));
    }
    let u_at = |x: f64| crate::roots::root(|u| keel(u) - x, 0.0, 1.0);
    let inward = |end: usize, from: f64, share: f64| from + share * lines.length * if end == 0 { 1.0 } else { -1.0 };
    let girth = |station: &crate::net::Station| {
        station.trace.nodes.windows(2).map(|pair| (pair[1].position - pair[0].position).norm()).sum::<f64>()
    };
    let fullest = lines.stations.iter().map(girth).fold(0.0, f64::max);
    let full: Vec<f64> = lines
        .stations
        .iter()
        .filter(|station| girth(station) >= MIDBODY_GIRTH * fullest)
        .map(|station| station.trace.ends()[0].x)
        .collect();
    let midbody = lines.parallel_span().unwrap_or([full[0], full[full.len() - 1]]);
    let stops = |end: usize| {
        let neck = skin.chart.ends[end].protrusion.map(|p| lines.rim.position(p.neck).x);
        let outer = neck.map_or(inward(end, keel(end as f64), END_LENGTH[1]), |x| inward(end, x, END_LENGTH[0]));
        let share = ((midbody[end] - lines.span[end]).abs() / lines.length).clamp(MIDBODY_END[0], MIDBODY_END[1]);
        // Shares of the chart, kept in order whatever the profile does.
        let from_end = |x: f64| (u_at(x) - end as f64).abs();
        let capped = caps
            .iter()
            .filter(|cap| cap.corner.x == end as f64)
            .map(|cap| (cap.inner.x - cap.corner.x).abs())
            .fold(0.0, f64::max);
        let outer = on_knot(from_end(outer).clamp(0.04, 0.25), 0.012);
        let outer = if outer < 1.3 * capped { capped } else { outer };
        let inner = on_knot(from_end(inward(end, lines.span[end], share)).clamp(0.3, 0.45), 0.02);
        [outer, inner].map(|share| (end as f64 - share).abs())
    };
    let ([stern, aft], [bow, fore]) = (stops(0), stops(1));
    let mut u = [0.0, stern, aft, fore, bow, 1.0];
    for (name, stop) in BOUNDARIES.iter().zip(&mut u[1..]) {
        // A boundary that was saved where it already is stays on its knot.
        let differs = |boundary: &&Boundary| boundary.x.is_nan() || (boundary.x - keel(*stop)).abs() > lines.reach;
        if let Some(boundary) = moved.iter().rfind(|boundary| boundary.name == *name).filter(differs) {
            *stop = on_knot(u_at(boundary.x), 1e-5);
        }
    }
    if let Some(i) = (0..5).find(|&i| u[i + 1] - u[i] < 1e-3 || u[i + 1].is_nan()) {
        let problem = format!("the boundaries leave no room for the {}", STRIPS[i]);
        return Err(Error::Setting(format!(
            "{problem}; keep {} in this order between x = {:.3} and {:.3}",
            BOUNDARIES.join(", "),
            keel(0.0),
            keel(1.0)
        )));
    }

    let mut parts: Vec<Part> =
        STRIPS.into_iter().zip(u.windows(2)).map(|(name, u)| (name, [[u[0], u[1]], [0.0, 1.0]])).collect();
    for (end, name, strip) in [(0, "boss", [u[0], u[1]]), (1, "bulb", [u[4], u[5]])] {
        let Some(protrusion) = skin.chart.ends[end].protrusion else { continue };
        let [nose, neck] = [protrusion.nose, protrusion.neck].map(|node| skin.samples[node].at);
        // Where the whole profile is the chart's lower edge, the neck has no height on it.
        let top = if neck.y > 0.0 {
            neck.y
        } else {
            crate::roots::root(
                |v| skin.spline.point(Vec2::new(strip[1 - end], v)).z - lines.rim.position(protrusion.neck).z,
                0.0,
                1.0,
            )
        };
        let mut rect = [strip, [0.0, on_knot(top.clamp(0.1, 0.8), 0.03)]];
        if neck.y == 0.0 && (strip[0] + 0.02..strip[1] - 0.02).contains(&neck.x) {
            rect[0][end] = on_knot(neck.x, (neck.x - nose.x).abs().min(0.02) / 2.0);
        }
        let near_level = skin
            .creases
            .iter()
            .filter(|crease| crease.axis == 1)
            .map(|crease| crease.knot)
            .chain(caps.iter().map(|cap| cap.inner.y))
            .find(|v| (v - rect[1][1]).abs() < 0.04);
        rect[1][1] = near_level.unwrap_or(rect[1][1]);
        parts = cut(cut(parts, 1, rect[1][1], rect[0], |_| true), 0, rect[0][end], rect[1], |_| true);
        parts.iter_mut().filter(|(_, part)| overlap(part, &rect)).for_each(|part| part.0 = name);
    }
    Ok((parts, BOUNDARIES.iter().zip(&u[1..]).map(|(&name, &u)| Boundary::new(name, keel(u))).collect()))
}
