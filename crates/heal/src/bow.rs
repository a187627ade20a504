//! Telling the bow from the stern.

use loftsman_brep::{Plane, Slicer};
use loftsman_nurbs::polyline::{crossings, lerp};
use loftsman_nurbs::{Bounds, Vec2, Vec3};

/// The stations that are compared lie these fractions of the length from each end. A round end is
/// twice as wide at the second as at the first, and a transom hardly wider. From the third to the
/// second, a stern rises to make room for propeller and rudder.
const INSETS: [f64; 3] = [0.01, 0.04, 0.25];
/// A planing hull is deep at the stern, so breadth must count for more than depth.
const BREADTH_WEIGHT: f64 = 2.0;
/// Ends whose scores differ by less than this are alike.
const ALIKE: f64 = 0.2;
/// Below this fraction of the depth amidships, no deck plate, bridge or reverse transom hides the ends.
const LOWER_HULL: f64 = 2.0 / 3.0;

/// Whether the bow lies at the low end of x: the end that has a transom or rises higher is the stern.
/// There is no answer if the ends are alike, or if the hull is a closed body of revolution.
pub fn bow_at_low_x(hull: &Slicer) -> Option<bool> {
    let [low, high] = hull.bounds();
    let extent = |plane: Plane| Bounds::of(hull.arcs(plane).into_iter().flat_map(|(_, arc)| arc).map(|p| p.position));
    let mut difference = compare_ends(hull, [low.x, high.x], f64::INFINITY)?.sum();
    if difference.abs() <= ALIKE {
        let midship = extent(Plane::station(low.x.midpoint(high.x)))?;
        let level = midship.low.z + LOWER_HULL * midship.size().z;
        // The keel was never hidden, so only a transom can tell more.
        difference = compare_ends(hull, extent(Plane::waterline(level))?.corners().map(|end| end.x), level)?.x;
    }
    (difference.abs() > ALIKE).then_some(difference > 0.0)
}

/// How much more the second of two `ends` in x looks like a stern than the first, below the height `level`:
/// by its transom, and by the rise of its keel.
fn compare_ends(hull: &Slicer, ends: [f64; 2], level: f64) -> Option<Vec2> {
    let [low, high] = hull.bounds();
    // Folding the sides together makes a catamaran's demihull as narrow as it is.
    let middle = if hull.has_both_sides() { low.y.midpoint(high.y) } else { 0.0 };
    let station = |fraction: f64| {
        let mut points = Vec::new();
        for (_, arc) in hull.arcs(Plane::station(lerp(ends[0], ends[1], fraction))) {
            let line: Vec<Vec3> = arc.iter().map(|point| point.position).collect();
            points.extend(line.iter().copied().filter(|point| point.z < level).chain(crossings(&line, 2, level)));
        }
        Bounds::of(points.into_iter().map(|mut point| {
            point.y = (point.y - middle).abs();
            point
        }))
    };
    let midship = station(0.5)?;
    let sternness = |places: [f64; 3]| {
        let [end, near, quarter] = places.map(station);
        let (end, near, quarter) = (end?, near?, quarter?);
        let rise = (near.low.z - quarter.low.z) / midship.size().z;
        let drop = (quarter.high.z - near.high.z) / midship.size().z;
        // A station through a raked transom shows only its sides, which may not reach the centreplane.
        let breadth =
            |station: Bounds| if midship.low.y < midship.size().y / 10.0 { station.high.y } else { station.size().y };
        // A reverse transom also narrows the side view from above and below, but it stays wide.
        let is_spindle = drop > ALIKE / 2.0 && (drop - rise).abs() < ALIKE / 10.0 && breadth(near) < near.size().z;
        let transom = (2.0 * breadth(end) - breadth(near)).max(0.0) / breadth(midship);
        (!is_spindle).then_some(Vec2::new(BREADTH_WEIGHT * transom, rise))
    };
    Some(sternness(INSETS.map(|inset| 1.0 - inset))? - sternness(INSETS)?)
}
