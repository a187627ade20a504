//! The points along each link. They are placed once, and every face on the link uses them.

use crate::Vertex;
use crate::plan::Plan;
use crate::sag::Tolerance;
use crate::spacing::{interval, space};
use loftsman_brep::Link;
use loftsman_nurbs::polyline::nearest_on_segment;
use loftsman_nurbs::{Face, Vec3};

/// The fraction of the sag that a link may use. Its steps are never cut again, so they leave the
/// triangles on them some room.
const ALLOWED_SAG: f64 = 0.9;
/// The share that its steps are planned for.
const PLANNED_SAG: f64 = 0.8;
/// A link's steps are this fraction of the cells beside it, so that the triangles between hold too.
const CELL_SHARE: f64 = 0.97;
/// How often a step may be halved.
const MAX_HALVINGS: usize = 16;

/// A point on a link, as each of its faces sees it; a free edge repeats its one.
#[derive(Clone, Copy)]
pub(crate) struct SharedPoint {
    t: [f64; 2],
    pub sides: [Vertex; 2],
}

impl SharedPoint {
    pub fn position(&self) -> Vec3 {
        (self.sides[0].position + self.sides[1].position) / 2.0
    }
}

pub(crate) struct LinkSampler<'a> {
    pub faces: &'a [Face],
    pub plans: &'a [Plan],
    pub tolerance: &'a Tolerance,
    pub link: &'a Link,
}

impl LinkSampler<'_> {
    /// The points from the link's start to its end, at least `least` steps apart.
    pub fn points(&self, least: usize) -> Vec<SharedPoint> {
        let (link, last) = (self.link, self.link.uses.len() - 1);
        let [start, end] = [0, 1].map(|end| self.at([link.uses[0].range[end], link.uses[last].range[end]]));
        let breaks: Vec<f64> = link.stations.iter().map(|station| station.t[0]).collect();
        let floor = ((least as f64 - 0.5) / (breaks[breaks.len() - 1] - breaks[0])).powi(2);
        let demands: Vec<f64> = (0..breaks.len() - 1).map(|step| self.demand(step).max(floor)).collect();
        let inner = |&t: &f64| {
            let k = interval(&breaks, t);
            let [before, after] = [k, k + 1].map(|k| link.stations[k].t[1]);
            self.near([t, before + (after - before) * (t - breaks[k]) / (breaks[k + 1] - breaks[k])])
        };
        let (planned, mut points) = (space(&breaks, &demands), vec![start]);
        for next in planned[1..planned.len() - 1].iter().map(inner).chain([end]) {
            self.extend(&mut points, next, if link.collapsed { 0 } else { MAX_HALVINGS });
        }
        points
    }

    /// The square of the steps per unit that are wanted from one station to the next.
    fn demand(&self, step: usize) -> f64 {
        let (from, to) = (self.link.stations[step], self.link.stations[step + 1]);
        let mut squared: f64 = 0.0;
        for (side, part) in self.link.uses.iter().enumerate() {
            let [from, to] = [from, to].map(|station| part.uv(self.faces, station.t[side]));
            squared = squared.max((self.plans[part.face].cells_between(from, to) / CELL_SHARE).powi(2));
        }
        if !self.link.collapsed {
            let (length, sag) = ((to.point - from.point).norm(), self.tolerance.sag_between(from.point, to.point));
            let height = height(from.point, to.point, self.point(0, from.t[0].midpoint(to.t[0])));
            let turn = 8.0 * height / length.max(sag) / self.tolerance.angle;
            squared = squared
                .max(height / (PLANNED_SAG * sag))
                .max(turn * turn)
                .max((length / self.tolerance.max_edge).powi(2) / PLANNED_SAG);
        }
        squared / (to.t[0] - from.t[0]).powi(2)
    }

    fn point(&self, side: usize, t: f64) -> Vec3 {
        self.link.uses[side].point(self.faces, t)
    }

    fn vertex(&self, side: usize, t: f64) -> Vertex {
        let part = &self.link.uses[side];
        Vertex::on(&self.faces[part.face].surface, part.uv(self.faces, t))
    }

    fn at(&self, t: [f64; 2]) -> SharedPoint {
        SharedPoint { t, sides: [self.vertex(0, t[0]), self.vertex(self.link.uses.len() - 1, t[1])] }
    }

    /// The point at `t` on the first face, and its foot near `guess` on the second.
    fn near(&self, [t, guess]: [f64; 2]) -> SharedPoint {
        let first = self.vertex(0, t);
        let Some(part) = self.link.uses.get(1) else { return SharedPoint { t: [t; 2], sides: [first; 2] } };
        let second = self.vertex(1, guess);
        // Faces cut from one spline share their parameter, and the guess is right.
        if (second.position - first.position).norm()
            <= 1e-6 * self.tolerance.sag_between(first.position, first.position)
        {
            return SharedPoint { t: [t, guess], sides: [first, second] };
        }
        let foot = part.project(self.faces, first.position, guess);
        SharedPoint { t: [t, foot], sides: [first, self.vertex(1, foot)] }
    }

    /// Adds `next`, and before it the points that the step there needs.
    fn extend(&self, points: &mut Vec<SharedPoint>, next: SharedPoint, halvings: usize) {
        let last = points[points.len() - 1];
        // Where the two faces part, the second one's foot jumps, and no halving would mend that.
        let [from, to] = [last, next].map(|point| point.sides[0].position);
        let middle = || self.point(0, last.t[0].midpoint(next.t[0]));
        let is_long = || (middle() - from).norm() + (to - middle()).norm() > self.tolerance.sag_between(from, to);
        if halvings > 0 && !self.holds(&last, &next) && is_long() {
            self.extend(points, self.near([0, 1].map(|side| last.t[side].midpoint(next.t[side]))), halvings - 1);
            self.extend(points, next, halvings - 1);
        } else {
            points.push(next);
        }
    }

    fn holds(&self, from: &SharedPoint, to: &SharedPoint) -> bool {
        (0..self.link.uses.len()).all(|side| {
            let (start, end) = (&from.sides[side], &to.sides[side]);
            let at = |share: f64| self.point(side, from.t[side] + (to.t[side] - from.t[side]) * share);
            let middle = at(0.5);
            let chord = self.tolerance.chord(start, end, middle);
            // The normals show how the link bends out of the surface, but not how it bends within it.
            let straight = |point: Vec3| height(start.position, end.position, point) <= ALLOWED_SAG * chord.allowed;
            chord.load() <= 1.0
                && chord.sag.abs() <= ALLOWED_SAG * chord.allowed
                && straight(middle)
                && (side == 1 || (straight(at(0.25)) && straight(at(0.75))))
        })
    }
}

/// The distance of `point` from the segment between two others.
fn height(start: Vec3, end: Vec3, point: Vec3) -> f64 {
    nearest_on_segment(start, end, point).distance
}
