//! The free edges of the half hull, joined into closed loops.

use super::Trace;
use crate::{Error, Place};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, NetCurve};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Vec3, format_point};

/// A monohull has one loop. Each further hull or aperture adds one.
#[derive(Clone, Debug)]
pub(crate) struct Rim {
    /// Loop after loop, each curve starting where the one before it ends.
    pub traces: Vec<Trace>,
    /// The traces of each loop.
    pub loops: Vec<std::ops::Range<usize>>,
}

impl Rim {
    pub(super) fn join(
        curves: &[NetCurve],
        length: f64,
        reach: f64,
        tolerance: f64,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let mut loose: Vec<NetCurve> = curves.iter().filter(|curve| curve.kind.is_rim()).cloned().collect();
        if loose.is_empty() {
            return Err(missing(curves, Place::default()).unwrap_or(Error::Fit("the net has no rim".into())));
        }
        let mut rim = Self { traces: Vec::new(), loops: Vec::new() };
        while !loose.is_empty() {
            let mut chain = next_loop(&mut loose, reach, tolerance, notes).map_err(|error| match &error {
                Error::Net { place, .. } => missing(curves, place.clone()).unwrap_or(error),
                _ => error,
            })?;
            chain.iter_mut().for_each(|curve| drop_hooks(curve, reach));
            let first = rim.traces.len();
            rim.traces.extend(chain.iter().filter_map(|curve| Trace::of(curve, length)));
            rim.loops.push(first..rim.traces.len());
        }
        Ok(rim)
    }

    pub fn distance(&self, target: Vec3) -> f64 {
        self.traces.iter().map(|trace| trace.nearest(target).distance).fold(f64::INFINITY, f64::min)
    }

    /// Whether a curve only retraces the rim, as a station on a plumb stem or transom does.
    pub(super) fn carries(&self, trace: &Trace, reach: f64) -> bool {
        trace.given().all(|point| self.distance(point) <= reach / 4.0)
    }
}

/// Drops a corner that is all but at the end of its curve. It is the same corner, given twice.
fn drop_hooks(curve: &mut NetCurve, reach: f64) {
    for _ in 0..2 {
        if let [end, next, _, ..] = curve.points[..]
            && next.knuckle
            && (next.position - end.position).norm() < reach / 4.0
        {
            curve.points.remove(1);
        }
        curve.points.reverse();
    }
}

/// The likeliest cause of an open rim is that a whole kind of curve is missing.
fn missing(curves: &[NetCurve], place: Place) -> Option<Error> {
    let has = |kind: Kind| curves.iter().any(|curve| curve.kind == kind);
    let meets_centreplane = curves.iter().flat_map(NetCurve::positions).any(|point| point.y == 0.0);
    let (kind, what) = match (has(Kind::Profile) || !meets_centreplane, has(Kind::Deck)) {
        (false, _) => (Kind::Profile.name(), "the centreline of stern, keel and stem"),
        (_, false) => (Kind::Deck.name(), "the hull's top edge"),
        _ => return None,
    };
    Some(Error::net(place, format!("the net has no {kind}"), format!("add {what} as a curve of kind {kind}")))
}

/// Takes the curves of one loop out of `loose`, turned to follow each other and with their ends moved together.
fn next_loop(
    loose: &mut Vec<NetCurve>,
    reach: f64,
    tolerance: f64,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<NetCurve>, Error> {
    let last = |curve: &NetCurve| curve.points.len() - 1;
    let mut chain = vec![loose.remove(0)];
    loop {
        let tip = chain.len() - 1;
        let end_index = last(&chain[tip]);
        let end = chain[tip].points[end_index].position;
        let ends = loose.iter().enumerate().flat_map(|(i, curve)| [(i, 0), (i, last(curve))]);
        let gap_to = |curve: &NetCurve, point: usize| (curve.points[point].position - end).norm();
        let can_close = chain.iter().flat_map(NetCurve::positions).any(|point| (point - end).norm() > reach);
        let onward = least_by(ends, |&(i, point)| gap_to(&loose[i], point))
            .filter(|&(i, point)| !can_close || gap_to(&loose[i], point) <= gap_to(&chain[0], 0));
        let (next, start) = onward.map_or((&chain[0], 0), |(i, point)| (&loose[i], point));
        let (target, gap) = (next.points[start].position, gap_to(next, start));
        let place = Place::point(&chain[tip], end_index);
        if gap > reach {
            let problem = format!(
                "the rim does not close: the curve ends at {}, {gap:.3} m from the nearest end of {:?}",
                format_point(end),
                next.name
            );
            let cure = "make profile, deck and transom meet end to end, adding a transom if one is missing";
            return Err(Error::net(place, problem, cure));
        }
        if gap > tolerance {
            let mended = format!("a gap of {:.1} mm to {:?} was closed", gap * 1e3, next.name);
            notes.push(place.warning(DiagnosticKind::Mended, &mended).at(end));
        }
        let mut joint = (end + target) / 2.0;
        if next.kind == Kind::Profile || chain[tip].kind == Kind::Profile {
            joint.y = 0.0;
        }
        chain[tip].points[end_index].position = joint;
        let Some((i, _)) = onward else {
            chain[0].points[0].position = joint;
            return Ok(chain);
        };
        let next = chain.push_mut(loose.remove(i));
        if start > 0 {
            next.points.reverse();
        }
        next.points[0].position = joint;
    }
}
