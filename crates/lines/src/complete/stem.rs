//! The profile between and beyond the stations of one end.

use super::Size;
use super::outline::Stop;
use super::planes::Plane;
use crate::NetPoint;
use crate::geometry::{least_by, point, quantile, range, run_out};
use loftsman_nurbs::Vec3;

/// The shares of a stem's height at which the waterlines are run out to the centreline.
const LEVELS: [f64; 5] = [0.02, 0.15, 0.35, 0.6, 0.8];

/// A waterline that runs out within this share of the way to an empty station ends on that station.
const SNAP: f64 = 0.75;

/// The stations of one end, in the order of [`trace`](super::outline::trace).
pub struct Body<'a> {
    pub planes: &'a [Plane],
    pub size: &'a Size,
    /// The x of the first station beyond them that has no breadth.
    pub limit: Option<f64>,
}

/// A stretch of the profile within one bay between stations.
struct Leg {
    from: Vec3,
    to: Vec3,
    /// The plane at the inner side of the bay.
    bay: usize,
    shape: Shape,
    contour: Vec<Vec3>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// From one station to the next, under the hull.
    Keel,
    /// Back from one station to the one before, over a bulb.
    Top,
    /// Out from a station and back to it, toward +x or −x.
    Loop { outward: bool, is_gap: bool },
    /// From the last stop to the deck.
    Stem,
}

impl Body<'_> {
    fn bay_width(&self, bay: usize) -> Option<f64> {
        self.planes.get(bay + 1).map(|next| next.x).or(self.limit).map(|x| x - self.planes[bay].x)
    }

    /// The distance from `plane` to the one before it.
    pub fn spacing(&self, plane: usize) -> f64 {
        self.planes[plane].x - self.planes[plane.saturating_sub(1)].x
    }

    /// Whether the foot of a station is so high that the line to the next one is the rake of the stem.
    pub fn is_up_the_stem(&self, foot: Vec3) -> bool {
        foot.z > self.size.keel + 0.5 * self.size.depth
    }

    /// How far beyond `plane` some measure of the stations dwindles to nothing.
    pub fn run_out_of(&self, plane: usize, measure: impl Fn(&Plane) -> f64) -> Option<f64> {
        let samples = self.planes[..=plane].iter().rev().take(3).map(|plane| (plane.x, measure(plane)));
        run_out(&samples.take_while(|sample| sample.1 > 0.0).collect::<Vec<_>>())
    }

    /// How far beyond `plane` its middle waterlines meet the centreline, if they are plainly running in to it.
    fn run_in(&self, plane: usize) -> Option<f64> {
        /// The waterlines of a pram or a barge would need more than this share of the length.
        const FARTHEST: f64 = 0.15;
        let (keel, top) = (self.planes[plane].keel().z, self.planes[plane].top().z);
        let run_outs = [0.4, 0.6, 0.8].map(|share| {
            self.run_out_of(plane, |plane| plane.breadth_at(keel + share * (top - keel))).unwrap_or(f64::INFINITY)
        });
        Some(quantile(run_outs, 0.5)).filter(|&distance| distance < FARTHEST * self.size.length)
    }

    /// Whether a station has most of the hull's depth, as few transoms have.
    pub fn is_deep(&self, plane: usize) -> bool {
        self.planes[plane].top().z - self.planes[plane].keel().z > 0.6 * self.size.depth
    }

    /// Whether a deep station's deck and waterlines all run in, so that a stem follows however close the stations stand.
    pub fn runs_to_stem(&self, plane: usize) -> bool {
        let deck = self.run_out_of(plane, |plane| plane.top().y);
        self.is_deep(plane) && deck.is_some_and(|deck| deck < self.size.length / 4.0) && self.run_in(plane).is_some()
    }

    /// How far the hull reaches beyond `plane`, given where a waterline of this `breadth` would run out.
    pub fn reach(&self, plane: usize, run_out: Option<f64>, breadth: f64) -> f64 {
        let farthest = 1.5 * self.spacing(plane).max(self.size.length / 20.0);
        match (self.bay_width(plane), run_out) {
            (Some(width), _) if plane + 1 < self.planes.len() => {
                // A waterline that does not even run out toward the next station ends in a round nose.
                run_out.filter(|&distance| distance < 1.5 * width).unwrap_or(breadth.max(0.3 * width)).min(0.9 * width)
            }
            (Some(width), Some(distance)) if distance < SNAP * width => distance,
            (Some(width), _) => width,
            (None, Some(distance)) if distance < farthest => distance,
            (None, distance) => {
                let round = (2.0 * breadth).min(farthest);
                // A long run is trusted as far as the other waterlines bear it out.
                match distance.zip(self.run_in(plane)) {
                    Some((distance, others)) if distance < 1.25 * others => distance,
                    Some((_, others)) => others.max(round),
                    None => round,
                }
            }
        }
    }

    /// The profile through `stops` and on to `end`, which is on the deck if `is_pointed`. It takes in
    /// the points of the `contour`, and is estimated from the stations where there are none.
    pub fn profile(
        &self,
        stops: &[Stop],
        deck_plane: usize,
        end: Vec3,
        is_pointed: bool,
        contour: &[Vec3],
    ) -> Vec<NetPoint> {
        let at = |stop: &Stop| self.planes[stop.plane].end(stop.piece, stop.upper);
        let leg = |pair: &[Stop]| {
            let (a, b) = (pair[0], pair[1]);
            let (bay, shape) = match (a.plane == b.plane, a.upper) {
                (true, upper) => {
                    (a.plane - usize::from(upper), Shape::Loop { outward: !upper, is_gap: a.piece != b.piece })
                }
                (false, true) => (b.plane, Shape::Top),
                (false, false) => (a.plane, Shape::Keel),
            };
            Leg { from: at(&a), to: at(&b), bay, shape, contour: Vec::new() }
        };
        let mut legs: Vec<Leg> = stops.windows(2).map(leg).collect();
        let last = at(&stops[stops.len() - 1]);
        if end != last {
            legs.push(Leg {
                from: last,
                to: end,
                bay: deck_plane,
                shape: if is_pointed { Shape::Stem } else { Shape::Top },
                contour: Vec::new(),
            });
        }
        for &p in contour {
            self.assign(p, &mut legs);
        }
        let mut points = vec![NetPoint::new(at(&stops[0]), false)];
        for leg in &mut legs {
            if leg.contour.is_empty() {
                points.extend(self.estimate(leg));
            } else {
                let [low, high] = range([leg.from.z, leg.to.z]);
                let climbs = high - low > self.size.gap()
                    && leg.contour.iter().all(|p| (low - self.size.gap()..=high + self.size.gap()).contains(&p.z));
                // Points beside the nose of a bulb do not say how far it reaches.
                let misses_nose = matches!(leg.shape, Shape::Loop { .. })
                    && leg.contour.iter().all(|p| (2.0 * p.z - low - high).abs() > (high - low) / 2.0);
                if climbs && (misses_nose || leg.contour.len() < 3 && matches!(leg.shape, Shape::Stem | Shape::Keel)) {
                    leg.contour.extend(self.estimate_beside(leg));
                }
                let axis = if climbs { 2 } else { 0 };
                let sense = (leg.to[axis] - leg.from[axis]).signum();
                let onward = (leg.to.x - leg.from.x).signum();
                leg.contour.sort_by(|a, b| {
                    (sense * a[axis]).total_cmp(&(sense * b[axis])).then((onward * a.x).total_cmp(&(onward * b.x)))
                });
                points.extend(leg.contour.iter().map(|&p| NetPoint::new(p, false)));
            }
            points.push(NetPoint::new(leg.to, false));
        }
        points
    }

    /// Gives a point of the contour to the leg that passes it.
    fn assign(&self, p: Vec3, legs: &mut [Leg]) {
        /// A point this share of a leg from its end would only disturb the tangent there.
        const CROWDED: f64 = 0.02;
        let miss = |leg: &Leg| {
            let [low, high] = range([leg.from.z, leg.to.z]);
            (low - p.z).max(p.z - high).max(0.0)
        };
        let may_take = |leg: &&mut Leg| {
            let is_keel = matches!(leg.shape, Shape::Keel | Shape::Top);
            let outer =
                self.planes.get(leg.bay + 1).map_or(if is_keel { leg.to.x } else { f64::INFINITY }, |next| next.x);
            let slack = if is_keel { 0.1 * self.size.depth } else { 0.0 };
            // A plumb stem may stand on a station, or a hair inside it.
            let inner = self.planes[leg.bay].x - if leg.shape == Shape::Stem { self.size.gap() } else { 0.0 };
            (inner..=outer).contains(&p.x) && miss(leg) <= slack
        };
        if let Some(leg) = least_by(legs.iter_mut().filter(may_take), |leg| miss(leg)) {
            let room = (CROWDED * (leg.to - leg.from).norm()).min(0.01 * self.size.depth);
            if [leg.from, leg.to].iter().chain(leg.contour.last()).all(|other| (other - p).norm() > room) {
                leg.contour.push(p);
            }
        }
    }

    /// The estimated points of a leg where its few given ones are far away. They do not pass those.
    fn estimate_beside(&self, leg: &Leg) -> Vec<Vec3> {
        let rise = (leg.to.z - leg.from.z).abs();
        let is_far = |p: &Vec3| leg.contour.iter().all(|given| (given.z - p.z).abs() > 0.3 * rise);
        let behind = |p: Vec3| {
            let x = |x: f64, given: &Vec3| match leg.shape {
                Shape::Loop { outward, .. } => {
                    if outward {
                        x.max(given.x)
                    } else {
                        x.min(given.x)
                    }
                }
                _ if given.z > p.z => x.min(given.x),
                _ => x.max(given.x),
            };
            Vec3::new(leg.contour.iter().fold(p.x, x), 0.0, p.z)
        };
        self.estimate(leg).iter().map(|p| p.position).filter(is_far).map(behind).collect()
    }

    fn estimate(&self, leg: &Leg) -> Vec<NetPoint> {
        let rise = leg.to.z - leg.from.z;
        let plane = &self.planes[leg.bay];
        let earlier_rise = (plane.keel().z - self.planes[leg.bay.saturating_sub(1)].keel().z).abs();
        // A chine runs evenly from station to station, and must not be left outside the profile.
        let has_chine = || self.planes[leg.bay + 1].pieces[0].points.iter().any(|p| p.knuckle);
        match leg.shape {
            Shape::Loop { outward, is_gap } => self.rounding(leg, outward, is_gap),
            Shape::Keel if self.is_up_the_stem(leg.from) => Vec::new(),
            Shape::Stem if rise > 0.2 * self.size.depth => {
                let plain = || if self.is_on_rake(leg) { self.straight(leg) } else { self.climb(leg, earlier_rise) };
                self.bulbous(leg).unwrap_or_else(plain)
            }
            // A keel that jumps between two stations has a stem or a sternpost there.
            Shape::Keel if rise > 0.2 * self.size.depth && rise > 4.0 * earlier_rise && !has_chine() => {
                self.climb(leg, earlier_rise)
            }
            _ => Vec::new(),
        }
    }

    /// Whether a leg starts where the stations already climb the stem. It then runs straight to the deck,
    /// since a forefoot of its own would make an S.
    fn is_on_rake(&self, leg: &Leg) -> bool {
        let (plane, before) = (&self.planes[leg.bay], &self.planes[leg.bay.saturating_sub(1)]);
        leg.from.x == plane.x
            && leg.from.z > self.size.keel + 0.25 * self.size.depth
            && leg.from.z - before.end(before.pieces.len() - 1, false).z > 0.1 * self.size.depth
    }

    /// The points that keep a stem straight. It needs them only over a bulb, whose turn the spline would carry on.
    fn straight(&self, leg: &Leg) -> Vec<NetPoint> {
        let shares = LEVELS[1..].iter().filter(|_| self.planes[leg.bay].pieces.len() > 1);
        shares.map(|&share| NetPoint::new(leg.from.lerp(&leg.to, share), false)).collect()
    }

    /// A stem or sternpost, from where the waterlines run out.
    fn climb(&self, leg: &Leg, earlier_rise: f64) -> Vec<NetPoint> {
        let plane = &self.planes[leg.bay];
        let heights = LEVELS.map(|share| leg.from.z + share * (leg.to.z - leg.from.z));
        let mut reach = heights
            .map(|z| self.reach(leg.bay, self.run_out_of(leg.bay, |plane| plane.breadth_at(z)), plane.breadth_at(z)));
        let top = leg.to.x - plane.x;
        let has_bulb = heights.windows(2).any(|pair| plane.breadth_at(pair[0]) > 1.02 * plane.breadth_at(pair[1]));
        if !has_bulb {
            reach[0] = reach[0].min(top);
        }
        let raw = reach;
        for i in 1..LEVELS.len() {
            let (above, share) = raw.get(i + 1).map_or((top, 1.0), |&above| (above, LEVELS[i + 1]));
            let between = raw[i - 1] + (above - raw[i - 1]) * (LEVELS[i] - LEVELS[i - 1]) / (share - LEVELS[i - 1]);
            reach[i] = (raw[i] + between) / 2.0;
            if leg.shape == Shape::Keel {
                reach[i] = reach[i].max(reach[i - 1]).min(top * (0.85 + 0.15 * LEVELS[i]));
            } else if !has_bulb {
                reach[i] = reach[i].max(reach[i - 1]).min(top * (0.4 + 0.6 * LEVELS[i]).max(reach[0] / top).min(1.0));
            }
        }
        // The next station says where the hull ends, but an estimated stem head must be met more closely.
        let slack: f64 = if leg.shape == Shape::Keel { 1.25 } else { 1.03 };
        let ends_at_top = |&z: &f64| {
            let run_out = self.run_out_of(leg.bay, |plane| plane.breadth_at(z));
            run_out.is_some_and(|run| (1.0 / slack..slack).contains(&(run / top)))
        };
        if heights[1..].iter().all(ends_at_top) {
            // Waterlines that all run out at one place end on a plumb stem there.
            reach[1..].fill(top);
            reach[0] = if reach[0] > 0.7 * top { top } else { reach[0] };
        } else if leg.shape == Shape::Keel || !has_bulb {
            bend_one_way(&mut reach, top);
        }
        let mut points: Vec<NetPoint> =
            reach.iter().zip(heights).map(|(reach, z)| point(plane.x + reach, 0.0, z)).collect();
        let has_foot = leg.from.x == plane.x
            && (!has_bulb || plane.breadth_at(heights[0]) > 0.8 * plane.breadth_at(heights[1]))
            && earlier_rise < 0.02 * self.size.depth
            && reach[0] > 0.3 * range(reach)[1];
        if has_foot {
            points[0].position.z = leg.from.z;
            // A post that stands steeply on the keel has a heel; a spline round it would dip below the keel.
            let post = points[1].position - points[0].position;
            points[0].knuckle = post.z > post.x;
        } else {
            points.remove(0);
        }
        points
    }

    /// The stem beyond a station that has a waist over a bulb: the station's own outline, scaled to
    /// reach the bulb's nose below and the stem head above.
    fn bulbous(&self, leg: &Leg) -> Option<Vec<NetPoint>> {
        /// A section that narrows less than this is no waist.
        const WAIST: f64 = 0.9;
        const MOST_POINTS: usize = 24;
        let plane = &self.planes[leg.bay];
        let outline: Vec<Vec3> = plane.pieces.last()?.positions().collect();
        let widest = |part: &[Vec3]| least_by(part, |p| -p.y).copied().unwrap_or_default();
        let (top, step) = (*outline.last().filter(|_| outline[0] == leg.from)?, outline.len().div_ceil(MOST_POINTS));
        let narrowing = |i: &usize| outline[*i].y / widest(&outline[..*i]).y.min(top.y).max(f64::MIN_POSITIVE);
        let waist =
            least_by((2..outline.len() - 1).step_by(step.div_ceil(8)), narrowing).filter(|i| narrowing(i) < WAIST)?;
        let bulb = widest(&outline[..waist]);
        let nose = self.nose(leg.bay, bulb.z, (outline[waist].z - leg.from.z) / 2.0);
        let stem = |i: usize| {
            let p = outline[i];
            let (breadth, reach) = if i > waist { (top.y, leg.to.x - plane.x) } else { (bulb.y, nose) };
            // Behind a blunt stem the breadth grows with the root of the distance, and behind a sharp one evenly.
            let scaled = reach * (p.y / breadth).powi(if breadth > reach { 2 } else { 1 });
            // The spline must clear the station at the waist.
            point(plane.x + scaled.max((0.1 * nose).min(3.0 * p.y)), 0.0, p.z)
        };
        let is_taken =
            |i: &usize| i.abs_diff(waist).is_multiple_of(step) && outline[*i].z < leg.to.z - 0.03 * self.size.depth;
        Some((1..outline.len() - 1).filter(is_taken).map(stem).collect())
    }

    /// How far a bulb of this half-height, widest at height `z`, reaches beyond `plane`.
    fn nose(&self, plane: usize, z: f64, half_height: f64) -> f64 {
        // The square of the breadth falls off evenly toward a round nose.
        let run_out = self.run_out_of(plane, |plane| plane.breadth_at(z).powi(2));
        let breadth = self.planes[plane].breadth_at(z);
        self.within_bay(plane, run_out.unwrap_or(breadth).min((1.2 * half_height).max(1.5 * breadth)))
    }

    fn within_bay(&self, bay: usize, reach: f64) -> f64 {
        let width = self.bay_width(bay).unwrap_or(f64::INFINITY);
        reach.min(self.spacing(bay).max(self.size.length / 40.0)).min(0.9 * width)
    }

    /// The nose of a bulb or boss, or the throat above it, as half an ellipse.
    fn rounding(&self, leg: &Leg, outward: bool, is_gap: bool) -> Vec<NetPoint> {
        let (middle, half) = ((leg.from.z + leg.to.z) / 2.0, (leg.to.z - leg.from.z) / 2.0);
        let width = self.bay_width(leg.bay).unwrap_or(f64::INFINITY);
        let depth = if is_gap {
            let neck = self.run_out_of(leg.bay, |plane| plane.breadth_at(middle)).filter(|_| !outward);
            neck.map_or(width / 2.0, |distance| width - distance).clamp(0.1 * width, 0.9 * width).min(2.0 * half.abs())
        } else if outward {
            self.nose(leg.bay, middle, half.abs())
        } else {
            self.within_bay(leg.bay, self.planes[leg.bay + 1].breadth_at(middle))
        };
        let x = |share: f64| leg.from.x + share * if outward { depth } else { -depth };
        vec![
            point(x(0.6), 0.0, middle - 0.7 * half),
            point(x(1.0), 0.0, middle),
            point(x(0.6), 0.0, middle + 0.7 * half),
        ]
    }
}

/// Takes any S out of a stem above its forefoot. The stem keeps the side to which it mostly bends.
fn bend_one_way(reach: &mut [f64; 5], top: f64) {
    const PASSES: usize = 12;
    let on_chord = |reach: &[f64; 5], [below, i, above]: [usize; 3]| {
        let (end, level) = reach.get(above).map_or((top, 1.0), |&end| (end, LEVELS[above]));
        reach[below] + (end - reach[below]) * (LEVELS[i] - LEVELS[below]) / (level - LEVELS[below])
    };
    let is_spoon = (2..LEVELS.len()).map(|i| reach[i] - on_chord(reach, [1, i, LEVELS.len()])).sum::<f64>() >= 0.0;
    for i in (0..PASSES).flat_map(|_| 2..LEVELS.len()) {
        let straight = on_chord(reach, [i - 1, i, i + 1]);
        reach[i] = if is_spoon { reach[i].max(straight) } else { reach[i].min(straight) };
    }
}
