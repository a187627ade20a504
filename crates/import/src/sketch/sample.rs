//! Points along a NURBS curve.

use loftsman_lines::NetPoint;
use loftsman_lines::internal::{LEAST_CORNER, drop_repeats, path_length};
use loftsman_nurbs::{Curve, Vec3};

/// The tangent turns by at most this many radians from one point to the next. Less follows the
/// curve more closely and gives the surfacer more points to fit.
const MOST_TURN: f64 = 0.12;

/// A curve gets at least this many intervals.
const LEAST_INTERVALS: f64 = 16.0;

/// A knot span is halved at most this often.
const DEEPEST: u32 = 6;

/// Points through which a spline gives `pieces` back, with their corners marked.
pub fn sample(pieces: &[Curve]) -> Vec<NetPoint> {
    let polygon = |curve: &Curve| curve.points().windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>();
    let longest = pieces.iter().map(polygon).sum::<f64>() / LEAST_INTERVALS;
    let mut points: Vec<NetPoint> = Vec::new();
    let mut heading: Option<Vec3> = None;
    for curve in pieces {
        if curve.knots().degree() == 1 && curve.points().len() > 2 {
            points.extend(curve.points().iter().map(|&p| NetPoint::new(p, false)));
            heading = None;
            continue;
        }
        points.push(NetPoint::new(curve.point(curve.domain()[0]), false));
        for span in curve.knots().breaks().windows(2) {
            let [start, end] =
                [1e-6, 1.0 - 1e-6].map(|share| curve.derivatives(span[0] + share * (span[1] - span[0]))[1]);
            if let (Some(heading), Some(joint)) = (heading.replace(end), points.last_mut()) {
                joint.knuckle |= heading.angle(&start).to_degrees() > LEAST_CORNER / 2.0;
            }
            divide(curve, [span[0], span[1]], longest, DEEPEST, &mut points);
        }
    }
    let gap = 1e-4 * path_length(&points);
    drop_repeats(&mut points, gap);
    points
}

fn divide(curve: &Curve, [start, end]: [f64; 2], longest: f64, depth: u32, points: &mut Vec<NetPoint>) {
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|third| curve.point(start + (end - start) * third / 3.0));
    let turn = 1.5 * ((b - a).angle(&(c - b)) + (c - b).angle(&(d - c)));
    if depth > 0 && (turn > MOST_TURN || (d - a).norm() > longest) && (d - a).norm() > longest / 100.0 {
        let middle = (start + end) / 2.0;
        divide(curve, [start, middle], longest, depth - 1, points);
        divide(curve, [middle, end], longest, depth - 1, points);
    } else {
        points.push(NetPoint::new(d, false));
    }
}
