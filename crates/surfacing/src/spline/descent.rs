//! The nearest point of the spline.

use super::{Local, LocalSpline, Spot};
use loftsman_nurbs::{Vec2, Vec3};

impl Local {
    /// The step in the parameters that comes nearest to `offset`, without changing those that are `held`.
    #[inline]
    pub fn step_toward(&self, offset: Vec3, held: [bool; 2]) -> Vec2 {
        let [e, f, g] = [self.d[0].norm_squared(), self.d[0].dot(&self.d[1]), self.d[1].norm_squared()];
        let pull = Vec2::new(offset.dot(&self.d[0]), offset.dot(&self.d[1]));
        match held {
            [false, false] => {
                Vec2::new(g * pull.x - f * pull.y, e * pull.y - f * pull.x) / (e * g * (1.0 + 1e-9) - f * f)
            }
            _ => Vec2::from_fn(|axis, _| if held[axis] { 0.0 } else { pull[axis] / [e, g][axis] }),
        }
    }
}

impl LocalSpline {
    /// The nearest place that a descent from `start` reaches, and the point there.
    pub fn descend(&self, target: Vec3, start: Spot, held: [bool; 2]) -> (Spot, Vec3) {
        const STEPS: usize = 10;
        /// The search ends when a step is this small beside the distance that remains.
        const SETTLED: f64 = 0.01;
        let mut spot = self.located(start);
        let mut here = self.local(spot);
        for _ in 0..STEPS {
            let offset = target - here.point;
            let step = here.step_toward(offset, held);
            let travel = (here.d[0] * step.x + here.d[1] * step.y).norm();
            if !travel.is_finite() || travel <= SETTLED * offset.norm() + 1e-13 * target.amax() {
                break;
            }
            let mut tries = [1.0, 0.4, 0.1, 0.02]
                .into_iter()
                .map(|share| self.stepped(spot, step * share))
                .map(|next| (next, self.local(next)));
            match tries.find(|(.., there)| (target - there.point).norm_squared() < offset.norm_squared()) {
                Some(closer) => (spot, here) = closer,
                None => break,
            }
        }
        (spot, here.point)
    }
}
