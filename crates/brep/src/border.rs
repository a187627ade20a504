//! The curves that bound a face, evaluated through its surface.

use loftsman_nurbs::{Face, Jet, Side, Vec2, Vec3};

/// Steps allowed in a projection. Three are usual; the rest serve where the speed falls to zero.
const PROJECTION_STEPS: usize = 40;
/// A projection ends when its next step is this small relative to the coordinates, which is near their rounding.
const ROUNDING: f64 = 1e-14;
/// It also ends when the step is this small relative to the distance, which then cannot shrink further.
const SETTLED: f64 = 1e-6;

/// One of the curves that bound a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Border {
    /// A side of an untrimmed face.
    Side(Side),
    /// The curve `face.trims[ring].curves[curve]`.
    #[non_exhaustive]
    Trim {
        /// The index of the loop.
        ring: usize,
        /// The index of the curve in it.
        curve: usize,
    },
}

/// The part of a face's border that runs along a [`Link`](crate::Link).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeUse {
    /// The index of the face.
    pub face: usize,
    /// Which of its borders.
    pub border: Border,
    /// The border's own parameter at the link's start and end. It may decrease.
    pub range: [f64; 2],
    /// Whether the face's loop runs from the link's start to its end.
    pub forward: bool,
}

/// A place on a border.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BorderPoint {
    /// The border's parameter.
    pub t: f64,
    /// The surface's parameters.
    pub uv: Vec2,
    /// The surface's point and derivatives.
    pub jet: Jet,
    /// The derivative of the point by `t`.
    pub tangent: Vec3,
}

impl EdgeUse {
    /// The surface parameters at the border's parameter `t`.
    pub fn uv(&self, faces: &[Face], t: f64) -> Vec2 {
        let face = &faces[self.face];
        match self.border {
            Border::Side(side) => face.surface.edge_parameters(side, t),
            Border::Trim { ring, curve } => face.trims[ring].curves[curve].point(t).xy(),
        }
    }

    /// The parameter in `range` of the point nearest to `target` that a descent from `start` reaches.
    pub fn project(&self, faces: &[Face], target: Vec3, start: f64) -> f64 {
        self.foot(faces, target, start).t
    }

    /// The point at the border's parameter `t`.
    pub fn point(&self, faces: &[Face], t: f64) -> Vec3 {
        let uv = self.uv(faces, t);
        faces[self.face].surface.point(uv.x, uv.y)
    }

    /// The point and its derivatives at the border's parameter `t`.
    pub fn evaluate(&self, faces: &[Face], t: f64) -> BorderPoint {
        let face = &faces[self.face];
        let (uv, rate) = match self.border {
            Border::Side(Side::South | Side::North) => (self.uv(faces, t), Vec2::x()),
            Border::Side(Side::East | Side::West) => (self.uv(faces, t), Vec2::y()),
            Border::Trim { ring, curve } => {
                let [point, rate, _] = face.trims[ring].curves[curve].derivatives(t);
                (point.xy(), rate.xy())
            }
        };
        let jet = face.surface.jet(uv.x, uv.y);
        BorderPoint { t, uv, jet, tangent: jet.du * rate.x + jet.dv * rate.y }
    }

    /// The place that [`project`](Self::project) finds.
    pub fn foot(&self, faces: &[Face], target: Vec3, start: f64) -> BorderPoint {
        let (low, high) = (self.range[0].min(self.range[1]), self.range[0].max(self.range[1]));
        let mut best = self.evaluate(faces, start.clamp(low, high));
        let mut reach = (high - low) / 2.0;
        for _ in 0..PROJECTION_STEPS {
            let offset = target - best.jet.point;
            let speed = best.tangent.norm();
            let step = (offset.dot(&best.tangent) / (speed * speed)).clamp(-reach, reach);
            let next = (best.t + step).clamp(low, high);
            let settled = ROUNDING * target.amax() + SETTLED * offset.norm();
            if step.is_nan() || next == best.t || offset.dot(&best.tangent).abs() <= settled * speed {
                break;
            }
            let trial = self.evaluate(faces, next);
            if (target - trial.jet.point).norm_squared() < offset.norm_squared() {
                best = trial;
            } else if step.abs() * speed <= settled {
                break;
            } else {
                reach = (next - best.t).abs() / 4.0;
            }
        }
        best
    }
}
