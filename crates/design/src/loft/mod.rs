//! Cuts a curve net from a hull that is given as one function, so that all its curves agree.

mod contour;
mod spacing;

use contour::Contours;
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::{Vec2, Vec3, chord_parameters, root};

/// A plane that only grazes the hull leaves a curve shorter than this share of its length, which
/// is dropped.
const SHORTEST_CURVE: f64 = 1e-3;
/// The widest spacing of points on a station, as a share of the hull's depth.
const STATION_SPACING: f64 = 0.08;
/// The widest spacing of points on the other curves, as a share of the hull's length.
const LENGTHWISE_SPACING: f64 = 0.025;

/// A half hull as a function of position.
pub(crate) trait Shape {
    /// Negative inside the hull and positive in the water; it never falls as y grows.
    fn field(&self, at: Vec3) -> f64;
    /// The corners of a box with room around the hull. Where its aft side cuts, there is a transom.
    fn room(&self) -> [Vec3; 2];
    /// The height of the deck edge.
    fn deck(&self, x: f64) -> f64;
    /// The height of the chine, if there is one.
    fn chine(&self, _x: f64) -> Option<f64> {
        None
    }
    /// Whether the chine is still a corner at this point of it.
    fn is_sharp(&self, _at: Vec3) -> bool {
        true
    }
}

/// Where to cut.
#[derive(Default)]
pub(crate) struct Planes {
    pub stations: Vec<f64>,
    pub waterlines: Vec<f64>,
    pub buttocks: Vec<f64>,
}

/// Stations from `aft` to `fore`: twenty to the length, halved and halved again toward the ends.
pub(crate) fn stations(length: f64, [aft, fore]: [f64; 2]) -> Vec<f64> {
    let wanted = |i: i32| match i.min(80 - i) {
        ..=12 => true,
        13..=24 => i % 2 == 0,
        _ => i % 4 == 0,
    };
    let all = (-40..=120).filter(|&i| wanted(i)).map(|i| length * f64::from(i) / 80.0);
    all.filter(|x| (aft + length / 250.0..fore - length / 250.0).contains(x)).collect()
}

/// The rim, the chine and the cuts by `planes`, rounded to under a millionth of the length.
pub(crate) fn cut(shape: &impl Shape, planes: &Planes) -> Net {
    let [low, high] = shape.room();
    let loft = Loft { shape, low, high, resolution: 10f64.powf((6.0 - (high.x - low.x).log10()).ceil()) };
    let mut curves = loft.buttock("profile", Kind::Profile, 0.0);
    curves.extend(loft.level("deck", Kind::Deck, |x| shape.deck(x)));
    curves.extend(loft.station("transom", Kind::Transom, low.x));
    if shape.chine(low.x).is_some() {
        for mut chine in loft.level("chine", Kind::Knuckle, |x| shape.chine(x).unwrap_or(0.0)) {
            let runs = chine.points.split(|point| !shape.is_sharp(point.position));
            chine.points = runs.max_by_key(|run| run.len()).unwrap_or_default().to_vec();
            curves.extend((chine.points.len() > 3).then_some(chine));
        }
    }
    for x in planes.stations.iter().map(|&x| loft.round(x)) {
        curves.extend(loft.station(&format!("ST{x}"), Kind::Station, x));
    }
    for z in planes.waterlines.iter().map(|&z| loft.round(z)) {
        curves.extend(loft.level(&format!("WL{z}"), Kind::Waterline, |_| z));
    }
    for y in planes.buttocks.iter().map(|&y| loft.round(y)) {
        curves.extend(loft.buttock(&format!("BT{y}"), Kind::Buttock, y));
    }
    Net::new(curves)
}

/// The hull's half-breadth, or `None` where it has none.
pub(crate) fn half_breadth(shape: &impl Shape, x: f64, z: f64) -> Option<f64> {
    let [low, high] = shape.room();
    let within = x >= low.x && z <= shape.deck(x);
    within.then(|| root(|y| shape.field(Vec3::new(x, y, z)), [0.0, high.y], 1e-10 * high.y))?
}

struct Loft<'a, S> {
    shape: &'a S,
    low: Vec3,
    high: Vec3,
    /// Steps to the metre.
    resolution: f64,
}

impl<S: Shape> Loft<'_, S> {
    fn round(&self, value: f64) -> f64 {
        (value * self.resolution).round() / self.resolution + 0.0
    }

    fn length(&self) -> f64 {
        self.high.x - self.low.x
    }

    fn station(&self, name: &str, kind: Kind, x: f64) -> Vec<NetCurve> {
        let corners = [Vec2::new(0.0, self.low.z), Vec2::new(self.high.y, self.shape.deck(x))];
        self.sheet(name, kind, corners, STATION_SPACING * self.high.z, |p| Vec3::new(x, p.x, p.y))
    }

    fn level(&self, name: &str, kind: Kind, height: impl Fn(f64) -> f64) -> Vec<NetCurve> {
        let corners = [Vec2::new(self.low.x, 0.0), self.high.xy()];
        self.sheet(name, kind, corners, LENGTHWISE_SPACING * self.length(), |p| Vec3::new(p.x, p.y, height(p.x)))
    }

    fn buttock(&self, name: &str, kind: Kind, y: f64) -> Vec<NetCurve> {
        // Heights are scaled so that a deck with sheer is the top of a rectangle.
        let place = |p: Vec2| Vec3::new(p.x, y, p.y * self.shape.deck(p.x) / self.high.z);
        self.sheet(name, kind, [self.low.xz(), self.high.xz()], LENGTHWISE_SPACING * self.length(), place)
    }

    /// The curves in which the hull meets the sheet that `place` makes of a rectangle.
    fn sheet(
        &self,
        name: &str,
        kind: Kind,
        [low, high]: [Vec2; 2],
        widest: f64,
        place: impl Fn(Vec2) -> Vec3,
    ) -> Vec<NetCurve> {
        let length = self.length();
        let contours = Contours { field: |p| self.shape.field(place(p)), low, high, length };
        let above_chine = |p: Vec2| {
            let at = place(p);
            self.shape.chine(at.x).filter(|_| kind != Kind::Knuckle).map_or(1.0, |z| at.z - z)
        };
        let mut curves = Vec::new();
        for dense in contours.trace() {
            let mut runs = vec![vec![dense[0]]];
            for pair in dense.windows(2) {
                let on_curve = |share: f64| contours.abreast(pair[0], pair[1], share);
                let crosses = (above_chine(pair[0]) < 0.0) != (above_chine(pair[1]) < 0.0);
                let corner = crosses.then(|| root(|t| above_chine(on_curve(t)), [0.0, 1.0], 1e-9)).flatten();
                if let Some(corner) = corner.map(on_curve).filter(|&p| self.shape.is_sharp(place(p))) {
                    runs.last_mut().into_iter().for_each(|run| run.push(corner));
                    runs.push(vec![corner]);
                }
                runs.last_mut().into_iter().for_each(|run| run.push(pair[1]));
            }
            let mut points = vec![NetPoint::new(place(dense[0]), false)];
            for (index, run) in runs.iter().enumerate() {
                let in_space: Vec<Vec3> = run.iter().map(|&p| place(p)).collect();
                let exact = |i: usize, share: f64| place(contours.abreast(run[i], run[i + 1], share));
                let chosen = spacing::points(&in_space, exact, widest, length);
                let is_corner = |i: usize| i + 1 == chosen.len() && index + 1 < runs.len();
                points.extend((1..chosen.len()).map(|i| NetPoint::new(chosen[i], is_corner(i))));
            }
            points.iter_mut().for_each(|point| point.position.apply(|value| *value = self.round(*value)));
            points.dedup_by_key(|point| point.position);
            let forward = if matches!(kind, Kind::Station | Kind::Transom) { 2 } else { 0 };
            if points[0].position[forward] > points[points.len() - 1].position[forward] {
                points.reverse();
            }
            let curve = NetCurve::new(name, kind, points);
            let girth = chord_parameters(&curve.positions().collect::<Vec<_>>())[curve.points.len() - 1];
            curves.extend((girth > SHORTEST_CURVE * length).then_some(curve));
        }
        let start = |curve: &NetCurve| curve.points[0].position.x + curve.points[0].position.z;
        curves.sort_by(|a, b| start(a).total_cmp(&start(b)));
        if curves.len() > 1 {
            curves.iter_mut().zip('a'..='z').for_each(|(curve, letter)| curve.name.push(letter));
        }
        curves
    }
}
