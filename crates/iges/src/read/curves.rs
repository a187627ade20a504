//! Curve entities.

use super::conics;
use super::file::Entry;
use super::parameters::Parameters;
use super::reader::{Outcome, Reader};
use super::track::Track;
use crate::Error;
use loftsman_exchange::{range_on, unusable};
use loftsman_nurbs::{Curve, KnotVector, Vec3};

/// The Bézier points of `a + b s + c s² + d s³` for s from 0 to `width`.
pub(super) fn bezier([a, b, c, d]: [Vec3; 4], width: f64) -> [Vec3; 4] {
    let (b, c, d) = (b * width, c * width.powi(2), d * width.powi(3));
    [a, a + b / 3.0, a + (b * 2.0 + c) / 3.0, a + b + c + d]
}

/// The knots of cubic Bézier spans between `breaks`.
pub(super) fn bezier_knots(breaks: &[f64]) -> Result<KnotVector, loftsman_nurbs::Error> {
    let tripled = breaks.iter().flat_map(|&knot| [knot; 3]);
    KnotVector::new(3, breaks.first().copied().into_iter().chain(tripled).chain(breaks.last().copied()).collect())
}

fn b_spline(parameters: &mut Parameters) -> Result<Curve, Error> {
    let (count, degree) = (parameters.integer()? + 1, parameters.integer()?);
    parameters.skip(4);
    let (knots, weights) = (parameters.reals(count + degree + 1)?, parameters.reals(count)?);
    let points = parameters.points(count)?;
    let range = range_on(&knots, degree, [parameters.real()?, parameters.real()?]);
    Curve::from_unclamped(degree, knots, &points, Some(weights), range).map_err(|cause| parameters.place.invalid(cause))
}

fn piecewise_cubic(parameters: &mut Parameters) -> Outcome<Curve> {
    parameters.skip(3);
    let spans = parameters.count(13)?;
    let breaks = parameters.reals(spans + 1)?;
    let mut points = Vec::new();
    for span in breaks.windows(2) {
        let values = parameters.reals(12)?;
        let powers = [0, 1, 2, 3].map(|power| Vec3::from_fn(|axis, _| values[4 * axis + power]));
        points.extend(&bezier(powers, span[1] - span[0])[points.len().min(1)..]);
    }
    Ok(Curve::new(bezier_knots(&breaks)?, points, None)?)
}

/// The points of a copious data entity (106).
pub(super) fn copious(parameters: &mut Parameters) -> Result<Vec<Vec3>, Error> {
    let (layout, count) = (parameters.integer()?, parameters.count(2)?);
    match layout {
        1 => {
            let z = parameters.real()?;
            Ok(parameters.reals(2 * count)?.as_chunks().0.iter().map(|&[x, y]| Vec3::new(x, y, z)).collect())
        }
        2 => parameters.points(count),
        3 => Ok(parameters.points(2 * count)?.into_iter().step_by(2).collect()),
        _ => Err(parameters.place.error(format!("has the unknown layout {layout}"))),
    }
}

impl Reader<'_> {
    /// A curve in its parent's frame.
    pub fn track(&mut self, pointer: usize) -> Outcome<Track> {
        self.visit(pointer, &[], Self::track_of)
    }

    pub fn track_of(&mut self, entry: &Entry, parameters: &mut Parameters) -> Outcome<Track> {
        let plain = |curve: Curve| Track::new(curve, false);
        let track = match entry.place.kind {
            100 => conics::circular(parameters)?,
            102 => {
                let mut track = Track::default();
                for member in parameters.pointers()? {
                    // A composite may name the points where its pieces meet.
                    if matches!(self.entry(member)?.place.kind, 116 | 132) {
                        self.mark_used(member);
                    } else {
                        track.pieces.extend(self.track(member)?.pieces);
                    }
                }
                track
            }
            104 => conics::conic(parameters)?,
            106 => {
                let mut points = copious(parameters)?;
                if entry.form == 63 && points.first() != points.last() {
                    points.push(points[0]);
                }
                let breaks: Vec<f64> = (0..points.len()).map(|i| i as f64).collect();
                plain(Curve::new(KnotVector::from_breaks(1, &breaks)?, points, None)?)
            }
            110 => plain(Curve::polyline(vec![parameters.point()?, parameters.point()?])?),
            112 => plain(piecewise_cubic(parameters)?),
            126 => plain(b_spline(parameters)?),
            142 => match parameters.integers(4)?[3] {
                0 => return unusable("it is given only in the parameters of a surface"),
                curve => self.track(curve)?,
            },
            kind => return unusable(format!("its curve D{} has the unsupported type {kind}", entry.place.pointer)),
        };
        if entry.place.kind != 102 {
            self.count_points(track.pieces.iter().map(|piece| piece.curve.points().len()).sum())?;
        }
        let placement = self.placement(entry)?;
        Ok(track.mapped(|point| placement.apply(point)))
    }
}
