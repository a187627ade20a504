//! Seams and free edges in short, nearly straight steps.

use crate::domain::refine;
use crate::grid::BORDER_SAG;
use crate::{EdgeUse, Link, SectionPoint, Topology, chain};
use loftsman_nurbs::polyline::{angle, interpolate, lerp};
use loftsman_nurbs::{Face, Vec2, Vec3};
use rayon::prelude::*;

/// Borders further apart than this fraction of the hull's size have nothing to do with each other.
/// It is the widest leak that is healed, and the narrowest slot that is kept.
pub const WIDEST_LEAK: f64 = 2e-3;
/// The longest step, as a fraction of the size, which sets how closely the end of a leak is found.
const LONGEST_STEP: f64 = 2e-3;
/// Steps shorter than this fraction of the size belong to a collapsed edge.
const COLLAPSED: f64 = 1e-8;
/// A tangent is trusted if the cosine of its angle to the chord is above this.
const PARALLEL: f64 = 0.85;
/// A kink must still show this fraction of the way into both faces. Where a surface's derivative
/// vanishes along an edge, its normal swings in a band too narrow to be part of the shape.
const INSIDE: f64 = 0.02;

/// A short piece of a [`Link`]. Its first face is on its left, seen from the front.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The index of that face.
    pub face: usize,
    /// Its start and its end.
    pub ends: [SectionPoint; 2],
    /// The point halfway.
    pub middle: Vec3,
    /// The face's unit normal there.
    pub normal: Vec3,
    /// The second face, unless the edge is free.
    pub neighbour: Option<Neighbour>,
}

/// The face on the other side of a [`Step`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its index.
    pub face: usize,
    /// The way from the step's middle to its edge.
    pub offset: Vec3,
    /// The angle between the two faces in degrees, which is zero where one continues the other.
    pub kink: f64,
}

impl Step {
    /// The way from its start to its end.
    pub fn chord(&self) -> Vec3 {
        self.ends[1].position - self.ends[0].position
    }

    /// The unit vector that leaves the face across this step.
    pub fn outward(&self) -> Vec3 {
        self.chord().normalize().cross(&self.normal)
    }

    /// The width of the gap, which is infinite at a free edge.
    pub fn gap(&self) -> f64 {
        self.neighbour.map_or(f64::INFINITY, |neighbour| neighbour.offset.norm())
    }

    /// The runs of consecutive steps as polylines.
    pub fn runs<'a>(steps: impl IntoIterator<Item = &'a Step>, size: f64) -> Vec<Vec<SectionPoint>> {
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
}

impl Topology {
    /// The steps of every link, in order along each, for a hull whose longest extent is `size`.
    pub fn steps(&self, faces: &[Face], size: f64) -> Vec<Step> {
        self.links.par_iter().filter(|link| !link.collapsed).flat_map_iter(|link| walk(faces, link, size)).collect()
    }
}

fn walk(faces: &[Face], link: &Link, size: f64) -> Vec<Step> {
    let own = link.uses[0];
    let [stations, others] =
        [0, 1].map(|side| link.stations.iter().map(|station| station.t[side]).collect::<Vec<f64>>());
    let strays = |from: f64, to: f64| {
        let [a, middle, b] = [from, from.midpoint(to), to].map(|t| own.point(faces, t));
        let length = (b - a).norm();
        length > LONGEST_STEP * size || (middle - a).cross(&(b - a)).norm() > BORDER_SAG * size * length
    };
    let mut places = refine(&stations, &strays);
    if !own.forward {
        places.reverse();
    }
    let step = |span: &[f64]| {
        let ends = [span[0], span[1]].map(|t| own.point(faces, t));
        let chord = (ends[1] - ends[0]).try_normalize(COLLAPSED * size)?;
        let ends = [(0, 1e-6), (1, 1.0 - 1e-6)].map(|(end, inside)| {
            let tangent = own.evaluate(faces, lerp(span[0], span[1], inside)).tangent * (span[1] - span[0]);
            SectionPoint::new(
                ends[end],
                tangent.try_normalize(0.0).filter(|t| t.dot(&chord) > PARALLEL).unwrap_or(chord),
            )
        });
        let t = span[0].midpoint(span[1]);
        let (middle, normals) = (own.point(faces, t), normals(faces, &own, t));
        let neighbour = link.uses.get(1).map(|other| {
            let foot = other.foot(faces, middle, interpolate(&stations, &others, t));
            let sign = if other.forward == own.forward { -1.0 } else { 1.0 };
            let beyond = self::normals(faces, other, foot.t).map(|normal| normal * sign);
            let kink = angle(normals[0], beyond[0]).min(angle(normals[1], beyond[1])).to_degrees();
            Neighbour { face: other.face, offset: foot.jet.point - middle, kink }
        });
        Some(Step { face: own.face, ends, middle, normal: normals[0], neighbour })
    };
    places.windows(2).filter_map(step).collect()
}

/// The normal on the border at `t`, and that a little way into the face.
fn normals(faces: &[Face], part: &EdgeUse, t: f64) -> [Vec3; 2] {
    let surface = &faces[part.face].surface;
    let spans = Vec2::from([surface.u(), surface.v()].map(|knots| knots.at(1.0) - knots.at(0.0)));
    let ahead = 1e-4 * (part.range[1] - part.range[0]) * if part.forward { 1.0 } else { -1.0 };
    let along = (part.uv(faces, t + ahead) - part.uv(faces, t - ahead)).component_div(&spans);
    let inward = Vec2::new(-along.y, along.x).try_normalize(0.0).unwrap_or_default().component_mul(&spans);
    [0.0, INSIDE].map(|depth| part.uv(faces, t) + inward * depth).map(|at| surface.normal(at.x, at.y))
}
