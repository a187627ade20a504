//! Finds a place on the mesh for each node of the curves that are not part of it.

use super::{Scaffold, Strand};
use loftsman_nurbs::polyline::{least_by, nearest_on_segment};
use loftsman_nurbs::{Bounds, BoxTree, Vec3};
use rayon::prelude::*;

/// A node at the nearest point of a triangle.
pub(crate) struct Attached {
    pub node: usize,
    pub panel: usize,
    /// The triangle's vertices, each with its share in that point.
    pub shares: [(usize, f64); 3],
}

struct Triangle {
    panel: usize,
    area: usize,
    vertices: [usize; 3],
}

impl Scaffold<'_> {
    /// For each strand, its nodes that lie on no step of the mesh.
    pub fn attached(&self) -> Vec<Vec<Attached>> {
        let mut triangles = Vec::new();
        for (index, panel) in self.panels.iter().enumerate() {
            let own = panel.triangles.iter().zip(&panel.triangle_areas);
            triangles.extend(own.map(|(&vertices, &area)| Triangle { panel: index, area, vertices }));
        }
        let corners = |triangle: &Triangle| triangle.vertices.map(|vertex| self.points[vertex]);
        let tree = BoxTree::new(triangles.iter().map(|triangle| Bounds::around(corners(triangle))).collect());
        let nearest = |target: Vec3, area: Option<usize>| {
            let (mut least, mut best) = (f64::INFINITY, None);
            tree.search(target, least, |index| {
                let (distance, shares) = nearest_on_triangle(corners(&triangles[index]), target);
                if distance < least && area.is_none_or(|area| area == triangles[index].area) {
                    (least, best) = (distance, Some((&triangles[index], shares)));
                }
                least
            });
            best
        };
        let attach = |(strand, beside): (&Strand, &Vec<Option<usize>>)| {
            let position = |node: usize| strand.trace.nodes[node].position;
            let found: Vec<_> =
                loose_nodes(strand, beside).filter_map(|node| Some((node, nearest(position(node), None)?))).collect();
            let stretch = |node: usize| strand.knuckles.partition_point(|&place| place < node as f64);
            let mut attached = Vec::new();
            // From one knuckle to the next a curve stays in one area, though the other side of a thin fin may be nearer.
            for run in found
                .chunk_by(|a, b| a.0 + 1 == b.0 && stretch(a.0) == stretch(b.0) && !strand.trace.nodes[a.0].knuckle)
            {
                let areas = run.chunk_by(|a, b| a.1.0.area == b.1.0.area);
                let usual = least_by(areas, |nodes| -(nodes.len() as f64)).map(|nodes| nodes[0].1.0.area);
                for &(node, first) in run {
                    let (triangle, shares) = if Some(first.0.area) == usual {
                        first
                    } else {
                        nearest(position(node), usual).unwrap_or(first)
                    };
                    attached.push(Attached {
                        node,
                        panel: triangle.panel,
                        shares: std::array::from_fn(|i| (triangle.vertices[i], shares[i])),
                    });
                }
            }
            attached
        };
        self.strands.par_iter().zip(&self.beside).map(attach).collect()
    }
}

fn loose_nodes(strand: &Strand, beside: &[Option<usize>]) -> impl Iterator<Item = usize> + use<> {
    let mut is_loose = vec![true; strand.trace.nodes.len()];
    for (pair, _) in strand.stops.windows(2).zip(beside).filter(|(_, panel)| panel.is_some()) {
        (pair[0].0.ceil() as usize..=pair[1].0 as usize).for_each(|node| is_loose[node] = false);
    }
    (0..is_loose.len()).filter(move |&node| is_loose[node])
}

/// The distance to a triangle, and each corner's share in its nearest point.
fn nearest_on_triangle(corners: [Vec3; 3], target: Vec3) -> (f64, [f64; 3]) {
    let normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
    let share = |i: usize| {
        (corners[(i + 1) % 3] - target).cross(&(corners[(i + 2) % 3] - target)).dot(&normal) / normal.norm_squared()
    };
    let shares = [0, 1, 2].map(share);
    if shares.iter().all(|&share| share >= 0.0) {
        return ((target - corners[0]).dot(&normal).abs() / normal.norm(), shares);
    }
    let on_side = |i: usize| {
        let near = nearest_on_segment(corners[i], corners[(i + 1) % 3], target);
        let mut shares = [1.0 - near.fraction, near.fraction, 0.0];
        shares.rotate_right(i);
        (near.distance, shares)
    };
    least_by((0..3).map(on_side), |near| near.0).unwrap_or_default()
}
