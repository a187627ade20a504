//! The faces that close a half hull's openings, for the half or for both sides.

use crate::error::place;
use crate::joints::Tolerance;
use crate::rim::{self, Chain, Openings};
use crate::ruled::{self, Camber};
use crate::runs::{self, Run, side_view};
use crate::{CloseOptions, Error, Region, demihull, outline};
use loftsman_nurbs::{Curve, Face, KnotVector, TrimLoop, Vec3, chord_parameters, range};

const DECK_COLOUR: [u8; 3] = [176, 160, 128];
const CAP_COLOUR: [u8; 3] = [160, 168, 176];
/// A transom is cambered if a parabola across it explains its rim this many times better than a
/// plane does.
const CAMBER_GAIN: f64 = 8.0;
/// Less camber than this fraction of the transom's half-breadth is the noise of a fitted edge.
const LEAST_CAMBER: f64 = 5e-3;
/// A flat opening narrower than this fraction of the hull's size is a crack.
const CRACK: f64 = 5e-4;
/// A cap may fold along this fraction of the hull's size, with a warning; it is still watertight.
const WRINKLE: f64 = 3e-3;
/// The cosine (45°) within which an opening must look up, forward or aft to be meant as one.
const FACING: f64 = 0.7;

pub(crate) struct Caps<'a> {
    pub faces: Vec<(Face, Region)>,
    pub notes: Vec<String>,
    options: &'a CloseOptions,
    tolerance: Tolerance,
    /// All loops at the waterline, since one may be a hole in another.
    waterplane: Vec<Chain>,
}

fn mirror(chain: &[Curve]) -> Chain {
    rim::reversed(chain).iter().map(|curve| curve.mapped(|p| Vec3::new(p.x, 0.0 - p.y, p.z))).collect()
}

/// Twice the area inside a closed polyline, as a vector along its normal.
fn doubled_area(points: &[Vec3]) -> Vec3 {
    points.windows(2).map(|side| (side[0] - points[0]).cross(&(side[1] - points[0]))).sum()
}

/// The coefficient c of x = a + b z + c y² that fits a transom's rim, if it is cambered.
fn camber(curves: &[Curve]) -> Option<f64> {
    let points = rim::polyline(curves);
    let terms: Vec<Vec3> = points.iter().map(|point| Vec3::new(point.x, point.y * point.y, point.z)).collect();
    let mean = terms.iter().sum::<Vec3>() / terms.len() as f64;
    let product = |a: usize, b: usize| terms.iter().map(|term| (term - mean)[a] * (term - mean)[b]).sum::<f64>();
    // What is left of a product once the rake has been taken out.
    let left = |a: usize, b: usize| product(a, b) - product(a, 2) * product(b, 2) / product(2, 2);
    let coefficient = left(0, 1) / left(1, 1);
    let breadth = points.iter().map(|point| point.y).fold(0.0, f64::max);
    let explained = (left(0, 0) - coefficient * left(0, 1)) * CAMBER_GAIN.powi(2) < left(0, 0);
    (explained && (LEAST_CAMBER..0.5).contains(&(coefficient * breadth).abs())).then_some(coefficient)
}

/// The flat faces that `loops` bound, in a plane through the origin's projection.
pub(crate) fn flat(loops: &[Chain], origin: Vec3, normal: Vec3) -> Result<Vec<Face>, Error> {
    let across = normal.cross(&Vec3::x());
    let flatten = |chain: &Chain| {
        TrimLoop::new(chain.iter().map(|curve| curve.mapped(|p| Vec3::new(p.x, p.dot(&across), 0.0))).collect())
    };
    let groups = outline::nested(&loops.iter().map(flatten).collect::<Vec<_>>());
    let face = |members: Vec<usize>| {
        let loops: Vec<Chain> = members.into_iter().map(|member| loops[member].clone()).collect();
        Ok(Face::planar("", origin, normal, &loops)?)
    };
    groups.map_err(|hole| Error::Leak(loops[hole][0].ends()[0]))?.into_iter().map(face).collect()
}

pub(crate) fn coloured(mut face: Face, region: Region) -> (Face, Region) {
    face.name = region.name().into();
    face.colour = Some(if region == Region::Deck { DECK_COLOUR } else { CAP_COLOUR });
    (face, region)
}

impl<'a> Caps<'a> {
    pub fn new(mut openings: Openings, options: &'a CloseOptions, tolerance: Tolerance) -> Result<Self, Error> {
        let mut caps = Self { faces: Vec::new(), notes: Vec::new(), options, tolerance, waterplane: Vec::new() };
        let reach = |arch: &Chain| rim::ends(arch)[0].metric_distance(&rim::ends(arch)[1]);
        openings.arches.sort_by(|a, b| reach(b).total_cmp(&reach(a)));
        for (i, arch) in openings.arches.iter().enumerate() {
            let runs = runs::runs(arch, options.cut_at, tolerance)?;
            if i > 0 && runs.iter().all(|run| run.region != Region::Waterplane) {
                let breadth = rim::polyline(arch).iter().map(|point| point.y).fold(0.0, f64::max);
                caps.admit(arch, runs::outward(arch), breadth.min(reach(arch)))?;
            }
            caps.arch(&runs)?;
        }
        openings.rings.iter().try_for_each(|ring| caps.ring(ring))?;
        openings.demihulls.iter().try_for_each(|ring| caps.demihull(ring))?;
        let level = Vec3::z() * options.cut_at.unwrap_or_default();
        let planes = flat(&caps.waterplane, level, Vec3::z())?;
        caps.faces.extend(planes.into_iter().map(|face| coloured(face, Region::Waterplane)));
        Ok(caps)
    }

    /// An opening besides the main one is closed too, unless it looks like damage.
    fn admit(&mut self, rim: &[Curve], outward: Vec3, width: f64) -> Result<(), Error> {
        let at = rim[0].ends()[0];
        if width < CRACK * self.tolerance.size || outward.x.abs().max(outward.z) < FACING {
            return Err(Error::Leak(at));
        }
        self.notes.push(format!("an opening near {} was closed too", place(&at)));
        Ok(())
    }

    fn add_both_sides(&mut self, face: Face, region: Region) {
        let mirrored = self.options.full.then(|| face.mirrored());
        self.faces.extend([face].into_iter().chain(mirrored).map(|face| coloured(face, region)));
    }

    fn ring(&mut self, ring: &[Curve]) -> Result<(), Error> {
        let boundary = rim::reversed(ring);
        if runs::lies_at(ring, self.options.cut_at, self.tolerance) {
            self.add_waterplane(boundary);
            return Ok(());
        }
        let points = rim::polyline(&boundary);
        let doubled_area = doubled_area(&points);
        let normal = doubled_area.try_normalize(0.0).unwrap_or_default();
        self.admit(ring, normal, doubled_area.norm() / chord_parameters(&points)[points.len() - 1])?;
        let origin = self.plane_through(&points, normal).ok_or(Error::Leak(points[0]))?;
        let region = if normal.z > FACING { Region::Deck } else { Region::Transom };
        self.add_both_sides(Face::planar("", origin, normal, &[boundary])?, region);
        Ok(())
    }

    /// Closes a hull that lies clear of the centreplane, with a cap between each pair of runs.
    fn demihull(&mut self, ring: &[Curve]) -> Result<(), Error> {
        let (waterline, at) = (self.options.cut_at, ring[0].ends()[0]);
        if runs::lies_at(ring, waterline, self.tolerance) {
            return self.ring(ring);
        }
        let [outer, inner] = demihull::sides(ring)?.map(|side| runs::runs(&side, waterline, self.tolerance));
        let (mut outer, mut inner) = (outer?, inner?);
        // Where one side has a corner that the other lacks, a region is capped as a whole.
        if outer.len() != inner.len() {
            for runs in [&mut outer, &mut inner] {
                runs.dedup_by(|next, kept| {
                    kept.curves.extend(next.curves.iter().filter(|_| next.region == kept.region).cloned());
                    next.region == kept.region
                });
            }
        }
        if !outer.iter().map(|run| run.region).eq(inner.iter().map(|run| run.region)) {
            return Err(Error::Winding(at));
        }
        for (outer, inner) in outer.iter().zip(&inner) {
            let ([from, to], [inner_from, inner_to]) = (rim::ends(&outer.curves), rim::ends(&inner.curves));
            let across = |a: Vec3, b: Vec3| {
                ((a - b).norm() > self.tolerance.join)
                    .then(|| Curve::polyline(vec![a, b]))
                    .into_iter()
                    .collect::<Result<Chain, _>>()
            };
            let back = rim::reversed(&outer.curves);
            let boundary = [inner.curves.clone(), across(inner_to, to)?, back, across(from, inner_from)?].concat();
            let points = rim::polyline(&boundary);
            let area = doubled_area(&points);
            if area.dot(&runs::outward(&outer.curves)) <= 0.0 {
                return Err(Error::Leak(from));
            } else if outer.region == Region::Waterplane {
                self.add_waterplane(boundary);
            } else if let Some(origin) = self.plane_through(&points, area.normalize()) {
                self.add_both_sides(Face::planar("", origin, area.normalize(), &[boundary])?, outer.region);
            } else {
                for surface in demihull::ruled(&outer.curves, &inner.curves, self.tolerance.fit())? {
                    self.add_both_sides(Face::new("", surface), outer.region);
                }
            }
        }
        Ok(())
    }

    fn add_waterplane(&mut self, boundary: Chain) {
        self.waterplane.extend(self.options.full.then(|| mirror(&boundary)));
        self.waterplane.push(boundary);
    }

    fn plane_through(&self, points: &[Vec3], normal: Vec3) -> Option<Vec3> {
        let [low, high] = range(points.iter().map(|point| (point - points[0]).dot(&normal)));
        (high - low <= self.tolerance.join).then(|| points[0] + normal * low.midpoint(high))
    }

    fn arch(&mut self, runs: &[Run]) -> Result<(), Error> {
        let mut cambers = vec![Vec3::zeros(); runs.len() + 1];
        let last = runs.len() - 1;
        for (transom, top) in [(0, 1.min(last)), (last, last.saturating_sub(1))] {
            if runs[transom].region == Region::Transom && runs[top].region != Region::Transom {
                // The camber runs along the deck, so that a flat deck stays flat.
                let along = runs::heading(&runs[top].curves);
                let bulge = camber(&runs[transom].curves).map(|coefficient| along * (coefficient / along.x));
                cambers[transom..transom + 2].fill(bulge.filter(|bulge| bulge.norm().is_finite()).unwrap_or_default());
            }
        }
        for (run, camber) in runs.iter().zip(cambers.windows(2)) {
            let (camber, normal) = ([camber[0], camber[1]], runs::outward(&run.curves));
            if run.region == Region::Waterplane {
                self.waterplane.push(self.outline(&run.curves, camber)?);
                continue;
            }
            let level = camber.iter().all(|bulge| bulge.dot(&normal).abs() <= 1e-12 * bulge.norm());
            match self.plane_through(&rim::polyline(&run.curves), normal).filter(|_| level) {
                Some(origin) => {
                    let face = Face::planar("", side_view(origin), normal, &[self.outline(&run.curves, camber)?])?;
                    self.faces.push(coloured(face, run.region));
                }
                None => {
                    self.add_ruled(run, camber)?;
                }
            }
        }
        Ok(())
    }

    fn add_ruled(&mut self, run: &Run, camber: Camber) -> Result<(), Error> {
        let cap = ruled::cap(&run.curves, camber)?;
        if cap.folded > WRINKLE * self.tolerance.size {
            return Err(Error::Winding(cap.place));
        } else if cap.folded > 0.0 {
            let (name, place) = (run.region.name(), place(&cap.place));
            self.notes.push(format!("the {name} has a small fold near {place}, where the hull's edge turns back"));
        }
        cap.surfaces.into_iter().for_each(|surface| self.add_both_sides(Face::new("", surface), run.region));
        Ok(())
    }

    /// The loop of a flat cap, anticlockwise from outside.
    fn outline(&self, curves: &[Curve], camber: Camber) -> Result<Chain, Error> {
        let (full, ends) = (self.options.full, rim::ends(curves));
        let feet = [0, 1].map(|end| side_view(ends[end]) - camber[end] * ends[end].y.powi(2));
        // From one end of the run to the centreplane, or on to the other side.
        let athwart = |end: usize| -> Result<Chain, Error> {
            let (near, foot) = (ends[end], feet[end]);
            let (middle, far) = match full {
                true => (foot * 2.0 - side_view(near), Vec3::new(near.x, -near.y, near.z)),
                false => (foot + Vec3::y() * (near.y / 2.0), foot),
            };
            let points = if camber[end] == Vec3::zeros() { vec![near, far] } else { vec![near, middle, far] };
            let curve = Curve::new(KnotVector::uniform(points.len() - 1, points.len())?, points, None)?;
            Ok(if near.y == 0.0 { Vec::new() } else { vec![curve] })
        };
        let back = if full { mirror(curves) } else { vec![Curve::polyline(vec![feet[1], feet[0]])?] };
        Ok(rim::reversed(&[curves, &athwart(1)?, &back, &rim::reversed(&athwart(0)?)].concat()))
    }
}
