//! Choosing the points that describe a finely traced curve.

use loftsman_brep::{Section, SectionPoint};
use loftsman_lines::NetPoint;

/// The longest step between points, as a fraction of the hull's size.
const LONGEST_STEP: f64 = 0.02;
/// The most that the tangent turns between points, in radians.
const WIDEST_TURN: f64 = 0.2;
/// The most that a chord sags, as a fraction of the size; a spline through the points is far closer.
const CHORD_SAG: f64 = 4e-5;
/// Points are kept this fraction of the size apart, so that a leak's jog is not traced.
const SHORTEST_STEP: f64 = 2e-4;

/// Points spread by length and bend. The ends and the corners are among them.
pub(crate) fn thin(line: &Section, size: f64) -> Vec<NetPoint> {
    let line = &line.points;
    let mut points = vec![NetPoint::new(line[0].position, line[0].corner)];
    for run in line.chunk_by(|_, point| !point.across_gap) {
        let last = points.len() - 1;
        let end = run[run.len() - 1].position;
        if run.iter().all(|point| (point.position - points[last].position).norm() < SHORTEST_STEP * size) {
            continue;
        }
        points[last].knuckle |= last > 0;
        let costs: Vec<f64> = run.windows(2).map(|pair| cost(&pair[0], &pair[1], size)).collect();
        let total: f64 = costs.iter().sum();
        let spacing = total / total.ceil().max(2.0);
        let (mut passed, mut next) = (0.0, spacing);
        for (pair, cost) in run.windows(2).zip(costs) {
            while next < passed + cost && next < total - spacing / 2.0 {
                points.push(NetPoint::new(pair[0].position.lerp(&pair[1].position, (next - passed) / cost), false));
                next += spacing;
            }
            passed += cost;
        }
        points.push(NetPoint::new(end, false));
    }
    let (last, end) = ((points.len() - 1).max(1), line[line.len() - 1]);
    points.truncate(last);
    points.push(NetPoint::new(end.position, end.corner));
    points
}

/// How many of the net's steps this step of the trace is worth.
fn cost(from: &SectionPoint, to: &SectionPoint, size: f64) -> f64 {
    let (length, turn) = ((to.position - from.position).norm() / size, (to.tangent - from.tangent).norm());
    let wanted = length / LONGEST_STEP + (turn / WIDEST_TURN).max((length * turn / (8.0 * CHORD_SAG)).sqrt());
    wanted.min(length / SHORTEST_STEP)
}
