//! Links the corners of single curves into knuckle lines.

use super::Rim;
use crate::polyline::{angle, foot, least};
use loftsman_lines::{Kind, NetCurve, NetPoint, Spline};
use loftsman_nurbs::{Vec3, chord_parameters};

/// The highest cost at which two stations' corners are one knuckle. The cost adds the change of
/// girth share to the mean change of the two tangents, in half turns.
const LINK_COST: f64 = 0.6;

/// A corner joins a line if it lies this close to it, as a share of the step that it falls in.
const NEAR_LINE: f64 = 0.12;

/// A line is continued to a corner that lies within this angle of its direction, in radians.
const AHEAD: f64 = 0.6;

/// Corners that no station carries are linked up to this share of the hull's length apart.
const CROSSWISE_STEP: f64 = 0.015;

/// A corner of one curve, away from that curve's ends.
#[derive(Clone, Copy)]
struct Corner {
    point: NetPoint,
    curve: usize,
    girth_share: f64,
    tangents: [Vec3; 2],
}

fn corners_of(index: usize, curve: &NetCurve) -> Vec<Corner> {
    let positions: Vec<Vec3> = curve.positions().collect();
    let girth = chord_parameters(&positions);
    let corner = |i: usize| Corner {
        point: curve.points[i],
        curve: index,
        girth_share: girth[i] / girth[girth.len() - 1],
        tangents: [positions[i] - positions[i - 1], positions[i + 1] - positions[i]],
    };
    (1..positions.len() - 1).filter(|&i| curve.points[i].knuckle).map(corner).collect()
}

/// Every knuckle line, given or linked, running forward. Curves that cross a given one get a
/// corner there.
pub(super) fn link(curves: &mut [NetCurve], rim: &Rim, length: f64, reach: f64) -> Vec<NetCurve> {
    let mut lines: Vec<NetCurve> = curves.iter().filter(|curve| curve.kind == Kind::Knuckle).cloned().collect();
    // A knuckle that only retraces the rim, such as a deck edge, divides nothing.
    lines.retain(|line| line.positions().any(|p| rim.foot(p).distance > reach / 4.0));
    let given: Vec<Vec<Vec3>> =
        lines.iter().filter_map(Spline::through).map(|spline| spline.polyline(reach / 50.0)).collect();
    for curve in curves.iter_mut().filter(|curve| curve.kind != Kind::Knuckle && !curve.kind.is_rim()) {
        given.iter().for_each(|line| mark_crossing(curve, line, reach));
    }
    let unclaimed = |corner: &Corner| {
        given.iter().all(|line| foot(line.iter().copied(), corner.point.position).distance > 4.0 * reach)
    };
    let corners = |wanted: &dyn Fn(Kind) -> bool| -> Vec<Corner> {
        curves
            .iter()
            .enumerate()
            .filter(|(_, curve)| wanted(curve.kind))
            .flat_map(|(i, curve)| corners_of(i, curve))
            .filter(unclaimed)
            .collect()
    };
    let mut planes: Vec<f64> =
        curves.iter().filter(|curve| curve.kind == Kind::Station).map(|curve| curve.points[0].position.x).collect();
    planes.dedup_by(|a, b| (*a - *b).abs() < reach);

    let mut chains = across_stations(&corners(&|kind| kind == Kind::Station), &planes, reach);
    let mut spare = corners(&|kind| !matches!(kind, Kind::Station | Kind::Knuckle));
    // A given knuckle that stops at the last station is meant to go on to the stem.
    for line in &mut lines {
        for _ in 0..2 {
            let end = line.points[line.points.len() - 1].position;
            let on_last_station =
                [planes.first(), planes.last()].into_iter().flatten().any(|x| (end.x - x).abs() < reach);
            if on_last_station && rim.foot(end).distance > reach / 20.0 {
                extend(&mut line.points, &mut spare, rim, &planes, reach);
            }
            line.points.reverse();
        }
    }
    for chain in &mut chains {
        absorb(chain, &mut spare, reach);
        for _ in 0..2 {
            extend(chain, &mut spare, rim, &planes, reach);
            chain.reverse();
        }
    }
    let (on_rim, inner): (Vec<Corner>, Vec<Corner>) =
        spare.into_iter().partition(|corner| curves[corner.curve].kind.is_rim());
    for mut chain in crosswise(inner, CROSSWISE_STEP * length, reach) {
        for _ in 0..2 {
            let [before, end] = [chain[chain.len() - 2].position, chain[chain.len() - 1].position];
            let ahead = |p: Vec3| {
                angle(p - end, end - before) < AHEAD && (reach..CROSSWISE_STEP * length).contains(&(p - end).norm())
            };
            chain.extend(on_rim.iter().map(|corner| corner.point).find(|point| ahead(point.position)));
            chain.reverse();
        }
        chains.push(chain);
    }
    let smooth = |chain: Vec<NetPoint>| {
        chain
            .into_iter()
            .map(|mut point| {
                point.knuckle = false;
                point
            })
            .collect()
    };
    lines.extend(
        chains
            .into_iter()
            .enumerate()
            .map(|(i, chain)| NetCurve::new(format!("knuckle {}", i + 1), Kind::Knuckle, smooth(chain))),
    );
    lines
}

/// Makes a corner of the point at which `curve` crosses `line`; a station gains one if it has none.
fn mark_crossing(curve: &mut NetCurve, line: &[Vec3], reach: f64) {
    let distances: Vec<f64> = curve.positions().map(|p| foot(line.iter().copied(), p).distance).collect();
    let mut marked = false;
    for (i, &distance) in distances.iter().enumerate() {
        let neighbours = [i.saturating_sub(1), (i + 1).min(distances.len() - 1)];
        let nearest = neighbours.iter().all(|&j| j == i || distances[j] > 2.0 * distance);
        let close = distance < if curve.points[i].knuckle { 4.0 * reach } else { reach / 2.0 };
        marked |= close && nearest;
        curve.points[i].knuckle |= close && nearest;
    }
    let x = curve.points[0].position.x;
    let passing = line.windows(2).find(|pair| (pair[0].x - x) * (pair[1].x - x) <= 0.0 && pair[0].x != pair[1].x);
    if let (false, Kind::Station, Some(pair)) = (marked, curve.kind, passing) {
        let point = pair[0].lerp(&pair[1], (x - pair[0].x) / (pair[1].x - pair[0].x));
        let near = foot(curve.positions(), point);
        let chord = (curve.points[near.segment + 1].position - curve.points[near.segment].position).norm();
        if 0.0 < near.share && near.share < 1.0 && near.distance < chord {
            curve.points.insert(near.segment + 1, NetPoint::new(point, true));
        }
    }
}

/// Chains of corners on successive stations.
fn across_stations(corners: &[Corner], planes: &[f64], reach: f64) -> Vec<Vec<NetPoint>> {
    let mut chains: Vec<Vec<Corner>> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for &x in planes {
        let here: Vec<Corner> =
            corners.iter().filter(|corner| (corner.point.position.x - x).abs() < reach).copied().collect();
        let cost = |a: &Corner, b: &Corner| {
            (a.girth_share - b.girth_share).abs()
                + (0..2).map(|side| angle(a.tangents[side], b.tangents[side])).sum::<f64>() / std::f64::consts::TAU
        };
        let tips: Vec<Corner> = open.iter().map(|&chain| chains[chain][chains[chain].len() - 1]).collect();
        let partners = ordered_matching(tips.len(), here.len(), |i, j| LINK_COST - cost(&tips[i], &here[j]));
        let chain_of = |(corner, partner): (Corner, Option<usize>)| {
            let chain = partner.map_or(chains.len(), |i| open[i]);
            chains.resize(chains.len().max(chain + 1), Vec::new());
            chains[chain].push(corner);
            chain
        };
        open = here.into_iter().zip(partners).map(chain_of).collect();
    }
    chains
        .into_iter()
        .filter(|chain| chain.len() > 1)
        .map(|chain| chain.iter().map(|corner| corner.point).collect())
        .collect()
}

/// For each of `new` items, its partner among `old` ones in the order-keeping matching of most gain.
fn ordered_matching(old: usize, new: usize, gain: impl Fn(usize, usize) -> f64) -> Vec<Option<usize>> {
    let mut best = vec![vec![0.0; new + 1]; old + 1];
    for (i, j) in (0..old).flat_map(|i| (0..new).map(move |j| (i, j))) {
        best[i + 1][j + 1] = f64::max(best[i][j + 1], best[i + 1][j]).max(best[i][j] + gain(i, j));
    }
    let (mut partners, mut i, mut j) = (vec![None; new], old, new);
    while i > 0 && j > 0 {
        if best[i][j] == best[i - 1][j] {
            i -= 1;
        } else if best[i][j] == best[i][j - 1] {
            j -= 1;
        } else {
            (i, j) = (i - 1, j - 1);
            partners[j] = Some(i);
        }
    }
    partners
}

/// Takes the spare corners that lie along a chain into it.
fn absorb(chain: &mut Vec<NetPoint>, spare: &mut Vec<Corner>, reach: f64) {
    let stations: Vec<Vec3> = chain.iter().map(|point| point.position).collect();
    spare.retain(|corner| {
        let at = corner.point.position;
        let coarse = foot(stations.iter().copied(), at);
        let step = (stations[coarse.segment + 1] - stations[coarse.segment]).norm();
        if coarse.distance > reach + NEAR_LINE * step * 4.0 * coarse.share * (1.0 - coarse.share) {
            return true;
        }
        let near = foot(chain.iter().map(|point| point.position), at);
        // A corner next to another would only add the difference of their errors to the tangent.
        if (chain[near.nearest_index()].position - at).norm() > (0.05 * step).max(reach) {
            chain.insert(near.segment + 1, corner.point);
        }
        false
    });
}

/// Continues a chain's last end through spare corners up to the next station, or to the rim if no
/// station lies before it.
fn extend(chain: &mut Vec<NetPoint>, spare: &mut Vec<Corner>, rim: &Rim, planes: &[f64], reach: f64) {
    let tip = |chain: &[NetPoint]| {
        (chain[chain.len() - 1].position, chain[chain.len() - 1].position - chain[chain.len() - 2].position)
    };
    let (start, heading) = tip(chain);
    let beyond = planes.iter().map(|x| (x - start.x) * heading.x.signum()).filter(|&ahead| ahead > reach);
    let room = beyond.fold(f64::INFINITY, f64::min);
    let far = 3.0 * (chain[chain.len() - 1].position - chain[chain.len().saturating_sub(3)].position).norm();
    loop {
        let (end, direction) = tip(chain);
        let ahead =
            |p: Vec3| angle(p - end, direction) < AHEAD && (p.x - start.x).abs() < room && (p - end).norm() < far;
        let candidates = (0..spare.len()).filter(|&i| ahead(spare[i].point.position));
        let cost = |p: Vec3| (p - end).norm() * (1.0 + 4.0 * angle(p - end, direction));
        if let Some(i) = least(candidates, |&i| cost(spare[i].point.position)) {
            let point = spare.remove(i).point;
            if (point.position - end).norm() < reach {
                chain.pop();
            }
            chain.push(point);
            if rim.foot(point.position).distance < reach / 20.0 {
                return;
            }
            continue;
        }
        let on_course = least(rim.positions().filter(|&p| ahead(p)), |&p| angle(p - end, direction));
        chain.extend(
            on_course
                .filter(|&p| {
                    angle(p - end, direction) < AHEAD / 2.0
                        && (p - end).norm() > reach / 10.0
                        && sharp_to_the_end(end, p, room)
                })
                .map(|p| NetPoint::new(p, true)),
        );
        return;
    }
}

/// A knuckle runs on to the rim only where no station says otherwise, and not along the rim itself.
fn sharp_to_the_end(end: Vec3, on_rim: Vec3, room: f64) -> bool {
    room.is_infinite() || (on_rim.y == 0.0 && end.y > 0.2 * (on_rim - end).norm())
}

/// Chains of three or more corners of different curves that lie close together in a row.
/// One shorter than a `step` is a blemish, which is better rounded.
fn crosswise(mut spare: Vec<Corner>, step: f64, reach: f64) -> Vec<Vec<NetPoint>> {
    let mut chains = Vec::new();
    spare.sort_by(|a, b| b.point.position.z.total_cmp(&a.point.position.z));
    while let Some(first) = spare.pop() {
        let mut chain = vec![first];
        loop {
            let tip = chain[chain.len() - 1];
            let offset = |i: usize| spare[i].point.position - tip.point.position;
            let heading = tip.point.position - first.point.position;
            let follows = |&i: &usize| {
                let onward = offset(i).norm() < reach
                    || (offset(i).x.abs() < offset(i).yz().norm()
                        && (chain.len() < 2 || angle(offset(i), heading) < AHEAD));
                spare[i].curve != tip.curve && offset(i).norm() < step && onward
            };
            let Some(i) = least((0..spare.len()).filter(follows), |&i| offset(i).norm()) else { break };
            let next = spare.remove(i);
            if (next.point.position - tip.point.position).norm() > 2.0 * reach {
                chain.push(next);
            }
        }
        if chain.len() > 2 && (chain[chain.len() - 1].point.position - first.point.position).norm() > step {
            chains.push(chain.iter().map(|corner| corner.point).collect());
        }
    }
    chains
}
