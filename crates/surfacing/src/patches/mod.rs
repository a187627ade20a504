//! Step 5: fits each compartment on its own, as the thesis does.

mod coons;
mod nub;
mod planes;
mod radial;

pub use coons::{coons_patch, triangular_patch};
pub use nub::{Patch, nub_patch};
pub(crate) use planes::Planes;

use crate::hull::Part;
use crate::layout::Compartment;
use crate::region::Run;
use crate::spline::Spot;
use crate::{Error, Guide, Hull, Layout, Method};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::polyline::{least_by, lerp};
use loftsman_nurbs::{Curve, Ends, TrimLoop, Vec2, Vec3, chord_parameters, format_point};
use radial::Radial;
use rayon::prelude::*;

/// The share of a nose, from its pole, that the triangular patches take.
const TIP: f64 = 0.4;

/// The pieces of a nose: their method and their ranges around the axis and along it.
pub(crate) const NOSE_PIECES: [(Method, [f64; 2], [f64; 2]); 4] = [
    (Method::Radial, [0.0, 0.5], [TIP, 1.0]),
    (Method::Radial, [0.5, 1.0], [TIP, 1.0]),
    (Method::Triangle, [0.0, 0.5], [0.0, TIP]),
    (Method::Triangle, [0.5, 1.0], [0.0, TIP]),
];

/// The patches of each compartment. Nothing ties them together yet, so their seams are open by about
/// the edge tolerance, and along the knuckles by as much as the guide is off.
#[derive(Clone, Debug)]
pub struct Patches {
    compartments: Vec<Vec<Patch>>,
    edge_tolerance: f64,
}

impl Patches {
    /// Resamples every compartment of `layout` from the guide and fits it.
    pub fn fit(guide: &Guide, layout: &Layout, edge_tolerance: f64) -> Result<Self, Error> {
        let fit = |compartment: &Compartment| {
            let Some(nose) = compartment.nose else {
                let planes = compartment.planes(guide);
                return Ok(vec![nub_patch(|a, b| planes.point(a, b), edge_tolerance)?]);
            };
            let radial = Radial::new(&guide.skins[compartment.skin], nose);
            let piece = |(method, around, along): (Method, [f64; 2], [f64; 2])| {
                let shape = |a: f64, b: f64| radial.point(lerp(around[0], around[1], a), lerp(along[0], along[1], b));
                if method == Method::Triangle {
                    triangular_patch(shape, edge_tolerance)
                } else {
                    coons_patch(shape, edge_tolerance)
                }
            };
            NOSE_PIECES.into_par_iter().map(piece).collect()
        };
        Ok(Self { compartments: layout.compartments.par_iter().map(fit).collect::<Result<_, _>>()?, edge_tolerance })
    }

    /// The patches' point for a place on the chart of one skin, if they cover it.
    pub(crate) fn point(&self, guide: &Guide, layout: &Layout, skin: usize, spot: Spot) -> Option<Vec3> {
        let covers =
            |(own, _): &(&Compartment, _)| own.skin == skin && own.sheet == spot.sheet && own.mask.holds(spot.at);
        let (compartment, patches) = layout.compartments.iter().zip(&self.compartments).find(covers)?;
        if compartment.nose.is_none() {
            let shares = compartment.planes(guide).shares(spot.at);
            return Some(patches[0].surface.point(shares.x, shares.y));
        }
        let near = guide.skins[skin].spline.point(spot);
        let on = |Patch { surface, .. }: &Patch| {
            let at = surface.project(near, Vec2::repeat(0.5));
            surface.point(at.x, at.y)
        };
        least_by(patches.iter().map(on), |point| (point - near).norm())
    }

    /// The patches as they are, without the joint refinement.
    pub fn into_hull(self, guide: &Guide, layout: &Layout) -> Hull {
        let all = self.compartments.iter().flatten().zip(layout.patches());
        let worst =
            least_by(all, |(patch, _)| -patch.edge_error).filter(|(patch, _)| patch.edge_error > self.edge_tolerance);
        let warning = |(patch, (name, _)): (&Patch, (&str, Method))| {
            let (error, wanted, place) =
                (patch.edge_error * 1e3, self.edge_tolerance * 1e3, patch.surface.point(0.5, 0.5));
            let problem = format!(
                "an edge of the {name} around {} is held to {error:.3} mm, not {wanted:.3} mm",
                format_point(place)
            );
            Diagnostic::new(DiagnosticKind::Other, problem).at(place)
        };
        let mut warnings: Vec<Diagnostic> = worst.map(warning).into_iter().collect();
        warnings.extend(guide.skins.iter().filter_map(crate::skin::Skin::fold_warning));
        let mut parts = Vec::new();
        for (compartment, patches) in layout.compartments.iter().zip(self.compartments) {
            for (Patch { mut surface, .. }, (name, method)) in patches.into_iter().zip(compartment.patches()) {
                let mut trims = Vec::new();
                if let Some(nose) = compartment.nose {
                    if surface.normal(0.5, 0.5).dot(&guide.skins[compartment.skin].spline.local(nose.pole).normal())
                        < 0.0
                    {
                        surface = surface.transposed();
                    }
                } else if !crate::trim::is_whole(&compartment.region, &compartment.rect) {
                    let planes = compartment.planes(guide);
                    let trim = |runs: &Vec<Run>| {
                        TrimLoop::new(runs.iter().filter_map(|run| resampled(run, &planes)).collect())
                    };
                    trims = compartment.region.loops.iter().map(trim).collect();
                }
                parts.push(Part { name, method, surface, trims });
            }
        }
        Hull::assemble(parts, guide, layout, &layout.outlines, warnings)
    }
}

/// A stretch of a compartment's border in its patch's parameters; none if it has no length there.
fn resampled(run: &Run, planes: &Planes) -> Option<Curve> {
    let inside = |at: Vec2| planes.shares(at).map(|share| share.clamp(0.0, 1.0)).push(0.0);
    let mut points: Vec<Vec3> = run.points.iter().map(|point| inside(point.1)).collect();
    points.dedup();
    Curve::interpolate(&chord_parameters(&points), &points, Ends::default()).ok()
}
