//! Curves, and the parts of them that edges use.

use super::entity::{Entity, Field, Outcome};
use super::splines;
use super::syntax::Value;
use super::units::Units;
use loftsman_exchange::{Placement, joined, range_on, reversed, unit_arc, unusable};
use loftsman_nurbs::{Bounds, Curve, KnotVector, Vec3};
use std::f64::consts::TAU;

/// Ends within this angle of each other close an arc.
const CLOSED_ARC: f64 = 1e-8;
/// Points within this fraction of a spline's size are the same point. Files round to about ten digits.
const SAME_POINT: f64 = 1e-7;

/// The kinds of curve that lie on a surface, and also have a curve in space.
pub(super) const SURFACE_CURVES: [&str; 4] =
    ["SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"];

/// A curve with the parameter that STEP gives it. Each conic is the image of a standard one.
pub(super) enum Path {
    Line {
        origin: Vec3,
        step: Vec3,
    },
    /// The image of (cos t, sin t).
    Ellipse(Placement),
    /// The image of (t², t).
    Parabola(Placement),
    /// The image of (cosh t, sinh t).
    Hyperbola(Placement),
    Spline(Curve),
}

impl Path {
    pub fn read(entity: &Entity, units: Units) -> Outcome<Self> {
        if let Some(form) = splines::form(entity, "CURVE") {
            return Ok(Self::Spline(splines::curve(entity, form)?));
        }
        if SURFACE_CURVES.iter().any(|kind| entity.is(kind)) {
            return Self::read(&entity.declared("SURFACE_CURVE", 1, 0).entity()?, units);
        }
        let size = |index: usize| entity.at(index).number();
        let conic =
            |x: f64, y: f64| -> Outcome<Placement> { Ok(entity.at(1).frame()?.stretched(Vec3::new(x, y, 1.0))) };
        Ok(match entity.kind() {
            "LINE" => Self::Line { origin: entity.at(1).point()?, step: vector(entity.at(2))? },
            "CIRCLE" => Self::Ellipse(conic(size(2)?, size(2)?)?),
            "ELLIPSE" => Self::Ellipse(conic(size(2)?, size(3)?)?),
            "PARABOLA" => Self::Parabola(conic(size(2)?, 2.0 * size(2)?)?),
            "HYPERBOLA" => Self::Hyperbola(conic(size(2)?, size(3)?)?),
            "POLYLINE" => {
                let points = entity.at(1).list()?.map(Field::point).collect::<Result<Vec<_>, _>>()?;
                let last = points.len() as f64 - 1.0;
                Self::Spline(Curve::polyline(points)?.with_domain([0.0, last])?)
            }
            "TRIMMED_CURVE" => Self::Spline(joined(&trimmed(entity, units)?, 1)?),
            "COMPOSITE_CURVE" | "COMPOSITE_CURVE_ON_SURFACE" => Self::Spline(joined(&composite(entity, units)?, 1)?),
            kind => return unusable(format!("its curve #{} has the unsupported type {kind}", entity.id)),
        })
    }

    /// The whole curve, unless it is endless.
    pub fn whole(&self) -> Outcome<Curve> {
        match self {
            Self::Ellipse(frame) => Ok(unit_arc(0.0, TAU)?.mapped(|point| frame.apply(point))),
            Self::Spline(curve) => Ok(curve.clone()),
            _ => unusable("one of its curves is endless"),
        }
    }

    /// The parameter of a point on the curve. Where both ends of a spline are there, it is that of `end`.
    pub fn parameter(&self, point: Vec3, end: usize) -> f64 {
        let local = |frame: &Placement| frame.inverse().apply(point);
        match self {
            Self::Line { origin, step } => (point - origin).dot(step) / step.norm_squared(),
            Self::Ellipse(frame) => local(frame).y.atan2(local(frame).x),
            Self::Parabola(frame) => local(frame).y,
            Self::Hyperbola(frame) => local(frame).y.asinh(),
            Self::Spline(curve) => [end, 1 - end]
                .into_iter()
                .find(|&end| coincide(curve, curve.ends()[end], point))
                .map_or_else(|| curve.closest(point), |end| curve.domain()[end]),
        }
    }

    /// The pieces from one parameter to another. A closed curve is followed forward, across its seam
    /// if need be, and all the way round if the two are equal.
    pub fn part(&self, [start, end]: [f64; 2]) -> Outcome<Vec<Curve>> {
        let placed = |frame: &Placement, curve: Curve| vec![curve.mapped(|point| frame.apply(point))];
        let conic = |points: [[f64; 2]; 3], weight: f64| {
            let points = points.map(|[x, y]| Vec3::new(x, y, 0.0)).to_vec();
            Curve::new(KnotVector::uniform(2, 3)?, points, Some(vec![1.0, weight, 1.0]))
        };
        let middle = start.midpoint(end);
        Ok(match self {
            Self::Line { origin, step } => vec![Curve::polyline(vec![origin + step * start, origin + step * end])?],
            Self::Ellipse(frame) => {
                let sweep = (end - start).rem_euclid(TAU);
                placed(frame, unit_arc(start, start + if sweep < CLOSED_ARC { TAU } else { sweep })?)
            }
            Self::Parabola(frame) => {
                placed(frame, conic([[start * start, start], [start * end, middle], [end * end, end]], 1.0)?)
            }
            Self::Hyperbola(frame) => {
                let weight = (end - middle).cosh();
                let point = |t: f64, weight: f64| [t.cosh() / weight, t.sinh() / weight];
                placed(frame, conic([point(start, 1.0), point(middle, weight), point(end, 1.0)], weight)?)
            }
            Self::Spline(curve) => spline_part(curve, [start, end])?,
        })
    }
}

fn coincide(curve: &Curve, a: Vec3, b: Vec3) -> bool {
    (a - b).norm() <= SAME_POINT * Bounds::around(curve.points().iter().copied()).diagonal()
}

fn spline_part(curve: &Curve, [start, end]: [f64; 2]) -> Outcome<Vec<Curve>> {
    let [first, last] = curve.domain();
    let piece = |range: [f64; 2]| {
        let is_point = range[1] - range[0] <= 2.0 * SAME_POINT * (last - first);
        (!is_point).then(|| curve.segment(range_on(curve.knots().as_slice(), curve.knots().degree(), range)))
    };
    let pieces = |ranges: &[[f64; 2]]| ranges.iter().copied().filter_map(piece).collect::<Result<Vec<_>, _>>();
    Ok(if start < end {
        pieces(&[[start, end]])?
    } else if coincide(curve, curve.ends()[0], curve.ends()[1]) {
        pieces(&[[start, last], [first, end]])?
    } else {
        reversed(&pieces(&[[end, start]])?)
    })
}

pub(super) fn vector(field: Field) -> Outcome<Vec3> {
    let vector = field.entity_of(&["VECTOR"])?;
    Ok(vector.at(1).direction()? * vector.at(2).number()?)
}

/// Each end is given as a point, as a parameter or as both. Points are preferred, since they have no
/// angle unit to get wrong.
fn trimmed(entity: &Entity, units: Units) -> Outcome<Vec<Curve>> {
    let (basis, forward) = (Path::read(&entity.at(1).entity()?, units)?, entity.at(4).flag()?);
    let parameter = |index: usize, end: usize| -> Outcome<f64> {
        let choices = entity.at(index);
        if let Some(point) = choices.list()?.find(|choice| matches!(choice.value, Value::Reference(_))) {
            return Ok(basis.parameter(point.point()?, end));
        }
        let unit = if matches!(basis, Path::Ellipse(_)) { units.radians } else { 1.0 };
        Ok(choices.list()?.next().unwrap_or(choices).number()? * unit)
    };
    if forward {
        basis.part([parameter(2, 0)?, parameter(3, 1)?])
    } else {
        Ok(reversed(&basis.part([parameter(3, 0)?, parameter(2, 1)?])?))
    }
}

/// The pieces of a composite curve, end to end.
pub(super) fn composite(entity: &Entity, units: Units) -> Outcome<Vec<Curve>> {
    let mut pieces = Vec::new();
    for segment in entity.declared("COMPOSITE_CURVE", 1, 0).list()? {
        let segment = segment.entity_of(&["COMPOSITE_CURVE_SEGMENT", "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT"])?;
        let curve = Path::read(&segment.at(2).entity()?, units)?.whole()?;
        pieces.push(if segment.at(1).flag()? { curve } else { curve.reversed() });
    }
    Ok(pieces)
}
