//! The form parameters of one curve, and the conditions on them.

use crate::error::short;
use crate::{Condition, Error};
use loftsman_nurbs::Vec2;
use serde::{Deserialize, Serialize};

/// Angles and curvatures this close to a limit are on it.
const ROUNDING: f64 = 1e-9;

/// What is prescribed at one end of a [`FormCurve`](super::FormCurve).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct End {
    /// The end's x and y.
    pub point: [f64; 2],
    /// The tangent's angle above the x axis, in degrees.
    pub angle: f64,
    /// The curvature; positive turns left.
    #[serde(default)]
    pub curvature: f64,
    /// The tangent's length: about a quarter of the curve's.
    pub tangent: f64,
    /// How fast the tangent's length grows. The paper keeps it zero; dragged vertices need not.
    #[serde(default)]
    pub growth: f64,
}

impl End {
    /// An end from its point, angle in degrees, curvature and tangent length.
    pub fn new(point: [f64; 2], angle: f64, curvature: f64, tangent: f64) -> Self {
        Self { point, angle, curvature, tangent, growth: 0.0 }
    }

    pub(super) fn from_derivatives([point, first, second]: [Vec2; 3]) -> Self {
        let tangent = first.norm();
        Self {
            point: point.into(),
            angle: first.y.atan2(first.x).to_degrees(),
            curvature: first.perp(&second) / tangent.powi(3),
            tangent,
            growth: first.dot(&second) / tangent,
        }
    }

    /// The three vertices that make this end.
    pub(super) fn vertices(&self) -> [Vec2; 3] {
        let (sine, cosine) = self.angle.to_radians().sin_cos();
        let (point, along) = (Vec2::from(self.point), Vec2::new(cosine, sine));
        let first = along * self.tangent;
        let second = Vec2::new(-sine, cosine) * (self.tangent.powi(2) * self.curvature) + along * self.growth;
        [point - first + second / 3.0, point - second / 6.0, point + first + second / 3.0]
    }
}

/// Everything that fixes a [`FormCurve`](super::FormCurve). As in the paper the curve rises from
/// left to right; mirror one that falls.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FormParameters {
    /// The left end.
    pub start: End,
    /// The right end.
    pub end: End,
    /// The area between the curve and y = 0.
    pub area: f64,
    /// The x of that area's centroid.
    pub centroid: f64,
}

impl FormParameters {
    /// Parameters from the two ends, the area and its centroid.
    pub fn new(start: End, end: End, area: f64, centroid: f64) -> Self {
        Self { start, end, area, centroid }
    }

    /// Checks the paper's conditions 1 to 4, without which the curve degenerates.
    pub fn check(&self) -> Result<(), Error> {
        let ([x0, y0], [x1, y1]) = (self.start.point, self.end.point);
        require(Condition::Direction, x1 > x0 && y1 >= y0 - ROUNDING, || {
            format!("the end ({x1}, {y1}) must lie to the right of the start ({x0}, {y0}) and not below it")
        })?;
        // A level start must turn left to stay in the box between the ends, and a level end right.
        for (name, end, level_turn) in [("start", self.start, 1.0), ("end", self.end, -1.0)] {
            require(Condition::Direction, end.tangent > 0.0 && (end.tangent + end.growth).is_finite(), || {
                format!("the {name} tangent's length is {}; it must be positive", end.tangent)
            })?;
            range(Condition::Slope, &format!("the {name} angle"), end.angle, [0.0, 90.0])?;
            let turn =
                if end.angle < ROUNDING { level_turn } else { -level_turn * f64::from(end.angle > 90.0 - ROUNDING) };
            require(Condition::Curvature, end.curvature * turn >= -ROUNDING && end.curvature.is_finite(), || {
                let sign = if turn > 0.0 { "negative" } else { "positive" };
                let (angle, curvature) = (short(end.angle), short(end.curvature));
                format!("the {name} curvature is {curvature}; at an angle of {angle}° it must not be {sign}")
            })?;
        }
        range(Condition::Area, "the area", self.area, [y0, y1].map(|y| y * (x1 - x0)))?;
        // Heights count from x0 here, so that the bounds keep their order left of the origin too.
        let limits = [y0, y1].map(|y| y * (x1 - x0).powi(2) / 2.0);
        range(Condition::Moment, "area × (centroid − start)", self.area * (self.centroid - x0), limits)
    }

    /// Checks the paper's condition 5, without which the curve has an inflection. A hollow
    /// waterline has one on purpose, so [`FormCurve::new`](super::FormCurve::new) does not ask this.
    pub fn check_convex(&self) -> Result<(), Error> {
        let chord = Vec2::from(self.end.point) - Vec2::from(self.start.point);
        let chord = chord.y.atan2(chord.x).to_degrees();
        let side = |value: f64| i8::from(value > ROUNDING) - i8::from(value < -ROUNDING);
        let turn = side(chord - self.start.angle);
        require(Condition::Inflection, side(self.end.angle - chord) == turn, || {
            let [start, end, chord] = [self.start.angle, self.end.angle, chord].map(short);
            format!("the angles {start}° and {end}° must lie on opposite sides of the chord's {chord}°")
        })?;
        let agrees = |end: End| [0, turn].contains(&side(end.curvature));
        require(Condition::Inflection, agrees(self.start) && agrees(self.end), || {
            "an end curvature bends against the turn from the start angle to the end angle".into()
        })
    }
}

fn require(condition: Condition, holds: bool, problem: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Inadmissible { curve: String::new(), condition, problem: problem() }) }
}

fn range(condition: Condition, name: &str, value: f64, [low, high]: [f64; 2]) -> Result<(), Error> {
    require(condition, (low - ROUNDING..=high + ROUNDING).contains(&value), || {
        format!("{name} is {}; it must be from {} to {}", short(value), short(low), short(high))
    })
}
