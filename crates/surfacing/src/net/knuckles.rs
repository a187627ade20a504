//! Links the corners of single curves into knuckle lines.

use super::Rim;
use super::corners::{Unmarked, unmarked};
use loftsman_lines::{Kind, NetCurve, NetPoint, Spline};
use loftsman_nurbs::polyline::{angle, distance, least_by, nearest};
use loftsman_nurbs::{Vec3, chord_parameters};

/// The highest cost at which two stations' corners are one knuckle. The cost adds the change of
/// girth share to the mean change of the two tangents, in half turns.
const LINK_COST: f64 = 0.6;

/// A found corner turns at most this many times as much, or as little, as the one on the station beside it.
const UNLIKE: f64 = 3.0;

/// A corner joins a line if it lies this close to it, as a share of the step that it falls in.
const NEAR_LINE: f64 = 0.12;

/// A line is continued to a corner that lies within this angle of its direction, in radians.
const AHEAD: f64 = 0.6;

/// A line that ends in the open fades out over this share of the way to the next station, or of the
/// hull's length if that is less. Nothing says that the hull has a corner further on.
const FADING: [f64; 2] = [0.6, 0.004];

/// Corners that no station carries are linked up to this share of the hull's length apart.
const CROSSWISE_STEP: f64 = 0.015;

/// A corner of one curve, away from that curve's ends.
#[derive(Clone, Copy)]
struct Corner {
    point: NetPoint,
    curve: usize,
    girth_share: f64,
    tangents: [Vec3; 2],
    unmarked: Option<Unmarked>,
}

fn corners_of(index: usize, curve: &NetCurve) -> Vec<Corner> {
    let positions: Vec<Vec3> = curve.positions().collect();
    let girth = chord_parameters(&positions);
    let corner = |i: usize| Corner {
        point: curve.points[i],
        curve: index,
        girth_share: girth[i] / girth[girth.len() - 1],
        tangents: [positions[i] - positions[i - 1], positions[i + 1] - positions[i]],
        unmarked: None,
    };
    (1..positions.len() - 1).filter(|&i| curve.points[i].knuckle).map(corner).collect()
}

/// Every knuckle line, given or linked, running forward, and the corners on them that are to be rounded.
/// Curves that cross a knuckle get a corner there.
pub(super) fn link(
    curves: &mut [NetCurve],
    rim: &Rim,
    length: f64,
    reach: f64,
    noise: f64,
) -> (Vec<NetCurve>, Vec<Vec3>) {
    let mut lines: Vec<NetCurve> = curves.iter().filter(|curve| curve.kind == Kind::Knuckle).cloned().collect();
    // A knuckle that only retraces the rim, such as a deck edge, divides nothing.
    lines.retain(|line| line.positions().any(|p| rim.distance(p) > reach / 4.0));
    let given: Vec<Vec<Vec3>> =
        lines.iter().filter_map(Spline::through).map(|spline| spline.polyline(reach / 50.0)).collect();
    for curve in curves.iter_mut().filter(|curve| curve.kind != Kind::Knuckle && !curve.kind.is_rim()) {
        given.iter().for_each(|line| mark_crossing(curve, line, reach));
    }
    let unclaimed =
        |corner: &Corner| given.iter().all(|line| distance(line.iter().copied(), corner.point.position) > 4.0 * reach);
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

    let mut on_stations = corners(&|kind| kind == Kind::Station);
    let mut spare = corners(&|kind| !matches!(kind, Kind::Station | Kind::Knuckle));
    // A net that marks some corners is taken at its word that the other tight bends are round. There a
    // found corner only continues a marked knuckle, as a fillet.
    let marks_none = given.is_empty() && on_stations.is_empty();
    for (index, station) in curves.iter().enumerate().filter(|(_, curve)| curve.kind == Kind::Station) {
        let girths = chord_parameters(&station.positions().collect::<Vec<_>>());
        let corner = |found: Unmarked| Corner {
            point: NetPoint::new(found.position, true),
            curve: index,
            girth_share: girths[found.point] / girths[girths.len() - 1],
            tangents: found.tangents,
            unmarked: Some(found),
        };
        on_stations.extend(unmarked(station, length, noise).into_iter().map(corner).filter(unclaimed));
    }
    on_stations.sort_by(|a, b| a.curve.cmp(&b.curve).then(a.girth_share.total_cmp(&b.girth_share)));
    let mut linked = across_stations(&on_stations, &planes, reach);
    linked.retain(|chain| marks_none || chain.iter().filter(|corner| corner.unmarked.is_none()).count() > 1);
    let is_rounded = |corner: &&Corner| !marks_none && corner.unmarked.is_some();
    let mut rounded: Vec<Vec3> =
        linked.iter().flatten().filter(is_rounded).map(|corner| corner.point.position).collect();
    let mut found: Vec<(usize, Unmarked)> =
        linked.iter().flatten().filter_map(|corner| Some((corner.curve, corner.unmarked?))).collect();
    found.sort_by_key(|(_, corner)| std::cmp::Reverse(corner.point));
    found.into_iter().for_each(|(curve, corner)| corner.mark(&mut curves[curve]));
    let mut chains: Vec<Vec<NetPoint>> =
        linked.iter().map(|chain| chain.iter().map(|corner| corner.point).collect()).collect();
    // A given knuckle that stops at the last station is meant to go on to the stem.
    for line in &mut lines {
        for _ in 0..2 {
            let last = line.points.len() - 1;
            let end = line.points[last].position;
            // An end that the reader has put on the rim meets it, and is no guess at where the knuckle fades.
            line.points[last].inferred &= rim.distance(end) > reach;
            let on_last_station =
                [planes.first(), planes.last()].into_iter().flatten().any(|x| (end.x - x).abs() < reach);
            if on_last_station && rim.distance(end) > reach / 20.0 {
                extend(&mut line.points, &mut spare, rim, &[], &planes, length, reach);
            }
            line.points.reverse();
        }
    }
    chains.iter_mut().for_each(|chain| absorb(chain, &mut spare, reach));
    let polylines: Vec<Vec<Vec3>> = chains.iter().map(|chain| polyline_of(chain, reach)).chain(given.clone()).collect();
    for (index, chain) in chains.iter_mut().enumerate() {
        let others = [&polylines[..index], &polylines[index + 1..]].concat();
        for _ in 0..2 {
            if let Some(beyond) = extend(chain, &mut spare, rim, &others, &planes, length, reach) {
                let mut tip = NetPoint::new(beyond, false);
                tip.inferred = true;
                chain.push(tip);
            }
            chain.reverse();
        }
    }

    let (on_rim, inner): (Vec<Corner>, Vec<Corner>) =
        spare.into_iter().partition(|corner| curves[corner.curve].kind.is_rim());
    for mut chain in crosswise(inner, CROSSWISE_STEP * length, reach) {
        // So short a knuckle is a blemish, which is better rounded.
        if (chain[chain.len() - 1].position - chain[0].position).norm() <= CROSSWISE_STEP * length {
            rounded.extend(chain.iter().map(|point| point.position));
        }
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
    for line in chains.iter().map(|chain| polyline_of(chain, reach)) {
        let lengthwise =
            curves.iter_mut().filter(|curve| matches!(curve.kind, Kind::Waterline | Kind::Buttock | Kind::Diagonal));
        lengthwise.for_each(|curve| mark_crossing(curve, &line, reach));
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
    (lines, rounded)
}

/// Points close together along the curve through a chain.
fn polyline_of(chain: &[NetPoint], reach: f64) -> Vec<Vec3> {
    let Some(spline) = Spline::through(&NetCurve::smooth("", Kind::Knuckle, chain.iter().map(|point| point.position)))
    else {
        return Vec::new();
    };
    let [start, end] = spline.curve().domain();
    spline
        .curve()
        .steps(1, ((end - start) / (4.0 * reach)) as usize)
        .into_iter()
        .map(|t| spline.curve().point(t))
        .collect()
}

/// Makes a corner of the point at which `curve` crosses `line`; a station gains one if it has none.
fn mark_crossing(curve: &mut NetCurve, line: &[Vec3], reach: f64) {
    let distances: Vec<f64> = curve.positions().map(|p| distance(line.iter().copied(), p)).collect();
    let mut marked = false;
    for (i, &distance) in distances.iter().enumerate() {
        let neighbours = [i.saturating_sub(1), (i + 1).min(distances.len() - 1)];
        let is_nearest = neighbours.iter().all(|&j| j == i || distances[j] > 2.0 * distance);
        let close = distance < if curve.points[i].knuckle { 4.0 * reach } else { reach / 2.0 };
        marked |= close && is_nearest;
        curve.points[i].knuckle |= close && is_nearest;
    }
    let x = curve.points[0].position.x;
    let passing = line.windows(2).find(|pair| (pair[0].x - x) * (pair[1].x - x) <= 0.0 && pair[0].x != pair[1].x);
    if let (false, Kind::Station, Some(pair)) = (marked, curve.kind, passing) {
        let point = pair[0].lerp(&pair[1], (x - pair[0].x) / (pair[1].x - pair[0].x));
        let Some(near) = nearest(curve.positions(), point) else { return };
        let chord = (curve.points[near.segment + 1].position - curve.points[near.segment].position).norm();
        if 0.0 < near.fraction && near.fraction < 1.0 && near.distance < chord {
            curve.points.insert(near.segment + 1, NetPoint::new(point, true));
        }
    }
}

/// Chains of corners on successive stations, of which two are marked or three are certain.
fn across_stations(corners: &[Corner], planes: &[f64], reach: f64) -> Vec<Vec<Corner>> {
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
        let gain = |i: usize, j: usize| match is_in_line(&chains[open[i]], &here[j]) {
            true => LINK_COST - cost(&tips[i], &here[j]),
            false => -1.0,
        };
        let partners = ordered_matching(tips.len(), here.len(), gain);
        let chain_of = |(corner, partner): (Corner, Option<usize>)| {
            let chain = partner.map_or(chains.len(), |i| open[i]);
            chains.resize(chains.len().max(chain + 1), Vec::new());
            chains[chain].push(corner);
            chain
        };
        open = here.into_iter().zip(partners).map(chain_of).collect();
    }
    let evidence = |corner: &Corner| corner.unmarked.map_or(3, |found| 2 * usize::from(found.is_certain));
    chains.retain(|chain| chain.iter().map(evidence).sum::<usize>() >= 6);
    chains
}

/// Whether a corner may follow a chain. Marks are taken at their word; a found corner must keep
/// to the line and its angle.
fn is_in_line(chain: &[Corner], next: &Corner) -> bool {
    let last = &chain[chain.len() - 1];
    let [turn, next_turn] = [last, next].map(|corner| angle(corner.tangents[0], corner.tangents[1]));
    let [a, b, c] = [&chain[chain.len().saturating_sub(2)], last, next].map(|corner| corner.point.position);
    let is_alike = turn.max(next_turn) < UNLIKE * turn.min(next_turn) && (a == b || angle(b - a, c - b) < AHEAD / 2.0);
    is_alike || (last.unmarked.is_none() && next.unmarked.is_none())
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
        let Some(coarse) = nearest(stations.iter().copied(), at) else { return true };
        let step = (stations[coarse.segment + 1] - stations[coarse.segment]).norm();
        if coarse.distance > reach + NEAR_LINE * step * 4.0 * coarse.fraction * (1.0 - coarse.fraction) {
            return true;
        }
        let Some(near) = nearest(chain.iter().map(|point| point.position), at) else { return true };
        // A corner next to another would only add the difference of their errors to the tangent.
        if (chain[near.vertex()].position - at).norm() > (0.05 * step).max(reach) {
            chain.insert(near.segment + 1, corner.point);
        }
        false
    });
}

/// Continues a chain's last end through spare corners, and on to the rim or to one of the `others`
/// if it is heading there and no station lies before it. Of a chain that still ends in the open,
/// returns a place by which it can have faded out.
fn extend(
    chain: &mut Vec<NetPoint>,
    spare: &mut Vec<Corner>,
    rim: &Rim,
    others: &[Vec<Vec3>],
    planes: &[f64],
    length: f64,
    reach: f64,
) -> Option<Vec3> {
    if rim.distance(chain[chain.len() - 1].position) < reach / 20.0 {
        return None;
    }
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
        if let Some(i) = least_by(candidates, |&i| cost(spare[i].point.position)) {
            let point = spare.remove(i).point;
            if (point.position - end).norm() < reach {
                chain.pop();
            }
            chain.push(point);
            if rim.distance(point.position) < reach / 20.0 {
                return None;
            }
            continue;
        }
        // How far it has to go to meet a curve, if it goes on closing in as it does.
        let to_meet = |line: &[Vec3]| {
            let [before, now] = [end - direction, end].map(|p| distance(line.iter().copied(), p));
            if now < before { direction.norm() * now / (before - now) } else { f64::INFINITY }
        };
        let left = (room - (end.x - start.x).abs()) * direction.norm() / direction.x.abs().max(direction.norm() / 2.0);
        // Two knuckles that end side by side both fade out there.
        let goes_on =
            |line: &&Vec<Vec3>| line.iter().any(|p| (p.x - start.x) * heading.x.signum() > room.min(far) - reach);
        let edges: Vec<Vec<Vec3>> = rim.traces.iter().map(|trace| trace.positions().collect()).collect();
        let met =
            edges.iter().chain(others.iter().filter(goes_on)).filter(|line| room.is_infinite() || to_meet(line) < left);
        let off_course = |p: &Vec3| angle(p - end, direction);
        let is_on_course = |p: &Vec3| ahead(*p) && off_course(p) < AHEAD / 2.0 && (p - end).norm() > reach / 10.0;
        let Some(target) = least_by(met.flatten().copied().filter(is_on_course), off_course) else {
            let free = others.iter().map(|line| to_meet(line)).fold(left, f64::min);
            let fading = (FADING[0] * free).min(FADING[1] * length);
            return (room.is_finite() && fading > reach).then(|| end + direction.normalize() * fading);
        };
        chain.push(NetPoint::new(target, true));
        return None;
    }
}

/// Chains of three or more corners of different curves that lie close together in a row.
fn crosswise(mut spare: Vec<Corner>, step: f64, reach: f64) -> Vec<Vec<NetPoint>> {
    let mut chains = Vec::new();
    spare.sort_by(|a, b| b.point.position.z.total_cmp(&a.point.position.z));
    while let Some(first) = spare.pop() {
        let (mut chain, mut count) = (vec![first], 1);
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
            let Some(i) = least_by((0..spare.len()).filter(follows), |&i| offset(i).norm()) else { break };
            let next = spare.remove(i);
            count += 1;
            if (next.point.position - tip.point.position).norm() > 2.0 * reach {
                chain.push(next);
            }
        }
        if count > 2 && chain.len() > 1 {
            chains.push(chain.iter().map(|corner| corner.point).collect());
        }
    }
    chains
}
