//! Cutting, turning and joining curves.

use loftsman_nurbs::{Curve, Error, KnotVector, Vec3};

/// A parameter range that ends this near a knot, beside the whole range, ends on it. Files print
/// the two with different digits, and the sliver between them would have no usable derivatives.
const SAME_KNOT: f64 = 1e-7;

/// The stated range, or all of the knots where it is missing or empty.
pub fn range_on(knots: &[f64], degree: usize, stated: [f64; 2]) -> [f64; 2] {
    let whole = [knots[degree], knots[knots.len() - 1 - degree]];
    let near = |end: f64| knots.iter().copied().find(|knot| (knot - end).abs() <= SAME_KNOT * (whole[1] - whole[0]));
    let [start, end] = stated.map(|end| near(end).unwrap_or(end));
    if start.max(whole[0]) < end.min(whole[1]) { [start, end] } else { whole }
}

/// Curves that follow each other, run from the other end.
pub fn reversed(curves: &[Curve]) -> Vec<Curve> {
    curves.iter().rev().map(Curve::reversed).collect()
}

/// The straight sides from each corner to the next, and back to the first.
pub fn polygon(corners: &[Vec3]) -> Result<Vec<Curve>, Error> {
    (0..corners.len()).map(|i| Curve::polyline(vec![corners[i], corners[(i + 1) % corners.len()]])).collect()
}

/// The Bézier points of one span, weighted, raised to `degree`.
fn raised(span: &Curve, degree: usize) -> Vec<nalgebra::Vector4<f64>> {
    let weight = |i: usize| span.weights().map_or(1.0, |weights| weights[i]);
    let mut points: Vec<_> = span.points().iter().enumerate().map(|(i, point)| point.push(1.0) * weight(i)).collect();
    for count in points.len()..=degree {
        let blend = |i: usize| points[i.min(count - 1)].lerp(&points[i.saturating_sub(1)], i as f64 / count as f64);
        points = (0..=count).map(blend).collect();
    }
    points
}

/// One spline of `degree` or more for curves that follow each other; their parameters add up.
pub fn joined(curves: &[Curve], degree: usize) -> Result<Curve, Error> {
    let degree = curves.iter().map(|curve| curve.knots().degree()).fold(degree, usize::max);
    if let [only] = curves
        && only.knots().degree() == degree
    {
        return Ok(only.clone());
    }
    let mut reached = curves.first().map_or(0.0, |curve| curve.domain()[0]);
    let (mut knots, mut points) = (vec![reached; degree + 1], Vec::<nalgebra::Vector4<f64>>::new());
    for curve in curves {
        let (breaks, shift) = (curve.knots().breaks(), reached - curve.domain()[0]);
        let beziers = curve.refined(&breaks.repeat(curve.knots().degree()))?;
        let own = curve.knots().degree();
        for (i, end) in breaks[1..].iter().enumerate() {
            let range = i * own..=(i + 1) * own;
            let weights = beziers.weights().map(|weights| weights[range.clone()].to_vec());
            let span = raised(
                &Curve::new(KnotVector::uniform(own, own + 1)?, beziers.points()[range].to_vec(), weights)?,
                degree,
            );
            let scale = points.last().map_or(1.0, |last| last.w / span[0].w);
            points.extend(span.iter().skip(points.len().min(1)).map(|point| point * scale));
            reached = end + shift;
            knots.extend(std::iter::repeat_n(reached, degree));
        }
    }
    knots.push(reached);
    let weights =
        curves.iter().any(|curve| curve.weights().is_some()).then(|| points.iter().map(|point| point.w).collect());
    Curve::new(KnotVector::new(degree, knots)?, points.iter().map(|point| point.xyz() / point.w).collect(), weights)
}
