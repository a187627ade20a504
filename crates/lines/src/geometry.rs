//! Small operations on rows of points.

use crate::{Kind, NetCurve, NetPoint, Spline};
pub use loftsman_nurbs::polyline::{crossings, least_by, nearest};
pub use loftsman_nurbs::range;
use loftsman_nurbs::{Vec3, polyline};

/// A spline is followed to this share of its length when it is cut or searched.
const SPLINE_SAG: f64 = 1e-5;

/// Curves that meet at more than this angle, in degrees, meet at a corner.
pub const LEAST_CORNER: f64 = 10.0;

pub fn point(x: f64, y: f64, z: f64) -> NetPoint {
    NetPoint::new(Vec3::new(x, y, z), false)
}

pub fn positions(points: &[NetPoint]) -> Vec<Vec3> {
    points.iter().map(|p| p.position).collect()
}

pub fn extent(values: impl IntoIterator<Item = f64>) -> f64 {
    let [low, high] = range(values);
    (high - low).max(0.0)
}

/// The value below which `share` of the values lie, or 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len().saturating_sub(1) as f64 * share).round() as usize).copied().unwrap_or(0.0)
}

/// The change of direction at `b`, in degrees.
pub fn turn(a: Vec3, b: Vec3, c: Vec3) -> f64 {
    polyline::turn(a, b, c).to_degrees()
}

/// The change of direction at each point, which is 0 at the ends.
pub fn turns(points: &[NetPoint]) -> Vec<f64> {
    let at = |i: usize| turn(points[i - 1].position, points[i].position, points[i + 1].position);
    (0..points.len()).map(|i| if i == 0 || i + 1 == points.len() { 0.0 } else { at(i) }).collect()
}

pub fn path_length(points: &[NetPoint]) -> f64 {
    polyline::length(points.iter().map(|p| p.position))
}

/// The value at `at` of the polynomial through `samples`.
pub fn polynomial(samples: &[(f64, f64)], at: f64) -> f64 {
    let basis = |i: usize| {
        (0..samples.len())
            .filter(|&j| j != i)
            .map(|j| (at - samples[j].0) / (samples[i].0 - samples[j].0))
            .product::<f64>()
    };
    (0..samples.len()).map(|i| samples[i].1 * basis(i)).sum()
}

/// How far beyond the first sample a dwindling breadth reaches zero. The samples are (place,
/// breadth), leading away from that end. A hollow run is continued straight, a full one as a parabola.
pub fn run_out(samples: &[(f64, f64)]) -> Option<f64> {
    let (&(start, breadth), &(second, next)) = (samples.first()?, samples.get(1)?);
    let step = (second - start).abs();
    let chord = (breadth - next) / step;
    let bend = samples
        .get(2)
        .map_or(0.0, |&(third, last)| (chord - (next - last) / (third - second).abs()) / (third - start).abs())
        .min(0.0);
    let slope = chord + bend * step;
    let distance = 2.0 * breadth / ((slope * slope - 4.0 * bend * breadth).sqrt() - slope);
    (chord < 0.0 && distance.is_finite()).then_some(distance)
}

/// The spline through `points`, as a fine polyline.
pub fn splined(points: &[NetPoint]) -> Vec<Vec3> {
    let spline = Spline::through(&NetCurve::new("", Kind::Diagonal, points.to_vec()));
    spline.map_or_else(|| positions(points), |spline| spline.polyline(SPLINE_SAG * path_length(points)))
}

/// Drops each point that is within `gap` of the one before it. The ends stay where they are.
pub fn drop_repeats(points: &mut Vec<NetPoint>, gap: f64) {
    let last = points.last().copied();
    points.dedup_by(|next, kept| {
        let repeats = (next.position - kept.position).norm() <= gap;
        kept.knuckle |= repeats && next.knuckle;
        repeats
    });
    if let (Some(last), [_, .., end]) = (last, &mut points[..]) {
        *end = last;
    }
}

/// Joins the curves whose ends meet within `gap`, at the places that `may_join` allows.
pub fn join(mut curves: Vec<NetCurve>, gap: f64, may_join: impl Fn(Vec3) -> bool) -> Vec<NetCurve> {
    curves.retain(|curve| !curve.points.is_empty());
    curves.reverse();
    let mut chains = Vec::new();
    while let Some(mut chain) = curves.pop() {
        for _ in 0..2 {
            while let Some(end) = chain.points.last().map(|p| p.position).filter(|&end| may_join(end)) {
                let meets = |p: &NetPoint| (p.position - end).norm() <= gap;
                let Some(index) =
                    curves.iter().rposition(|c| meets(&c.points[0]) || meets(&c.points[c.points.len() - 1]))
                else {
                    break;
                };
                let mut next = curves.remove(index).points;
                if !meets(&next[0]) {
                    next.reverse();
                }
                // The turn between single segments says nothing yet: they may be the chords of a curve.
                if let ([.., before, joint], [_, after, _, ..]) = (&mut chain.points[..], &next[..]) {
                    joint.knuckle |= turn(before.position, end, after.position) > 2.0 * LEAST_CORNER;
                }
                chain.points.extend(next.into_iter().skip(1));
            }
            chain.points.reverse();
        }
        chains.push(chain);
    }
    chains
}

/// Reorders the points after the first into a shorter path. The last stays last if `fixed_end`.
pub fn untangle(points: &mut [NetPoint], fixed_end: bool) {
    const MOST_PASSES: usize = 20;
    let count = points.len();
    let gap = |points: &[NetPoint], i: usize, j: usize| {
        points.get(j).map_or(0.0, |p| (p.position - points[i].position).norm())
    };
    let slack = 1e-12 * path_length(points);
    for _ in 0..MOST_PASSES {
        let mut improved = false;
        for i in 1..count {
            for j in i + 1..count - usize::from(fixed_end) {
                let now = gap(points, i - 1, i) + gap(points, j, j + 1);
                let reversed = gap(points, i - 1, j) + gap(points, i, j + 1);
                let first_moved =
                    gap(points, i - 1, i + 1) + gap(points, j, i) + gap(points, i, j + 1) - gap(points, i, i + 1);
                let last_moved =
                    gap(points, i - 1, j) + gap(points, j, i) + gap(points, j - 1, j + 1) - gap(points, j - 1, j);
                match [reversed, first_moved, last_moved].iter().position(|&length| length < now - slack) {
                    Some(0) => points[i..=j].reverse(),
                    Some(1) => points[i..=j].rotate_left(1),
                    Some(_) => points[i..=j].rotate_right(1),
                    None => continue,
                }
                improved = true;
            }
        }
        if !improved {
            break;
        }
    }
}

/// Puts the points of one half section in order, from the keel up.
pub fn order_section(points: &mut [NetPoint]) {
    points.sort_by(|a, b| a.position.z.total_cmp(&b.position.z).then(a.position.y.total_cmp(&b.position.y)));
    // A tunnel or a hollow bottom starts on the centreline, above its lowest point.
    let breadth = range(points.iter().map(|p| p.position.y))[1];
    let [low, high] = range(points.iter().map(|p| p.position.z));
    if let Some(keel) = points.iter().position(|p| p.position.y <= 1e-3 * breadth && p.position.z < (low + high) / 2.0)
    {
        points[..=keel].rotate_right(1);
    }
    untangle(points, false);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabolic_waterline_runs_out_at_its_root() {
        let samples = [8.0, 6.5, 4.0].map(|x: f64| (x, 1.0 - (x / 10.0).powi(2)));
        assert!((run_out(&samples).unwrap() - 2.0).abs() < 1e-12);
        assert_eq!(run_out(&[(0.0, 2.0), (1.0, 2.0)]), None);
    }
}
