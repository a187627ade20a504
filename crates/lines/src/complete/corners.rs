//! Corners that the file does not mark.

use super::planes::Plane;
use super::{Findings, Hints, Size};
use crate::NetPoint;
use crate::geometry::{LEAST_CORNER, extent, least_by, turn, turns};
use loftsman_nurbs::Vec3;

/// A corner turns by at least this many degrees, and this many times as much as its neighbours.
/// Lower values find more chines, and turn the bilge of a coarse table into one.
const CLEAR: (f64, f64) = (25.0, 5.0);

/// The same for a corner that continues a clear one on the next station.
const CONTINUED: (f64, f64) = (LEAST_CORNER, 2.0);

/// A turn of this many degrees is a corner among any neighbours that turn the other way or half as much.
const SQUARE: f64 = 70.0;

/// A corner must run over this many stations, unless it is square.
const SHORTEST_CHINE: usize = 3;

/// A station with more corners than this is rough, not chined.
pub const MOST_CORNERS: usize = 40;

/// Whether each point of a curve in a plane with this `normal` is a corner by the given measure.
fn corners(points: &[NetPoint], normal: Vec3, (least, ratio): (f64, f64)) -> Vec<bool> {
    let side = |i: usize| {
        (points[i].position - points[i - 1].position).cross(&(points[i + 1].position - points[i].position)).dot(&normal)
    };
    let chord = |i: usize| (points[i + 1].position - points[i].position).norm();
    let turns = turns(points);
    let is_corner = |i: usize| {
        // A neighbour that turns the other way, or is itself square, is no part of a rounding.
        let rounds = |j: &usize| {
            turns[*j] > 0.0 && side(*j) * side(i) > 0.0 && !points[*j].knuckle && turns[*j].min(turns[i]) < SQUARE
        };
        // A bend that goes on at the same radius turns less where its points are closer together.
        let scaled =
            |j: usize| turns[j] * (2.0 * chord(i - 1).min(chord(i)) / (chord(j - 1) + chord(j))).clamp(1.0, 4.0);
        let around = [i - 1, i + 1].into_iter().filter(rounds).map(scaled).fold(0.0, f64::max);
        let zigzag = [i - 1, i + 1]
            .into_iter()
            .filter(|j| !rounds(j))
            .all(|j| turns[j] < turns[i] / 2.0 || turns[j].max(turns[i]) >= SQUARE || points[j].knuckle);
        turns[i] > ratio * around && zigzag
    };
    (0..points.len()).map(|i| turns[i] >= least && is_corner(i)).collect()
}

/// Marks the corners of a profile.
pub fn mark_profile(points: &mut [NetPoint]) {
    for (index, is_corner) in corners(points, Vec3::y(), (1.5 * CLEAR.0, CLEAR.1)).into_iter().enumerate() {
        points[index].knuckle |= is_corner;
    }
}

/// Marks the corners of the stations.
pub(super) fn mark_stations(planes: &mut [Plane], size: &Size, hints: &Hints, findings: &mut Findings) {
    if !hints.is_table && mark_polygons(planes, size) {
        findings.infer("a chine at each inner point, since the stations have only keel, chine and deck points".into());
        return;
    }
    let mut marked = mark_flat_edges(planes);
    for chain in chains(planes, size, hints.is_table) {
        for (plane, piece, index) in chain {
            let point = &mut planes[plane].pieces[piece].points[index];
            marked += usize::from(!std::mem::replace(&mut point.knuckle, true));
        }
    }
    if marked > 0 {
        findings.infer(format!("{marked} knuckle points, where a station turns sharply"));
    }
}

/// Marks the edge of a flat bottom, if most stations leave it at an angle, and counts the new corners.
/// Above a round bilge the breadth grows with the square root of the height or more slowly.
fn mark_flat_edges(planes: &mut [Plane]) -> usize {
    /// The power of the height above which the breadth is taken to grow from a corner.
    const POWER: f64 = 0.55;
    let leaves_at_angle = |plane: &Plane| {
        let [keel, edge, first, second] =
            plane.pieces[0].points.first_chunk::<4>().filter(|points| !points[1].inferred)?;
        let (near, far) = (first.position - edge.position, second.position - edge.position);
        let is_edge = keel.position.z == edge.position.z && near.z > 0.0 && far.z > near.z && near.y > 0.0;
        let is_steep = turn(keel.position, edge.position, first.position) > CLEAR.0;
        is_edge.then(|| is_steep && (far.y / near.y).ln() > POWER * (far.z / near.z).ln())
    };
    let verdicts: Vec<Option<bool>> = planes.iter().map(leaves_at_angle).collect();
    let corners = verdicts.iter().filter(|verdict| **verdict == Some(true)).count();
    if corners < SHORTEST_CHINE || 4 * corners < 3 * verdicts.iter().flatten().count() {
        return 0;
    }
    let edges = planes.iter_mut().zip(verdicts).filter(|(_, verdict)| verdict.is_some());
    edges.map(|(plane, _)| usize::from(!std::mem::replace(&mut plane.pieces[0].points[1].knuckle, true))).sum()
}

/// Three points cannot describe a round section, nor can four unless they lie on waterlines.
fn mark_polygons(planes: &mut [Plane], size: &Size) -> bool {
    let count = planes.iter().map(|plane| plane.points().count()).max().unwrap_or(0);
    let heights = |index: usize| {
        planes
            .iter()
            .filter(|plane| plane.points().count() == count)
            .filter_map(move |plane| Some(plane.points().nth(index)?.z))
    };
    let is_polygon = count == 3 || (count == 4 && (1..3).any(|index| extent(heights(index)) > size.on_centre()));
    let is_unmarked =
        planes.iter().flat_map(|plane| &plane.pieces).all(|piece| piece.points.iter().all(|p| !p.knuckle));
    if is_polygon && is_unmarked {
        for points in planes.iter_mut().flat_map(|plane| &mut plane.pieces).map(|piece| &mut piece.points) {
            let inner = points.len() - 1;
            points[1..inner].iter_mut().for_each(|p| p.knuckle = true);
        }
    }
    is_polygon && is_unmarked
}

/// A point that may be a corner.
struct Candidate {
    at: (usize, usize, usize),
    position: Vec3,
    is_clear: bool,
    is_square: bool,
}

/// The runs of corners from station to station that are sure enough, as (plane, piece, point).
fn chains(planes: &[Plane], size: &Size, is_table: bool) -> Vec<Vec<(usize, usize, usize)>> {
    let mut chains: Vec<Vec<Candidate>> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for (p, plane) in planes.iter().enumerate() {
        let mut extended = Vec::new();
        for (k, piece) in plane.pieces.iter().enumerate() {
            let [clear, continued] = [CLEAR, CONTINUED].map(|measure| corners(&piece.points, Vec3::x(), measure));
            let turns = turns(&piece.points);
            for i in (0..piece.points.len()).filter(|&i| continued[i]).take(MOST_CORNERS) {
                let position = piece.points[i].position;
                let candidate = Candidate {
                    at: (p, k, i),
                    position,
                    is_clear: clear[i],
                    is_square: turns[i] >= SQUARE
                        && clear[i]
                        && (!is_table || position.z - plane.keel().z < 0.01 * size.depth),
                };
                let distance = |chain: usize| {
                    chains[chain].last().map_or(f64::INFINITY, |last| (last.position - position).yz().norm())
                };
                let reach =
                    0.05 * size.half_beam + 0.7 * p.checked_sub(1).map_or(0.0, |before| plane.x - planes[before].x);
                let chain =
                    least_by(0..open.len(), |&slot| distance(open[slot])).filter(|&slot| distance(open[slot]) < reach);
                let chain = chain.map_or(chains.len(), |slot| open.swap_remove(slot));
                chains.resize_with(chains.len().max(chain + 1), Vec::new);
                chains[chain].push(candidate);
                extended.push(chain);
            }
        }
        open = extended;
    }
    // A table's waterline seldom lies just on a corner, so there it takes half the hull to show one.
    let shortest = SHORTEST_CHINE.min(planes.len()).max(if is_table { planes.len() / 2 } else { 0 });
    let sure = |chain: Vec<Candidate>| {
        let is_chine = chain.iter().filter(|corner| corner.is_clear).count() >= shortest.max(chain.len() / 2);
        chain.into_iter().filter(|corner| is_chine || corner.is_square).map(|corner| corner.at).collect()
    };
    chains.into_iter().map(sure).collect()
}
