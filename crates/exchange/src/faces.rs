//! Faces from a surface and its boundaries.

use crate::projection::{ASTRAY, projected, size_of};
use crate::{Angles, Placement, Unusable, rings, unusable};
use loftsman_nurbs::{Curve, Face, Surface, TrimLoop, Vec2, Vec3};
use std::f64::consts::{PI, TAU};

/// One loop around a face, as the file gives it.
#[derive(Default)]
pub struct Boundary {
    /// In the surface's parameters; none, unless the file gives the whole loop so.
    pub flat: Vec<Curve>,
    /// In space.
    pub spatial: Vec<Curve>,
    /// Whether the format promises that the face lies on the loop's left, seen from the surface's front.
    pub is_directed: bool,
}

/// A surface that may carry trims.
pub struct Carrier {
    /// The surface.
    pub surface: Surface,
    /// From the file's parameters to the surface's, where they are known.
    pub angles: Option<[Angles; 2]>,
}

impl Carrier {
    /// A surface that has the file's own parameters.
    pub fn plain(surface: Surface) -> Self {
        Self { surface, angles: Some(Default::default()) }
    }
}

/// An endless plane.
pub struct Plane {
    /// A point on it.
    pub origin: Vec3,
    /// The unit vector toward its front.
    pub normal: Vec3,
    /// The directions of u and v, if the file states them.
    pub axes: Option<[Vec3; 2]>,
    /// The plane's own boundary, if it has one.
    pub outline: Vec<Curve>,
}

impl Plane {
    /// The plane z = 0 of a frame.
    pub fn of(frame: &Placement) -> Self {
        Self {
            origin: frame.shift,
            normal: frame.axis(2),
            axes: Some([0, 1].map(|i| frame.axis(i))),
            outline: Vec::new(),
        }
    }

    /// The plane with a `normal` of any length.
    pub fn through(origin: Vec3, normal: Vec3) -> Result<Self, Unusable> {
        let Some(normal) = normal.try_normalize(0.0) else { return unusable("its plane has no normal") };
        Ok(Self { origin, normal, axes: None, outline: Vec::new() })
    }
}

/// The control points of a face's surface and trims, which the readers' limits count.
pub fn control_points(face: &Face) -> usize {
    let trims = face.trims.iter().flat_map(|trim| &trim.curves).map(|curve| curve.points().len());
    face.surface.points().len() + trims.sum::<usize>()
}

/// Trims that reach farther than this share of the domain past it use some other parameters.
const OUTSIDE: f64 = 0.05;
/// How many places of a trim are compared with the same boundary in space.
const TRIALS: usize = 8;

fn enclosed(surface: Surface, mut trims: Vec<TrimLoop>) -> Result<Face, Unusable> {
    trims.retain(|trim| trim.signed_area() != 0.0);
    if trims.is_empty() { unusable("its boundary encloses nothing") } else { Ok(Face::trimmed("", surface, trims)) }
}

/// The face that `boundaries` cut from a plane; if it is `whole`, they are holes in its outline.
pub fn on_plane(plane: Plane, boundaries: &[Boundary], whole: bool) -> Result<Face, Unusable> {
    let lifted = |boundary: &Boundary| match plane.axes {
        Some([u, v]) if boundary.spatial.is_empty() => {
            boundary.flat.iter().map(|curve| curve.mapped(|p| plane.origin + u * p.x + v * p.y)).collect()
        }
        _ => boundary.spatial.clone(),
    };
    let loops: Vec<Vec<Curve>> =
        whole.then(|| plane.outline.clone()).into_iter().chain(boundaries.iter().map(lifted)).collect();
    if loops.is_empty() || loops.iter().any(Vec::is_empty) {
        return unusable("its plane has no boundary in space");
    }
    let loops: Vec<_> = loops.into_iter().map(|curves| rings::aligned(curves, |a, b| (a - b).norm())).collect();
    let face = Face::planar("", plane.origin, plane.normal, &loops)?;
    let trims = face.trims.into_iter().map(|trim| rings::closed(trim.curves)).collect::<Result<_, Unusable>>()?;
    enclosed(face.surface, trims)
}

/// A loop moved onto its surface by whole turns: writers disagree on where an arc's angle starts.
fn unwound(flat: &[Curve], angles: &[Angles; 2], surface: &Surface) -> Vec<Curve> {
    let [low, high] = rings::domain(surface);
    let spans = high - low;
    let way = (low + high - rings::extent(flat).iter().sum::<Vec3>().xy()) / 2.0;
    let shift = Vec2::from_fn(|axis, _| {
        if way[axis].abs() > PI && angles[axis].cover(spans[axis]) { (way[axis] / TAU).round() * TAU } else { 0.0 }
    });
    flat.iter().map(|curve| curve.mapped(|point| point + shift.push(0.0))).collect()
}

/// A curve in the file's parameters as one in the surface's.
fn converted(curve: &Curve, angles: &[Angles; 2], surface: &Surface) -> Result<Curve, Unusable> {
    let exact = |t: f64| Vec2::from_fn(|axis, _| angles[axis].parameter(curve.point(t)[axis])).push(0.0);
    let [low, high] = rings::extent(std::slice::from_ref(curve));
    if angles.iter().all(Angles::is_empty) {
        return Ok(curve.clone());
    } else if low.x == high.x || low.y == high.y {
        return Ok(Curve::polyline(curve.domain().map(exact).to_vec())?);
    }
    let [start, end] = rings::domain(surface);
    let far = |a: Vec3, b: Vec3| (a - b).xy().component_div(&(end - start)).norm() > rings::ROUNDING;
    let seeds = curve.steps(2, 16).into_iter().map(|t| (t, exact(t))).collect();
    Ok(Curve::approximate(seeds, |t, guess| Some(exact(t)).filter(|&point| far(point, guess)))?)
}

/// Whether a trim stays on its surface and runs where its boundary in space does.
fn is_credible(flat: &[Curve], spatial: &[Curve], surface: &Surface) -> bool {
    let [low, high] = rings::domain(surface);
    let margin = (high - low) * OUTSIDE;
    let reach = ASTRAY * size_of(surface);
    (0..TRIALS).all(|trial| {
        let curve = &flat[trial * flat.len() / TRIALS];
        let uv = curve.point(curve.knots().at((trial as f64 + 0.5) / TRIALS as f64)).xy();
        let point = surface.point(uv.x, uv.y);
        let passes = |curve: &Curve| (curve.point(curve.closest(point)) - point).norm() <= reach;
        uv >= low - margin && uv <= high + margin && (spatial.is_empty() || spatial.iter().any(passes))
    })
}

/// The face that `boundaries` cut from a surface; if it is `whole`, they are all holes.
pub fn on_surface(carrier: Carrier, boundaries: &[Boundary], whole: bool) -> Result<Face, Unusable> {
    rings::simplified(trimmed(carrier, boundaries, whole)?)
}

/// The file's own trims are exact and quick, so they come first; the boundary in space serves where
/// they are missing or contradict it.
fn trimmed(carrier: Carrier, boundaries: &[Boundary], whole: bool) -> Result<Face, Unusable> {
    let Carrier { surface, angles } = carrier;
    if boundaries.is_empty() {
        return Ok(Face::new("", surface));
    }
    let mut trims = if whole { vec![rings::whole(&surface)?] } else { Vec::new() };
    let mut lifted = Vec::new();
    for boundary @ Boundary { flat, spatial, .. } in boundaries {
        let convert = |angles| {
            unwound(flat, angles, &surface)
                .iter()
                .map(|curve| converted(curve, angles, &surface))
                .collect::<Result<Vec<_>, Unusable>>()
        };
        let flat = angles.as_ref().map_or(Ok(Vec::new()), convert)?;
        if !flat.is_empty() && is_credible(&flat, spatial, &surface) {
            trims.push(rings::closed(flat)?);
        } else if spatial.is_empty() {
            return unusable("its boundary is missing or lies outside its surface");
        } else {
            lifted.push(boundary);
        }
    }
    if boundaries.iter().all(|boundary| !boundary.spatial.is_empty()) && !lifted.is_empty() {
        return projected(&surface, &boundaries.iter().collect::<Vec<_>>(), whole);
    }
    for boundary in lifted {
        trims.extend(projected(&surface, &[boundary], false)?.trims);
    }
    enclosed(surface, trims)
}
