//! Step 1: checks the given curves, mends what is safe, and finds the rim, knuckles and flats.

mod centreline;
mod clean;
mod crossings;
mod flats;
mod knuckles;
mod rim;
mod trace;

pub(crate) use flats::Flat;
pub(crate) use rim::Rim;
pub(crate) use trace::{Node, Trace};

use crate::polyline::shown;
use crate::{Error, Settings};
use loftsman_lines::{Kind, Net};

/// The default tolerance as a share of the hull's length. Tighter costs control points and follows
/// the data's own wrinkles; looser is fairer.
const TOLERANCE: f64 = 2e-5;

/// Curve ends this close, as a share of the length, are meant to meet.
const REACH: f64 = 5e-4;

/// On a small craft the reach still covers a few millimetres, up to this share of its length.
const SMALL_CRAFT_REACH: (f64, f64) = (0.01, 4e-3);

/// A station that runs from rim to rim.
#[derive(Clone, Debug)]
pub(crate) struct Station {
    pub trace: Trace,
    /// Its first and last node's index on the rim.
    pub ends: [usize; 2],
}

/// A net that has been checked and is ready to surface.
#[derive(Clone, Debug)]
pub struct Lines {
    pub(crate) rim: Rim,
    /// From aft to forward.
    pub(crate) stations: Vec<Station>,
    pub(crate) knuckles: Vec<Trace>,
    /// Waterlines, buttocks, diagonals and stations that stop short of the rim.
    pub(crate) others: Vec<Trace>,
    /// Which of the notes tell of a knuckle that could not be kept sharp.
    pub(crate) rounded_knuckles: Vec<usize>,
    pub(crate) flats: Vec<Flat>,
    /// The stations of the parallel midbody.
    pub(crate) parallel: std::ops::Range<usize>,
    /// For each node of the rim, whether the hull meets its mirror image smoothly there.
    pub(crate) round: Vec<bool>,
    /// Where crossing curves miss each other badly, and by how much.
    pub(crate) disputes: Vec<(loftsman_nurbs::Vec3, f64)>,
    /// The lowest and the highest x.
    pub(crate) span: [f64; 2],
    pub(crate) length: f64,
    pub(crate) reach: f64,
    pub(crate) tolerance: f64,
    /// How far the points scatter through rounding and missed crossings.
    pub(crate) noise: f64,
    /// Whether this is the second attempt, after a fold.
    pub(crate) cautious: bool,
    pub(crate) notes: Vec<String>,
}

impl Lines {
    /// Checks `net`, mends what can be mended safely and refuses the rest.
    pub fn prepare(net: &Net, settings: &Settings) -> Result<Self, Error> {
        settings.validate()?;
        let mut notes = Vec::new();
        let [low, high] = clean::bounds(net)?;
        let length = high.x - low.x;
        let reach = (REACH * length).max(SMALL_CRAFT_REACH.0.min(SMALL_CRAFT_REACH.1 * length));
        let mut curves = clean::curves(net, length, reach, &mut notes)?;
        let crossings::Agreement { noise, disputes } = crossings::agreement(&curves, length, reach, &mut notes)?;
        let tolerance = settings.tolerance.unwrap_or((TOLERANCE * length).max(2.0 * noise));
        let mut rim = Rim::join(&curves, length, reach, tolerance, &mut notes)?;
        let knuckles: Vec<Trace> = knuckles::link(&mut curves, &rim, length, reach)
            .iter()
            .filter_map(|curve| Trace::of(curve, length))
            .collect();

        let inner = curves.iter().filter(|curve| !curve.kind.is_rim() && curve.kind != Kind::Knuckle);
        let (mut chords, mut others) = (Vec::new(), Vec::new());
        for trace in inner.filter_map(|curve| Trace::of(curve, length)) {
            match (trace.kind, trace.ends().into_iter().find(|&end| rim.foot(end).distance > 4.0 * reach)) {
                (Kind::Station, None) if !rim.carries(&trace, reach) => chords.push(trace),
                (Kind::Station, Some(end)) => {
                    notes.push(format!(
                        "station {:?} stops short of the rim at {}; it is used as far as it goes",
                        trace.name,
                        shown(end)
                    ));
                    others.push(trace);
                }
                _ => others.push(trace),
            }
        }
        let edges: Vec<Trace> = curves
            .iter()
            .filter(|curve| matches!(curve.kind, Kind::Deck | Kind::Transom))
            .filter_map(|curve| Trace::of(curve, length))
            .collect();
        let stations = rim.attach(chords, &knuckles, reach, &mut others);
        clean::enough_stations(&stations, &others, reach)?;
        let between: Vec<_> = others.iter().chain(&edges).flat_map(Trace::given).collect();
        let on_rim = rim.nodes.iter().filter(|node| node.given).map(|node| node.position);
        let outlines: Vec<_> = on_rim.chain(knuckles.iter().flat_map(Trace::given)).collect();
        let flats = flats::find(&stations, &between, &outlines, length, noise);
        let parallel = flats::parallel_stations(&stations, &between, length, noise);
        let crossing = stations.iter().map(|station| &station.trace).chain(&others).chain(&edges);
        let round = centreline::round_nodes(&rim, crossing, length, reach, noise, tolerance);
        Ok(Self {
            rounded_knuckles: Vec::new(),
            rim,
            stations,
            knuckles,
            others,
            flats,
            parallel,
            round,
            disputes,
            span: [low.x, high.x],
            length,
            reach,
            tolerance,
            noise,
            cautious: false,
            notes,
        })
    }

    /// The lowest and the highest x of the parallel midbody.
    pub(crate) fn parallel_span(&self) -> Option<[f64; 2]> {
        let x = |station: usize| self.stations[station].trace.ends()[0].x;
        (!self.parallel.is_empty()).then(|| [x(self.parallel.start), x(self.parallel.end - 1)])
    }

    /// The longest step in x from one station to the next.
    pub(crate) fn widest_gap(&self) -> f64 {
        self.stations.windows(2).map(|pair| pair[1].trace.ends()[0].x - pair[0].trace.ends()[0].x).fold(0.0, f64::max)
    }

    /// How many times tighter the tolerance is than the default for this length.
    pub(crate) fn strictness(&self) -> f64 {
        TOLERANCE * self.length / self.tolerance
    }

    /// What was mended.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
