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

impl TriangleMesh {
    /// The mesh with each point of a free side joined to the free side beside it, and the width and
    /// the place of the widest crack that this closed.
    pub fn stitched(&self) -> (Self, Option<(f64, Vec3)>) {
        let twins = self.twins();
        let free: Vec<usize> = (0..twins.len()).filter(|&side| twins[side].is_none()).collect();
        let ends = |side: usize| self.ends(side).map(|end| self.points[end]);
        let tree = BoxTree::new(free.iter().map(|&side| Bounds::around(ends(side))).collect());
        let (widest_allowed, mut reaches) = (WIDEST_CRACK * self.bounds().size().max(), BTreeMap::new());
        for (&side, point) in free.iter().flat_map(|side| self.ends(*side).map(|point| (side, point))) {
            let reach = reaches.entry(point).or_insert(widest_allowed);
            *reach = reach.min(SLENDER * (ends(side)[1] - ends(side)[0]).norm());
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
        if widest.is_none() {
            return (self.clone(), None);
        }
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
        (Self::new(points, triangles, groups), widest)
    }
}
