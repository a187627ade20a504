//! The net's nodes as samples.

use super::Skin;
use crate::chart::{Chart, SIDES};
use crate::fit::Sample;
use crate::net::{Lines, Node};
use crate::tune;
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// Knots are added until given points lie within this share of the tolerance, which leaves room for
/// the last steps and keeps the surface close between the curves too.
const AIM: f64 = 0.7;

/// The weight of a node between given points, beside theirs.
const BETWEEN: f64 = 0.3;

/// The weight of the chart's rough points between stations.
const FILLING: f64 = 0.01;

/// The weight of the chart's corners.
const CORNER: f64 = 100.0;

/// The samples for one curve's nodes, at the chart's origin.
fn of_nodes(nodes: &[Node], lines: &Lines) -> Vec<Sample> {
    let tolerance = lines.tolerance;
    let sample = |(i, node): (usize, &Node)| {
        let around = &nodes[i.saturating_sub(1)..nodes.len().min(i + 2)];
        let (weight, allowed) = match node.given {
            true => (1.0, tune("aim", AIM) * tolerance),
            false => (
                tune("between", BETWEEN) / (1.0 + (node.doubt / (0.3 * tolerance)).powi(2)),
                tune("aimb", 1.0) * tolerance + 2.0 * node.doubt,
            ),
        };
        let mut sample = Sample::new(node.position, Vec2::zeros(), weight, allowed);
        sample.given = node.given;
        if let Some(flat) = lines.flats.iter().find(|flat| around.iter().all(|node| flat.holds(node.position))) {
            sample = flat.sample(sample);
        }
        sample
    };
    nodes.iter().enumerate().map(sample).collect()
}

fn placed(sample: Sample, at: Vec2) -> Sample {
    Sample { at, ..sample }
}

/// The samples whose parameters the chart knows.
pub(super) fn charted(lines: &Lines, chart: &Chart) -> Vec<Sample> {
    let mut samples = of_nodes(&lines.rim.nodes, lines);
    samples.pop();
    for (node, sample) in samples.iter_mut().enumerate() {
        let (axis, value) = SIDES[chart.corners.side_after(node)];
        *sample = placed(*sample, chart.rim[node]).held(axis, value);
        if chart.corners.nodes.contains(&node) {
            *sample = Sample { weight: CORNER, ..sample.fixed() };
        }
        if let Some(level) = chart.levels.iter().find(|level| level.on_rim.contains(&Some(node))) {
            *sample = sample.held(1, level.v);
        }
    }
    for (index, (station, parameters)) in lines.stations.iter().zip(&chart.stations).enumerate() {
        for (node, (sample, &at)) in of_nodes(&station.trace.nodes, lines).into_iter().zip(parameters).enumerate() {
            let level = chart.levels.iter().find(|level| level.crossings.contains(&[index, node]));
            samples.push(level.map_or(placed(sample, at), |level| placed(sample, at).held(1, level.v)));
        }
    }
    for level in &chart.levels {
        let along = of_nodes(&lines.knuckles[level.knuckle].nodes, lines);
        samples.extend(level.nodes.iter().map(|&(node, u)| placed(along[node], Vec2::new(u, 0.0)).held(1, level.v)));
    }
    samples.extend(chart.bulges.iter().map(|&(point, at)| Sample::new(point, at, 1.0, lines.tolerance)));
    samples.extend(chart.filling.iter().map(|&(point, at)| Sample::new(point, at, FILLING, f64::INFINITY).fixed()));
    samples
}

impl Skin {
    /// Exchanges the chart's rough points for the curves that the chart was made without.
    pub fn take_in_other_curves(&mut self) {
        self.samples.truncate(self.samples.len() - self.chart.filling.len() - self.chart.bulges.len());
        let finder = self.spline.finder();
        for trace in &self.lines.others {
            self.samples.extend(
                of_nodes(&trace.nodes, &self.lines)
                    .into_iter()
                    .map(|sample| placed(sample, finder.near(sample.target))),
            );
        }
        for (knuckle, trace) in self.lines.knuckles.iter().enumerate() {
            let on_level = |node: usize| {
                self.chart
                    .levels
                    .iter()
                    .any(|level| level.knuckle == knuckle && level.nodes.iter().any(|&(held, _)| held == node))
            };
            let rest = of_nodes(&trace.nodes, &self.lines).into_iter().enumerate().filter(|&(node, _)| !on_level(node));
            self.samples.extend(rest.map(|(_, sample)| placed(sample, finder.near(sample.target))));
        }
        self.samples.par_iter_mut().for_each(|sample| sample.project(&self.spline));
    }

    /// Adds points of the patches, to steady the surface between the given curves and to hold its
    /// flats there.
    pub fn take_in_patches(&mut self, points: &[(Vec3, Vec2)]) {
        let sample = |&(point, at): &(Vec3, Vec2)| {
            let mut sample = Sample::new(point, at, tune("anchor", 1e-4), f64::INFINITY);
            if let Some(flat) = self.lines.flats.iter().find(|flat| flat.covers(point, 20.0 * self.lines.tolerance)) {
                sample = flat.sample(Sample { weight: BETWEEN, ..sample });
            }
            sample.project(&self.spline);
            sample
        };
        let added: Vec<Sample> = points.par_iter().map(sample).collect();
        self.samples.extend(added);
    }

    /// Pulls harder on the given points that are still beyond the tolerance.
    pub fn insist(&mut self) {
        let tolerance = self.lines.tolerance;
        for sample in self.samples.iter_mut().filter(|sample| sample.given && sample.distance > 0.85 * tolerance) {
            sample.weight = sample.weight.max((sample.weight * tune("boost", 3.0)).min(tune("boostmax", 30.0)));
        }
    }
}
