//! The exact edges of the panels, as curves on their charts.

use crate::Error;
use crate::net::{Edge, Plane};
use crate::skin::{Border, Skin};
use crate::spline::Spot;
use loftsman_lines::{Cure, Diagnostic, DiagnosticKind};
use loftsman_nurbs::polyline::least_by;
use loftsman_nurbs::{Curve, Ends, Vec2, Vec3, chord_parameters, format_point};
use rayon::prelude::*;

/// The most that an edge may be off its plane or its neighbour, in metres. CATIA joins at 1e-6.
pub(crate) const GAP: f64 = 1.5e-7;

/// A wider gap than this is an open seam.
const OPEN: f64 = 1e-6;

/// Each round halves the spans that are not yet that close.
const ROUNDS: usize = 14;

/// No more points are added to an edge that has this many.
const MOST_POINTS: usize = 3000;

/// An intersection further than this many reaches from the given curve is another one.
const ASTRAY: f64 = 20.0;

/// A free edge follows its given points to this share of the tolerance.
const FREE_EDGE: f64 = 0.4;

/// For each skin the curve of each border, and the widest gap that is left, with its place.
#[derive(Clone, Debug)]
pub(crate) struct Outlines {
    pub curves: Vec<Vec<Curve>>,
    widest_gap: (f64, Vec3),
}

impl Outlines {
    /// Traces each edge to within `gap`.
    pub fn new(skins: &[Skin], gap: f64) -> Result<Self, Error> {
        let edges = skins.first().map_or(&[][..], |skin| &skin.lines.features.edges);
        let traced = |(index, edge): (usize, &Edge)| {
            let borders = skins.iter().flat_map(|skin| skin.borders.iter().map(move |border| (skin, border)));
            let sides: Vec<(&Skin, &Border)> = borders.filter(|(_, border)| border.half.edge == index).collect();
            let (curves, gap) =
                if edge.is_fillet { Default::default() } else { Tracer { edge, sides: &sides, gap }.trace()? };
            Ok((sides.iter().map(|side| side.1.half.backward).zip(curves).collect::<Vec<_>>(), gap))
        };
        let traced: Vec<_> = edges.par_iter().enumerate().map(traced).collect::<Result<_, Error>>()?;
        let curve = |border: &Border| {
            let (backward, curve) = traced[border.half.edge].0.iter().find(|side| side.0 == border.half.backward)?;
            Some(if *backward { curve.reversed() } else { curve.clone() })
        };
        Ok(Self {
            curves: skins.iter().map(|skin| skin.borders.iter().filter_map(curve).collect()).collect(),
            widest_gap: least_by(traced.iter().map(|edge| edge.1), |gap| -gap.0).unwrap_or_default(),
        })
    }

    pub fn gap_warning(&self) -> Option<Diagnostic> {
        let (gap, place) = Some(self.widest_gap).filter(|(gap, _)| *gap > OPEN)?;
        let problem = format!("an edge is open by {:.4} mm at {}", gap * 1e3, format_point(place));
        Some(
            Diagnostic::new(DiagnosticKind::OpenSeam, problem)
                .at(place)
                .with_cure(Cure::advice("check the curves around that place")),
        )
    }

    /// Polylines along the knuckles, and along the profile where it is not round.
    pub fn knuckle_lines(&self, skins: &[Skin]) -> Vec<Vec<Vec3>> {
        let mut lines = Vec::new();
        for (skin, curves) in skins.iter().zip(&self.curves) {
            for (border, curve) in skin.borders.iter().zip(curves) {
                let edge = skin.edge(border);
                let samples: Vec<_> = border.samples.iter().map(|&sample| &skin.samples[sample]).collect();
                let on_edge = |at: Vec3| skin.spline.point(skin.spot_on(border, at.xy()));
                if edge.is_knuckle() && !border.half.backward {
                    let steps = curve.steps(1, 4 * samples.len());
                    lines.push(steps.into_iter().map(|t| on_edge(curve.point(t))).collect());
                } else if edge.plane.is_some_and(|plane| plane.normal == Vec3::y()) {
                    let steps: Vec<_> = samples.windows(2).collect();
                    for sharp in steps.split(|step| step[0].round && step[1].round).filter(|run| !run.is_empty()) {
                        let [from, to] = [sharp[0][0], sharp[sharp.len() - 1][1]]
                            .map(|sample| curve.closest(sample.spot.at.push(0.0)));
                        let to = if to > from { to } else { curve.domain()[1] };
                        let steps = curve.steps(2, 4 * samples.len()).into_iter().filter(|t| (from..to).contains(t));
                        lines.push(
                            [from].into_iter().chain(steps).chain([to]).map(|t| on_edge(curve.point(t))).collect(),
                        );
                    }
                }
            }
        }
        lines
    }
}

/// A point of an edge, on each of its one or two sides.
type Spots = Vec<Spot>;

struct Tracer<'a> {
    edge: &'a Edge,
    sides: &'a [(&'a Skin, &'a Border)],
    gap: f64,
}

impl Tracer<'_> {
    /// Where the fit has left a node of the edge.
    fn node(&self, node: usize) -> Spots {
        let spot = |(skin, border): &(&Skin, &Border)| {
            let last = border.samples.len() - 1;
            let sample = &skin.samples[border.samples[if border.half.backward { last - node } else { node }]];
            // The fit's own search stops short of the accuracy that a vertex needs.
            let again = |spot: Spot| skin.spline.descend(sample.target, spot, sample.held).0;
            if node == 0 || node == last { again(again(sample.spot)) } else { sample.spot }
        };
        self.sides.iter().map(spot).collect()
    }

    fn point(&self, spots: &Spots) -> Vec3 {
        self.sides[0].0.spline.point(spots[0])
    }

    fn gap(&self, spots: &Spots) -> f64 {
        match (&self.sides[1..], self.edge.plane) {
            ([(other, _), ..], _) => (other.spline.point(spots[1]) - self.point(spots)).norm(),
            (_, Some(plane)) => plane.height(self.point(spots)).abs(),
            _ => 0.0,
        }
    }

    /// The point at which the two sides meet, or the one side meets its plane. It is sought square to a
    /// `chord` on the first side's chart, so that points stay in their order however uneven that is.
    fn settled(&self, mut spots: Spots, chord: Vec2) -> Option<Spots> {
        let start = self.point(&spots);
        for _ in 0..16 {
            if self.gap(&spots) < self.gap / 100.0 {
                let is_near = (self.point(&spots) - start).norm() < ASTRAY * self.sides[0].0.lines.reach;
                return is_near.then_some(spots);
            }
            let locals: Vec<_> =
                self.sides.iter().zip(&spots).map(|((skin, _), &spot)| skin.spline.local(spot)).collect();
            let tangent = |side: usize| Plane {
                normal: locals[side].normal(),
                level: locals[side].normal().dot(&locals[side].point),
            };
            let (a, b) = (tangent(0), if locals.len() > 1 { tangent(1) } else { self.edge.plane? });
            let middle = locals.iter().map(|local| local.point).sum::<Vec3>() / locals.len() as f64;
            let (cosine, [off_a, off_b]) = (a.normal.dot(&b.normal), [a, b].map(|plane| plane.height(middle)));
            let away = a.normal * (off_a - cosine * off_b) + b.normal * (off_b - cosine * off_a);
            let along = a.normal.cross(&b.normal);
            let nearest = middle - away / along.norm_squared();
            let [step, onward] = [nearest - locals[0].point, along].map(|way| locals[0].step_toward(way, [false; 2]));
            let back = step.dot(&chord) / onward.dot(&chord);
            let (meeting, share) = (nearest - along * back, (chord.norm() / (step - onward * back).norm()).min(1.0));
            for (((skin, _), spot), local) in self.sides.iter().zip(&mut spots).zip(&locals) {
                let step =
                    Some(local.step_toward(meeting - local.point, [false; 2])).filter(|step| step.sum().is_finite())?;
                *spot = skin.spline.stepped(*spot, step * share);
            }
        }
        None
    }

    fn curves(&self, stops: &[(f64, Spots)]) -> Result<Vec<Curve>, Error> {
        let parameters: Vec<f64> = stops.iter().map(|stop| stop.0).collect();
        let curve = |side: usize| {
            let points: Vec<Vec3> = stops.iter().map(|stop| stop.1[side].at.push(0.0)).collect();
            Ok(if points.len() == 2 {
                Curve::polyline(points)?.with_domain([parameters[0], parameters[1]])?
            } else {
                Curve::interpolate(&parameters, &points, Ends::default())?
            })
        };
        (0..self.sides.len()).map(curve).collect()
    }

    /// The place on the `curves` at `t`, on the sheets of a stop `near` it.
    fn spots_at(&self, curves: &[Curve], t: f64, near: &Spots) -> Spots {
        let spot =
            |side: usize| self.sides[side].0.spline.stepped(near[side], curves[side].point(t).xy() - near[side].at);
        (0..curves.len()).map(spot).collect()
    }

    fn with_parameters(&self, spots: Vec<Spots>) -> Vec<(f64, Spots)> {
        let points: Vec<Vec3> = spots.iter().map(|spots| spots[0].at.push(0.0)).collect();
        let mut stops: Vec<(f64, Spots)> = chord_parameters(&points).into_iter().zip(spots).collect();
        stops.dedup_by_key(|stop| stop.0);
        if stops.len() < 2 {
            stops.push((1.0, stops[0].1.clone()));
        }
        stops
    }

    /// The curve on each side in the edge's direction, and the widest gap with its place.
    fn trace(&self) -> Result<(Vec<Curve>, (f64, Vec3)), Error> {
        let mut stops = self.with_parameters(self.seeds());
        if self.sides.len() == 1 && self.edge.plane.is_none() {
            return Ok((self.curves(&self.fewest(&stops)?)?, Default::default()));
        }
        if self.edge.tied {
            // Both sides have the same parameters here.
            let (curves, last) = (self.curves(&stops)?, self.edge.trace.nodes.len() - 1);
            let gap = |node: usize| {
                let at = curves[0].point(stops[1].0 * node as f64 / last as f64).xy();
                let spots: Spots = self.sides.iter().map(|(skin, border)| skin.spot_on(border, at)).collect();
                (self.gap(&spots), self.point(&spots))
            };
            let widest = least_by((0..=last).map(gap), |gap| -gap.0).unwrap_or_default();
            return Ok((curves, widest));
        }
        let mut round = 0;
        loop {
            let curves = self.curves(&stops)?;
            let (mut added, mut widest) = (Vec::new(), (0.0, Vec3::zeros()));
            for [(from, start), (to, end)] in stops.array_windows() {
                let at = |share: f64| {
                    self.spots_at(&curves, from + (to - from) * share, if share < 0.6 { start } else { end })
                };
                let gap = [0.2, 0.5, 0.8].map(|share| self.gap(&at(share))).into_iter().fold(0.0, f64::max);
                if gap > self.gap {
                    widest = if gap > widest.0 { (gap, self.point(start)) } else { widest };
                    // Beside a tight turn the curve can swing out beyond its stops.
                    let chord = end[0].at - start[0].at;
                    let is_between = |spots: &Spots| {
                        (0.25..0.75).contains(&((spots[0].at - start[0].at).dot(&chord) / chord.norm_squared()))
                    };
                    let halfway = || start.iter().zip(end).map(|(a, b)| a.moved_to((a.at + b.at) / 2.0)).collect();
                    added.extend(
                        self.settled(Some(at(0.5)).filter(is_between).unwrap_or_else(halfway), chord)
                            .filter(|_| to - from > 10.0 * self.gap)
                            .map(|spots| ((from + to) / 2.0, spots)),
                    );
                }
            }
            if added.is_empty() || round == ROUNDS || stops.len() > MOST_POINTS {
                return Ok((curves, widest));
            }
            stops.extend(added);
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            round += 1;
        }
    }

    /// The vertices, and the nodes between them that settle onto the edge in their order.
    fn seeds(&self) -> Vec<Spots> {
        let trace = &self.edge.trace;
        let last = trace.nodes.len() - 1;
        let (mut seeds, end) = (vec![self.node(0)], self.node(last));
        for node in (1..last).filter(|_| !self.edge.tied) {
            let chord = self.node(node + 1)[0].at - self.node(node - 1)[0].at;
            let Some(spots) = self.settled(self.node(node), chord) else { continue };
            let ahead = |from: &Spots, to: &Spots| (to[0].at - from[0].at).dot(&chord) > chord.norm_squared() / 8.0;
            if ahead(&seeds[seeds.len() - 1], &spots) && (ahead(&spots, &end) || node + 4 < last) {
                seeds.push(spots);
            }
        }
        seeds.push(end);
        seeds
    }

    /// As few of a free edge's stops as describe it, so that it does not follow their noise.
    fn fewest(&self, stops: &[(f64, Spots)]) -> Result<Vec<(f64, Spots)>, Error> {
        let mut kept = vec![0, stops.len() - 1];
        loop {
            let chosen: Vec<(f64, Spots)> = kept.iter().map(|&stop| stops[stop].clone()).collect();
            let curves = self.curves(&chosen)?;
            let off = |(t, spots): &(f64, Spots)| {
                let near = curves[0].project(spots[0].at.push(0.0), *t);
                (self.point(&self.spots_at(&curves, near, spots)) - self.point(spots)).norm()
            };
            let limit = FREE_EDGE * self.sides[0].0.lines.tolerance;
            let failing =
                kept.array_windows().filter(|&&[from, to]| stops[from + 1..to].iter().any(|stop| off(stop) > limit));
            let added: Vec<usize> = failing.map(|[from, to]| (from + to) / 2).collect();
            if added.is_empty() {
                return Ok(chosen);
            }
            kept.extend(added);
            kept.sort_unstable();
        }
    }
}
