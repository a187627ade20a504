//! Hydrostatics, integrated on the surfaces.

mod figures;
mod integral;
mod leak;
mod station;
mod waterplane;

pub use figures::{Condition, Hydrostatics, Row, SEA_WATER, SectionalArea};

use crate::Error;
use integral::{Moments, Piece};
use leak::Openings;
use loftsman_brep::{GriddedFace, Orientation, Plane, Slicer, Topology, TriangleMesh, WIDEST_LEAK};
use loftsman_nurbs::polyline::subdivide;
use loftsman_nurbs::{Bounds, Face, Vec3, format_point, range};
use rayon::prelude::*;
use station::{CrossSeams, Station};
use waterplane::Waterplane;

/// Intervals of the sectional area curve; enough to draw a bulb.
const AREA_INTERVALS: usize = 100;
/// The end stations lie this fraction of the length inside, so that they show a transom's whole area.
const END_INSET: f64 = 2e-5;
/// Below this fraction of the depth a waterline only finds the ripples of a flat bottom.
const SHALLOWEST: f64 = 2e-3;
/// A keel within this fraction of the draft of z = 0 is meant to lie there.
const ON_THE_BASELINE: f64 = 2e-3;
/// A half hull's face within this fraction of the size of y = 0 is its centreplane, and stays dry.
const CENTREPLANE: f64 = 1e-6;
/// z = 0 is taken for the baseline unless the keel is further from it than this fraction of the draft.
const BASELINE: f64 = 0.25;
/// From petrol to the Dead Sea and mud; anything else was given in another unit.
const DENSITIES: std::ops::RangeInclusive<f64> = 0.5..=2.5;

/// A hull made ready for hydrostatics at any number of drafts.
///
/// A hull on one side of y = 0 is mirrored. It may be open at the deck, at the centreplane, and at
/// a transom that reaches the surface. A closed body may lie wholly under water.
pub struct Hydro {
    slicer: Slicer,
    /// For each face, 1 if it faces the water and -1 if not. A mesh has been turned to face it.
    facings: Vec<f64>,
    pieces: Vec<Vec<Piece>>,
    half: bool,
    openings: Openings,
    seams: CrossSeams,
    stations: Vec<Station>,
    warnings: Vec<String>,
}

impl Hydro {
    /// Prepares a copy of `faces`.
    pub fn new(faces: &[Face]) -> Result<Self, Error> {
        let all = Slicer::new(faces);
        let (half, size) = (!all.has_both_sides(), all.size());
        has_volume(&all)?;
        let repeats = all.repeats();
        let is_dry = |grid: &GriddedFace| half && grid.bounds.low.y.abs().max(grid.bounds.high.y) <= CENTREPLANE * size;
        let repeated = all.grids().iter().zip(&repeats).filter(|&(grid, &repeat)| repeat && !is_dry(grid));
        let warnings = repeated
            .map(|(grid, _)| format!("the face {:?} lies on another and was left out", grid.face.name))
            .collect();
        let slicer = all.retain(|index, grid| !repeats[index] && !is_dry(grid));
        let pieces: Vec<Vec<Piece>> = slicer.grids().par_iter().map(integral::pieces).collect();
        let faces = slicer.faces();
        let topology = Topology::new(&faces, WIDEST_LEAK * size);
        let orientation = Orientation::new(&topology);
        let inverted = orientation.inverted(|_, face| integral::volume_behind(&pieces[face]));
        let facings = inverted.iter().map(|&inverted| if inverted { -1.0 } else { 1.0 }).collect();
        // Each hull of a multihull has its own ends, at which a transom may be open.
        let mut ends = vec![[0.0; 2]; faces.len()];
        for part in &orientation.parts {
            let reach = range(part.faces.iter().flat_map(|&face| slicer.grids()[face].bounds.corners()).map(|p| p.x));
            part.faces.iter().for_each(|&face| ends[face] = reach);
        }
        let steps = topology.steps(&faces, size);
        let seams = CrossSeams::among(&steps, size);
        let openings = Openings::find(&slicer, steps, &ends, half);
        Ok(Self { slicer, facings, pieces, half, openings, seams, stations: Vec::new(), warnings }.with_stations())
    }

    /// Prepares a copy of a mesh, whose triangles are taken as they are.
    pub fn of_mesh(mesh: &TriangleMesh) -> Result<Self, Error> {
        let (mesh, widest) = mesh.stitched();
        let mesh = mesh.oriented();
        let steps = mesh.free_steps();
        let slicer = Slicer::of_mesh(mesh);
        has_volume(&slicer)?;
        let half = !slicer.has_both_sides();
        let openings = Openings::find(&slicer, steps, &[slicer.bounds().map(|corner| corner.x)], half);
        let (facings, pieces, seams, stations) = Default::default();
        let closed = |(width, at): (f64, Vec3)| {
            format!("closed the mesh's cracks, up to {:.3} mm wide at {}", width * 1e3, format_point(at))
        };
        let warnings = widest.filter(|crack| crack.0 > CENTREPLANE * slicer.size()).map(closed).into_iter().collect();
        Ok(Self { slicer, facings, pieces, half, openings, seams, stations, warnings }.with_stations())
    }

    fn with_stations(mut self) -> Self {
        let [low, high] = self.bounds();
        let inset = END_INSET * (high.x - low.x);
        let places = subdivide(&[low.x + inset, high.x - inset], |_| AREA_INTERVALS);
        self.stations = places.into_par_iter().map(|x| self.station(x)).collect();
        self
    }

    /// The lowest and the highest corner of the box around the faces.
    pub fn bounds(&self) -> [Vec3; 2] {
        self.slicer.bounds()
    }

    /// The hydrostatics of the whole ship in one condition.
    pub fn at(&self, condition: &Condition) -> Result<Hydrostatics, Error> {
        validate(condition)?;
        let Condition { draft, trim, density, .. } = *condition;
        let [low, high] = self.slicer.bounds();
        let dry = Error::Dry { draft, low: low.z, high: high.z };
        if draft - low.z < SHALLOWEST * (high.z - low.z) {
            return Err(dry);
        }
        let mut warnings = self.warnings.clone();
        let (length, midship) = self.reference(condition, &mut warnings).ok_or(dry.clone())?;
        let water =
            self.slicer.nudged(Plane::new(Vec3::new(midship, 0.0, draft), Vec3::new(trim / length, 0.0, 1.0)), -1.0);
        let body = self.submerged(water);
        // Only a closed body can lie wholly under water.
        let is_submerged = draft > high.z + CENTREPLANE * self.slicer.size();
        let checked = self.openings.check(&self.slicer, water, self.half, body.volume);
        let (cracks, transom_area) = checked.map_err(|error| if is_submerged { dry.clone() } else { error })?;
        warnings.extend(cracks);

        let sides = if self.half { 2.0 } else { 1.0 };
        let plane = Waterplane::new(&self.cut(water), midship);
        if !(body.volume > 0.0 && (plane.area > 0.0 || is_submerged)) {
            return Err(dry);
        }
        let (volume, centre, tilt) = (sides * body.volume, body.first / body.volume, water.normal().z);
        let off_centre = if self.half { 0.0 } else { ratio(plane.y_moment * plane.y_moment, plane.area) };
        let bmt = (plane.y_inertia - off_centre) / tilt / body.volume;
        let bml = (plane.x_inertia - ratio(plane.x_moment * plane.x_moment, plane.area)) / tilt.powi(3) / body.volume;
        let waterplane_area = sides * plane.area / tilt;
        let [aft, fore] = plane.bounds.corners();
        let breadth = |[from, to]: [Vec3; 2]| if self.half { 2.0 * to.y.max(-from.y) } else { to.y - from.y };
        let beam = breadth(if plane.area > 0.0 { [aft, fore] } else { [low, high] });

        let area = |station: &Station| sides * station.area(water) + 0.0;
        let midship_station = self.station(midship);
        let midship_area = area(&midship_station);
        let keel = midship_station.lowest().filter(|&keel| keel < draft);
        let keel = Some(keel.unwrap_or(low.z)).filter(|keel| keel.abs() > ON_THE_BASELINE * draft).unwrap_or(0.0);
        let baseline =
            if keel.abs() > BASELINE * (draft - keel) && (keel < 0.0 || low.z > draft - keel) { keel } else { 0.0 };
        if baseline != 0.0 {
            warnings
                .push(format!("z = 0 is not the baseline; KB and KM are measured from the keel at z = {keel:.3} m"));
        }
        let immersion = draft.min(high.z) - keel;
        Ok(Hydrostatics {
            draft_m: draft,
            trim_m: trim,
            density_t_m3: density,
            volume_m3: volume,
            displacement_t: volume * density,
            wetted_area_m2: sides * body.area,
            lcb_m: centre.x,
            lcb_percent: 100.0 * (centre.x - midship) / length,
            kb_m: centre.z - baseline,
            waterplane_area_m2: waterplane_area,
            lcf_m: midship + ratio(plane.x_moment, plane.area),
            bmt_m: bmt,
            bml_m: bml,
            kmt_m: centre.z - baseline + bmt,
            kml_m: centre.z - baseline + bml,
            tpc_t_cm: waterplane_area * density / 100.0,
            mct_t_m_cm: volume * density * bml / (100.0 * length),
            length_m: length,
            midship_m: midship,
            waterline_length_m: (fore.x - aft.x) / tilt,
            waterline_beam_m: breadth([aft, fore]),
            midship_area_m2: midship_area,
            transom_area_m2: sides * transom_area + 0.0,
            cb: ratio(volume, length * beam * immersion),
            cp: ratio(volume, length * midship_area),
            cm: ratio(midship_area, beam * immersion),
            cw: ratio(waterplane_area, length * beam),
            mirrored: self.half,
            sectional_areas: self
                .stations
                .iter()
                .map(|station| SectionalArea { x_m: station.x, area_m2: area(station) })
                .collect(),
            warnings,
        })
    }

    /// The reference length and its middle, unless the level waterline misses the hull. Those of a
    /// submerged body are its own.
    fn reference(&self, condition: &Condition, warnings: &mut Vec<String>) -> Option<(f64, f64)> {
        let [low, high] = self.slicer.bounds();
        let level = Plane::waterline(condition.draft);
        let waterline = self.cut(self.slicer.nudged(level, -1.0)).into_iter().flatten();
        let [aft, fore] = if condition.draft > high.z { [low, high] } else { Bounds::around(waterline).corners() };
        let (length, middle) = (fore.x - aft.x, (aft.x + fore.x) / 2.0);
        let fits = |lpp: f64| (lpp / 2.0 - (low.x + high.x) / 2.0).abs() < 0.1 * lpp;
        match condition.lpp {
            _ if length <= 0.0 => None,
            Some(lpp) if fits(lpp) => Some((lpp, lpp / 2.0)),
            Some(lpp) => {
                warnings.push(format!(
                    "the hull does not lie between x = 0 and {lpp} m; midships is the waterline's middle"
                ));
                Some((lpp, middle))
            }
            None => Some((length, middle)),
        }
    }

    fn submerged(&self, water: Plane) -> Moments {
        if let Some(mesh) = self.slicer.mesh() {
            let dry = if self.half { CENTREPLANE * self.slicer.size() } else { -1.0 };
            return integral::submerged_facets(mesh, water, dry);
        }
        let (size, depth) = (self.slicer.size(), self.slicer.bounds()[1].z - self.slicer.bounds()[0].z);
        let grids = self.slicer.grids().par_iter().zip(&self.pieces);
        let parts: Vec<Moments> =
            grids.map(|(grid, pieces)| integral::submerged(grid, pieces, water, size, depth)).collect();
        let mut sum = Moments::default();
        parts.into_iter().zip(&self.facings).for_each(|(part, &facing)| sum.add(part, facing));
        sum
    }

    fn station(&self, x: f64) -> Station {
        self.seams.station(x, |x| self.cut(self.slicer.nudged(Plane::station(x), 1.0)))
    }

    /// A section as polylines that, seen from the water, have the plane's normal on their right.
    fn cut(&self, plane: Plane) -> Vec<Vec<Vec3>> {
        let lines = self.slicer.arcs(plane).into_iter().map(|(grid, arc)| {
            let points = arc.iter().map(|vertex| vertex.position);
            if self.facings.get(grid).is_none_or(|&facing| facing > 0.0) {
                points.collect()
            } else {
                points.rev().collect()
            }
        });
        lines.collect()
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

fn has_volume(slicer: &Slicer) -> Result<(), Error> {
    let [low, high] = slicer.bounds();
    if slicer.size().is_finite() && (high - low).min() > CENTREPLANE * slicer.size() {
        Ok(())
    } else {
        Err(Error::Flat)
    }
}

fn validate(condition: &Condition) -> Result<(), Error> {
    let problem = if !(condition.draft.is_finite() && condition.trim.is_finite()) {
        "the draft and the trim must be finite lengths".into()
    } else if !DENSITIES.contains(&condition.density) {
        format!("a density of {} t/m³ is no water's; write it like {SEA_WATER}", condition.density)
    } else if condition.lpp.is_some_and(|lpp| !(lpp > 0.0 && lpp.is_finite())) {
        "the length between perpendiculars must be above zero".into()
    } else {
        return Ok(());
    };
    Err(Error::Condition(problem))
}
