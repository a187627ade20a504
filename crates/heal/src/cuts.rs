//! Where to cut the scaffold, and the curves in each plane.

use crate::outline::{Arcs, Outline, append};
use crate::scaffold::{Scaffold, next};
use loftsman_brep::Section;
use loftsman_nurbs::polyline::{interpolate, least_by};
use loftsman_nurbs::{Vec3, range};
use std::collections::BTreeMap;

/// The fewest and the most planes across x, y and z. More follow the hull more closely, and take
/// longer to surface.
const PLANES: [[f64; 2]; 3] = [[40.0, 76.0], [6.0, 16.0], [11.0, 26.0]];
/// Planes stand so close that a chord from one to the next sags by this fraction of the hull's size.
const SAG: f64 = 3e-4;
/// The slices in which the wanted closeness is summed.
const SLICES: usize = 400;
/// A family serves where the hull is at least this steep to its planes, as a sine (30°).
pub(crate) const STEEP: f64 = 0.5;
/// A plane keeps this fraction of its distance to the next one clear of the outline's corners.
const CLEARANCE: f64 = 0.15;
/// Cuts that are shorter than this fraction of the hull's size only graze it.
const SHORTEST_CUT: f64 = 1e-3;
/// A panel that is narrower than this fraction of the size gets no planes of its own.
const LEAST_PANEL: f64 = 1e-3;

/// The places of the planes across `axis`: close together where the hull bends quickly from one to
/// the next, clear of corners, and through every panel.
pub(crate) fn planes(hull: &Scaffold, outline: &Outline, panels: &[usize], axis: usize) -> Vec<f64> {
    let bounds = hull.mesh.bounds();
    let (low, width) = (bounds.low[axis], bounds.size()[axis] / SLICES as f64);
    let slice = |at: f64| (((at - low) / width) as usize).min(SLICES - 1);
    // Each slice has the area that this family serves, and the sum of that area's cubed demands.
    let mut sums = [[0.0; 2]; SLICES];
    let mut served: BTreeMap<usize, ([f64; 2], Vec3)> = BTreeMap::new();
    for triangle in hull.triangles() {
        let (area, normal) = (hull.mesh.area(triangle).norm(), hull.mesh.normal(triangle));
        let [from, to] = range(hull.mesh.corners(triangle).map(|corner| corner[axis]));
        let (reach, seen) = served.entry(panels[triangle]).or_insert(([from, to], Vec3::zeros()));
        (*reach, *seen) = ([reach[0].min(from), reach[1].max(to)], *seen + normal.abs() * area);
        let uphill = Vec3::ith(axis, 1.0) - normal * normal[axis];
        if uphill.norm() > STEEP && area > 0.0 {
            let share = |corner: usize| normal.cross(&hull.chord(next(corner))).dot(&uphill.normalize()) / (2.0 * area);
            let turning: Vec3 =
                (3 * triangle..3 * triangle + 3).map(|corner| hull.normals[corner] * share(corner)).sum();
            let demand = (turning.norm() / (8.0 * SAG * hull.size)).sqrt().min(1.0 / width) / uphill.norm();
            let weight = area / (slice(to) - slice(from) + 1) as f64;
            for sum in &mut sums[slice(from)..=slice(to)] {
                *sum = [sum[0] + weight, sum[1] + weight * demand.powi(3)];
            }
        }
    }
    let [fewest, most] = PLANES[axis];
    let wanted = sums.map(|[area, cubes]| if area > 0.0 { (cubes / area).cbrt() * width } else { 0.0 });
    let scale = ((most - fewest) / wanted.iter().sum::<f64>()).min(1.0);
    let mut counts = vec![0.0];
    wanted.iter().for_each(|wanted| counts.push(counts[counts.len() - 1] + fewest / SLICES as f64 + wanted * scale));
    let borders: Vec<f64> = (0..=SLICES).map(|index| low + width * index as f64).collect();
    let (total, count) = (counts[SLICES], counts[SLICES].round());
    let place = |index: f64| interpolate(&counts, &borders, index / count * total);

    let corners = outline.curves().flat_map(|(_, line)| {
        let ends = [0, line.points.len() - 1].map(|end| &line.points[end]);
        line.points.iter().filter(|point| point.corner).chain(ends).map(|point| point.position[axis])
    });
    let corners: Vec<f64> = corners.collect();
    let clear = |tries: [f64; 5], spacing: f64| {
        let room = |at: &f64| corners.iter().map(|corner| (corner - at).abs()).fold(CLEARANCE * spacing, f64::min);
        least_by(tries, |at| -room(at)).unwrap_or(tries[0])
    };
    const TRIES: [f64; 5] = [0.503, 0.35, 0.65, 0.2, 0.8];
    let indices = (0..count as u32).map(f64::from);
    let mut places: Vec<f64> =
        indices.map(|i| clear(TRIES.map(|by| place(i + by)), place(i + 1.0) - place(i))).collect();
    for ([from, to], _) in
        served.into_values().filter(|([from, to], seen)| seen.imax() != axis && to - from > LEAST_PANEL * hull.size)
    {
        for half in [[from, from.midpoint(to)], [from.midpoint(to), to]] {
            if !places.iter().any(|at| (half[0]..half[1]).contains(at)) && (places.len() as f64) < 1.5 * most {
                places.push(clear(TRIES.map(|by| half[0] + by * (half[1] - half[0])), half[1] - half[0]));
            }
        }
    }
    places.sort_by(f64::total_cmp);
    places
}

/// One curve in a plane.
pub(crate) struct Cut {
    pub axis: usize,
    pub value: f64,
    pub line: Section,
    /// The triangles that it passes through.
    pub triangles: Vec<usize>,
}

/// The curves on which the coordinate `axis` is `value`. They end on the rim or are closed, and have
/// a corner on each knuckle.
pub(crate) fn cut(hull: &Scaffold, knuckles: &[bool], arcs: &Arcs, axis: usize, value: f64) -> Vec<Cut> {
    let below: Vec<bool> = hull.mesh.points.iter().map(|point| point[axis] < value).collect();
    let goes = |side: usize, rising: bool| hull.mesh.ends(side).map(|end| below[end]) == [rising, !rising];
    // A side's point in the plane, and the direction in the plane that is square to the curve there.
    let crossing = |side: usize| {
        let first = hull.twins[side].map_or(side, |twin| twin.min(side));
        let (t, point) =
            arcs.get(&hull.mesh.ends(first)).copied().unwrap_or_else(|| hull.arc(first)).crossing(axis, value);
        let mut normal = hull.normals[side].lerp(&hull.normals[next(side)], if first == side { t } else { 1.0 - t });
        normal[axis] = 0.0;
        (point, normal.try_normalize(0.1).unwrap_or_default())
    };
    let mut entries: Vec<usize> = hull.sides().filter(|&side| goes(side, true)).collect();
    // Open curves come first, and a closed one starts on a knuckle if it has any.
    entries.sort_by_key(|&side| (hull.twins[side].is_some(), !knuckles[side]));
    let (mut sections, mut seen) = (Vec::new(), vec![false; hull.mesh.triangles.len()]);
    for first in entries {
        let (mut section, mut triangles, mut onward, mut corner) = (Section::default(), Vec::new(), Some(first), false);
        while let Some(entry) = onward.filter(|entry| !std::mem::replace(&mut seen[entry / 3], true)) {
            let exit = if goes(next(entry), false) { next(entry) } else { next(next(entry)) };
            let [from, to] = [entry, exit].map(crossing);
            corner |= knuckles[entry];
            if (to.0 - from.0).norm() > 1e-9 * hull.size {
                append(&mut section.points, hull.bend([from.0, to.0], [from.1, to.1]), std::mem::take(&mut corner));
            }
            triangles.push(entry / 3);
            onward = hull.twins[exit];
        }
        if let [start, .., end] = &mut section.points[..] {
            section.closed = onward == Some(first);
            if section.closed {
                (start.corner, end.corner, end.position) = (knuckles[first], knuckles[first], start.position);
            }
            sections.push(Cut { axis, value, line: section, triangles });
        }
    }
    sections.retain(|cut| cut.line.length() > SHORTEST_CUT * hull.size);
    sections
}
