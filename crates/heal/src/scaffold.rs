//! The triangles on which healing works, whether the hull came as faces or as a mesh.

use crate::Error;
use loftsman_brep::{DisjointSets, TriangleMesh, WIDEST_LEAK};
use loftsman_nurbs::polyline::angle;
use loftsman_nurbs::{Face, Vec2, Vec3, format_point, root_or_nearer_end};
use loftsman_tessellate::{Settings, tessellate};
use std::collections::BTreeMap;

/// Faces are meshed within this fraction of the hull's size. The sides are then bent to follow the
/// normals, which takes out most of that sag.
const SAG: f64 = 5e-6;
/// The most that the normal turns along a side of such a mesh, in degrees.
pub(crate) const TURN_DEGREES: f64 = 8.0;
/// The longest side of such a mesh, as a fraction of the size.
const LONGEST_SIDE: f64 = 0.01;
const MOST_TRIANGLES: usize = 3_000_000;
/// Gaps above this fraction of the size are told to the user.
const NOTABLE_GAP: f64 = 1e-6;
/// Points within this fraction of the size of y = 0 lie on it but for rounding, as in an STL file.
const ROUNDING: f64 = 2e-6;
/// An edge that runs within this fraction of the size of y = 0 is the profile, however sloppy.
const PROFILE_BAND: f64 = 3e-4;
/// A normal that leans along a side by more than this sine (20°) belongs to a singular point.
const STEEPEST: f64 = 0.35;
/// A kink must still show this fraction of the way into both faces. Where a surface's derivative
/// vanishes along an edge, its normal swings in a band too narrow to be part of the shape.
const INSIDE: f64 = 0.02;
/// The group of the triangles that fill holes.
pub(crate) const FILL: u32 = u32::MAX;

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub(crate) struct Arc(pub [Vec3; 4]);

impl Arc {
    /// The curve from `a` to `b` that is square to the unit `normals` at its ends.
    pub fn between([a, b]: [Vec3; 2], normals: [Vec3; 2]) -> Self {
        let chord = b - a;
        let [start, end] = normals.map(|normal| match chord.dot(&normal) {
            lean if lean.abs() < STEEPEST * chord.norm() => chord - normal * lean,
            _ => chord,
        });
        Self([a, a + start / 3.0, b - end / 3.0, b])
    }

    pub fn point(&self, t: f64) -> Vec3 {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        // Differences keep a coordinate exact if it is the same in all four points.
        if t == 1.0 { d } else { a + (b - a) * (3.0 * s * s * t) + (c - a) * (3.0 * s * t * t) + (d - a) * (t * t * t) }
    }

    pub fn tangent(&self, t: f64) -> Vec3 {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        ((b - a) * (s * s) + (c - b) * (2.0 * s * t) + (d - c) * (t * t)).try_normalize(0.0).unwrap_or_default()
    }

    pub fn reversed(self) -> Self {
        Self([3, 2, 1, 0].map(|index| self.0[index]))
    }

    /// The parameter and the point at which the coordinate `axis` is `value`.
    pub fn crossing(&self, axis: usize, value: f64) -> (f64, Vec3) {
        let t = root_or_nearer_end(|t| self.point(t)[axis] - value, [0.0, 1.0], 1e-9);
        let mut point = self.point(t);
        point[axis] = value;
        (t, point)
    }
}

/// Triangles that look outward, with a normal at each corner.
pub(crate) struct Scaffold {
    /// Its groups are the indices of the faces.
    pub mesh: TriangleMesh,
    /// Corner `3 t + k` is the one at which side `3 t + k` starts.
    pub normals: Vec<Vec3>,
    pub twins: Vec<Option<usize>>,
    /// For the sides along seams, by their points in rising order: the degrees between the normals a
    /// little way into the two faces.
    pub inner_kinks: BTreeMap<[usize; 2], f64>,
    /// Whether the normals are those of faces. Otherwise they are estimates.
    pub exact: bool,
    /// The hull's longest extent.
    pub size: f64,
}

/// The next side of the same triangle, and so the corner at which `side` ends.
pub(crate) fn next(side: usize) -> usize {
    side - side % 3 + (side + 1) % 3
}

fn bridged(gap: f64, place: Vec3) -> String {
    format!("bridged the gaps between faces, up to {:.3} mm at {}", gap * 1e3, format_point(place))
}

impl Scaffold {
    pub fn of_faces(faces: &[Face], size: f64, notes: &mut Vec<String>) -> Result<Self, Error> {
        let mut settings = Settings::default();
        (settings.sag, settings.angle, settings.max_triangles) = (SAG * size, TURN_DEGREES, MOST_TRIANGLES);
        (settings.max_edge, settings.weld) = (Some(LONGEST_SIDE * size), Some(WIDEST_LEAK * size));
        let fine = tessellate(faces, &settings).map_err(|error| Error::NoOutline(error.to_string()))?;
        let (mut owners, mut widest) = (Vec::new(), (NOTABLE_GAP * size, None));
        for (index, (part, face)) in fine.patches.iter().zip(faces).enumerate() {
            owners.resize(part.triangles.end, index as u32);
            for vertex in part.outlines.iter().flatten().map(|&vertex| fine.vertices[vertex as usize]) {
                let gap = 2.0 * (face.surface.point(vertex.uv.x, vertex.uv.y) - vertex.position).norm();
                widest = if gap > widest.0 { (gap, Some(vertex.position)) } else { widest };
            }
        }
        if let (gap, Some(place)) = widest {
            notes.push(bridged(gap, place));
        }
        let points = fine.vertices.iter().map(|vertex| vertex.position).collect();
        let mut mesh = TriangleMesh::new(points, fine.triangles.clone(), (0..fine.triangles.len() as u32).collect());
        let corners = mesh.groups.iter().flat_map(|&triangle| fine.triangles[triangle as usize]);
        let normals: Vec<Vec3> = corners.map(|corner| fine.vertices[corner as usize].normal).collect();
        let corners = mesh.groups.iter().flat_map(|&triangle| fine.triangles[triangle as usize]);
        let parameters: Vec<Vec2> = corners.map(|corner| fine.vertices[corner as usize].uv).collect();
        mesh.groups.iter_mut().for_each(|group| *group = owners[*group as usize]);
        let inner_normal = |side: usize| {
            let surface = &faces[mesh.groups[side / 3] as usize].surface;
            let spans = Vec2::from([surface.u(), surface.v()].map(|knots| knots.at(1.0) - knots.at(0.0)));
            let (from, to) = (parameters[side], parameters[next(side)]);
            let along = (to - from).component_div(&spans).try_normalize(0.0).unwrap_or_default();
            let at = (from + to) / 2.0 + Vec2::new(-along.y, along.x).component_mul(&spans) * INSIDE;
            surface.normal(at.x, at.y)
        };
        let mut inner_kinks = BTreeMap::new();
        for (side, twin) in mesh.twins().into_iter().enumerate().filter_map(|(side, twin)| Some((side, twin?))) {
            let ([a, b], sign) = (mesh.ends(side), if mesh.ends(side) == mesh.ends(twin) { -1.0 } else { 1.0 });
            if side < twin && (sign < 0.0 || normals[side] != normals[next(twin)]) {
                inner_kinks
                    .insert([a.min(b), a.max(b)], angle(inner_normal(side), inner_normal(twin) * sign).to_degrees());
            }
        }
        Ok(Self { mesh, normals, twins: Vec::new(), inner_kinks, exact: true, size }.oriented())
    }

    pub fn of_mesh(mesh: &TriangleMesh, notes: &mut Vec<String>) -> Self {
        let (size, (mesh, widest)) = (mesh.bounds().size().max(), mesh.stitched());
        notes.extend(widest.filter(|gap| gap.0 > NOTABLE_GAP * size).map(|(gap, place)| bridged(gap, place)));
        let normals = (0..3 * mesh.triangles.len()).map(|corner| mesh.normal(corner / 3)).collect();
        Self { mesh, normals, twins: Vec::new(), inner_kinks: BTreeMap::new(), exact: false, size }.oriented()
    }

    /// Turns the triangles to look outward, about the centreplane as it lies now.
    pub fn oriented(mut self) -> Self {
        for (triangle, _) in self.mesh.inverted().into_iter().enumerate().filter(|(_, inverted)| *inverted) {
            self.turn_over(triangle);
        }
        self.find_twins();
        self
    }

    pub fn turn_over(&mut self, triangle: usize) {
        self.mesh.triangles[triangle].swap(1, 2);
        self.normals.swap(3 * triangle + 1, 3 * triangle + 2);
        self.normals[3 * triangle..][..3].iter_mut().for_each(|normal| *normal = -*normal);
    }

    pub fn find_twins(&mut self) {
        let twins = self.mesh.twins().into_iter().enumerate();
        self.twins =
            twins.map(|(side, twin)| twin.filter(|&twin| self.mesh.ends(side) != self.mesh.ends(twin))).collect();
    }

    pub fn triangles(&self) -> std::ops::Range<usize> {
        0..self.mesh.triangles.len()
    }

    pub fn sides(&self) -> std::ops::Range<usize> {
        0..self.twins.len()
    }

    pub fn ends(&self, side: usize) -> [Vec3; 2] {
        self.mesh.ends(side).map(|end| self.mesh.points[end])
    }

    pub fn chord(&self, side: usize) -> Vec3 {
        let [a, b] = self.ends(side);
        b - a
    }

    pub fn on_centreplane(&self, side: usize) -> bool {
        self.ends(side).iter().all(|end| end.y == 0.0)
    }

    /// A side, bent to follow the normals at its ends.
    pub fn arc(&self, side: usize) -> Arc {
        Arc::between(self.ends(side), [side, next(side)].map(|corner| self.normals[corner]))
    }

    /// For each triangle, the first of those that it reaches across sides that `join`.
    pub fn regions(&self, join: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut sets = DisjointSets::new(self.mesh.triangles.len());
        for side in self.sides() {
            if let Some(twin) = self.twins[side].filter(|&twin| side < twin && join(side)) {
                sets.join(side / 3, twin / 3);
            }
        }
        self.triangles().map(|triangle| sets.root(triangle)).collect()
    }

    pub fn retain(&mut self, wanted: impl Fn(usize) -> bool) {
        let kept: Vec<usize> = self.triangles().filter(|&triangle| wanted(triangle)).collect();
        self.normals = kept.iter().flat_map(|&triangle| &self.normals[3 * triangle..][..3]).copied().collect();
        self.mesh.groups = kept.iter().map(|&triangle| self.mesh.groups[triangle]).collect();
        self.mesh.triangles = kept.iter().map(|&triangle| self.mesh.triangles[triangle]).collect();
        self.find_twins();
    }

    /// Adds a triangle by the point and the normal at each corner. The twins are then out of date.
    pub fn add(&mut self, corners: [(usize, Vec3); 3], group: u32) {
        self.mesh.triangles.push(corners.map(|(point, _)| point as u32));
        self.normals.extend(corners.map(|(_, normal)| normal));
        self.mesh.groups.push(group);
    }

    /// Keeps what lies at y > 0, with its profile exactly on y = 0.
    pub fn keep_half(&mut self) {
        let is_profile = |&side: &usize| {
            let ([a, b], apex) = (self.ends(side), |side: usize| self.ends(next(side))[1].y);
            let along = a.y.abs().max(b.y.abs()) <= PROFILE_BAND * self.size && (b - a).y.abs() < 0.02 * (b - a).norm();
            let is_keel = |twin: usize| {
                let is_seam = self.mesh.groups[side / 3] != self.mesh.groups[twin / 3];
                let is_sharp = angle(self.normals[side], self.normals[next(twin)]).to_degrees() > TURN_DEGREES;
                apex(side) * apex(twin) < 0.0
                    && (is_seam || is_sharp)
                    && a.y.abs() < 0.1 * apex(side).abs().min(apex(twin).abs())
            };
            along && self.twins[side].is_none_or(is_keel)
        };
        let mut profile: Vec<bool> = self.sides().map(|side| is_profile(&side)).collect();
        // The deck edge of a hollow entrance also comes within the band, but steadily and without a corner.
        for ring in self.free_loops() {
            for (start, way) in (0..ring.len()).flat_map(|start| [(start, 1), (start, ring.len() - 1)]) {
                let (mut at, height) = (start, |side: usize| self.ends(side).iter().map(|end| end.y).sum::<f64>());
                while let (from, to) = (ring[at], ring[(at + way) % ring.len()])
                    && !profile[from]
                    && profile[to]
                    && (0.0..height(from)).contains(&height(to))
                    && angle(self.chord(from), self.chord(to)).to_degrees() < TURN_DEGREES
                {
                    (profile[to], at) = (false, (at + way) % ring.len());
                }
            }
        }
        for point in
            self.sides().filter(|&side| profile[side]).flat_map(|side| self.mesh.ends(side)).collect::<Vec<usize>>()
        {
            self.mesh.points[point].y = 0.0;
        }
        // A hollow entrance comes as close to the centreplane as rounding does, but must not be moved.
        let rounding = ROUNDING * self.size;
        let leaves_the_side = |&triangle: &usize| {
            let offsets = self.mesh.corners(triangle).map(|corner| corner.y);
            let is_cap = self.mesh.normal(triangle).y < -0.9 && offsets.iter().all(|&y| y <= rounding);
            is_cap || offsets.iter().any(|&y| y < -rounding)
        };
        let mut movable: Vec<bool> = self.mesh.points.iter().map(|point| point.y < 0.0).collect();
        self.triangles()
            .filter(leaves_the_side)
            .flat_map(|t| self.mesh.triangles[t])
            .for_each(|point| movable[point as usize] = true);
        for (point, _) in
            self.mesh.points.iter_mut().zip(movable).filter(|(point, movable)| *movable && point.y.abs() <= rounding)
        {
            point.y = 0.0;
        }

        // In a square corner of the profile, a triangle of the hull has all its points on the centreplane.
        let is_off = |corners: [Vec3; 3]| corners.iter().all(|p| p.y >= 0.0) && corners.iter().any(|p| p.y > 0.0);
        let continues = |side: usize| {
            let is_flush = |other: usize| self.mesh.normal(other).dot(&self.mesh.normal(side / 3)) > 0.9;
            self.twins[side].is_some_and(|twin| is_off(self.mesh.corners(twin / 3)) && is_flush(twin / 3))
        };
        let in_a_corner = |triangle: usize| {
            self.on_centreplane(3 * triangle)
                && self.on_centreplane(3 * triangle + 1)
                && (3 * triangle..3 * triangle + 3).any(continues)
        };
        let in_a_corner: Vec<bool> = self.triangles().map(in_a_corner).collect();

        let mut crossings: BTreeMap<[usize; 2], (f64, usize)> = BTreeMap::new();
        for triangle in self.triangles() {
            let offsets = self.mesh.corners(triangle).map(|corner| corner.y);
            if offsets.iter().all(|&y| y >= 0.0) || offsets.iter().all(|&y| y <= 0.0) {
                continue;
            }
            let mut polygon = Vec::new();
            for side in 3 * triangle..3 * triangle + 3 {
                let ([a, b], [from, to]) = (self.mesh.ends(side), self.ends(side));
                polygon.extend((from.y >= 0.0).then_some((a, self.normals[side])));
                if from.y * to.y < 0.0 {
                    let (t, point) = crossings.get(&[b, a]).map(|&(t, point)| (1.0 - t, point)).unwrap_or_else(|| {
                        let (t, point) = self.arc(side).crossing(1, 0.0);
                        self.mesh.points.push(point);
                        (t, self.mesh.points.len() - 1)
                    });
                    crossings.insert([a, b], (t, point));
                    polygon.push((point, self.normals[side].lerp(&self.normals[next(side)], t).normalize()));
                }
            }
            for last in 2..polygon.len() {
                self.add([polygon[0], polygon[last - 1], polygon[last]], self.mesh.groups[triangle]);
            }
        }
        let kept: Vec<bool> =
            self.triangles().map(|t| is_off(self.mesh.corners(t)) || in_a_corner.get(t) == Some(&true)).collect();
        self.retain(|triangle| kept[triangle]);
    }

    /// The free sides, in loops that have the hull on their left.
    pub fn free_loops(&self) -> Vec<Vec<usize>> {
        let (mut loops, mut seen) = (Vec::new(), vec![false; self.twins.len()]);
        for first in self.sides().filter(|&side| self.twins[side].is_none()) {
            let (mut ring, mut side) = (Vec::new(), first);
            while !std::mem::replace(&mut seen[side], true) {
                ring.push(side);
                side = next(side);
                while let Some(twin) = self.twins[side] {
                    side = next(twin);
                }
            }
            loops.extend((!ring.is_empty()).then_some(ring));
        }
        loops
    }

    /// Estimates a mesh's normals from the triangles around each point, as far as the `knuckles`.
    /// The weights are Max's (1999), which are exact on a sphere.
    pub fn smooth_normals(&mut self, knuckles: &[bool]) {
        let mut fans = DisjointSets::new(self.twins.len());
        for side in self.sides().filter(|&side| !knuckles[side]) {
            self.twins[side].inspect(|&twin| fans.join(side, next(twin)));
        }
        let mut sums = vec![Vec3::zeros(); self.twins.len()];
        for corner in self.sides().filter(|corner| self.mesh.groups[corner / 3] != FILL) {
            let (a, b) = (self.chord(corner), -self.chord(next(next(corner))));
            sums[fans.root(corner)] += a.cross(&b) / (a.norm_squared() * b.norm_squared()).max(f64::MIN_POSITIVE);
        }
        for corner in self.sides() {
            self.normals[corner] = sums[fans.root(corner)].try_normalize(0.0).unwrap_or(self.normals[corner]);
        }
    }
}
