//! The faces' borders in short steps, each with the border that lies beside it.

use crate::patch::{BORDER_SAG, Patch, refine, sides};
use crate::slice::{SectionPoint, Slicer, chain};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

/// Borders further apart than this share of the hull's size have nothing to do with each other.
/// It is the widest leak that is healed, and the narrowest slot that is kept.
pub(crate) const WIDEST_LEAK: f64 = 2e-3;
/// The longest step, as a share of the size; it sets how closely the end of a leak is found.
const LONGEST_STEP: f64 = 2e-3;
/// Steps shorter than this share of the size belong to a collapsed edge.
const COLLAPSED: f64 = 1e-8;
/// Borders run side by side if the cosine of the angle between them is above this.
const PARALLEL: f64 = 0.85;
/// A kink must still show this share of the way into both faces. Where a surface's derivative
/// vanishes along an edge, its normal swings in a band too narrow to be part of the shape.
const INSIDE: f64 = 0.02;
/// Nearby steps that are looked at for one; it bounds the work where many faces meet.
const MOST_LOOKED_AT: usize = 200;

/// A short, nearly straight piece of a border; the face is on its left, seen from the front.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub patch: usize,
    pub ends: [SectionPoint; 2],
    /// The surface parameters of its middle.
    pub at: Vec2,
    pub middle: Vec3,
    pub normal: Vec3,
    /// The normal a little way into the face.
    inner_normal: Vec3,
    pub neighbour: Option<Neighbour>,
}

/// The nearest step that runs beside another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub step: usize,
    pub gap: f64,
    /// From this step's middle to the other.
    pub offset: Vec3,
    /// The angle between the two faces in degrees; zero where one continues the other.
    pub kink: f64,
}

impl Step {
    pub fn chord(&self) -> Vec3 {
        self.ends[1].position - self.ends[0].position
    }

    /// The unit vector that leaves the face across this step.
    pub fn outward(&self) -> Vec3 {
        self.chord().normalize().cross(&self.normal)
    }
}

/// Every step of every border, in order along each.
pub(crate) fn steps(slicer: &Slicer) -> Vec<Step> {
    let walk = |(index, patch)| walk(index, patch, slicer.size);
    let mut steps: Vec<Step> = slicer.patches.par_iter().enumerate().flat_map_iter(walk).collect();
    let line = |(index, step): (usize, &Step)| {
        GeomWithData::new(Line::new(step.ends[0].position.into(), step.ends[1].position.into()), index)
    };
    let tree: Tree = RTree::bulk_load(steps.iter().enumerate().map(line).collect());
    let found: Vec<_> = (0..steps.len()).into_par_iter().map(|index| neighbour(slicer, &steps, &tree, index)).collect();
    steps.iter_mut().zip(found).for_each(|(step, neighbour)| step.neighbour = neighbour);
    steps
}

type Tree = RTree<GeomWithData<Line<[f64; 3]>, usize>>;

/// The runs of consecutive steps as polylines.
pub(crate) fn runs<'a>(steps: impl IntoIterator<Item = &'a Step>, size: f64) -> Vec<Vec<SectionPoint>> {
    let mut runs: Vec<Vec<SectionPoint>> = Vec::new();
    for Step { ends: [start, end], .. } in steps {
        let continues = |run: &&mut Vec<SectionPoint>| {
            (run[run.len() - 1].position - start.position).norm() <= 10.0 * COLLAPSED * size
        };
        match runs.last_mut().filter(continues) {
            Some(run) => chain::extend(run, *start, *end),
            None => runs.push(vec![*start, *end]),
        }
    }
    runs
}

fn walk(index: usize, patch: &Patch, size: f64) -> Vec<Step> {
    let [low, high] = [0, patch.nodes.len() - 1].map(|node| patch.parameters(node));
    let whole = [vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]];
    let loops = if patch.domain.loops.is_empty() { &whole[..] } else { &patch.domain.loops };
    let mut steps = Vec::new();
    for (start, end) in loops.iter().flat_map(|ring| sides(ring)) {
        let at = |share: f64| start.lerp(&end, share);
        let along = (end - start).component_div(&(high - low)).try_normalize(0.0).unwrap_or_default();
        let inward = Vec2::new(-along.y, along.x).component_mul(&(high - low)) * INSIDE;
        let strays = |from: f64, to: f64| {
            let [a, middle, b] = [from, (from + to) / 2.0, to].map(|share| patch.point(at(share)));
            let length = (b - a).norm();
            length > LONGEST_STEP * size || (middle - a).cross(&(b - a)).norm() > BORDER_SAG * size * length
        };
        for span in refine(&grid_crossings(patch, start, end), &strays).windows(2) {
            let ends = [span[0], span[1]].map(|share| patch.point(at(share)));
            let Some(chord) = (ends[1] - ends[0]).try_normalize(COLLAPSED * size) else { continue };
            let ends = [(0, 1e-6), (1, 1.0 - 1e-6)].map(|(which, inside)| {
                let beside = at(span[0] + (span[1] - span[0]) * inside);
                let jet = patch.face.surface.jet(beside.x, beside.y);
                let tangent = jet.du * (end.x - start.x) + jet.dv * (end.y - start.y);
                let tangent = tangent.try_normalize(0.0).filter(|tangent| tangent.dot(&chord) > PARALLEL);
                SectionPoint { position: ends[which], tangent: tangent.unwrap_or(chord), ..SectionPoint::default() }
            });
            let at = at((span[0] + span[1]) / 2.0);
            steps.push(Step {
                patch: index,
                ends,
                at,
                middle: patch.point(at),
                normal: patch.normal(at),
                inner_normal: patch.normal(at + inward),
                neighbour: None,
            });
        }
    }
    steps
}

/// The shares of the way from `start` to `end` at which a line of the patch's grid is crossed.
fn grid_crossings(patch: &Patch, start: Vec2, end: Vec2) -> Vec<f64> {
    const APART: f64 = 1e-6;
    let mut shares = vec![0.0, 1.0];
    for (axis, lines) in [&patch.u, &patch.v].into_iter().enumerate() {
        let crossings = lines.iter().map(|line| (line - start[axis]) / (end[axis] - start[axis]));
        shares.extend(crossings.filter(|&share| share > APART && share < 1.0 - APART));
    }
    shares.sort_by(f64::total_cmp);
    shares
}

fn neighbour(slicer: &Slicer, steps: &[Step], tree: &Tree, index: usize) -> Option<Neighbour> {
    let step = &steps[index];
    let (direction, noise) = (step.chord().normalize(), 2.0 * BORDER_SAG * slicer.size);
    let nearby = tree.nearest_neighbor_iter_with_distance_2(step.middle.into()).take(MOST_LOOKED_AT);
    let mut nearby = nearby.take_while(|(_, squared)| squared.sqrt() <= WIDEST_LEAK * slicer.size);
    nearby.find_map(|(found, squared)| {
        let (other, distance) = (&steps[found.data], squared.sqrt());
        let offset = Vec3::from(found.geom().nearest_point(&step.middle.into())) - step.middle;
        let alignment = other.chord().normalize().dot(&direction);
        let beside = alignment.abs() > PARALLEL && offset.dot(&direction).abs() <= 0.5 * distance + noise;
        // A face meets itself only where it closes like a tube: head on, and with the gap ahead.
        let apart = other.patch != step.patch || (alignment < 0.0 && offset.dot(&step.outward()) >= -noise);
        (beside && apart).then(|| {
            // The chords' sag would hide a hairline gap, so the distance to the surface counts too.
            let patch = &slicer.patches[other.patch];
            let foot = patch.face.surface.project(step.middle, other.at);
            let gap = (patch.point(foot) - step.middle).norm().min(distance).max(distance - noise);
            let normal = Some(patch.normal(foot)).filter(|normal| normal.dot(&other.normal) > PARALLEL);
            let cosines =
                [normal.unwrap_or(other.normal).dot(&step.normal), other.inner_normal.dot(&step.inner_normal)];
            let cosine = (cosines[0] * -alignment.signum()).max(cosines[1] * -alignment.signum());
            Neighbour {
                step: found.data,
                gap,
                offset: offset * (gap / distance.max(f64::MIN_POSITIVE)),
                kink: cosine.clamp(-1.0, 1.0).acos().to_degrees(),
            }
        })
    })
}
