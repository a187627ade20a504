//! Caps for a run that lies in no plane: from each of its curves to a spine on the centreplane.
//!
//! The rim is an edge of the cap itself, so the two meet exactly. Lines square to the centreplane
//! give a deck its sheer, but fold where the rim runs athwart, as it does round a blunt stem; the
//! lines then fan out, by spreading their feet along the spine by the rim's length.

use crate::Error;
use crate::rim;
use crate::runs::side_view;
use loftsman_nurbs::{Curve, KnotVector, Surface, Vec3, chord_parameters};

/// The degrees of fanning that are tried, after square lines, up to feet spread wholly by length.
const FANS: [f64; 4] = [0.05, 0.2, 0.5, 1.0];
/// The first fan is taken whose lines advance at least this fast beside the rim, everywhere.
const SOUND: f64 = 0.03;

/// At each end of a run, how far the rim lies from the spine along the ship, over its half-breadth
/// squared. It is zero unless a transom is cambered.
pub(crate) type Camber = [Vec3; 2];

pub(crate) struct Cap {
    /// One for each curve of the rim, facing outward.
    pub surfaces: Vec<Surface>,
    /// The slowest advance of the lines beside the rim's; it is negative in a fold.
    advance: f64,
    /// Where on the rim that is.
    pub place: Vec3,
    /// The length of rim whose lines fold.
    pub folded: f64,
}

struct Frame {
    origin: Vec3,
    along: Vec3,
    outward: Vec3,
    span: f64,
    camber: Camber,
    /// The rim's side view as distances along and outward; the first never decrease.
    profile: Vec<[f64; 2]>,
}

impl Frame {
    fn new(curves: &[Curve], camber: Camber) -> Self {
        let points = rim::polyline(curves);
        let lengths = chord_parameters(&points);
        let [origin, end] = [0, 1].map(|end| rim::ends(curves)[end]).map(side_view);
        let mut frame = Self { origin, along: end, outward: end, span: 0.0, camber, profile: Vec::new() };
        let feet: Vec<Vec3> = points
            .iter()
            .zip(&lengths)
            .map(|(&point, length)| frame.foot(point, length / lengths[lengths.len() - 1]))
            .collect();
        let chord = feet[feet.len() - 1] - feet[0];
        (frame.origin, frame.along, frame.span) = (feet[0], chord.normalize(), chord.norm());
        frame.outward = frame.along.cross(&Vec3::y());
        let mut reached = 0f64;
        for offset in feet.iter().map(|foot| foot - feet[0]) {
            reached = reached.max(offset.dot(&frame.along));
            frame.profile.push([reached, offset.dot(&frame.outward)]);
        }
        frame
    }

    fn bulge(&self, point: Vec3, share: f64) -> Vec3 {
        self.camber[0].lerp(&self.camber[1], share) * (point.y * point.y)
    }

    fn foot(&self, point: Vec3, share: f64) -> Vec3 {
        side_view(point) - self.bulge(point, share)
    }

    /// The spine's point for one of the rim that lies `share` of the way along it.
    fn spine(&self, point: Vec3, share: f64, fan: f64) -> Vec3 {
        let foot = self.foot(point, share);
        if fan == 0.0 || !(1e-12..1.0 - 1e-12).contains(&share) {
            return foot;
        }
        let distance = (1.0 - fan) * (foot - self.origin).dot(&self.along) + fan * share * self.span;
        let i = self.profile.partition_point(|known| known[0] < distance).clamp(1, self.profile.len() - 1);
        let (before, after) = (self.profile[i - 1], self.profile[i]);
        let blend = ((distance - before[0]) / (after[0] - before[0]).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        self.origin + self.along * distance + self.outward * (before[1] + (after[1] - before[1]) * blend)
    }

    fn surfaces(&self, curves: &[Curve], fan: f64) -> Result<Vec<Surface>, Error> {
        let grevilles = |curve: &Curve| {
            (0..curve.points().len()).map(|i| curve.point(curve.knots().greville(i))).collect::<Vec<_>>()
        };
        let lengths = chord_parameters(&curves.iter().flat_map(grevilles).collect::<Vec<_>>());
        let mut shares = lengths.iter().map(|length| length / lengths[lengths.len() - 1]);
        let surface = |curve: &Curve| {
            let rim: Vec<(Vec3, f64)> = curve.points().iter().copied().zip(shares.by_ref()).collect();
            let mut points: Vec<Vec3> = rim.iter().map(|&(point, share)| self.spine(point, share, fan)).collect();
            if self.camber != Camber::default() {
                let middle = |&(point, share): &(Vec3, f64)| {
                    (self.spine(point, share, fan) + point - self.bulge(point, share)) / 2.0
                };
                points.extend(rim.iter().map(middle));
            }
            points.extend(curve.points());
            let rows = points.len() / rim.len();
            let weights = curve.weights().map(|weights| weights.repeat(rows));
            Ok(Surface::new(curve.knots().clone(), KnotVector::uniform(rows - 1, rows)?, points, weights)?)
        };
        curves.iter().map(surface).collect()
    }

    fn judged(&self, surfaces: Vec<Surface>) -> Cap {
        let mut cap = Cap { surfaces: Vec::new(), advance: f64::INFINITY, place: self.origin, folded: 0.0 };
        for surface in &surfaces {
            for step in surface.row(1.0).steps(3, 12).windows(2) {
                for u in [0.01, 0.5, 0.99].map(|share| step[0] + (step[1] - step[0]) * share) {
                    let (spine, rim) = (surface.jet(u, 0.0), surface.jet(u, 1.0));
                    let [inner, outer] = [spine, rim]
                        .map(|jet| jet.du.cross(&jet.dv).dot(&self.outward) / (rim.du.norm() * jet.dv.norm()));
                    let advance = inner.min(outer);
                    if advance < cap.advance {
                        (cap.advance, cap.place) = (advance, rim.point);
                    }
                    if advance <= 0.0 {
                        cap.folded += rim.du.norm() * (step[1] - step[0]) / 3.0;
                    }
                }
            }
        }
        Cap { surfaces, ..cap }
    }
}

/// The least folded cap.
pub(crate) fn cap(curves: &[Curve], camber: Camber) -> Result<Cap, Error> {
    let frame = Frame::new(curves, camber);
    let mut best = frame.judged(frame.surfaces(curves, 0.0)?);
    for fan in FANS {
        if best.advance < SOUND {
            let cap = frame.judged(frame.surfaces(curves, fan)?);
            if (cap.folded, -cap.advance) < (best.folded, -best.advance) {
                best = cap;
            }
        }
    }
    Ok(best)
}
