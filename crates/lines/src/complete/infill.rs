//! Stations between the given ones, where those are too few to carry a surface.

use super::planes::Plane;
use super::rim::ClosedRim;
use super::{Findings, Size};
use crate::geometry::{crossings, polynomial, splined};
use crate::text::short;
use crate::{Kind, NetCurve, NetPoint, Spline};
use loftsman_nurbs::Vec3;

/// A hull with fewer bays than this is filled in to about this many.
const LEAST_BAYS: usize = 8;

/// The intervals in each curved run of a new station.
const INTERVALS: usize = 12;

/// The parts into which each bay is cut on a hull of flat panels, which its edges define fully, and on any hull
/// that has fewer than two stations besides its transoms. Elsewhere the surfacer's fairing is the better guess.
pub fn parts(planes: &[Plane], rim: &ClosedRim) -> Option<usize> {
    let is_panelled = planes.iter().flat_map(|plane| &plane.pieces).all(|piece| runs(piece).all(|run| run.len() == 2));
    let bays = planes.len().saturating_sub(1).max(1);
    (bays < LEAST_BAYS && (is_panelled || planes.len() < rim.replaced.len() + 2)).then(|| LEAST_BAYS.div_ceil(bays))
}

/// The stations that cut each bay into `parts`.
pub fn stations(planes: &[Plane], parts: usize, rim: &ClosedRim, chines: &[NetCurve], size: &Size) -> Vec<Plane> {
    let edges: Vec<Vec<Vec3>> =
        [&rim.profile].into_iter().chain(chines).chain([&rim.deck]).map(|edge| splined(&edge.points)).collect();
    let shares = || (1..parts).map(|part| part as f64 / parts as f64);
    planes
        .windows(2)
        .flat_map(|pair| shares().filter_map(|share| between(&pair[0], &pair[1], share, &edges, size)))
        .collect()
}

/// Repeats the station of a parallel midbody over a bay that is much longer than the one beside it.
pub(super) fn midbody(planes: &mut Vec<Plane>, size: &Size, findings: &mut Findings) {
    let mut copies = Vec::new();
    for run in planes.windows(6) {
        let (aft, fore) = (&run[2], &run[3]);
        let is_same = |(a, b): (Vec3, Vec3)| (a - b).yz().norm() <= size.on_centre();
        // Equal stations also lie on either side of a widest one, but there the hull is still growing.
        let levels_off = |side: [&Plane; 3]| {
            let areas = side.map(|plane| (plane.x, plane.area()));
            polynomial(&areas, 2.0 * side[0].x - side[1].x) <= areas[0].1 + size.on_centre() * size.depth
        };
        let parts = (((fore.x - aft.x) / (aft.x - run[1].x).min(run[4].x - fore.x)) as usize).min(LEAST_BAYS);
        if parts > 2
            && aft.points().count() == fore.points().count()
            && aft.points().zip(fore.points()).all(is_same)
            && levels_off([aft, &run[1], &run[0]])
            && levels_off([fore, &run[4], &run[5]])
        {
            findings.infer(format!("a parallel midbody from x = {} to {}", short(aft.x), short(fore.x)));
            copies.extend((1..parts).map(|part| moved(aft, aft.x + (fore.x - aft.x) * part as f64 / parts as f64)));
        }
    }
    planes.append(&mut copies);
    planes.sort_by(|a, b| a.x.total_cmp(&b.x));
}

fn moved(plane: &Plane, x: f64) -> Plane {
    let piece = |piece: &NetCurve| {
        let points = piece.points.iter().map(|p| NetPoint::new(Vec3::new(x, p.position.y, p.position.z), p.knuckle));
        NetCurve::new(format!("between {}", short(x)), Kind::Station, points.collect())
    };
    Plane { x, pieces: plane.pieces.iter().map(piece).collect() }
}

/// The parts of a station from corner to corner.
fn runs(station: &NetCurve) -> impl Iterator<Item = &[NetPoint]> {
    let last = station.points.len() - 1;
    let corners: Vec<usize> = (0..=last).filter(|&i| i == 0 || i == last || station.points[i].knuckle).collect();
    (1..corners.len()).map(move |i| &station.points[corners[i - 1]..=corners[i]])
}

/// A blend of two stations, with its keel, corners and top moved onto the `edges`.
fn between(aft: &Plane, fore: &Plane, share: f64, edges: &[Vec<Vec3>], size: &Size) -> Option<Plane> {
    let ([a], [b]) = (&aft.pieces[..], &fore.pieces[..]) else { return None };
    let x = aft.x + share * (fore.x - aft.x);
    let pairs: Vec<(&[NetPoint], &[NetPoint])> = runs(a).zip(runs(b)).collect();
    if runs(a).count() != runs(b).count() {
        return None;
    }
    let on_edge = |a: &NetPoint, b: &NetPoint| {
        let passes =
            |edge: &Vec<Vec3>, p: &NetPoint| edge.iter().any(|q| (q - p.position).norm() < 1e-3 * (fore.x - aft.x));
        let edge = edges.iter().find(|edge| passes(edge, a) && passes(edge, b));
        let mut p =
            edge.and_then(|edge| crossings(edge, 0, x).next()).unwrap_or_else(|| a.position.lerp(&b.position, share));
        // Only a given edge swells by more than a gap, and the station must meet that one.
        if p.y < size.half_beam + size.gap() {
            p.y = p.y.min(size.half_beam);
        }
        p
    };
    let mut points = vec![NetPoint::new(on_edge(&a.points[0], &b.points[0]), false)];
    for (a, b) in pairs {
        let [first, second] = [a, b].map(|run| Spline::through(&NetCurve::new("", Kind::Station, run.to_vec())));
        let (first, second) = (first?, second?);
        let at = |spline: &Spline, along: f64| spline.curve().point(spline.curve().knots().at(along));
        let blend = |along: f64| at(&first, along).lerp(&at(&second, along), share);
        let (start, end) = (points[points.len() - 1].position, on_edge(&a[a.len() - 1], &b[b.len() - 1]));
        let intervals = if a.len().max(b.len()) > 2 { INTERVALS } else { 1 };
        for along in (1..intervals).map(|i| i as f64 / intervals as f64) {
            let mut p = blend(along) + (start - blend(0.0)).lerp(&(end - blend(1.0)), along);
            p.y = p.y.clamp(0.0, size.half_beam.max(start.y).max(end.y));
            points.push(NetPoint::new(p, false));
        }
        points.push(NetPoint::new(end, true));
    }
    points.last_mut()?.knuckle = false;
    Some(Plane { x, pieces: vec![NetCurve::new(format!("between {}", short(x)), Kind::Station, points)] })
}
