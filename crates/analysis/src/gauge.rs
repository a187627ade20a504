//! Measuring along one link.

use crate::{Extent, Sample, Seam, SeamKind};
use loftsman_brep::{BorderPoint, Link};
use loftsman_nurbs::polyline::{self, lerp};
use loftsman_nurbs::{Face, Vec3};

/// The fewest samples on a seam, which keeps its plot smooth.
const MIN_SAMPLES: usize = 48;
/// The fewest samples from one station to the next; a cubic span then gets six.
const PER_STATION: usize = 2;
/// How many peaks of each measurement are searched. The samples miss a peak's height by little, so
/// the highest is among the first few.
const PEAKS: usize = 3;
/// Golden-section steps on a peak. They leave 0.2% of the distance between two samples.
const PEAK_STEPS: usize = 14;
/// The fraction of a seam left out where it runs into a point without a tangent plane. Nearer to it,
/// the normal shows only the rounding in the file.
const TIP: f64 = 1e-3;

/// The three measurements, each with the level below which it is rounding and has no peaks.
type Measurement = (fn(&Sample) -> f64, f64);
const MEASUREMENTS: [Measurement; 3] = [(|s| s.gap, 1e-10), (|s| s.angle, 1e-7), (|s| s.curvature, 1e-8)];

/// A sample with the parameters it was taken at.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    t: [f64; 2],
    pub tangent: Vec3,
    /// The first face's normal curvature across the link.
    pub bend: Option<f64>,
    pub sample: Sample,
}

/// Measures a link against its second face or, if it has none, against its mirror image in y = 0.
pub(crate) struct Gauge<'a> {
    pub faces: &'a [Face],
    pub link: &'a Link,
}

impl Gauge<'_> {
    fn flipped(&self) -> bool {
        matches!(self.link.uses[..], [first, second] if first.forward == second.forward)
    }

    fn read(&self, [t, guess]: [f64; 2]) -> Reading {
        let normal = |side: usize, spot: &BorderPoint| {
            spot.jet
                .normal()
                .unwrap_or_else(|| self.faces[self.link.uses[side].face].surface.normal(spot.uv.x, spot.uv.y))
        };
        let first = self.link.uses[0].evaluate(self.faces, t);
        let (point, own) = (first.jet.point, normal(0, &first));
        let across = |spot: &BorderPoint, normal: Vec3| spot.jet.normal_curvature(normal.cross(&spot.tangent));
        let bend = across(&first, own);
        let (foot, gap, other, curvature) = match self.link.uses.get(1) {
            Some(part) => {
                let second = part.foot(self.faces, point, guess);
                let (other, sign) = (normal(1, &second), if self.flipped() { -1.0 } else { 1.0 });

                let jump = bend.zip(across(&second, other)).map_or(0.0, |(a, b)| (a - sign * b).abs());
                (second.t, (second.jet.point - point).norm(), other * sign, jump)
            }
            None => (t, 2.0 * point.y.abs(), Vec3::new(own.x, -own.y, own.z), 0.0),
        };
        let angle = polyline::angle(own, other).to_degrees();
        let normal = (own + other).try_normalize(1e-9).unwrap_or(own);
        let tangent = first.tangent.try_normalize(0.0).unwrap_or_default();
        Reading { t: [t, foot], tangent, bend, sample: Sample { along: 0.0, point, normal, gap, angle, curvature } }
    }

    /// Readings along the whole link.
    pub fn survey(&self) -> Vec<Reading> {
        let mut places: Vec<[f64; 2]> = self.link.stations.iter().map(|station| station.t).collect();
        let last = places.len() - 1;
        let whole = (places[last][0] - places[0][0]).abs();
        for (end, next) in [(0, 1), (last, last - 1)] {
            let spread = |side: usize, t: f64| {
                let jet = self.link.uses[side].evaluate(self.faces, t).jet;
                jet.du.cross(&jet.dv).norm()
            };
            let is_tip = |side: usize| spread(side, places[end][side]) < TIP * spread(side, places[next][side]);
            // Even a plain end is read from just inside: the surface may have a crease there.
            let inset = whole * if (0..self.link.uses.len()).any(is_tip) { TIP } else { 1e-10 };
            places[end] =
                between(places[end], places[next], (inset / (places[next][0] - places[end][0]).abs()).min(0.25));
        }
        let parts = PER_STATION.max(MIN_SAMPLES.div_ceil(last));
        let inner =
            places.windows(2).flat_map(|ends| (0..parts).map(|k| between(ends[0], ends[1], k as f64 / parts as f64)));
        let mut readings: Vec<Reading> = inner.chain([places[last]]).map(|t| self.read(t)).collect();
        number_along(&mut readings);
        readings
    }

    /// The seam that `readings` cover, with its peaks searched.
    pub fn seam(&self, kind: SeamKind, readings: &[Reading]) -> Seam {
        let mut all = readings.to_vec();
        for (value, noise) in MEASUREMENTS {
            let height = |i: usize| value(&readings[i].sample);
            let around = |i: usize| [i.saturating_sub(1), (i + 1).min(readings.len() - 1)];
            let is_peak = |&i: &usize| height(i) > noise && around(i).into_iter().all(|k| height(k) <= height(i));
            let mut peaks: Vec<usize> = (0..readings.len()).filter(is_peak).collect();
            peaks.sort_by(|&a, &b| height(b).total_cmp(&height(a)));
            for &i in peaks.iter().take(PEAKS).filter(|&&i| height(i) > height(peaks[0]) / 2.0) {
                let top = self.climb(around(i).map(|k| readings[k].t), value);
                all.extend((value(&top.sample) > height(i)).then_some(top));
            }
        }
        all.sort_by(|a, b| a.t[0].total_cmp(&b.t[0]));
        number_along(&mut all);
        let samples: Vec<Sample> = all.iter().map(|reading| reading.sample).collect();
        let [gap, angle, curvature] = MEASUREMENTS.map(|(value, _)| Extent::of(&samples, value).unwrap_or_default());
        let faces = [0, self.link.uses.len() - 1].map(|side| self.link.uses[side].face);
        let length = samples.last().map_or(0.0, |sample| sample.along);
        Seam { kind, faces, length, flipped: self.flipped(), gap, angle, curvature, samples }
    }

    /// The highest reading between two places, by golden section.
    fn climb(&self, [mut near, mut far]: [[f64; 2]; 2], value: fn(&Sample) -> f64) -> Reading {
        const GOLDEN: f64 = 0.381_966_011_250_105;
        let mut best = self.read(between(near, far, GOLDEN));
        for _ in 0..PEAK_STEPS {
            let trial = self.read(between(best.t, far, GOLDEN));
            if value(&trial.sample) > value(&best.sample) {
                (near, best) = (best.t, trial);
            } else {
                (near, far) = (trial.t, near);
            }
        }
        best
    }
}

fn between(start: [f64; 2], end: [f64; 2], share: f64) -> [f64; 2] {
    [0, 1].map(|side| lerp(start[side], end[side], share))
}

fn number_along(readings: &mut [Reading]) {
    let mut along = 0.0;
    for i in 0..readings.len() {
        along += (readings[i].sample.point - readings[i.saturating_sub(1)].sample.point).norm();
        readings[i].sample.along = along;
    }
}
