//! Arranges a hull's stations as a full grid.

use crate::Error;
use crate::batten::{Batten, oriented};
use crate::stations::{self, Station};
use loftsman_lines::{Kind, Net};
use loftsman_nurbs::Vec3;

/// Rows from keel to deck. More hold the stations more closely, and cost a control point each.
const ROWS: usize = 96;
/// What a step outboard counts for in spacing the rows, against a step upward. Less keeps rows
/// level from station to station; more gives the bottom its share of them.
const OUTBOARD: f64 = 0.45;
/// How far the profile may stray between two stations, in station spacings, before the columns follow
/// it. Following is closer to the lines, but less fair.
const POST: f64 = 0.5;
/// Columns beyond this many come from too dense a net for one surface, and are thinned.
const MOST_COLUMNS: usize = 400;

/// The grid's points, row by row from the keel up, and the number in each row.
pub(super) fn from_net(net: &Net) -> Result<(Vec<Vec3>, usize), Error> {
    let length = net.bounds().map_or(0.0, |[low, high]| high.x - low.x);
    let (sag, touch) = (1e-7 * length, 2e-4 * length);
    let mut stations = stations::gather(net, &[Kind::Station], sag);
    let stride = stations.len().div_ceil(MOST_COLUMNS).max(1);
    stations = stations.into_iter().step_by(stride).collect();
    let line = |kind: Kind| {
        net.of_kind(kind)
            .filter_map(|curve| Batten::new(&oriented(curve)))
            .max_by(|a, b| a.length().total_cmp(&b.length()))
    };
    // The rim from the deck aft, down the transom, along the keel and up to the deck forward.
    let mut rim: Vec<Vec3> =
        line(Kind::Transom).map_or(Vec::new(), |transom| transom.polyline(sag).into_iter().rev().collect());
    rim.extend(line(Kind::Profile).map_or(Vec::new(), |profile| profile.polyline(sag)));

    let is_whole = |station: &Station| matches!(&station.pieces[..], [only] if only[only.len() - 1].y > touch);
    // A sternpost between two stations takes the profile far from the line between their keels.
    let follows = |inner: usize, outer: usize| {
        let [from, to] = [inner, outer].map(|i| stations[i].pieces[0][0]);
        let [a, b] = [from, to].map(|keel| nearest(&rim, keel).unwrap_or(0));
        let along = (to - from).try_normalize(0.0).unwrap_or_default();
        let strays = |point: &Vec3| (point - from).cross(&along).norm() > POST * (to.x - from.x).abs() + touch;
        is_whole(&stations[outer]) && !rim[a.min(b)..a.max(b)].iter().any(strays)
    };
    let middle = stations.len() / 2;
    let first = (0..middle).rev().find(|&i| !follows(i + 1, i)).map_or(0, |i| i + 1);
    let last = (middle..stations.len()).find(|&i| !follows(middle.max(i.saturating_sub(1)), i));
    let last = last.unwrap_or(stations.len());
    if last < first + 2 {
        return Err(Error::Lines("the iterative method needs stations from keel to deck; this net has too few".into()));
    }
    let mut columns: Vec<Vec<Vec3>> = stations[first..last].iter().map(|station| station.pieces[0].clone()).collect();
    for forward in [false, true] {
        let base = if forward { &stations[last - 1] } else { &stations[first] };
        let Some(keel) = nearest(&rim, base.pieces[0][0]) else { continue };
        let end: Vec<Vec3> = if forward { rim[keel..].to_vec() } else { rim[..=keel].iter().rev().copied().collect() };
        if end.iter().all(|point| (point.x - base.x).abs() < touch) {
            continue;
        }
        let outer: Vec<&Station> =
            if forward { stations[last..].iter().collect() } else { stations[..first].iter().rev().collect() };
        let paths = outer.into_iter().map(|station| along_rim(&end, station, touch)).chain([end.clone()]);
        for path in paths.collect::<Vec<_>>() {
            columns.insert(if forward { columns.len() } else { 0 }, path);
        }
    }
    let columns: Vec<Vec<Vec3>> = columns.iter().map(|path| resample(path)).collect();
    Ok(((0..ROWS).flat_map(|row| columns.iter().map(move |column| column[row])).collect(), columns.len()))
}

fn nearest(path: &[Vec3], target: Vec3) -> Option<usize> {
    (0..path.len()).min_by(|&a, &b| (path[a] - target).norm().total_cmp(&(path[b] - target).norm()))
}

/// The path up the hull's `end` that takes the station's pieces wherever the end passes beyond them.
fn along_rim(end: &[Vec3], station: &Station, touch: f64) -> Vec<Vec3> {
    let (mut path, mut rest) = (Vec::new(), end);
    for piece in &station.pieces {
        let top = piece[piece.len() - 1];
        path.extend(&rest[..nearest(rest, piece[0]).unwrap_or(0)]);
        path.extend(piece);
        rest = if top.y > touch { &[] } else { &rest[nearest(rest, top).map_or(0, |i| i + 1)..] };
    }
    path.extend(rest);
    path
}

fn resample(path: &[Vec3]) -> Vec<Vec3> {
    let scale = Vec3::new(0.1, OUTBOARD, 1.0);
    let mut along = vec![0.0];
    path.windows(2)
        .for_each(|pair| along.push(along[along.len() - 1] + (pair[1] - pair[0]).component_mul(&scale).norm()));
    let row = |row: usize| {
        let wanted = along[along.len() - 1] * row as f64 / (ROWS - 1) as f64;
        let i = along.partition_point(|&at| at < wanted).min(path.len() - 1);
        if i == 0 {
            path[0]
        } else {
            path[i - 1].lerp(&path[i], (wanted - along[i - 1]) / (along[i] - along[i - 1]).max(f64::MIN_POSITIVE))
        }
    };
    (0..ROWS).map(row).collect()
}
