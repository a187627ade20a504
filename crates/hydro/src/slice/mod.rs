//! Plane sections of faces.

pub(crate) mod chain;
pub(crate) mod contour;

use crate::extent::{Bounds, enclose};
use crate::patch::{CELL_SAG, Patch};
use contour::Vertex;
use loftsman_nurbs::{Face, Vec2, Vec3};
use rayon::prelude::*;

/// A section's chords stay within this share of the hull's size of the true curve.
const SECTION_SAG: f64 = 2e-7;
/// A plane is moved by this share of the size, so that one along a seam or an edge cuts once.
const NUDGE: f64 = 1e-9;
/// Pieces whose ends are within this share of the size are one curve; it hides hairline cracks.
const JOIN: f64 = 1e-4;
/// Tangents that differ by more than this many degrees make a corner.
pub(crate) const CORNER_DEGREES: f64 = 3.0;

/// A cutting plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub(crate) normal: Vec3,
    pub(crate) offset: f64,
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

    /// The signed distance of `point`, positive on the normal's side.
    pub(crate) fn height(&self, point: Vec3) -> f64 {
        self.normal.dot(&point) - self.offset
    }

    fn may_cut(&self, [low, high]: &Bounds, margin: f64) -> bool {
        self.height((low + high) / 2.0).abs() <= self.normal.abs().dot(&(high - low)) / 2.0 + margin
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
    /// Whether the tangent jumps here.
    pub corner: bool,
    /// Whether the step to this point leads from one face to the next, and so lies on neither.
    pub(crate) across_gap: bool,
}

impl Section {
    /// The positions of its points.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = Vec3> + ExactSizeIterator + '_ {
        self.points.iter().map(|point| point.position)
    }

    /// The length of its chords.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| (pair[1].position - pair[0].position).norm()).sum()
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
pub(crate) fn crossing(a: Vec3, b: Vec3, axis: usize, value: f64) -> Option<Vec3> {
    ((a[axis] < value) != (b[axis] < value)).then(|| a.lerp(&b, (value - a[axis]) / (b[axis] - a[axis])))
}

/// Faces made ready for cutting. Make it once; each section then takes about a millisecond.
pub struct Slicer {
    pub(crate) patches: Vec<Patch>,
    pub(crate) bounds: Bounds,
    /// The longest side of the bounds.
    pub(crate) size: f64,
}

impl Slicer {
    /// Prepares a copy of `faces`.
    pub fn new(faces: &[Face]) -> Self {
        let [low, high] = crate::bounds(faces);
        let size = (high - low).max();
        Self::of(faces.par_iter().map(|face| Patch::new(face, size)).collect())
    }

    pub(crate) fn of(patches: Vec<Patch>) -> Self {
        let bounds = enclose(patches.iter().flat_map(|patch| patch.bounds));
        Self { patches, bounds, size: (bounds[1] - bounds[0]).max() }
    }

    /// The lowest and the highest corner of the box around the faces.
    pub fn bounds(&self) -> [Vec3; 2] {
        self.bounds
    }

    /// The curves in which `plane` cuts the faces, longest first. A plane through an outer edge,
    /// such as the centreplane of a half hull, gives that edge.
    pub fn section(&self, plane: Plane) -> Vec<Section> {
        let reach = JOIN * self.size;
        chain::join(self.pieces(plane, |_| true), |_| reach)
    }

    /// The section of the `wanted` patches, in pieces that each lie on one of them.
    pub(crate) fn pieces(&self, plane: Plane, wanted: impl Fn(usize) -> bool) -> Vec<Vec<SectionPoint>> {
        let inward = plane.height((self.bounds[0] + self.bounds[1]) / 2.0).signum();
        let arcs = self.arcs(self.nudged(plane, inward));
        let arcs = arcs.iter().filter(|(patch, _)| wanted(*patch));
        let described = arcs.map(|(patch, arc)| describe(&self.patches[*patch], arc, plane, self.size));
        described.filter(|piece| piece.len() > 1).collect()
    }

    /// `plane` moved by a hair along its normal (`direction` 1) or against it (-1).
    pub(crate) fn nudged(&self, plane: Plane, direction: f64) -> Plane {
        Plane { offset: plane.offset + direction * NUDGE * self.size, ..plane }
    }

    /// The bare polylines of a section, each with the index of its patch. Seen from the patch's
    /// front, the plane's normal points to their right.
    pub(crate) fn arcs(&self, plane: Plane) -> Vec<(usize, Vec<Vertex>)> {
        let near = |(_, patch): &(usize, &Patch)| plane.may_cut(&patch.bounds, CELL_SAG * self.size);
        let trace = |(index, patch)| {
            contour::trace(patch, plane, SECTION_SAG * self.size).into_iter().map(move |arc| (index, arc))
        };
        self.patches.iter().enumerate().filter(near).flat_map(trace).collect()
    }
}

/// Adds tangents and curvatures to a polyline on one patch.
fn describe(patch: &Patch, arc: &[Vertex], plane: Plane, size: f64) -> Vec<SectionPoint> {
    /// Derivatives are taken this share of a step to either side, where a knot line may be a crease.
    const BESIDE: f64 = 1e-6;
    let mut arc = arc.to_vec();
    arc.dedup_by(|a, b| (a.position - b.position).norm() <= 10.0 * NUDGE * size);
    let side = |here: &Vertex, other: &Vertex, chord: Vec3| {
        let (tangent, curvature) = frame(patch, here.at.lerp(&other.at, BESIDE), plane, chord.normalize());
        let position = here.position - plane.normal * plane.height(here.position);
        SectionPoint { position, tangent, curvature, ..SectionPoint::default() }
    };
    let mut points = Vec::with_capacity(arc.len());
    for pair in arc.windows(2) {
        let chord = pair[1].position - pair[0].position;
        chain::extend(&mut points, side(&pair[0], &pair[1], chord), side(&pair[1], &pair[0], chord));
    }
    points
}

/// The section's tangent and curvature at `at`. Where the plane only touches, the chord stands in.
fn frame(patch: &Patch, at: Vec2, plane: Plane, chord: Vec3) -> (Vec3, Vec3) {
    const GRAZING: f64 = 1e-6;
    let jet = patch.face.surface.jet(at.x, at.y);
    let exact = jet.normal().and_then(|normal| {
        let tangent = normal.cross(&plane.normal).try_normalize(GRAZING)?;
        let across = plane.normal.cross(&tangent);
        Some((tangent, across * (jet.normal_curvature(tangent)? / across.dot(&normal))))
    });
    exact.unwrap_or((chord, Vec3::zeros()))
}
