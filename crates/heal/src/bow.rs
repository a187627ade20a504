//! Telling the bow from the stern.

use loftsman_brep::{Plane, Slicer};
use loftsman_nurbs::Bounds;

/// The stations that are compared lie these fractions of the length from each end. The breadth is
/// taken at the first, where only a transom is wide, and the keel at the second, where a stern has
/// risen to make room for propeller and rudder.
const INSETS: [f64; 2] = [0.01, 0.04];
/// A planing hull is deep at the stern, so breadth must count for more than depth.
const BREADTH_WEIGHT: f64 = 2.0;
/// Ends whose scores differ by less than this are alike.
const ALIKE: f64 = 0.2;

/// Whether the bow lies at the low end of x: the end that is narrower and reaches deeper is the bow.
/// There is no answer if the ends are alike, or if the hull is a closed body of revolution.
pub fn bow_at_low_x(hull: &Slicer) -> Option<bool> {
    let [low, high] = hull.bounds();
    // Folding the sides together makes a catamaran's demihull as narrow as it is.
    let middle = if hull.has_both_sides() { low.y.midpoint(high.y) } else { 0.0 };
    let station = |fraction: f64| {
        let arcs = hull.arcs(Plane::station(low.x + fraction * (high.x - low.x)));
        let points = arcs.iter().flat_map(|(_, arc)| arc).map(|point| point.position);
        Bounds::of(points.map(|mut point| {
            point.y = (point.y - middle).abs();
            point
        }))
    };
    let midship = station(0.5)?;
    let sternness = |[near, far]: [f64; 2]| {
        let (end, quarter) = (station(near)?, station(far)?);
        let rise = (quarter.low.z - midship.low.z) / midship.size().z;
        let drop = (midship.high.z - quarter.high.z) / midship.size().z;
        let is_spindle = drop > ALIKE / 2.0 && (drop - rise).abs() < ALIKE / 10.0;
        (!is_spindle).then(|| BREADTH_WEIGHT * end.size().y / midship.size().y + rise)
    };
    let difference = sternness(INSETS.map(|inset| 1.0 - inset))? - sternness(INSETS)?;
    (difference.abs() > ALIKE).then_some(difference > 0.0)
}
