//! Planes (108, 190), and the cylinders, cones, spheres and tori of B-reps (192 to 198).

use super::file::Entry;
use super::parameters::Parameters;
use super::reader::{Outcome, Reader};
use loftsman_exchange::{Placement, Plane, Quadric, unusable};
use loftsman_nurbs::{Curve, Surface, Vec3};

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

    /// The whole way round, facing away from its axis. An endless one is cut to hold `boundary`.
    pub fn quadric(&mut self, entry: &Entry, parameters: &mut Parameters, boundary: &[Curve]) -> Outcome<Surface> {
        let (kind, stated) = (entry.place.kind, entry.form == 1);
        let origin = self.vector(parameters.integer()?)?;
        let early_axis = self.direction(parameters, kind != 196)?;
        let radius = parameters.real()?;
        let second = if matches!(kind, 194 | 198) { parameters.real()? } else { 0.0 };
        let axis = early_axis.or(self.direction(parameters, kind == 196 && stated)?).unwrap_or(Vec3::z());
        let frame = Placement::frame(origin, axis, self.direction(parameters, stated)?);
        let shape = match kind {
            196 => Quadric::Sphere { radius },
            198 => Quadric::Torus { major: radius, minor: second },
            _ => Quadric::Cone { radius, slope: second.to_radians().tan() },
        };
        Ok(shape.surface(&frame, boundary)?)
    }
}
