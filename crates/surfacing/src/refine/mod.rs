//! Step 6: solves all patches together against the given points.
//!
//! The four-sided compartments share the guide's chart, so they are solved as one spline and their
//! seams are C2. Each cap shares its seam's control points with that spline and is held to one
//! field of normals and curvatures along it.

mod budget;
mod cap;
mod finish;
mod mend;
mod rounds;
mod split;

use crate::fit::Sample;
use crate::layout::Cap;
use crate::skin::{Stage, press_flats};
use crate::spline::Rect;
use crate::{Error, Guide, Hull, Layout, Monitor, Patches};

/// Steps on the faces' full knots, in which the flats and the weights settle.
const SETTLING_STEPS: usize = 2;

/// At the default tolerance, the faces hold at most this many control points. A tighter tolerance
/// may have up to six times as many.
const BUDGET: usize = 7980;

/// The part of the budget that each cap may take, and the part that is kept back for mending.
const CAP_BUDGET: usize = 800;
const MENDING_BUDGET: usize = 220;

/// Closes the seams of `patches`, aligns their tangents and brings them within the tolerance.
pub fn refine(guide: Guide, layout: &Layout, patches: &Patches, monitor: &Monitor) -> Result<Hull, Error> {
    let between_curves = patches.spread(&guide, layout);
    let mut skin = guide.skin;
    skin.take_in_patches(&between_curves);
    let progress = |share: f64| monitor.step("joint refinement", 0.4 + 0.5 * share);
    let scaled = |budget: usize| (budget as f64 * skin.lines.strictness().clamp(1.0, 6.0)) as usize;
    let [budget, cap_budget, kept_back] =
        [BUDGET - layout.caps.len() * CAP_BUDGET, CAP_BUDGET, MENDING_BUDGET].map(scaled);
    let caps: Vec<Rect> = layout.caps.iter().map(Cap::rect).collect();
    let rects = rounds::add_knots(&mut skin, layout, &caps, budget - kept_back, |share| progress(0.5 * share))?.faces;
    skin.fill_faces(rects.iter().flatten());
    for step in 0..SETTLING_STEPS {
        progress(0.5 + 0.3 * step as f64 / SETTLING_STEPS as f64)?;
        skin.samples.iter_mut().for_each(Sample::reweigh);
        skin.release_centreline(&caps);
        if step == 0 {
            press_flats(&mut skin.samples, &skin.spline, skin.lines.tolerance);
        }
        skin.step(Stage::Settling { step })?;
    }
    progress(0.8)?;
    let hull =
        finish::Faces::new(layout, &rects, patches, budget, cap_budget).finish(skin, layout, patches.edge_tolerance)?;
    monitor.step("faces", 0.92)?;
    Ok(hull)
}
