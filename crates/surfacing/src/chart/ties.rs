//! Keeps the parameter lines of two tied knuckles apart. Where they run together to a point, drawing both
//! straight would crush the strip between them, and the surface would have to stretch it without limit.

use loftsman_nurbs::polyline::nearest;
use loftsman_nurbs::{Vec2, range};

/// Moves each of the `knuckles`, given as vertices, that has come `close` to an earlier one back to its mean
/// distance from that in the `free` chart. Vertices with the same root lie on one line of constant `axis`.
pub(super) fn keep_apart(
    knuckles: &[Vec<usize>],
    roots: &[usize],
    axis: usize,
    free: &[Vec2],
    at: &mut [Vec2],
    close: f64,
) {
    for (index, own) in knuckles.iter().enumerate() {
        for other in knuckles[..index].iter().filter(|other| roots[other[0]] != roots[own[0]]) {
            let [[start, end], [from, to]] =
                [own, other].map(|line| range(line.iter().map(|&vertex| at[vertex][1 - axis])));
            let offset = |&vertex: &usize| {
                let beside = nearest(other.iter().map(|&vertex| free[vertex]), free[vertex]);
                beside.map_or(0.0, |beside| (free[vertex] - beside.point)[axis])
            };
            let (wanted, line) = (own.iter().map(offset).sum::<f64>() / own.len() as f64, at[other[0]][axis]);
            let gap = at[own[0]][axis] - line;
            if start < to && from < end && gap.abs() < close && gap / wanted < 0.5 {
                (0..at.len())
                    .filter(|&vertex| roots[vertex] == roots[own[0]])
                    .for_each(|vertex| at[vertex][axis] = line + wanted);
            }
        }
    }
}
