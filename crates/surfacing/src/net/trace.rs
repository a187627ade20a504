//! A given curve with points of its spline filled in between the given ones.

use crate::polyline::{Foot, angle, foot};
use loftsman_lines::{Kind, NetCurve, Spline};
use loftsman_nurbs::Vec3;

/// The longest step between nodes, as a share of the hull's length, along and across the ship.
/// Shorter steps hold the surface better between the given points and cost time.
const STEP: [f64; 2] = [8e-3, 3e-3];

/// The most that the curve may turn between nodes, in radians.
const TURN: f64 = 0.12;

/// The most nodes between two given points.
const MOST_PIECES: f64 = 16.0;

/// Given points closer than this share of a step need no node between them.
const CROWDED: f64 = 0.05;

/// The doubt of a node between given points, as a share of how far the parabolas through the points
/// on its two sides disagree.
const DOUBT: f64 = 0.15;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub position: Vec3,
    pub given: bool,
    pub knuckle: bool,
    /// How far the true curve may lie from a node that was filled in.
    pub doubt: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub name: String,
    pub kind: Kind,
    /// The line of the file on which the curve starts.
    pub line: Option<u32>,
    pub nodes: Vec<Node>,
}

impl Trace {
    pub fn of(curve: &NetCurve, length: f64) -> Option<Self> {
        let spline = Spline::through(curve)?;
        let (t, points) = (spline.parameters(), &curve.points);
        let given =
            |i: usize| Node { position: points[i].position, given: true, knuckle: points[i].knuckle, doubt: 0.0 };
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
            let steps = (along.x / STEP[0]).hypot(along.yz().norm() / STEP[1]) / length;
            let wanted = steps.max((angle(tangent(0.01), along) + angle(along, tangent(0.99))) / TURN);
            let pieces = wanted.ceil().clamp(if wanted < CROWDED { 1.0 } else { 2.0 }, MOST_PIECES) as usize;
            let disagreement = match (bend(i), bend(i + 1)) {
                (Some(a), Some(b)) => (a - b).norm(),
                (Some(a), None) | (None, Some(a)) => a.norm(),
                (None, None) => 0.0,
            };
            nodes.extend((1..pieces).map(|piece| {
                let share = piece as f64 / pieces as f64;
                let doubt = DOUBT * disagreement * step * step * share * (1.0 - share);
                Node { position: spline.curve().point(t[i] + share * step), given: false, knuckle: false, doubt }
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

    pub fn foot(&self, target: Vec3) -> Foot {
        foot(self.positions(), target)
    }
}
