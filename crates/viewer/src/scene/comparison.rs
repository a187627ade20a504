//! A second hull laid over the scene's: its sections, and the distance between the two.

use super::distance::{grid_size, upload_grids};
use super::facets::mesh_of;
use super::{Scene, Sections};
use crate::gpu::Strokes;
use crate::scale::{Scale, round_up};
use crate::{Error, Mode};
use eframe::egui::Color32;
use eframe::wgpu;
use loftsman_analysis::Locator;
use loftsman_nurbs::Face;
use loftsman_workflow::{Comparison as Distance, Model, OtherHull};
use rayon::prelude::*;

/// The colour of the other hull's lines.
pub(crate) const COMPARED: Color32 = Color32::from_rgb(226, 40, 170);
/// The spacing of the points that colour the faces, divided by the hull's size.
const SPACING: f64 = 1.0 / 400.0;

pub(crate) struct Comparison {
    pub distance: Distance,
    /// The other hull's sections, at the scene's own places.
    pub sections: Sections,
    pub scale: Scale,
    pub(super) strokes: Strokes,
    pub(super) grids: wgpu::BindGroup,
}

impl Comparison {
    pub fn new(scene: &Scene, other: &Model) -> Result<Self, Error> {
        let distance =
            loftsman_workflow::compare(&scene.model, other).map_err(|error| Error::Geometry(error.to_string()))?;
        let (own, hull) = (Locator::new(scene.model.faces()), OtherHull::new(other));
        let grid = |face: &Face| {
            let (surface, [columns, rows]) = (&face.surface, grid_size(&face.surface, SPACING * scene.size()));
            let value = |node: usize| {
                let u = surface.u().at((node % columns) as f64 / (columns - 1) as f64);
                let v = surface.v().at((node / columns) as f64 / (rows - 1) as f64);
                let jet = surface.jet(u, v);
                // A node beyond a trim is off both hulls, and its colour would bleed in along the edge.
                let away = own.closest(jet.point).and_then(|foot| hull.step_from(foot.point)).unwrap_or_default();
                jet.normal().map_or(0.0, |normal| away.dot(&normal)) as f32
            };
            ([columns, rows], (0..columns * rows).into_par_iter().map(value).collect())
        };
        let sections = Sections::new(other, &mesh_of(other, None)?.0, scene.bounds);
        let largest = distance.max_mm / 1e3;
        Ok(Self {
            grids: upload_grids(&scene.gpu, scene.model.faces().iter().map(grid).collect()),
            scale: Scale { mode: Mode::Deviation, limit: round_up(largest.max(1e-6 * scene.size())) },
            // The other hull's lines must show also where it lies inside this one.
            strokes: sections.strokes(&scene.gpu, scene.side, [COMPARED; 4], (3.0 * largest).min(0.01 * scene.size())),
            sections,
            distance,
        })
    }
}
