use crate::Error;
use loftsman_nurbs::{Curve, KnotVector, Vec3};
use nalgebra::{DMatrix, DVector, Matrix3};

/// Rounds of solving and sliding the points to their nearest parameters.
const ROUNDS: usize = 16;
/// Held tangents slow that sliding down, so such a fit gets more rounds.
const ROUNDS_WITH_TANGENTS: usize = 64;
/// After the first round, the weight of a miss along the curve against one across it. Lower
/// converges sooner, but lets the control points bunch.
const ALONG: f64 = 0.01;
/// The weight of the polygon's bending, which only settles spans that hold no point.
const STIFFNESS: f64 = 1e-9;
/// The shortest end tangent, as a share of the mean side of the polygon. A shorter one comes closer
/// to points that disagree with it, but only by a hook at the very end.
const SHORTEST_TANGENT: f64 = 0.12;

/// A control point: a fixed place, plus a free amount of each direction.
struct Freedom {
    base: Vec3,
    directions: Vec<(usize, Vec3)>,
}

/// The curve on `knots` nearest to `points`, whose `parameters` it improves.
pub(super) fn solve(
    points: &[Vec3],
    parameters: &mut [f64],
    knots: &KnotVector,
    tangents: [Option<Vec3>; 2],
) -> Result<Curve, Error> {
    let mut held = [false; 2];
    let mut curve: Option<Curve> = None;
    for _ in 0..if tangents == [None; 2] { ROUNDS } else { ROUNDS_WITH_TANGENTS } {
        let mut control = round(points, parameters, knots, tangents, held, curve.as_ref())?;
        for _ in 0..2 {
            // A tangent that the points would turn round is held at its shortest.
            let legs = [control[1] - control[0], control[control.len() - 1] - control[control.len() - 2]];
            let short = [0, 1]
                .map(|end| !held[end] && tangents[end].is_some_and(|t| legs[end].dot(&t) < shortest(points, knots)));
            if short != [false; 2] {
                held = [held[0] || short[0], held[1] || short[1]];
                control = round(points, parameters, knots, tangents, held, curve.as_ref())?;
            }
        }
        let next = Curve::new(knots.clone(), control, None)?;
        for i in 1..points.len() - 1 {
            // Keeping the order stops a point from jumping to another part of the curve.
            parameters[i] = next.project(points[i], parameters[i]).clamp(parameters[i - 1], parameters[i + 1]);
        }
        curve = Some(next);
    }
    Ok(curve.expect("there is at least one round"))
}

fn shortest(points: &[Vec3], knots: &KnotVector) -> f64 {
    SHORTEST_TANGENT * points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>() / knots.count() as f64
}

/// Solves the normal equations once.
fn round(
    points: &[Vec3],
    parameters: &[f64],
    knots: &KnotVector,
    tangents: [Option<Vec3>; 2],
    held: [bool; 2],
    previous: Option<&Curve>,
) -> Result<Vec<Vec3>, Error> {
    let (count, ends) = (knots.count(), [points[0], points[points.len() - 1]]);
    let axes: Vec<Vec3> =
        (0..3).filter(|&a| points.iter().any(|p| p[a] != ends[0][a])).map(|a| Vec3::ith(a, 1.0)).collect();
    let mut unknowns = 0..;
    let mut freedom = |i: usize| {
        let end = usize::from(2 * i >= count);
        let inward = tangents[end].map(|tangent| if end == 0 { tangent } else { -tangent });
        let (base, directions) = match (i.min(count - 1 - i), inward) {
            (0, _) => (ends[end], Vec::new()),
            (1, Some(inward)) if held[end] => (ends[end] + inward * shortest(points, knots), Vec::new()),
            (1, Some(inward)) => (ends[end], vec![inward]),
            _ => (ends[0], axes.clone()),
        };
        Freedom { base, directions: directions.into_iter().map(|d| (unknowns.next().unwrap_or(0), d)).collect() }
    };
    let freedoms: Vec<Freedom> = (0..count).map(&mut freedom).collect();
    let (mut normal, mut right) =
        (DMatrix::<f64>::zeros(unknowns.start, unknowns.start), DVector::<f64>::zeros(unknowns.start));
    let mut add = |first: usize, row: &[f64], target: Vec3, metric: Matrix3<f64>| {
        let terms = || row.iter().zip(&freedoms[first..]);
        let columns = || terms().flat_map(|(share, free)| free.directions.iter().map(move |(i, d)| (*i, d * *share)));
        let miss = target - terms().map(|(share, free)| free.base * *share).sum::<Vec3>();
        for (i, column) in columns().map(|(i, column)| (i, metric * column)) {
            right[i] += column.dot(&miss);
            columns().for_each(|(j, other)| normal[(i, j)] += column.dot(&other));
        }
    };
    for (&point, &t) in points.iter().zip(parameters) {
        let along = previous.and_then(|curve| curve.derivatives(t)[1].try_normalize(0.0)).unwrap_or_default();
        let basis = knots.basis(t, 0);
        add(basis.first(), basis.row(0), point, Matrix3::identity() - along * along.transpose() * (1.0 - ALONG));
    }
    for i in 1..count - 1 {
        let [before, after] = [knots.greville(i) - knots.greville(i - 1), knots.greville(i + 1) - knots.greville(i)];
        let row = [after, -before - after, before].map(|share| share / (before + after));
        add(i - 1, &row, Vec3::zeros(), Matrix3::identity() * STIFFNESS);
    }
    let factors =
        normal.cholesky().ok_or_else(|| Error::Lines("these points fix no curve; use fewer control points".into()))?;
    let amounts = factors.solve(&right);
    Ok(freedoms
        .iter()
        .map(|free| free.base + free.directions.iter().map(|(i, d)| d * amounts[*i]).sum::<Vec3>())
        .collect())
}
