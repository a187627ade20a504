//! Planes (108, 190), and the cylinders, cones, spheres and tori of B-reps (192 to 198).

use super::conics::unit_arc;
use super::file::Entry;
use super::parameters::Parameters;
use super::reader::{Outcome, Reader, unusable};
use super::surfaces::revolved;
use loftsman_nurbs::{Curve, Surface, Vec3};
use std::f64::consts::{FRAC_PI_2, TAU};

/// How far an endless surface reaches past its boundary, beside the boundary's length along it.
const MARGIN: f64 = 0.02;

pub(super) struct Plane {
    pub origin: Vec3,
    pub normal: Vec3,
    /// The directions of u and v, if the file states them.
    pub axes: Option<[Vec3; 2]>,
    /// The plane's own boundary, if it has one.
    pub outline: Vec<Curve>,
}

fn unit(vector: Vec3) -> Outcome<Vec3> {
    vector.try_normalize(0.0).map_or_else(|| unusable("one of its directions has no length"), Ok)
}

impl Reader<'_> {
    /// A direction that the file may leave out.
    fn direction(&mut self, parameters: &mut Parameters, stated: bool) -> Outcome<Option<Vec3>> {
        if stated { unit(self.vector(parameters.integer()?)?).map(Some) } else { Ok(None) }
    }

    /// A plane in its parent's frame.
    pub fn plane(&mut self, entry: &Entry, parameters: &mut Parameters) -> Outcome<Plane> {
        let placement = self.placement(entry)?;
        let (origin, normal, along, outline) = if entry.place.kind == 108 {
            let (normal, distance) = (parameters.point()?, parameters.real()?);
            let outline = match parameters.integer()? {
                0 => Vec::new(),
                curve => self.track(curve)?.mapped(|point| placement.apply(point)).into_curves(),
            };
            (normal * (distance / normal.norm_squared()), unit(normal)?, None, outline)
        } else {
            let (origin, normal) = (self.vector(parameters.integer()?)?, self.vector(parameters.integer()?)?);
            (origin, unit(normal)?, self.direction(parameters, entry.form == 1)?, Vec::new())
        };
        let linear = placement.linear;
        let axes = along.map(|along| [linear * along, linear * normal.cross(&along)]);
        let normal = unit(linear.try_inverse().unwrap_or_default().transpose() * normal)?;
        Ok(Plane { origin: placement.apply(origin), normal, axes, outline })
    }

    /// The whole way round, facing away from its axis. An endless one is cut to hold `reach`.
    pub fn quadric(&mut self, entry: &Entry, parameters: &mut Parameters, reach: &[Vec3]) -> Outcome<Surface> {
        let (kind, stated) = (entry.place.kind, entry.form == 1);
        let origin = self.vector(parameters.integer()?)?;
        let early_axis = self.direction(parameters, kind != 196)?;
        let radius = parameters.real()?;
        let second = if matches!(kind, 194 | 198) { parameters.real()? } else { 0.0 };
        let axis = early_axis.or(self.direction(parameters, kind == 196 && stated)?).unwrap_or(Vec3::z());
        let seed =
            self.direction(parameters, stated)?.unwrap_or(if axis.x.abs() < 0.7 { Vec3::x() } else { Vec3::y() });
        let outward = unit(seed - axis * seed.dot(&axis))?;
        // The profile has x away from the axis and y along it.
        let profile = match kind {
            196 => unit_arc(-FRAC_PI_2, FRAC_PI_2)?.mapped(|point| point * radius),
            198 => unit_arc(0.0, TAU)?.mapped(|point| point * second + Vec3::x() * radius),
            _ if reach.is_empty() => return unusable("it is endless and has no boundary in space"),
            _ => {
                let slope = second.to_radians().tan();
                let apex = (slope > 0.0).then(|| -radius / slope);
                let heights = reach.iter().map(|point| (point - origin).dot(&axis));
                let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), h| (low.min(h), high.max(h)));
                let margin = MARGIN * (high - low);
                let ends = [apex.unwrap_or(low - margin), high + margin];
                Curve::polyline(ends.map(|height| Vec3::new(radius + slope * height, height, 0.0)).to_vec())?
            }
        };
        let profile = profile.mapped(|point| origin + outward * point.x + axis * point.y);
        Ok(revolved(&profile, origin, axis, [0.0, TAU])?.transposed())
    }
}
