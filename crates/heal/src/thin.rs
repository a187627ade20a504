//! Choosing the points that describe a finely traced curve.

use crate::USUAL_TOLERANCE;
use crate::knuckles::SLIVER;
use loftsman_brep::{Section, SectionPoint};
use loftsman_lines::{Kind, NetCurve, NetPoint, Spline};
use loftsman_nurbs::polyline::{angle, interpolate, lerp, subdivide, turn};
use loftsman_nurbs::{Vec3, chord_parameters};

/// The longest step between points, as a fraction of the hull's size.
const LONGEST_STEP: f64 = 0.02;
/// The most that the tangent turns between points, in radians.
const WIDEST_TURN: f64 = 0.2;
/// The most that a chord sags, as a fraction of the size; a spline through the points is far closer.
const CHORD_SAG: f64 = 4e-5;
/// Points are kept this fraction of the size apart, so that a leak's jog is not traced.
const SHORTEST_STEP: f64 = 2e-4;

/// A spline through the points follows the trace of faces within this fraction of the size.
const EXACT: f64 = 4e-6;
/// It follows a mesh's trace within this many times the mesh's uncertainty, so as to pass the facets by,
const SLACK: f64 = 4.0;
/// but within this fraction of the size, unless that is far below the uncertainty.
const ROUGH: f64 = 3e-5;
/// A mesh's curve gets no step below this many times its accuracy, or that would trace the facets.
const LEAST_STEP_IN_ACCURACIES: f64 = 10.0;
/// A trace that turns by more than this many radians (120°) has crossed a triangle that is folded over.
const PLEAT: f64 = 2.1;
/// Rounds of halving, which take the longest step down to the shortest.
const MOST_HALVINGS: usize = 7;
/// Further rounds at the tight fillets of a station, where the surfacing looks for corners that nothing marks.
const FILLET_HALVINGS: usize = 2;

/// How closely to follow a trace that has this `uncertainty`. Both are fractions of the size.
pub(crate) fn accuracy(uncertainty: f64) -> f64 {
    (SLACK * uncertainty).clamp(EXACT, ROUGH).max(uncertainty / 2.0)
}

/// Points spread by length and bend, with more wherever a spline through them would stray farther
/// than `accuracy`. The ends and the corners are among them.
pub(crate) fn thin(line: &Section, kind: Kind, size: f64, accuracy: f64) -> Vec<NetPoint> {
    // A knuckle does not step round the end of a sliver that is gone, nor the rim round a leak's jog.
    // The other curves must have a corner on each knuckle, however close to their end that is.
    let shortest_run = match kind {
        Kind::Knuckle => SLIVER * size,
        _ if kind.is_rim() => SHORTEST_STEP * size,
        _ => USUAL_TOLERANCE * size,
    };
    let line = &line.points;
    let mut points = vec![NetPoint::new(line[0].position, line[0].corner)];
    for run in line.chunk_by(|_, point| !point.across_gap) {
        let last = points.len() - 1;
        if run.iter().any(|point| (point.position - points[last].position).norm() >= shortest_run) {
            points[last].knuckle |= last > 0;
            points
                .extend(spread(run, kind, size, accuracy).into_iter().skip(1).map(|point| NetPoint::new(point, false)));
        }
    }
    let (last, end) = ((points.len() - 1).max(1), line[line.len() - 1]);
    points.truncate(last);
    points.push(NetPoint::new(end.position, end.corner));
    points
}

/// The items without those at which the line through their places doubles back. The ends stay.
fn without_pleats<T>(items: impl IntoIterator<Item = T>, place: impl Fn(&T) -> Vec3) -> Vec<T> {
    let mut kept: Vec<T> = Vec::new();
    for item in items {
        while let [.., a, b] = &kept[..]
            && (place(a) == place(b) || turn(place(a), place(b), place(&item)) > PLEAT)
        {
            kept.pop();
        }
        kept.push(item);
    }
    kept
}

/// The points of a run without corners.
fn spread(run: &[SectionPoint], kind: Kind, size: f64, accuracy: f64) -> Vec<Vec3> {
    let run = without_pleats(run, |point| point.position);
    let shortest = SHORTEST_STEP.max(LEAST_STEP_IN_ACCURACIES * accuracy);
    let trace: Vec<Vec3> = run.iter().map(|point| point.position).collect();
    let (lengths, mut costs) = (chord_parameters(&trace), vec![0.0]);
    run.windows(2).for_each(|pair| costs.push(costs[costs.len() - 1] + cost(pair[0], pair[1], size, shortest)));
    let total = costs[costs.len() - 1];
    let even = subdivide(&[0.0, total], |_| (total.ceil() as usize).max(2));
    let mut places: Vec<f64> = even.into_iter().map(|cost| interpolate(&costs, &lengths, cost)).collect();
    let at = |place: f64| {
        let next = lengths.partition_point(|&length| length <= place).clamp(1, trace.len() - 1);
        let fraction = (place - lengths[next - 1]) / (lengths[next] - lengths[next - 1]);
        if fraction < 1.0 { trace[next - 1] + (trace[next] - trace[next - 1]) * fraction } else { trace[next] }
    };
    for _ in 0..MOST_HALVINGS {
        let curve = NetCurve::smooth("", Kind::Diagonal, places.iter().map(|&place| at(place)));
        let Some(spline) = Spline::through(&curve) else { break };
        let strays = |(step, parameters): &(&[f64], &[f64])| {
            let miss = |fraction: f64| {
                let target = at(lerp(step[0], step[1], fraction));
                let foot = spline.curve().project(target, lerp(parameters[0], parameters[1], fraction));
                (spline.curve().point(foot) - target).norm()
            };
            step[1] - step[0] > 2.0 * shortest * size && miss(0.3).max(miss(0.7)) > accuracy * size
        };
        let steps = places.windows(2).zip(spline.parameters().windows(2));
        let more: Vec<f64> = steps.filter(strays).map(|(step, _)| step[0].midpoint(step[1])).collect();
        if more.is_empty() {
            break;
        }
        places.extend(more);
        places.sort_by(f64::total_cmp);
    }
    for _ in 0..if kind == Kind::Station { FILLET_HALVINGS } else { 0 } {
        let abrupt = abrupt_bends(&places.iter().map(|&place| at(place)).collect::<Vec<Vec3>>());
        let steps = (1..places.len()).filter(|&end| abrupt[end - 1] || abrupt[end]);
        let more: Vec<f64> = steps.map(|end| places[end - 1].midpoint(places[end])).collect();
        places.extend(more);
        places.sort_by(f64::total_cmp);
    }
    without_pleats(places.into_iter().map(at), |&point| point)
}

/// For each point, whether a bend is crowded into it so that it looks like a corner. A jog is no
/// bend, since the line turns back beside it.
fn abrupt_bends(points: &[Vec3]) -> Vec<bool> {
    let is_abrupt = |five: &[Vec3]| {
        let [before, own, after] = [0, 1, 2].map(|i| turn(five[i], five[i + 1], five[i + 2]));
        own > WIDEST_TURN.max(2.0 * before.min(after)) && angle(five[1] - five[0], five[4] - five[3]) > own / 2.0
    };
    (0..points.len()).map(|i| i >= 2 && points.get(i - 2..i + 3).is_some_and(is_abrupt)).collect()
}

/// How many of the net's steps this step of the trace is worth.
fn cost(from: &SectionPoint, to: &SectionPoint, size: f64, shortest: f64) -> f64 {
    let (length, turn) = ((to.position - from.position).norm() / size, (to.tangent - from.tangent).norm());
    let wanted = length / LONGEST_STEP + (turn / WIDEST_TURN).max((length * turn / (8.0 * CHORD_SAG)).sqrt());
    wanted.min(length / shortest)
}
