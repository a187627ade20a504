//! From a hull's faces to a solid.

use crate::caps::{self, Caps};
use crate::cut::cut;
use crate::error::place;
use crate::joints::{self, Tolerance};
use crate::volume::volume_behind;
use crate::{Error, Region, Shell, Solid, outline, rim};
use loftsman_brep::{Link, Locator, Plane, Topology, tight_bounds};
use loftsman_nurbs::{Bounds, Face, Vec3};

/// An edge or a face within this fraction of the hull's size of y = 0 was meant to lie on it.
const NEAR_CENTRE: f64 = 5e-5;
/// A hull has a side only if it reaches this fraction of its size out to it.
const LEAST_BREADTH: f64 = 1e-3;
/// A side that is narrower than this fraction of the other is a half hull's overshoot.
const OVERSHOOT: f64 = 0.25;
/// The two sides may differ by this fraction of the size.
const SYMMETRY: f64 = 1e-4;
/// A waterline keeps this fraction of the size clear of the corners that it does not hit, since CAD
/// cannot use the tiny edges that it would leave.
const CLEARANCE: f64 = 1e-6;
/// The multiples of the clearance by which a waterline is moved, in turn, until it cuts cleanly.
const NUDGES: [f64; 7] = [0.0, 2.0, -2.0, 4.0, -4.0, 8.0, -8.0];

/// What to make of the hull.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CloseOptions {
    /// Mirror a half hull, instead of closing it at the centreplane. A hull that has both sides
    /// keeps them either way.
    pub full: bool,
    /// Keep only what lies below this z.
    pub cut_at: Option<f64>,
}

/// Closes a half or a whole hull. Its faces may be trimmed, and may look either way.
pub fn close(faces: &[Face], options: &CloseOptions) -> Result<Solid, Error> {
    let [low, high] = Bounds::of_control_points(faces).corners();
    let size = (high - low).norm();
    let (mut hull, mut points) = (Vec::new(), Vec::new());
    for face in faces {
        let samples = outline::samples(face);
        // A face on the centreplane would lie on its own mirror image, or on the cap.
        if samples.iter().any(|point| point.y.abs() > Tolerance::tightest(size).join) {
            hull.push(face.clone());
            points.extend(samples);
        }
    }
    let (low, high) = points.iter().fold((high, low), |(low, high), point| (low.inf(point), high.sup(point)));
    let (topology, tolerance) = joints::find(&hull)?;
    if let Some(waterline) = options.cut_at.filter(|&z| !(low.z < z && z <= high.z + tolerance.join)) {
        return Err(Error::Waterline { waterline, lowest: low.z, highest: high.z });
    }
    let mut options = options.clone();
    let [near_side, far_side] = [high.y, -low.y].map(|reach| reach > LEAST_BREADTH * size);
    if near_side && far_side {
        let (lesser, greater) = if high.y > -low.y { (low.y, high.y) } else { (high.y, low.y) };
        let is_open = topology.links.iter().any(Link::is_free);
        if is_open && (lesser / greater).abs() < OVERSHOOT {
            return Err(Error::Crossing(points.into_iter().find(|point| point.y == lesser).unwrap_or(low)));
        } else if options.cut_at.is_none() && !is_open {
            joints::orient(&mut hull, &topology, true)?;
            return finished(hull.into_iter().map(|face| (face, Region::Hull)).collect(), Vec::new(), tolerance);
        }
        hull = near_half(&hull, &points, tolerance)?;
        options.full = true;
    } else if far_side {
        hull = hull.iter().map(Face::mirrored).collect();
    }
    let finish = |hull: Vec<Face>, options: &CloseOptions, note: Option<String>| {
        let (mut faces, mut notes, tolerance) = capped(hull, options)?;
        if far_side && !near_side {
            faces.iter_mut().for_each(|(face, _)| *face = face.mirrored());
        }
        notes.extend(note);
        finished(faces, notes, tolerance)
    };
    let Some(asked) = options.cut_at else { return finish(hull, &options, None) };
    let mut first_failure = None;
    for nudge in NUDGES.map(|nudge| nudge * CLEARANCE * size) {
        let plane = Plane::waterline(asked + nudge);
        options.cut_at = Some(asked + nudge);
        let note = (nudge != 0.0).then(|| {
            format!(
                "the waterline was moved by {:+.3} mm, because it would have cut slivers off some faces",
                nudge * 1e3
            )
        });
        let grazed = |vertex: &&Vec3| (tolerance.join / 4.0..CLEARANCE * size).contains(&plane.height(**vertex).abs());
        let outcome = match topology.vertices.iter().find(grazed) {
            Some(&vertex) => Err(Error::Grazing(vertex)),
            None => below(&hull, plane, tolerance).and_then(|hull| finish(hull, &options, note)),
        };
        match outcome {
            Ok(solid) => return Ok(solid),
            Err(error) if matches!(first_failure, None | Some(Error::Grazing(_))) => first_failure = Some(error),
            Err(_) => {}
        }
    }
    Err(first_failure.unwrap_or(Error::Empty))
}

/// The parts of `faces` that lie below the height `waterline`, left open there.
pub fn cut_open(faces: &[Face], waterline: f64) -> Result<Vec<Face>, Error> {
    let bounds = tight_bounds(faces);
    let tolerance = Tolerance::tightest(bounds.diagonal());
    if !(bounds.low.z < waterline && waterline <= bounds.high.z + tolerance.join) {
        return Err(Error::Waterline { waterline, lowest: bounds.low.z, highest: bounds.high.z });
    }
    below(faces, Plane::waterline(waterline), tolerance)
}

fn below(faces: &[Face], plane: Plane, tolerance: Tolerance) -> Result<Vec<Face>, Error> {
    Ok(faces.iter().map(|face| cut(face, plane, tolerance)).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The side at y ≥ 0 of a hull that has both.
fn near_half(hull: &[Face], points: &[Vec3], tolerance: Tolerance) -> Result<Vec<Face>, Error> {
    let locator = Locator::new(hull);
    for &point in points.iter().step_by(points.len().div_ceil(2000)) {
        let image = locator.closest(Vec3::new(point.x, -point.y, point.z));
        if image.is_none_or(|foot| foot.distance.abs() > SYMMETRY * tolerance.size) {
            return Err(Error::Asymmetric(point));
        }
    }
    below(hull, Plane::new(Vec3::zeros(), -Vec3::y()), tolerance).map_err(|error| match error {
        Error::Grazing(place) => Error::Leak(place),
        other => other,
    })
}

/// The tolerance, widened to take in a profile that was meant to lie on y = 0 and does not quite.
fn with_profile(topology: &Topology, tolerance: Tolerance) -> Tolerance {
    let offsets = topology.links.iter().filter(|link| link.is_free()).filter_map(|link| {
        let offset = link.stations.iter().map(|station| station.point.y.abs()).fold(0.0, f64::max);
        (offset <= (NEAR_CENTRE * tolerance.size).min(link.length() / 50.0)).then_some(3.0 * offset)
    });
    Tolerance { join: offsets.fold(tolerance.join, f64::max), ..tolerance }
}

type Capped = (Vec<(Face, Region)>, Vec<String>, Tolerance);

fn capped(mut hull: Vec<Face>, options: &CloseOptions) -> Result<Capped, Error> {
    let (mut topology, tolerance) = joints::find(&hull)?;
    if joints::orient(&mut hull, &topology, true)? > 0 {
        topology = Topology::new(&hull, tolerance.join);
    }
    let tolerance = with_profile(&topology, tolerance);
    let openings = rim::openings(&rim::cycles(&hull, &topology, tolerance)?, tolerance)?;
    let Caps { faces: mut added, notes, .. } = Caps::new(openings, options, tolerance)?;
    if options.full {
        for i in 0..hull.len() {
            hull.push(hull[i].mirrored());
            hull.last_mut().into_iter().for_each(|face| face.name += " mirrored");
        }
    } else {
        let open: Vec<Face> = hull.iter().chain(added.iter().map(|cap| &cap.0)).cloned().collect();
        let loops = rim::cycles(&open, &Topology::new(&open, 2.0 * tolerance.join), tolerance)?.concat();
        if let Some(stray) = rim::polyline(&loops.concat()).into_iter().find(|point| point.y.abs() > tolerance.join) {
            return Err(Error::Leak(stray));
        }
        let loops: Vec<_> = loops.iter().map(|cycle| rim::reversed(cycle)).collect();
        let planes = caps::flat(&loops, Vec3::zeros(), -Vec3::y())?;
        added.extend(planes.into_iter().map(|face| caps::coloured(face, Region::Centreplane)));
    }
    added.sort_by_key(|cap| cap.1);
    for region in added.chunk_by_mut(|a, b| a.1 == b.1).filter(|region| region.len() > 1) {
        region.iter_mut().zip(1..).for_each(|((face, _), number)| face.name += &format!(" {number}"));
    }
    Ok((hull.into_iter().map(|face| (face, Region::Hull)).chain(added).collect(), notes, tolerance))
}

fn finished(faces: Vec<(Face, Region)>, mut notes: Vec<String>, tolerance: Tolerance) -> Result<Solid, Error> {
    let (faces, regions): (Vec<Face>, Vec<Region>) = faces.into_iter().unzip();
    let topology = Topology::new(&faces, 2.0 * tolerance.join);
    if let Some(link) = topology.links.iter().find(|link| link.is_free()) {
        return Err(Error::Leak(link.stations[link.stations.len() / 2].point));
    }
    let volume = faces.iter().map(volume_behind).sum();
    let shell = Shell::new(faces, &topology, tolerance)?;
    notes.extend(shell.warning());
    for (face, region) in shell.faces().iter().zip(&regions).filter(|(_, region)| **region != Region::Hull) {
        let (name, tangle) = (region.name(), outline::tangle(face).map(|point| place(&point)));
        notes.extend(tangle.map(|place| {
            format!(
                "the edge of the {name} crosses itself near {place}, so CAD may refuse the solid; fair the lines there"
            )
        }));
    }
    if let [_, second, ..] = shell.parts() {
        let (count, name) = (shell.parts().len(), &shell.faces()[second.faces[0]].name);
        notes.push(format!("the faces form {count} separate bodies; the second holds {name:?}"));
    }
    Ok(Solid { shell, regions, volume, notes })
}
