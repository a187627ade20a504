//! Seeded craft with random mixes of chines, skegs, spray rails, deck steps and twin hulls.

use crate::hulls::{random, steps};
use loftsman_lines::{Kind, Net, NetCurve, NetPoint};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::lerp;

/// How an upper knuckle ends forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Stem,
    Fading,
    Deck,
}

/// A craft of length 1. Its sections are bulged arcs between lengthwise lines.
#[derive(Clone, Debug)]
pub struct Craft {
    pub length: f64,
    pub half_beam: f64,
    pub depth: f64,
    pub rake: f64,
    /// The half-breadth of the transom beside that amidships.
    pub transom: f64,
    /// Whether the bilge is a chine.
    pub chine: bool,
    pub chine_flat: bool,
    pub knuckle: Option<Ending>,
    pub box_skeg: bool,
    pub deck_step: bool,
    /// Whether it is a demihull, with a fuller outer side.
    pub twin: bool,
    pub stations: usize,
}

/// The share of the length at which the skeg ends aft, and the deck steps up.
const SKEG_END: f64 = 0.14;
const STEP: f64 = 0.64;

impl Craft {
    pub fn seeded(seed: u64) -> Self {
        let mut next = random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (twin, chine) = (next() < 0.25, next() < 0.6);
        let half_beam = if twin { 0.04 + 0.02 * next() } else { 0.08 + 0.07 * next() };
        Self {
            length: 8.0 * 15f64.powf(next()),
            half_beam,
            depth: 0.09 + 0.06 * next(),
            rake: 0.12 * next(),
            transom: 0.5 + 0.45 * next(),
            chine,
            chine_flat: chine && next() < 0.4,
            knuckle: [None, Some(Ending::Stem), Some(Ending::Fading), Some(Ending::Deck)][(4.0 * next()) as usize],
            box_skeg: !twin && next() < 0.4,
            deck_step: next() < 0.3,
            twin,
            stations: 17 + (20.0 * next()) as usize,
        }
    }

    /// The smooth hull at `s` from stern to bow and `t` from keel to deck, before the rake. The bilge is at t = 0.4.
    fn section(&self, s: f64, t: f64) -> (f64, f64) {
        let fullness = if s < 0.45 {
            1.0 - (1.0 - self.transom) * (1.0 - s / 0.45).powi(3)
        } else {
            1.0 - ((s - 0.45) / 0.55).powi(3)
        };
        let keel = 0.3 * (1.0 - s / 0.5).max(0.0).powi(3);
        let (y, z) = match (self.chine, t < 0.4) {
            (true, true) => (2.0 * t, lerp(keel, 0.42 + 0.15 * s * s, t / 0.4) - 0.3 * t * (0.4 - t)),
            (true, false) => (0.8 + (t - 0.4) / 3.0, lerp(0.42 + 0.15 * s * s, 1.0, (t - 0.4) / 0.6)),
            _ => ((1.0 - (1.0 - t).powi(3) + 0.15 * t) / 1.15, lerp(keel, 1.0, 0.25 * t + 0.75 * t * t)),
        };
        (y * fullness, z)
    }

    /// The value of t on the upper knuckle.
    fn knuckle_at(&self, s: f64) -> Option<f64> {
        match self.knuckle? {
            Ending::Deck => Some(0.75 + 0.25 * s / 0.55).filter(|_| s <= 0.55),
            Ending::Fading => Some(0.75).filter(|_| s <= 0.55),
            Ending::Stem => Some(0.75),
        }
    }

    /// The point at `(s, t)` on the outer `side` 1 or the inner side −1, just `above` any step at t.
    fn point(&self, s: f64, t: f64, side: f64, above: bool) -> Vec3 {
        let (mut y, z) = self.section(s, t);
        let breadth = self.section(s, 1.0).0;
        if self.chine_flat && (t > 0.4 || (t == 0.4 && above)) {
            y += 0.08 * breadth;
        }
        let flare = if self.knuckle == Some(Ending::Fading) { (1.0 - s / 0.55).max(0.0).powi(2) } else { 1.0 };
        y += self.knuckle_at(s).map_or(0.0, |at| 0.6 * flare * breadth * (t - at).max(0.0));
        let across = if self.twin { 0.2 + y * self.half_beam * (side + 0.2 * side.abs()) } else { y * self.half_beam };
        Vec3::new(s + self.rake * s.powi(4) * (z - 1.0), across, z * self.depth) * self.length
    }

    fn top(&self, s: f64) -> f64 {
        if self.deck_step && s > STEP { 1.15 } else { 1.0 }
    }

    /// The value of s at which the line of `t` reaches the station at `x`, if it does.
    fn along(&self, x: f64, t: f64) -> Option<f64> {
        loftsman_nurbs::root(|s| self.point(s, t, 1.0, true).x - x * self.length, [0.0, 1.0], 1e-13)
    }

    /// The skeg's root and its lower edge at `s`.
    fn skeg(&self, s: f64) -> Option<[Vec3; 2]> {
        let root = self.point(s, 0.04, 1.0, true);
        let drop = 0.45 * self.depth * self.length * (1.0 - s / 0.5).powi(2);
        (self.box_skeg && (SKEG_END..0.5).contains(&s)).then(|| [root, root - Vec3::z() * drop])
    }

    /// One side of a section from the keel up, where `place` gives s for each t.
    fn girth(&self, side: f64, place: impl Fn(f64) -> Option<f64>) -> Vec<NetPoint> {
        let lowest = if place(0.0).is_some() {
            0.0
        } else {
            (0..40).fold([0.0, 1.0], |[a, b]: [f64; 2], _| {
                if place((a + b) / 2.0).is_some() { [a, (a + b) / 2.0] } else { [(a + b) / 2.0, b] }
            })[1]
        };
        let Some(s) = place(1.0) else { return Vec::new() };
        let knuckle = (0..20).try_fold(0.75, |t, _| self.knuckle_at(place(t)?));
        let skeg = place(0.04).and_then(|s| self.skeg(s));
        let mut breaks = vec![lowest, self.top(s)];
        breaks.extend(
            [skeg.map(|_| 0.04), self.chine.then_some(0.4), knuckle]
                .into_iter()
                .flatten()
                .filter(|&t| lowest < t && t < 0.999),
        );
        breaks.sort_by(f64::total_cmp);
        let mut points: Vec<NetPoint> = Vec::new();
        for &[from, to] in breaks.array_windows() {
            let count = (24.0 * (to - from)).ceil().max(2.0) as usize;
            for (share, t) in steps(count).map(|share| (share, lerp(from, to, share))) {
                let point = self.point(place(t).unwrap_or(1.0), t, side, share < 1.0);
                if points.last().is_none_or(|last| last.position != point) {
                    points.push(NetPoint::new(point, share == 0.0 || share == 1.0));
                }
            }
        }
        if let Some([root, edge]) = skeg {
            let keel = Vec3::new(edge.x, 0.0, edge.z - (root.z - points[0].position.z));
            points.splice(..2, [keel, edge].map(|point| NetPoint::new(point, true)));
        }
        points
    }

    fn whole_section(&self, place: impl Fn(f64) -> Option<f64>) -> Vec<NetPoint> {
        let inner = if self.twin { self.girth(-1.0, &place) } else { Vec::new() };
        inner.into_iter().skip(1).rev().chain(self.girth(1.0, &place)).collect()
    }

    pub fn net(&self) -> Net {
        let run = |[from, to]: [f64; 2], point: &dyn Fn(f64) -> Vec3| -> Vec<NetPoint> {
            steps(40).map(|share| NetPoint::new(point(lerp(from, to, share)), share == 0.0 || share == 1.0)).collect()
        };
        let mut curves = vec![NetCurve::new("transom", Kind::Transom, self.whole_section(|_| Some(0.0)))];
        let mut add = |kind: Kind, points: Vec<NetPoint>| {
            curves.push(NetCurve::new(format!("{} {}", kind.name(), curves.len()), kind, points))
        };
        let centre = if self.twin { Kind::Knuckle } else { Kind::Profile };
        let keel = |s: f64| self.point(s, 0.0, 1.0, true);
        if let Some([root, edge]) = self.skeg(SKEG_END) {
            let sole = |s: f64| self.skeg(s).map_or(keel(s), |[root, edge]| keel(s) + edge - root);
            let straight = |a: Vec3, b: Vec3| steps(4).map(|share| NetPoint::new(a.lerp(&b, share), false)).collect();
            add(centre, run([0.0, SKEG_END], &keel));
            add(centre, straight(keel(SKEG_END), sole(SKEG_END)));
            add(centre, run([SKEG_END, 1.0], &sole));
            [(keel(SKEG_END), root), (root, edge), (edge, sole(SKEG_END))]
                .into_iter()
                .for_each(|(a, b)| add(Kind::Knuckle, straight(a, b)));
            (0..2).for_each(|line| {
                add(
                    Kind::Knuckle,
                    run([SKEG_END, 0.5], &|s| self.skeg(s).map_or(self.point(s, 0.04, 1.0, true), |lines| lines[line])),
                )
            });
        } else {
            add(centre, run([0.0, 1.0], &keel));
        }
        for part in [[0.0, 0.4], [0.4, self.top(1.0)]] {
            add(centre, run(part, &|t| self.point(1.0, t, 1.0, true)));
        }
        for side in if self.twin { vec![1.0, -1.0] } else { vec![1.0] } {
            let line = |t: f64, above: bool| move |s: f64| self.point(s, t, side, above);
            add(Kind::Deck, run([0.0, if self.deck_step { STEP } else { 1.0 }], &line(1.0, true)));
            if self.deck_step {
                add(Kind::Deck, run([1.0, 1.15], &|t| self.point(STEP, t, side, true)));
                add(Kind::Deck, run([STEP, 1.0], &line(1.15, true)));
            }
            for above in [self.chine.then_some(false), self.chine_flat.then_some(true)].into_iter().flatten() {
                add(Kind::Knuckle, run([0.0, 1.0], &line(0.4, above)));
            }
            if let Some(ending) = self.knuckle {
                let upper = |s: f64| self.point(s, self.knuckle_at(s).unwrap_or(1.0), side, true);
                add(Kind::Knuckle, run([0.0, if ending == Ending::Stem { 1.0 } else { 0.55 }], &upper));
            }
        }
        for x in steps(self.stations).skip(1).take(self.stations - 1).filter(|x| (x - STEP).abs() > 0.01) {
            add(Kind::Station, self.whole_section(|t| self.along(x, t)));
        }
        Net::new(curves)
    }
}
