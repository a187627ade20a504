//! How one end of the hull is closed: to a point, or by a transom.

use super::outline::{Stop, trace};
use super::planes::Plane;
use super::stem::Body;
use crate::NetPoint;
use crate::geometry::{drop_repeats, least_by, order_section, polynomial, range, turns};
use loftsman_nurbs::Vec3;

/// What the net already has at this end.
#[derive(Default)]
pub struct Given {
    /// The profile, running toward this end.
    pub profile: Option<Vec<NetPoint>>,
    pub deck_end: Option<Vec3>,
    /// The transom, from the centreline to the deck.
    pub transom: Option<Vec<NetPoint>>,
    /// Points of the profile, in no order.
    pub contour: Vec<Vec3>,
    /// Ends of waterlines and buttocks that are neither on the centreline nor on the deck.
    pub loose_ends: Vec<Vec3>,
    /// The user says that there is a transom at this x.
    pub transom_x: Option<f64>,
    /// How far the finer end of the hull reaches beyond its last station, where that is not given.
    pub finer_overhang: f64,
    /// It is the forward end.
    pub is_bow: bool,
}

/// How an end is closed.
#[derive(Clone, Debug, PartialEq)]
pub enum Closure {
    /// Profile and deck meet.
    Point,
    GivenTransom,
    /// The last station is the transom.
    Station,
    /// A new transom, from the centreline to the deck.
    Transom(Vec<NetPoint>),
}

/// One closed end.
pub struct End {
    /// From the middle plane, or the whole of a given profile.
    pub profile: Vec<NetPoint>,
    pub deck_end: Vec3,
    pub closure: Closure,
    pub stops: Vec<Stop>,
    /// The last plane that reaches the deck.
    pub deck_plane: usize,
    /// It is closed by its last station, although the deck is running in to a point.
    pub is_doubtful: bool,
}

/// Closes the end. The finer end of a hull is the more readily taken to run to a point.
pub fn close(body: &Body, middle: usize, mut given: Given, is_finer: bool) -> End {
    let (stops, deck_plane) = trace(body.planes, middle);
    let plane = &body.planes[deck_plane];
    let end = Ending { body, plane, index: deck_plane };
    let is_last = deck_plane + 1 == body.planes.len();
    let gap = body.size.gap();
    given.loose_ends.retain(|p| is_last && p.x > plane.x + gap);
    let profile_end = given.profile.as_ref().and_then(|profile| profile.last()).map(|p| p.position);
    let beyond: Vec<Vec3> = given.contour.iter().copied().filter(|p| p.x > plane.x + gap).collect();

    let is_pointed = match (&given.transom, given.deck_end) {
        (Some(_), _) => false,
        (_, Some(deck_end)) => deck_end.y <= gap,
        _ if given.loose_ends.len() > 1 || (is_last && given.transom_x.is_some()) => false,
        _ if !is_last => true,
        _ => end.looks_pointed(profile_end, &beyond, is_finer, &given),
    };
    let (keel_end, deck_end, closure) = if is_pointed {
        let at_deck = profile_end.filter(|&p| end.is_at_deck(p));
        let tip = given.deck_end.or(at_deck).unwrap_or_else(|| end.tip(given.profile.as_deref(), &beyond));
        let tip = Vec3::new(tip.x, 0.0, tip.z);
        (tip, tip, Closure::Point)
    } else if let Some([first, .., last]) = given.transom.as_deref() {
        (first.position, last.position, Closure::GivenTransom)
    } else {
        if let Some(profile) = given.profile.as_mut().filter(|_| profile_end.is_some_and(|p| end.is_at_deck(p))) {
            end.trim_transom_centreline(profile);
        }
        let profile_end = given.profile.as_ref().and_then(|profile| profile.last()).map(|p| p.position);
        let asked = given.transom_x.filter(|&x| x > plane.x + gap).map(|x| end.carried(x, Plane::top));
        end.transom(profile_end, given.deck_end.or(asked), &given.loose_ends)
    };
    let profile = match given.profile {
        Some(mut profile) => {
            if is_pointed && profile_end.is_some_and(|p| (p - keel_end).norm() > gap) {
                profile.last_mut().into_iter().for_each(|p| p.knuckle = true);
                profile.push(NetPoint::new(keel_end, false));
            }
            profile
        }
        None => {
            // A stem head that is given bounds the hull as an empty station would.
            let limit = body.limit.or((beyond == [keel_end]).then_some(keel_end.x));
            given.contour.retain(|p| *p != keel_end);
            Body { limit, ..*body }.profile(&stops, deck_plane, keel_end, is_pointed, &given.contour)
        }
    };
    let is_doubtful = closure == Closure::Station
        && (is_finer || body.runs_to_stem(deck_plane))
        && plane.top().y > 0.1 * body.size.half_beam
        && end.deck_run_out().is_some_and(|run_out| run_out < body.size.length / 4.0);
    End { profile, deck_end, closure, stops, deck_plane, is_doubtful }
}

/// The last plane that reaches the deck, with those before it.
struct Ending<'a> {
    body: &'a Body<'a>,
    plane: &'a Plane,
    index: usize,
}

impl Ending<'_> {
    fn foot(plane: &Plane) -> Vec3 {
        plane.end(plane.pieces.len() - 1, false)
    }

    /// A point of the stations, carried straight on to `x`.
    fn carried(&self, x: f64, of: impl Fn(&Plane) -> Vec3) -> Vec3 {
        /// A steeper sheer or keel than this is a step, which does not go on.
        const STEEPEST: f64 = 0.5;
        let (last, before) = (of(self.plane), of(&self.body.planes[self.index.saturating_sub(1)]));
        let mut slope = (last - before) / self.body.spacing(self.index).max(f64::MIN_POSITIVE);
        slope.x = 1.0;
        if slope.z.abs() > STEEPEST {
            slope.z = 0.0;
        }
        last + slope * (x - last.x)
    }

    fn deck_run_out(&self) -> Option<f64> {
        self.body.run_out_of(self.index, |plane| plane.top().y)
    }

    /// How far the deck reaches beyond the last station. The blunter it runs out and the fuller that station
    /// is, the rounder is its end, where not the breadth but its square falls off evenly.
    fn deck_reach(&self) -> Option<f64> {
        /// A deck is as sharp as it seems if the stations before the last one put its end this near.
        const AGREEMENT: f64 = 0.05;
        let sharp = self.deck_run_out()?;
        let earlier = self.body.run_out_of(self.index.saturating_sub(1), |plane| plane.top().y);
        let is_sharp =
            earlier.is_some_and(|earlier| (earlier - self.body.spacing(self.index) - sharp).abs() < AGREEMENT * sharp);
        let is_bounded = self.body.limit.is_some() || self.index + 1 < self.body.planes.len();
        let round =
            self.body.run_out_of(self.index, |plane| plane.top().y.powi(2)).filter(|_| !is_sharp && !is_bounded);
        let top = self.plane.top();
        let half_way_up = self.plane.breadth_at((Self::foot(self.plane).z + top.z) / 2.0);
        let bluntness = (top.y / sharp).min(1.0) * (half_way_up / top.y).min(1.0);
        // The rake of the stem may show that the end is rounder still. Over a bulb the feet show no rake.
        let raked = self.along_stem().filter(|_| self.plane.pieces.len() == 1).unwrap_or(sharp);
        Some(round.map_or(sharp, |round| (sharp + (round - sharp) * bluntness).min(raked.max(round))))
    }

    /// How far beyond the last station the line through its foot and the one before reaches the deck.
    fn along_stem(&self) -> Option<f64> {
        let (foot, before) = (Self::foot(self.plane), Self::foot(&self.body.planes[self.index.saturating_sub(1)]));
        (foot.z > before.z).then(|| (self.plane.top().z - foot.z) * self.body.spacing(self.index) / (foot.z - before.z))
    }

    fn is_at_deck(&self, p: Vec3) -> bool {
        let deck = self.carried(p.x, Plane::top).z;
        p.z > deck - 0.15 * (deck - Self::foot(self.plane).z)
    }

    fn looks_pointed(&self, profile_end: Option<Vec3>, beyond: &[Vec3], is_finer: bool, given: &Given) -> bool {
        let finer_overhang = given.finer_overhang;
        let (size, breadth) = (self.body.size, self.plane.top().y);
        let run_out = self.deck_run_out().unwrap_or(f64::INFINITY);
        let bluntest = if is_finer { 6.0 } else { 2.5 };
        let closes_within = |distance: f64| {
            distance > size.gap() && (run_out < bluntest * distance || breadth < bluntest * distance / 2.0)
        };
        if let Some(p) = profile_end {
            return if self.is_at_deck(p) {
                closes_within(p.x - self.plane.x)
            } else {
                run_out < 1.2 * (p.x - self.plane.x)
            };
        }
        if let Some(highest) = least_by(beyond, |p| -p.z) {
            // Above its last point the contour may rake out by up to 45°.
            let rake = Some(self.plane.top().z - highest.z).filter(|&rise| rise < 0.15 * size.depth);
            let head = self.tip(None, beyond).x.min(highest.x + rake.unwrap_or(0.0)).max(highest.x);
            let closes = is_finer || closes_within(head - self.plane.x);
            // A contour that ends far below the deck does not rule out a point.
            if closes || rake.is_some() {
                return closes;
            }
        }
        if let Some(limit) = self.body.limit {
            return is_finer || run_out < bluntest * (limit - self.plane.x);
        }
        // A station that is all but a line is the face of a stem, and a short one its very head.
        // So is a narrow one on which a keel plank ends at its full width.
        let plank = |plane: &Plane| plane.pieces[0].points.iter().find(|p| p.knuckle).map(|p| p.position.y);
        let widths = plank(self.plane).zip(plank(&self.body.planes[self.index.saturating_sub(1)]));
        let narrow = if widths.is_some_and(|(last, before)| last > 0.9 * before) { 0.1 } else { 0.03 };
        let is_stem_face = self.plane.breadth() < narrow * size.half_beam
            && self.plane.top().z - Self::foot(self.plane).z > 0.5 * size.depth;
        let spacing = self.body.spacing(self.index);
        if is_finer {
            // A V that starts up the stem, or flares to a wide deck, is no bow transom: those are shallow and full.
            let (foot, before) = (Self::foot(self.plane), Self::foot(&self.body.planes[self.index.saturating_sub(1)]));
            let is_deep = self.body.is_deep(self.index);
            // A counter climbs as steeply to its transom.
            let is_on_stem = given.is_bow && foot.z - before.z > 0.25 * spacing;
            let fullness = self.plane.mean_breadth() / breadth;
            // Behind a round stem the section is a parabola, which fills two thirds of its box.
            let is_vee = (is_deep && fullness < 0.45) || (is_on_stem && fullness < 0.7);
            let farthest = (1.5 * spacing.max(size.length / 20.0)).min(size.length / 4.0);
            let closes = (given.is_bow && self.body.runs_to_stem(self.index))
                || (run_out < farthest && breadth < 0.5 * size.half_beam)
                || (is_vee && self.deck_reach().is_some_and(|reach| reach < size.length / 8.0));
            return closes && !is_stem_face;
        }
        // Lines usually start at their transom. The blunter end is pointed only if it closes well within
        // one more bay, or within one bay where the finer end is not much finer, or just as that does.
        let within_bay = (0.95 * spacing).min(2.0 * finer_overhang);
        let farthest = (spacing / 2.0).max(size.length / 30.0).max(within_bay).max(1.05 * finer_overhang.min(spacing));
        !is_stem_face && run_out < farthest.min(size.length / 8.0) && breadth < 0.5 * size.half_beam
    }

    /// Where the deck meets the centreline.
    fn tip(&self, profile: Option<&[NetPoint]>, beyond: &[Vec3]) -> Vec3 {
        let mut known: Vec<Vec3> =
            profile.map_or(beyond.to_vec(), |profile| profile.iter().rev().take(2).map(|p| p.position).collect());
        let next = self.body.planes.get(self.index + 1).map_or(f64::INFINITY, |next| next.x);
        let foot = Self::foot(self.plane);
        known.retain(|p| p.x < next && p.z >= foot.z);
        // One point of the contour shows the rake only together with a foot that is on the stem too.
        let is_on_stem = foot.z > self.body.size.keel + 0.2 * self.body.size.depth;
        known.extend(
            (known.len() == 1 && (profile.is_some() || is_on_stem || self.is_at_deck(known[0]))).then_some(foot),
        );
        known.sort_by(|a, b| b.z.total_cmp(&a.z));
        let mut reach = self.body.reach(self.index, self.deck_reach(), self.plane.top().y);
        // Stations that climb the stem show its rake. Above the last one it does not flatten into a beak.
        let before = Self::foot(&self.body.planes[self.index.saturating_sub(1)]);
        if let Some(along_stem) =
            self.along_stem().filter(|_| foot.z > self.body.size.keel + 0.7 * self.body.size.depth)
        {
            let loosely = (2.0 * along_stem).max(self.plane.top().y);
            reach = reach.min(if self.body.is_up_the_stem(before) { along_stem } else { loosely });
        }
        let estimate = self.carried(known.first().map_or(f64::MIN, |p| p.x).max(self.plane.x + reach), Plane::top);
        match known[..] {
            // A lone point of the contour at deck height is the stem head itself.
            [highest, ..]
                if highest.z >= self.carried(highest.x, Plane::top).z - self.body.size.gap() && beyond.len() == 1 =>
            {
                highest
            }
            [highest, below, ..]
                if highest.z > below.z
                    && (profile.is_some() || estimate.z - highest.z < 0.5 * self.body.size.depth) =>
            {
                let along = |z: f64| polynomial(&[(highest.z, highest.x), (below.z, below.x)], z);
                let x = along(self.carried(along(estimate.z), Plane::top).z);
                let x = x.min(highest.x + 2.0 * reach).min(next - self.body.size.gap());
                // The line from a station's foot through one waterline's end says less than the deck does.
                let x = if profile.is_none() && below == foot { x.min(estimate.x) } else { x };
                let x = x.min(self.body.limit.unwrap_or(x).max(highest.x));
                if x > self.plane.x { self.carried(x, Plane::top) } else { estimate }
            }
            _ => estimate,
        }
    }

    /// Takes off the part of a given profile that runs up the middle of the transom.
    fn trim_transom_centreline(&self, profile: &mut Vec<NetPoint>) {
        const CORNER: f64 = 30.0;
        let turns = turns(profile);
        let is_corner = |&i: &usize| (turns[i] > CORNER || profile[i].knuckle) && !self.is_at_deck(profile[i].position);
        if let Some(corner) = (0..profile.len())
            .rev()
            .take_while(|&i| profile[i].position.x > self.plane.x - self.body.spacing(self.index))
            .find(is_corner)
        {
            profile.truncate(corner + 1);
        }
    }

    /// The transom between its known ends: through the `loose_ends`, or else like the last station.
    fn transom(&self, keel_end: Option<Vec3>, deck_end: Option<Vec3>, loose_ends: &[Vec3]) -> (Vec3, Vec3, Closure) {
        let (foot, top, gap) = (Self::foot(self.plane), self.plane.top(), self.body.size.gap());
        let [lowest, highest] = [1.0, -1.0].map(|sense| least_by(loose_ends, |p| sense * p.z).copied());
        // The x of a plane transom through the loose ends at height `z`, if they show its rake.
        let raked = |z: f64| {
            let (low, high) = lowest.zip(highest).filter(|(low, high)| high.z - low.z > 0.25 * (top.z - foot.z))?;
            Some(polynomial(&[(low.z, low.x), (high.z, high.x)], z).max(self.plane.x))
        };
        let keel = keel_end.unwrap_or_else(|| {
            let keel = self.carried(raked(foot.z).unwrap_or(lowest.or(deck_end).map_or(foot.x, |p| p.x)), Self::foot);
            Vec3::new(keel.x, 0.0, keel.z.min(lowest.map_or(foot.z + 0.9 * (top.z - foot.z), |p| p.z)))
        });
        let deck = deck_end.unwrap_or_else(|| {
            let deck = self.carried(raked(top.z).unwrap_or(highest.or(keel_end).map_or(top.x, |p| p.x)), Plane::top);
            Vec3::new(deck.x, deck.y.max(0.1 * top.y), deck.z)
        });
        if (keel - foot).norm() <= gap && (deck - top).norm() <= gap {
            return (foot, top, Closure::Station);
        }
        let mut points: Vec<NetPoint>;
        if loose_ends.len() > 3 {
            points = [keel].iter().chain(loose_ends).map(|&p| NetPoint::new(p, false)).collect();
            order_section(&mut points);
            points.push(NetPoint::new(deck, false));
            drop_repeats(&mut points, gap);
        } else {
            points = self.plane.pieces[self.plane.pieces.len() - 1].points.clone();
            let height = range(points.iter().map(|p| p.position.z))[1] - foot.z;
            for p in &mut points {
                let mut moved = keel.lerp(&deck, (p.position.z - foot.z) / height.max(gap));
                moved.y = p.position.y * deck.y / top.y.max(gap);
                *p = NetPoint::new(moved, p.knuckle);
            }
            points.last_mut().into_iter().for_each(|p| p.position = deck);
        }
        (keel, deck, Closure::Transom(points))
    }
}
