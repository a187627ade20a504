//! Stations, buttocks and waterlines at round places, and the hull's own edges.

use crate::camera::{from_glam, to_glam};
use crate::gpu::{Gpu, Stroke, Strokes};
use eframe::egui::Color32;
use glam::DVec3;
use loftsman_hydro::{Plane, Slicer};
use loftsman_nurbs::{Vec3, polyline};
use loftsman_tessellate::Mesh;
use loftsman_workflow::Model;
use rayon::prelude::*;
use std::collections::HashMap;

/// The sag of a drawn cut, divided by the hull's size.
const SAG: f64 = 1e-6;

/// The curves in one plane, longest first.
pub(crate) struct Cut {
    pub at: f64,
    pub curves: Vec<Vec<DVec3>>,
}

pub(crate) struct Sections {
    /// The box around the half with y ≥ 0, or around its mirror image if the hull lies at y ≤ 0.
    pub bounds: [DVec3; 2],
    /// The cuts across x, y and z, on that half.
    pub cuts: [Vec<Cut>; 3],
    /// Free edges, knuckles and the centreline.
    pub outline: Vec<Vec<DVec3>>,
}

impl Sections {
    /// Cuts `model` at the places that suit a hull within `bounds`. `mesh` gives its free edges.
    pub fn new(model: &Model, mesh: &Mesh, bounds: [DVec3; 2]) -> Self {
        let breadths = || mesh.vertices.iter().map(|vertex| vertex.position.y);
        let [least, most] = loftsman_nurbs::range(breadths());
        let side = if most < 0.05 * (most - least) { -1.0 } else { 1.0 };
        let fold = |point: &Vec3| to_glam(*point).with_y(point.y * side);
        let bounds = [bounds[0].with_y(0.0), bounds[1].with_y(bounds[1].y.max(-bounds[0].y))];
        let sag = SAG * bounds[0].distance(bounds[1]);
        let half = |points: &[Vec3]| -> Vec<Vec<DVec3>> {
            let runs = points.split(|point| point.y * side < -100.0 * sag).filter(|run| run.len() > 1);
            runs.map(|run| polyline::simplify(run, sag).into_iter().map(|index| fold(&run[index])).collect()).collect()
        };
        let slicer = slicer_of(model);
        let cut = |axis: usize, at: f64| {
            let plane =
                [Plane::station, Plane::buttock, Plane::waterline][axis](if axis == 1 { at * side } else { at });
            let sections = slicer.section(plane).into_iter().map(|section| section.positions().collect::<Vec<_>>());
            Cut { at, curves: sections.flat_map(|points| half(&points)).collect() }
        };
        let places = loftsman_drawing::customary_places(bounds.map(from_glam));
        let cuts = [0, 1, 2].map(|axis| places[axis].par_iter().map(|&at| cut(axis, at)).collect());
        let mut outline: Vec<_> = free_edges(mesh).iter().chain(model.knuckles()).flat_map(|line| half(line)).collect();
        if let Some(given) = model.mesh() {
            let rim = given.twins().into_iter().enumerate().filter(|(_, twin)| twin.is_none());
            outline.extend(rim.flat_map(|(side, _)| half(&given.ends(side).map(|end| given.points[end]))));
        }
        if least * most < -0.05 * (most - least).powi(2) {
            outline.extend(cut(1, 0.0).curves);
        }
        Self { bounds, cuts, outline }
    }

    /// The lines for drawing on a hull on this `side` of y = 0, or on both if that is 0. `colours`
    /// are those of the three families and of the outline.
    pub fn strokes(&self, gpu: &Gpu, side: f64, colours: [Color32; 4], lift: f64) -> Strokes {
        let families = self
            .cuts
            .iter()
            .zip(colours)
            .flat_map(|(cuts, colour)| cuts.iter().flat_map(|cut| &cut.curves).map(move |curve| (curve, colour)));
        let mut strokes = Vec::new();
        for (curve, colour) in families.chain(self.outline.iter().map(|curve| (curve, colours[3]))) {
            for sign in [1.0, -1.0].into_iter().filter(|sign| sign * side >= 0.0) {
                let points: Vec<DVec3> = curve.iter().map(|point| point.with_y(point.y * sign)).collect();
                strokes.extend(Stroke::along(&points, colour, 1.2).map(|stroke| stroke.lifted(lift)));
            }
        }
        gpu.strokes(&strokes)
    }
}

pub(super) fn slicer_of(model: &Model) -> Slicer {
    model.mesh().map_or_else(|| Slicer::new(model.faces()), |mesh| Slicer::of_mesh(mesh.clone()))
}

/// The runs of the faces' outlines that no other face shares. Neighbours have equal vertices there.
fn free_edges(mesh: &Mesh) -> Vec<Vec<Vec3>> {
    let position = |index: u32| mesh.vertices[index as usize].position;
    let key = |(a, b): (u32, u32)| {
        let [a, b] = [a, b].map(|index| <[f64; 3]>::from(position(index)).map(|value| (value + 0.0).to_bits()));
        (a.min(b), a.max(b))
    };
    let outlines = || mesh.patches.iter().flat_map(|patch| &patch.outlines);
    let mut uses = HashMap::<_, u32>::new();
    outlines().flat_map(|outline| polyline::sides(outline)).for_each(|side| *uses.entry(key(side)).or_default() += 1);
    let mut edges = Vec::new();
    for outline in outlines() {
        let sides: Vec<(u32, u32)> = polyline::sides(outline).collect();
        let runs = sides.split(|&side| uses[&key(side)] > 1).filter(|run| !run.is_empty());
        edges.extend(
            runs.map(|run| [run[0].0].into_iter().chain(run.iter().map(|side| side.1)).map(position).collect()),
        );
    }
    edges
}
