use crate::control::{Rows, Vec4, checked_weights, lift, lower, transpose};
use crate::curve::NEWTON_STEPS;
use crate::{Curve, Error, Jet, KnotVector, MAX_DEGREE, Vec2, Vec3};

/// A clamped tensor-product NURBS surface. Control points are stored with u varying fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    u: KnotVector,
    v: KnotVector,
    points: Vec<Vec3>,
    weights: Option<Vec<f64>>,
}

/// One of a surface's four edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    /// The lowest v; runs with u.
    South,
    /// The highest u; runs with v.
    East,
    /// The highest v; runs with u.
    North,
    /// The lowest u; runs with v.
    West,
}

impl Side {
    /// All four, anticlockwise about the normal.
    pub const ALL: [Side; 4] = [Side::South, Side::East, Side::North, Side::West];
}

impl Surface {
    /// A surface from its knots, unweighted control points and optional weights.
    pub fn new(u: KnotVector, v: KnotVector, points: Vec<Vec3>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        let weights = checked_weights(u.count() * v.count(), &points, weights)?;
        Ok(Self { u, v, points, weights })
    }

    /// The part on `ranges` of a surface whose knots need not be clamped. Pairs hold u, then v.
    pub fn from_unclamped(
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        points: &[Vec3],
        weights: Option<Vec<f64>>,
        ranges: [[f64; 2]; 2],
    ) -> Result<Self, Error> {
        let count = |axis: usize| knots[axis].len().saturating_sub(degrees[axis].saturating_add(1));
        let weights = checked_weights(count(0) * count(1), points, weights)?;
        Self::cut(degrees, knots, points, weights.as_deref(), ranges, [&[], &[]])
    }

    fn cut(
        degrees: [usize; 2],
        [u, v]: [Vec<f64>; 2],
        points: &[Vec3],
        weights: Option<&[f64]>,
        ranges: [[f64; 2]; 2],
        extra: [&[f64]; 2],
    ) -> Result<Self, Error> {
        let (v, rows) = Rows::new(degrees[1], v, lift(points, weights))?.cut(ranges[1], extra[1])?;
        let columns = transpose(&rows, rows.len() / v.count());
        let (u, columns) = Rows::new(degrees[0], u, columns)?.cut(ranges[0], extra[0])?;
        let (points, weights) = lower(&transpose(&columns, v.count()), weights.is_some());
        Self::new(u, v, points, weights)
    }

    fn recut(&self, ranges: [[f64; 2]; 2], extra: [&[f64]; 2]) -> Result<Self, Error> {
        let knots = [self.u.as_slice().to_vec(), self.v.as_slice().to_vec()];
        Self::cut([self.u.degree(), self.v.degree()], knots, &self.points, self.weights(), ranges, extra)
    }

    /// The part on the ranges `u` and `v`, with the same parameters.
    pub fn segment(&self, u: [f64; 2], v: [f64; 2]) -> Result<Self, Error> {
        self.recut([u, v], [&[], &[]])
    }

    /// The same surface with knots inserted.
    pub fn refined(&self, u: &[f64], v: &[f64]) -> Result<Self, Error> {
        self.recut([self.u.domain(), self.v.domain()], [u, v])
    }

    /// The knots and the degree along u.
    #[inline]
    pub fn u(&self) -> &KnotVector {
        &self.u
    }

    /// The knots and the degree along v.
    #[inline]
    pub fn v(&self) -> &KnotVector {
        &self.v
    }

    /// The control points, not multiplied by their weights; u varies fastest.
    #[inline]
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The weights, if the surface is rational.
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The point at `(u, v)`.
    pub fn point(&self, u: f64, v: f64) -> Vec3 {
        self.evaluate::<1>(u, v).point
    }

    /// The point and its first two derivatives at `(u, v)`.
    pub fn jet(&self, u: f64, v: f64) -> Jet {
        self.evaluate::<3>(u, v)
    }

    /// The unit normal `∂u × ∂v`. On a collapsed edge it is the limit from inside; it is zero only
    /// where the surface has no area.
    pub fn normal(&self, u: f64, v: f64) -> Vec3 {
        let inward = |step: f64| (u + step * (self.u.at(0.5) - u), v + step * (self.v.at(0.5) - v));
        let mut tries = [0.0, 1e-6, 1e-4, 1e-2].into_iter().map(inward);
        tries.find_map(|(u, v)| self.evaluate::<2>(u, v).normal()).unwrap_or_default()
    }

    /// Evaluates the derivatives of order below `N`.
    fn evaluate<const N: usize>(&self, u: f64, v: f64) -> Jet {
        match [self.u.degree(), self.v.degree()] {
            [3, 3] if self.weights.is_none() => self.evaluate_as::<N, 4, 3>([3, 3], u, v),
            [1, 1] if self.weights.is_none() => self.evaluate_as::<N, 2, 3>([1, 1], u, v),
            degrees @ [..6, ..6] => self.evaluate_as::<N, 6, 4>(degrees, u, v),
            degrees => self.evaluate_as::<N, { MAX_DEGREE + 1 }, 4>(degrees, u, v),
        }
    }

    /// `WIDTH` bounds the control points that act along a direction; `AXES` is 4 to carry weights.
    #[inline(always)]
    fn evaluate_as<const N: usize, const WIDTH: usize, const AXES: usize>(
        &self,
        degrees: [usize; 2],
        u: f64,
        v: f64,
    ) -> Jet {
        let (first_u, along) = self.u.basis_rows::<WIDTH>(degrees[0], u, N - 1);
        let (first_v, across) = self.v.basis_rows::<WIDTH>(degrees[1], v, N - 1);
        // Summing offsets from a nearby control point keeps derivatives exact far from the origin.
        let origin = self.points[first_v * self.u.count() + first_u];
        let weights = self.weights().filter(|_| AXES == 4);
        let add = |sum: &mut [f64; AXES], term: &[f64], share: f64| (0..AXES).for_each(|c| sum[c] += term[c] * share);
        let mut sums = [[[0.0; AXES]; 3]; 3];
        #[expect(clippy::needless_range_loop, reason = "j counts rows of control points and columns of the basis")]
        for j in 0..degrees[1] + 1 {
            let start = (first_v + j) * self.u.count() + first_u;
            let mut row = [[0.0; AXES]; N];
            for (i, point) in self.points[start..][..degrees[0] + 1].iter().enumerate() {
                let ([[x, y, z]], [[x0, y0, z0]]) = (point.data.0, origin.data.0);
                let weight = weights.map_or(1.0, |w| w[start + i]);
                let point = [(x - x0) * weight, (y - y0) * weight, (z - z0) * weight, weight];
                for (order, sum) in row.iter_mut().enumerate() {
                    add(sum, &point, along[order][i]);
                }
            }
            for (a, partial) in row.iter().enumerate() {
                for (b, sum) in sums[a].iter_mut().enumerate().take(N - a) {
                    add(sum, partial, across[b][j]);
                }
            }
        }
        let s = |a: usize, b: usize| Vec3::new(sums[a][b][0], sums[a][b][1], sums[a][b][2]);
        if weights.is_none() {
            return Jet { point: origin + s(0, 0), du: s(1, 0), dv: s(0, 1), duu: s(2, 0), duv: s(1, 1), dvv: s(0, 2) };
        }
        let w = |a: usize, b: usize| sums[a][b][AXES - 1];
        let point = s(0, 0) / w(0, 0);
        let du = (s(1, 0) - point * w(1, 0)) / w(0, 0);
        let dv = (s(0, 1) - point * w(0, 1)) / w(0, 0);
        Jet {
            point: origin + point,
            du,
            dv,
            duu: (s(2, 0) - du * (2.0 * w(1, 0)) - point * w(2, 0)) / w(0, 0),
            duv: (s(1, 1) - du * w(0, 1) - dv * w(1, 0) - point * w(1, 1)) / w(0, 0),
            dvv: (s(0, 2) - dv * (2.0 * w(0, 1)) - point * w(0, 2)) / w(0, 0),
        }
    }

    /// The parameters of the nearest point that a descent from `start` reaches.
    pub fn project(&self, target: Vec3, start: Vec2) -> Vec2 {
        let ([u0, u1], [v0, v1]) = (self.u.domain(), self.v.domain());
        let inside = |p: Vec2| Vec2::new(p.x.clamp(u0, u1), p.y.clamp(v0, v1));
        let mut at = inside(start);
        let mut jet = self.jet(at.x, at.y);
        for _ in 0..NEWTON_STEPS {
            let offset = target - jet.point;
            let [e, f, g] = jet.metric();
            let (a, b) = (offset.dot(&jet.du), offset.dot(&jet.dv));
            // Newton's step where the distance is clearly convex, and Gauss and Newton's elsewhere.
            let (l, m, n) = (e - offset.dot(&jet.duu), f - offset.dot(&jet.duv), g - offset.dot(&jet.dvv));
            let convex = l > 0.1 * e && l * n - m * m > 0.01 * (e * g - f * f);
            let [e, f, g] = if convex { [l, m, n] } else { [e, f, g] };
            let full = Vec2::new(g * a - f * b, e * b - f * a) / (e * g - f * f);
            // A shorter step than this is lost in the rounding of the distance.
            let least = 1e-7 * offset.norm() + 1e-15 * target.amax();
            let moves = |step: Vec2| (jet.du * step.x + jet.dv * step.y).norm_squared() > least * least;
            let closer = |step: Vec2| {
                let tries = (0..6).map(|cut| inside(at + step / f64::from(1 << (2 * cut))));
                let mut tries = tries.take_while(|&p| moves(p - at)).map(|p| (p, self.jet(p.x, p.y)));
                tries.find(|(_, next)| (target - next.point).norm_squared() < offset.norm_squared())
            };
            // On an edge the free step may point outside; sliding along the edge still descends.
            let leaves = |t: f64, step: f64, low: f64, high: f64| (t == low && step < 0.0) || (t == high && step > 0.0);
            let free = !leaves(at.x, full.x, u0, u1) && !leaves(at.y, full.y, v0, v1);
            let steps = [free.then_some(full), Some(Vec2::new(a / e, 0.0)), Some(Vec2::new(0.0, b / g))];
            match steps.into_iter().flatten().filter(|step| (step.x + step.y).is_finite()).find_map(closer) {
                Some(next) => (at, jet) = next,
                None => break,
            }
        }
        at
    }

    /// The curve along u at a constant `v`.
    pub fn row(&self, v: f64) -> Curve {
        self.isocurve(&self.u, &self.v, v, [1, self.u.count()])
    }

    /// The curve along v at a constant `u`.
    pub fn column(&self, u: f64) -> Curve {
        self.isocurve(&self.v, &self.u, u, [self.u.count(), 1])
    }

    fn isocurve(&self, along: &KnotVector, across: &KnotVector, t: f64, strides: [usize; 2]) -> Curve {
        let basis = across.basis(t, 0);
        let blend = |i: usize| -> Vec4 {
            let term = |(j, &share): (usize, &f64)| {
                let index = i * strides[0] + (basis.first() + j) * strides[1];
                self.points[index].push(1.0) * (share * self.weights().map_or(1.0, |w| w[index]))
            };
            basis.row(0).iter().enumerate().map(term).sum()
        };
        let blended: Vec<Vec4> = (0..along.count()).map(blend).collect();
        let (points, weights) = lower(&blended, self.weights.is_some());
        Curve::from_valid_parts(along.clone(), points, weights)
    }

    /// One edge as a curve, with the surface's parameter.
    pub fn edge(&self, side: Side) -> Curve {
        match side {
            Side::South => self.row(self.v.at(0.0)),
            Side::East => self.column(self.u.at(1.0)),
            Side::North => self.row(self.v.at(1.0)),
            Side::West => self.column(self.u.at(0.0)),
        }
    }

    /// The surface parameters of the point at `t` on [`edge`](Self::edge).
    pub fn edge_parameters(&self, side: Side, t: f64) -> Vec2 {
        match side {
            Side::South => Vec2::new(t, self.v.at(0.0)),
            Side::East => Vec2::new(self.u.at(1.0), t),
            Side::North => Vec2::new(t, self.v.at(1.0)),
            Side::West => Vec2::new(self.u.at(0.0), t),
        }
    }

    /// The surface with u and v exchanged, which turns its normal over.
    pub fn transposed(&self) -> Self {
        let width = self.u.count();
        Self {
            u: self.v.clone(),
            v: self.u.clone(),
            points: transpose(&self.points, width),
            weights: self.weights().map(|w| transpose(w, width)),
        }
    }

    /// The surface with u run backward over the same domain, which turns its normal over.
    pub fn reversed_u(&self) -> Self {
        fn reverse_rows<T: Copy>(values: &[T], width: usize) -> Vec<T> {
            values.chunks(width).flat_map(|row| row.iter().rev().copied()).collect()
        }
        let width = self.u.count();
        Self {
            u: self.u.reversed(),
            v: self.v.clone(),
            points: reverse_rows(&self.points, width),
            weights: self.weights().map(|w| reverse_rows(w, width)),
        }
    }

    /// The surface with every control point moved by `map`: exact for an affine map.
    pub fn mapped(&self, map: impl Fn(Vec3) -> Vec3) -> Self {
        Self {
            u: self.u.clone(),
            v: self.v.clone(),
            points: self.points.iter().map(|&p| map(p)).collect(),
            weights: self.weights.clone(),
        }
    }
}
