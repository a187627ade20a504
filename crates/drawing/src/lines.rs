//! The cuts that both the drawing and the table show.

use crate::grid;
use crate::numbers::{round_up, short};
use loftsman_brep::{Plane, Section, Slicer, TriangleMesh};
use loftsman_heal::Outline;
use loftsman_nurbs::{Face, Vec3};

/// Planes of one kind; more could not be told apart on a sheet.
const MOST_PLANES: usize = 1000;
/// The edge of a flat is traced this fraction of the length off it, clear of the surface's ripples.
const OFF_FLAT: f64 = 3e-5;
/// Traced this many times further off, it keeps this fraction of its extent.
const FURTHER: f64 = 4.0;
const STEADY_FLAT: f64 = 0.85;
/// Stations closer than this fraction of the length tell the same.
const APART: f64 = 1e-3;
/// A flat is at least this fraction of the hull's extent in both its directions.
const SMALLEST_FLAT: f64 = 0.12;

/// Where to cut. An empty list stands for round, customary places.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The x of each station.
    pub stations: Vec<f64>,
    /// The z of each waterline.
    pub waterlines: Vec<f64>,
    /// The y of each buttock.
    pub buttocks: Vec<f64>,
    /// The design waterline. Without `lpp`, its ends give the perpendiculars.
    pub draft: Option<f64>,
    /// The distance from the aft perpendicular, at x = 0, to the fore one.
    pub lpp: Option<f64>,
    /// Whether x grows aft. If it is not given, the hull's shape tells.
    pub bow_at_low_x: Option<bool>,
}

/// Why a hull was not drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The faces are no hull.
    #[error(transparent)]
    Hull(#[from] loftsman_hydro::Error),
    /// An option does not suit the hull.
    #[error("{0}")]
    Option(String),
}

/// A hull's outline, stations, waterlines and buttocks.
#[derive(Clone, Debug)]
pub struct LinesPlan {
    pub(crate) name: String,
    pub(crate) bounds: [Vec3; 2],
    pub(crate) outline: Outline,
    pub(crate) stations: Vec<Cut>,
    /// Quarter stations, and the last whole one before each transom. A table needs them to carry the
    /// hull to its ends; they would crowd a drawing.
    pub(crate) end_stations: Vec<Cut>,
    pub(crate) waterlines: Vec<Cut>,
    pub(crate) buttocks: Vec<Cut>,
    pub(crate) design_waterline: Option<Cut>,
    /// The edges of the flat of bottom and the flat of side.
    pub(crate) flats: [Vec<Section>; 2],
    pub(crate) perpendiculars: Option<[f64; 2]>,
    /// The z of the keel amidships.
    pub(crate) keel: f64,
    pub(crate) bow_at_low_x: bool,
    warnings: Vec<String>,
}

/// The curves in one plane.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub at: f64,
    pub curves: Vec<Section>,
}

impl Cut {
    pub fn new(hull: &Slicer, axis: usize, at: f64) -> Self {
        let normal = Vec3::ith(axis, 1.0);
        let curves = hull.section(Plane::new(normal * at, normal));
        Self { at, curves: curves.iter().flat_map(Section::half).collect() }
    }

    pub fn positions(&self) -> impl Iterator<Item = Vec3> + Clone {
        self.curves.iter().flat_map(|curve| curve.points.iter().map(|point| point.position))
    }

    /// The lowest and the highest coordinate `axis`, if the plane meets the hull.
    pub fn range(&self, axis: usize) -> Option<[f64; 2]> {
        let values = self.positions().map(|point| point[axis]);
        Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
    }
}

impl LinesPlan {
    /// Cuts the half hull among `faces`, which may also hold the other side, deck and transom.
    pub fn new(name: &str, faces: &[Face], options: &Options) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let (outline, hull) = loftsman_heal::outline(faces, &mut warnings).map_err(loftsman_hydro::Error::from)?;
        Self::cut(name, outline, hull, options, warnings)
    }

    /// The same for a mesh, whose triangles are cut as they are.
    pub fn of_mesh(name: &str, mesh: &TriangleMesh, options: &Options) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let (outline, hull) =
            loftsman_heal::outline_of_mesh(mesh, &mut warnings).map_err(loftsman_hydro::Error::from)?;
        Self::cut(name, outline, hull, options, warnings)
    }

    fn cut(
        name: &str,
        outline: Outline,
        hull: Slicer,
        options: &Options,
        mut warnings: Vec<String>,
    ) -> Result<Self, Error> {
        let [mut low, high] = hull.bounds();
        let innermost = std::mem::take(&mut low.y).max(0.0);
        let bounds = [low, high];
        let design_waterline = options.draft.map(|draft| Cut::new(&hull, 2, draft));
        let perpendiculars = perpendiculars(options, bounds, design_waterline.as_ref())?;
        let keel = Cut::new(&hull, 0, (low.x + high.x) / 2.0).range(2).map_or(low.z, |[keel, _]| keel);
        let keel = if keel.abs() < OFF_FLAT * (high.x - low.x) { 0.0 } else { keel };

        let mut cuts = |kind: &str, axis: usize, given: &[f64], customary: Vec<f64>| {
            let mut places = if given.is_empty() { customary } else { given.to_vec() };
            if places.len() > MOST_PLANES || places.iter().any(|at| !at.is_finite()) {
                return Err(Error::Option(format!("give at most {MOST_PLANES} {kind}, each a finite length")));
            }
            places.sort_by(f64::total_cmp);
            places.dedup_by(|a, b| (*a - *b).abs() < 1e-9 * (high.x - low.x));
            let cuts = places.into_iter().map(|at| Cut::new(&hull, axis, at));
            let (cuts, misses): (Vec<Cut>, Vec<Cut>) = cuts.partition(|cut| !cut.curves.is_empty());
            if !misses.is_empty() && !given.is_empty() {
                let missing: Vec<String> = misses.iter().map(|cut| short(cut.at, 3)).collect();
                let (from, to) = (short(low[axis], 3), short(high[axis], 3));
                let problem =
                    format!("the {kind} at {} miss the hull, which lies from {from} to {to} m", missing.join(", "));
                if cuts.is_empty() {
                    return Err(Error::Option(format!("{problem}; give places between")));
                }
                warnings.push(problem);
            }
            Ok(cuts)
        };
        let stations = cuts("stations", 0, &options.stations, grid::stations(bounds, perpendiculars))?;
        let waterlines = cuts("waterlines", 2, &options.waterlines, grid::waterlines(bounds, keel))?;
        let buttocks = cuts("buttocks", 1, &options.buttocks, grid::buttocks([innermost, high.y]))?;

        let mut end_stations: Vec<Cut> = Vec::new();
        let transoms = outline.transoms.iter().map(|transom| inside(transom, bounds));
        for x in transoms.chain(grid::quarter_stations(bounds, perpendiculars)).filter(|_| options.stations.is_empty())
        {
            if stations.iter().chain(&end_stations).all(|cut| (cut.at - x).abs() > APART * (high.x - low.x)) {
                end_stations.push(Cut::new(&hull, 0, x));
            }
        }

        let off = OFF_FLAT * (high.x - low.x);
        let flats = [(2, keel, off, 1), (1, high.y, -off, 2)].map(|(axis, level, step, across)| {
            let at = level + step;
            let cut = Cut::new(&hull, axis, at);
            // Further off, a true flat's edge has hardly moved; a gentle rise of floor's has.
            let further = Cut::new(&hull, axis, at + FURTHER * step);
            let extent = |cut: &Cut, axis: usize| cut.range(axis).map_or(0.0, |[from, to]| to - from);
            let is_flat = [0, across].into_iter().all(|axis| {
                extent(&cut, axis) > (SMALLEST_FLAT * (high - low)[axis]).max(STEADY_FLAT * extent(&further, axis))
            });
            cut.curves.into_iter().filter(|edge| is_flat && edge.length() > SMALLEST_FLAT * (high.x - low.x)).collect()
        });
        let name = name.into();
        Ok(Self {
            name,
            bounds,
            outline,
            stations,
            end_stations,
            waterlines,
            buttocks,
            design_waterline,
            flats,
            perpendiculars,
            keel,
            bow_at_low_x: options.bow_at_low_x.or_else(|| loftsman_heal::bow_at_low_x(&hull)).unwrap_or(false),
            warnings,
        })
    }

    /// What was left out of the hull or of the options; the user should see each one.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The x of a transom's innermost point, rounded toward midships.
fn inside(transom: &Section, [low, high]: [Vec3; 2]) -> f64 {
    let inward = (low.x + high.x - 2.0 * transom.points[0].position.x).signum();
    let innermost = transom.positions().map(|point| point.x * inward).fold(f64::MIN, f64::max);
    let unit = round_up(1e-6 * (high.x - low.x), &[1.0]);
    (innermost / unit - 1e-6).ceil() * unit * inward
}

fn perpendiculars(
    options: &Options,
    [low, high]: [Vec3; 2],
    waterline: Option<&Cut>,
) -> Result<Option<[f64; 2]>, Error> {
    /// x = 0 is taken for the aft perpendicular if it is within this fraction of the length of the stern.
    const NEAR_THE_STERN: f64 = 0.1;
    let length = high.x - low.x;
    let ends = waterline.map(|cut| {
        cut.range(0).ok_or_else(|| {
            let (from, to) = (short(low.z, 3), short(high.z, 3));
            Error::Option(format!("a draft of {} m misses the hull; give one between {from} and {to} m", cut.at))
        })
    });
    let ends = ends.transpose()?;
    let aft = if low.x.abs() < NEAR_THE_STERN * length { 0.0 } else { ends.map_or(low.x, |[aft, _]| aft) };
    match options.lpp {
        Some(lpp) if lpp > 0.5 * length && lpp < 1.5 * length => Ok(Some([aft, aft + lpp])),
        Some(lpp) => {
            Err(Error::Option(format!("an Lpp of {lpp} m does not suit a hull {length:.3} m long; check its unit")))
        }
        None => Ok(ends.filter(|[_, fore]| fore - aft > 0.5 * length).map(|[_, fore]| [aft, fore])),
    }
}
