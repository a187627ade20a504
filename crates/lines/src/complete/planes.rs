//! The stations of a net, gathered by plane and cleaned.

use super::section::{self, Changes};
use super::{Findings, Hints, Size};
use crate::geometry::{crossings, join, nearest, path_length, positions, quantile, range};
use crate::text::{list, short};
use crate::{DiagnosticKind, Kind, Net, NetCurve};
use loftsman_nurbs::Vec3;

/// Curves whose x differs by less than this share of the length are in one plane.
const SAME_PLANE: f64 = 1e-6;

/// Of planes closer than this share of the length only one is kept: their differences are noise or
/// a step, and either would wrinkle the surface.
const TOO_CLOSE: f64 = 2.5e-4;

/// Only the longest so many runs of a plane can be shell.
const MOST_RUNS: usize = 32;

/// One station: its pieces from the lowest up, each from its lower end up. All ends are on y = 0
/// but the very last, which may be on the deck.
#[derive(Clone, Debug)]
pub struct Plane {
    pub x: f64,
    pub pieces: Vec<NetCurve>,
}

impl Plane {
    pub fn end(&self, piece: usize, upper: bool) -> Vec3 {
        let points = &self.pieces[piece].points;
        points[if upper { points.len() - 1 } else { 0 }].position
    }

    pub fn keel(&self) -> Vec3 {
        self.end(0, false)
    }

    pub fn top(&self) -> Vec3 {
        self.end(self.pieces.len() - 1, true)
    }

    /// Whether it was given without its point on the centreline.
    fn starts_open(&self) -> bool {
        self.pieces[0].points[0].inferred
    }

    pub fn reaches_deck(&self) -> bool {
        self.top().y > 0.0
    }

    pub fn points(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.pieces.iter().flat_map(NetCurve::positions)
    }

    pub fn breadth(&self) -> f64 {
        range(self.points().map(|p| p.y))[1]
    }

    /// The half-breadth at height `z`. Above the deck the side runs straight on.
    pub fn breadth_at(&self, z: f64) -> f64 {
        if let [.., before, top] = &self.pieces[self.pieces.len() - 1].points[..]
            && self.reaches_deck()
            && z > top.position.z
        {
            let along = top.position - before.position;
            return top.position.y + (z - top.position.z) * (along.y / along.z.max(along.y.abs() / 2.0));
        }
        let widest = |piece: &NetCurve| range(crossings(&positions(&piece.points), 2, z).map(|p| p.y))[1];
        self.pieces.iter().map(widest).fold(0.0, f64::max)
    }

    pub fn area(&self) -> f64 {
        let strips = self.pieces.iter().flat_map(|piece| piece.points.windows(2));
        strips
            .map(|pair| (pair[0].position.y + pair[1].position.y) / 2.0 * (pair[1].position.z - pair[0].position.z))
            .sum()
    }

    /// The half-breadth of a rectangle with the same area and height.
    pub fn mean_breadth(&self) -> f64 {
        self.area() / (self.top().z - self.keel().z).max(f64::MIN_POSITIVE)
    }

    pub fn mirrored(&self) -> Self {
        let net = Net::new(self.pieces.clone()).mapped(super::reflect);
        Self { x: -self.x, pieces: net.curves }
    }
}

/// The planes that cut the hull, from aft forward. Those that only touch it become `hints`.
pub(super) fn gather(net: &Net, size: &Size, hints: &mut Hints, findings: &mut Findings) -> Vec<Plane> {
    let mut curves: Vec<(f64, &NetCurve)> =
        net.of_kind(Kind::Station).map(|curve| (quantile(curve.positions().map(|p| p.x), 0.5), curve)).collect();
    curves.retain(|(_, curve)| !curve.points.is_empty());
    curves.sort_by(|a, b| a.0.total_cmp(&b.0));
    let groups: Vec<&[(f64, &NetCurve)]> = curves.chunk_by(|a, b| b.0 - a.0 <= SAME_PLANE * size.length).collect();
    let clean_all = |camber: Option<f64>| {
        let mut changes = Changes::default();
        let cleaned = groups.iter().map(|group| {
            clean(group[0].0, group.iter().map(|(_, curve)| (*curve).clone()).collect(), size, camber, &mut changes)
        });
        (cleaned.collect::<Vec<Option<Plane>>>(), changes)
    };
    let (mut cleaned, mut changes) = clean_all((!hints.is_table).then_some(section::CAMBER));
    if !hints.is_table
        && 2 * cleaned.iter().flatten().filter(|plane| plane.reaches_deck()).count() < cleaned.iter().flatten().count()
    {
        (cleaned, changes) = clean_all(Some(section::PEAKED));
    }
    let usual_count = quantile(groups.iter().map(|group| group[0].1.points.len() as f64), 0.5);
    let (mut planes, mut left_out) = (Vec::<Plane>::new(), Vec::new());
    for (group, plane) in groups.iter().zip(cleaned) {
        let x = group[0].0;
        let Some(plane) = plane else {
            let points: Vec<Vec3> =
                group.iter().flat_map(|(_, curve)| curve.positions()).map(|p| Vec3::new(p.x, 0.0, p.z)).collect();
            hints.empty_stations.extend((points.len() > 1).then_some(x));
            // A full column of zeros only says that there is no hull, but chosen points lie on the stem.
            if hints.is_net || (points.len() as f64) < usual_count.max(2.0) {
                hints.contour.extend(points);
            }
            continue;
        };
        match planes.last_mut().filter(|last| x - last.x < TOO_CLOSE * size.length) {
            Some(last) if plane.area() > last.area() => left_out.push(std::mem::replace(last, plane).x),
            Some(_) => left_out.push(x),
            None => planes.push(plane),
        }
    }
    if changes.decks > 0 {
        findings.infer(format!(
            "the deck edge on {} stations, where they turn inboard; the deck itself is left off",
            changes.decks
        ));
    }
    if changes.bottoms > 0 {
        findings
            .infer(format!("a level bottom from the lowest point to the centreline on {} stations", changes.bottoms));
    }
    if !left_out.is_empty() {
        findings.warn(
            DiagnosticKind::Dropped,
            format!(
                "the stations at x = {} nearly coincide with a neighbour and are left out",
                list(left_out.into_iter().map(short))
            ),
        );
    }
    for _ in 0..2 {
        if let [_, .., inner, outer] = &planes[..]
            && !outer.starts_open()
            && cuts_transom(outer, inner, size)
        {
            findings.warn(
                DiagnosticKind::Dropped,
                format!("the station at x = {} cuts the transom, not the shell, and is left out", short(outer.x)),
            );
            planes.pop();
        }
        planes.reverse();
    }
    planes
}

/// Takes out the stations that stop far short of the deck or the keel of the stations on both sides.
/// They lie on the hull, but say nothing of its rim.
pub(super) fn take_partial(planes: &mut Vec<Plane>, size: &Size, findings: &mut Findings) -> Vec<NetCurve> {
    /// A shortfall of less than this share of the depth may be a well in the deck.
    const SHORTFALL: f64 = 0.25;
    /// More short stations than this in a row are the shape of the hull.
    const LONGEST_RUN: usize = 2;
    let stops_short = |plane: &Plane, neighbour: &Plane| {
        let is_low = plane.reaches_deck() && plane.top().z < neighbour.top().z - SHORTFALL * size.depth;
        is_low || (plane.starts_open() && plane.keel().z > neighbour.keel().z + SHORTFALL * size.depth)
    };
    let (mut partial, mut first) = (Vec::new(), 1);
    while first < planes.len() {
        let is_partial = |count: &usize| {
            let is_short = |plane, next| stops_short(plane, &planes[first - 1]) && stops_short(plane, next);
            planes
                .get(first + count)
                .is_some_and(|next| planes[first..first + count].iter().all(|plane| is_short(plane, next)))
        };
        let count = (1..=LONGEST_RUN).find(is_partial).unwrap_or(0);
        partial.extend(planes.drain(first..first + count));
        first += 1;
    }
    if !partial.is_empty() {
        let places = list(partial.iter().map(|plane| short(plane.x)));
        findings.warn(
            DiagnosticKind::Assumed,
            format!("the stations at x = {places} stop far short of the rim; they are used as far as they go"),
        );
    }
    as_given(partial)
}

/// Takes out the stations at either end that start on the edge of a raked transom, off the centreline
/// and well above the keel of the last whole station.
pub(super) fn take_from_transoms(planes: &mut Vec<Plane>) -> Vec<NetCurve> {
    /// The edge of a transom climbs at least this steeply, and a flat bottom does not.
    const STEEP: f64 = 1.0;
    let mut taken = Vec::new();
    for _ in 0..2 {
        if let Some(last) =
            planes.iter().rposition(|plane| !plane.starts_open()).filter(|&last| last > planes.len() / 2)
        {
            let (keel, outermost) = (planes[last].keel(), planes[planes.len() - 1].keel());
            if outermost.z - keel.z > STEEP * (outermost.x - keel.x).abs() {
                taken.extend(planes.drain(last + 1..));
            }
        }
        planes.reverse();
    }
    as_given(taken)
}

/// The stations without the level bottoms that they were given.
fn as_given(planes: Vec<Plane>) -> Vec<NetCurve> {
    let mut curves: Vec<NetCurve> = planes.into_iter().flat_map(|plane| plane.pieces).collect();
    curves.iter_mut().for_each(|curve| curve.points.retain(|p| !p.inferred));
    curves
}

fn clean(x: f64, curves: Vec<NetCurve>, size: &Size, camber: Option<f64>, changes: &mut Changes) -> Option<Plane> {
    let chains = join(curves, size.gap(), |end| end.y.abs() > size.on_centre());
    let mut runs: Vec<NetCurve> = chains.iter().flat_map(|chain| section::runs(chain, size)).collect();
    // The longest run at each height is the shell. Others are copies of it, a deck or drawing aids.
    runs.sort_by_cached_key(|run| std::cmp::Reverse(path_length(&run.points).to_bits()));
    runs.truncate(MOST_RUNS);
    let heights = |run: &NetCurve| range(run.positions().map(|p| p.z));
    let mut pieces: Vec<NetCurve> = Vec::new();
    for run in runs {
        let [low, high] = heights(&run);
        let is_clear =
            |piece: &NetCurve| low >= heights(piece)[1] - size.gap() || high <= heights(piece)[0] + size.gap();
        if high - low > size.on_centre() && pieces.iter().all(is_clear) {
            pieces.push(run);
        }
    }
    pieces.sort_by(|a, b| heights(a)[0].total_cmp(&heights(b)[0]));
    let mut top = pieces.pop()?;
    if let Some(steepest) = camber {
        section::strip_deck(&mut top.points, size, steepest, changes);
    }
    let mut joined: Vec<NetCurve> = Vec::new();
    for mut piece in pieces.into_iter().chain([top]) {
        match joined.last_mut().filter(|below| below.points[below.points.len() - 1].position.y > 0.0) {
            Some(below) if piece.points[0].position.y > 0.0 => below.points.append(&mut piece.points),
            below => {
                if let Some(below) = below {
                    below.points.reverse();
                    section::close_bottom(&mut below.points, size, &mut Changes::default());
                    below.points.reverse();
                }
                section::close_bottom(&mut piece.points, size, changes);
                joined.push(piece);
            }
        }
    }
    Some(Plane { x, pieces: joined })
}

/// A plane through a raked transom shows a level line out to the side of its neighbour, high above the keel.
fn cuts_transom(outer: &Plane, inner: &Plane, size: &Size) -> bool {
    /// A bottom that rises more steeply than this is a transom.
    const STEEP: f64 = 2.0;
    let (keel, shell) = (outer.keel(), positions(&inner.pieces[inner.pieces.len() - 1].points));
    let level =
        outer.points().take_while(|p| (p.z - keel.z).abs() < 0.01 * p.y + size.on_centre()).last().unwrap_or(keel);
    let corner = Vec3::new(inner.x, level.y, level.z);
    let meets_side = nearest(shell, corner).is_some_and(|near| near.distance < 0.03 * size.half_beam);
    level.y > 0.3 * size.half_beam && meets_side && keel.z - inner.keel().z > STEEP * (outer.x - inner.x).abs()
}
