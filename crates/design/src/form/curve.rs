//! Kim and Kang's seven-vertex curve.

use super::FormParameters;
use super::parameters::End;
use crate::{Condition, Error};
use loftsman_nurbs::{Vec2, gauss};
use nalgebra::Matrix2;

const SPANS: usize = 4;

/// A plane, uniform cubic B-spline with seven vertices, on the parameters 0 to 4.
///
/// The three vertices at each end give that end's point, angle and curvature and do not reach the
/// other end. The middle vertex gives the area and its centroid.
///
/// ```
/// use loftsman_design::form::{End, FormCurve, FormParameters};
///
/// let (start, end) = (End::new([0., 0.], 70., -0.3, 0.65), End::new([1., 1.], 0., 0., 0.25));
/// let curve = FormCurve::new(&FormParameters::new(start, end, 0.72, 0.61))?;
/// assert!((curve.parameters().area - 0.72).abs() < 1e-12);
/// # Ok::<(), loftsman_design::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct FormCurve {
    vertices: [Vec2; 7],
}

impl FormCurve {
    /// The curve that has these form parameters, if they are [admissible](FormParameters::check).
    pub fn new(wanted: &FormParameters) -> Result<Self, Error> {
        wanted.check()?;
        let ([a, b, c], [e, f, g]) = (wanted.start.vertices(), wanted.end.vertices());
        let miss = |middle: Vec2| {
            Self::from_vertices([a, b, c, middle, e, f, g]).integrals() - Vec2::new(1.0, wanted.centroid) * wanted.area
        };
        let size = (Vec2::from(wanted.end.point) - Vec2::from(wanted.start.point)).norm();
        let (mut middle, nudge) = ((c + e) / 2.0, 1e-5 * size);
        for _ in 0..60 {
            let slope = |along: Vec2| (miss(middle + along * nudge) - miss(middle - along * nudge)) / (2.0 * nudge);
            let step = Matrix2::from_columns(&[slope(Vec2::x()), slope(Vec2::y())]).lu().solve(&miss(middle));
            // On a straight line the vertex may slide freely, and there is nothing left to solve.
            let Some(step) = step.filter(|_| miss(middle).norm() > 1e-15 * size * size) else { break };
            middle -= step.cap_magnitude(0.25 * size);
        }
        let curve = Self::from_vertices([a, b, c, middle, e, f, g]);
        let reach = wanted.start.point[0].abs().max(wanted.end.point[0].abs()).max(1.0);
        if miss(middle).norm() < 1e-9 * size * size * reach {
            return curve.check_direction().map(|()| curve);
        }
        let problem = "no curve with these ends has both this area and this centroid; move the centroid".into();
        Err(Error::Inadmissible { curve: String::new(), condition: Condition::Moment, problem })
    }

    /// The curve with these vertices.
    pub fn from_vertices(vertices: [Vec2; 7]) -> Self {
        Self { vertices }
    }

    /// The graph of the spline with these coefficients, for x from 0 to 1.
    pub(crate) fn graph(heights: [f64; 7]) -> Self {
        Self::from_vertices(std::array::from_fn(|i| Vec2::new((i as f64 - 1.0) / SPANS as f64, heights[i])))
    }

    /// The seven vertices.
    pub fn vertices(&self) -> &[Vec2; 7] {
        &self.vertices
    }

    /// The form parameters of this curve, from which [`new`](Self::new) makes it again.
    pub fn parameters(&self) -> FormParameters {
        let integrals = self.integrals();
        let [start, end] = [0.0, SPANS as f64].map(|t| End::from_derivatives(self.derivatives(t)));
        FormParameters::new(start, end, integrals.x, integrals.y / integrals.x)
    }

    /// The point at `t`, from 0 to 4.
    pub fn point(&self, t: f64) -> Vec2 {
        self.derivatives(t)[0]
    }

    /// The point and its first two derivatives at `t`.
    pub fn derivatives(&self, t: f64) -> [Vec2; 3] {
        let span = (t as usize).min(SPANS - 1);
        let (u, p) = (t - span as f64, &self.vertices[span..span + 4]);
        // Differences keep a run of equal coordinates exactly flat.
        let (before, middle, after) = (p[1] - p[0], p[2] - p[1], p[3] - p[2]);
        let (first, second) = ((before + middle) / 2.0, middle - before);
        let third = after - middle - second;
        [
            p[1] + second / 6.0 + (first + (second / 2.0 + third * (u / 6.0)) * u) * u,
            first + (second + third * (u / 2.0)) * u,
            second + third * u,
        ]
    }

    /// The point whose product with `direction` is `value`, on a curve that advances that way.
    pub(crate) fn reaching(&self, direction: Vec2, value: f64) -> Vec2 {
        let (mut low, mut high) = (0.0, SPANS as f64);
        let [first, last] = [1, 5].map(|i| self.vertices[i].dot(&direction));
        let mut t = ((value - first) / (last - first) * high).clamp(low, high);
        for _ in 0..60 {
            let [point, tangent, _] = self.derivatives(t);
            let miss = point.dot(&direction) - value;
            if miss.abs() < 1e-14 {
                return point;
            }
            *(if miss < 0.0 { &mut low } else { &mut high }) = t;
            let newton = t - miss / tangent.dot(&direction);
            t = if newton > low && newton < high { newton } else { (low + high) / 2.0 };
        }
        self.point(t)
    }

    /// Refuses a curve that is not the graph of a function.
    pub(super) fn check_direction(&self) -> Result<(), Error> {
        let mut tangents = (0..=16 * SPANS).map(|i| self.derivatives(i as f64 / 16.0)[1]);
        if tangents.all(|tangent| tangent.x >= -1e-9 * tangent.norm()) {
            return Ok(());
        }
        let problem = "the curve turns back on itself; shorten the tangents, or change the area or the centroid".into();
        Err(Error::Inadmissible { curve: String::new(), condition: Condition::Direction, problem })
    }

    /// The area under the curve and its moment about x = 0.
    fn integrals(&self) -> Vec2 {
        let term = |t: f64| {
            let [point, tangent, _] = self.derivatives(t);
            Vec2::new(1.0, point.x) * (point.y * tangent.x)
        };
        (0..SPANS).flat_map(|span| gauss::FIVE.map(|(node, weight)| term(span as f64 + node) * weight)).sum()
    }
}
