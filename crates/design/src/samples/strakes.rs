//! Chined craft whose strakes lie between lengthwise lines: a tug and a catamaran.

use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;

/// The points on a lengthwise line, and across one strake on a station.
const ALONG: u32 = 32;
const ACROSS: u32 = 4;

/// Each strake bulges by this share of its width.
const CAMBER: f64 = 0.03;

/// The lines in the order of the girth, from transom to stem as their parameter goes from 0 to 1. Along
/// each, x grows in proportion to it.
struct Craft<const N: usize> {
    lines: fn(f64) -> [Vec3; N],
    /// Which line is the keel. Any before it are on a demihull's inner side.
    keel: usize,
    stations: u32,
}

impl<const N: usize> Craft<N> {
    /// The point that is the share `t` of the way across a strake.
    fn point(&self, strake: usize, s: f64, t: f64) -> Vec3 {
        let lines = (self.lines)(s);
        let (from, to) = (lines[strake], lines[strake + 1]);
        let outward = (to - from).cross(&Vec3::x()) * (1.0 - s.powi(4));
        from + (to - from) * t + outward * (4.0 * CAMBER * t * (1.0 - t))
    }

    fn section(&self, x: f64) -> Vec<NetPoint> {
        let mut points: Vec<NetPoint> = Vec::new();
        for (strake, [from, to]) in (self.lines)(1.0).array_windows().map(|ends| ends.map(|end| end.x)).enumerate() {
            // Forward of a line's end, the strake starts on the stem.
            let [first, last] = [from, to].map(|end| (end.max(x) - from) / (to - from));
            for step in (0..=ACROSS).filter(|_| from.max(to) > x) {
                let t = first + (last - first) * f64::from(step) / f64::from(ACROSS);
                let point = self.point(strake, x / (from + (to - from) * t), t);
                if step > 0 || points.is_empty() {
                    points.push(NetPoint::new(Vec3::new(x, point.y, point.z), step == ACROSS));
                }
            }
        }
        points.last_mut().into_iter().for_each(|end| end.knuckle = false);
        points
    }

    fn net(&self) -> Net {
        let centre = if self.keel == 0 { Kind::Profile } else { Kind::Knuckle };
        let ends = (self.lines)(1.0);
        let mut curves = vec![NetCurve::new("transom", Kind::Transom, self.section(0.0))];
        for line in 0..N {
            let (name, kind) = match line {
                _ if line == self.keel => ("keel".into(), centre),
                _ if line == 0 => ("inner deck".into(), Kind::Deck),
                _ if line + 1 == N => ("deck".into(), Kind::Deck),
                _ => (format!("chine {line}"), Kind::Knuckle),
            };
            let points = (0..=ALONG).map(|step| (self.lines)(f64::from(step) / f64::from(ALONG))[line]);
            curves.push(NetCurve::smooth(name, kind, points));
        }
        curves.push(NetCurve::smooth("stem", centre, ends[self.keel..].iter().copied()));
        for station in 1..self.stations {
            let x = ends[N - 1].x * f64::from(station) / f64::from(self.stations);
            curves.push(NetCurve::new(format!("ST{station}"), Kind::Station, self.section(x)));
        }
        Net::new(curves)
    }
}

/// The share of its greatest half-breadth that a line has: `transom` aft, all of it at s = 0.4, none forward.
fn plan(s: f64, transom: f64, entrance: f64) -> f64 {
    if s < 0.4 { 1.0 - (1.0 - transom) * (1.0 - s / 0.4).powi(3) } else { 1.0 - ((s - 0.4) / 0.6).powf(entrance) }
}

/// A 28 m harbour tug with two chines, a flared bow and a bottom that rises aft.
pub(super) fn tug() -> Net {
    let lines = |s: f64| {
        let rise = (1.0 - s / 0.55).max(0.0).powi(3);
        // Half-breadth, height amidships, rise aft, height on the stem, and fullness of the entrance.
        [(0.0, 0.0, 2.2, 0.5, 3.0), (3.4, 0.6, 1.9, 1.9, 3.0), (4.5, 1.8, 1.3, 3.4, 3.3), (4.8, 4.4, 0.3, 6.2, 4.0)]
            .map(|(breadth, height, aft, stem, entrance): (f64, f64, f64, f64, f64)| {
                let z = height + aft * rise + (stem - height) * s.powi(5);
                Vec3::new(s * (24.9 + 0.5 * stem), breadth * plan(s, 0.75, entrance), z)
            })
    };
    Craft { lines, keel: 0, stations: 24 }.net()
}

/// An 18 m ferry catamaran, whose demihulls have a chine on each side and are fuller outside.
pub(super) fn catamaran() -> Net {
    let lines = |s: f64| {
        let rise = 0.35 * (1.0 - s / 0.5).max(0.0).powi(3);
        // Breadth from the demihull's keel, height amidships and height on the stem.
        [(-0.8, 2.2, 2.6), (-0.65, 0.55, 1.1), (0.0, 0.0, 0.3), (0.85, 0.55, 1.1), (1.15, 2.2, 2.6)].map(
            |(breadth, height, stem): (f64, f64, f64)| {
                let z = height + rise * (1.0 - height / 2.2) + (stem - height) * s.powi(4);
                Vec3::new(s * (16.96 + 0.4 * stem), 2.7 + breadth * plan(s, 0.9, 3.0), z)
            },
        )
    };
    Craft { lines, keel: 2, stations: 16 }.net()
}
