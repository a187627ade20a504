//! A hull that is given as triangles.

use crate::{Plane, SectionPoint, Step, SurfacePoint};
use loftsman_nurbs::{Bounds, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// A piece with less than this fraction of the area is too small to tell its outside by its volume.
const LEAST_BODY: f64 = 0.15;

/// Triangles that share their corners. Side `3 t + k` runs from corner `k` of triangle `t` to the next.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TriangleMesh {
    /// The corners, each place once.
    pub points: Vec<Vec3>,
    /// Indices into `points`, anticlockwise seen from the front.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the number of the solid, group or face that it came from.
    pub groups: Vec<u32>,
}

impl TriangleMesh {
    /// Welds equal points, and leaves out the triangles that are repeated, that have two corners in
    /// one place, or that have a corner which is not among the finite `points`. Missing groups are 0.
    pub fn new(points: Vec<Vec3>, triangles: Vec<[u32; 3]>, groups: Vec<u32>) -> Self {
        let (mut mesh, mut known, mut seen) = (Self::default(), FxHashMap::default(), FxHashSet::default());
        for (index, triangle) in triangles.into_iter().enumerate() {
            // Adding zero makes -0 and 0 the same.
            let place =
                |corner: u32| Some(points.get(corner as usize)?.add_scalar(0.0)).filter(|p| p.sum().is_finite());
            let [Some(a), Some(b), Some(c)] = triangle.map(place) else { continue };
            if a == b || b == c || c == a {
                continue;
            }
            let corners = [a, b, c].map(|point| {
                *known.entry(<[f64; 3]>::from(point).map(f64::to_bits)).or_insert_with(|| {
                    mesh.points.push(point);
                    mesh.points.len() as u32 - 1
                })
            });
            let mut key = corners;
            key.sort_unstable();
            if seen.insert(key) {
                mesh.triangles.push(corners);
                mesh.groups.push(groups.get(index).copied().unwrap_or(0));
            }
        }
        mesh
    }

    /// The box around the triangles.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.triangles.as_flattened().iter().map(|&corner| self.points[corner as usize]))
    }

    /// The corners of a triangle.
    #[inline]
    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|corner| self.points[corner as usize])
    }

    /// The area of a triangle, as a vector along its normal.
    #[inline]
    pub fn area(&self, triangle: usize) -> Vec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// The unit normal of a triangle, which is zero if it has no area.
    #[inline]
    pub fn normal(&self, triangle: usize) -> Vec3 {
        self.area(triangle).try_normalize(0.0).unwrap_or_default()
    }

    /// The mean of a triangle's corners.
    pub fn centroid(&self, triangle: usize) -> Vec3 {
        self.corners(triangle).iter().sum::<Vec3>() / 3.0
    }

    /// The indices of the points at which a side starts and ends.
    #[inline]
    pub fn ends(&self, side: usize) -> [usize; 2] {
        [side % 3, (side + 1) % 3].map(|corner| self.triangles[side / 3][corner] as usize)
    }

    /// For each side, the side of the neighbouring triangle that lies on it. Where more than two
    /// triangles meet, the two that continue each other best are neighbours.
    pub fn twins(&self) -> Vec<Option<usize>> {
        let key = |side: usize| {
            let [a, b] = self.ends(side);
            ((a.min(b) as u64) << 32 | a.max(b) as u64, side)
        };
        let mut sides: Vec<(u64, usize)> = (0..3 * self.triangles.len()).map(key).collect();
        sides.par_sort_unstable();
        let mut twins = vec![None; sides.len()];
        for fan in sides.chunk_by(|a, b| a.0 == b.0) {
            let bend = |&(a, b): &(usize, usize)| {
                let sign = if self.ends(a) == self.ends(b) { 1.0 } else { -1.0 };
                if fan.len() == 2 { 0.0 } else { sign * self.normal(a / 3).dot(&self.normal(b / 3)) }
            };
            // Looking at a few triangles bounds the work on a wild mesh.
            let few = &fan[..fan.len().min(8)];
            let pairs = (0..few.len()).flat_map(|i| (0..i).map(move |j| (few[i].1, few[j].1)));
            if let Some((a, b)) = loftsman_nurbs::polyline::least_by(pairs, bend) {
                (twins[a], twins[b]) = (Some(b), Some(a));
            }
        }
        twins
    }

    /// For each triangle, whether it must be turned over to agree with its neighbours and look outward.
    pub fn inverted(&self) -> Vec<bool> {
        let twins = self.twins();
        /// The classes from flat to folded back into which the joins are sorted. The first reaches 29°.
        const SHARPNESSES: usize = 16;
        let normals: Vec<Vec3> = (0..self.triangles.len()).map(|triangle| self.normal(triangle)).collect();
        let mut turned: Vec<Option<bool>> = vec![None; self.triangles.len()];
        // Each piece has its triangles, its area, the area that keeps the given winding, and its volume.
        let mut pieces: Vec<(Vec<usize>, f64, f64, f64)> = Vec::new();
        for first in 0..turned.len() {
            if turned[first].is_some() {
                continue;
            }
            let (mut members, mut area, mut agreeing, mut volume) = (Vec::new(), 0.0, 0.0, 0.0);
            // Where the neighbours contradict each other, the sharpest join is the false one, so it waits longest.
            let mut pending: [Vec<(usize, bool)>; SHARPNESSES] = Default::default();
            pending[0].push((first, false));
            while let Some((triangle, own)) = pending.iter_mut().find_map(Vec::pop) {
                if turned[triangle].is_some() {
                    continue;
                }
                turned[triangle] = Some(own);
                members.push(triangle);
                let (sign, vector) = (if own { -1.0 } else { 1.0 }, self.area(triangle));
                area += vector.norm();
                agreeing += sign * vector.norm();
                volume += sign * vector.y * self.centroid(triangle).y;
                let joins = (3 * triangle..3 * triangle + 3).filter_map(|side| Some((side, twins[side]?)));
                for (side, twin) in joins.filter(|(_, twin)| turned[twin / 3].is_none()) {
                    let disagrees = self.ends(side) == self.ends(twin);
                    let cosine = normals[triangle].dot(&normals[twin / 3]) * if disagrees { -1.0 } else { 1.0 };
                    let sharpness = ((1.0 - cosine) / 2.0 * SHARPNESSES as f64) as usize;
                    pending[sharpness.min(SHARPNESSES - 1)].push((twin / 3, own != disagrees));
                }
            }
            pieces.push((members, area, agreeing, volume));
        }
        let total: f64 = pieces.iter().map(|piece| piece.1).sum();
        let as_given: f64 = pieces.iter().map(|piece| piece.2.signum() * piece.3).sum();
        let mut inverted = vec![false; turned.len()];
        for (members, area, agreeing, volume) in pieces {
            let inward = if area >= LEAST_BODY * total { volume } else { agreeing * as_given } < 0.0;
            members.into_iter().for_each(|triangle| inverted[triangle] = turned[triangle] == Some(!inward));
        }
        inverted
    }

    /// The mesh with every triangle looking outward.
    pub fn oriented(&self) -> Self {
        let mut mesh = self.clone();
        let inverted = mesh.triangles.iter_mut().zip(self.inverted()).filter(|(_, inverted)| *inverted);
        inverted.for_each(|(triangle, _)| triangle.swap(1, 2));
        mesh
    }

    /// The sides without a neighbour, each as a step on face 0.
    pub fn free_steps(&self) -> Vec<Step> {
        let step = |side: usize| {
            let [a, b] = self.ends(side).map(|end| self.points[end]);
            let ends = [a, b].map(|end| SectionPoint::new(end, (b - a).normalize()));
            Step { face: 0, ends, middle: (a + b) / 2.0, normal: self.normal(side / 3), neighbour: None }
        };
        self.twins().iter().enumerate().filter(|(_, twin)| twin.is_none()).map(|(side, _)| step(side)).collect()
    }

    /// The segment in which `plane` cuts each triangle, with the triangle's index. Seen from the
    /// front, the plane's normal points to its right.
    pub(crate) fn segments(&self, plane: Plane) -> Vec<(usize, Vec<SurfacePoint>)> {
        let heights: Vec<f64> = self.points.iter().map(|&point| plane.height(point)).collect();
        let segment = |triangle: usize| {
            let crossing = |rising: bool| {
                let mut sides = (3 * triangle..3 * triangle + 3).map(|side| self.ends(side));
                let ends = sides.find(|ends| ends.map(|end| heights[end] < 0.0) == [rising, !rising])?;
                let (a, b) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
                let position = self.points[a].lerp(&self.points[b], heights[a] / (heights[a] - heights[b]));
                Some(SurfacePoint { at: Vec2::zeros(), position })
            };
            Some((triangle, vec![crossing(true)?, crossing(false)?]))
        };
        (0..self.triangles.len()).filter_map(segment).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_false_join_turns_no_part_of_a_smooth_sheet_over() {
        let points: Vec<Vec3> = (0..42).map(|i| Vec3::new(f64::from(i / 2), f64::from(i % 2), 0.0)).collect();
        let mut triangles: Vec<[u32; 3]> =
            (0..20).flat_map(|cell| [[0, 2, 3], [0, 3, 1]].map(|corners| corners.map(|k| 2 * cell + k))).collect();
        // A twisted strap leads back over the sheet from one end to the other.
        triangles.extend([[1, 0, 42], [42, 0, 43], [42, 43, 40], [40, 43, 41]]);
        let strap = [Vec3::new(10.0, 1.0, 3.0), Vec3::new(10.0, 0.0, 4.0)];
        let mesh = TriangleMesh::new([&points[..], &strap].concat(), triangles, Vec::new());
        let inverted = mesh.inverted();
        assert!(inverted[..40].iter().all(|&turned| turned == inverted[0]), "{inverted:?}");
    }
}
