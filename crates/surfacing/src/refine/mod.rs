//! Step 6: solves all patches together against the given points.
//!
//! The four-sided compartments share the guide's chart, so they are solved as one spline and their
//! seams are C2. Each cap shares its seam's control points with that spline and is held to one
//! field of normals and curvatures along it.

mod budget;
mod cap;
mod mend;
mod rounds;
mod split;

use crate::fit::{Sample, folds};
use crate::hull::Part;
use crate::layout::{Cap, Compartment};
use crate::polyline::shown;
use crate::skin::{Stage, press_flats, unflat_note};
use crate::spline::{Rect, holds};
use crate::{Error, Guide, Hull, Layout, Monitor, Patches};
use loftsman_nurbs::Vec2;

/// Steps on the faces' full knots, in which the flats and the weights settle.
const SETTLING_STEPS: usize = 2;

/// At the default tolerance, the faces hold at most this many control points. A tighter tolerance
/// may have up to six times as many.
const BUDGET: usize = 7980;

/// The part of the budget that each cap may take, and the part that is kept back for mending.
const CAP_BUDGET: usize = 800;
const MENDING_BUDGET: usize = 180;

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
        progress(0.5 + 0.35 * step as f64 / SETTLING_STEPS as f64)?;
        skin.samples.iter_mut().for_each(Sample::reweigh);
        skin.release_centreline(&caps);
        press_flats(&mut skin.samples, &skin.spline, skin.lines.tolerance);
        skin.step(Stage::Settling { step })?;
    }
    progress(0.85)?;
    mend::mend(&mut skin, &rects.concat(), &caps, budget)?;
    skin.level_transoms();

    monitor.step("faces", 0.92)?;
    let plain = || -> Result<Vec<Part>, Error> {
        let part = |compartment: &Compartment, rect: &Rect| {
            Ok(Part {
                name: compartment.name,
                method: compartment.method,
                surface: skin.spline.surface(rect)?,
                like_chart: true,
            })
        };
        layout
            .compartments
            .iter()
            .zip(&rects)
            .flat_map(|(compartment, rects)| rects.iter().map(move |rect| part(compartment, rect)))
            .collect()
    };
    let capped = || {
        layout
            .caps
            .iter()
            .zip(&patches.caps)
            .map(|(cap, seeds)| cap::refine(&skin, cap, seeds, cap_budget))
            .collect::<Result<Vec<_>, _>>()
    };
    let (plain, capped) = rayon::join(plain, capped);
    let (mut parts, mut notes) = (plain?, Vec::new());
    let uncapped = |at: &Vec2| !caps.iter().any(|cap| holds(cap, *at));
    let fold = folds(&skin.spline).find(uncapped).map(|at| shown(skin.spline.point(at)));
    let is_folded = fold.is_some();
    notes.extend(fold.map(|place| format!("the surface folds over near {place}; check the curves there, or add one")));
    notes.extend(unflat_note(skin.samples.iter().filter(|sample| uncapped(&sample.at)), &skin.spline));
    for (faces, note) in capped? {
        parts.extend(faces);
        notes.extend(note);
    }
    Ok(Hull { is_folded, ..Hull::assemble(parts, &skin, layout, notes) })
}
