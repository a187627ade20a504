//! Mends the settled spline, fits the caps to it and cuts the faces.

use super::budget::control_points;
use super::cap::{self, Capped};
use super::mend::mend;
use crate::fit::folds;
use crate::hull::Part;
use crate::layout::{Cap, Compartment};
use crate::patches::{Patch, cap_patches};
use crate::polyline::shown;
use crate::skin::{Skin, unflat_note};
use crate::spline::{Rect, holds};
use crate::{Error, Hull, Layout, Method, Patches};
use loftsman_lines::{Diagnostic, DiagnosticKind};
use loftsman_nurbs::Vec2;
use rayon::prelude::*;

/// The hull's faces as they stand on the chart.
pub(super) struct Faces {
    plain: Vec<Compartment>,
    /// The control points that the plain ones may have.
    budget: usize,
    caps: Vec<Seeded>,
}

struct Seeded {
    cap: Cap,
    seeds: Vec<Patch>,
    budget: usize,
}

impl Faces {
    /// `divided` has the faces of each of the layout's compartments.
    pub fn new(layout: &Layout, divided: &[Vec<Rect>], patches: &Patches, budget: usize, cap_budget: usize) -> Self {
        let plain = (layout.compartments.iter().zip(divided))
            .flat_map(|(compartment, rects)| rects.iter().map(|&rect| Compartment { rect, ..*compartment }));
        let seeded =
            |(cap, seeds): (&Cap, &Vec<Patch>)| Seeded { cap: cap.clone(), seeds: seeds.clone(), budget: cap_budget };
        Self { plain: plain.collect(), budget, caps: layout.caps.iter().zip(&patches.caps).map(seeded).collect() }
    }

    pub fn finish(mut self, mut skin: Skin, layout: &Layout, edge_tolerance: f64) -> Result<Hull, Error> {
        let too_long: Vec<bool> = self.caps.iter().map(|seeded| seeded.cap.reaches_fillet(&skin.spline)).collect();
        self.shrink_caps(&skin, &too_long, edge_tolerance)?;
        let mut capped = self.mend_and_cap(&mut skin)?;
        let poor: Vec<bool> = capped.iter().map(|cap| cap.as_ref().is_none_or(|cap| cap.is_wrinkled)).collect();
        if self.shrink_caps(&skin, &poor, edge_tolerance)? {
            capped = self.mend_and_cap(&mut skin)?;
        }
        let uncapped = |at: &Vec2| !self.caps.iter().any(|seeded| holds(&seeded.cap.rect(), *at));
        let fold = folds(&skin.spline).find(uncapped).map(|at| shown(skin.spline.point(at)));
        let is_folded = fold.is_some();
        let fold = fold.map(|place| format!("the surface folds over near {place}; check the curves there, or add one"));
        let mut notes = Vec::from_iter(fold.map(|note| Diagnostic::new(DiagnosticKind::Fold, note)));
        // Where no cap came out, the hull's own spline is as exact; it only has a corner where the rim has none.
        let failed = self.caps.iter().zip(&capped).filter(|(_, capped)| capped.is_none());
        self.plain.extend(failed.map(|(seeded, _)| instead_of(&seeded.cap, seeded.cap.rect())));
        let on_plain = skin
            .samples
            .iter()
            .filter(|sample| sample.flat.is_some() && self.plain.iter().any(|face| holds(&face.rect, sample.at)));
        notes.extend(unflat_note(on_plain, &skin.spline).map(|note| Diagnostic::new(DiagnosticKind::Other, note)));

        let cut = |&Compartment { name, method, ref rect }: &Compartment| {
            Ok(Part { name, method, surface: skin.spline.surface(rect)?, like_chart: true })
        };
        let mut parts: Vec<Part> = self.plain.par_iter().map(cut).collect::<Result<_, Error>>()?;
        for cap in capped.into_iter().flatten() {
            parts.extend(cap.parts);
            notes.extend(cap.note.map(|note| Diagnostic::new(DiagnosticKind::Other, note)));
        }
        Ok(Hull { is_folded, ..Hull::assemble(parts, &skin, layout, notes) })
    }

    fn mend_and_cap(&self, skin: &mut Skin) -> Result<Vec<Option<Capped>>, Error> {
        let faces: Vec<Rect> = self.plain.iter().map(|face| face.rect).collect();
        let caps: Vec<Rect> = self.caps.iter().map(|seeded| seeded.cap.rect()).collect();
        mend(skin, &faces, &caps, self.budget)?;
        skin.level_transoms();
        self.caps.par_iter().map(|seeded| cap::refine(skin, &seeded.cap, &seeded.seeds, seeded.budget)).collect()
    }

    /// Returns whether any has shrunk. A cap fails or wrinkles where its seam has a sharp corner, and the chart's
    /// lines cross more squarely nearer the pole.
    fn shrink_caps(&mut self, skin: &Skin, chosen: &[bool], edge_tolerance: f64) -> Result<bool, Error> {
        let before = self.plain.len();
        for (seeded, _) in self.caps.iter_mut().zip(chosen).filter(|(_, chosen)| **chosen) {
            let Some((cap, left_over)) = seeded.cap.smaller(&skin.spline) else { continue };
            let taken = control_points(&skin.spline, &left_over);
            if 2 * taken < seeded.budget {
                self.plain.extend(left_over.into_iter().map(|rect| instead_of(&cap, rect)));
                self.budget += taken;
                *seeded = Seeded {
                    seeds: cap_patches(&skin.spline, &cap, edge_tolerance)?,
                    cap,
                    budget: seeded.budget - taken,
                };
            }
        }
        Ok(self.plain.len() > before)
    }
}

fn instead_of(cap: &Cap, rect: Rect) -> Compartment {
    Compartment { name: cap.name(), rect, method: Method::Girths }
}
