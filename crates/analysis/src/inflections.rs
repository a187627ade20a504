//! Where stations, waterlines and buttocks change the side to which they bend.

use loftsman_brep::{Plane, SectionPoint, Slicer};
use loftsman_nurbs::{Face, Vec3, polyline};
use rayon::prelude::*;

/// The evenly spaced planes across x, y and z.
const PLANES: [usize; 3] = [40, 16, 24];
/// A cut must turn back by this many degrees, which is about what a reflection line shows as a wave.
const LEAST_TURN: f64 = 0.3;
/// A plane that meets the hull at less than 30° magnifies every error, so the cut is left out there.
const GRAZING: f64 = 0.87;

/// The inflections on one family of cuts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inflections {
    /// `stations`, `waterlines` or `buttocks`.
    pub family: &'static str,
    /// The number of planes that cut the hull.
    pub cuts: usize,
    /// Where the cuts change the side to which they bend.
    pub points: Vec<Vec3>,
}

impl Inflections {
    /// The mean number on one cut.
    pub fn per_cut(&self) -> f64 {
        self.points.len() as f64 / self.cuts.max(1) as f64
    }
}

/// The inflections on evenly spaced stations, waterlines and buttocks, in this order. One counts
/// when the cut turns back by more than 0.3°, and a knuckle is none. Of a whole hull, the side with
/// y ≥ 0 is counted.
pub fn inflections(faces: &[Face]) -> [Inflections; 3] {
    let slicer = Slicer::new(faces);
    let ([mut low, high], whole) = (slicer.bounds(), slicer.has_both_sides());
    if whole {
        low.y = low.y.max(0.0);
    }
    [("stations", 0), ("waterlines", 2), ("buttocks", 1)].map(|(family, axis)| {
        let on_plane = |index: usize| {
            let place = low.lerp(&high, (index as f64 + 0.5) / PLANES[axis] as f64);
            let mut sections = slicer.section(Plane::new(place, Vec3::ith(axis, 1.0)));
            if whole {
                sections = sections.iter().flat_map(|section| section.half()).collect();
            }
            let smooth = sections.iter().flat_map(|section| section.points.chunk_by(|a, b| !(a.corner && b.corner)));
            let runs = smooth.flat_map(|run| run.split(|point| point.normal[axis].abs() > GRAZING));
            (!sections.is_empty()).then(|| runs.flat_map(|run| reversals(run, axis)).collect::<Vec<Vec3>>())
        };
        let cuts: Vec<Vec<Vec3>> = (0..PLANES[axis]).into_par_iter().filter_map(on_plane).collect();
        Inflections { family, cuts: cuts.len(), points: cuts.concat() }
    })
}

/// The points at which the tangent has turned farthest before it turns back.
fn reversals(run: &[SectionPoint], axis: usize) -> Vec<Vec3> {
    let turn = |[before, after]: &[SectionPoint; 2]| {
        before.tangent.cross(&after.tangent)[axis].atan2(before.tangent.dot(&after.tangent)).to_degrees()
    };
    let found = polyline::reversals(run.array_windows().map(turn), LEAST_TURN);
    found.into_iter().map(|step| run[step + 1].position).collect()
}
