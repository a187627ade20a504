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

/// For each node of the rim, whether the hull meets its mirror image smoothly there.
pub(super) fn round_nodes<'a>(
    rim: &Rim,
    traces: impl Iterator<Item = &'a Trace>,
    length: f64,
    reach: f64,
    noise: f64,
    tolerance: f64,
) -> Vec<bool> {
    let [first, last] = rim.run(Kind::Profile);
    let mut evidence: Vec<(usize, bool)> = Vec::new();
    for trace in
        traces.filter(|trace| matches!(trace.kind, Kind::Station | Kind::Waterline | Kind::Transom | Kind::Deck))
    {
        let mut given: Vec<(Vec3, bool)> =
            trace.nodes.iter().filter(|node| node.given).map(|node| (node.position, node.knuckle)).collect();
        for _ in 0..2 {
            if given[0].0.y < reach / 4.0 {
                let node = rim.node_at(given[0].0);
                let node = if node == 0 && first > 0 { first } else { node.clamp(first, last) };
                evidence.push((node, starts_square(&given, noise + 3e-7 * length, tolerance)));
            }
            given.reverse();
        }
    }
    evidence.sort_unstable();
    let mut round = vec![false; rim.nodes.len()];
    for pair in evidence.windows(2).filter(|pair| pair[0].1 && pair[1].1) {
        round[pair[0].0..=pair[1].0].fill(true);
    }
    for corner in (first + 1..last).filter(|&node| rim.nodes[node].knuckle) {
        for node in (first..=last)
            .filter(|&node| (rim.position(node) - rim.position(corner)).norm() < CORNER_CLEARANCE * length)
        {
            round[node] = false;
        }
    }
    round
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
