//! The half hull's boundary as one closed loop.

use super::{Node, Station, Trace};
use crate::polyline::{Foot, foot, least, shown};
use crate::{Error, Place};
use loftsman_lines::{Kind, NetCurve};
use loftsman_nurbs::Vec3;

/// The loop starts at the deck's aft end, runs down, forward along the keel, up the stem and aft
/// along the deck. Its last node repeats the first.
#[derive(Clone, Debug)]
pub(crate) struct Rim {
    pub nodes: Vec<Node>,
    /// The kind of the segment that starts at each node.
    pub kinds: Vec<Kind>,
}

impl Rim {
    pub(super) fn join(
        curves: &[NetCurve],
        length: f64,
        reach: f64,
        tolerance: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let mut loose: Vec<NetCurve> = curves.iter().filter(|curve| curve.kind.is_rim()).cloned().collect();
        for (kind, what) in
            [(Kind::Profile, "the centreline of stern, keel and stem"), (Kind::Deck, "the hull's top edge")]
        {
            if !loose.iter().any(|curve| curve.kind == kind) {
                return Err(Error::net(
                    Place::default(),
                    format!("the net has no {}", kind.name()),
                    format!("add {what} as a curve of kind {}", kind.name()),
                ));
            }
        }
        let last = |curve: &NetCurve| curve.points.len() - 1;
        let mut chain = vec![loose.remove(0)];
        loop {
            let (tip, closing) = (chain.len() - 1, loose.is_empty());
            let end = chain[tip].points[last(&chain[tip])].position;
            let ends = loose.iter().enumerate().flat_map(|(i, curve)| [(i, 0), (i, last(curve))]);
            let nearest = least(ends, |&(i, point)| (loose[i].points[point].position - end).norm());
            let (next, start) = nearest.map_or((&chain[0], 0), |(i, point)| (&loose[i], point));
            let (target, gap) = (next.points[start].position, (next.points[start].position - end).norm());
            let place = Place::point(&chain[tip], last(&chain[tip]));
            if gap > reach {
                let problem = format!(
                    "the rim does not close: the curve ends at {}, {:.3} m from the nearest end of {:?}",
                    shown(end),
                    gap,
                    next.name
                );
                return Err(Error::net(
                    place,
                    problem,
                    "make profile, deck and transom meet end to end, adding a transom if one is missing",
                ));
            }
            if gap > tolerance {
                notes.push(format!("{place}a gap of {:.1} mm to {:?} was closed", gap * 1e3, next.name));
            }
            let mut joint = (end + target) / 2.0;
            if next.kind == Kind::Profile || chain[tip].kind == Kind::Profile {
                joint.y = 0.0;
            }
            let end_index = last(&chain[tip]);
            chain[tip].points[end_index].position = joint;
            if let Some((i, _)) = nearest {
                chain.push(loose.remove(i));
                if start > 0 {
                    chain[tip + 1].points.reverse();
                }
            }
            chain[if closing { 0 } else { tip + 1 }].points[0].position = joint;
            if closing {
                return Self::from_chain(&chain, length);
            }
        }
    }

    fn from_chain(chain: &[NetCurve], length: f64) -> Result<Self, Error> {
        let mut traces: Vec<Trace> = chain.iter().filter_map(|curve| Trace::of(curve, length)).collect();
        let advance: f64 = traces
            .iter()
            .filter(|trace| trace.kind == Kind::Deck)
            .map(|trace| trace.ends()[1].x - trace.ends()[0].x)
            .sum();
        if advance > 0.0 {
            traces.reverse();
            traces.iter_mut().for_each(|trace| trace.nodes.reverse());
        }
        let kind = |i: usize| traces[i % traces.len()].kind;
        let leaving = |wanted: Kind| -> Vec<usize> {
            (0..traces.len()).filter(|&i| kind(i) == wanted && kind(i + 1) != wanted).collect()
        };
        let ([deck_end], [_]) = (&leaving(Kind::Deck)[..], &leaving(Kind::Profile)[..]) else {
            let place = traces.iter().find(|trace| trace.kind == Kind::Transom).map(Place::trace).unwrap_or_default();
            return Err(Error::net(
                place,
                "the deck or the profile is interrupted by another part of the rim",
                "give a step in the deck the kind deck, and keep transom for the hull's ends",
            ));
        };
        traces.rotate_left(deck_end + 1);
        let mut rim = Self { nodes: Vec::new(), kinds: Vec::new() };
        for trace in &traces {
            rim.nodes.pop();
            rim.kinds.pop();
            rim.nodes.extend(&trace.nodes);
            rim.kinds.resize(rim.nodes.len(), trace.kind);
        }
        Ok(rim)
    }

    pub fn position(&self, index: usize) -> Vec3 {
        self.nodes[index].position
    }

    /// The point `share` of the way from a node to the next, bent as the nodes around them suggest.
    pub fn between(&self, node: usize, share: f64) -> Vec3 {
        let count = self.nodes.len() - 1;
        let chord = |from: usize| self.position(from % count + 1) - self.position(from % count);
        let bend = |at: usize| {
            let (before, after) = (chord(at + count - 1), chord(at));
            let smooth = !self.nodes[at].knuckle && self.kinds[(at + count - 1) % count] == self.kinds[at % count];
            smooth.then(|| (after.normalize() - before.normalize()) / (before.norm() + after.norm()))
        };
        // The lesser bend, so that a straight run stays straight up to a corner.
        let bend = least([bend(node), bend(node + 1)].into_iter().flatten(), Vec3::norm).unwrap_or_default();
        self.position(node) + chord(node) * share - bend * (chord(node).norm_squared() * share * (1.0 - share))
    }

    pub fn positions(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.nodes.iter().map(|node| node.position)
    }

    pub fn foot(&self, target: Vec3) -> Foot {
        foot(self.positions(), target)
    }

    /// The index of the first and the last node of the profile or the deck.
    pub fn run(&self, kind: Kind) -> [usize; 2] {
        let segments = &self.kinds[..self.kinds.len() - 1];
        [
            segments.iter().position(|&k| k == kind).unwrap_or(0),
            segments.iter().rposition(|&k| k == kind).map_or(0, |i| i + 1),
        ]
    }

    /// Whether a curve only retraces the rim, as a station on a plumb stem or transom does.
    pub(super) fn carries(&self, trace: &Trace, reach: f64) -> bool {
        let off = trace.nodes.iter().filter(|node| node.given && self.foot(node.position).distance > reach / 4.0);
        off.take(1).count() == 0
    }

    /// The index of the node at which a curve that ends at `end` meets the rim.
    pub fn node_at(&self, end: Vec3) -> usize {
        self.foot(end).nearest_index()
    }

    /// Gives the rim a node at each end of the stations and knuckles. A station that cannot divide
    /// the hull, because it crosses another or returns to its start, goes to `others`.
    pub(super) fn attach(
        &mut self,
        chords: Vec<Trace>,
        knuckles: &[Trace],
        reach: f64,
        others: &mut Vec<Trace>,
    ) -> Vec<Station> {
        for end in chords.iter().chain(knuckles).flat_map(Trace::ends) {
            let near = self.foot(end);
            let [before, after] = [self.nodes[near.segment], self.nodes[near.segment + 1]];
            if near.distance <= 4.0 * reach && (self.position(near.nearest_index()) - near.point).norm() > reach / 20.0
            {
                let doubt =
                    before.doubt.max(after.doubt) + near.distance + (after.position - before.position).norm() / 50.0;
                self.nodes.insert(near.segment + 1, Node { position: near.point, given: false, knuckle: false, doubt });
                self.kinds.insert(near.segment, self.kinds[near.segment]);
            }
        }
        let mut stations: Vec<Station> = Vec::new();
        for mut trace in chords {
            let mut ends = trace.ends().map(|end| self.node_at(end));
            if ends[0] > ends[1] {
                ends.reverse();
                trace.nodes.reverse();
            }
            let within = |i: usize| ends[0] < i && i < ends[1];
            let clashes = |other: &Station| {
                other.ends == ends
                    || (within(other.ends[0]) != within(other.ends[1])
                        && !other.ends.iter().any(|end| ends.contains(end)))
            };
            if ends[1] - ends[0] < 2 || ends[1] - ends[0] + 2 >= self.nodes.len() || stations.iter().any(clashes) {
                others.push(trace);
            } else {
                stations.push(Station { trace, ends });
            }
        }
        stations
    }
}
