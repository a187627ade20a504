//! Telling the corners that are meant from the kinks that are faults.

use crate::Settings;
use crate::gauge::Reading;
use loftsman_brep::Link;
use loftsman_nurbs::polyline::{Nearest, nearest_on_segment};
use loftsman_nurbs::{Bounds, BoxTree, Vec3};

/// The fraction of a seam that must exceed the knuckle angle. A shorter spike is a fold, and a fault.
const STEEP_SHARE: f64 = 0.1;
/// How far a seam may lie from a known knuckle's chord, as a fraction of the chord's length. It
/// allows for an arc of 25°.
const CHORD_SLACK: f64 = 0.055;
/// The cosine of the angle (30°) within which two lines run the same way.
const ALIGNED: f64 = 0.866;
/// A knuckle goes on into the next seam if the angles where they meet are in at least this ratio.
const CONTINUOUS: f64 = 0.75;

/// The least angle to the mirror image, in degrees, that is taken for a V keel: a rise of floor of 1°.
const LEAST_V: f64 = 2.0;
/// A V keel's sides are so straight that their curvature would need more than this fraction of the
/// half-breadth to round it off. A round part that misses its mirror image needs far less.
const STRAIGHT_SHARE: f64 = 0.05;

/// The readings along one link, and which of them lie on a corner that is meant.
pub(crate) struct Survey<'a> {
    pub link: &'a Link,
    pub readings: Vec<Reading>,
    pub on_centreline: bool,
    pub sharp: Vec<bool>,
}

impl Survey<'_> {
    fn angle(&self, i: usize) -> f64 {
        self.readings[i].sample.angle
    }

    /// Whether the angle alone may make this a knuckle.
    fn is_open_to_guess(&self, settings: &Settings) -> bool {
        self.on_centreline || !settings.knuckles_complete
    }

    /// Marks the corner through reading `seed` as far as it goes: while the angle is beyond the
    /// limit, and then down to where it stops falling.
    fn spread(&mut self, seed: usize, limit: f64) {
        self.sharp[seed] = true;
        for step in [-1, 1] {
            let mut at = seed;
            while let Some(next) = at.checked_add_signed(step).filter(|&next| next < self.readings.len()) {
                let falling = self.angle(next) < self.angle(at) && self.angle(next) > 1e-3 * limit;
                if self.sharp[next] || !(self.angle(next) > limit || falling) {
                    break;
                }
                (self.sharp[next], at) = (true, next);
            }
        }
    }

    fn mark_steep(&mut self, breadth: f64, settings: &Settings) {
        let may_be_v = self.link.uses.len() == 1 && !settings.knuckles_complete;
        let is_v = |i: usize| {
            let straight = |bend: f64| self.angle(i).to_radians() / 2.0 > STRAIGHT_SHARE * breadth * bend.abs();
            may_be_v && self.angle(i) > LEAST_V && self.readings[i].bend.is_some_and(straight)
        };
        let steep: Vec<usize> =
            (0..self.readings.len()).filter(|&i| self.angle(i) > settings.knuckle_angle || is_v(i)).collect();
        let along = |i: usize| self.readings[i].sample.along;
        let length: f64 =
            steep.windows(2).filter(|pair| pair[0] + 1 == pair[1]).map(|pair| along(pair[1]) - along(pair[0])).sum();
        if self.on_centreline || length >= STEEP_SHARE * along(self.readings.len() - 1) {
            steep.into_iter().for_each(|seed| self.spread(seed, settings.limits.angle));
        }
    }

    /// The index of the reading at one end, and the direction that leaves that end.
    fn end(&self, end: usize) -> (usize, Vec3) {
        let i = end * (self.readings.len() - 1);
        (i, self.readings[i].tangent * if end == 0 { 1.0 } else { -1.0 })
    }
}

/// Fills in `sharp` on every survey.
pub(crate) fn mark_sharp(surveys: &mut [Survey], vertices: usize, breadth: f64, settings: &Settings) {
    let mut meeting = vec![Vec::new(); vertices];
    let mut pending = Vec::new();
    for (index, survey) in surveys.iter_mut().enumerate().filter(|(_, survey)| survey.is_open_to_guess(settings)) {
        survey.mark_steep(breadth, settings);
        (0..2).for_each(|end| meeting[survey.link.ends[end]].push((index, end)));
        pending.extend([(index, 0), (index, 1)]);
    }
    while let Some((index, end)) = pending.pop() {
        let from = &surveys[index];
        let (i, leaving) = from.end(end);
        let (sharp, angle, on_centreline) = (from.sharp[i], from.angle(i), from.on_centreline);
        for &(next, end) in meeting[from.link.ends[end]].iter().filter(|_| sharp && angle > settings.limits.angle) {
            let to = &mut surveys[next];
            let (k, onward) = to.end(end);
            let in_line = (on_centreline && to.on_centreline) || leaving.dot(&onward) < -ALIGNED;
            if !to.sharp[k] && in_line && to.angle(k).min(angle) >= CONTINUOUS * to.angle(k).max(angle) {
                to.spread(k, settings.limits.angle);
                pending.push((next, 1 - end));
            }
        }
    }
    mark_known(surveys, settings);
}

fn mark_known(surveys: &mut [Survey], settings: &Settings) {
    let chords: Vec<&[Vec3]> = settings.knuckles.iter().flat_map(|line| line.windows(2)).collect();
    let slack = |chord: &[Vec3]| settings.search + CHORD_SLACK * (chord[1] - chord[0]).norm();
    let tree =
        BoxTree::new(chords.iter().map(|chord| Bounds::around(chord.iter().copied()).grown(slack(chord))).collect());
    for survey in surveys {
        let is_known = |reading: &Reading| {
            let (point, mut found) = (reading.sample.point, false);
            tree.search(point, 0.0, |index| {
                let chord = chords[index];
                let Nearest { point: foot, distance, .. } = nearest_on_segment(chord[0], chord[1], point);
                let along = chord[1] - chord[0];
                let overshoot = (point - foot).dot(&along).abs() / along.norm();
                let aligned = reading.tangent.dot(&along).abs() > ALIGNED * along.norm();
                // On the centreline a knuckle beside the keel must not count, so there is no slack across.
                let beside = survey.on_centreline && chord.iter().any(|end| end.y.abs() > settings.limits.gap);
                found |=
                    aligned && !beside && distance <= slack(chord) && overshoot <= settings.search + distance / 2.0;
                0.0
            });
            found
        };
        let known: Vec<bool> = survey.readings.iter().map(is_known).collect();
        survey.sharp.iter_mut().zip(known).for_each(|(sharp, known)| *sharp |= known);
    }
}
