//! The net's nodes as samples.

use super::{Border, Skin};
use crate::chart::Chart;
use crate::fit::Sample;
use crate::net::{Flat, Lines, Node, Trace};
use crate::region::Loop;
use crate::scaffold::{Attached, Scaffold, Strand};
use crate::spline::Spot;
use loftsman_lines::Kind;
use loftsman_nurbs::polyline::{self, interpolate, least_by};
use loftsman_nurbs::{Vec2, Vec3};
use rayon::prelude::*;

/// A point asks for no knots within this many standard deviations of the points' scatter.
const SCATTER: f64 = 3.0;

/// Between scattered points a node is in doubt by this many standard deviations: it only repeats their errors.
const SCATTER_BETWEEN: f64 = 23.0;

/// A point that the reader estimated inside a panel has this share of the weight, and may be this many times as far off.
const INFERRED: (f64, f64) = (0.25, 3.0);

/// The weight of a node between given points, beside theirs.
const BETWEEN: f64 = 0.8;

/// Such a node may be this many tolerances off, and more if its place is in doubt. With a doubt of the
/// second share of the tolerance, it weighs half.
const BETWEEN_SLACK: f64 = 1.3;
const DOUBT: f64 = 1.0;

/// A vertex is held more closely if an edge there is shorter than this many tolerances. Else that could vanish.
const SHORT_EDGE: f64 = 100.0;

/// Within this share of the length from a corner of the profile, a flat is held only to the tolerance.
/// Its bilge shrinks to nothing there.
const CORNER_CLEARANCE: f64 = 0.01;

/// The weight of a node on a fillet, which only leads the fillet's knots there: a corner that nothing marks
/// may lie some way from the nearest point. At three times this, the fillet wavers from station to station.
const ON_FILLET: f64 = 0.1;

/// The weight of the chart's rough points between stations.
const FILLING: f64 = 0.01;

/// Where two curves miss each other, nodes within this share of the hull's length are trusted less.
const DISPUTED: f64 = 4e-3;

/// A node may ask for spans down to this share of the step between the given points around it, where
/// that step counts as at most this share of the hull's length. Finer spans would only trace blemishes.
const SHORTEST_SPAN: [f64; 2] = [0.5, 2.5e-3];

/// On a border, spans go down to this many tolerances. A corner that is rounded within one needs them.
/// The second value holds along a knuckle, where finer spans would kink it at the end of a tie.
const SHORTEST_AT_BORDER: [f64; 2] = [2.5, 100.0];

/// The samples for one curve's nodes, at the chart's origin.
pub(super) fn of_nodes(trace: &Trace, lines: &Lines) -> Vec<Sample> {
    let (nodes, kind, tolerance) = (&trace.nodes, trace.kind, lines.tolerance);
    // Beyond the last station an inferred edge is all that holds the surface, so it keeps its weight.
    let corners: Vec<Vec3> = lines.features.corners().map(|vertex| lines.features.vertices[vertex]).collect();

    let is_edge = kind.is_rim() || kind == Kind::Knuckle;
    let sample = |(i, node): (usize, &Node)| {
        let around = &nodes[i.saturating_sub(1)..nodes.len().min(i + 2)];
        let (weight, allowed) = match node.given {
            true => (1.0, (Sample::AIM * tolerance).max(SCATTER * lines.scatter)),
            false => (
                BETWEEN
                    / (1.0
                        + ((node.doubt + if is_edge { 0.0 } else { SCATTER_BETWEEN } * lines.scatter)
                            / (DOUBT * tolerance))
                            .powi(2)),
                BETWEEN_SLACK * tolerance + 2.0 * node.doubt + SCATTER * lines.scatter,
            ),
        };
        let (weight, allowed) =
            if node.inferred && !is_edge { (weight * INFERRED.0, allowed * INFERRED.1) } else { (weight, allowed) };
        let mut sample = Sample::new(node.position, Spot::default(), weight, allowed);
        (sample.given, sample.round) = (node.given && !node.inferred, node.round);
        let before = nodes[..i].iter().rfind(|other| other.given);
        let after = nodes[i + 1..].iter().find(|other| other.given);
        let [a, b] = [before, after].map(|other| other.map_or(0.0, |other| (other.position - node.position).norm()));
        let spacing = if node.given { a.min(b) } else { a + b };
        sample.shortest_span = (SHORTEST_SPAN[0] * spacing.min(SHORTEST_SPAN[1] * lines.length)).max(10.0 * lines.fine);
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
        let is_clear =
            || corners.iter().all(|corner| (corner - node.position).norm() > CORNER_CLEARANCE * lines.length);
        if let Some(flat) = lines.flats.iter().find(lies_in).filter(|_| is_clear()) {
            sample = flat.sample(sample);
        }
        sample
    };
    nodes.iter().enumerate().map(sample).collect()
}

fn placed(sample: Sample, at: Vec2) -> Sample {
    Sample { spot: sample.spot.moved_to(at), ..sample }
}

/// The nodes of one step of a strand, with their places on the chart. The node at its end is the next step's.
fn along_step(strand: &Strand, girths: &[f64], step: usize, chart: &Chart) -> impl Iterator<Item = (usize, Vec2)> {
    let [(from, start), (to, end)] = [strand.stops[step], strand.stops[step + 1]];
    let girth = |place: f64| {
        let node = (place as usize).min(girths.len() - 2);
        polyline::lerp(girths[node], girths[node + 1], place - node as f64)
    };
    let (keys, ends) = ([girth(from), girth(to)], [start, end].map(|vertex| chart.at[&vertex]));
    let last = if step + 2 == strand.stops.len() { to as usize + 1 } else { to.ceil() as usize };
    (from.ceil() as usize..last).map(move |node| (node, interpolate(&keys, &ends, girths[node])))
}

/// The samples along a panel's borders, the borders, and the borders of each loop.
pub(super) fn of_borders(
    lines: &Lines,
    scaffold: &Scaffold,
    panel: usize,
    chart: &Chart,
) -> (Vec<Sample>, Vec<Border>, Vec<Loop>) {
    let (mut samples, mut borders, mut loops) = (Vec::<Sample>::new(), Vec::<Border>::new(), Vec::new());
    let corners: Vec<usize> = lines.features.corners().collect();
    for (halves, &region) in scaffold.panels[panel].loops.iter().zip(&scaffold.panels[panel].areas) {
        let (first_border, first_sample) = (borders.len(), samples.len());
        let mut was_round = false;
        for &half in halves {
            let (strand, edge) = (&scaffold.strands[half.edge], &lines.features.edges[half.edge]);
            let (mut own, girths) = (of_nodes(strand.trace, lines), strand.trace.girths());
            let constant = chart.ties.get(&half.edge).copied();
            let ends = edge.ends.map(|vertex| chart.at[&vertex]);
            for (node, at) in (0..strand.stops.len() - 1).flat_map(|step| along_step(strand, &girths, step, chart)) {
                own[node].spot.at = at;
            }
            let shortest_span = |point: Vec3| {
                let at_corner =
                    |vertex: usize| (lines.features.vertices[vertex] - point).norm() < CORNER_CLEARANCE * lines.length;
                let is_plain = edge.is_knuckle() && !corners.iter().copied().any(at_corner);
                SHORTEST_AT_BORDER[usize::from(is_plain)] * lines.fine
            };
            own.iter_mut()
                .for_each(|sample| (sample.on_border, sample.shortest_span) = (true, shortest_span(sample.target)));
            let last = own.len() - 1;
            (own[0].spot.at, own[last].spot.at) = (ends[0], ends[1]);
            if let Some(axis) = constant {
                own.iter_mut().for_each(|sample| (sample.held[axis], sample.spot.at[axis]) = (true, ends[0][axis]));
            }
            if half.backward {
                own.reverse();
            }
            if lines.features.is_tip(edge.ends[usize::from(half.backward)]) {
                // A tip stays on its line, so it only marks a place; the curves around it hold the surface.
                own[0] = Sample { on_border: true, ..Sample::new(own[0].target, own[0].spot, 0.0, f64::MAX).fixed() };
            }
            let shortest = lines.features.shortest_edge(edge.ends[usize::from(half.backward)]);
            own[0].weight *= (SHORT_EDGE * lines.tolerance / shortest).powi(2).clamp(1.0, 1e4);
            own[0].round |= samples.len() > first_sample && was_round;
            was_round = own[last].round;
            borders.push(Border { half, samples: (samples.len()..=samples.len() + last).collect(), constant });
            samples.extend(&own[..last]);
        }
        if let Some(closing) = borders.last_mut().and_then(|border| border.samples.last_mut()) {
            *closing = first_sample;
        }
        loops.push(Loop { curves: first_border..borders.len(), region });
    }
    for (border, axis) in borders.iter().filter_map(|border| Some((border, border.constant?))) {
        samples[border.samples[border.samples.len() - 1]].held[axis] = true;
    }
    (samples, borders, loops)
}

/// The samples within a panel: first those that the chart was made from, with rough points between
/// them, and then those that were attached to it.
pub(super) fn inside(
    lines: &Lines,
    scaffold: &Scaffold,
    panel: usize,
    chart: &Chart,
    attached: &[Vec<Attached>],
) -> [Vec<Sample>; 2] {
    let at = |shares: &[(usize, f64); 3]| shares.iter().map(|(vertex, share)| chart.at[vertex] * *share).sum::<Vec2>();
    let (mut charted, mut others) = (Vec::new(), Vec::new());
    for (index, ((strand, beside), attached)) in scaffold.strands.iter().zip(&scaffold.beside).zip(attached).enumerate()
    {
        if lines.features.edges.get(index).is_some_and(|edge| !edge.is_fillet) {
            continue;
        }
        let attached: Vec<&Attached> = attached.iter().filter(|node| node.panel == panel).collect();
        if beside.contains(&Some(panel)) || !attached.is_empty() {
            let (mut own, girths) = (of_nodes(strand.trace, lines), strand.trace.girths());
            if let Some(&axis) = chart.ties.get(&index) {
                for sample in &mut own {
                    *sample = Sample::new(sample.target, sample.spot, ON_FILLET, f64::MAX);
                    sample.held[axis] = true;
                }
            }
            let steps = (0..beside.len()).filter(|&step| beside[step] == Some(panel));
            charted.extend(
                steps.flat_map(|step| along_step(strand, &girths, step, chart)).map(|(node, at)| placed(own[node], at)),
            );
            others.extend(attached.into_iter().map(|node| placed(own[node.node], at(&node.shares))));
        }
    }
    let rough = |corners: &[usize; 3]| {
        let middle = corners.iter().map(|&vertex| scaffold.points[vertex] / 3.0).sum();
        placed(
            Sample::new(middle, Spot::default(), FILLING, f64::INFINITY),
            at(&corners.map(|vertex| (vertex, 1.0 / 3.0))),
        )
    };
    charted.extend(scaffold.panels[panel].triangles.iter().map(|corners| rough(corners).fixed()));
    [charted, others]
}

impl Skin {
    /// Exchanges the scaffold's rough points for the attached nodes, and lets all find their nearest places.
    pub fn release_samples(&mut self) -> Result<(), crate::Error> {
        self.samples.retain(|sample| sample.allowed.is_finite());
        self.samples.append(&mut self.attached);
        self.samples.par_iter_mut().with_min_len(256).for_each(|sample| sample.project(&self.spline));
        self.renew_masks()
    }

    /// Drops the samples that lie beyond a knuckle: they belong to its other side, which has the
    /// knuckle's own points to hold it there.
    pub fn drop_strays(&mut self) {
        if !self.borders.iter().any(|border| self.edge(border).is_knuckle()) {
            return;
        }
        let on_borders = self.samples.partition_point(|sample| sample.on_border);
        let is_stray = |sample: &Sample| {
            let distance = |border: &&Border| {
                polyline::distance(border.samples.iter().map(|&i| self.samples[i].target), sample.target)
            };
            !self.holds(sample.spot)
                && least_by(&self.borders, distance).is_some_and(|border| self.edge(border).is_knuckle())
        };
        let kept: Vec<Sample> = self.samples[on_borders..].iter().filter(|sample| !is_stray(sample)).copied().collect();
        self.samples.splice(on_borders.., kept);
    }

    /// A search for the foot can end on the wrong side of a crease or a tight bend. Samples that are
    /// too far off try again from their neighbours' feet.
    pub(super) fn free_stuck_samples(&mut self) {
        let count = self.samples.len();
        let is_stuck = |sample: &Sample| sample.distance > 3.0 * sample.allowed && sample.held == [false; 2];
        let stuck: Vec<usize> = (0..count).filter(|&index| is_stuck(&self.samples[index])).collect();
        let forth = stuck.iter().filter(|&&index| index > 0).map(|&index| (index, index - 1));
        let back = stuck.iter().rev().filter(|&&index| index + 1 < count).map(|&index| (index, index + 1));
        for (index, neighbour) in forth.chain(back) {
            let (sample, start) = (self.samples[index], self.samples[neighbour].spot);
            if is_stuck(&sample)
                && start.sheet == sample.spot.sheet
                && (self.samples[neighbour].target - sample.target).norm() < 0.01 * self.lines.length
            {
                let mut retried = Sample { spot: start, ..sample };
                retried.project(&self.spline);
                if retried.distance < 0.7 * sample.distance {
                    self.samples[index] = retried;
                }
            }
        }
    }
}
