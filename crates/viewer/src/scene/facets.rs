//! The mesh. It gives outlines and depth; the shading comes from the surfaces themselves.

use super::Scene;
use crate::camera::{Camera, Ray, bounds, from_glam, mirrored, to_glam};
use crate::gpu::{Gpu, Stroke, Strokes, Triangles, Vertex, domain_fraction, split};
use crate::{Error, Mode};
use eframe::egui::Color32;
use glam::DVec3;
use loftsman_nurbs::Vec2;
use loftsman_tessellate::{Focus, Mesh, Settings, tessellate};
use loftsman_workflow::Model;

/// The sag of the whole hull's mesh, divided by the hull's size. It stays under a pixel until a
/// tenth of the hull fills the window.
const SAG: f64 = 3e-5;
/// When the sag covers this many pixels, a new mesh is made with a third of that sag.
const VISIBLE_SAG: f64 = 0.5;
/// The finest sag, divided by the hull's size. It bounds the work of an extreme close-up.
const FINEST_SAG: f64 = 1e-9;
/// Picking tests one bounding box for this many triangles before it tests them.
const BATCH: usize = 48;

/// A ball in which the mesh is finer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Detail {
    centre: DVec3,
    radius: f64,
    sag: f64,
}

pub(crate) struct Facets {
    pub mesh: Mesh,
    pub triangles: Triangles,
    /// The sag where the user is looking.
    pub sag: f64,
    pub detail: Option<Detail>,
    dark_edges: Strokes,
    bright_edges: Strokes,
    boxes: Vec<[DVec3; 2]>,
}

/// A point of the surface under the cursor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub face: usize,
    pub uv: Vec2,
    pub point: DVec3,
}

/// The triangles to draw, and their sag away from any `detail`.
pub(super) fn mesh_of(model: &Model, detail: Option<Detail>) -> Result<(Mesh, f64), Error> {
    if let Some(mesh) = model.mesh() {
        return Ok((Mesh::from_facets(mesh), 0.0));
    }
    let [low, high] = loftsman_analysis::bounds(model.faces());
    let mut settings = Settings::default();
    settings.sag = SAG * (high - low).norm();
    settings.focus = detail.map(|ball| Focus::new(from_glam(ball.centre), ball.radius, ball.sag));
    let mesh = tessellate(model.faces(), &settings).map_err(|error| Error::Geometry(error.to_string()))?;
    Ok((mesh, settings.sag))
}

impl Facets {
    pub fn new(gpu: &Gpu, model: &Model, detail: Option<Detail>) -> Result<Self, Error> {
        let (mesh, sag) = mesh_of(model, detail)?;
        let position = |index: &u32| to_glam(mesh.vertices[*index as usize].position);
        let mut vertices = Vec::with_capacity(mesh.vertices.len());
        for (index, patch) in (0..).zip(&mesh.patches) {
            let surface = model.faces().get(index as usize).map(|face| &face.surface);
            vertices.extend(mesh.vertices[patch.vertices.clone()].iter().map(|vertex| {
                let [u, v] = vertex.uv.into();
                Vertex {
                    position: split(to_glam(vertex.position)),
                    normal: to_glam(vertex.normal).as_vec3().to_array(),
                    uv: surface
                        .map_or([0.0; 2], |surface| [domain_fraction(surface.u(), u), domain_fraction(surface.v(), v)]),
                    face: index,
                }
            }));
        }
        let edges = |colour| {
            let outlines = mesh.patches.iter().flat_map(|patch| &patch.outlines);
            let sides = outlines.flat_map(|outline| outline.iter().zip(outline.iter().cycle().skip(1)));
            gpu.strokes(&sides.map(|(a, b)| Stroke::new(position(a), position(b), colour, 1.2)).collect::<Vec<_>>())
        };
        let batches = mesh.triangles.chunks(BATCH);
        Ok(Self {
            triangles: gpu.triangles(&vertices, &mesh.triangles)?,
            sag: detail.map_or(sag, |ball| ball.sag),
            detail,
            dark_edges: edges(Color32::from_rgb(24, 26, 32)),
            bright_edges: edges(Color32::from_rgb(255, 140, 30)),
            boxes: batches.filter_map(|batch| bounds(batch.as_flattened().iter().map(position))).collect(),
            mesh,
        })
    }

    /// The patches' edges, in a colour that shows against `mode`.
    pub fn edges(&self, mode: Mode) -> &Strokes {
        if matches!(mode, Mode::Reflection | Mode::Zebra) { &self.bright_edges } else { &self.dark_edges }
    }

    /// The distance along `ray` to the first triangle, and where that is.
    fn cast(&self, ray: &Ray) -> Option<(f64, Hit)> {
        let mut nearest: Option<(f64, usize, [f64; 3])> = None;
        let inverse = ray.direction.map(|component| 1.0 / if component == 0.0 { 1e-300 } else { component });
        for (batch, [low, high]) in self.boxes.iter().enumerate() {
            let (a, b) = ((*low - ray.origin) * inverse, (*high - ray.origin) * inverse);
            if a.min(b).max_element().max(ray.start) > a.max(b).min_element() {
                continue;
            }
            for (index, triangle) in self.mesh.triangles.iter().enumerate().skip(batch * BATCH).take(BATCH) {
                let corners = triangle.map(|corner| to_glam(self.mesh.vertices[corner as usize].position));
                if let Some((distance, shares)) = pierce(ray, corners)
                    && nearest.is_none_or(|(least, ..)| distance < least)
                {
                    nearest = Some((distance, index, shares));
                }
            }
        }
        let (distance, index, shares) = nearest?;
        let corners = self.mesh.triangles[index].iter().zip(shares);
        let uv = corners.map(|(&corner, share)| self.mesh.vertices[corner as usize].uv * share).sum();
        let face = self.mesh.patches.partition_point(|patch| patch.triangles.end <= index);
        Some((distance, Hit { face, uv, point: ray.at(distance) }))
    }
}

/// Möller and Trumbore's test: the distance along the ray, and each corner's share of the point.
fn pierce(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<(f64, [f64; 3])> {
    let (across, offset) = (ray.direction.cross(c - a), ray.origin - a);
    let (scale, turned) = (1.0 / across.dot(b - a), offset.cross(b - a));
    let (u, v) = (offset.dot(across) * scale, ray.direction.dot(turned) * scale);
    let distance = turned.dot(c - a) * scale;
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > ray.start).then_some((distance, [1.0 - u - v, u, v]))
}

impl Scene {
    /// The first point of the surface along `ray`.
    pub fn pick(&self, ray: &Ray, close_up: Option<&Facets>, mirror: bool) -> Option<Hit> {
        let facets = close_up.unwrap_or(&self.facets);
        let cast = |is_image: bool| {
            let (distance, mut hit) = facets.cast(&if is_image { ray.mirrored() } else { *ray })?;
            if let Some(face) = self.model.faces().get(hit.face) {
                hit.uv = face.surface.project(from_glam(hit.point), hit.uv);
                hit.point = to_glam(face.surface.point(hit.uv.x, hit.uv.y));
            }
            Some((distance, Hit { point: if is_image { mirrored(hit.point) } else { hit.point }, ..hit }))
        };
        let hits = cast(false).into_iter().chain(mirror.then(|| cast(true)).flatten());
        hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, hit)| hit)
    }

    /// The detail that a picture of `size` pixels needs: `present` while that still serves, and
    /// `None` if the whole hull's mesh does.
    pub fn detail(&self, camera: &Camera, size: [u32; 2], present: Option<Detail>) -> Option<Detail> {
        let pixel = camera.span / f64::from(size[1]);
        let allowed = (VISIBLE_SAG * pixel).max(FINEST_SAG * self.size());
        if self.facets.sag <= allowed {
            return None;
        }
        let centre = if camera.focus.y * self.side < 0.0 { mirrored(camera.focus) } else { camera.focus };
        let reach = 0.5 * pixel * f64::from(size[0]).hypot(f64::from(size[1])) * camera.squeeze;
        let serves = |ball: &Detail| ball.sag <= allowed && ball.centre.distance(centre) + reach <= ball.radius;
        // Twice the picture's reach leaves room to orbit about any point in it.
        present.filter(serves).or(Some(Detail { centre, radius: 2.0 * reach + self.facets.sag, sag: allowed / 3.0 }))
    }
}
