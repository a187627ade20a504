//! A coarse triangle mesh of the hull: the stations cut the rim's loop into cells, and each cell
//! is filled with the shortest diagonals.

use super::bulges::{self, Junction};
use super::{Corners, squeezed};
use crate::net::{Lines, Node};
use crate::polyline::angle;
use loftsman_nurbs::Vec3;
use rayon::prelude::*;

/// A curve keeps a vertex after turning this much, in radians.
const TURN: f64 = 0.25;

/// A curve keeps about this many vertices along one girth of the hull.
const PER_GIRTH: f64 = 24.0;

/// Filling a cell takes the cube of its vertex count, so a wavy curve is thinned to this many.
const MOST_VERTICES: f64 = 60.0;

pub(super) struct Mesh {
    pub points: Vec<Vec3>,
    pub triangles: Vec<[usize; 3]>,
    /// The vertex of each node that has one.
    pub rim_vertex: Vec<Option<usize>>,
    pub station_vertex: Vec<Vec<Option<usize>>>,
    /// The vertices on waterlines, which come last.
    pub on_waterlines: std::ops::Range<usize>,
}

/// A polygon's vertices, each with a label for the curve that the edge after it lies on.
type Cell = Vec<(usize, usize)>;

impl Mesh {
    pub fn new(lines: &Lines, corners: &Corners) -> Self {
        let length =
            |nodes: &[Node]| nodes.windows(2).map(|pair| (pair[1].position - pair[0].position).norm()).sum::<f64>();
        let girth = lines.stations.iter().map(|station| length(&station.trace.nodes)).fold(0.0, f64::max);
        let rim = &lines.rim;
        let count = rim.nodes.len() - 1;
        let mut needed: Vec<usize> =
            lines.stations.iter().flat_map(|station| station.ends).chain(corners.nodes).collect();
        needed.extend(lines.knuckles.iter().flat_map(|trace| trace.ends()).map(|end| rim.node_at(end)));
        needed.extend((1..count).filter(|&node| rim.kinds[node] != rim.kinds[node - 1]).chain([0, count]));
        let bulges = bulges::find(lines);
        let junctions: Vec<Junction> = bulges.iter().flat_map(|bulge| bulge.ends).collect();
        needed.extend((0..count).filter(|&node| junctions.contains(&Junction::Rim(node))));
        needed.sort_unstable();
        needed.dedup();

        let mut points = Vec::new();
        let mut add = |point: Vec3| {
            points.push(point);
            Some(points.len() - 1)
        };
        let mut rim_vertex = vec![None; count + 1];
        for pair in needed.windows(2) {
            for node in [0].into_iter().chain(inner_vertices(&rim.nodes[pair[0]..=pair[1]], girth / PER_GIRTH)) {
                rim_vertex[pair[0] + node] = add(rim.position(pair[0] + node));
            }
        }
        rim_vertex[count] = rim_vertex[0];

        let mut cells: Vec<Cell> =
            vec![(0..count).filter_map(|node| Some((rim_vertex[node]?, corners.side_after(node)))).collect()];
        let mut station_vertex = Vec::new();
        for (index, station) in lines.stations.iter().enumerate() {
            let nodes = &station.trace.nodes;
            let mut vertices = vec![None; nodes.len()];
            let step = (girth / PER_GIRTH).min(length(nodes) / 6.0);
            let inner = inner_vertices(nodes, step);
            let kept = (1..nodes.len() - 1)
                .filter(|&node| inner.contains(&node) || junctions.contains(&Junction::Station(index, node)));
            kept.for_each(|node| vertices[node] = add(nodes[node].position));
            (vertices[0], vertices[nodes.len() - 1]) = (rim_vertex[station.ends[0]], rim_vertex[station.ends[1]]);
            divide(&mut cells, &vertices.iter().flatten().copied().collect::<Vec<_>>(), 4 + index);
            station_vertex.push(vertices);
        }
        let first_on_waterline = points.len();
        for (index, bulge) in bulges.iter().enumerate() {
            let [start, end] = bulge.ends.map(|junction| match junction {
                Junction::Rim(node) => rim_vertex[node],
                Junction::Station(station, node) => station_vertex[station][node],
            });
            let inner = inner_vertices(bulge.nodes, girth / PER_GIRTH);
            let chord: Vec<usize> =
                start.into_iter().chain(points.len()..points.len() + inner.len()).chain(end).collect();
            if start != end && !inner.is_empty() && divide(&mut cells, &chord, 4 + lines.stations.len() + index) {
                points.extend(inner.into_iter().map(|node| bulge.nodes[node].position));
            }
        }
        let triangles = cells.par_iter().flat_map_iter(|cell| fill(cell, &points)).collect();
        Self { on_waterlines: first_on_waterline..points.len(), points, triangles, rim_vertex, station_vertex }
    }
}

/// The nodes between a curve's ends that describe it well enough, about `step` apart across the ship.
fn inner_vertices(nodes: &[Node], step: f64) -> Vec<usize> {
    let chord = |i: usize| nodes[i + 1].position - nodes[i].position;
    let demand = |i: usize| {
        (chord(i - 1).yz().norm() + 0.05 * chord(i - 1).x.abs()) / step
            + angle(squeezed(chord(i - 1)), squeezed(chord(i))) / TURN
    };
    let inner = 1..nodes.len() - 1;
    let quota = (inner.clone().map(demand).sum::<f64>() / MOST_VERTICES).max(1.0);
    let mut gathered = 0.0;
    let keep = |&i: &usize| {
        gathered += demand(i);
        let keep = gathered >= quota || nodes[i].knuckle;
        if keep {
            gathered = 0.0;
        }
        keep
    };
    inner.filter(keep).collect()
}

/// Splits the cell that holds both ends of `chord` along it, if there is one.
fn divide(cells: &mut Vec<Cell>, chord: &[usize], label: usize) -> bool {
    let place = |cell: &Cell, vertex: usize| cell.iter().position(|&(v, _)| v == vertex);
    let found = cells
        .iter()
        .enumerate()
        .find_map(|(i, cell)| Some((i, place(cell, chord[0])?, place(cell, chord[chord.len() - 1])?)));
    let Some((index, start, end)) = found else { return false };
    let cell = std::mem::take(&mut cells[index]);
    let arc =
        |from: usize, to: usize| cell.iter().cycle().skip(from).take((to + cell.len() - from) % cell.len()).copied();
    cells[index] = arc(start, end).chain(chord[1..].iter().rev().map(|&vertex| (vertex, label))).collect();
    cells.push(arc(end, start).chain(chord[..chord.len() - 1].iter().map(|&vertex| (vertex, label))).collect());
    true
}

/// The triangulation with the least sum of squared diagonals. Diagonals between two points of one
/// curve would cut its bends off, so they are a last resort.
fn fill(cell: &Cell, points: &[Vec3]) -> Vec<[usize; 3]> {
    const LAST_RESORT: f64 = 1e12;
    let n = cell.len();
    if n < 3 {
        return Vec::new();
    }
    let labels = |i: usize| [cell[i].1, cell[(i + n - 1) % n].1];
    // Both [i][j] and [j][i] are filled, so that the inner loop reads two plain rows.
    let mut cost = vec![0.0; n * n];
    let mut apex = vec![0; n * n];
    for gap in 2..n {
        for (i, j) in (0..n - gap).map(|i| (i, i + gap)) {
            let sums = cost[i * n + i + 1..i * n + j].iter().zip(&cost[j * n + i + 1..j * n + j]).map(|(a, b)| a + b);
            let (offset, inner) =
                sums.enumerate().fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best });
            let one_curve = gap < n - 1 && labels(i).iter().any(|label| labels(j).contains(label));
            let own = squeezed(points[cell[i].0] - points[cell[j].0]).norm_squared()
                * if one_curve { LAST_RESORT } else { 1.0 };
            (cost[i * n + j], cost[j * n + i], apex[i * n + j]) = (inner + own, inner + own, i + 1 + offset);
        }
    }
    let (mut triangles, mut pending) = (Vec::new(), vec![(0, n - 1)]);
    while let Some((i, j)) = pending.pop() {
        if j > i + 1 {
            let k = apex[i * n + j];
            triangles.push([i, k, j].map(|corner| cell[corner].0));
            pending.extend([(i, k), (k, j)]);
        }
    }
    triangles
}
