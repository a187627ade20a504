//! Step 1: checks the given curves, mends what is safe, and finds the rim, the knuckles and the flats.

mod centreline;
mod clean;
mod corners;
mod crossings;
mod faint;
mod features;
mod fillets;
mod flats;
mod knuckles;
mod noise;
mod outliers;
mod rim;
mod trace;

pub(crate) use features::{Edge, Features, Plane};
pub(crate) use flats::Flat;
pub(crate) use trace::{Node, Trace};

use crate::{Error, Settings};
use loftsman_lines::{Diagnostic, DiagnosticKind, Kind, Net};
use loftsman_nurbs::{Vec3, format_point};
use rim::Rim;

/// The default tolerance as a share of the hull's length. Tighter costs control points and follows
/// the data's own wrinkles; looser is fairer.
const TOLERANCE: f64 = 2e-5;

/// The scatter that counts as noise, as shares of the length. A clean table's own shape measures up to
/// half of the first; beyond the second it is the shape of a very coarse table.
const NOTICEABLE: std::ops::Range<f64> = 1.2e-5..2.5e-4;

/// The default tolerance is at least this many standard deviations. Knots are added from 0.6 of it on,
/// which one point in 400 passes.
const SCATTER: f64 = 5.0;

/// Nodes crowd toward a corner until they are this many tolerances apart.
const CROWDING: f64 = 10.0;

/// Curve ends this close, as a share of the length, are meant to meet.
const REACH: f64 = 5e-4;

/// On a small craft the reach still covers a few millimetres, up to this share of its length.
const SMALL_CRAFT_REACH: (f64, f64) = (0.01, 4e-3);

/// A net that has been checked and is ready to surface.
#[derive(Clone, Debug)]
pub struct Lines {
    pub(crate) features: Features,
    /// The stations from aft to forward, and then the waterlines, buttocks and diagonals.
    pub(crate) curves: Vec<Trace>,
    pub(crate) flats: Vec<Flat>,
    /// The lowest and the highest x of the parallel midbody.
    pub(crate) parallel: Option<[f64; 2]>,
    /// Where crossing curves miss each other badly, and by how much.
    pub(crate) disputes: Vec<(Vec3, f64)>,
    /// The lowest and the highest x.
    pub(crate) span: [f64; 2],
    pub(crate) length: f64,
    pub(crate) reach: f64,
    pub(crate) tolerance: f64,
    /// The tolerance, or the default one for clean lines if that is less. Short spans are measured in
    /// it, since a corner needs them however rough the points are.
    pub(crate) fine: f64,
    /// The tolerance, or the one that their scatter deserves if that is more. The fairing goes by it.
    pub(crate) leeway: f64,
    /// How far the points scatter through rounding and missed crossings.
    pub(crate) noise: f64,
    /// The standard deviation of the points about fair curves, if that is noticeable.
    pub(crate) scatter: f64,
    pub(crate) diagnostics: Vec<Diagnostic>,
    notes: Vec<String>,
}

impl Lines {
    /// Checks `net`, mends what can be mended safely and refuses the rest.
    pub fn prepare(net: &Net, settings: &Settings) -> Result<Self, Error> {
        settings.validate()?;
        let mut diagnostics = Vec::new();
        let [low, high] = clean::bounds(net)?;
        let length = high.x - low.x;
        let reach = (REACH * length).max(SMALL_CRAFT_REACH.0.min(SMALL_CRAFT_REACH.1 * length));
        let mut given = clean::curves(net, length, reach, &mut diagnostics)?;
        let crossings::Agreement { noise, rounding, disputes } =
            crossings::agreement(&given, length, reach, &mut diagnostics)?;
        let scatter =
            Some(noise::scatter(&given)).filter(|scatter| NOTICEABLE.contains(&(scatter / length))).unwrap_or(0.0);
        let noise = noise.max(scatter);
        let tolerance = settings.tolerance.unwrap_or((TOLERANCE * length).max(2.0 * noise).max(SCATTER * scatter));
        if scatter > 0.0 {
            let size = format!("{:.*} mm", usize::from(scatter < 3e-3), scatter * 1e3);
            let problem = format!("the offsets scatter by about {size}; the surface is faired through them");
            diagnostics.push(Diagnostic::new(DiagnosticKind::Assumed, problem));
        }
        let leeway = tolerance.max(SCATTER * scatter);
        let scatter = scatter.max(rounding / 12f64.sqrt());
        let fine = tolerance.min(TOLERANCE * length);
        outliers::drop(&mut given, length, tolerance, &mut diagnostics);
        let mut rim = Rim::join(&given, length, reach, tolerance, &mut diagnostics)?;
        let (knuckles, rounded) = knuckles::link(&mut given, &rim, length, reach, noise);
        let knuckles: Vec<Trace> = knuckles.iter().filter_map(|curve| Trace::of(curve, length)).collect();

        let inner = given.iter().filter(|curve| !curve.kind.is_rim() && curve.kind != Kind::Knuckle);
        let mut curves: Vec<Trace> =
            inner.filter_map(|curve| Trace::of(curve, length)).filter(|trace| !rim.carries(trace, reach)).collect();
        let (stations, others) = curves.split_at(curves.partition_point(|trace| trace.kind == Kind::Station));
        clean::enough_stations(stations, reach)?;
        diagnostics.extend(stations.iter().filter_map(|station| stops_short(station, &rim, reach)));

        let free_edges = rim.traces.iter().filter(|trace| trace.kind != Kind::Profile);
        let between: Vec<Vec3> = others.iter().chain(free_edges).flat_map(Trace::given).collect();
        let outlines: Vec<Vec3> = rim.traces.iter().chain(&knuckles).flat_map(Trace::given).collect();
        let flats = flats::find(stations, &between, &outlines, length, noise);
        let parallel = flats::parallel_midbody(stations, &between, length, noise);

        let crossing: Vec<&Trace> = curves.iter().collect();
        centreline::mark_round(&mut rim, &crossing, length, reach, noise, tolerance);
        let mut features = Features::new(&rim, knuckles, reach, tolerance);
        features.round_unmarked(&rounded);
        features.tie_faint_knuckles(&crossing, length, reach, tolerance);
        curves.append(&mut features.tails);
        features.crowd_corners(CROWDING * fine);
        let (span, notes) = ([low.x, high.x], diagnostics.iter().map(Diagnostic::to_string).collect());
        Ok(Self {
            features,
            curves,
            flats,
            parallel,
            disputes,
            span,
            length,
            reach,
            tolerance,
            fine,
            leeway,
            noise,
            scatter,
            diagnostics,
            notes,
        })
    }

    /// The same lines with the tolerance of the `earlier` ones, and tied wherever those came to be.
    pub(crate) fn like(&self, earlier: &Self) -> Self {
        let mut lines =
            Self { tolerance: earlier.tolerance, fine: earlier.fine, leeway: earlier.leeway, ..self.clone() };
        lines
            .features
            .edges
            .iter_mut()
            .zip(&earlier.features.edges)
            .for_each(|(edge, earlier)| edge.tied = earlier.tied);
        lines
    }

    pub(crate) fn stations(&self) -> impl Iterator<Item = &Trace> {
        self.curves.iter().filter(|trace| trace.kind == Kind::Station)
    }

    /// The longest step in x from one station to the next.
    pub(crate) fn widest_gap(&self) -> f64 {
        let x = |station: &Trace| station.ends()[0].x;
        self.stations().zip(self.stations().skip(1)).map(|(aft, fore)| x(fore) - x(aft)).fold(0.0, f64::max)
    }

    /// What was mended.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// A warning for a station that neither ends on the rim nor closes on itself.
fn stops_short(station: &Trace, rim: &Rim, reach: f64) -> Option<Diagnostic> {
    let ends = station.ends();
    let end = ends.into_iter().find(|&end| rim.distance(end) > 4.0 * reach && (ends[0] - ends[1]).norm() > reach)?;
    let (name, place) = (&station.name, format_point(end));
    let problem = format!("station {name:?} stops short of the rim at {place}; it is used as far as it goes");
    Some(Diagnostic::new(DiagnosticKind::Other, problem).at(end).on_curve(name).on_line(station.line))
}
