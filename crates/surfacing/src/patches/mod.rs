//! Step 5: fits each compartment on its own, as the thesis does.

mod coons;
mod nub;

pub use coons::{coons_patch, triangular_patch};
pub use nub::{Patch, nub_patch};

use crate::hull::Part;
use crate::layout::{Cap, CapPiece, Compartment};
use crate::polyline::{least, shown};
use crate::roots::root;
use crate::spline::{LocalSpline, within};
use crate::{Error, Guide, Hull, Layout, Method};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// The steps between the points that the patches hand to the joint refinement, as shares of the
/// hull's length along and across the ship.
const HANDOVER_STEP: [f64; 2] = [0.012, 0.005];

/// One patch for each compartment. Nothing ties them together yet, so their seams are open by about
/// the edge tolerance.
#[derive(Clone, Debug)]
pub struct Patches {
    compartments: Vec<Patch>,
    /// For each cap, in the order of its pieces.
    pub(crate) caps: Vec<Vec<Patch>>,
    pub(crate) edge_tolerance: f64,
}

/// The place on the chart of a compartment's point `(a, b)`. Lines of constant a are stations, or
/// lines of constant b waterlines, leaning only as much as the compartment's own edges do.
fn resampled(spline: &LocalSpline, compartment: &Compartment, a: f64, b: f64) -> Vec2 {
    let at = within(&compartment.rect, a, b);
    let (axis, coordinate, share) = match compartment.method {
        Method::Stations => (0, 0, a),
        Method::Waterlines => (1, 2, b),
        _ => return at,
    };
    let moved = |t: f64| if axis == 0 { Vec2::new(t, at.y) } else { Vec2::new(at.x, t) };
    let [low, high] = compartment.rect[axis];
    let [start, end] = [low, high].map(|t| spline.point(moved(t))[coordinate]);
    let plane = start * (1.0 - share) + end * share;
    moved(root(|t| spline.point(moved(t))[coordinate] - plane, low, high))
}

/// The Hermite-Coons patches of a cap, in the order of its pieces.
pub(crate) fn cap_patches(spline: &LocalSpline, cap: &Cap, edge_tolerance: f64) -> Result<Vec<Patch>, Error> {
    let halves = [cap.half(spline, 0)?, cap.half(spline, 1)?];
    let fill = |piece: CapPiece| {
        let shape = |a: f64, b: f64| halves[usize::from(piece.rect[0][0] > 0.0)](within(&piece.rect, a, b));
        if piece.method == Method::Triangle {
            triangular_patch(shape, edge_tolerance)
        } else {
            coons_patch(shape, edge_tolerance)
        }
    };
    cap.pieces().collect::<Vec<_>>().into_par_iter().map(fill).collect()
}

impl Patches {
    /// Resamples every compartment of `layout` from the guide and fits it.
    pub fn fit(guide: &Guide, layout: &Layout, edge_tolerance: f64) -> Result<Self, Error> {
        let spline = &guide.skin.spline;
        let plain = |compartment: &Compartment| {
            nub_patch(|a, b| spline.point(resampled(spline, compartment, a, b)), edge_tolerance)
        };
        let radial = |cap: &Cap| cap_patches(spline, cap, edge_tolerance);
        let compartments = layout.compartments.par_iter().map(plain).collect::<Result<_, _>>()?;
        Ok(Self { compartments, caps: layout.caps.iter().map(radial).collect::<Result<_, _>>()?, edge_tolerance })
    }

    /// Points spread over the four-sided compartments, with their places on the chart.
    pub(crate) fn spread(&self, guide: &Guide, layout: &Layout) -> Vec<(Vec3, Vec2)> {
        let mut points = Vec::new();
        for (patch, compartment) in self.compartments.iter().zip(&layout.compartments) {
            let count = |curve: loftsman_nurbs::Curve, step: f64| {
                let length: f64 = curve.points().windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
                (length / (step * guide.skin.lines.length)).ceil().clamp(1.0, 60.0) as usize
            };
            let (columns, rows) =
                (count(patch.surface.row(0.5), HANDOVER_STEP[0]), count(patch.surface.column(0.5), HANDOVER_STEP[1]));
            for i in 0..columns * rows {
                let (a, b) =
                    (((i % columns) as f64 + 0.5) / columns as f64, ((i / columns) as f64 + 0.5) / rows as f64);
                points.push((patch.surface.point(a, b), resampled(&guide.skin.spline, compartment, a, b)));
            }
        }
        points
    }

    /// The patches as they are, without the joint refinement.
    pub fn into_hull(self, guide: &Guide, layout: &Layout) -> Hull {
        let mut notes = Vec::new();
        let all = self.compartments.iter().chain(self.caps.iter().flatten()).zip(layout.patches());
        if let Some((patch, (name, _))) =
            least(all, |(patch, _)| -patch.edge_error).filter(|(patch, _)| patch.edge_error > self.edge_tolerance)
        {
            let (error, place) = (patch.edge_error * 1e3, shown(patch.surface.point(0.5, 0.5)));
            notes.push(Diagnostic::new(
                DiagnosticKind::Other,
                format!(
                    "an edge of the {name} around {place} is held to {error:.3} mm, not {:.3} mm",
                    self.edge_tolerance * 1e3
                ),
            ));
        }
        let upright = layout
            .caps
            .iter()
            .zip(self.caps)
            .flat_map(|(cap, patches)| patches.into_iter().map(|patch| (patch, cap.keeps_orientation())));
        let patches = self.compartments.into_iter().map(|patch| (patch, true)).chain(upright);
        let part = |((patch, like_chart), (name, method)): ((Patch, bool), (&'static str, Method))| Part {
            name,
            method,
            surface: patch.surface.mapped(|p| Vec3::new(p.x, p.y.max(0.0), p.z)),
            like_chart,
        };
        Hull::assemble(patches.zip(layout.patches()).map(part).collect(), &guide.skin, layout, notes)
    }
}
