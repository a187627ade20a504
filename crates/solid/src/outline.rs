//! A face's borders in its parameter plane.

use loftsman_brep::Domain;
use loftsman_nurbs::{Bounds, BoxTree, Curve, Face, Side, Surface, TrimLoop, Vec2, Vec3};

/// The fewest lines of a face's sample grid each way. More find smaller bumps, and cost time.
const GRID_LINES: usize = 16;

/// The face's trims, or the rectangle of its whole surface.
pub(crate) fn loops(face: &Face) -> Vec<TrimLoop> {
    let ([u0, u1], [v0, v1]) = (face.surface.u().domain(), face.surface.v().domain());
    match face.trims.is_empty() {
        true => TrimLoop::through(&[[u0, v0], [u1, v0], [u1, v1], [u0, v1]].map(Vec2::from)).into_iter().collect(),
        false => face.trims.clone(),
    }
}

pub(crate) fn lift(surface: &Surface, uv: Vec3) -> Vec3 {
    surface.point(uv.x, uv.y)
}

/// Parameters along a trim, with `parts` steps in each of its spans and of the surface's under it.
pub(crate) fn steps(surface: &Surface, trim: &Curve, parts: usize) -> Vec<f64> {
    let own = trim.steps(1, if trim.knots().degree() == 1 { 1 } else { 8 });
    let knots = [surface.u().breaks(), surface.v().breaks()];
    let mut all = Vec::new();
    for step in own.windows(2) {
        let (from, to) = (trim.point(step[0]), trim.point(step[1]));
        let crossings =
            (0..2).flat_map(|axis| knots[axis].iter().map(move |knot| (knot - from[axis]) / (to - from)[axis]));
        let mut shares: Vec<f64> =
            crossings.filter(|share| (1e-6..1.0 - 1e-6).contains(share)).chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup_by(|next, kept| *next - *kept < 1e-7);
        let cut = |pair: &[f64]| {
            let (start, width) = (pair[0], pair[1] - pair[0]);
            (0..parts).map(move |part| start + width * part as f64 / parts as f64)
        };
        all.extend(shares.windows(2).flat_map(cut).map(|share| step[0] + (step[1] - step[0]) * share));
    }
    all.push(trim.domain()[1]);
    all.dedup();
    all
}

/// A place where a face's loops cross themselves or each other.
pub(crate) fn tangle(face: &Face) -> Option<Vec3> {
    let polygons: Vec<_> = face.trims.iter().map(TrimLoop::polygon).collect();
    let sides: Vec<&[Vec2]> = polygons.iter().flat_map(|polygon| polygon.windows(2)).collect();
    // The ends of one side lie clearly left and right of the other; rounding must not decide.
    let straddles = |a: &[Vec2], b: &[Vec2]| {
        let [first, second] = [b[0], b[1]].map(|end| (a[1] - a[0]).perp(&(end - a[0])));
        first * second < 0.0 && first.abs().min(second.abs()) > 1e-6 * (a[1] - a[0]).norm_squared()
    };
    let tree = BoxTree::new(sides.iter().map(|side| Bounds::around(side.iter().map(|end| end.push(0.0)))).collect());
    let crossed = |side: &&&[Vec2]| {
        let (reach, mut found) = ((side[1] - side[0]).norm(), false);
        tree.search(side[0].push(0.0), reach, |other| {
            found |= straddles(side, sides[other]) && straddles(sides[other], side);
            reach
        });
        found
    };
    sides.iter().find(crossed).map(|side| lift(&face.surface, side[0].push(0.0)))
}

/// Points all over a face and along its borders.
pub(crate) fn samples(face: &Face) -> Vec<Vec3> {
    let [u, v] = [Side::South, Side::West].map(|side| {
        let steps = face.surface.edge(side).steps(2, GRID_LINES);
        steps.windows(2).map(|step| step[0].midpoint(step[1])).collect::<Vec<f64>>()
    });
    let domain = Domain::within(face.trims.iter().map(TrimLoop::polygon).collect());
    let nodes = face.surface.grid(&u, &v).into_iter().enumerate();
    let inside = nodes.filter(|(index, _)| domain.contains(Vec2::new(u[index % u.len()], v[index / u.len()])));
    let mut points: Vec<Vec3> = inside.map(|(_, point)| point).collect();
    for trim in loops(face).iter().flat_map(|ring| &ring.curves) {
        points.extend(steps(&face.surface, trim, 4).into_iter().map(|t| lift(&face.surface, trim.point(t))));
    }
    points
}

/// Sorts loops into faces: each anticlockwise one, followed by the clockwise ones that it holds. The
/// error is a hole that nothing holds.
pub(crate) fn nested(loops: &[TrimLoop]) -> Result<Vec<Vec<usize>>, usize> {
    let areas: Vec<f64> = loops.iter().map(TrimLoop::signed_area).collect();
    let (outers, holes): (Vec<usize>, Vec<usize>) = (0..loops.len()).partition(|&i| areas[i] > 0.0);
    let mut faces: Vec<Vec<usize>> = outers.into_iter().map(|outer| vec![outer]).collect();
    for hole in holes {
        let curve = &loops[hole].curves[0];
        let inside = curve.point(curve.knots().at(0.5)).xy();
        let holders = faces.iter_mut().filter(|face| Domain::within(vec![loops[face[0]].polygon()]).contains(inside));
        holders.min_by(|a, b| areas[a[0]].total_cmp(&areas[b[0]])).ok_or(hole)?.push(hole);
    }
    Ok(faces)
}
