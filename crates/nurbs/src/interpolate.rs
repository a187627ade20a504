//! Cubic interpolation with knots at the data's parameters: the NUB curve and surface.

use crate::control::transpose;
use crate::error::expect_count;
use crate::{Curve, Error, KnotVector, Surface, Vec3};

/// First derivatives at a curve's start and end. A missing one comes from the parabola through
/// the three nearest points.
pub type Ends = [Option<Vec3>; 2];

/// The derivatives around the border of a grid of points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GridEdges {
    /// ∂S/∂u on the first and the last column, one for each row.
    pub du: [Vec<Vec3>; 2],
    /// ∂S/∂v on the first and the last row, one for each column.
    pub dv: [Vec<Vec3>; 2],
    /// ∂²S/∂u∂v at the corners, as `twists[v end][u end]`.
    pub twists: [[Vec3; 2]; 2],
}

impl GridEdges {
    /// Known cross-boundary derivatives and twists.
    pub fn new(du: [Vec<Vec3>; 2], dv: [Vec<Vec3>; 2], twists: [[Vec3; 2]; 2]) -> Self {
        Self { du, dv, twists }
    }

    /// Estimates derivatives and twists from the parabolas through the outer three points.
    fn estimate(u: &[f64], v: &[f64], points: &[Vec3]) -> Self {
        let across = |t: &[f64], rows: &[Vec3]| -> [Vec<Vec3>; 2] {
            [0, 1].map(|end| rows.chunks(t.len()).map(|row| end_slope(t, |i| row[i], end)).collect())
        };
        let column_slopes = |end: usize| (0..u.len()).map(|i| end_slope(v, |j| points[j * u.len() + i], end)).collect();
        let du = across(u, points);
        let twists = [0, 1].map(|v_end| [0, 1].map(|u_end| end_slope(v, |j| du[u_end][j], v_end)));
        Self { du, dv: [0, 1].map(column_slopes), twists }
    }
}

/// Cumulative chord lengths, starting at zero.
pub fn chord_parameters(points: &[Vec3]) -> Vec<f64> {
    let mut length = 0.0;
    let step = |i: usize| {
        length += (points[i] - points[i.saturating_sub(1)]).norm();
        length
    };
    (0..points.len()).map(step).collect()
}

/// Bessel's tangent at the start (`end` 0) or the end (1).
fn end_slope(t: &[f64], point: impl Fn(usize) -> Vec3, end: usize) -> Vec3 {
    let index = |k: usize| if end == 0 { k } else { t.len() - 1 - k };
    let slope = |k: usize| (point(index(k + 1)) - point(index(k))) / (t[index(k + 1)] - t[index(k)]);
    if t.len() == 2 {
        return slope(0);
    }
    slope(0) + (slope(0) - slope(1)) * ((t[index(1)] - t[index(0)]) / (t[index(2)] - t[index(0)]))
}

/// The tridiagonal system for one list of parameters, factorised once for every row that uses it.
struct Interpolator {
    knots: KnotVector,
    /// For each inner point: the factor on the previous control point, the inverse pivot and the
    /// factor on the next.
    factors: Vec<[f64; 3]>,
}

impl Interpolator {
    fn new(t: &[f64]) -> Result<Self, Error> {
        if let Some(i) = t.windows(2).position(|pair| pair[0] >= pair[1]) {
            return Err(Error::Order(i + 1));
        }
        let knots = KnotVector::from_breaks(3, t)?;
        let mut upper = 0.0;
        let eliminate = |&t: &f64| {
            let basis = knots.basis(t, 0);
            let row = basis.row(0);
            let inverse = 1.0 / (row[1] - row[0] * upper);
            upper = row[2] * inverse;
            [row[0], inverse, upper]
        };
        let factors = t[1..t.len() - 1].iter().map(eliminate).collect();
        Ok(Self { knots, factors })
    }

    /// Solves for many curves at once: `data` and the result hold one row for each parameter and
    /// control point, so the inner loops run over neighbouring memory.
    fn solve(&self, data: &[Vec3], [start, end]: [&[Vec3]; 2]) -> Vec<Vec3> {
        let (width, k, count) = (start.len(), self.knots.as_slice(), self.knots.count());
        let (first, last) = (&data[..width], &data[data.len() - width..]);
        let mut out = Vec::with_capacity(count * width);
        out.extend_from_slice(first);
        out.extend(first.iter().zip(start).map(|(p, d)| p + d * ((k[4] - k[3]) / 3.0)));
        out.extend_from_slice(&data[width..data.len() - width]);
        out.extend(last.iter().zip(end).map(|(p, d)| p - d * ((k[count] - k[count - 1]) / 3.0)));
        out.extend_from_slice(last);
        for (i, &[lower, inverse, _]) in self.factors.iter().enumerate() {
            let (previous, row) = out[(i + 1) * width..(i + 3) * width].split_at_mut(width);
            row.iter_mut().zip(previous).for_each(|(p, q)| *p = (*p - *q * lower) * inverse);
        }
        for (i, &[_, _, upper]) in self.factors.iter().enumerate().rev() {
            let (row, next) = out[(i + 2) * width..(i + 4) * width].split_at_mut(width);
            row.iter_mut().zip(next).for_each(|(p, q)| *p -= *q * upper);
        }
        out
    }
}

impl Curve {
    /// The C2 cubic through `points` at the increasing `parameters`.
    pub fn interpolate(parameters: &[f64], points: &[Vec3], ends: Ends) -> Result<Self, Error> {
        expect_count("points", parameters.len(), points.len())?;
        let system = Interpolator::new(parameters)?;
        let [start, end] = [0, 1].map(|end| [ends[end].unwrap_or_else(|| end_slope(parameters, |i| points[i], end))]);
        let control = system.solve(points, [&start, &end]);
        Self::new(system.knots, control, None)
    }
}

impl Surface {
    /// The C2 bicubic through a grid of `points` (u varies fastest) at the increasing parameters
    /// `u` and `v`. Without `edges`, the border's derivatives and twists are estimated.
    pub fn interpolate(u: &[f64], v: &[f64], points: &[Vec3], edges: Option<GridEdges>) -> Result<Self, Error> {
        expect_count("points", u.len() * v.len(), points.len())?;
        let (along, across) = (Interpolator::new(u)?, Interpolator::new(v)?);
        let GridEdges { du, dv, twists } = edges.unwrap_or_else(|| GridEdges::estimate(u, v, points));
        for end in 0..2 {
            expect_count("u derivatives", v.len(), du[end].len())?;
            expect_count("v derivatives", u.len(), dv[end].len())?;
        }
        let rows = transpose(&along.solve(&transpose(points, u.len()), [&du[0], &du[1]]), v.len());
        let [south, north] = [0, 1].map(|end| along.solve(&dv[end], [&twists[end][..1], &twists[end][1..]]));
        let control = across.solve(&rows, [&south, &north]);
        Self::new(along.knots, across.knots, control, None)
    }
}
