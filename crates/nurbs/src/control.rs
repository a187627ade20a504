//! Operations on rows of homogeneous control points, shared by curves and surfaces.

use crate::error::expect_count;
use crate::knots::check_order;
use crate::{Error, KnotVector, Vec3};

pub(crate) type Vec4 = nalgebra::Vector4<f64>;

/// Checks control points and weights; weights that are all equal are dropped.
pub(crate) fn checked_weights(
    count: usize,
    points: &[Vec3],
    weights: Option<Vec<f64>>,
) -> Result<Option<Vec<f64>>, Error> {
    expect_count("control points", count, points.len())?;
    if let Some(i) = points.iter().position(|p| !p.iter().all(|c| c.is_finite())) {
        return Err(Error::NotFinite(i));
    }
    let Some(weights) = weights else { return Ok(None) };
    expect_count("weights", count, weights.len())?;
    if let Some(i) = weights.iter().position(|&w| !(w > 0.0 && w.is_finite())) {
        return Err(Error::Weight(i));
    }
    Ok(weights.iter().any(|&w| w != weights[0]).then_some(weights))
}

pub(crate) fn lift(points: &[Vec3], weights: Option<&[f64]>) -> Vec<Vec4> {
    let weight = |i: usize| weights.map_or(1.0, |w| w[i]);
    points.iter().enumerate().map(|(i, p)| p.push(1.0) * weight(i)).collect()
}

pub(crate) fn lower(points: &[Vec4], rational: bool) -> (Vec<Vec3>, Option<Vec<f64>>) {
    if rational {
        (points.iter().map(|p| p.xyz() / p.w).collect(), Some(points.iter().map(|p| p.w).collect()))
    } else {
        (points.iter().map(|p| p.xyz()).collect(), None)
    }
}

pub(crate) fn transpose<T: Copy>(values: &[T], width: usize) -> Vec<T> {
    (0..width).flat_map(|i| values.iter().skip(i).step_by(width).copied()).collect()
}

/// A spline whose control "points" are rows of `width` points; its knots need not be clamped.
pub(crate) struct Rows {
    degree: usize,
    knots: Vec<f64>,
    width: usize,
    points: Vec<Vec4>,
}

impl Rows {
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<Vec4>) -> Result<Self, Error> {
        check_order(degree, &knots)?;
        let width = points.len() / (knots.len() - degree - 1);
        Ok(Self { degree, knots, width, points })
    }

    /// The clamped spline that equals this one on `range`, with `extra` knots inserted.
    pub fn cut(&self, range: [f64; 2], extra: &[f64]) -> Result<(KnotVector, Vec<Vec4>), Error> {
        let degree = self.degree;
        let start = range[0].max(self.knots[degree]);
        let end = range[1].min(self.knots[self.knots.len() - 1 - degree]);
        if start >= end || range.iter().any(|t| t.is_nan()) {
            return Err(Error::Range(range[0], range[1]));
        }
        let mut breaks = vec![start, end];
        breaks.extend(self.knots.iter().chain(extra).filter(|&&k| start < k && k < end));
        breaks.sort_by(f64::total_cmp);
        let mut kept: Vec<f64> = Vec::with_capacity(breaks.len());
        for knot in breaks {
            if kept.len() < degree || kept[kept.len() - degree] != knot {
                kept.push(knot);
            }
        }
        let knots = KnotVector::from_breaks(degree, &kept)?;
        let mut points = Vec::with_capacity(knots.count() * self.width);
        for window in knots.as_slice().windows(degree + 1).take(knots.count()) {
            self.push_blossom(window[0], &window[1..], &mut points);
        }
        Ok((knots, points))
    }

    /// Appends the blossom at `arguments` of the polynomial piece that starts at or before `t`.
    fn push_blossom(&self, t: f64, arguments: &[f64], out: &mut Vec<Vec4>) {
        let (degree, knots) = (self.degree, &self.knots);
        let span = degree + knots[degree + 1..knots.len() - degree - 1].partition_point(|&k| k <= t);
        let mut shares = [0.0; crate::MAX_DEGREE + 1];
        shares[0] = 1.0;
        for (level, &argument) in (1..=degree).zip(arguments) {
            let mut carry = 0.0;
            for i in 0..level {
                let (low, high) = (knots[span + i + 1 - level], knots[span + i + 1]);
                let upper = shares[i] * ((argument - low) / (high - low));
                shares[i] = carry + (shares[i] - upper);
                carry = upper;
            }
            shares[level] = carry;
        }
        let rows = &self.points[(span - degree) * self.width..];
        out.extend(
            (0..self.width).map(|column| (0..=degree).map(|i| rows[i * self.width + column] * shares[i]).sum::<Vec4>()),
        );
    }
}
