//! Plane sections of faces.

pub mod chain;
pub(crate) mod contour;

use crate::{CELL_SAG, GriddedFace, Locator, TriangleMesh, is_whole_ship, tight_bounds};
use contour::SurfacePoint;
use loftsman_nurbs::{Bounds, Face, Vec2, Vec3};
use rayon::prelude::*;

/// A section's chords stay within this fraction of the hull's size of the true curve.
const SECTION_SAG: f64 = 2e-7;
/// A plane is moved by this fraction of the size, so that one along a seam or an edge cuts once.
const NUDGE: f64 = 1e-9;
/// Pieces whose ends are within this fraction of the size are one curve, which hides hairline cracks.
const JOIN: f64 = 1e-4;
/// Tangents that differ by more than this many degrees make a corner.
pub const CORNER_DEGREES: f64 = 3.0;
/// Faces closer than this fraction of the size lie on top of each other.
const COINCIDENT: f64 = 1e-5;

/// A cutting plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    normal: Vec3,
    offset: f64,
}

impl Plane {
    /// The plane through `point` at right angles to `normal`, which must not be zero.
    pub fn new(point: Vec3, normal: Vec3) -> Self {
        let normal = normal.normalize();
        Self { normal, offset: normal.dot(&point) }
    }

    /// The transverse plane at `x`.
    pub fn station(x: f64) -> Self {
        Self { normal: Vec3::x(), offset: x }
    }

    /// The upright longitudinal plane at `y`.
    pub fn buttock(y: f64) -> Self {
        Self { normal: Vec3::y(), offset: y }
    }

    /// The level plane at `z`.
    pub fn waterline(z: f64) -> Self {
        Self { normal: Vec3::z(), offset: z }
    }

    /// The unit normal.
    pub fn normal(&self) -> Vec3 {
        self.normal
    }

    /// The plane moved by `distance` along its normal.
    pub fn shifted(self, distance: f64) -> Self {
        Self { offset: self.offset + distance, ..self }
    }

    /// The signed distance of `point`, positive on the normal's side.
    pub fn height(&self, point: Vec3) -> f64 {
        self.normal.dot(&point) - self.offset
    }

    fn may_cut(&self, bounds: &Bounds, margin: f64) -> bool {
        self.height(bounds.centre()).abs() <= self.normal.abs().dot(&bounds.size()) / 2.0 + margin
    }
}

/// One connected curve in which a plane cuts the hull.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// Its points in order. A corner or a seam has two, one for each side.
    pub points: Vec<SectionPoint>,
    /// Whether it ends where it starts.
    pub closed: bool,
}

/// A point of a [`Section`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SectionPoint {
    /// Where it is.
    pub position: Vec3,
    /// The unit tangent, in the order of the points.
    pub tangent: Vec3,
    /// The curvature in 1/m, as a vector toward the centre of the bend.
    pub curvature: Vec3,
    /// The unit normal of the face.
    pub normal: Vec3,
    /// Whether the tangent jumps here.
    pub corner: bool,
    /// Whether the step to this point leads from one face to the next, and so lies on neither.
    pub across_gap: bool,
}

impl SectionPoint {
    /// A point without curvature.
    pub fn new(position: Vec3, tangent: Vec3) -> Self {
        Self { position, tangent, ..Self::default() }
    }
}

impl Section {
    /// A curve that does not close.
    pub fn open(points: Vec<SectionPoint>) -> Self {
        Self { points, closed: false }
    }

    /// The positions of its points.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = Vec3> + ExactSizeIterator + '_ {
        self.points.iter().map(|point| point.position)
    }

    /// The length of its chords.
    pub fn length(&self) -> f64 {
        loftsman_nurbs::polyline::length(self.positions())
    }

    /// Its parts with y ≥ 0.
    pub fn half(&self) -> Vec<Section> {
        const ROUNDING: f64 = 1e-9;
        let parts = chain::positive_side(&self.points, ROUNDING);
        parts.into_iter().map(|points| Section { closed: self.closed && points == self.points, points }).collect()
    }

    /// Where it passes the plane on which the coordinate `axis` (0, 1 or 2) is `value`.
    pub fn crossings(&self, axis: usize, value: f64) -> impl Iterator<Item = Vec3> + '_ {
        self.positions().zip(self.positions().skip(1)).filter_map(move |(a, b)| crossing(a, b, axis, value))
    }
}

/// The point of the chord from `a` to `b` whose coordinate `axis` is `value`.
fn crossing(a: Vec3, b: Vec3, axis: usize, value: f64) -> Option<Vec3> {
    ((a[axis] < value) != (b[axis] < value)).then(|| a.lerp(&b, (value - a[axis]) / (b[axis] - a[axis])))
}

/// Faces or triangles made ready for cutting. Make it once; each section then takes about a millisecond.
pub struct Slicer {
    grids: Vec<GriddedFace>,
    mesh: Option<TriangleMesh>,
    bounds: Bounds,
    size: f64,
}

impl Slicer {
    /// Prepares a copy of `faces`.
    pub fn new(faces: &[Face]) -> Self {
        let size = tight_bounds(faces).size().max();
        Self::of(faces.par_iter().map(|face| GriddedFace::new(face, size)).collect())
    }

    fn of(grids: Vec<GriddedFace>) -> Self {
        let bounds = Bounds::around(grids.iter().flat_map(|grid| grid.bounds.corners()));
        Self { grids, mesh: None, bounds, size: bounds.size().max() }
    }

    /// Cuts triangles as they are, instead of faces.
    pub fn of_mesh(mesh: TriangleMesh) -> Self {
        let bounds = mesh.bounds();
        Self { grids: Vec::new(), mesh: Some(mesh), bounds, size: bounds.size().max() }
    }

    /// The triangles, if it was made of those.
    pub fn mesh(&self) -> Option<&TriangleMesh> {
        self.mesh.as_ref()
    }

    /// Whether it holds a whole ship, as [`is_whole_ship`] tells.
    pub fn has_both_sides(&self) -> bool {
        match &self.mesh {
            Some(mesh) => is_whole_ship((0..mesh.triangles.len()).map(|t| Bounds::around(mesh.corners(t)))),
            None => is_whole_ship(self.grids.iter().map(|grid| grid.bounds)),
        }
    }

    /// The slicer of those faces that are `wanted`, which is asked with each one's index.
    pub fn retain(self, wanted: impl Fn(usize, &GriddedFace) -> bool) -> Self {
        let grids = self.grids.into_iter().enumerate().filter(|(index, grid)| wanted(*index, grid));
        Self::of(grids.map(|(_, grid)| grid).collect())
    }

    /// Each face with its grid.
    pub fn grids(&self) -> &[GriddedFace] {
        &self.grids
    }

    /// A copy of the faces.
    pub fn faces(&self) -> Vec<Face> {
        self.grids.iter().map(|grid| grid.face.clone()).collect()
    }

    /// For each face, whether it lies on faces that come before it.
    pub fn repeats(&self) -> Vec<bool> {
        let faces = self.faces();
        let locator = Locator::new(&faces);
        let is_repeat = |(index, grid): (usize, &GriddedFace)| {
            let covered =
                |&point: &Vec3| locator.closest_among(point, COINCIDENT * self.size, |other| other < index).is_some();
            let points = grid.spread();
            !points.is_empty() && points.iter().all(covered)
        };
        self.grids.par_iter().enumerate().map(is_repeat).collect()
    }

    /// The longest side of the box around the faces.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The lowest and the highest corner of the box around the faces.
    pub fn bounds(&self) -> [Vec3; 2] {
        self.bounds.corners()
    }

    /// The curves in which `plane` cuts the faces, longest first. A plane through an outer edge,
    /// such as the centreplane of a half hull, gives that edge.
    pub fn section(&self, plane: Plane) -> Vec<Section> {
        let reach = JOIN * self.size;
        chain::join(self.pieces(plane, |_| true), |_| reach)
    }

    /// The section of the `wanted` faces, in pieces that each lie on one of them.
    pub fn pieces(&self, plane: Plane, wanted: impl Fn(usize) -> bool) -> Vec<Vec<SectionPoint>> {
        let inward = plane.height(self.bounds.centre()).signum();
        let arcs = self.arcs(self.nudged(plane, inward));
        let arcs = arcs.iter().filter(|(grid, _)| wanted(*grid));
        let described = arcs.map(|(grid, arc)| self.describe(*grid, arc, plane));
        described.filter(|piece| piece.len() > 1).collect()
    }

    /// `plane` moved by a hair along its normal (`direction` 1) or against it (-1).
    pub fn nudged(&self, plane: Plane, direction: f64) -> Plane {
        plane.shifted(direction * NUDGE * self.size)
    }

    /// The bare polylines of a section, each with the index of its face, as
    /// [`GriddedFace::contours`] gives them.
    pub fn arcs(&self, plane: Plane) -> Vec<(usize, Vec<SurfacePoint>)> {
        if let Some(mesh) = &self.mesh {
            return mesh.segments(plane);
        }
        let near = |(_, grid): &(usize, &GriddedFace)| plane.may_cut(&grid.bounds, CELL_SAG * self.size);
        let trace = |(index, grid): (usize, &GriddedFace)| {
            grid.contours(plane, SECTION_SAG * self.size).into_iter().map(move |arc| (index, arc))
        };
        self.grids.iter().enumerate().filter(near).flat_map(trace).collect()
    }

    /// Adds tangents and curvatures to a polyline on one face.
    fn describe(&self, face: usize, arc: &[SurfacePoint], plane: Plane) -> Vec<SectionPoint> {
        /// Derivatives are taken this fraction of a step to either side, where a knot line may be a crease.
        const BESIDE: f64 = 1e-6;
        let mut arc = arc.to_vec();
        arc.dedup_by(|a, b| (a.position - b.position).norm() <= 10.0 * NUDGE * self.size);
        let side = |here: &SurfacePoint, other: &SurfacePoint, chord: Vec3| {
            let (normal, tangent, curvature) = match &self.mesh {
                Some(mesh) => (mesh.normal(face), chord.normalize(), Vec3::zeros()),
                None => frame(&self.grids[face], here.at.lerp(&other.at, BESIDE), plane, chord.normalize()),
            };
            let position = here.position - plane.normal * plane.height(here.position);
            SectionPoint { position, tangent, curvature, normal, ..SectionPoint::default() }
        };
        let mut points = Vec::with_capacity(arc.len());
        for pair in arc.windows(2) {
            let chord = pair[1].position - pair[0].position;
            chain::extend(&mut points, side(&pair[0], &pair[1], chord), side(&pair[1], &pair[0], chord));
        }
        points
    }
}

/// The face's normal, and the section's tangent and curvature at `at`. Where the plane only touches, the chord stands in.
fn frame(grid: &GriddedFace, at: Vec2, plane: Plane, chord: Vec3) -> (Vec3, Vec3, Vec3) {
    const GRAZING: f64 = 1e-6;
    let jet = grid.face.surface.jet(at.x, at.y);
    let exact = jet.normal().and_then(|normal| {
        let tangent = normal.cross(&plane.normal).try_normalize(GRAZING)?;
        let across = plane.normal.cross(&tangent);
        Some((normal, tangent, across * (jet.normal_curvature(tangent)? / across.dot(&normal))))
    });
    exact.unwrap_or((jet.normal().unwrap_or(plane.normal), chord, Vec3::zeros()))
}
