//! Triangles between the rim and the grids, by constrained Delaunay triangulation.

use crate::Vertex;
use crate::mesh::edge_key;
use loftsman_nurbs::{Vec2, range};
use rustc_hash::FxHashMap;
use spade::handles::FixedFaceHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

struct Site {
    position: Point2<f64>,
    vertex: u32,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// Triangulates the `chosen` vertices inside an odd number of the loops that `walls` form. `scale`
/// stretches u and v so that the wanted triangles look regular. Fails on absurd parameters.
pub(crate) fn stitch(vertices: &[Vertex], chosen: &[u32], walls: &[[u32; 2]], scale: Vec2) -> Option<Vec<[u32; 3]>> {
    let (mut sites, mut at_place) = (Vec::with_capacity(chosen.len()), FxHashMap::default());
    let mut site_of = vec![0; vertices.len()];
    at_place.reserve(chosen.len());
    for &vertex in chosen {
        let uv = vertices[vertex as usize].uv.component_mul(&scale).add_scalar(0.0);
        let position = spade::mitigate_underflow(Point2::new(uv.x, uv.y));
        site_of[vertex as usize] = *at_place.entry([position.x, position.y].map(f64::to_bits)).or_insert_with(|| {
            sites.push(Site { position, vertex });
            sites.len() as u32 - 1
        });
    }
    // A wall that is run both ways, as in a slit to a hole, has the face on both sides.
    let mut edges: Vec<[u32; 2]> =
        walls.iter().map(|&[a, b]| edge_key(site_of[a as usize], site_of[b as usize])).collect();
    edges.sort_unstable();
    let single = edges.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1 && same[0][0] != same[0][1]);
    let edges = single.map(|same| same[0].map(|site| site as usize)).collect();
    let mut crossed = false;
    let cdt = ConstrainedDelaunayTriangulation::<Site>::try_bulk_load_cdt(sites, edges, |_| crossed = true).ok()?;

    let mut inside: Vec<Option<bool>> = vec![None; cdt.num_all_faces()];
    let mut pending: Vec<(FixedFaceHandle<_>, bool)> = Vec::new();
    for edge in cdt.convex_hull().flat_map(|edge| [edge, edge.rev()]) {
        pending.extend(edge.face().as_inner().map(|face| (face.fix(), edge.is_constraint_edge())));
    }
    while let Some((face, odd)) = pending.pop() {
        if inside[face.index()].is_none() {
            inside[face.index()] = Some(odd);
            for edge in cdt.face(face).adjacent_edges() {
                let next = edge.rev().face().as_inner().filter(|next| inside[next.fix().index()].is_none());
                pending.extend(next.map(|next| (next.fix(), odd != edge.is_constraint_edge())));
            }
        }
    }
    // Where trims cross each other a wall is missing, and the flood above has leaked through it.
    let heights = |run: &[[u32; 2]]| range(run.as_flattened().iter().map(|&end| vertices[end as usize].uv.y));
    let runs: Vec<_> =
        walls.chunks(walls.len().isqrt().max(1)).filter(|_| crossed).map(|run| (run, heights(run))).collect();
    let encloses = |triangle: &[u32; 3]| {
        let p = triangle.iter().map(|&corner| vertices[corner as usize].uv).sum::<Vec2>() / 3.0;
        let passes = |wall: &&[u32; 2]| {
            let [a, b] = wall.map(|end| vertices[end as usize].uv);
            (a.y > p.y) != (b.y > p.y) && (b - a).perp(&(p - a)) * (b.y - a.y) > 0.0
        };
        let level = runs.iter().filter(|(_, [low, high])| (low..=high).contains(&&p.y));
        level.flat_map(|(run, _)| *run).filter(passes).count() % 2 == 1
    };
    let kept = cdt.inner_faces().filter_map(|face| {
        let triangle = face.vertices().map(|corner| corner.data().vertex);
        (if crossed { encloses(&triangle) } else { inside[face.fix().index()] == Some(true) }).then_some(triangle)
    });
    Some(kept.collect())
}
