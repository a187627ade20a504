//! Fills a cell with triangles.

use super::cells::Side;
use loftsman_nurbs::Vec3;

/// What a triangle's area costs beside its tilt against the curves at its corners. Less makes the
/// triangles follow tight bends from station to station; with none, nothing would choose on a flat.
const SPREAD: f64 = 0.02;

/// Lengths along the ship count this much in the cost of a diagonal, which then runs lengthwise.
const SQUEEZE: f64 = 0.3;

/// The triangles that lie closest to tangent to the cell's curves, and have short diagonals.
pub(super) fn fill(cell: &[Side], points: &[Vec3]) -> Vec<[usize; 3]> {
    let n = cell.len();
    if n < 3 {
        return Vec::new();
    }
    let at: Vec<Vec3> = cell.iter().map(|side| points[side.vertex]).collect();
    let strands = |i: usize| [cell[i].strand, cell[(i + n - 1) % n].strand];
    let tangent = |i: usize| {
        let unit = |from: usize| (at[(from + 1) % n] - at[from % n]).try_normalize(0.0).unwrap_or_default();
        if strands(i)[0] == strands(i)[1] { (unit(i) + unit(i + n - 1)) / 2.0 } else { Vec3::zeros() }
    };
    let tangents: Vec<Vec3> = (0..n).map(tangent).collect();
    let last_resort = 1e3 * at.iter().map(|point| (point - at[0]).norm_squared()).fold(0.0, f64::max);
    let mut cost = vec![0.0; n * n];
    let mut apex = vec![0; n * n];
    for gap in 2..n {
        for (i, j) in (0..n - gap).map(|i| (i, i + gap)) {
            let diagonal = at[j] - at[i];
            let mut best = (f64::INFINITY, i + 1);
            for k in i + 1..j {
                let below = cost[i * n + k] + cost[j * n + k];
                if below < best.0 {
                    let normal = (at[k] - at[i]).cross(&diagonal);
                    let tilt: f64 = [i, j, k].iter().map(|&corner| normal.dot(&tangents[corner]).powi(2)).sum();
                    let area = normal.norm();
                    let sum = below + tilt / (area + f64::MIN_POSITIVE) + SPREAD * area;
                    best = if sum < best.0 { (sum, k) } else { best };
                }
            }
            let squared = (SQUEEZE * diagonal.x).powi(2) + diagonal.yz().norm_squared();
            // A diagonal between two points of one curve would cut its bends off.
            let own = match (gap + 1 == n, cell[i].vertex == cell[j].vertex) {
                (true, _) => 0.0,
                (_, true) => 1e3 * last_resort,
                _ if strands(i).iter().any(|strand| strands(j).contains(strand)) => last_resort + squared,
                _ => SPREAD * squared,
            };
            (cost[i * n + j], cost[j * n + i], apex[i * n + j]) = (best.0 + own, best.0 + own, best.1);
        }
    }
    let (mut triangles, mut pending) = (Vec::new(), vec![(0, n - 1)]);
    while let Some((i, j)) = pending.pop() {
        if j > i + 1 {
            let k = apex[i * n + j];
            triangles.push([i, k, j].map(|corner| cell[corner].vertex));
            pending.extend([(i, k), (k, j)]);
        }
    }
    triangles.retain(|[a, b, c]| a != b && b != c && a != c);
    triangles
}
