//! The net's nodes as samples.

use super::Skin;
use super::creases::Held;
use crate::chart::{Chart, SIDES};
use crate::fit::Sample;
use crate::net::{Flat, Lines, Node, Trace};
use crate::polyline::shown;
use loftsman_lines::Kind;
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// Knots are added until given points lie within this share of the tolerance, which leaves room for
/// the last steps and keeps the surface close between the curves too.
const AIM: f64 = 0.6;

/// The weight of a node between given points, beside theirs.
const BETWEEN: f64 = 0.5;

/// Such a node may be this many tolerances off, and more if its place is in doubt. With a doubt of the
/// second share of the tolerance, it weighs half.
const BETWEEN_SLACK: f64 = 1.3;
const DOUBT: f64 = 0.36;

/// The weight of the chart's rough points between stations.
const FILLING: f64 = 0.01;

/// Where two curves miss each other, nodes within this share of the hull's length are trusted less.
const DISPUTED: f64 = 4e-3;

/// The weight of the chart's corners.
const CORNER: f64 = 100.0;

/// A node may ask for spans down to this share of the step between the given points around it, where
/// that step counts as at most this share of the hull's length. Finer spans would only trace blemishes.
const GRAIN: [f64; 2] = [0.5, 2.5e-3];

/// The weight of a point of the patches, which are only as close as the guide.
const FROM_PATCHES: f64 = 1e-6;

/// The samples for one curve's nodes, at the chart's origin.
fn of_nodes(nodes: &[Node], kind: Kind, lines: &Lines) -> Vec<Sample> {
    let tolerance = lines.tolerance;
    let sample = |(i, node): (usize, &Node)| {
        let around = &nodes[i.saturating_sub(1)..nodes.len().min(i + 2)];
        let (weight, allowed) = match node.given {
            true => (1.0, AIM * tolerance),
            false => (
                BETWEEN / (1.0 + (node.doubt / (DOUBT * tolerance)).powi(2)),
                BETWEEN_SLACK * tolerance + 2.0 * node.doubt,
            ),
        };
        let mut sample = Sample::new(node.position, Vec2::zeros(), weight, allowed);
        sample.given = node.given;
        let before = nodes[..i].iter().rfind(|other| other.given);
        let after = nodes[i + 1..].iter().find(|other| other.given);
        let [a, b] = [before, after].map(|other| other.map_or(0.0, |other| (other.position - node.position).norm()));
        let spacing = if node.given { a.min(b) } else { a + b };
        sample.grain = (GRAIN[0] * spacing.min(GRAIN[1] * lines.length)).max(10.0 * tolerance);
        for &(_, miss) in
            lines.disputes.iter().filter(|(place, _)| (place - node.position).norm() < DISPUTED * lines.length)
        {
            sample.allowed = sample.allowed.max(miss);
            sample.weight = sample.weight.min((tolerance / miss).powi(2) * weight);
        }
        // A knuckle that bends within a flat swings out of it between its given points.
        let lies_in = |flat: &&Flat| {
            let holds = |node: &Node| flat.holds(node.position);
            around.iter().all(holds)
                || (kind == Kind::Knuckle && node.given && [before, Some(node), after].into_iter().flatten().all(holds))
        };
        if let Some(flat) = lines.flats.iter().find(lies_in) {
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
    let mut samples = of_nodes(&lines.rim.nodes, Kind::Profile, lines);
    samples.pop();
    for (node, sample) in samples.iter_mut().enumerate() {
        let (axis, value) = SIDES[chart.corners.side_after(node)];
        *sample = placed(*sample, chart.rim[node]).held(axis, value);
        sample.grain = 5.0 * lines.tolerance;
        if chart.corners.nodes.contains(&node) {
            *sample = Sample { weight: CORNER, ..sample.fixed() };
        }
        if let Some(level) = chart.levels.iter().find(|level| level.on_rim.contains(&Some(node))) {
            *sample = sample.held(1, level.v);
        }
    }
    for (index, (station, parameters)) in lines.stations.iter().zip(&chart.stations).enumerate() {
        for (node, (sample, &at)) in
            of_nodes(&station.trace.nodes, Kind::Station, lines).into_iter().zip(parameters).enumerate()
        {
            let level = chart.levels.iter().find(|level| level.crossings.contains(&[index, node]));
            samples.push(level.map_or(placed(sample, at), |level| placed(sample, at).held(1, level.v)));
        }
    }
    for level in &chart.levels {
        let along = of_nodes(&lines.knuckles[level.knuckle].nodes, Kind::Knuckle, lines);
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
        let found = |sample: Sample| {
            let mut sample = placed(sample, finder.near(sample.target));
            sample.project(&self.spline);
            sample
        };
        let found_on =
            |trace: &Trace| of_nodes(&trace.nodes, trace.kind, &self.lines).into_iter().map(found).collect::<Vec<_>>();
        self.samples.par_iter_mut().for_each(|sample| sample.project(&self.spline));
        self.samples.par_extend(self.lines.others.par_iter().flat_map_iter(found_on));
        let knuckles: Vec<Vec<Sample>> = self.lines.knuckles.iter().map(found_on).collect();
        for (knuckle, samples) in knuckles.into_iter().enumerate() {
            let first = self.samples.len();
            let Some(level) =
                self.chart.levels.iter().find(|level| level.knuckle == knuckle && !level.nodes.is_empty())
            else {
                self.samples.extend(samples);
                let held = self.hold_crosswise(first);
                self.uncut.extend(held);
                continue;
            };
            let [start, end] = [level.nodes[0], level.nodes[level.nodes.len() - 1]];
            self.uncut.push(Held {
                axis: 1,
                knot: level.v,
                ends: [start, end].map(|(node, u)| (samples[node].target, u)),
            });
            for (beyond, tip) in [(&samples[..start.0], 0), (&samples[end.0 + 1..], samples.len() - 1)]
                .into_iter()
                .filter(|(beyond, _)| !beyond.is_empty())
            {
                self.samples.extend(beyond);
                let (name, place) = (&self.lines.knuckles[knuckle].name, shown(samples[tip].target));
                self.lines.rounded_knuckles.push(self.lines.notes.len());
                self.lines
                    .notes
                    .push(format!("{name} cannot be kept sharp to its end at {place}; its last part is rounded"));
            }
        }
    }

    /// Adds points of the patches, to steady the surface between the given curves and to hold its
    /// flats there.
    pub fn take_in_patches(&mut self, points: &[(Vec3, Vec2)]) {
        let sample = |&(point, at): &(Vec3, Vec2)| {
            let mut sample = Sample::new(point, at, FROM_PATCHES, f64::INFINITY);
            if let Some(flat) = self.lines.flats.iter().find(|flat| flat.covers(point, 20.0 * self.lines.tolerance)) {
                sample = flat.sample(Sample { weight: BETWEEN, ..sample });
            }
            sample.project(&self.spline);
            sample
        };
        let added: Vec<Sample> = points.par_iter().map(sample).collect();
        self.samples.extend(added);
    }

    /// A search for the foot can end on the wrong side of a crease or a tight bend. Samples that are
    /// too far off try again from their neighbours' feet.
    pub(super) fn free_stuck_samples(&mut self) {
        let count = self.samples.len();
        for (index, neighbour) in (1..count).map(|i| (i, i - 1)).chain((1..count).rev().map(|i| (i - 1, i))) {
            let sample = self.samples[index];
            if sample.distance > 3.0 * sample.allowed {
                let mut retried = placed(sample, self.samples[neighbour].at);
                retried.project(&self.spline);
                if retried.distance < 0.7 * sample.distance {
                    self.samples[index] = retried;
                }
            }
        }
    }
}
