//! Where to cut when the user does not say.

use crate::numbers::{multiples, round_step, short};
use loftsman_nurbs::Vec3;

/// Intervals between the perpendiculars, and how many at each end get half and quarter stations.
const INTERVALS: f64 = 20.0;
const HALVED: f64 = 3.0;
const QUARTERED: f64 = 1.5;
/// The most waterlines and buttocks at their full spacing.
const WATERLINES: f64 = 14.0;
const BUTTOCKS: f64 = 8.5;
/// A plane within this fraction of the extent from its end would only graze the hull.
const GRAZING: f64 = 0.004;

/// Round places for the stations (x), buttocks (y) and waterlines (z) of a half hull that lies within
/// `bounds`, each in rising order.
pub fn customary_places(bounds: [Vec3; 2]) -> [Vec<f64>; 3] {
    let keel = if bounds[0].z < 0.0 && bounds[1].z > 0.0 { 0.0 } else { bounds[0].z };
    [stations(bounds, None), buttocks([bounds[0].y.max(0.0), bounds[1].y]), waterlines(bounds, keel)].map(
        |mut places| {
            places.sort_by(f64::total_cmp);
            places.dedup_by(|a, b| (*a - *b).abs() < 1e-9 * (bounds[1] - bounds[0]).norm());
            places
        },
    )
}

/// Stations 0 to 20 between the `perpendiculars`, or else at round x; half stations at the ends.
pub(crate) fn stations(bounds: [Vec3; 2], perpendiculars: Option<[f64; 2]>) -> Vec<f64> {
    [(1.0, f64::INFINITY), (0.5, HALVED)]
        .into_iter()
        .flat_map(|(step, reach)| numbered(bounds, perpendiculars, step, reach))
        .collect()
}

pub(crate) fn quarter_stations(bounds: [Vec3; 2], perpendiculars: Option<[f64; 2]>) -> Vec<f64> {
    numbered(bounds, perpendiculars, 0.25, QUARTERED)
}

/// The stations whose numbers are multiples of `step`, up to `reach` intervals inside each end.
fn numbered([low, high]: [Vec3; 2], perpendiculars: Option<[f64; 2]>, step: f64, reach: f64) -> Vec<f64> {
    let length = high.x - low.x;
    let (origin, spacing) = match perpendiculars {
        Some([aft, fore]) => (aft, (fore - aft) / INTERVALS),
        None => (0.0, round_step(length / (1.4 * INTERVALS))),
    };
    let [aft, fore] = perpendiculars.unwrap_or([low.x, high.x]);
    let margin = GRAZING * length / 4.0;
    let numbers = multiples(step, (low.x + margin - origin) / spacing, (high.x - margin - origin) / spacing);
    numbers.map(|number| origin + number * spacing).filter(|x| (x - aft).min(fore - x) < reach * spacing).collect()
}

/// A station's number between the `perpendiculars`, or else its x.
pub(crate) fn station_label(x: f64, perpendiculars: Option<[f64; 2]>) -> String {
    short(perpendiculars.map_or(x, |[aft, fore]| INTERVALS * (x - aft) / (fore - aft)), 3)
}

/// Round heights, closer together just above the `keel`, where the sections turn fastest.
pub(crate) fn waterlines([low, high]: [Vec3; 2], keel: f64) -> Vec<f64> {
    let depth = high.z - low.z;
    let step = round_step(depth / WATERLINES);
    let mut heights: Vec<f64> = multiples(step, low.z, high.z).collect();
    heights.extend(multiples(step / 2.0, low.z, keel + 2.0 * step));
    heights.extend(multiples(step / 4.0, keel, keel + 0.4 * step));
    heights.retain(|z| [low.z, keel, high.z].iter().all(|edge| (z - edge).abs() > GRAZING * depth));
    heights
}

/// Round half-breadths, with one more close to the centreplane.
pub(crate) fn buttocks([inner, outer]: [f64; 2]) -> Vec<f64> {
    let (step, margin) = (round_step((outer - inner) / BUTTOCKS), 5.0 * GRAZING * (outer - inner));
    multiples(step, step.max(inner + margin), outer - margin).chain([step / 2.0]).collect()
}
