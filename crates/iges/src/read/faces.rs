//! Faces: bare surfaces, bounded planes, and 143, 144 and 510.

use super::analytic::Plane;
use super::boundary::{Boundary, EdgeLists};
use super::file::Entry;
use super::parameters::Parameters;
use super::projection::{ASTRAY, projected, size_of};
use super::reader::{Outcome, Reader, unusable};
use super::rings;
use super::surfaces::Carrier;
use super::track::Angles;
use loftsman_nurbs::{Curve, Face, Surface, TrimLoop, Vec2, Vec3};
use std::f64::consts::{PI, TAU};

/// Trims that reach farther than this share of the domain past it use some other parameters.
const OUTSIDE: f64 = 0.05;
/// How many places of a trim are compared with the same boundary in space.
const TRIALS: usize = 8;

fn enclosed(surface: Surface, mut trims: Vec<TrimLoop>) -> Outcome<Face> {
    trims.retain(|trim| trim.signed_area() != 0.0);
    if trims.is_empty() { unusable("its boundary encloses nothing") } else { Ok(Face::trimmed("", surface, trims)) }
}

fn on_plane(plane: Plane, boundaries: &[Boundary], whole: bool) -> Outcome<Face> {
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
    let trims = face.trims.into_iter().map(|trim| rings::closed(trim.curves)).collect::<Outcome<_>>()?;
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
fn converted(curve: &Curve, angles: &[Angles; 2], surface: &Surface) -> Outcome<Curve> {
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

/// The file's own trims are exact and quick, so they come first; the boundary in space serves where
/// they are missing or contradict it.
fn on_surface(carrier: Carrier, boundaries: &[Boundary], whole: bool) -> Outcome<Face> {
    let Carrier { surface, angles } = carrier;
    if boundaries.is_empty() {
        return Ok(Face::new("", surface));
    }
    let mut trims = if whole { vec![rings::whole(&surface)?] } else { Vec::new() };
    let mut lifted = Vec::new();
    for Boundary { flat, spatial } in boundaries {
        let convert = |angles| {
            unwound(flat, angles, &surface)
                .iter()
                .map(|curve| converted(curve, angles, &surface))
                .collect::<Outcome<Vec<_>>>()
        };
        let flat = angles.as_ref().map_or(Ok(Vec::new()), convert)?;
        if !flat.is_empty() && is_credible(&flat, spatial, &surface) {
            trims.push(rings::closed(flat)?);
        } else if spatial.is_empty() {
            return unusable("its boundary is missing or lies outside its surface");
        } else {
            lifted.push(spatial.as_slice());
        }
    }
    if boundaries.iter().all(|boundary| !boundary.spatial.is_empty()) && !lifted.is_empty() {
        let all: Vec<&[Curve]> = boundaries.iter().map(|boundary| boundary.spatial.as_slice()).collect();
        return projected(&surface, &all, whole);
    }
    for spatial in lifted {
        trims.extend(projected(&surface, &[spatial], false)?.trims);
    }
    enclosed(surface, trims)
}

impl Reader<'_> {
    /// `whole` says that the outer boundary is the surface's own, so that all `boundaries` are holes.
    fn bounded(
        &mut self,
        entry: &Entry,
        parameters: &mut Parameters,
        boundaries: &[Boundary],
        whole: bool,
    ) -> Outcome<Face> {
        let mut face = if matches!(entry.place.kind, 108 | 190) {
            on_plane(self.plane(entry, parameters)?, boundaries, whole)?
        } else {
            let spatial: Vec<Curve> = boundaries.iter().flat_map(|boundary| boundary.spatial.clone()).collect();
            let carrier = self.carrier(entry, parameters, (!whole).then_some(&spatial))?;
            rings::simplified(on_surface(carrier, boundaries, whole)?)?
        };
        self.count_points(face.trims.iter().flat_map(|trim| &trim.curves).map(|curve| curve.points().len()).sum())?;
        face.name = self.name(parameters)?.unwrap_or_default();
        face.colour = self.colour(entry)?;
        Ok(face)
    }

    /// A face in its parent's frame. Its name is empty unless it has a name property.
    pub fn face(&mut self, entry: &Entry, parameters: &mut Parameters, lists: &mut EdgeLists) -> Outcome<Face> {
        let (surface, loops, whole) = match entry.place.kind {
            143 => {
                let (surface, loops) = (parameters.integers(2)?[1], parameters.pointers()?);
                (surface, loops, false)
            }
            144 => {
                let (surface, _, holes) = (parameters.integer()?, parameters.integer()?, parameters.count(1)?);
                // The pointer tells whether there is an outer boundary more reliably than the flag.
                let outer = parameters.integer()?;
                (surface, [outer].into_iter().chain(parameters.integers(holes)?).collect(), outer == 0)
            }
            510 => {
                let (surface, count, _) = (parameters.integer()?, parameters.count(1)?, parameters.integer()?);
                (surface, parameters.integers(count)?, false)
            }
            kind => {
                let face = self.bounded(entry, parameters, &[], true)?;
                let mirrored = self.placement(entry)?.linear.determinant() < 0.0;
                return Ok(if mirrored && kind != 108 { face.flipped() } else { face });
            }
        };
        // Should the face prove unusable, its surface must not appear without its trims.
        self.mark_used(surface);
        let mut boundaries = Vec::new();
        for pointer in loops.into_iter().filter(|&pointer| pointer != 0) {
            boundaries.push(self.boundary(pointer, lists)?);
        }
        boundaries.retain(|boundary| entry.place.kind != 510 || boundary.flat.len() + boundary.spatial.len() > 0);
        let whole = whole || boundaries.is_empty();
        let mut face = self.visit(surface, &[], |reader, base, own| reader.bounded(base, own, &boundaries, whole))?;
        face.name = self.name(parameters)?.unwrap_or(face.name);
        face.colour = self.colour(entry)?.or(face.colour);
        Ok(self.placement(entry)?.face(&face))
    }
}
