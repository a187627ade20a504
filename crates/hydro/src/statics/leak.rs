//! Where water could get in.

use crate::Error;
use loftsman_brep::{Plane, Section, Slicer, Step, WIDEST_LEAK, chain};
use loftsman_nurbs::{Vec3, format_point};

/// Gaps are a leak once they could change the volume by this share. Few foreign hulls are without
/// narrower ones.
const LEAK: f64 = 1e-4;
/// Open edges shorter than this fraction of the size in all are the stubs that corners leave where
/// they miss each other.
const STUBS: f64 = 1e-3;
/// An edge is under water if it lies this fraction of the size below the surface.
const WET: f64 = 5e-5;
/// A crack above this fraction of the size is worth a warning.
const CRACK: f64 = 1e-6;
/// A half hull's edge within this fraction of the size of y = 0 is its centreline.
const CENTRELINE: f64 = 2e-4;
/// A transom lies within this fraction of the length from an end of the hull.
const END: f64 = 0.15;
/// The least lengthwise part of the direction in which an edge of a transom faces.
const ENDWARD: f64 = 0.25;
/// The least upward part of the direction in which a deck edge faces.
const UPWARD: f64 = 0.3;

/// The edges that are not watertight.
pub(crate) struct Openings {
    open: Vec<Step>,
    cracks: Vec<Step>,
    /// Open edges that a flat transom would close, each with one of its steps.
    transoms: Vec<(Section, Step)>,
}

impl Openings {
    /// Sorts the `steps`. For each face, `ends` holds the lowest and the highest x of its hull.
    pub fn find(slicer: &Slicer, mut steps: Vec<Step>, ends: &[[f64; 2]], half: bool) -> Self {
        let size = slicer.size();
        steps.retain(|step| step.gap() > CRACK * size && !(half && step.middle.y.abs() <= CENTRELINE * size));
        let (mut open, cracks): (Vec<Step>, Vec<Step>) = steps.into_iter().partition(|step| step.neighbour.is_none());
        let mut transoms = Vec::new();
        for (end, direction) in [(0, -1.0), (1, 1.0)] {
            let faces_the_end = |step: &mut Step| {
                let ends = ends[step.face];
                (step.middle.x - ends[end]).abs() < END * (ends[1] - ends[0]) && step.outward().x * direction > ENDWARD
            };
            let steps: Vec<Step> = open.extract_if(.., faces_the_end).collect();
            let edges = chain::join(Step::runs(&steps, size), |_| 2.0 * WIDEST_LEAK * size);
            for edge in edges {
                let distance = |step: &Step| (step.middle - edge.points[edge.points.len() / 2].position).norm();
                let middle = steps.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).cloned();
                transoms.extend(middle.map(|step| (edge, step)));
            }
        }
        Self { open, cracks, transoms }
    }

    /// Refuses a hull that is open below `water`, where its faces Bounds::around `volume`. Otherwise gives
    /// warnings, and the area of open transoms under water as seen from astern.
    pub fn check(&self, slicer: &Slicer, water: Plane, half: bool, volume: f64) -> Result<(Vec<String>, f64), Error> {
        let (least, stubs) = (WET * slicer.size(), STUBS * slicer.size());
        let wet = |step: &&Step| water.height(step.middle) < -least;
        let open: Vec<&Step> = self.open.iter().filter(wet).collect();
        if length(&open) > stubs {
            return Err(describe(slicer, &open, water));
        }
        let cracks: Vec<&Step> = self.cracks.iter().filter(wet).collect();
        // The flux through each sliver between two faces is missing from the volume.
        let missing = |step: &&Step| Some((step.middle.y * step.chord().cross(&step.neighbour?.offset).y).abs());
        let uncertainty = cracks.iter().filter_map(missing).sum::<f64>() / volume.abs();
        if uncertainty > LEAK {
            return Err(describe(slicer, &cracks, water));
        }
        let mut transom_area = 0.0;
        for (edge, step) in &self.transoms {
            let heights = edge.positions().map(|point| water.height(point));
            let (lowest, highest) = heights.fold((f64::MAX, f64::MIN), |(low, high), h| (low.min(h), high.max(h)));
            if lowest >= -least || edge.length() <= stubs {
                continue;
            }
            let on_centreline = |point: Vec3| point.y.abs() <= (CENTRELINE + WIDEST_LEAK) * slicer.size();
            // The edge of a demihull's transom rises out of the water at both its ends.
            let mut ends = edge.positions().take(1).chain(edge.positions().next_back());
            let is_framed = edge.positions().any(on_centreline) || ends.all(|end| water.height(end) >= -least);
            if highest < -least || (half && !is_framed) {
                let (at, face) = (step.middle, name(slicer, step));
                return Err(Error::Leak { at, face, length: edge.length(), width: None });
            }
            transom_area += super::waterplane::area_below(edge.positions(), water).abs();
        }
        let warning = cracks.iter().max_by(|a, b| a.gap().total_cmp(&b.gap())).map(|step| {
            let (width, at, percent) = (step.gap() * 1e3, format_point(step.middle), 100.0 * LEAK);
            let effect = format!("that changes the volume by less than {percent}%");
            format!("the hull leaks below the waterline through cracks up to {width:.3} mm wide at {at}; {effect}")
        });
        Ok((warning.into_iter().collect(), transom_area))
    }
}

fn name(slicer: &Slicer, step: &Step) -> String {
    slicer.grids().get(step.face).map_or("mesh", |grid| &grid.face.name).into()
}

fn length(steps: &[&Step]) -> f64 {
    steps.iter().map(|step| step.chord().norm()).sum()
}

fn describe(slicer: &Slicer, leaks: &[&Step], water: Plane) -> Error {
    let depth = |step: &Step| -water.height(step.middle);
    let deepest = leaks.iter().fold(leaks[0], |best, step| if depth(step) > depth(best) { step } else { best });
    let section = slicer.arcs(Plane::station(deepest.middle.x));
    let top = section.iter().flat_map(|(_, arc)| arc).map(|vertex| vertex.position.z).fold(f64::MIN, f64::max);
    let is_top_edge = deepest.middle.z >= top - WIDEST_LEAK * slicer.size();
    if is_top_edge && deepest.neighbour.is_none() && deepest.outward().z > UPWARD {
        return Error::Flooded { at: deepest.middle, depth: depth(deepest) };
    }
    let widest = leaks.iter().fold(deepest, |best, step| if step.gap() > best.gap() { step } else { best });
    let face = name(slicer, widest);
    Error::Leak {
        at: widest.middle,
        face,
        length: length(leaks),
        width: Some(widest.gap()).filter(|gap| gap.is_finite()),
    }
}
