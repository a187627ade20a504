//! A given curve with points of its spline filled in between the given ones.

use loftsman_lines::{Kind, NetCurve, Spline};
use loftsman_nurbs::Vec3;
use loftsman_nurbs::polyline::{Nearest, angle, nearest, nearest_on_segment};

/// The longest step between nodes, as a share of the hull's length, along and across the ship.
/// Shorter steps hold the surface better between the given points and cost time.
const STEP: [f64; 2] = [8e-3, 3e-3];

/// The most that the curve may turn between nodes, in radians.
const TURN: f64 = 0.12;

/// The most nodes between two given points.
const MOST_PIECES: f64 = 16.0;

/// Given points closer than this share of a step need no node between them.
const CROWDED: f64 = 0.05;

/// Dense points are thinned to this share of a step apart, if that leaves no more than one in so many.
/// The surface has no spans short enough to miss those between.
const THINNED: (f64, usize) = (0.8, 2);

/// The doubt of a node between given points, as a share of how far the parabolas through the points
/// on its two sides disagree.
const DOUBT: f64 = 0.15;

/// A strip is narrow if its width is less than this share of the step between its given points.
const NARROW: f64 = 0.05;

/// The doubt of a guessed point, as a share of the hull's length.
const GUESS: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub position: Vec3,
    pub given: bool,
    /// Whether the reader estimated it, or a point that it lies next to.
    pub inferred: bool,
    pub knuckle: bool,
    /// How far the true curve may lie from a node that was filled in.
    pub doubt: f64,
    /// Whether the node is on the profile, and the hull meets its mirror image smoothly there.
    pub round: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub name: String,
    pub kind: Kind,
    /// The line of the file on which the curve starts.
    pub line: Option<u32>,
    pub nodes: Vec<Node>,
}

/// How many steps between nodes a chord takes, were it straight.
fn steps(chord: Vec3, length: f64) -> f64 {
    (chord.x / STEP[0]).hypot(chord.yz().norm() / STEP[1]) / length
}

/// A curve that has far more points than it needs nodes, with only as many as hold the surface. Its
/// corners stay, and so do the ends of its straight runs on a flat.
fn thinned(curve: &NetCurve, length: f64) -> Option<NetCurve> {
    let (mut points, mut gathered) = (vec![*curve.points.first()?], 0.0);
    for [before, point, after] in curve.points.array_windows() {
        let [from, to] = [point.position - before.position, after.position - point.position];
        let ends_flat = (1..3).any(|axis| (from[axis] == 0.0) != (to[axis] == 0.0));
        gathered += steps(from, length).max(angle(from, to) / TURN);
        if gathered + steps(to, length) > THINNED.0
            || ends_flat
            || point.knuckle
            || point.inferred != before.inferred
            || point.inferred != after.inferred
        {
            points.push(*point);
            gathered = 0.0;
        }
    }
    points.extend(curve.points.last());
    (points.len() * THINNED.1 < curve.points.len()).then(|| NetCurve::new(&curve.name, curve.kind, points))
}

impl Trace {
    pub fn of(curve: &NetCurve, length: f64) -> Option<Self> {
        let thinned = thinned(curve, length);
        let (curve, crowded) = thinned.as_ref().map_or((curve, CROWDED), |thinned| (thinned, 1.0));
        let spline = Spline::through(curve)?;
        let (t, points) = (spline.parameters(), &curve.points);
        // The faded end of a knuckle only says which way it goes.
        let is_guess = |i: usize| {
            curve.kind == Kind::Knuckle
                && points[i].inferred
                && points[i].line.is_none()
                && (i == 0 || i + 1 == points.len())
        };
        let guessed = |i: usize| if is_guess(i) { GUESS * length } else { 0.0 };
        let given = |i: usize| Node {
            position: points[i].position,
            given: !is_guess(i),
            inferred: points[i].inferred,
            knuckle: points[i].knuckle,
            doubt: guessed(i),
            round: false,
        };
        let chord = |i: usize| points[i + 1].position - points[i].position;
        // Half the second derivative of the parabola through a point and its two neighbours.
        let bend = |i: usize| {
            let smooth = 0 < i && i + 1 < points.len() && !points[i].knuckle;
            smooth.then(|| (chord(i).normalize() - chord(i - 1).normalize()) / (t[i + 1] - t[i - 1]))
        };
        let mut nodes = vec![given(0)];
        for i in 0..points.len() - 1 {
            let (step, along) = (t[i + 1] - t[i], chord(i));
            let tangent = |share: f64| spline.curve().derivatives(t[i] + share * step)[1];
            let wanted = steps(along, length).max((angle(tangent(0.01), along) + angle(along, tangent(0.99))) / TURN);
            let pieces = wanted.ceil().clamp(if wanted < crowded { 1.0 } else { 2.0 }, MOST_PIECES) as usize;
            let disagreement = match (bend(i), bend(i + 1)) {
                (Some(a), Some(b)) => (a - b).norm(),
                (Some(a), None) | (None, Some(a)) => a.norm(),
                (None, None) => 0.0,
            };
            nodes.extend((1..pieces).map(|piece| {
                let share = piece as f64 / pieces as f64;
                let position = spline.curve().point(t[i] + share * step);
                let doubt = DOUBT * disagreement * step * step * share * (1.0 - share)
                    + guessed(i) * (1.0 - share)
                    + guessed(i + 1) * share;
                Node {
                    position,
                    given: false,
                    inferred: points[i].inferred || points[i + 1].inferred,
                    knuckle: false,
                    doubt,
                    round: false,
                }
            }));
            nodes.push(given(i + 1));
        }
        Some(Self { name: curve.name.clone(), kind: curve.kind, line: points[0].line, nodes })
    }

    pub fn positions(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.nodes.iter().map(|node| node.position)
    }

    pub fn given(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.nodes.iter().filter(|node| node.given).map(|node| node.position)
    }

    pub fn ends(&self) -> [Vec3; 2] {
        [self.nodes[0].position, self.nodes[self.nodes.len() - 1].position]
    }

    pub fn nearest(&self, target: Vec3) -> Nearest {
        let [start, end] = self.ends();
        nearest(self.positions(), target).unwrap_or_else(|| nearest_on_segment(start, end, target))
    }

    /// The place nearest to `target`, as the index of a node plus a share of the step to the next.
    pub fn place_of(&self, target: Vec3) -> f64 {
        let near = self.nearest(target);
        near.segment as f64 + near.fraction
    }

    pub fn last_place(&self) -> f64 {
        (self.nodes.len() - 1) as f64
    }

    /// The two nodes around a place, and the share of the way from the one to the other.
    pub fn step_at(&self, place: f64) -> ([Node; 2], f64) {
        let index = (place as usize).min(self.nodes.len() - 2);
        ([self.nodes[index], self.nodes[index + 1]], place - index as f64)
    }

    pub fn point(&self, place: f64) -> Vec3 {
        let ([before, after], share) = self.step_at(place);
        before.position.lerp(&after.position, share)
    }

    pub fn tangent(&self, place: f64) -> Vec3 {
        let ([before, after], _) = self.step_at(place);
        (after.position - before.position).try_normalize(0.0).unwrap_or_default()
    }

    /// The length from the start to each node.
    pub fn girths(&self) -> Vec<f64> {
        loftsman_nurbs::chord_parameters(&self.positions().collect::<Vec<_>>())
    }

    /// Draws the nodes between given points parallel to `other`, wherever it runs close beside them.
    /// Two curves that were splined apart would twist the narrow strip between them, as on a bar keel.
    pub fn follow(&mut self, other: &Trace) {
        let given: Vec<usize> = (0..self.nodes.len()).filter(|&node| self.nodes[node].given).collect();
        for &[from, to] in given.array_windows() {
            let ends = [from, to].map(|node| self.nodes[node].position);
            let places = ends.map(|end| other.place_of(end));
            let [first, last] = [0, 1].map(|end| ends[end] - other.point(places[end]));
            if first.norm().max(last.norm()) < NARROW * (ends[1] - ends[0]).norm() {
                for (step, node) in self.nodes[from..to].iter_mut().enumerate().skip(1) {
                    let share = step as f64 / (to - from) as f64;
                    node.position = other.nearest(node.position).point + first.lerp(&last, share);
                    node.doubt = 0.0;
                }
            }
        }
    }

    /// Halves the step at one end again and again, down to `shortest`.
    pub fn crowd_toward(&mut self, end: usize, shortest: f64) {
        let last = |nodes: &[Node]| end * (nodes.len() - 2);
        while let &[a, b] = &self.nodes[last(&self.nodes)..][..2]
            && (b.position - a.position).norm() > 2.0 * shortest
        {
            let (position, doubt) = ((a.position + b.position) / 2.0, (a.doubt + b.doubt) / 2.0);
            self.nodes.insert(
                last(&self.nodes) + 1,
                Node {
                    position,
                    given: false,
                    inferred: a.inferred || b.inferred,
                    knuckle: false,
                    doubt,
                    round: false,
                },
            );
        }
    }

    /// The part between two places, with its ends moved to `ends`.
    pub fn part(&self, places: [f64; 2], ends: [Vec3; 2]) -> Self {
        let end = |which: usize| {
            let ([before, after], share) = self.step_at(places[which]);
            let near = if share < 0.5 { before } else { after };
            let step = (after.position - before.position).norm();
            match (near.position - ends[which]).norm() < CROWDED * step {
                true => Node { position: ends[which], ..near },
                false => Node {
                    position: ends[which],
                    given: false,
                    inferred: before.inferred || after.inferred,
                    knuckle: false,
                    doubt: before.doubt.max(after.doubt),
                    round: before.round && after.round,
                },
            }
        };
        let inside =
            |(index, _): &(usize, &Node)| (places[0] + CROWDED..places[1] - CROWDED).contains(&(*index as f64));
        let inner = self.nodes.iter().enumerate().filter(inside).map(|(_, node)| *node);
        let nodes = [end(0)].into_iter().chain(inner).chain([end(1)]).collect();
        Self { name: self.name.clone(), nodes, ..*self }
    }
}
