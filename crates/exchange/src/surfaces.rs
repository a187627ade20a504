//! Swept, analytic and offset surfaces as NURBS.

use crate::{Placement, Unusable, unit_arc, unusable};
use loftsman_nurbs::{Bounds, Curve, Error, KnotVector, Side, Surface, Vec3, range};
use std::f64::consts::{FRAC_PI_2, TAU};

/// How far an endless surface reaches past its boundary, beside the boundary's length along it.
const MARGIN: f64 = 0.02;
/// An offset surface is fitted within this fraction of its size: 0.03 mm on a 30 m patch.
const OFFSET_ACCURACY: f64 = 1e-6;
/// The fit gives up when its grid would have more points than this.
const MAX_OFFSET_POINTS: usize = 300_000;
const ENDLESS: &str = "it is endless and has no boundary in space";

/// A range made a little wider, so that a boundary lies well inside its surface.
pub fn with_margin([low, high]: [f64; 2]) -> [f64; 2] {
    let margin = MARGIN * (high - low);
    [low - margin, high + margin]
}

/// Straight lines from the control points of `curve` to those in `far`.
pub fn ruled(curve: &Curve, far: &[Vec3]) -> Result<Surface, Error> {
    let weights = curve.weights().map(|weights| weights.repeat(2));
    Surface::new(curve.knots().clone(), KnotVector::uniform(1, 2)?, [curve.points(), far].concat(), weights)
}

/// `profile` (u) swept along `way` (v), far enough in both directions to hold `boundary`.
pub fn extruded(profile: &Curve, way: Vec3, boundary: &[Curve]) -> Result<Surface, Unusable> {
    if boundary.is_empty() {
        return unusable(ENDLESS);
    }
    let heights = |curves: &[Curve]| {
        range(curves.iter().flat_map(Curve::points).map(|point| point.dot(&way) / way.norm_squared()))
    };
    let (own, wanted) = (heights(std::slice::from_ref(profile)), heights(boundary));
    let [near, far] = with_margin([wanted[0] - own[1], wanted[1] - own[0]]);
    Ok(ruled(&profile.mapped(|point| point + way * near), profile.mapped(|point| point + way * far).points())?)
}

/// `profile` (u) turned about a line through the `angles` (v).
pub fn revolved(profile: &Curve, origin: Vec3, axis: Vec3, angles: [f64; 2]) -> Result<Surface, Error> {
    let arc = unit_arc(angles[0], angles[1])?;
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (turn, weight) in arc.points().iter().zip(arc.weights().unwrap_or(&[1.0; 3])) {
        for (i, point) in profile.points().iter().enumerate() {
            let foot = origin + axis * (point - origin).dot(&axis);
            points.push(foot + (point - foot) * turn.x + axis.cross(&(point - foot)) * turn.y);
            weights.push(weight * profile.weights().map_or(1.0, |own| own[i]));
        }
    }
    Surface::new(profile.knots().clone(), arc.knots().clone(), points, Some(weights))
}

/// An analytic surface about the z axis of a frame.
#[derive(Clone, Copy, Debug)]
pub enum Quadric {
    /// A cone, or without a slope a cylinder.
    Cone {
        /// The radius at z = 0.
        radius: f64,
        /// How much the radius grows for each unit of z.
        slope: f64,
    },
    /// A sphere about the origin.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// A torus, whose tube may be thick enough to cross the axis.
    Torus {
        /// From the axis to the middle of the tube.
        major: f64,
        /// The radius of the tube.
        minor: f64,
    },
}

impl Quadric {
    /// The whole way round (u), facing away from the axis. An endless one is cut to hold `boundary`.
    pub fn surface(self, frame: &Placement, boundary: &[Curve]) -> Result<Surface, Unusable> {
        let inverse = frame.inverse();
        // The profile has x away from the axis and y along it.
        let profile = match self {
            Self::Sphere { radius } => unit_arc(-FRAC_PI_2, FRAC_PI_2)?.mapped(|point| point * radius),
            Self::Torus { major, minor } => {
                let samples = boundary.iter().map(|curve| inverse.apply(curve.point(curve.knots().at(0.5))));
                let [start, end] = tube_angles(major, minor, &samples.collect::<Vec<_>>());
                unit_arc(start, end)?.mapped(|point| point * minor + Vec3::x() * major)
            }
            Self::Cone { .. } if boundary.is_empty() => return unusable(ENDLESS),
            Self::Cone { radius, slope } => {
                let heights = boundary.iter().flat_map(Curve::points).map(|&point| inverse.apply(point).z);
                let mut ends = with_margin(range(heights));
                // A face may reach the apex without any edge there.
                if slope != 0.0 {
                    ends[usize::from(slope < 0.0)] = -radius / slope;
                }
                Curve::polyline(ends.map(|height| Vec3::new(radius + slope * height, height, 0.0)).to_vec())?
            }
        };
        let profile = profile.mapped(|point| frame.apply(Vec3::new(point.x, 0.0, point.y)));
        Ok(revolved(&profile, frame.shift, frame.axis(2), [0.0, TAU])?.transposed())
    }
}

/// The angles round a torus's tube that a face can use. A tube that crosses the axis sweeps two sheets,
/// one inside the other, and `samples` of the boundary tell on which of them the face lies.
fn tube_angles(major: f64, minor: f64, samples: &[Vec3]) -> [f64; 2] {
    if minor < major.abs() {
        return [0.0, TAU];
    }
    let miss = |centre: f64| -> f64 {
        samples.iter().map(|point| ((point.xy().norm() - centre).hypot(point.z) - minor).abs()).sum()
    };
    let at_axis = (-major / minor).acos();
    if miss(major) <= miss(-major) { [-at_axis, at_axis] } else { [at_axis, TAU - at_axis] }
}

/// The surface that lies `distance` in front of `basis`, with the same parameters.
pub fn offset(basis: &Surface, distance: f64) -> Result<Surface, Unusable> {
    let exact = |u: &[f64], v: &[f64]| -> Vec<Vec3> {
        basis.grid_with_normals(u, v).into_iter().map(|[point, normal]| point + normal * distance).collect()
    };
    let accuracy = OFFSET_ACCURACY * Bounds::around(basis.points().iter().copied()).diagonal();
    let mut lines = [Side::South, Side::West].map(|side| basis.edge(side).steps(1, 4));
    while lines[0].len() * lines[1].len() <= MAX_OFFSET_POINTS {
        let [u, v] = lines.clone();
        let surface = Surface::interpolate(&u, &v, &exact(&u, &v), None)?;
        // Each interval that is missed in its middle is halved.
        for (axis, own) in lines.iter_mut().enumerate() {
            let middles: Vec<f64> = own.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
            let (u, v) = if axis == 0 { (&middles, &v) } else { (&u, &middles) };
            let pairs = surface.grid(u, v).into_iter().zip(exact(u, v)).enumerate();
            let missed = pairs.filter(|(_, (fitted, exact))| (fitted - exact).norm() > accuracy);
            own.extend(missed.map(|(i, _)| middles[[i % u.len(), i / u.len()][axis]]));
            own.sort_by(f64::total_cmp);
            own.dedup();
        }
        if lines == [u, v] {
            return Ok(surface);
        }
    }
    unusable("its offset surface has creases or folds")
}
