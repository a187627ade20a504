//! Following the line in which a plane cuts a surface.

use crate::Error;
use crate::outline::lift;
use loftsman_nurbs::{Curve, Surface, Vec2, Vec3, chord_parameters};

/// Steps along the line, in the unit square of the parameters. The longest must not jump a bump.
const LONGEST_STEP: f64 = 1.0 / 32.0;
const SHORTEST_STEP: f64 = 1e-7;
/// The cosine of the most that the line may turn in a step (8°); more would let it change branches.
const STRAIGHT: f64 = 0.99;
/// Below this step a turn is a crease of the surface, and is let pass.
const CREASE_STEP: f64 = 1e-5;
const MAX_STEPS: usize = 20_000;
const NEWTON_STEPS: usize = 12;

/// A plane across one of the axes. What lies below it, against `up`, is kept.
#[derive(Clone, Copy)]
pub(crate) struct Plane {
    pub axis: usize,
    pub level: f64,
    /// 1 or -1.
    pub up: f64,
}

impl Plane {
    pub fn height(&self, point: Vec3) -> f64 {
        (point[self.axis] - self.level) * self.up
    }
}

/// The height above a plane, over the unit square of a surface's parameters.
pub(crate) struct Relief<'a> {
    surface: &'a Surface,
    plane: Plane,
    accuracy: f64,
    low: Vec2,
    spans: Vec2,
}

impl<'a> Relief<'a> {
    pub fn new(surface: &'a Surface, plane: Plane, accuracy: f64) -> Self {
        let [low, high] = [0.0, 1.0].map(|end| Vec2::new(surface.u().at(end), surface.v().at(end)));
        Self { surface, plane, accuracy, low, spans: high - low }
    }

    pub fn unit(&self, uv: Vec2) -> Vec2 {
        (uv - self.low).component_div(&self.spans)
    }

    fn uv(&self, unit: Vec2) -> Vec2 {
        self.low + unit.component_mul(&self.spans)
    }

    fn height_and_slope(&self, at: Vec2) -> (f64, Vec2) {
        let (uv, axis) = (self.uv(at), self.plane.axis);
        let jet = self.surface.jet(uv.x, uv.y);
        (self.plane.height(jet.point), Vec2::new(jet.du[axis], jet.dv[axis]).component_mul(&self.spans) * self.plane.up)
    }

    /// Along the line, with what is kept on the left.
    fn direction(&self, at: Vec2) -> Vec2 {
        let slope = self.height_and_slope(at).1;
        Vec2::new(-slope.y, slope.x).try_normalize(0.0).unwrap_or_default()
    }

    /// The point of the line beside `at`.
    fn settled(&self, mut at: Vec2) -> Option<Vec2> {
        let inside = |at: Vec2| at.map(|share| share.clamp(0.0, 1.0));
        for _ in 0..NEWTON_STEPS {
            at = inside(at);
            let (height, slope) = self.height_and_slope(at);
            let next = inside(at - slope * (height / slope.norm_squared()));
            if height.abs() <= self.accuracy / 16.0 {
                return Some(if next.iter().all(|share| share.is_finite()) { next } else { at });
            }
            at = next;
        }
        None
    }

    fn stuck(&self, at: Vec2) -> Error {
        let uv = self.uv(at);
        Error::Grazing(self.surface.point(uv.x, uv.y))
    }

    /// Follows the line from `start` to the first of the `ends` on it, whose index is returned with
    /// the way there. If the line is to be `closed`, its own start is the only end.
    pub fn trace(&self, start: Vec2, ends: &[Vec2], closed: bool) -> Result<(usize, Vec<Vec2>), Error> {
        // A corner that lies nearly in the plane stands for the crossing beside it.
        let on_line = |&uv: &Vec2| self.settled(self.unit(uv)).unwrap_or(self.unit(uv));
        let ends: Vec<Vec2> = ends.iter().map(on_line).collect();
        let mut at = on_line(&start);
        let (mut way, mut step) = (vec![at], LONGEST_STEP / 4.0);
        for _ in 0..MAX_STEPS {
            let direction = self.direction(at);
            let distance = |end: &usize| (ends[*end] - at).norm();
            let ahead =
                |end: &usize| (ends[*end] - at).dot(&direction) > 0.0 || (!closed && distance(end) < SHORTEST_STEP);
            let near = (0..ends.len()).filter(ahead).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let smooth = |next: Vec2| {
                let chord = (next - at).normalize();
                let straight = chord.dot(&direction) > STRAIGHT && direction.dot(&self.direction(next)) > STRAIGHT;
                straight || (next - at).norm() < CREASE_STEP
            };
            if let Some(end) = near.filter(|end| distance(end) <= 1.5 * step) {
                if smooth(ends[end]) {
                    way.extend((distance(&end) >= SHORTEST_STEP || way.len() > 1).then_some(ends[end]));
                    return Ok((end, way));
                }
                step = distance(&end) / 2.0;
            }
            match self
                .settled(at + direction * step)
                .filter(|&next| (0.2..2.0).contains(&((next - at).norm() / step)) && smooth(next))
            {
                Some(next) => {
                    at = next;
                    way.push(next);
                    step = LONGEST_STEP.min(1.5 * step);
                }
                None if step > SHORTEST_STEP => step /= 2.0,
                None => break,
            }
        }
        Err(self.stuck(at))
    }

    /// A traced way as a smooth trim from exactly `ends[0]` to `ends[1]`, whose image lies in the plane.
    pub fn trim(&self, way: &[Vec2], ends: [Vec2; 2]) -> Result<Curve, Error> {
        let mut points: Vec<Vec3> = way.iter().map(|&at| self.uv(at).push(0.0)).collect();
        (points[0], points[way.len() - 1]) = ends.map(|end| end.push(0.0)).into();
        // An even pace in space lets CAD integrate along the edge accurately with few points.
        let parameters = chord_parameters(&points.iter().map(|&uv| lift(self.surface, uv)).collect::<Vec<_>>());
        let miss = |at: Vec2| self.height_and_slope(at).0.abs();
        let allowed = ends.iter().map(|&end| 2.0 * miss(self.unit(end))).fold(self.accuracy, f64::max);
        Ok(Curve::approximate(parameters.into_iter().zip(points).collect(), |_, guess| {
            let at = Some(self.unit(guess.xy())).filter(|&at| miss(at) > allowed)?;
            Some(self.uv(self.settled(at)?).push(0.0))
        })?)
    }
}
