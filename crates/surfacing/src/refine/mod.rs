//! Step 6: solves all patches together against the given points.
//!
//! The four-sided compartments share the guide's chart, so they are solved as one spline and their
//! seams are C2. Each cap shares its seam's control points with that spline and is held to one
//! field of normals and curvatures along it.

mod cap;
mod split;

use crate::fit::{Sample, folds};
use crate::hull::Part;
use crate::layout::{Cap, Compartment};
use crate::polyline::shown;
use crate::skin::Stage;
use crate::spline::{Rect, holds};
use crate::{Error, Guide, Hull, Layout, Monitor, Patches};

/// How many tolerances a point may be off before each round adds knots for it. Working down keeps
/// one bad place from drawing knots all around it.
const SLACKS: [f64; 4] = [1.5, 1.0, 1.0, 1.0];

/// Steps on the final knots, in which the flats and the weights settle.
const SETTLING_STEPS: usize = 3;

/// At the default tolerance, the faces hold at most this many control points. A tighter tolerance
/// may have up to six times as many.
const BUDGET: usize = 7900;

/// The part of the budget that each cap may take.
const CAP_BUDGET: usize = 800;

/// About the least that new knots for one failing place add to the faces.
const CONTROL_POINTS_PER_PLACE: usize = 6;

/// With room for fewer places than this, a further round is not worth its time.
const FEWEST_PLACES: usize = 25;

/// Closes the seams of `patches`, aligns their tangents and brings them within the tolerance.
pub fn refine(guide: Guide, layout: &Layout, patches: &Patches, monitor: &Monitor) -> Result<Hull, Error> {
    let between_curves = patches.spread(&guide, layout);
    let mut skin = guide.skin;
    skin.take_in_patches(&between_curves);
    let progress = |step: usize| {
        monitor.step("joint refinement", 0.4 + 0.5 * step as f64 / (SLACKS.len() + SETTLING_STEPS) as f64)
    };
    let scaled = |budget: usize| (budget as f64 * skin.lines.strictness().clamp(1.0, 6.0)) as usize;
    let (budget, cap_budget) = (scaled(BUDGET - layout.caps.len() * CAP_BUDGET), scaled(CAP_BUDGET));
    let caps: Vec<Rect> = layout.caps.iter().map(Cap::rect).collect();
    let mut division = split::economical(&skin.spline, layout);
    for (round, &slack) in SLACKS.iter().enumerate() {
        progress(round)?;
        if round > 1 {
            skin.samples.iter_mut().for_each(Sample::reweigh);
            skin.release_centreline(&caps);
        }
        if round == 2 && 3 * division.control_points < 2 * budget {
            skin.tighten_flats();
        }
        let places = budget.saturating_sub(division.control_points) / CONTROL_POINTS_PER_PLACE;
        if round > 2 && places < FEWEST_PLACES {
            break;
        }
        let kinked = if round > 1 { skin.centreline_knots(&caps) } else { Vec::new() };
        let affordable = [places, places / 3, places / 9].into_iter().find_map(|places| {
            let finer = skin.with_more_knots(slack, places, &kinked[..kinked.len().min(places)])?;
            Some((split::economical(&finer, layout), finer)).filter(|(division, _)| division.control_points <= budget)
        });
        match affordable {
            Some((finer_division, finer)) => {
                division = finer_division;
                skin.adopt(finer);
            }
            None if round > 1 => break,
            None => {}
        }
        skin.step(Stage::Refining { slack: 1.0 })?;
    }
    let rects = division.faces;
    skin.fill_faces(rects.iter().flatten());
    for step in 0..SETTLING_STEPS {
        progress(SLACKS.len() + step)?;
        skin.samples.iter_mut().for_each(Sample::reweigh);
        skin.release_centreline(&caps);
        if step > 0 {
            skin.press_flats();
        }
        skin.step(Stage::Settling { step })?;
    }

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
    let parts = plain?.into_iter().chain(capped?.into_iter().flatten()).collect();
    let fold = folds(&skin.spline).find(|&at| !caps.iter().any(|cap| holds(cap, at))).map(|at| skin.spline.point(at));
    let notes =
        fold.map(|point| format!("the surface folds over near {}; check the curves there, or add one", shown(point)));
    Ok(Hull { is_folded: fold.is_some(), ..Hull::assemble(parts, &skin, layout, notes.into_iter().collect()) })
}
