//! Step 6: solves all patches together against the given points.
//!
//! The four-sided compartments share the guide's chart, so they are solved as one spline and their
//! seams are C2. Each cap shares its seam's control points with that spline and is held to one
//! field of normals along it.

mod cap;
mod split;

use crate::hull::Part;
use crate::skin::Stage;
use crate::tune;
use crate::{Error, Guide, Hull, Layout, Monitor, Patches};

/// How many tolerances a point may be off before each round adds knots for it. Working down keeps
/// one bad place from drawing knots all around it.
const SLACKS: [f64; 5] = [1.5, 1.0, 1.0, 1.0, 1.0];

/// Steps without new knots, in which the flats and the weights settle.
const SETTLING_STEPS: usize = 2;

/// The most free control points at the default tolerance. Faces hold about twice as many, because
/// a knot runs right across its face.
const BUDGET: f64 = 3000.0;

/// Closes the seams of `patches`, aligns their tangents and brings them within the tolerance.
pub fn refine(guide: Guide, layout: &Layout, patches: &Patches, monitor: &Monitor) -> Result<Hull, Error> {
    let between_curves = patches.spread(&guide, layout);
    let mut skin = guide.skin;
    skin.take_in_patches(&between_curves);
    let budget = (tune("budget", BUDGET) * skin.lines.strictness().clamp(1.0, 5.0)) as usize;
    let rounds = tune("rounds", SLACKS.len() as f64) as usize;
    for round in 0..rounds + SETTLING_STEPS {
        monitor.step("joint refinement", 0.4 + 0.5 * round as f64 / (SLACKS.len() + SETTLING_STEPS) as f64)?;
        let slack = |round: usize| SLACKS.get(round).copied().unwrap_or(1.0);
        if round > 1 {
            skin.insist();
        }
        if round < rounds {
            skin.add_knots(slack(round), budget)?;
        }
        skin.step(Stage { slack: slack(round + 1), follows_chart: false, settling: round >= rounds })?;
    }

    monitor.step("faces", 0.92)?;
    if let Ok(path) = std::env::var("DUMP") {
        use loftsman_nurbs::Vec2;
        let mut s = String::new();
        for e in &skin.spline.elements {
            for k in 0..=16 {
                let t = (k % 4) as f64 / 4.0;
                let un = [
                    Vec2::new(t, 0.0),
                    Vec2::new(1.0, t),
                    Vec2::new(1.0 - t, 1.0),
                    Vec2::new(0.0, 1.0 - t),
                    Vec2::zeros(),
                ][k / 4];
                let at = e.parameters(un);
                let p = e.local(at).point;
                s += &format!("{} {} {} {} {}\n", p.x, p.y, p.z, at.x, at.y);
            }
        }
        std::fs::write(path, s).unwrap();
    }
    let cap_faces: usize = layout.caps.iter().map(|cap| cap.pieces().count()).sum();
    let plain = || -> Result<Vec<Part>, Error> {
        let part = |(index, rect): (usize, crate::spline::Rect)| {
            let compartment = &layout.compartments[index];
            Ok(Part {
                name: compartment.name,
                method: compartment.method,
                surface: skin.spline.surface(&rect)?,
                like_chart: true,
            })
        };
        split::economical(&skin.spline, layout.compartments.iter().map(|compartment| compartment.rect), cap_faces)
            .into_iter()
            .map(part)
            .collect()
    };
    let capped = || {
        layout
            .caps
            .iter()
            .zip(&patches.caps)
            .map(|(cap, seeds)| cap::refine(&skin, cap, seeds))
            .collect::<Result<Vec<_>, _>>()
    };
    let (plain, capped) = rayon::join(plain, capped);
    let parts = plain?.into_iter().chain(capped?.into_iter().flatten()).collect();
    Ok(Hull::assemble(parts, &skin, layout, Vec::new()))
}
