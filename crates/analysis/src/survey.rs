//! Which readings are held to the limits of a corner: those on a knuckle, found or declared, and on a V keel.

use crate::Settings;
use crate::gauge::Reading;
use loftsman_brep::{Kink, Link, find_knuckles};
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

    fn is_steep(&self, i: usize, breadth: f64, settings: &Settings) -> bool {
        let may_be_v = self.link.uses.len() == 1 && !settings.knuckles_complete;
        let straight = |bend: f64| self.angle(i).to_radians() / 2.0 > STRAIGHT_SHARE * breadth * bend.abs();
        self.angle(i) > settings.knuckle_angle
            || (may_be_v && self.angle(i) > LEAST_V && self.readings[i].bend.is_some_and(straight))
    }

    /// The step around reading `i`. The points between readings are numbered from `first_point`.
    fn kink(&self, i: usize, first_point: usize) -> Kink {
        let last = self.readings.len() - 1;
        let start = if i == 0 { self.link.ends[0] } else { first_point + i - 1 };
        let end = if i == last { self.link.ends[1] } else { first_point + i };
        let [before, after] = [i.saturating_sub(1), last.min(i + 1)].map(|k| &self.readings[k]);
        let mut kink = Kink::new([start, end], Vec3::zeros());
        (kink.leaving, kink.on_centreline) = ([before.tangent, -self.readings[i].tangent], self.on_centreline);
        kink.length = (after.sample.along - before.sample.along) / 2.0;
        kink
    }
}

/// Fills in `sharp` on every survey.
pub(crate) fn mark_sharp(surveys: &mut [Survey], vertices: usize, breadth: f64, settings: &Settings) {
    let (mut kinks, mut owners) = (Vec::new(), Vec::new());
    for (index, survey) in surveys.iter().enumerate().filter(|(_, survey)| survey.is_open_to_guess(settings)) {
        let (first_point, length) = (vertices + kinks.len(), survey.link.length());
        let least_stretch = if survey.on_centreline { 0.0 } else { STEEP_SHARE * length };
        for i in 0..survey.readings.len() {
            let mut kink = survey.kink(i, first_point);
            kink.least_stretch = survey.is_steep(i, breadth, settings).then_some(least_stretch);
            kinks.push(kink);
            owners.push((index, i));
        }
    }
    let limit = settings.limits.angle;
    // Along a seam, a corner lasts while its angle is beyond the limit, and then until it stops falling.
    let carries = |from: usize, to: usize| {
        let [before, after] = [from, to].map(|kink| surveys[owners[kink].0].angle(owners[kink].1));
        if owners[from].0 == owners[to].0 {
            after > limit || (after < before && after > 1e-3 * limit)
        } else {
            before > limit && before.min(after) >= CONTINUOUS * before.max(after)
        }
    };
    let sharp = find_knuckles(&kinks, carries);
    owners.into_iter().zip(sharp).for_each(|((index, i), sharp)| surveys[index].sharp[i] = sharp);
    mark_declared(surveys, settings);
}

fn mark_declared(surveys: &mut [Survey], settings: &Settings) {
    let chords: Vec<&[Vec3]> = settings.knuckles.iter().flat_map(|line| line.windows(2)).collect();
    let slack = |chord: &[Vec3]| settings.search + CHORD_SLACK * (chord[1] - chord[0]).norm();
    let tree =
        BoxTree::new(chords.iter().map(|chord| Bounds::around(chord.iter().copied()).grown(slack(chord))).collect());
    for survey in surveys {
        // A seam between two faces that is only close to the centreplane, or ends on it, may be a knuckle.
        let centred = survey.readings.iter().filter(|reading| reading.sample.point.y.abs() <= settings.limits.gap);
        let is_keel = survey.link.uses.len() == 1 || 2 * centred.count() > survey.readings.len();
        let is_known = |reading: &Reading, must_align: bool| {
            let (point, mut found) = (reading.sample.point, false);
            tree.search(point, 0.0, |index| {
                let chord = chords[index];
                let Nearest { point: foot, distance, .. } = nearest_on_segment(chord[0], chord[1], point);
                let along = chord[1] - chord[0];
                let overshoot = (point - foot).dot(&along).abs() / along.norm();
                let aligned = !must_align || reading.tangent.dot(&along).abs() > ALIGNED * along.norm();
                // On the centreline a knuckle beside the keel must not count, so there is no slack across.
                let beside =
                    survey.on_centreline && is_keel && chord.iter().any(|end| end.y.abs() > settings.limits.gap);
                found |=
                    aligned && !beside && distance <= slack(chord) && overshoot <= settings.search + distance / 2.0;
                0.0
            });
            found
        };
        // A seam that mostly follows a knuckle may jog where that runs out, more finely than its polyline shows.
        let aligned = survey.readings.iter().filter(|reading| is_known(reading, true)).count();
        let must_align = (survey.on_centreline && is_keel) || 2 * aligned <= survey.readings.len();
        let known: Vec<bool> =
            survey.readings.iter().map(|reading| aligned > 0 && is_known(reading, must_align)).collect();
        survey.sharp.iter_mut().zip(known).for_each(|(sharp, known)| *sharp |= known);
    }
}
