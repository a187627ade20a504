//! A model made ready to draw and to point at. A scene never changes, so a worker can build one.

mod comparison;
mod distance;
mod facets;
mod framing;
mod seams;
mod sections;
mod strokes;

pub(crate) use comparison::{COMPARED, Comparison};
pub(crate) use facets::{Facets, Hit};
pub(crate) use seams::{Quantity, SeamMarks, SeamStyle, Verdict};
pub(crate) use sections::{Cut, Sections};

use crate::camera::{Camera, bounds, to_glam};
use crate::gpu::{Cells, Drawing, Gpu, Look, Strokes, Target};
use crate::scale::{FAMILY_COLOURS, Scale, round_up};
use crate::{Error, Mode, Overlay};
use distance::Distances;
use eframe::egui::Color32;
use eframe::wgpu;
use glam::DVec3;
use loftsman_workflow::Model;
use std::sync::{Arc, OnceLock};

/// About this many vertices stand for the hull when fitting the camera and the colour scales.
const SAMPLES: usize = 6000;
/// A curvature scale covers this fraction of those vertices; the rest lie at tips and creases.
const COVERED: f64 = 0.97;
/// The given points appear once they lie this many points apart on the screen.
const DOT_SPACING: f64 = 14.0;

pub(crate) struct Scene {
    pub gpu: Arc<Gpu>,
    pub model: Arc<Model>,
    pub bounds: [DVec3; 2],
    /// 1 or -1 for a half hull on that side of y = 0, and 0 for a whole one.
    pub side: f64,
    /// The mesh for the whole hull.
    pub facets: Facets,
    /// How many faces are too large for the adapter to evaluate at each pixel.
    pub left_out: usize,
    surfaces: wgpu::BindGroup,
    outline: Vec<DVec3>,
    /// The Gaussian and the mean curvature at the ends of their scales.
    curvature_limits: [f64; 2],
    net: OnceLock<Option<strokes::NetStrokes>>,
    control_nets: OnceLock<Strokes>,
    distances: OnceLock<Option<Distances>>,
    sections: OnceLock<Sections>,
    /// The sections in their families' colours, and in one colour for laying another hull over them.
    section_strokes: [OnceLock<Strokes>; 2],
}

/// What one picture of a scene shows.
pub(crate) struct Showing<'a> {
    pub camera: &'a Camera,
    pub look: Look,
    pub overlays: &'a [Overlay],
    /// A finer mesh for a close-up.
    pub close_up: Option<&'a Facets>,
    pub seams: Option<&'a SeamMarks>,
    /// Another hull laid over this one.
    pub comparison: Option<&'a Comparison>,
}

impl Showing<'_> {
    /// Whether the picture is a view of a lines plan, which is painted flat and needs no adapter.
    pub fn is_lines_plan(&self) -> bool {
        self.look.mode == Mode::Lines && self.camera.plan_axis().is_some()
    }
}

impl Scene {
    pub fn new(gpu: Arc<Gpu>, model: Arc<Model>) -> Result<Self, Error> {
        let faces = model.faces();
        let facets = Facets::new(&gpu, &model, None)?;
        let positions = || facets.mesh.vertices.iter().map(|vertex| to_glam(vertex.position));
        let bounds = bounds(positions()).filter(|[low, high]| low != high);
        let [low, high] = bounds.ok_or_else(|| Error::Geometry("it has no face with an area".into()))?;
        let overhang = 0.05 * (high.y - low.y);
        let side = f64::from(i8::from(low.y >= -overhang) - i8::from(high.y <= overhang && low.y < -overhang));
        let stride = facets.mesh.vertices.len().div_ceil(SAMPLES);
        let rim = facets.mesh.patches.iter().flat_map(|patch| patch.outlines.iter().flatten().step_by(stride));
        let rim = rim.map(|&index| to_glam(facets.mesh.vertices[index as usize].position));
        let cells = Cells::new(faces, gpu.storage_limit());
        Ok(Self {
            bounds: [low, high],
            side,
            left_out: cells.left_out,
            surfaces: gpu.surfaces(&cells),
            outline: positions().step_by(stride).chain(rim).collect(),
            curvature_limits: curvature_limits(&model, &facets, stride, low.distance(high)),
            facets,
            net: OnceLock::new(),
            control_nets: OnceLock::new(),
            distances: OnceLock::new(),
            sections: OnceLock::new(),
            section_strokes: Default::default(),
            gpu,
            model,
        })
    }

    /// The length of the diagonal of the hull's box.
    pub fn size(&self) -> f64 {
        self.bounds[0].distance(self.bounds[1])
    }

    /// 1 if x grows toward the bow, and -1 if it grows aft.
    pub fn forward(&self) -> f64 {
        if self.model.bow_at_low_x() { -1.0 } else { 1.0 }
    }

    pub fn is_mirrored(&self, overlays: &[Overlay]) -> bool {
        self.side != 0.0 && overlays.contains(&Overlay::Mirror)
    }

    /// Slow the first time. `None` if there are no given points.
    fn distances(&self) -> Option<&Distances> {
        self.distances.get_or_init(|| Distances::new(self)).as_ref()
    }

    pub fn slicer(&self) -> loftsman_hydro::Slicer {
        sections::slicer_of(&self.model)
    }

    /// Slow the first time.
    pub fn sections(&self) -> &Sections {
        self.sections.get_or_init(|| Sections::new(&self.model, &self.facets.mesh, self.bounds))
    }

    fn section_strokes(&self, is_plain: bool) -> &Strokes {
        self.section_strokes[usize::from(is_plain)].get_or_init(|| {
            let dark = Color32::from_rgb(24, 28, 36);
            let [x, y, z] = FAMILY_COLOURS.map(|[r, g, b]| if is_plain { dark } else { Color32::from_rgb(r, g, b) });
            self.sections().strokes(&self.gpu, self.side, [x, y, z, dark], 0.0)
        })
    }

    /// Does the slow work that `mode` needs, so that drawing it will not wait.
    pub fn prepare(&self, mode: Mode) {
        self.scale(mode);
    }

    pub fn is_prepared(&self, mode: Mode) -> bool {
        mode != Mode::Distance || self.distances.get().is_some()
    }

    /// The scale that suits this hull, for the modes that have one.
    pub fn scale(&self, mode: Mode) -> Option<Scale> {
        match mode {
            Mode::Gaussian => Some(Scale { mode, limit: self.curvature_limits[0] }),
            Mode::Mean => Some(Scale { mode, limit: self.curvature_limits[1] }),
            Mode::Distance => self.distances().map(|distances| distances.scale),
            _ => None,
        }
    }

    pub fn draw(&self, target: &Target, showing: &Showing<'_>) {
        let facets = showing.close_up.unwrap_or(&self.facets);
        let shown = |overlay| showing.overlays.contains(&overlay);
        let distances = match showing.look.mode {
            Mode::Distance => self.distances().map(|distances| &distances.grids),
            Mode::Deviation => showing.comparison.map(|comparison| &comparison.grids),
            _ => None,
        };
        let mut strokes = Vec::new();
        if shown(Overlay::Edges) || showing.look.mode == Mode::Patches {
            strokes.push((facets.edges(showing.look.mode), true));
        }
        if shown(Overlay::Sections) || showing.look.mode == Mode::Lines {
            strokes.extend(showing.comparison.map(|comparison| (&comparison.strokes, true)));
            strokes.push((self.section_strokes(showing.comparison.is_some()), true));
        }
        if shown(Overlay::Net)
            && let Some(net) = self.net.get_or_init(|| strokes::net(self))
        {
            strokes.push((&net.curves, true));
            let point = showing.camera.span * f64::from(target.pixels_per_point) / f64::from(target.size[1]);
            strokes.extend((net.spacing > DOT_SPACING * point).then_some((&net.points, true)));
        }
        if shown(Overlay::ControlNets) {
            strokes.push((self.control_nets.get_or_init(|| strokes::control_nets(self)), false));
        }
        strokes.extend(showing.seams.map(|seams| (&seams.strokes, false)));
        let drawing = Drawing {
            surfaces: &self.surfaces,
            distances,
            triangles: &facets.triangles,
            strokes,
            mirror: self.is_mirrored(showing.overlays),
            pale: showing.seams.is_some(),
            bounds: self.bounds,
            sag: facets.sag,
        };
        self.gpu.draw(target, &drawing, showing.camera, &showing.look);
    }

    /// Where the given points lie farthest from the surface, and how far.
    pub fn worst_distance(&self) -> Option<(DVec3, f64)> {
        self.distances().map(|distances| distances.worst)
    }
}

fn curvature_limits(model: &Model, facets: &Facets, stride: usize, size: f64) -> [f64; 2] {
    let mut found = [Vec::new(), Vec::new()];
    for (face, patch) in model.faces().iter().zip(&facets.mesh.patches) {
        for vertex in facets.mesh.vertices[patch.vertices.clone()].iter().step_by(stride) {
            if let Some((gaussian, mean)) = face.surface.jet(vertex.uv.x, vertex.uv.y).curvatures() {
                found[0].push(gaussian.abs());
                found[1].push(mean.abs());
            }
        }
    }
    let [gaussian, mean] = found.map(|mut values| {
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        values.get((values.len() as f64 * COVERED) as usize).copied().unwrap_or(0.0)
    });
    // The floors keep rounding noise on a plane or a developable face from filling the scale.
    let mean = mean.max(1.0 / size);
    [round_up(gaussian.max(0.1 * mean * mean)), round_up(mean)]
}
