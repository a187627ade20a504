//! Merging the points of a dense scan, which also averages their errors.

use loftsman_brep::TriangleMesh;

/// Each pass leaves about two thirds of the points, so these thin the densest mesh that is read.
const MOST_PASSES: usize = 24;

/// For each point, the points that a side joins it to.
pub(crate) fn neighbours(mesh: &TriangleMesh) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); mesh.points.len()];
    for [a, b] in (0..3 * mesh.triangles.len()).map(|side| mesh.ends(side)) {
        if !neighbours[a].contains(&b) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
    }
    neighbours
}

/// The mesh with its sides below `shortest` drawn together, wherever that keeps it one sheet. The
/// points that stay on the rim do not move.
pub(crate) fn coarsen(mut mesh: TriangleMesh, shortest: f64) -> TriangleMesh {
    let mut weights = vec![1.0; mesh.points.len()];
    for _ in 0..MOST_PASSES {
        let (twins, around) = (mesh.twins(), neighbours(&mesh));
        let length = |side: usize| mesh.points[mesh.ends(side)[0]].metric_distance(&mesh.points[mesh.ends(side)[1]]);
        let first_sides = (0..twins.len()).filter(|&side| twins[side].is_none_or(|twin| side < twin));
        let mut short: Vec<(f64, usize)> =
            first_sides.map(|side| (length(side), side)).filter(|side| side.0 < shortest).collect();
        short.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut on_rim, mut busy) = (vec![false; around.len()], vec![false; around.len()]);
        (0..twins.len()).filter(|&side| twins[side].is_none()).for_each(|side| on_rim[mesh.ends(side)[0]] = true);
        let mut successors: Vec<usize> = (0..around.len()).collect();
        for (_, side) in short {
            let [a, b] = mesh.ends(side);
            let (kept, gone) = if on_rim[b] { (b, a) } else { (a, b) };
            // The ends may have no common neighbours but the tips of the side's own triangles.
            let reaches_b = |other: &&usize| around[b].iter().any(|&own| successors[own] == successors[**other]);
            let is_inner = twins[side].is_some();
            if busy[a]
                || busy[b]
                || (is_inner && on_rim[gone])
                || around[a].iter().filter(reaches_b).count() != 1 + usize::from(is_inner)
            {
                continue;
            }
            weights[kept] += weights[gone];
            if !on_rim[kept] {
                mesh.points[kept] = mesh.points[kept].lerp(&mesh.points[gone], weights[gone] / weights[kept]);
            }
            (successors[gone], busy[a], busy[b]) = (kept, true, true);
        }
        if !busy.contains(&true) {
            break;
        }
        let merged = mesh.triangles.iter().map(|triangle| triangle.map(|point| successors[point as usize] as u32));
        let whole = merged.zip(mesh.groups.iter().copied()).filter(|([a, b, c], _)| a != b && b != c && c != a);
        (mesh.triangles, mesh.groups) = whole.unzip();
    }
    TriangleMesh::new(mesh.points, mesh.triangles, mesh.groups)
}
