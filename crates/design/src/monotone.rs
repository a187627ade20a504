/// The cubic through `nodes`, sorted by their first number, that overshoots none of them
/// (Fritsch and Butland). It is level beyond the ends, and at them if `level_ends`.
pub(crate) fn interpolate(nodes: &[(f64, f64)], level_ends: bool, at: f64) -> f64 {
    let last = nodes.len() - 1;
    if at.is_nan() || at <= nodes[0].0 || at >= nodes[last].0 {
        return nodes[if at <= nodes[0].0 { 0 } else { last }].1;
    }
    let width = |i: usize| nodes[i + 1].0 - nodes[i].0;
    let chord = |i: usize| (nodes[i + 1].1 - nodes[i].1) / width(i);
    let slope = |i: usize| match i {
        _ if i == 0 || i == last => f64::from(!level_ends) * chord(i.min(last - 1)),
        _ if chord(i - 1) * chord(i) <= 0.0 => 0.0,
        _ => {
            let (before, after) = (width(i - 1) + 2.0 * width(i), 2.0 * width(i - 1) + width(i));
            (before + after) / (before / chord(i - 1) + after / chord(i))
        }
    };
    let i = nodes.partition_point(|node| node.0 <= at) - 1;
    let t = (at - nodes[i].0) / width(i);
    let bend = (1.0 - t) * (slope(i) - chord(i)) - t * (slope(i + 1) - chord(i));
    nodes[i].1 + width(i) * t * (chord(i) + (1.0 - t) * bend)
}
