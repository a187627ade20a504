//! Surfaces. An endless one is cut to hold the boundary of its face.

use super::curves::{Path, vector};
use super::entity::{Entity, Outcome};
use super::splines;
use super::units::Units;
use loftsman_exchange::{Placement, Plane, Quadric, extruded, offset, range_on, revolved, unusable, with_margin};
use loftsman_nurbs::{Curve, Surface, Vec3, range};
use std::f64::consts::TAU;

/// A line is level, upright or meets an axis if it does so within this angle.
const PARALLEL: f64 = 1e-9;

pub(super) enum Shape {
    Plane(Plane),
    /// A surface that has the file's own parameters, so that its parameter curves can be used.
    Spline(Surface),
    Other(Surface),
}

impl Shape {
    /// `boundary` holds the curves around the face, in space.
    pub fn read(entity: &Entity, units: Units, boundary: &[Curve]) -> Outcome<Self> {
        if let Some(form) = splines::form(entity, "SURFACE") {
            return Ok(Self::Spline(splines::surface(entity, form)?));
        }
        let size = |index: usize| entity.at(index).number();
        let quadric = |shape: Quadric| -> Outcome<Surface> { Ok(shape.surface(&entity.at(1).frame()?, boundary)?) };
        let profile = || Path::read(&entity.at(1).entity()?, units);
        Ok(Self::Other(match entity.kind() {
            "PLANE" => return Ok(Self::Plane(Plane::of(&entity.at(1).frame()?))),
            "CYLINDRICAL_SURFACE" => quadric(Quadric::Cone { radius: size(2)?, slope: 0.0 })?,
            "CONICAL_SURFACE" => quadric(Quadric::Cone { radius: size(2)?, slope: (size(3)? * units.radians).tan() })?,
            "SPHERICAL_SURFACE" => quadric(Quadric::Sphere { radius: size(2)? })?,
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                quadric(Quadric::Torus { major: size(2)?, minor: size(3)? })?
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => match (profile()?, vector(entity.at(2))?) {
                (Path::Line { origin, step }, way) => {
                    return Ok(Self::Plane(Plane::through(origin, step.cross(&way))?));
                }
                (profile, way) => extruded(&bounded(&profile, way, boundary)?, way, boundary)?,
            },
            "SURFACE_OF_REVOLUTION" => {
                let frame = entity.at(2).frame()?;
                let profile = match profile()? {
                    Path::Line { origin, step } => generator(origin, step, &frame, boundary)?,
                    profile => meridian(&profile, &frame, boundary)?,
                };
                revolved(&profile, frame.shift, frame.axis(2), [0.0, TAU])?.transposed()
            }
            "OFFSET_SURFACE" => match Self::read(&entity.at(1).entity()?, units, boundary)? {
                Self::Plane(plane) => {
                    return Ok(Self::Plane(Plane::through(plane.origin + plane.normal * size(2)?, plane.normal)?));
                }
                Self::Spline(basis) => return Ok(Self::Spline(offset(&basis, size(2)?)?)),
                Self::Other(basis) => offset(&basis, size(2)?)?,
            },
            "RECTANGULAR_TRIMMED_SURFACE" => return rectangle(entity, units, boundary),
            kind => return unusable(format!("its surface #{} has the unsupported type {kind}", entity.id)),
        }))
    }
}

/// The part of an extrusion's profile that the boundary needs.
fn bounded(profile: &Path, way: Vec3, boundary: &[Curve]) -> Outcome<Curve> {
    let (Path::Parabola(frame) | Path::Hyperbola(frame)) = profile else { return profile.whole() };
    let normal = frame.axis(2);
    let in_plane = |point: &Vec3| point - way * ((point - frame.shift).dot(&normal) / way.dot(&normal));
    let parameters = boundary.iter().flat_map(Curve::points).map(|point| profile.parameter(in_plane(point), 0));
    Ok(profile.part(with_margin(range(parameters)))?.remove(0))
}

/// The part of a profile that covers the boundary when it is turned about the z axis of `frame`.
fn meridian(profile: &Path, frame: &Placement, boundary: &[Curve]) -> Outcome<Curve> {
    let (Path::Parabola(_) | Path::Hyperbola(_)) = profile else { return profile.whole() };
    let inverse = frame.inverse();
    let [vertex, beyond] = profile.part([0.0, 1.0])?[0].ends().map(|point| inverse.apply(point).xy());
    let in_plane = |point: Vec3| frame.apply((beyond.normalize() * point.xy().norm()).push(point.z));
    let points = boundary.iter().flat_map(|curve| curve.steps(2, 8).into_iter().map(|t| curve.point(t)));
    let [low, high] = with_margin(range(points.map(|point| profile.parameter(in_plane(inverse.apply(point)), 0))));
    // A nose ends at its axis, and a face may reach there without any edge.
    Ok(profile.part([if vertex.norm() <= PARALLEL * beyond.norm() { 0.0 } else { low }, high])?.remove(0))
}

/// The part of a line that covers the boundary when it is turned about the z axis of `frame`.
fn generator(origin: Vec3, step: Vec3, frame: &Placement, boundary: &[Curve]) -> Outcome<Curve> {
    let inverse = frame.inverse();
    let (start, way) = (inverse.apply(origin), inverse.linear * step);
    let points = boundary.iter().flat_map(Curve::points).map(|&point| inverse.apply(point));
    // This is where the line comes nearest to the axis.
    let waist = -start.xy().dot(&way.xy()) / way.xy().norm_squared();
    let [mut low, mut high] = with_margin(if way.z.abs() > PARALLEL * way.norm() {
        range(points.map(|point| (point.z - start.z) / way.z))
    } else {
        let side = if waist <= 0.0 { 1.0 } else { -1.0 };
        range(points.map(|point| waist + side * point.xy().norm() / way.norm()).chain([waist]))
    });
    let is_upright = way.xy().norm() <= PARALLEL * way.norm();
    // A cone or a disc ends at its axis, and a face may reach there without any edge.
    if !is_upright && start.xy().perp(&way.xy()).abs() <= PARALLEL * start.norm() * way.norm() {
        *(if low.midpoint(high) > waist { &mut low } else { &mut high }) = waist;
    }
    Ok(Curve::polyline(vec![origin + step * low, origin + step * high])?)
}

/// A surface between four parameter lines. A face's own boundary makes those lines needless.
fn rectangle(entity: &Entity, units: Units, boundary: &[Curve]) -> Outcome<Shape> {
    let mut shape = Shape::read(&entity.at(1).entity()?, units, boundary)?;
    if boundary.is_empty() {
        let [u, v] = [2, 4].map(|first| -> Outcome<[f64; 2]> {
            Ok(range([entity.at(first).number()?, entity.at(first + 1).number()?]))
        });
        let (u, v) = (u?, v?);
        match &mut shape {
            Shape::Spline(surface) => {
                let snapped =
                    |knots: &loftsman_nurbs::KnotVector, ends| range_on(knots.as_slice(), knots.degree(), ends);
                *surface = surface.segment(snapped(surface.u(), u), snapped(surface.v(), v))?;
            }
            Shape::Plane(Plane { origin, axes: Some([along, across]), outline, .. }) => {
                let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| *origin + *along * u[i] + *across * v[j]);
                *outline = loftsman_exchange::polygon(&corners)?;
            }
            _ => return unusable("it is bounded only by the parameters of an analytic surface"),
        }
    }
    Ok(match shape {
        _ if entity.at(6).flag()? == entity.at(7).flag()? => shape,
        Shape::Plane(plane) => Shape::Plane(Plane { normal: -plane.normal, axes: None, ..plane }),
        Shape::Spline(surface) | Shape::Other(surface) => Shape::Other(surface.reversed_u()),
    })
}
