//! Closing the hairline cracks of a mesh whose faces were meshed one by one.

use crate::{DisjointSets, TriangleMesh};
use loftsman_nurbs::polyline::nearest_on_segment;
use loftsman_nurbs::{Bounds, BoxTree, Vec3};
use std::collections::BTreeMap;

/// The widest crack that is closed, as a fraction of the mesh's size: 23 mm on a 230 m ship, which is
/// more than the sag of an ordinary export.
const WIDEST_CRACK: f64 = 1e-4;
/// A crack is also narrower than this fraction of the sides along it. A small hole is not.
const SLENDER: f64 = 0.2;
/// Any opening below this fraction of the size is a crack, however short the sides along it are.
const HAIRLINE: f64 = 2e-5;

impl TriangleMesh {
    /// The mesh with each point of a free side joined to the free side beside it, and the width and
    /// the place of the widest crack that this closed.
    pub fn stitched(&self) -> (Self, Option<(f64, Vec3)>) {
        let Some((mesh, widest)) = self.stitched_once() else { return (self.clone(), None) };
        // Where a third face ends at a crack, each side may first have joined that one and not the other.
        match mesh.stitched_once() {
            Some((mesh, second)) => (mesh, Some(if second.0 > widest.0 { second } else { widest })),
            None => (mesh, Some(widest)),
        }
    }

    fn stitched_once(&self) -> Option<(Self, (f64, Vec3))> {
        let twins = self.twins();
        let free: Vec<usize> = (0..twins.len()).filter(|&side| twins[side].is_none()).collect();
        let ends = |side: usize| self.ends(side).map(|end| self.points[end]);
        let tree = BoxTree::new(free.iter().map(|&side| Bounds::around(ends(side))).collect());
        let (size, mut reaches) = (self.bounds().size().max(), BTreeMap::new());
        for (&side, point) in free.iter().flat_map(|side| self.ends(*side).map(|point| (side, point))) {
            let reach = reaches.entry(point).or_insert(WIDEST_CRACK * size);
            *reach = reach.min(SLENDER * (ends(side)[1] - ends(side)[0]).norm()).max(HAIRLINE * size);
        }
        let (mut same, mut widest) = (DisjointSets::new(self.points.len()), None::<(f64, Vec3)>);
        let mut splits: BTreeMap<usize, Vec<(f64, usize)>> = BTreeMap::new();
        for (&point, &reach) in &reaches {
            let (place, mut nearest, mut within) = (self.points[point], None, reach);
            tree.search(place, reach, |index| {
                let (side, [a, b]) = (free[index], ends(free[index]));
                let foot = nearest_on_segment(a, b, place);
                if foot.distance <= within && !self.triangles[side / 3].contains(&(point as u32)) {
                    (nearest, within) = (Some((side, foot)), foot.distance);
                }
                within
            });
            let Some((side, foot)) = nearest else { continue };
            widest = widest.filter(|known| known.0 > foot.distance).or(Some((foot.distance, place)));
            match self.ends(side)[foot.vertex()] {
                end if (self.points[end] - place).norm() <= reach.min(reaches[&end]) => same.join(point, end),
                _ => splits.entry(side).or_default().push((foot.fraction, point)),
            }
        }
        let widest = widest?;
        let (mut points, mut triangles, mut groups) = (self.points.clone(), Vec::new(), Vec::new());
        for triangle in 0..self.triangles.len() {
            let mut polygon = Vec::new();
            for side in 3 * triangle..3 * triangle + 3 {
                let mut between = splits.remove(&side).unwrap_or_default();
                between.sort_by(|a, b| a.0.total_cmp(&b.0));
                let on_side = [self.ends(side)[0]].into_iter().chain(between.into_iter().map(|split| split.1));
                polygon.extend(on_side.map(|point| same.root(point) as u32));
            }
            if let [a, b, c] = polygon[..] {
                triangles.push([a, b, c]);
            } else {
                let middle = points.len() as u32;
                points.push(self.centroid(triangle));
                triangles.extend(loftsman_nurbs::polyline::sides(&polygon).map(|(a, b)| [a, b, middle]));
            }
            groups.resize(triangles.len(), self.groups[triangle]);
        }
        Some((Self::new(points, triangles, groups), widest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_hairline_between_tiny_sides_is_closed() {
        let (mut points, mut triangles) = (Vec::new(), Vec::new());
        for (first, edge, apex) in [(0, 0.0, -0.5), (7, 1.5e-5, 0.5)] {
            points.extend([0.0, 5e-6, 1e-5, 1.0 - 1e-5, 1.0 - 5e-6, 1.0].map(|x| Vec3::new(x, edge, 0.0)));
            points.push(Vec3::new(0.5, apex, 0.0));
            triangles.extend((first..first + 5).map(|corner| [corner, corner + 1, first + 6]));
        }
        let (mesh, widest) = TriangleMesh::new(points, triangles, Vec::new()).stitched();
        let rim: f64 = mesh.free_steps().iter().map(|step| step.chord().norm()).sum();
        assert!((rim - 8_f64.sqrt()).abs() < 1e-3, "{rim}");
        assert!((widest.unwrap().0 - 1.5e-5).abs() < 1e-9);
    }
}
