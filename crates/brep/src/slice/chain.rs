//! Joining pieces of curves end to end.

use super::{CORNER_DEGREES, Section, SectionPoint};
use loftsman_nurbs::Vec3;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The nearest ends that are considered for each end; more only matter where many faces meet.
const CANDIDATES: usize = 8;

fn is_corner(before: &SectionPoint, after: &SectionPoint) -> bool {
    before.tangent.dot(&after.tangent) < CORNER_DEGREES.to_radians().cos()
}

/// Appends a step that starts at the last point, doubling that point if it is a corner.
pub fn extend(points: &mut Vec<SectionPoint>, start: SectionPoint, end: SectionPoint) {
    if points.last().is_none_or(|last| is_corner(last, &start)) {
        append(points, [start]);
    }
    points.push(end);
}

/// Appends a piece, and marks both sides of the joint if the tangent jumps there.
fn append(points: &mut Vec<SectionPoint>, piece: impl IntoIterator<Item = SectionPoint>) {
    let joint = points.len();
    points.extend(piece);
    points[joint].across_gap = joint > 0;
    if joint > 0 && is_corner(&points[joint - 1], &points[joint]) {
        (points[joint - 1].corner, points[joint].corner) = (true, true);
    }
}

/// The points of a piece from its end to its start.
pub fn reversed(piece: &[SectionPoint]) -> impl Iterator<Item = SectionPoint> {
    let gaps = [false].into_iter().chain(piece.iter().rev().map(|point| point.across_gap));
    piece.iter().rev().zip(gaps).map(|(&point, across_gap)| SectionPoint {
        tangent: -point.tangent,
        across_gap,
        ..point
    })
}

/// Joins the nearest ends first, as long as they are within the `reach` of both. Longest first.
pub fn join(pieces: Vec<Vec<SectionPoint>>, reach: impl Fn(Vec3) -> f64) -> Vec<Section> {
    let partners = pair_ends(&pieces, reach);
    let mut used = vec![false; pieces.len()];
    let mut entries: Vec<usize> = (0..partners.len()).collect();
    entries.sort_by_key(|&end| (partners[end].is_some(), end % 2));
    let mut sections = Vec::new();
    for entry in entries {
        let (mut points, mut next) = (Vec::new(), Some(entry));
        while let Some(end) = next.filter(|end| !std::mem::replace(&mut used[end / 2], true)) {
            match end % 2 {
                0 => append(&mut points, pieces[end / 2].iter().copied()),
                _ => append(&mut points, reversed(&pieces[end / 2])),
            }
            next = partners[end ^ 1];
        }
        if let Some(&first) = points.first() {
            if next.is_some() {
                append(&mut points, [first]);
            }
            sections.push(Section { points, closed: next.is_some() });
        }
    }
    sections.sort_by_cached_key(|section| std::cmp::Reverse(section.length().to_bits()));
    sections
}

/// The partner of each end; piece `i` starts with end `2 i` and stops with end `2 i + 1`.
fn pair_ends(pieces: &[Vec<SectionPoint>], reach: impl Fn(Vec3) -> f64) -> Vec<Option<usize>> {
    let ends: Vec<Vec3> =
        pieces.iter().flat_map(|piece| [piece[0].position, piece[piece.len() - 1].position]).collect();
    let reaches: Vec<f64> = ends.iter().map(|&end| reach(end)).collect();
    let tree: RTree<GeomWithData<[f64; 3], usize>> =
        RTree::bulk_load(ends.iter().enumerate().map(|(index, &end)| GeomWithData::new(end.into(), index)).collect());
    let mut pairs = Vec::new();
    for (a, &end) in ends.iter().enumerate() {
        for b in tree.nearest_neighbor_iter(end.into()).take(CANDIDATES).map(|found| found.data) {
            let distance = (ends[b] - end).norm();
            // A short piece is not a loop just because its ends are close.
            let too_short = a / 2 == b / 2 && pieces[a / 2].iter().all(|p| (p.position - end).norm() <= 3.0 * distance);
            if a != b && !too_short && distance <= reaches[a].min(reaches[b]) {
                pairs.push((distance, a, b));
            }
        }
    }
    pairs.sort_by(|x, y| x.0.total_cmp(&y.0).then((x.1, x.2).cmp(&(y.1, y.2))));
    let mut partners = vec![None; ends.len()];
    for (_, a, b) in pairs {
        if partners[a].is_none() && partners[b].is_none() {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    partners
}

/// The parts of a polyline with y ≥ 0; those within `slack` of the centreplane count too.
pub fn positive_side(line: &[SectionPoint], slack: f64) -> Vec<Vec<SectionPoint>> {
    let mut parts = vec![Vec::new()];
    let outside = |point: &SectionPoint| point.position.y < -slack;
    for (index, point) in line.iter().enumerate() {
        let last = parts.len() - 1;
        if let Some(before) = line[..index].last().filter(|before| outside(before) != outside(point)) {
            let (inner, outer) = if outside(point) { (before, point) } else { (point, before) };
            let share = inner.position.y / (inner.position.y - outer.position.y);
            let position = inner.position.lerp(&outer.position, share);
            parts[last].extend((share > 0.0).then_some(SectionPoint { position, corner: false, ..*inner }));
            parts.extend(outside(point).then(Vec::new));
        }
        parts[last].extend((!outside(point)).then_some(*point));
    }
    parts.retain(|part| part.len() > 1);
    parts
}

/// A line without the stretches, up to `reach` long, where overlapping faces make it double back.
pub fn without_spurs(line: &[SectionPoint], reach: f64) -> Vec<SectionPoint> {
    const PARALLEL: f64 = 0.95;
    let mut kept: Vec<SectionPoint> = Vec::with_capacity(line.len());
    let mut skipped = false;
    for (index, &point) in line.iter().enumerate() {
        let doubles_back = kept.last().is_some_and(|last| {
            let (way, alignment) = (point.position - last.position, point.tangent.dot(&last.tangent));
            let behind = alignment > PARALLEL && way.dot(&last.tangent) < -1e-3 * reach;
            way.norm() < reach && (behind || alignment < -PARALLEL)
        });
        if doubles_back && index + 1 < line.len() {
            skipped = true;
        } else {
            kept.push(SectionPoint { across_gap: point.across_gap || std::mem::take(&mut skipped), ..point });
        }
    }
    kept
}
