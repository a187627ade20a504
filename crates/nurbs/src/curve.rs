use crate::control::{Rows, Vec4, checked_weights, lift, lower};
use crate::{Error, KnotVector, Vec3};

/// Newton steps allowed in a closest-point search; a good start needs about four.
pub(crate) const NEWTON_STEPS: usize = 24;

/// A clamped NURBS curve in space.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    knots: KnotVector,
    points: Vec<Vec3>,
    weights: Option<Vec<f64>>,
}

impl Curve {
    /// A curve from its knots, unweighted control points and optional weights.
    pub fn new(knots: KnotVector, points: Vec<Vec3>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        let weights = checked_weights(knots.count(), &points, weights)?;
        Ok(Self { knots, points, weights })
    }

    pub(crate) fn from_valid_parts(knots: KnotVector, points: Vec<Vec3>, weights: Option<Vec<f64>>) -> Self {
        Self { knots, points, weights }
    }

    /// The part on `range` of a curve whose knots need not be clamped.
    pub fn from_unclamped(
        degree: usize,
        knots: Vec<f64>,
        points: &[Vec3],
        weights: Option<Vec<f64>>,
        range: [f64; 2],
    ) -> Result<Self, Error> {
        let weights = checked_weights(knots.len().saturating_sub(degree.saturating_add(1)), points, weights)?;
        let (knots, cut) = Rows::new(degree, knots, lift(points, weights.as_deref()))?.cut(range, &[])?;
        let (points, weights) = lower(&cut, weights.is_some());
        Self::new(knots, points, weights)
    }

    /// Straight segments through `points`, on 0 to 1.
    pub fn polyline(points: Vec<Vec3>) -> Result<Self, Error> {
        Self::new(KnotVector::uniform(1, points.len())?, points, None)
    }

    /// The knots and the degree.
    pub fn knots(&self) -> &KnotVector {
        &self.knots
    }

    /// The control points, not multiplied by their weights.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The weights, if the curve is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The first and the last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> Vec3 {
        self.evaluate::<1>(t)[0]
    }

    /// The point and its first two derivatives at `t`.
    pub fn derivatives(&self, t: f64) -> [Vec3; 3] {
        self.evaluate(t)
    }

    fn evaluate<const N: usize>(&self, t: f64) -> [Vec3; N] {
        match self.knots.degree() {
            1 => self.evaluate_as::<N, 2>(1, t),
            3 => self.evaluate_as::<N, 4>(3, t),
            degree @ ..6 => self.evaluate_as::<N, 6>(degree, t),
            degree => self.evaluate_as::<N, { crate::MAX_DEGREE + 1 }>(degree, t),
        }
    }

    /// `WIDTH` bounds the control points that act; short rows of the basis stay in registers.
    #[inline(always)]
    fn evaluate_as<const N: usize, const WIDTH: usize>(&self, degree: usize, t: f64) -> [Vec3; N] {
        let (first, rows) = self.knots.basis_rows::<WIDTH>(degree, t, N - 1);
        let points = &self.points[first..=first + degree];
        let Some(weights) = &self.weights else {
            return std::array::from_fn(|order| rows[order].iter().zip(points).map(|(&b, p)| p * b).sum());
        };
        let sums: [Vec4; N] = std::array::from_fn(|order| {
            let terms = rows[order].iter().zip(points).zip(&weights[first..]);
            terms.map(|((b, p), w)| p.push(1.0) * (b * w)).sum()
        });
        let mut out = [Vec3::zeros(); N];
        for order in 0..N {
            let lower: Vec3 =
                (1..=order).map(|k| out[order - k] * (sums[k].w * if k < order { 2.0 } else { 1.0 })).sum();
            out[order] = (sums[order].xyz() - lower) / sums[0].w;
        }
        out
    }

    /// The parameter of the nearest point that a descent from `start` reaches.
    pub fn project(&self, target: Vec3, start: f64) -> f64 {
        let [low, high] = self.domain();
        let mut t = start.clamp(low, high);
        for _ in 0..NEWTON_STEPS {
            let [point, slope, bend] = self.derivatives(t);
            let offset = target - point;
            let stiffness = (slope.norm_squared() - offset.dot(&bend)).max(0.25 * slope.norm_squared());
            let step = offset.dot(&slope) / stiffness;
            if !step.is_finite() || step.abs() <= 1e-15 * (high - low) {
                break;
            }
            let mut tries = (0..12).map(|halvings| (t + step / f64::from(1 << halvings)).clamp(low, high));
            match tries.find(|&next| (target - self.point(next)).norm_squared() < offset.norm_squared()) {
                Some(next) => t = next,
                None => break,
            }
        }
        t
    }

    /// The parameter of the point nearest to `target` on the whole curve.
    pub fn closest(&self, target: Vec3) -> f64 {
        let per_span = 2 * self.knots.degree();
        let distance = |t: f64| (self.point(t) - target).norm_squared();
        let breaks = self.knots.breaks();
        let inside = |span: &[f64]| {
            let (start, step) = (span[0], (span[1] - span[0]) / per_span as f64);
            (0..per_span).map(move |i| start + step * (i as f64 + 0.5))
        };
        let samples: Vec<(f64, f64)> = breaks.windows(2).flat_map(inside).map(|t| (t, distance(t))).collect();
        let best = (0..samples.len()).min_by(|&a, &b| samples[a].1.total_cmp(&samples[b].1)).unwrap_or(0);
        // A descent stops at a corner, so it starts from the neighbouring samples too.
        let starts = &samples[best.saturating_sub(1)..samples.len().min(best + 2)];
        let feet = starts.iter().map(|start| self.project(target, start.0));
        feet.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(breaks[0])
    }

    /// The same curve run backward over the same domain.
    pub fn reversed(&self) -> Self {
        Self {
            knots: self.knots.reversed(),
            points: self.points.iter().rev().copied().collect(),
            weights: self.weights.as_ref().map(|w| w.iter().rev().copied().collect()),
        }
    }

    /// The curve with every control point moved by `map`: exact for an affine map.
    pub fn mapped(&self, map: impl Fn(Vec3) -> Vec3) -> Self {
        Self {
            knots: self.knots.clone(),
            points: self.points.iter().map(|&p| map(p)).collect(),
            weights: self.weights.clone(),
        }
    }

    /// The part on `range`, with the same parameters.
    pub fn segment(&self, range: [f64; 2]) -> Result<Self, Error> {
        self.cut(range, &[])
    }

    /// The same curve with `knots` inserted.
    pub fn refined(&self, knots: &[f64]) -> Result<Self, Error> {
        self.cut(self.domain(), knots)
    }

    fn cut(&self, range: [f64; 2], extra: &[f64]) -> Result<Self, Error> {
        let rows = Rows::new(self.knots.degree(), self.knots.as_slice().to_vec(), lift(&self.points, self.weights()))?;
        let (knots, cut) = rows.cut(range, extra)?;
        let (points, weights) = lower(&cut, self.weights.is_some());
        Self::new(knots, points, weights)
    }
}
