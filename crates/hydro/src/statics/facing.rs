//! Which side of each face is the water's, and which faces only repeat others.

use crate::patch::Patch;
use crate::slice::{Plane, Slicer, crossing};
use loftsman_nurbs::Vec2;
use rayon::prelude::*;

/// Points of a face that vote; a few outvote one that looks through a crack.
const VOTERS: usize = 5;
/// Faces closer than this share of the hull's size lie on top of each other.
const COINCIDENT: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Facing {
    /// The normal points to the water (1) or into the hull (-1).
    Sign(f64),
    /// The face lies on one that comes before it.
    Repeat,
}

pub(crate) fn facings(slicer: &Slicer) -> Vec<Facing> {
    (0..slicer.patches.len()).into_par_iter().map(|index| facing(slicer, index)).collect()
}

/// Points spread over the face in proportion to its area as seen along `axis`.
pub(crate) fn spread(patch: &Patch, axis: usize) -> Vec<Vec2> {
    let facets: Vec<(Vec2, f64)> = patch.facets().map(|(at, area)| (at, area[axis].abs())).collect();
    let share = facets.iter().map(|facet| facet.1).sum::<f64>() / VOTERS as f64;
    let (mut points, mut passed) = (Vec::new(), 0.0);
    for (at, area) in facets {
        passed += area;
        if passed > (points.len() as f64 + 0.5) * share {
            points.push(at);
        }
    }
    points
}

/// A ray that leaves the water's side of a face, away from the centreplane, crosses the hull an
/// even number of times.
fn facing(slicer: &Slicer, index: usize) -> Facing {
    let (patch, close) = (&slicer.patches[index], COINCIDENT * slicer.size);
    // A flat of bottom is invisible from the side, and its facing does not matter; its repeats do.
    let extent = patch.bounds[1] - patch.bounds[0];
    let (ray, level) = if extent.z > close { (1, 2) } else { (2, 1) };
    let voters = spread(patch, ray);
    let (mut outward, mut repeated) = (0.0, 0);
    for &at in &voters {
        let point = patch.point(at);
        let away = if point[ray] < 0.0 { -1.0 } else { 1.0 };
        let mut hits: Vec<(f64, usize)> = Vec::new();
        for (other, arc) in slicer.arcs(Plane::station(point.x)) {
            let crossings =
                arc.windows(2).filter_map(|pair| crossing(pair[0].position, pair[1].position, level, point[level]));
            hits.extend(crossings.map(|hit| (away * (hit[ray] - point[ray]), other)));
        }
        repeated += usize::from(hits.iter().any(|&(distance, other)| distance.abs() <= close && other < index));
        hits.sort_by(|a, b| a.0.total_cmp(&b.0));
        let own = hits.iter().filter(|hit| hit.1 == index).map(|hit| hit.0).min_by(|a, b| a.abs().total_cmp(&b.abs()));
        hits.retain(|hit| hit.0 > own.unwrap_or(0.0) + close);
        hits.dedup_by(|a, b| a.0 - b.0 <= close);
        let parity = if hits.len().is_multiple_of(2) { 1.0 } else { -1.0 };
        outward += parity * away * patch.normal(at)[ray];
    }
    if !voters.is_empty() && repeated == voters.len() {
        Facing::Repeat
    } else {
        Facing::Sign(if outward < 0.0 { -1.0 } else { 1.0 })
    }
}
