//! Where the hull runs smoothly through the centreplane, and where it has an edge there.

use super::{Rim, Trace};
use loftsman_lines::Kind;
use loftsman_nurbs::Vec3;

/// A curve ends square to the centreplane if the angle that is left at its end is at most this
/// share of its first chord's. The second value holds where rounding it off stays within the
/// tolerance. Higher values round off a slight vee.
const SQUARE: [f64; 2] = [0.4, 0.7];

/// No round stretch comes closer to a corner of the profile than this share of the hull's length.
const CORNER_CLEARANCE: f64 = 4e-3;

/// Marks the nodes of the profile at which the hull meets its mirror image smoothly.
pub(super) fn mark_round(rim: &mut Rim, inner: &[&Trace], length: f64, reach: f64, noise: f64, tolerance: f64) {
    let mut evidence: Vec<(Vec3, bool)> = Vec::new();
    let crosses = |trace: &&Trace| matches!(trace.kind, Kind::Station | Kind::Waterline | Kind::Transom | Kind::Deck);
    for trace in inner.iter().copied().chain(&rim.traces).filter(crosses) {
        let mut given: Vec<(Vec3, bool)> =
            trace.nodes.iter().filter(|node| node.given).map(|node| (node.position, node.knuckle)).collect();
        for _ in 0..2 {
            if given.len() > 1 && given[0].0.y < reach / 4.0 {
                evidence.push((given[0].0, starts_square(&given, noise + 3e-7 * length, tolerance)));
            }
            given.reverse();
        }
    }
    for profile in rim.traces.iter_mut().filter(|trace| trace.kind == Kind::Profile) {
        let near = evidence.iter().map(|&(point, square)| (profile.nearest(point), square));
        let mut along: Vec<(usize, bool)> = near
            .filter(|(near, _)| near.distance < 4.0 * reach)
            .map(|(near, square)| (near.vertex(), square))
            .collect();
        along.sort_unstable();
        for pair in along.windows(2).filter(|pair| pair[0].1 && pair[1].1) {
            profile.nodes[pair[0].0..=pair[1].0].iter_mut().for_each(|node| node.round = true);
        }
        let inside = &profile.nodes[1..profile.nodes.len() - 1];
        let corners: Vec<Vec3> = inside.iter().filter(|node| node.knuckle).map(|node| node.position).collect();
        for node in &mut profile.nodes {
            node.round &= corners.iter().all(|corner| (node.position - corner).norm() >= CORNER_CLEARANCE * length);
        }
    }
}

/// Whether a curve, given as points and their knuckle flags, leaves the centreplane at right angles.
fn starts_square(given: &[(Vec3, bool)], noise: f64, tolerance: f64) -> bool {
    let first = given[1].0 - given[0].0;
    let lean = first.xz().try_normalize(0.0).unwrap_or_default();
    let tilt = |chord: Vec3| chord.xz().dot(&lean).atan2(chord.y);
    let left = match given.get(2).filter(|_| !given[1].1) {
        Some(&(third, _)) => {
            let second = third - given[1].0;
            tilt(first) - (tilt(second) - tilt(first)) * first.norm() / (first.norm() + second.norm())
        }
        None => tilt(first),
    };
    // Rounding an angle off within one chord moves a cubic by 4/27 of angle times length.
    let cheap_to_round = left * first.norm() * 4.0 / 27.0 < tolerance;
    left < SQUARE[usize::from(cheap_to_round)] * tilt(first) + 2.0 * noise / first.norm()
}
