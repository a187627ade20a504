//! Where water could get in.

use crate::Error;
use crate::border::{self, Step};
use crate::error::place;
use crate::slice::{Plane, Section, Slicer, chain};
use loftsman_nurbs::Vec3;

/// A gap above this share of the hull's size is a leak. A narrower crack changes no result by more
/// than about 0.01%, and few foreign hulls are without one.
const LEAK: f64 = 5e-5;
/// A crack above this share of the size is worth a warning.
const CRACK: f64 = 1e-6;
/// A half hull's edge within this share of the size of y = 0 is its centreline.
const CENTRELINE: f64 = 2e-4;
/// A transom lies within this share of the length from an end of the hull.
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
    pub fn find(slicer: &Slicer, half: bool) -> Self {
        let (size, [low, high]) = (slicer.size, slicer.bounds);
        let gap = |step: &Step| step.neighbour.map_or(f64::INFINITY, |neighbour| neighbour.gap);
        let mut steps = border::steps(slicer);
        steps.retain(|step| gap(step) > CRACK * size && !(half && step.middle.y.abs() <= CENTRELINE * size));
        let (mut open, cracks): (Vec<Step>, Vec<Step>) = steps.into_iter().partition(|step| gap(step) > LEAK * size);
        let mut transoms = Vec::new();
        for (end, direction) in [(low.x, -1.0), (high.x, 1.0)] {
            let faces_the_end = |step: &mut Step| {
                (step.middle.x - end).abs() < END * (high.x - low.x)
                    && step.outward().x * direction > ENDWARD
                    && step.neighbour.is_none()
            };
            let steps: Vec<Step> = open.extract_if(.., faces_the_end).collect();
            let edges = chain::join(border::runs(&steps, size), |_| 2.0 * border::WIDEST_LEAK * size);
            for edge in edges {
                let distance = |step: &Step| (step.middle - edge.points[edge.points.len() / 2].position).norm();
                let middle = steps.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).cloned();
                transoms.extend(middle.map(|step| (edge, step)));
            }
        }
        Self { open, cracks, transoms }
    }

    /// Refuses a hull that is open below `water`; otherwise gives warnings, and the area of open
    /// transoms under water as seen from astern.
    pub fn check(&self, slicer: &Slicer, water: Plane, half: bool) -> Result<(Vec<String>, f64), Error> {
        let least = LEAK * slicer.size;
        let wet = |step: &&Step| water.height(step.middle) < -least;
        let length = |steps: &[&Step]| steps.iter().map(|step| step.chord().norm()).sum::<f64>();
        let leaks: Vec<&Step> = self.open.iter().filter(wet).collect();
        // Corners that miss each other leave stubs of edge as long as the crack is wide.
        if length(&leaks) > 20.0 * least {
            return Err(describe(slicer, &leaks, water, length(&leaks)));
        }
        let mut transom_area = 0.0;
        for (edge, step) in &self.transoms {
            let heights = edge.positions().map(|point| water.height(point));
            let (lowest, highest) = heights.fold((f64::MAX, f64::MIN), |(low, high), h| (low.min(h), high.max(h)));
            if lowest >= -least || edge.length() <= 20.0 * least {
                continue;
            }
            let on_centreline = |point: Vec3| point.y.abs() <= (CENTRELINE + border::WIDEST_LEAK) * slicer.size;
            if highest < -least || (half && !edge.positions().any(on_centreline)) {
                let (at, face) = (step.middle, slicer.patches[step.patch].face.name.clone());
                return Err(Error::Leak { at, face, length: edge.length(), width: None });
            }
            transom_area += super::waterplane::area_below(edge.positions(), water).abs();
        }
        let gap = |step: &Step| step.neighbour.map_or(0.0, |neighbour| neighbour.gap);
        let widest = self.cracks.iter().filter(wet).max_by(|a, b| gap(a).total_cmp(&gap(b)));
        let warning = widest.map(|step| {
            let (width, at) = (gap(step) * 1e3, place(&step.middle));
            format!("the hull has cracks below the waterline, up to {width:.3} mm wide at {at}; they are too narrow to matter")
        });
        Ok((warning.into_iter().collect(), transom_area))
    }
}

fn describe(slicer: &Slicer, leaks: &[&Step], water: Plane, length: f64) -> Error {
    let depth = |step: &Step| -water.height(step.middle);
    let gap = |step: &Step| step.neighbour.map_or(f64::INFINITY, |neighbour| neighbour.gap);
    let deepest = leaks.iter().fold(leaks[0], |best, step| if depth(step) > depth(best) { step } else { best });
    let section = slicer.arcs(Plane::station(deepest.middle.x));
    let top = section.iter().flat_map(|(_, arc)| arc).map(|vertex| vertex.position.z).fold(f64::MIN, f64::max);
    let is_top_edge = deepest.middle.z >= top - border::WIDEST_LEAK * slicer.size;
    if is_top_edge && deepest.neighbour.is_none() && deepest.outward().z > UPWARD {
        return Error::Flooded { at: deepest.middle, depth: depth(deepest) };
    }
    let widest = leaks.iter().fold(deepest, |best, step| if gap(step) > gap(best) { step } else { best });
    let face = slicer.patches[widest.patch].face.name.clone();
    Error::Leak { at: widest.middle, face, length, width: Some(gap(widest)).filter(|gap| gap.is_finite()) }
}
