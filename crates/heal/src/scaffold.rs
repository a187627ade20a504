//! The triangles on which healing works, whether the hull came as faces or as a mesh.

use crate::Error;
use loftsman_brep::{DisjointSets, TriangleMesh, WIDEST_LEAK};
use loftsman_nurbs::polyline::{angle, least_by};
use loftsman_nurbs::{Face, Vec2, Vec3, format_point, range, root_or_nearer_end};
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

    /// The parabola from `a` to `b` for `normals` that are only estimates. It bends by the harmonic
    /// mean of what they ask, and not at all if they disagree, so a flat beside a bilge stays flat.
    pub fn cautious([a, b]: [Vec3; 2], normals: [Vec3; 2]) -> Self {
        let (chord, normal) = (b - a, (normals[0] + normals[1]).try_normalize(0.0).unwrap_or_default());
        let leans = [-chord.dot(&normals[0]), chord.dot(&normals[1])];
        let agree = leans[0] * leans[1] > 0.0 && leans[0].abs().max(leans[1].abs()) < STEEPEST * chord.norm();
        let bulge = if agree { normal * (2.0 * leans[0] * leans[1] / (leans[0] + leans[1])) } else { Vec3::zeros() };
        Self([a, a + (chord + bulge) / 3.0, b - (chord - bulge) / 3.0, b])
    }

    /// How far its middle lies from its chord's.
    pub fn sag(&self) -> f64 {
        (self.point(0.5) - (self.0[0] + self.0[3]) / 2.0).norm()
    }

    /// Itself, or its chord if it sags by more than `most`.
    pub fn within(self, most: f64) -> Self {
        if self.sag() > most { Self::between([self.0[0], self.0[3]], [Vec3::zeros(); 2]) } else { self }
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

/// How two faces met along a side before they were welded.
#[derive(Clone, Copy)]
pub(crate) struct Seam {
    /// The degrees between the normals a little way into the two faces.
    pub inner_kink: f64,
    /// The way from the face with the lower index to the other.
    pub gap: Vec3,
}

/// Triangles that look outward, with a normal at each corner.
pub(crate) struct Scaffold {
    /// Its groups are the indices of the faces.
    pub mesh: TriangleMesh,
    /// Corner `3 t + k` is the one at which side `3 t + k` starts.
    pub normals: Vec<Vec3>,
    pub twins: Vec<Option<usize>>,
    /// The sides along seams, by their points in rising order.
    pub seams: BTreeMap<[usize; 2], Seam>,
    /// Whether the normals are those of faces. Otherwise they are estimates.
    pub exact: bool,
    /// The standard deviation of the points, if they were a scan's. The normals then show the knuckles.
    pub scatter: Option<f64>,
    /// A side that would sag by more than this is a straight one between two corners.
    pub most_sag: f64,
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
    pub fn of_faces(faces: &[Face], size: f64) -> Result<Self, Error> {
        let mut settings = Settings::default();
        (settings.sag, settings.angle, settings.max_triangles) = (SAG * size, TURN_DEGREES, MOST_TRIANGLES);
        (settings.max_edge, settings.weld) = (Some(LONGEST_SIDE * size), Some(WIDEST_LEAK * size));
        let fine = tessellate(faces, &settings).map_err(|error| Error::NoOutline(error.to_string()))?;
        let mut owners = Vec::new();
        (0..).zip(&fine.patches).for_each(|(index, part)| owners.resize(part.triangles.end, index));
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
        let unwelded = |side: usize| {
            let surface = &faces[mesh.groups[side / 3] as usize].surface;
            [side, next(side)]
                .iter()
                .map(|&end| surface.point(parameters[end].x, parameters[end].y) / 2.0)
                .sum::<Vec3>()
        };
        let mut seams = BTreeMap::new();
        for (side, twin) in mesh.twins().into_iter().enumerate().filter_map(|(side, twin)| Some((side, twin?))) {
            let ([a, b], sign) = (mesh.ends(side), if mesh.ends(side) == mesh.ends(twin) { -1.0 } else { 1.0 });
            let is_between_faces = mesh.groups[side / 3] != mesh.groups[twin / 3];
            if side < twin && (sign < 0.0 || is_between_faces || normals[side] != normals[next(twin)]) {
                let inner_kink = angle(inner_normal(side), inner_normal(twin) * sign).to_degrees();
                seams.insert([a.min(b), a.max(b)], Seam { inner_kink, gap: unwelded(twin) - unwelded(side) });
            }
        }
        Ok(Self { mesh, normals, twins: Vec::new(), seams, exact: true, scatter: None, most_sag: f64::INFINITY, size }
            .oriented())
    }

    /// Tells of the widest gap that was welded between the faces that are left.
    pub fn gap_note(&self) -> Option<String> {
        let joined = self.sides().filter(|&side| self.twins[side].is_some());
        let gaps = joined.filter_map(|side| Some((self.seam(side)?.gap.norm(), self.ends(side)[0])));
        let (gap, place) = least_by(gaps, |gap| -gap.0)?;
        (gap > NOTABLE_GAP * self.size).then(|| bridged(gap, place))
    }

    pub fn of_mesh(mesh: &TriangleMesh, notes: &mut Vec<String>) -> Self {
        let (size, (mesh, widest)) = (mesh.bounds().size().max(), mesh.stitched());
        notes.extend(widest.filter(|gap| gap.0 > NOTABLE_GAP * size).map(|(gap, place)| bridged(gap, place)));
        Self::of_facets(mesh, size)
    }

    /// The triangles as they are, each with its own normal.
    pub fn of_facets(mesh: TriangleMesh, size: f64) -> Self {
        let normals = (0..3 * mesh.triangles.len()).map(|corner| mesh.normal(corner / 3)).collect();
        Self {
            mesh,
            normals,
            twins: Vec::new(),
            seams: BTreeMap::new(),
            exact: false,
            scatter: None,
            most_sag: f64::INFINITY,
            size,
        }
        .oriented()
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
        self.bend(self.ends(side), [side, next(side)].map(|corner| self.normals[corner]))
    }

    /// The curve between two points of the hull that have these normals.
    pub fn bend(&self, ends: [Vec3; 2], normals: [Vec3; 2]) -> Arc {
        if self.exact { Arc::between(ends, normals) } else { Arc::cautious(ends, normals).within(self.most_sag) }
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

    /// Cuts the `chosen` triangles where `heights`, one for each point, pass through zero, and adds
    /// the pieces above. `locate` gives the parameter and the point of the cut on a side. The caller
    /// then retains what it wants.
    pub fn add_upper_pieces(
        &mut self,
        heights: &[f64],
        chosen: impl Fn(usize) -> bool,
        locate: impl Fn(Arc, [f64; 2]) -> (f64, Vec3),
    ) {
        let mut crossings: BTreeMap<[usize; 2], (f64, usize)> = BTreeMap::new();
        for triangle in self.triangles().filter(|&triangle| chosen(triangle)) {
            let [lowest, highest] = range(self.mesh.triangles[triangle].map(|point| heights[point as usize]));
            if lowest >= 0.0 || highest <= 0.0 {
                continue;
            }
            let mut polygon = Vec::new();
            for side in 3 * triangle..3 * triangle + 3 {
                let [a, b] = self.mesh.ends(side);
                polygon.extend((heights[a] >= 0.0).then_some((a, self.normals[side])));
                if heights[a] * heights[b] < 0.0 {
                    let (t, point) = crossings.get(&[b, a]).map(|&(t, point)| (1.0 - t, point)).unwrap_or_else(|| {
                        let (t, point) = locate(self.arc(side), [heights[a], heights[b]]);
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
    }

    /// For each corner, the first of those at its point that no `knuckles` part from it.
    pub fn fans(&self, knuckles: &[bool]) -> Vec<usize> {
        let mut sets = DisjointSets::new(self.twins.len());
        for side in self.sides().filter(|&side| !knuckles[side]) {
            self.twins[side].inspect(|&twin| sets.join(side, next(twin)));
        }
        self.sides().map(|corner| sets.root(corner)).collect()
    }

    /// For each point, whether a free side starts there.
    pub fn on_rim(&self) -> Vec<bool> {
        let mut on_rim = vec![false; self.mesh.points.len()];
        self.sides().filter(|&side| self.twins[side].is_none()).for_each(|side| on_rim[self.mesh.ends(side)[0]] = true);
        on_rim
    }

    /// What is known of the seam on which a side lies.
    pub fn seam(&self, side: usize) -> Option<&Seam> {
        let [a, b] = self.mesh.ends(side);
        self.seams.get(&[a.min(b), a.max(b)])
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
}
