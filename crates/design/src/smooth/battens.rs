//! Short battens laid on the lines, each of which measures how unfair they are at one point.

use crate::stations::{self, Station};
use loftsman_lines::{Kind, Net, Spline};
use loftsman_nurbs::{Vec3, polyline};
use std::collections::BTreeSet;

/// Curves that meet at a smaller sine than this do not give the hull's normal.
const TRANSVERSE: f64 = 0.4;

/// A given point near the bump.
pub(super) struct Site {
    pub curve: usize,
    pub point: usize,
    pub position: Vec3,
    tangent: Vec3,
    /// The hull's normal. All point to one side, which may be the inside.
    pub normal: Vec3,
}

/// The given points within `reach` of `centre`, nearest first.
pub(super) fn sites(net: &Net, centre: Vec3, reach: f64) -> Vec<Site> {
    let mut sites = Vec::new();
    for (index, curve) in net.curves.iter().enumerate() {
        let mut points = curve.positions().enumerate().filter(|(_, point)| (point - centre).norm() < reach).peekable();
        let Some(spline) = points.peek().and_then(|_| Spline::through(curve)) else { continue };
        sites.extend(points.filter_map(|(point, position)| {
            let tangent = spline.curve().derivatives(spline.parameters()[point])[1].try_normalize(0.0)?;
            Some(Site { curve: index, point, position, tangent, normal: Vec3::zeros() })
        }));
    }
    sites.sort_by(|a, b| (a.position - centre).norm().total_cmp(&(b.position - centre).norm()));
    for index in 0..sites.len() {
        let (own, kind) = (&sites[index], net.curves[sites[index].curve].kind);
        let distance = |other: &&Site| (other.position - own.position).norm();
        let crosses = |other: &&Site| {
            net.curves[other.curve].kind != kind && other.tangent.cross(&own.tangent).norm() > TRANSVERSE
        };
        // A station that nothing crosses nearby is taken to lie square to the hull.
        let crossing = polyline::least_by(sites.iter().filter(crosses), distance);
        let crossing = crossing.filter(|other| kind != Kind::Station || distance(other) < reach / 5.0);
        let across = crossing.map_or(if kind == Kind::Station { Vec3::x() } else { Vec3::z() }, |other| other.tangent);
        let normal = own.tangent.cross(&across).try_normalize(1e-9).unwrap_or_default();
        let opposes =
            polyline::least_by(&sites[..index], distance).is_some_and(|known| known.normal.dot(&normal) < 0.0);
        sites[index].normal = if opposes { -normal } else { normal };
    }
    sites
}

/// Five points in a row on the hull, and how far the middle one lies off the cubic through the others.
pub(super) struct Batten {
    /// The index of the curve that it lies along, or `None` for a diagonal through five stations.
    pub curve: Option<usize>,
    /// The kind of curve that its points are on.
    pub kind: Kind,
    pub points: [Vec3; 5],
    /// Moving each point along the normal changes `miss` by this many times as much.
    pub weights: [f64; 5],
    /// The distance from the cubic to the middle point, along the normal.
    pub miss: f64,
    /// The miss that a fourth derivative of 1 would give. Long battens miss more on a fair hull.
    pub leverage: f64,
}

impl Batten {
    /// The distance from its middle point to the next ones.
    pub fn step(&self) -> f64 {
        (self.points[3] - self.points[1]).norm() / 2.0
    }

    /// The usual miss, divided by a random error of its points.
    pub fn gain(&self) -> f64 {
        self.weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt()
    }

    fn new(curve: Option<usize>, kind: Kind, points: [Vec3; 5], normal: Vec3) -> Option<Self> {
        let chord = (points[3] - points[1]).try_normalize(0.0)?;
        let along = points.map(|point| (point - points[2]).dot(&chord));
        if !along.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let outer = [0, 1, 3, 4];
        let lagrange =
            |i: usize| outer.iter().filter(|&&j| j != i).map(|&j| along[j] / (along[j] - along[i])).product::<f64>();
        let weights: [f64; 5] = std::array::from_fn(|i| if i == 2 { 1.0 } else { -lagrange(i) });
        let miss = (0..5).map(|i| weights[i] * (points[i] - points[2]).dot(&normal)).sum();
        let leverage = outer.iter().map(|&i| along[i].abs()).product::<f64>() / 24.0;
        Some(Self { curve, kind, points, weights, miss, leverage })
    }
}

/// A batten along the curve at each site, unless it would cross a knuckle, and a diagonal at each
/// site on a station.
pub(super) fn battens(net: &Net, sites: &[Site], sag: f64) -> Vec<Batten> {
    let stations = stations::gather(net, &[Kind::Station], sag);
    let along = sites.iter().filter_map(|site| {
        let points = net.curves[site.curve].points.get(site.point.checked_sub(2)?..site.point + 3)?;
        let is_smooth = points[1..4].iter().all(|point| !point.knuckle);
        Batten::new(
            Some(site.curve),
            net.curves[site.curve].kind,
            std::array::from_fn(|i| points[i].position),
            site.normal,
        )
        .filter(|_| is_smooth)
    });
    let on_stations = sites.iter().filter(|site| net.curves[site.curve].kind == Kind::Station);
    along.chain(on_stations.filter_map(|site| diagonal(&stations, site))).collect()
}

/// The batten that runs fore and aft through a station's point, in the plane square to that station.
fn diagonal(stations: &[Station], site: &Site) -> Option<Batten> {
    let own = polyline::least_by(0..stations.len(), |&index| (stations[index].x - site.position.x).abs())?;
    let next = |step: isize, last: Vec3| {
        let station = stations.get(own.checked_add_signed(step)?)?;
        let cuts = station.pieces.iter().flat_map(|piece| piece.windows(2)).filter_map(|pair| {
            let [a, b] = [pair[0], pair[1]].map(|end| (end - site.position).dot(&site.tangent));
            ((a < 0.0) != (b < 0.0)).then(|| pair[0].lerp(&pair[1], a / (a - b)))
        });
        polyline::least_by(cuts, |cut| (cut - last).norm())
    };
    let (aft, forward) = (next(-1, site.position)?, next(1, site.position)?);
    Batten::new(None, Kind::Station, [next(-2, aft)?, aft, site.position, forward, next(2, forward)?], site.normal)
}

/// A place where two curves of different kinds should meet.
pub(super) struct Crossing {
    pub position: Vec3,
    pub kinds: [Kind; 2],
    /// How far the first lies from the second, along the normal.
    pub gap: f64,
}

/// The crossings among `sites` at which the curves pass within `reach` of each other.
pub(super) fn crossings(net: &Net, sites: &[Site], reach: f64) -> Vec<Crossing> {
    let indices: BTreeSet<usize> = sites.iter().map(|site| site.curve).collect();
    let curves = indices.into_iter().map(|index| &net.curves[index]);
    let curves: Vec<_> = curves.filter_map(|curve| Some((curve.kind, crate::batten::Batten::new(curve)?))).collect();
    let pairs = curves.iter().flat_map(|a| curves.iter().filter(move |b| a.0 < b.0).map(move |b| (a, b)));
    let found = pairs.flat_map(|(a, b)| {
        a.1.crossings(&b.1, reach).into_iter().filter_map(move |(s, t)| {
            let position = a.1.point(s);
            let normal = polyline::least_by(sites, |site| (site.position - position).norm())?.normal;
            Some(Crossing { position, kinds: [a.0, b.0], gap: (position - b.1.point(t)).dot(&normal) })
        })
    });
    found.collect()
}
