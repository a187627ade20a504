//! Holds the surface's edges to the rim where its spans are shorter than the steps between nodes.

use super::Skin;
use crate::chart::SIDES;
use crate::fit::Sample;
use crate::net::Node;
use crate::spline::Sites;
use loftsman_lines::Kind;
use loftsman_nurbs::Vec2;

/// A transom is plane if its points are within this share of the tolerance of one.
const PLANE: f64 = 0.2;

/// The weight of each site, beside that of the lighter of the two nodes around it.
const SITE_WEIGHT: f64 = 0.2;

impl Skin {
    /// The nodes of one side of the chart, with the parameter that their samples have reached, in its order.
    pub fn along_side(&self, side: usize) -> Vec<(f64, usize)> {
        let mut nodes: Vec<(f64, usize)> =
            self.chart.corners.side(side).map(|node| (self.samples[node].at[1 - SIDES[side].0], node)).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        nodes
    }

    /// Puts the edge on a raked transom exactly in the transom's plane, if it has one, so that a
    /// single plane face closes the hull there.
    pub fn level_transoms(&mut self) {
        let rim = &self.lines.rim;
        for side in [1, 3].into_iter().filter(|&side| rim.kinds[self.chart.corners.nodes[side]] == Kind::Transom) {
            let nodes: Vec<&Node> = self.chart.corners.side(side).map(|node| &rim.nodes[node]).collect();
            let (start, along) = (nodes[0].position, nodes[nodes.len() - 1].position - nodes[0].position);
            let x_at = |z: f64| start.x + (z - start.z) * along.x / along.z;
            let in_plane = |node: &&Node| {
                !node.given || (node.position.x - x_at(node.position.z)).abs() < PLANE * self.lines.tolerance
            };
            if along.x.abs() < along.z.abs() && nodes.iter().all(in_plane) {
                let (axis, value) = SIDES[side];
                let on_edge = self
                    .spline
                    .functions
                    .iter()
                    .zip(&mut self.spline.points)
                    .filter(|(function, _)| function.lies_on(axis, value));
                on_edge.for_each(|(_, point)| point.x = x_at(point.z));
            }
        }
        self.spline.refresh();
    }

    /// Samples that follow the knots instead of the net, so that no span of an edge is left loose.
    pub(super) fn rim_samples(&self) -> Vec<Sample> {
        let (rim, count) = (&self.lines.rim, self.lines.rim.nodes.len() - 1);
        let mut samples = Vec::new();
        for (side, &(axis, value)) in SIDES.iter().enumerate() {
            let nodes = self.along_side(side);
            let between = |at: Vec2| {
                let next = nodes.partition_point(|node| node.0 < at[1 - axis]).clamp(1, nodes.len() - 1);
                let [(low, a), (high, b)] = [nodes[next - 1], nodes[next]];
                let share = (at[1 - axis] - low) / (high - low);
                let target = match ((a + 1) % count == b, (b + 1) % count == a) {
                    (true, _) => rim.between(a, share),
                    (_, true) => rim.between(b, 1.0 - share),
                    _ => rim.position(a).lerp(&rim.position(b), share),
                };
                let loose = high - low > 0.5 * self.spline.elements[self.spline.locate(at)].size()[1 - axis];
                let weight = SITE_WEIGHT * self.samples[a].weight.min(self.samples[b].weight).min(1.0);
                loose.then(|| Sample::new(target, at, weight, f64::INFINITY).held(axis, value))
            };
            samples.extend(self.spline.sites_along(axis, value, Sites::Few).filter_map(between));
        }
        samples
    }
}
