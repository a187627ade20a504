//! The inverse: form parameters read from any hull's lines.

use super::{Basic, BasicCurve, Boss, Bulb, Ship, Transom};
use crate::batten::{Batten, oriented};
use crate::error::within;
use crate::stations::{self, Station};
use crate::{Error, monotone};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;
use std::collections::BTreeMap;

/// Sections within this share of the largest belong to the parallel midbody.
const PARALLEL: f64 = 1e-3;
/// A swelling of the profile counts as a bulb or a boss from this share of Lpp on.
const SWELLING: f64 = 2e-3;
/// Slices in an integral along the hull.
const SLICES: u32 = 2000;

/// A hull's form parameters at one draft.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// The form parameters, to 0.1 mm. They may be outside the generator's range; see
    /// [`sister`](Self::sister).
    pub ship: Ship,
    /// The x of the aft perpendicular in the net; `ship` counts from there.
    pub aft_perpendicular: f64,
    /// The displaced volume, in m³.
    pub volume: f64,
    /// The waterplane area coefficient.
    pub cwp: f64,
    /// The ends of the parallel midbody, from the aft perpendicular.
    pub parallel_midbody: [f64; 2],
    /// The seven-vertex curves nearest to the sectional areas and to the design waterline.
    pub curves: BTreeMap<Basic, BasicCurve>,
    /// The area of the whole section at each station's x in the net.
    areas: Vec<(f64, f64)>,
}

impl Measured {
    /// Measures `net` at `draft` above z = 0, from its stations.
    ///
    /// The aft perpendicular is x = 0 if that fits the hull, and the fore one is `lpp` ahead of it.
    /// Otherwise, and without `lpp`, the ends of the waterline stand for them.
    pub fn new(net: &Net, draft: f64, lpp: Option<f64>) -> Result<Self, Error> {
        let [low, high] = net.bounds().unwrap_or_default();
        let length = high.x - low.x;
        let stations = stations::gather(net, &[Kind::Station, Kind::Transom], 1e-7 * length);
        let too_few = || Error::Lines("fewer than three stations reach below this draft; give a deeper one".into());
        if stations.len() < 3 {
            return Err(Error::Lines("the lines have fewer than three stations, so their volume is unknown".into()));
        }
        let top = |station: &Station| station.pieces.iter().flatten().map(|p| p.z).fold(low.z, f64::max);
        let depth = top(
            &stations[stations.partition_point(|station| station.x < low.x + length / 2.0).min(stations.len() - 1)]
        );
        within("the draft", draft, [0.01 * depth, depth], " m")?;
        let wet: Vec<&Station> = stations.iter().filter(|station| area(station, draft) > 0.0).collect();
        let [aftmost, _, .., foremost] = wet[..] else { return Err(too_few()) };

        let profile: Vec<Vec3> = net
            .of_kind(Kind::Profile)
            .filter_map(|c| Batten::new(&oriented(c)))
            .flat_map(|b| b.polyline(1e-7 * length))
            .collect();
        let under: Vec<Vec3> = profile.windows(2).filter_map(|pair| below(pair[0], pair[1], draft)).flatten().collect();
        let reach =
            |points: &mut dyn Iterator<Item = f64>| points.fold([f64::MAX, f64::MIN], |[a, b], x| [a.min(x), b.max(x)]);
        let tips = reach(&mut under.iter().map(|p| p.x).chain([aftmost.x, foremost.x]));
        let afloat = wet.iter().filter(|station| breadth(station, draft) > 0.0).map(|station| station.x);
        let ends = reach(&mut under.iter().filter(|p| p.z >= draft - 1e-6 * length).map(|p| p.x).chain(afloat));
        if ends[0] >= ends[1] {
            return Err(Error::Lines("the hull has no waterline at this draft; give a shallower one".into()));
        }
        let near_origin = (ends[0] / length).abs() < 0.08 || (tips[0] / length).abs() < 0.08;
        let lpp = lpp.unwrap_or(ends[1] - if near_origin { 0.0 } else { ends[0] });
        within("lpp", lpp, [0.5 * length, 1.1 * length], " m")?;
        let origin = if (ends[1] - lpp).abs() < 0.02 * lpp { 0.0 } else { ends[1] - lpp };

        let closed = |ends: [f64; 2], value: &dyn Fn(&Station) -> f64| {
            let mut nodes: Vec<_> =
                wet.iter().filter(|s| (ends[0]..=ends[1]).contains(&s.x)).map(|s| (s.x, value(s))).collect();
            for end in ends {
                nodes.extend(nodes.iter().all(|node| (node.0 - end).abs() > 1e-5 * length).then_some((end, 0.0)));
            }
            nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
            nodes
        };
        let (areas, breadths) = (closed(tips, &|s| 2.0 * area(s, draft)), closed(ends, &|s| 2.0 * breadth(s, draft)));
        let largest = |nodes: &[(f64, f64)]| nodes.iter().map(|node| node.1).fold(0.0, f64::max);
        let beam = 2.0
            * wet
                .iter()
                .flat_map(|s| s.pieces.iter().flatten())
                .filter(|p| p.z <= draft)
                .map(|p| p.y)
                .fold(largest(&breadths) / 2.0, f64::max);
        let volume = integral(&areas, |_| 1.0);
        let parallel = |nodes: &[(f64, f64)]| {
            reach(&mut nodes.iter().filter(|node| node.1 >= (1.0 - PARALLEL) * largest(nodes)).map(|node| node.0))
        };

        let mut ship = Ship::new(lpp, beam, depth, draft, volume / (lpp * beam * draft));
        ship.lcb = Some(integral(&areas, |x| x - origin - lpp / 2.0) / volume);
        ship.cm = Some(largest(&areas) / (beam * draft));
        ship.sheer = (high.z - depth).max(0.0);
        ship.chine = 2 * wet.len() < 3 * net.of_kind(Kind::Station).filter(|c| has_chine(c, draft)).count();
        ship.bulb = bulb(&under, &wet, origin + lpp, lpp);
        ship.boss = boss(&under, origin, lpp, draft);
        ship.transom =
            net.of_kind(Kind::Transom).find(|curve| curve.positions().any(|p| p.y > 0.05 * beam)).map(|curve| {
                let [keel, deck] = [-1.0, 1.0]
                    .map(|up| curve.positions().max_by(|a, b| (up * a.z).total_cmp(&(up * b.z))).unwrap_or_default());
                Transom {
                    overhang: Some(origin - keel.x),
                    breadth: Some(2.0 * deck.y),
                    immersion: Some(draft - keel.z),
                }
            });

        ship.round();

        let mut curves = BTreeMap::new();
        for (roles, nodes) in
            [([Basic::AftArea, Basic::ForeArea], &areas), ([Basic::AftWaterline, Basic::ForeWaterline], &breadths)]
        {
            for half in 0..2 {
                let span = [ends[half], parallel(nodes)[half]];
                let height = |share: f64| {
                    monotone::interpolate(nodes, false, span[0] + (span[1] - span[0]) * share) / largest(nodes)
                };
                if span[0] != span[1] {
                    curves.insert(roles[half], BasicCurve::nearest(span.map(|x| (x - origin) / lpp), height));
                }
            }
        }
        Ok(Self {
            ship,
            aft_perpendicular: origin,
            volume,
            cwp: integral(&breadths, |_| 1.0) / (lpp * beam),
            parallel_midbody: parallel(&areas).map(|x| x - origin),
            curves,
            areas,
        })
    }

    /// The parameters of a sister ship: [`ship`](Self::ship), with the default for each detail that
    /// is outside the generator's range. The notes say which those are.
    pub fn sister(&self) -> (Ship, Vec<String>) {
        let (mut ship, mut notes) = (self.ship.clone(), Vec::new());
        while let Err(Error::Value { name, found, .. }) = ship.completed() {
            if !ship.forget(&name) {
                break;
            }
            notes.push(format!("{name} = {found} is outside the generator's range, so it is left to its default"));
        }
        (ship, notes)
    }

    /// The integral of the sectional area times `factor` of x.
    pub(crate) fn integral(&self, factor: impl Fn(f64) -> f64) -> f64 {
        integral(&self.areas, factor)
    }
}

fn integral(nodes: &[(f64, f64)], factor: impl Fn(f64) -> f64) -> f64 {
    let width = (nodes[nodes.len() - 1].0 - nodes[0].0) / f64::from(SLICES);
    let slices = (0..SLICES).map(|i| nodes[0].0 + width * (f64::from(i) + 0.5));
    slices.map(|x| monotone::interpolate(nodes, false, x) * factor(x) * width).sum()
}

/// The part of a segment at or below `level`.
fn below(a: Vec3, b: Vec3, level: f64) -> Option<[Vec3; 2]> {
    let cut = |p: Vec3| if p.z > level { a.lerp(&b, (level - a.z) / (b.z - a.z)) } else { p };
    (a.z.min(b.z) <= level).then(|| [cut(a), cut(b)])
}

fn wet_segments(station: &Station, draft: f64) -> impl Iterator<Item = [Vec3; 2]> {
    station.pieces.iter().flat_map(move |piece| piece.windows(2).filter_map(move |pair| below(pair[0], pair[1], draft)))
}

/// The immersed area of half a station.
fn area(station: &Station, draft: f64) -> f64 {
    wet_segments(station, draft).map(|[a, b]| (a.y + b.y) / 2.0 * (b.z - a.z)).sum()
}

/// The half-breadth at the waterline.
fn breadth(station: &Station, draft: f64) -> f64 {
    wet_segments(station, draft).flatten().filter(|p| p.z >= draft * (1.0 - 1e-9)).map(|p| p.y).fold(0.0, f64::max)
}

/// Whether a station has a corner under water that is not the edge of a flat keel.
fn has_chine(station: &loftsman_lines::NetCurve, draft: f64) -> bool {
    let keel = station.positions().map(|p| p.z).fold(f64::MAX, f64::min);
    let inner = station.points.iter().skip(1).rev().skip(1);
    inner.filter(|point| point.knuckle).any(|point| (keel + 0.02 * draft..1.2 * draft).contains(&point.position.z))
}

/// The most by which the wet profile, as it rises, turns back toward midships; with the tip before
/// that and the neck. `outward` is +1 at the bow and −1 at the stern.
fn swelling<'a>(rising: impl Iterator<Item = &'a Vec3>, outward: f64) -> Option<(f64, Vec3, Vec3)> {
    let mut tip: Option<Vec3> = None;
    let setbacks = rising.map(|&point| {
        let best = *tip.insert(tip.filter(|tip| outward * tip.x >= outward * point.x).unwrap_or(point));
        (outward * (best.x - point.x), best, point)
    });
    setbacks.max_by(|a, b| a.0.total_cmp(&b.0))
}

fn bulb(under: &[Vec3], wet: &[&Station], fore: f64, lpp: f64) -> Option<Bulb> {
    let (_, tip, neck) =
        swelling(under.iter().filter(|p| p.x > fore - 0.2 * lpp), 1.0).filter(|found| found.0 > SWELLING * lpp)?;
    let station = wet.iter().min_by(|a, b| (a.x - neck.x).abs().total_cmp(&(b.x - neck.x).abs()))?;
    let half_breadth = wet_segments(station, neck.z).map(|[a, _]| a.y).fold(0.0, f64::max);
    let height =
        under.iter().filter(|p| p.z < neck.z && p.x > 0.75 * neck.x + 0.25 * tip.x).map(|p| p.z).fold(tip.z, f64::max);
    Some(Bulb { length: Some(tip.x - fore), breadth: Some(2.0 * half_breadth), height: Some(height) })
}

fn boss(under: &[Vec3], origin: f64, lpp: f64, draft: f64) -> Option<Boss> {
    let rising = under.iter().rev().filter(|p| p.x < origin + 0.2 * lpp && p.z < 0.9 * draft);
    let (_, tip, _) = swelling(rising, -1.0).filter(|found| found.0 > SWELLING * lpp)?;
    Some(Boss { x: Some(tip.x - origin), height: Some(tip.z) })
}
