//! The stretches over which a knuckle runs on beyond its marks. The points there have a corner, so a
//! smooth surface would ripple beside it, but the net says that it is none. It becomes a very tight fillet.

use super::features::{Edge, Features};
use loftsman_nurbs::Vec3;

impl Features {
    /// Makes fillets of the ends of knuckles on which all corners are to be `rounded`.
    pub(super) fn round_unmarked(&mut self, rounded: &[Vec3]) {
        for index in (0..self.edges.len()).rev() {
            let edge = self.edges[index].clone();
            let (nodes, last) = (&edge.trace.nodes, edge.trace.nodes.len() - 1);
            let is_round = |&node: &usize| rounded.contains(&nodes[node].position);
            if !edge.is_knuckle() || !(0..=last).any(|node| is_round(&node)) {
                continue;
            }
            // A lone mark among corners that have none, as on one waterline, does not make a knuckle.
            let given: Vec<usize> = (1..last).filter(|&node| nodes[node].given).collect();
            let mut marked = given.array_windows().filter(|[a, b]| !is_round(a) && !is_round(b));
            let [first, end] = marked.next().map_or([0, 0], |first| [first[0], marked.next_back().unwrap_or(first)[1]]);
            let first = if (0..first).any(|node| is_round(&node)) { first } else { 0 };
            let end = if (end..=last).any(|node| is_round(&node)) { end } else { last };
            let (mut parts, mut start) = (Vec::new(), edge.ends[0]);
            for (from, to, is_fillet) in [(0, first, true), (first, end, false), (end, last, true)] {
                if from < to {
                    let stop = if to == last { edge.ends[1] } else { self.add(nodes[to].position) };
                    let trace = edge.trace.part([from as f64, to as f64], [self.vertices[start], self.vertices[stop]]);
                    // Between two fillets, a knuckle keeps to their parameter line.
                    let tied = is_fillet || (0 < first && end < last);
                    parts.push(Edge { trace, ends: [start, stop], plane: None, tied, is_fillet });
                    start = stop;
                }
            }
            self.edges.splice(index..=index, parts);
        }
    }
}
